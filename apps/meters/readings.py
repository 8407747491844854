"""Taking a reading in, and questioning one that does not follow from its neighbours."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet, Subquery
from django.utils import timezone
from django.utils.translation import gettext

from apps.calculation.energy import Step, counter_difference, judge_step, plausible_gcal
from apps.calculation.formats import format_date, format_number
from apps.calculation.months import ONE_DAY, add_months
from apps.contracts.models import Contract
from apps.core.models import Installation, User
from apps.core.records import save_record
from apps.meters.models import Attachment, Meter, Reading

QUESTIONED = "questioned"


@dataclass(frozen=True)
class Question:
    step: Step
    text: str


class Counter(NamedTuple):
    date: date
    energy: Decimal


def judge_last(meter: Meter, history: Sequence[Counter]) -> Question | None:
    """Question the last step of two or three readings in order of date."""
    earlier, later = history[-2:]
    rate = meter.units_per_gcal
    gcal_a_day = None
    for before_earlier in history[-3:-2]:
        advance = counter_difference(before_earlier.energy, earlier.energy, meter.digits)
        gcal_a_day = advance / rate / (earlier.date - before_earlier.date).days
    most_gcal = plausible_gcal((later.date - earlier.date).days, meter.load_gcal_h, gcal_a_day)
    step = judge_step(earlier.energy, later.energy, meter.digits, most_gcal and most_gcal * rate)
    if step == Step.NORMAL:
        return None
    messages = {
        Step.BACKWARDS: gettext(
            "%(later)s on %(later_day)s is below %(earlier)s on %(earlier_day)s, and a counter does not run back. "
            "Check the digits. A replaced meter must be registered by the supplier first."
        ),
        Step.ROLLOVER: gettext(
            "%(later)s on %(later_day)s is below %(earlier)s on %(earlier_day)s. "
            "If the counter passed zero, the use is %(used)s %(unit)s."
        ),
        Step.JUMP: gettext(
            "%(later)s on %(later_day)s means %(used)s %(unit)s since %(earlier_day)s, "
            "far more than this building is expected to use."
        ),
    }
    values = {
        "earlier": format_number(earlier.energy),
        "earlier_day": format_date(earlier.date),
        "later": format_number(later.energy),
        "later_day": format_date(later.date),
        "used": format_number(counter_difference(earlier.energy, later.energy, meter.digits)),
        "unit": meter.get_unit_display(),
    }
    return Question(step, messages[step] % values)


def questions_about(reading: Reading) -> list[Question]:
    """About the step to this reading, and from it to the next."""
    others = reading.meter.readings.exclude(pk=reading.pk)
    before = others.filter(date__lt=reading.date).order_by("-date")[:2]
    after = others.filter(date__gt=reading.date).order_by("date")[:1]
    history = sorted(Counter(each.date, each.energy) for each in [*before, reading, *after])
    steps = (history[:end] for end in range(max(len(before), 1) + 1, len(history) + 1))
    return [question for step in steps if (question := judge_last(reading.meter, step))]


def check_step(reading: Reading, confirmed: bool) -> None:
    """A counter that ran back is refused. A rollover or a jump stands once a person confirms it."""
    reading.check_rules()
    for question in questions_about(reading):
        if question.step == Step.BACKWARDS:
            raise ValidationError({"energy": question.text})
        if not confirmed:
            raise ValidationError({"energy": ValidationError(question.text, code=QUESTIONED)})


def _days_late(reading: Reading) -> int | None:
    """None if it was in time. A meter's first and last readings belong to no window."""
    meter, point = reading.meter, reading.meter.point
    if (
        not (point and reading.received_on)
        or reading.is_interim
        or reading.date in (meter.admitted_on, meter.removed_on, point.supply_end)
    ):
        return None
    return (
        min(max((reading.received_on - reading.date.replace(day=point.contract.submit_by_day)).days, 0), 9999) or None
    )


@transaction.atomic
def save_reading(reading: Reading, user: User | None, confirmed: bool, seen_version: int | None = None) -> None:
    Installation.lock()
    check_step(reading, confirmed)
    reading.days_late = _days_late(reading)
    save_record(reading, user, seen_version)


@transaction.atomic
def submit_reading(
    meter: Meter, day: date, energy: Decimal, user: User, confirmed: bool, **counters: Decimal | None
) -> Reading:
    """A subscriber's reading. Until it is billed, a second one in its month corrects it."""
    Installation.lock()
    assert meter.point is not None
    opened_on = max(meter.admitted_on, meter.point.supply_start)
    latest = meter.readings.order_by("-date").first()
    closes_supply = day in (meter.point.supply_end, meter.removed_on)
    reading = Reading(meter=meter)
    if (
        latest
        and (not latest.is_interim or latest.date == day)
        and latest.date > opened_on
        and (latest.date == day or (f"{latest.date:%Y%m}" == f"{day:%Y%m}" and not closes_supply))
    ):
        reading = latest
    elif day <= (earliest := max(latest.date if latest else date.min, opened_on - ONE_DAY)):
        raise ValidationError({"date": gettext("The date must be after %(day)s.") % {"day": format_date(earliest)}})
    is_same = (reading.pk and (reading.date, reading.energy)) == (day, energy)
    for name, value in {"date": day, "energy": energy, "is_interim": False, **counters}.items():
        setattr(reading, name, value)
    reading.received_on = reading.received_on or (None if reading.pk else timezone.localdate())
    save_reading(reading, user, confirmed or is_same)
    return reading


def meters_due(month: date, ended_since: date | None = None) -> QuerySet[Any]:
    """Meters that owe a reading in this month, each with the latest one that it has in it."""
    following = add_months(month, 1)
    readings = (
        Reading.objects.filter(
            meter=OuterRef("pk"), date__gte=month, date__lt=following, date__gt=OuterRef("admitted_on")
        )
        .filter(is_interim=False)
        .order_by("-date")
    )
    meters = Meter.objects.filter(admitted_on__lt=following, point__contract__starts_on__lt=following)
    meters = meters.exclude(point__contract__status=Contract.Status.DRAFT)
    for ended in ("removed_on", "point__ends_on", "point__contract__ends_on"):
        meters = meters.exclude(**{f"{ended}__lt": ended_since or month})
    return meters.annotate(
        has_reading=Exists(readings),
        has_report=Exists(
            Attachment.objects.filter(meter=OuterRef("pk"), sent_at__date__range=(month, following - ONE_DAY))
        ),
        read_on=Subquery(readings.values("date")[:1]),
        read_late=Subquery(readings.values("days_late")[:1]),
        read_energy=Subquery(readings.values("energy")[:1]),
    )
