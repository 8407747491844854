"""What an issued act rests on stays as it was."""

from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils.translation import gettext

from apps.billing.models import Act, ActLine
from apps.boilerhouses.models import HeatingSeason, WeatherDay
from apps.calculation.act.schema import Carried
from apps.calculation.months import ONE_DAY, days_between
from apps.contracts.models import Contract, Point, Price
from apps.core.models import Record, VatRate
from apps.core.periods import format_month
from apps.core.records import changed_fields, guard
from apps.meters.models import ArchiveImport, Meter, Reading


def _refuse_if_any(acts: QuerySet[Act], field: str) -> None:
    if act := acts.order_by("number").first():
        message = gettext("This would change a closed month: act no. %(number)d for %(month)s rests on it.")
        raise ValidationError({field: message % {"number": act.number, "month": format_month(act.month)}})


def _changed(old: Record, new: Record | None, names: list[str]) -> str | None:
    """The first of these fields that changes. Deletion changes them all."""
    changed = {field.name for field in changed_fields(old, new)} if new else set(names)
    return next((name for name in names if name in changed), None)


def _acts_using(reading: Reading) -> QuerySet[Act]:
    # A reading that came after its month was estimated is in no act yet.
    lines = {"lines__point": reading.meter.point_id, "lines__end__gte": reading.date}
    return Act.objects.filter(issued_at__gte=reading.entered_at, **lines)


@guard(Reading)
def keep_billed_readings(old: Reading | None, _new: Reading | None) -> None:
    if old:
        _refuse_if_any(_acts_using(old), "energy")


@guard(Meter)
def keep_billed_meters(old: Meter | None, new: Meter | None) -> None:
    if old and (field := _changed(old, new, ["serial", "point", "unit", "digits", "admitted_on"])):
        for reading in old.readings.order_by("entered_at", "date")[:1]:
            _refuse_if_any(_acts_using(reading), field)


@guard(ArchiveImport)
def keep_billed_archives(_old: ArchiveImport | None, new: ArchiveImport | None) -> None:
    """A report may fill a closed month's gaps, but not replace what was there."""
    if new and new.replaced_from:
        lines = {"lines__start__lte": new.replaced_until, "lines__end__gt": new.replaced_from}
        _refuse_if_any(Act.objects.filter(lines__point=new.meter.point_id, **lines), "energy_gcal")


@guard(WeatherDay)
def keep_billed_weather(old: WeatherDay | None, _new: WeatherDay | None) -> None:
    if old:
        acts = Act.objects.filter(lines__source=old.source_id, lines__start__lte=old.date, lines__end__gt=old.date)
        _refuse_if_any(acts, "air_c")


@guard(HeatingSeason)
def keep_billed_seasons(old: HeatingSeason | None, new: HeatingSeason | None) -> None:
    def terms(season: HeatingSeason | None) -> set[tuple[int, date, Any]]:
        if season is None:
            return set()
        days = days_between(season.heating_from, season.heating_to + ONE_DAY)
        return {(season.source_id, day, season.design_air_c) for day in days}

    touched = {(source, day) for source, day, _design_air_c in terms(old) ^ terms(new)}
    for source in {source for source, _day in touched}:
        spans = ActLine.objects.filter(source=source).values_list("start", "end").distinct()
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
        _refuse_if_any(
            _acts_at_rate(Act.objects.filter(tariff=price.tariff), price, price.tariff.prices.all()), "price"
        )


@guard(VatRate)
def keep_billed_vat(old: VatRate | None, new: VatRate | None) -> None:
    for rate in filter(None, (old, new)):
        _refuse_if_any(_acts_at_rate(Act.objects.all(), rate, VatRate.objects.all()), "percent")


@guard(Contract)
def keep_billed_parties(old: Contract | None, new: Contract | None) -> None:
    if old and new and (field := _changed(old, new, ["subscriber"])):
        _refuse_if_any(old.acts.all(), field)


@guard(Point)
def keep_every_day_billed(old: Point | None, new: Point | None) -> None:
    """A point moves to another contract only if no day and no estimate is left behind."""
    line = old and old.act_lines.order_by("end").last()
    if not (old and new and line and old.contract_id != new.contract_id):
        return
    leaves_days = line.end < new.supply_start and line.end < (old.supply_end or date.max)
    same_subscriber = old.contract.subscriber_id == new.contract.subscriber_id
    if leaves_days or (Carried.model_validate(line.carried).estimated_gcal and not same_subscriber):
        raise ValidationError(
            {"contract": gettext("Bill this point to the end of its present contract, by a real reading, first.")}
        )
