"""What an issued act rests on stays as it was, unless a correction is open."""

from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import F, Q, QuerySet
from django.utils.translation import gettext

from apps.billing.models import Act, ActLine
from apps.billing.models.acts import CIRCUITS
from apps.boilerhouses.models import HeatingSeason, WeatherDay
from apps.calculation.act.schema import Carried
from apps.calculation.months import ONE_DAY, day_after, days_between
from apps.contracts.models import Addendum, Contract, Disconnection, OwnSection, Point, Price
from apps.core.models import Record, VatRate
from apps.core.periods import format_month
from apps.core.records import changed_fields, guard
from apps.meters.models import ArchiveImport, Fault, Meter, MeterShare, Reading

# What it is about, what it says, its first day and the day after its last.
Claim = tuple[Q, Any, date, date | None]


def _refuse_if_any(acts: QuerySet[Act], field: str) -> None:
    if act := Act.objects.settled().filter(pk__in=acts.values("pk")).order_by("month", "number").first():
        message = gettext(
            "This would change a closed month: act no. %(number)d for %(month)s rests on it. "
            "Open a correction of that act first."
        )
        raise ValidationError({field: message % {"number": act.number, "month": format_month(act.month)}})


def _changed(old: Record, new: Record | None, names: list[str]) -> str | None:
    """The first of these fields that changes. Deletion changes them all."""
    changed = {field.name for field in changed_fields(old, new)} if new else set(names)
    return next((name for name in names if name in changed), None)


def _acts_billing(lines: Q, start: date, end: date | None) -> QuerySet[Act]:
    billed = ActLine.objects.filter(lines, kind__in=CIRCUITS, end__gt=start, start__lt=end or date.max)
    return Act.objects.filter(pk__in=billed.values("act"))


def _keep_billed_days(old: Claim | None, new: Claim | None, last_field: str = "ends_on") -> None:
    """Refuses if the two differ on a billed day. Moving only an end touches only the days between."""
    if old and new and old[:2] == new[:2]:
        for field, days in (("starts_on", {old[2], new[2]}), (last_field, {old[3] or date.max, new[3] or date.max})):
            if len(days) > 1:
                _refuse_if_any(_acts_billing(old[0], min(days), max(days)), field)
        return
    for lines, _terms, start, end in filter(None, (old, new)):
        _refuse_if_any(_acts_billing(lines, start, end), "starts_on")


def _lines_of(meter: Meter) -> Q:
    if meter.shares_output:
        return Q(source=meter.source_id, source__outputsharing__month=F("act__month"))
    kind = "hot-water" if meter.measures == Meter.Measures.HOT_WATER else "heat"
    return Q(kind=kind) & (Q(point=meter.point_id) | Q(point__in=list(meter.shares.values_list("point", flat=True))))


def _acts_using(reading: Reading) -> QuerySet[Act]:
    # A reading that came after its month was estimated is in no act yet.
    return _acts_billing(_lines_of(reading.meter), reading.date - ONE_DAY, None).filter(
        issued_at__gte=reading.entered_at
    )


@guard(Reading)
def keep_billed_readings(old: Reading | None, new: Reading | None) -> None:
    if old and _changed(old, new, ["energy", "date", "meter", "is_interim"]):
        _refuse_if_any(_acts_using(old), "energy")


@guard(Meter)
def keep_billed_meters(old: Meter | None, new: Meter | None) -> None:
    names = ["serial", "point", "source", "unit", "gcal_per_m3", "measures", "digits", "admitted_on"]
    if old and (field := _changed(old, new, names)):
        for reading in old.readings.order_by("entered_at", "date")[:1]:
            _refuse_if_any(_acts_using(reading), field)
    if old and new and old.point_id and new.verified_until > old.verified_until:
        _keep_billed_lapse(old)


def _keep_billed_lapse(meter: Meter) -> None:
    """A later date would make a correction bill those days by the meter, unless a fault keeps them on record."""
    first_out = meter.verified_until + ONE_DAY
    on_record = meter.faults.filter(starts_on__lte=first_out, state=Fault.State.CONFIRMED).exclude(
        ends_on__lt=first_out
    )
    acts = Act.objects.settled().filter(
        pk__in=_acts_billing(_lines_of(meter), first_out, meter.removed_on).values("pk")
    )
    if acts.exists() and not on_record.exists():
        message = gettext(
            "Days after the old date are billed as out of verification. "
            "Enter the new date in an act of periodic check, or open a correction if the old one was wrong."
        )
        raise ValidationError({"verified_until": message})


@guard(ArchiveImport)
def keep_billed_archives(_old: ArchiveImport | None, new: ArchiveImport | None) -> None:
    """A report may fill a closed month's gaps, but not replace what was there."""
    if new and new.replaced_from and new.meter.point_id:
        _refuse_if_any(
            _acts_billing(_lines_of(new.meter), new.replaced_from, day_after(new.replaced_until)), "energy_gcal"
        )


@guard(Fault)
def keep_billed_faults(old: Fault | None, new: Fault | None) -> None:
    def claim(fault: Fault | None) -> Claim | None:
        if fault is None or fault.state != Fault.State.CONFIRMED:
            return None
        start, meter = fault.starts_on, fault.meter
        if start > meter.verified_until or fault.cause == Fault.Cause.UNVERIFIED:
            return None  # those days were billed as out already
        return _lines_of(meter), (fault.cause, fault.reported_late), start, day_after(fault.ends_on)

    _keep_billed_days(claim(old), claim(new))


@guard(MeterShare)
def keep_billed_shares(old: MeterShare | None, new: MeterShare | None) -> None:
    def claim(share: MeterShare | None) -> Claim | None:
        if share is None:
            return None
        return (
            Q(point__in=[share.point_id, share.meter.point_id]),
            share.percent,
            share.starts_on,
            day_after(share.ends_on),
        )

    _keep_billed_days(claim(old), claim(new))


