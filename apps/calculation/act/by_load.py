"""The heat that a point's contract load gives (Russian rules 1034, §§ 115 to 117)."""

from collections import Counter, defaultdict
from datetime import date
from decimal import Decimal

from django.utils.translation import gettext_noop

from apps.calculation.act.circuit import Circuit
from apps.calculation.act.schema import Part, Season
from apps.calculation.act.weather import require_weather, season_on
from apps.calculation.months import days_between
from apps.calculation.notes import Note, Phrase

HEATING = Phrase(
    "act.heating",
    gettext_noop(
        "Heating: 24 × {load:n} Gcal/h × {degree_days:n} degree-days "
        "/ ({indoor:n} − ({design_air:n})) = {gcal:4} Gcal. "
        "Heating days: {days}."
    ),
)
NO_HEATING = Phrase("act.no-heating", gettext_noop("There is no heating in this period."))
NO_HOT_WATER = Phrase("act.no-hot-water", gettext_noop("There is no hot water load in this period."))
HOT_WATER = Phrase("act.hot-water", gettext_noop("Hot water: 24 × {load:n} Gcal/h × {days} d = {gcal:4} Gcal."))
CUT_OFF = Phrase(
    "act.cut-off",
    gettext_noop("Days within a cut-off of the temperature graph, counted at its start of {air:n} °C: {days}."),
)
DISCONNECTED = Phrase(
    "act.disconnected", gettext_noop("Days on which the load is wholly or partly shut off and not charged: {days}.")
)


def _counted_air_c(circuit: Circuit, season: Season, day: date) -> Decimal:
    """A regulator keeps a building from taking the surplus that the lower cut-off sends it."""
    air_c = circuit.source.air_c[day]
    if season.coldest_c is not None:
        air_c = max(air_c, season.coldest_c)
    if season.warmest_c is not None and not circuit.point.has_regulator:
        air_c = min(air_c, season.warmest_c)
    return air_c


def _degrees(circuit: Circuit, season: Season, day: date) -> Decimal:
    """A day warmer than the room takes no heat, and gives none back."""
    return max(circuit.point.indoor_c - _counted_air_c(circuit, season, day), Decimal(0))


def day_gcal(circuit: Circuit, day: date) -> Decimal:
    heating, hot_water = circuit.loads(day)
    if heating and (season := season_on(circuit.source, day)):
        require_weather(circuit.source, [day])
        return 24 * (
            heating * _degrees(circuit, season, day) / (circuit.point.indoor_c - season.design_air_c) + hot_water
        )
    return 24 * hot_water


def by_load(circuit: Circuit, start: date, end: date) -> Part:
    indoor_c, source = circuit.point.indoor_c, circuit.source
    heated: dict[tuple[Season, Decimal], list[date]] = defaultdict(list)
    hot_water_days: Counter[Decimal] = Counter()
    shut_days = 0
    for day in days_between(start, end):
        loads = circuit.loads(day)
        if loads.heating and (season := season_on(source, day)):
            heated[season, loads.heating].append(day)
        if loads.hot_water:
            hot_water_days[loads.hot_water] += 1
        shut_days += bool(circuit.point.pauses) and loads != circuit.contract_loads(day)
    require_weather(source, (day for days in heated.values() for day in days))

    total = Decimal(0)
    explanation: list[Note] = []
    for (season, load), days in heated.items():
        degrees = sum((_degrees(circuit, season, day) for day in days), Decimal(0))
        gcal = 24 * load * degrees / (indoor_c - season.design_air_c)
        total += gcal
        explanation.append(
            HEATING(
                load=load,
                degree_days=degrees,
                indoor=indoor_c,
                design_air=season.design_air_c,
                days=len(days),
                gcal=gcal,
            )
        )
        cut = Counter(air_c for day in days if (air_c := _counted_air_c(circuit, season, day)) != source.air_c[day])
        explanation += [CUT_OFF(air=air_c, days=count) for air_c, count in cut.items()]
    if not heated and not circuit.is_hot_water:
        explanation.append(NO_HEATING())
    for load, count in hot_water_days.items():
        total += 24 * load * count
        explanation.append(HOT_WATER(load=load, days=count, gcal=24 * load * count))
    if shut_days:
        explanation.append(DISCONNECTED(days=shut_days))
    return Part(
        rule="load",
        start=start,
        end=end,
        gcal=total,
        explanation=explanation or [NO_HOT_WATER()],
        weather_from=start if heated else None,
    )
