"""Carrying a known quantity over to other days (Russian rules 1034, §§ 118 to 122)."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.utils.translation import gettext_noop

from apps.calculation.act.by_load import day_gcal
from apps.calculation.act.circuit import Circuit
from apps.calculation.act.schema import Usage
from apps.calculation.act.weather import require_weather, season_on
from apps.calculation.months import days_between
from apps.calculation.notes import Note, Phrase

# Each day, with the share of it that counts.
Days = Mapping[date, Decimal]

BY_DEGREE_DAYS = Phrase(
    "act.by-degree-days", gettext_noop("Scaled by degree-days: {base:3} Gcal × {now:n} / {before:n} = {gcal:4} Gcal.")
)
BY_DAYS = Phrase("act.by-days", gettext_noop("Scaled by days: {base:3} Gcal × {now:n} / {before:n} = {gcal:4} Gcal."))
BY_LOADS = Phrase(
    "act.by-loads",
    gettext_noop(
        "Only some of the days are heated, so it is scaled by what the load gives: "
        "{base:3} Gcal × {now:n} / {before:n} = {gcal:4} Gcal."
    ),
)


@dataclass(frozen=True)
class Scaled:
    gcal: Decimal
    note: Note
    weather_from: date | None


def whole_days(start: date, end: date) -> dict[date, Decimal]:
    return dict.fromkeys(days_between(start, end), Decimal(1))


def _is_heated(circuit: Circuit, day: date) -> bool:
    return circuit.follows_weather(day) and season_on(circuit.source, day) is not None


def _degree_days(circuit: Circuit, days: Days) -> Decimal:
    require_weather(circuit.source, days)
    indoor_c, air_c = circuit.point.indoor_c, circuit.source.air_c
    return sum(
        (
            max(indoor_c - air_c[day], Decimal(0)) * share * circuit.connected(day).heating
            for day, share in days.items()
        ),
        Decimal(0),
    )


def _plain_days(circuit: Circuit, days: Days) -> Decimal:
    return sum((share * circuit.connected(day).hot_water for day, share in days.items()), Decimal(0))


def _load_gcal(circuit: Circuit, days: Days) -> Decimal:
    return sum((share * day_gcal(circuit, day) for day, share in days.items()), Decimal(0))


def _scale(circuit: Circuit, gcal: Decimal, known: Days, wanted: Days, phrase: Phrase) -> Scaled | None:
    weigh = {BY_DEGREE_DAYS: _degree_days, BY_DAYS: _plain_days, BY_LOADS: _load_gcal}[phrase]
    if not (before := weigh(circuit, known)):
        return None
    now = weigh(circuit, wanted)
    scaled = gcal * now / before
    weather_from = None if phrase is BY_DAYS else min([*known, *wanted])
    return Scaled(scaled, phrase(base=gcal, now=now, before=before, gcal=scaled), weather_from)


def from_last_period(circuit: Circuit, base: Usage | None, start: date, end: date) -> Scaled | None:
    """None if the last period is lacking, is from another season, or held hot water that is now billed apart."""
    if base is None or base.start < circuit.hot_water_from < end:
        return None
    known, wanted = whole_days(base.start, base.end), whole_days(start, end)
    # Every day is looked at, so that a winter with no season entered is noticed.
    heated_before, heated_now = (True in {_is_heated(circuit, day) for day in days} for days in (known, wanted))
    if heated_before != heated_now:
        return None
    return _scale(circuit, base.gcal, known, wanted, BY_DEGREE_DAYS if heated_now else BY_DAYS)


def from_normal_work(circuit: Circuit, gcal: Decimal, known: Days, wanted: Days) -> Scaled | None:
    """None if the days of normal work say nothing about the wanted ones."""
    heated_known, heated_wanted = ({_is_heated(circuit, day) for day in days} for days in (known, wanted))
    if not known or (True in heated_wanted and True not in heated_known):
        return None
    kinds = heated_known | heated_wanted
    return _scale(
        circuit, gcal, known, wanted, BY_LOADS if len(kinds) > 1 else BY_DEGREE_DAYS if True in kinds else BY_DAYS
    )