@guard(OwnSection)
def keep_billed_sections(old: OwnSection | None, new: OwnSection | None) -> None:
    def claim(own: OwnSection | None) -> Claim | None:
        if own is None:
            return None
        return (
            Q(point=own.point_id),
            (own.section_id, own.percent, own.before_meter),
            own.starts_on,
            day_after(own.ends_on),
        )

    _keep_billed_days(claim(old), claim(new))


@guard(Disconnection)
def keep_billed_disconnections(old: Disconnection | None, new: Disconnection | None) -> None:
    def claim(row: Disconnection | None) -> Claim | None:
        if row is None:
            return None
        lines = Q(point=row.point_id) if row.point_id else Q(source=row.source_id)
        return lines, (row.heating_percent, row.hot_water_percent), row.starts_on, day_after(row.ends_on)

    _keep_billed_days(claim(old), claim(new))


@guard(Addendum)
def keep_billed_terms(_old: Addendum | None, new: Addendum | None) -> None:
    if new and new.starts_on:
        acts = _acts_billing(Q(point=new.point_id), new.starts_on, None)
        if new.kind == Addendum.Kind.PRICE:
            acts = new.contract.acts.filter(month__gte=new.starts_on.replace(day=1))
        _refuse_if_any(acts, "starts_on")


@guard(WeatherDay)
def keep_billed_weather(old: WeatherDay | None, _new: WeatherDay | None) -> None:
    if old:
        _refuse_if_any(_acts_billing(Q(source=old.source_id), old.date, old.date + ONE_DAY), "air_c")


@guard(HeatingSeason)
def keep_billed_seasons(old: HeatingSeason | None, new: HeatingSeason | None) -> None:
    def terms(season: HeatingSeason | None) -> set[tuple[int, date, Any]]:
        if season is None:
            return set()
        days = days_between(season.heating_from, season.heating_to + ONE_DAY)
        return {(season.source_id, day, season.design_air_c) for day in days}

    touched = {(source, day) for source, day, _design_air_c in terms(old) ^ terms(new)}
    for source in {source for source, _day in touched}:
        spans = ActLine.objects.filter(source=source, kind__in=CIRCUITS).values_list("start", "end").distinct()
        for start, end in spans:
            if any((source, day) in touched for day in days_between(start, end)):
                field = old and _changed(old, new, ["design_air_c", "heating_to"])
                acts = Act.objects.filter(lines__source=source, lines__start=start, lines__end=end)
                _refuse_if_any(acts, field or "heating_from")


def _acts_at_rate(acts: QuerySet[Act], rate: Price | VatRate, rates: QuerySet[Any]) -> QuerySet[Act]:
    following = rates.filter(starts_on__gt=rate.starts_on).exclude(pk=rate.pk).order_by("starts_on").first()
    return acts.filter(
        month__gte=rate.starts_on.replace(day=1), month__lt=following.starts_on if following else date.max
    )


@guard(Price)
def keep_billed_prices(old: Price | None, new: Price | None) -> None:
    for price in filter(None, (old, new)):
        switched = Q(contract__addenda__tariff=price.tariff, contract__addenda__starts_on__year=F("month__year"))
        switched &= Q(contract__addenda__starts_on__month=F("month__month"))
        acts = Act.objects.filter(Q(tariff=price.tariff) | switched)
        _refuse_if_any(_acts_at_rate(acts, price, price.tariff.prices.all()), "price")


@guard(VatRate)
def keep_billed_vat(old: VatRate | None, new: VatRate | None) -> None:
    for rate in filter(None, (old, new)):
        _refuse_if_any(_acts_at_rate(Act.objects.all(), rate, VatRate.objects.all()), "percent")


def _keep_billed_supply(lines: Q, old: Contract | Point, new: Contract | Point) -> None:
    if new.starts_on and new.starts_on != old.starts_on:
        _refuse_if_any(_acts_billing(lines, date.min, new.starts_on), "starts_on")
    if new.ends_on and new.ends_on != old.ends_on:
        _refuse_if_any(_acts_billing(lines, new.ends_on + ONE_DAY, None), "ends_on")


@guard(Contract)
def keep_billed_parties(old: Contract | None, new: Contract | None) -> None:
    if not (old and new):
        return
    if old.subscriber_id != new.subscriber_id and (old.papers.exists() or old.entries.exists()):
        _refuse_if_any(old.acts.all(), "subscriber")
        raise ValidationError({"subscriber": gettext("The contract has documents or money, so its subscriber stays.")})
    _keep_billed_supply(Q(act__contract=old.pk), old, new)


@guard(Point)
def keep_every_day_billed(old: Point | None, new: Point | None) -> None:
    """A point moves to another contract only if no day and no estimate is left behind."""
    if not (old and new):
        return
    if old.contract_id == new.contract_id:
        _keep_billed_supply(Q(point=old.pk, act__contract=old.contract_id), old, new)
        return
    same_subscriber = old.contract.subscriber_id == new.contract.subscriber_id
    for kind in CIRCUITS:
        if line := old.act_lines.filter(kind=kind, act__corrected_by=None).order_by("end").last():
            leaves_days = line.end < new.supply_start and line.end < (old.supply_end or date.max)
            is_estimated = Carried.model_validate(line.carried).estimated_gcal and not same_subscriber
            if leaves_days or is_estimated or old.contract.corrections.filter(finished_at=None).exists():
                raise ValidationError(
                    {
                        "contract": gettext(
                            "Bill this point to the end of its present contract, by a real reading, first."
                        )
                    }
                )
