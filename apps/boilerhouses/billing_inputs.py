"""Sources as the act calculator takes them."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from apps.boilerhouses.models import HeatingSeason, Source, WeatherDay
from apps.boilerhouses.planning import planned_days
from apps.calculation.act.schema import Season, SourceInput
from apps.calculation.formats import round_half_up
from apps.calculation.temperature_graph import air_at_supply


def _season(source: Source, design_air_c: Decimal, first: date, last: date) -> Season:
    def start_of(cut_off_c: Decimal | None) -> Decimal | None:
        if cut_off_c is None or cut_off_c == source.supply_design_c or not source.has_graph:
            return None
        return round_half_up(Decimal(air_at_supply(source.graph(float(design_air_c), 0), float(cut_off_c))), 1)

    return Season(
        heating_from=first,
        heating_to=last,
        design_air_c=design_air_c,
        coldest_c=start_of(source.max_supply_c),
        warmest_c=start_of(source.min_supply_c),
    )


def with_weather(sources: Iterable[Source], start: date, end: date) -> dict[int, SourceInput]:
    by_key = {source.pk: source for source in sources}
    seasons: dict[int, list[Season]] = defaultdict(list)
    for row in HeatingSeason.objects.filter(source__in=by_key).order_by("heating_from"):
        seasons[row.source_id].append(
            _season(by_key[row.source_id], row.design_air_c, row.heating_from, row.heating_to)
        )
    air_c: dict[int, dict[date, Decimal]] = defaultdict(dict)
    incomplete: dict[int, list[date]] = defaultdict(list)
    weather = WeatherDay.objects.filter(source__in=by_key, date__gte=start, date__lt=end).order_by("date")
    for key, day, value, is_incomplete in weather.values_list("source_id", "date", "air_c", "incomplete"):
        air_c[key][day] = value
        incomplete[key] += [day] if is_incomplete else []
    return {
        key: SourceInput(name=source.name, seasons=seasons[key], air_c=air_c[key], incomplete_days=incomplete[key])
        for key, source in by_key.items()
    }


def with_climate(source: Source, year: int) -> SourceInput:
    """A planned year: every day has its month's long-term mean."""
    spans, _notes = planned_days(source, year)
    means = dict(source.climate.values_list("month", "air_c"))
    seasons = [
        _season(source, season.design_air_c, days[0], days[-1]) for (_month, season), days in spans.items() if season
    ]
    air_c = {day: means[month] for (month, _season), days in spans.items() for day in days}
    return SourceInput(name=source.name, seasons=seasons, air_c=air_c)
