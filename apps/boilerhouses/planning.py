"""A source's planned year: months split at the heating season's ends, with their temperatures."""

from collections import Counter
from datetime import date

from django.utils.translation import gettext_noop

from apps.boilerhouses.models import HeatingSeason, Source
from apps.calculation.losses.schema import Period
from apps.calculation.months import days_between, heating_year
from apps.calculation.notes import CalculationError, Note, Phrase
from apps.calculation.temperature_graph import temperature_graph

NO_GRAPH = Phrase(
    "plan.no-graph", gettext_noop("Source {source} has no temperature graph. Enter its design temperatures.")
)
NO_SEASONS = Phrase("plan.no-seasons", gettext_noop("Source {source} has no heating season."))
NO_CLIMATE = Phrase("plan.no-climate", gettext_noop("Source {source} has no climate for these months: {months}."))
BORROWED_SEASON = Phrase(
    "plan.borrowed-season",
    gettext_noop(
        "No heating season is entered for {year}/{next_year}, so the days of the one from {start:date} are used."
    ),
)


def missing_for_plan(source: Source) -> list[Note]:
    return ([] if source.has_graph else [NO_GRAPH(source=source.name)]) + _missing_for_days(source)


def _missing_for_days(source: Source) -> list[Note]:
    missing = [] if source.seasons.all() else [NO_SEASONS(source=source.name)]
    if months := sorted(set(range(1, 13)) - {row.month for row in source.climate.all()}):
        missing.append(NO_CLIMATE(source=source.name, months=", ".join(map(str, months))))
    return missing


def _covers(season: HeatingSeason, day: date, years_later: int) -> bool:
    # Compared as tuples, since 29 February has no twin in most years.
    first, last = season.heating_from, season.heating_to
    shifted = (day.year - years_later, day.month, day.day)
    return (first.year, first.month, first.day) <= shifted <= (last.year, last.month, last.day)


def planned_days(source: Source, year: int) -> tuple[dict[tuple[int, HeatingSeason | None], list[date]], list[Note]]:
    """The year's days by their month and season, and what was assumed."""
    if missing := _missing_for_days(source):
        raise CalculationError(*missing)
    seasons = list(source.seasons.all())
    entered = Counter(heating_year(season.heating_from) for season in seasons)
    patterns, notes = [(season, 0) for season in seasons], []
    for winter in (year - 1, year):
        if not entered[winter]:
            nearest = min(entered, key=lambda other: (abs(other - winter), -other))
            borrowed = [season for season in seasons if heating_year(season.heating_from) == nearest]
            patterns += [(season, winter - nearest) for season in borrowed]
            notes.append(BORROWED_SEASON(year=winter, next_year=winter + 1, start=borrowed[-1].heating_from))

    spans: dict[tuple[int, HeatingSeason | None], list[date]] = {}
    for day in days_between(date(year, 1, 1), date(year + 1, 1, 1)):
        season = next((season for season, years_later in patterns if _covers(season, day, years_later)), None)
        spans.setdefault((day.month, season), []).append(day)
    return spans, notes


def planned_periods(source: Source, year: int) -> tuple[list[tuple[Period, list[date]]], list[Note]]:
    """Periods with their days, and what was assumed. A period's name starts with its month, YYYY-MM."""
    if not source.has_graph:
        raise CalculationError(*missing_for_plan(source))
    spans, notes = planned_days(source, year)
    climate = {row.month: row for row in source.climate.all()}
    periods = []
    for (month, season), days in spans.items():
        means = climate[month]
        water = {"supply_c": source.summer_supply_c, "return_c": source.summer_return_c}
        if season:
            graph = temperature_graph(source.graph(float(season.design_air_c), float(means.air_c)))
            water = graph.model_dump(include={"supply_c", "return_c"})
        period = Period.model_validate(
            {
                "name": days[0].isoformat(),
                "hours": 24 * len(days),
                "heating": season is not None,
                "air_c": means.air_c,
                "ground_c": means.ground_c,
                "cold_water_c": means.cold_water_c,
                **water,
            }
        )
        periods.append((period, days))
    return periods, notes
