from django.utils.translation import gettext_lazy as _

from apps.boilerhouses import kinds
from apps.boilerhouses.models import ClimateMonth, HeatingSeason, Source, WeatherDay
from apps.boilerhouses.views import source_context
from apps.core.crud.register import Register
from apps.core.models import STAFF

SOURCES = Register(
    model=Source,
    prefix="sources",
    viewers=STAFF,
    editors=kinds.EDITORS,
    columns=["name", "supply_design_c", "return_design_c", "works_in_summer"],
    fields=[
        "name", "supply_design_c", "return_design_c", "mixed_design_c", "indoor_c", "min_supply_c", "max_supply_c",
        "works_in_summer", "summer_supply_c", "summer_return_c", "in_tariff",
    ],
    search=["name"],
    kind=kinds.SOURCES,
    hint=_("A source is a boiler house or a plant, with its own weather and heating seasons."),
    detail_template="boilerhouses/source.html",
    detail_context=source_context,
)  # fmt: skip
SEASONS = Register(
    model=HeatingSeason,
    prefix="seasons",
    viewers=STAFF,
    editors=kinds.EDITORS,
    columns=["heating_from", "heating_to", "source", "design_air_c"],
    fields=["source", "heating_from", "heating_to", "design_air_c"],
    search=["source__name"],
    parents=["source"],
    kind=kinds.SOURCES,
)
CLIMATE = Register(
    model=ClimateMonth,
    prefix="climate",
    viewers=STAFF,
    editors=kinds.EDITORS,
    columns=["month", "source", "air_c", "ground_c", "cold_water_c"],
    fields=["source", "month", "air_c", "ground_c", "cold_water_c"],
    search=["source__name"],
    parents=["source"],
    kind=kinds.CLIMATE,
    hint=kinds.CLIMATE.hint,
)
WEATHER = Register(
    model=WeatherDay,
    prefix="weather",
    viewers=STAFF,
    editors=kinds.EDITORS,
    columns=["date", "source", "air_c", "incomplete"],
    fields=["source", "date", "air_c", "incomplete"],
    search=["source__name"],
    filters=["source", "date", "incomplete"],
    parents=["source"],
    kind=kinds.WEATHER,
    hint=kinds.WEATHER.hint,
)
