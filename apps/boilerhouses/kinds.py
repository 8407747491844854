from django.core.exceptions import ValidationError
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.boilerhouses.models import ClimateMonth, HeatingSeason, Source, WeatherDay
from apps.boilerhouses.weather_import import load_weather
from apps.core.models import Role
from apps.core.tabular import limits
from apps.core.tabular.cells import Cell, CellError, as_text, quoted
from apps.core.tabular.dates import month_number, parse_stamp
from apps.core.tabular.headers import Header, fold_all
from apps.core.tabular.kinds import Column, Kind, Row
from apps.core.tabular.session import ImportSession

EDITORS = [Role.CLERK, Role.ENGINEER]
SOURCE_HEADERS = (
    "источник тепла | источник теплоснабжения | теплоисточник | котельная | котельня | джерело тепла | boiler house"
)
AIR_HEADERS = (
    "температура | температура воздуха | температура наружного воздуха | среднесуточная температура | "
    "средняя температура | среднесуточная температура воздуха | температура повітря | середня температура | "
    "температура зовнішнього повітря | середньодобова температура | tнв | tн | tср | T | temperature | air temperature"
)
LOCAL_TIME = fold_all("местное время | місцевий час | local time")
SEASON_COLUMNS = ["design_air_c", "heating_from", "heating_to"]


def source_column(path: str = "source__name") -> Column:
    return Column("source", path, required=True, headers=SOURCE_HEADERS)


def source_of(session: ImportSession, row: Row) -> Source:
    return session.find(Source, "name", row.values["source"], "source")


def load_source(session: ImportSession, row: Row) -> None:
    season = {name: row.values.get(name) for name in SEASON_COLUMNS}
    lacking = [name for name, value in season.items() if value is None]
    if 0 < len(lacking) < len(season):
        raise ValidationError({lacking[0]: gettext("The value is missing.")})
    source = session.upsert(Source, {"name": row.values["source"]}, row.values)
    if not lacking:
        session.upsert(HeatingSeason, {"source": source, "heating_from": season["heating_from"]}, season)


def recognise_weather(header: Header) -> str | None:
    """rp5.ru names its time column after the place."""
    return "date" if header.mentions(LOCAL_TIME) else None


def load_climate(session: ImportSession, row: Row) -> None:
    session.upsert(ClimateMonth, {"source": source_of(session, row), "month": row.values["month"]}, row.values)


def read_month(cell: Cell) -> int:
    text = as_text(cell)
    number = int(text) if text.isdecimal() and len(text) < 3 else month_number(text)
    if number is None or not 1 <= number <= 12:
        raise CellError(gettext("%(value)s is not a month.") % {"value": quoted(cell)})
    return number


SOURCES = Kind(
    name="sources",
    model=Source,
    roles=EDITORS,
    list_route="source-list",
    hint=_("A row for each heating season of each source."),
    load_row=load_source,
    also_missing=lambda present: [name for name in SEASON_COLUMNS if name not in present],
    export_order=["pk", "seasons__heating_from"],
    columns=[
        source_column("name"),
        Column(
            "design_air_c",
            "seasons__design_air_c",
            unit="°C",
            headers="расчетная температура | расчетная температура наружного воздуха | розрахункова температура",
        ),
        Column(
            "heating_from",
            "seasons__heating_from",
            headers="начало отопления | начало сезона | начало отопительного сезона | начало отопительного периода | "
            "отопление с | початок опалення | початок сезону | початок опалювального сезону | опалення з",
        ),
        Column(
            "heating_to",
            "seasons__heating_to",
            headers="конец отопления | окончание отопления | конец сезона | окончание сезона | отопление по | "
            "конец отопительного сезона | окончание отопительного сезона | окончание отопительного периода | "
            "кінець опалення | кінець сезону | кінець опалювального сезону | опалення до",
        ),
        *(
            Column(name, unit="°C")
            for name in (
                "supply_design_c",
                "return_design_c",
                "mixed_design_c",
                "indoor_c",
                "min_supply_c",
                "max_supply_c",
            )
        ),
        Column("works_in_summer"),
        Column("summer_supply_c", unit="°C"),
        Column("summer_return_c", unit="°C"),
        Column("in_tariff"),
    ],
)
WEATHER = Kind(
    name="weather",
    model=WeatherDay,
    roles=EDITORS,
    list_route="weatherday-list",
    hint=_("Each day's mean outdoor temperature, or a station's archive such as rp5.ru's."),
    load_rows=load_weather,
    recognise=recognise_weather,
    also_missing=lambda present: [] if "air_c" in present else ["air_c"],
    most_rows=limits.SERIES_ROWS,
    export_order=["source_id", "date"],
    columns=[
        source_column(),
        Column(
            "date", required=True, read=parse_stamp, headers="день | сутки | доба | дата и время | дата і час | day"
        ),
        Column("air_c", unit="°C", headers=AIR_HEADERS),
        Column("incomplete"),
    ],
)
CLIMATE = Kind(
    name="climate",
    model=ClimateMonth,
    roles=EDITORS,
    list_route="climatemonth-list",
    hint=_("Long-term monthly means, for the annual losses."),
    load_row=load_climate,
    export_order=["source_id", "month"],
    columns=[
        source_column(),
        Column("month", required=True, read=read_month),
        Column("air_c", required=True, unit="°C", headers=f"{AIR_HEADERS} | воздух | повітря"),
        Column("ground_c", unit="°C", headers="грунт | ґрунт"),
        Column("cold_water_c", unit="°C", headers="холодная вода | холодна вода"),
    ],
)
