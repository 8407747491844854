"""Heating days and outdoor temperatures, refusing to guess what was not entered."""

from collections.abc import Iterable
from datetime import date

from django.utils.translation import gettext_noop

from apps.calculation.act.schema import Season, SourceInput
from apps.calculation.months import heating_year
from apps.calculation.notes import CalculationError, Phrase

NO_SEASON = Phrase("act.no-season", gettext_noop("Source {source} has no heating season entered for {day:date}."))
NO_WEATHER = Phrase(
    "act.no-weather",
    gettext_noop("Source {source} has no weather from {first:date} to {last:date}; days missing: {count}."),
)


def _place_in_year(day: date) -> tuple[int, int]:
    return (day.month - 7) % 12, day.day


def season_on(source: SourceInput, day: date) -> Season | None:
    """None is summer. A winter that nobody has entered must not pass for one."""
    for season in source.seasons:
        if season.heating_from <= day <= season.heating_to:
            return season
    year_is_entered = any(heating_year(season.heating_from) == heating_year(day) for season in source.seasons)
    heated_in_other_years = any(
        _place_in_year(season.heating_from) <= _place_in_year(day) <= _place_in_year(season.heating_to)
        for season in source.seasons
    )
    is_midwinter = day.month in (12, 1, 2)
    if not source.seasons or (not year_is_entered and (heated_in_other_years or is_midwinter)):
        raise CalculationError(NO_SEASON(source=source.name, day=day))
    return None


def require_weather(source: SourceInput, days: Iterable[date]) -> None:
    if missing := sorted(day for day in days if day not in source.air_c):
        raise CalculationError(NO_WEATHER(source=source.name, first=missing[0], last=missing[-1], count=len(missing)))
