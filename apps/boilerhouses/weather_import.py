"""Weather tables: days' means, or a station's observations, which are averaged to days."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.utils.translation import gettext

from apps.boilerhouses.models import Source, WeatherDay
from apps.calculation.formats import format_date, round_half_up
from apps.calculation.months import ONE_DAY
from apps.core.models.base import plausible_day
from apps.core.tabular.dates import Stamp
from apps.core.tabular.kinds import Row
from apps.core.tabular.report import Place
from apps.core.tabular.series import DatedSeries
from apps.core.tabular.session import ImportSession, conflict

NAMED_DAYS = 10


class Observation(NamedTuple):
    place: Place
    stamp: Stamp
    air_c: Decimal | None
    incomplete: bool


def _step(observations: list[Observation]) -> timedelta:
    """The station's usual interval. A day or more means that the rows are days already."""
    moments = sorted({each.stamp.moment for each in observations})
    steps = Counter(later - earlier for earlier, later in pairwise(moments))
    return min(steps, key=lambda step: (-steps[step], step), default=ONE_DAY)


def _days(observations: list[Observation]) -> list[tuple[date, list[Observation]]]:
    """24:00 closes the day that is written beside it."""
    days: dict[date, list[Observation]] = defaultdict(list)
    for each in observations:
        days[each.stamp.day].append(each)
    return sorted(days.items())


def _mean(day: list[Observation], step: timedelta) -> tuple[Decimal | None, bool]:
    """The day's mean, and whether observations are lacking."""
    by_time: dict[timedelta | None, Observation] = {}
    for each in day:
        earlier = by_time.setdefault(each.stamp.time if step < ONE_DAY else None, each)
        if earlier.air_c != each.air_c:
            raise ValidationError({"air_c": conflict(each.stamp, each.place)})
    values = [each.air_c for each in by_time.values() if each.air_c is not None]
    if not values and step >= ONE_DAY:
        raise ValidationError({"air_c": gettext("The value is missing.")})
    mean = round_half_up(sum(values, Decimal(0)) / len(values), 2) if values else None
    return mean, any(each.incomplete for each in day) or len(values) < ONE_DAY // step


def load_weather(session: ImportSession, rows: Iterator[Row]) -> None:
    by_source: dict[str, list[Observation]] = defaultdict(list)
    headers = {}
    for row in rows:
        headers = dict(row.headers)
        values = row.values
        by_source[values["source"]].append(
            Observation(row.place, values["date"], values["air_c"], bool(values.get("incomplete")))
        )
    series = DatedSeries(session, WeatherDay, "source", ["air_c", "incomplete"])
    for name, observations in by_source.items():
        step, flagged = _step(observations), []
        for day, own in _days(observations):
            with session.loading(Row(own[0].place, {}, headers)):
                source = session.find(Source, "name", name, "source")
                plausible_day(day)
                air_c, incomplete = _mean(own, step)
                stored = series.values_of(source).get(day)
                # Archives downloaded one after another overlap in a partial day.
                if step < ONE_DAY and incomplete and stored and not stored[1]:
                    continue
                flagged += [day] if incomplete else []
                if air_c is not None:
                    series.put(source, day, {"air_c": air_c, "incomplete": incomplete}, own[0].place)
        if flagged:
            message = gettext(
                "%(source)s: days that lack some observations: %(count)d (%(days)s). They are marked as incomplete."
            )
            days = ", ".join(map(format_date, flagged[:NAMED_DAYS]))
            session.report.warn(message % {"source": name, "count": len(flagged), "days": days})
    series.flush()
