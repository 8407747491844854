"""Admitting, checking, sealing and replacing a meter, and recording its faults."""

from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext, gettext_noop

from apps.calculation.months import ONE_DAY
from apps.calculation.notes import Phrase
from apps.contracts.models import Paper
from apps.contracts.papers.issuing import issue_protocol, protocol_type
from apps.contracts.protocols import SEALS, at_point
from apps.core.models import Installation, User
from apps.core.records import check_record, save_record
from apps.meters.models import Fault, Meter, MeterAct, MeterShare, Reading, Seal
from apps.meters.readings import save_reading

METER_ACT = protocol_type(Paper.Kind.METER_ACT)

METER = Phrase("meter-act.meter", gettext_noop("Meter no. {meter}, make {make}, verified through {day:date}."))
VERDICTS = {
    (MeterAct.Kind.ADMISSION, True): Phrase(
        "meter-act.admitted", gettext_noop("The parties inspected the meter and admit it. It counts from {day:date}.")
    ),
    (MeterAct.Kind.CHECK, True): Phrase(
        "meter-act.fit", gettext_noop("On {day:date} the parties checked the meter and found it fit for use.")
    ),
}
UNFIT = Phrase(
    "meter-act.unfit",
    gettext_noop(
        "On {day:date} the parties inspected the meter and found it unfit. Its readings are not billed from then."
    ),
)
READING = Phrase("meter-act.reading", gettext_noop("Its counter shows {energy:n}."))


def _standing(meter: Meter) -> QuerySet[Fault]:
    return meter.faults.exclude(state=Fault.State.DISMISSED)


@transaction.atomic
def save_fault(fault: Fault, user: User | None, seen_version: int | None = None) -> Fault:
    """Clause 4.4.1: a fault that was reported late counts from the meter's last check."""
    fault.counted_from = fault.starts_on
    if fault.reported_late:
        check = fault.meter.acts.filter(passed=True, date__lte=fault.starts_on).first()
        fault.counted_from = check.date if check else fault.meter.admitted_on
    save_record(fault, user, seen_version)
    return fault


def report_fault(meter: Meter, user: User, **fields: object) -> Fault:
    """A subscriber's word. The month waits until staff have confirmed or dismissed it."""
    return save_fault(Fault(meter=meter, state=Fault.State.REPORTED, reported_on=timezone.localdate(), **fields), user)


def _put_out(meter: Meter, day: date, cause: str, user: User | None) -> None:
    if not _standing(meter).exclude(ends_on__lt=day).exists():
        save_fault(Fault(meter=meter, cause=cause, starts_on=day), user)


def _put_back(meter: Meter, day: date, user: User | None) -> None:
    for fault in _standing(meter).filter(starts_on__lte=day, ends_on=None):
        fault.ends_on = max(day - ONE_DAY, fault.starts_on)
        save_fault(fault, user)


def keep_lapse(meter: Meter, until: date, user: User | None) -> None:
    """The days out of verification stay on record when a new date takes the old one's place."""
    start = max(meter.verified_until + ONE_DAY, meter.admitted_on)
    for fault in [*_standing(meter).exclude(ends_on__lt=start).order_by("starts_on"), None]:
        end = min(fault.starts_on, until) if fault else until
        if start < end:
            save_fault(Fault(meter=meter, cause=Fault.Cause.UNVERIFIED, starts_on=start, ends_on=end - ONE_DAY), user)
        if fault:
            start = max(start, fault.ends_on + ONE_DAY if fault.ends_on else until)


def _take_reading(
    meter: Meter, day: date, energy: Decimal, user: User | None, confirmed: bool, is_interim: bool = False
) -> None:
    reading = meter.readings.filter(date=day).first() or Reading(meter=meter, date=day, is_interim=is_interim)
    if reading.pk is None or reading.energy != energy:
        reading.energy = energy
        save_reading(reading, user, confirmed)


@transaction.atomic
def record_meter_act(
    act: MeterAct, user: User | None, energy: Decimal | None = None, confirmed: bool = False
) -> MeterAct:
    Installation.lock()
    meter = act.meter
    meter.refresh_from_db()
    check_record(None, act)
    assert meter.point is not None
    if act.passed:
        _put_back(meter, act.date, user)
        if act.kind == MeterAct.Kind.ADMISSION:
            meter.admitted_on = act.date
        keep_lapse(meter, act.date, user)
        meter.verified_until = act.verified_until or meter.verified_until
        save_record(meter, user)
    else:
        _put_out(meter, max(act.date, meter.admitted_on), Fault.Cause.WRONG, user)
    if energy is not None:
        _take_reading(
            meter, act.date, energy, user, confirmed, is_interim=act.date.day != meter.point.contract.reading_day
        )
    for number in filter(None, map(str.strip, act.seals.split(","))):
        save_record(Seal(meter=meter, number=number[:60], placed_on=act.date), user)
    notes = [
        at_point(meter.point),
        METER(meter=meter.serial, make=meter.make or "—", day=meter.verified_until),
        VERDICTS.get((MeterAct.Kind(act.kind), act.passed), UNFIT)(day=act.date),
        None if energy is None else READING(energy=energy),
        SEALS(seals=act.seals) if act.seals else None,
        act.remark,
    ]
    act.paper = issue_protocol(METER_ACT, meter.point.contract, notes, user)
    save_record(act, user)
    return act


@transaction.atomic
def save_seal(seal: Seal, user: User | None, seen_version: int | None = None) -> None:
    was_broken = Seal.objects.filter(pk=seal.pk, is_broken=True).exists()
    save_record(seal, user, seen_version)
    if seal.is_broken and seal.removed_on and not was_broken:
        _put_out(seal.meter, seal.removed_on, Fault.Cause.SEAL, user)


@transaction.atomic
def replace_meter(
    old: Meter,
    new: Meter,
    removed_on: date,
    final: Decimal | None,
    opening: Decimal,
    user: User,
    confirmed: bool = False,
) -> Meter:
    """The new meter takes over the old one's place and its shares. Days between the two go by load."""
    Installation.lock()
    old.refresh_from_db()
    if old.removed_on:
        raise ValidationError(gettext("This meter has already been removed."))
    if new.admitted_on < removed_on:
        raise ValidationError({"admitted_on": gettext("The new meter cannot count before the old one is removed.")})
    old.removed_on = removed_on
    save_record(old, user)
    if final is not None:
        _take_reading(old, removed_on, final, user, confirmed)
    new.point, new.source, new.measures, new.shares_output = old.point, old.source, old.measures, old.shares_output
    save_record(new, user)
    try:
        _take_reading(new, new.admitted_on, opening, user, confirmed)
    except ValidationError as error:
        raise ValidationError({"opening": error.messages}) from error
    for share in old.shares.exclude(ends_on__lt=new.admitted_on):
        fields = {name: getattr(share, name) for name in ("point", "percent", "ends_on", "agreement")}
        save_record(MeterShare(meter=new, starts_on=max(share.starts_on, new.admitted_on), **fields), user)
    return new
