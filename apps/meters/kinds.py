from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from django.core.exceptions import ValidationError
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.boilerhouses.models import Source
from apps.calculation.energy import Step
from apps.contracts.kinds import POINT_HEADERS
from apps.contracts.models import Point
from apps.contracts.roles import EDITORS
from apps.core.tabular import limits
from apps.core.tabular.kinds import Column, Kind, Row
from apps.core.tabular.report import Place
from apps.core.tabular.series import DatedSeries
from apps.core.tabular.session import ImportSession
from apps.core.tabular.values import column_name
from apps.meters.archive.kind import METER_HEADERS
from apps.meters.models import Meter, Reading
from apps.meters.readings import Counter, judge_last


def meter_column(path: str = "meter__serial") -> Column:
    return Column("meter", path, required=True, headers=METER_HEADERS)


def load_meters(session: ImportSession, rows: Iterator[Row]) -> None:
    # A meter must be out before its replacement is in.
    for row in sorted(rows, key=lambda row: row.values["admitted_on"]):
        with session.loading(row):
            places = {
                column: session.find(model, field, row.values[column], column)
                for column, model, field in (("point", Point, "code"), ("source", Source, "name"))
                if row.values.get(column)
            }
            if "point" in places:
                places["source"] = None  # type: ignore[assignment]  # a list of meters may name each point's source
            session.upsert(Meter, session.identifier(Meter, "serial", row.values["meter"]), row.values | places)


def load_readings(session: ImportSession, rows: Iterator[Row]) -> None:
    series = DatedSeries(session, Reading, "meter", ["energy", "is_interim"])
    written: dict[Meter, dict[date, Place]] = defaultdict(dict)
    column = "energy"
    for row in rows:
        with session.loading(row):
            meter, header = session.find(Meter, "serial", row.values["meter"], "meter"), row.headers.get("energy")
            if header and header.unit and header.unit.name != meter.unit:
                message = gettext("The header says %(named)s, but meter %(meter)s counts in %(unit)s.")
                raise ValidationError(
                    {"energy": message % {"named": header.unit.name, "meter": meter, "unit": meter.unit}}
                )
            stored = series.values_of(meter).get(row.values["date"], (None, False))
            values = row.values | {"is_interim": bool(row.values.get("is_interim", stored[1]))}
            if series.put(meter, row.values["date"], values, row.place):
                written[meter][row.values["date"]] = row.place
                column = column_name(READINGS.by_name["energy"], header)
    series.flush()
    # Judged once all are in, so that the rows may come in any order.
    for meter, places in written.items():
        history = [Counter(day, energy) for day, (energy, _interim) in sorted(series.values_of(meter).items())]
        for at in range(1, len(history)):
            place = places.get(history[at].date) or places.get(history[at - 1].date)
            if place and (question := judge_last(meter, history[max(at - 2, 0) : at + 1])):
                remark = session.report.error if question.step == Step.BACKWARDS else session.report.warn
                remark(question.text, place, column)


METERS = Kind(
    name="meters",
    model=Meter,
    roles=EDITORS,
    list_route="meter-list",
    hint=_("Import the supply points first."),
    load_rows=load_meters,
    also_missing=lambda present: [] if {"point", "source"} & set(present) else ["point"],
    columns=[
        meter_column("serial"),
        Column("point", "point__code", headers=POINT_HEADERS),
        Column(
            "unit",
            required=True,
            headers="единица | единица измерения | ед. изм. | одиниця | одиниця виміру | од. вим.",
            synonyms=[("MWh", "мвт | mw"), ("kWh", "квт | kw"), ("m3", "м3 | куб")],
        ),
        Column(
            "digits",
            required=True,
            headers="разрядность | разрядов | разряды | число разрядов | розрядність | розрядів",
        ),
        Column(
            "admitted_on",
            required=True,
            headers="допущен | дата допуска | дата ввода | допущений | дата допуску | дата введення",
        ),
        Column(
            "verified_until",
            required=True,
            headers="поверен до | поверка до | срок поверки | следующая поверка | повірений до | повірка до",
        ),
        Column("removed_on", headers="снят | дата снятия | знятий | дата зняття"),
        Column("make", headers="модель | тип | model"),
        Column("source", "source__name"),
        *(
            Column(name)
            for name in ("measures", "gcal_per_m3", "flowmeter", "flowmeter_dn", "shares_output", "is_remote")
        ),
    ],
)
READINGS = Kind(
    name="readings",
    model=Reading,
    roles=EDITORS,
    list_route="reading-list",
    hint=_("Each counter at the start of a day, in its meter's own unit."),
    load_rows=load_readings,
    most_rows=limits.SERIES_ROWS,
    export_order=["meter_id", "date"],
    columns=[
        meter_column(),
        Column(
            "date",
            required=True,
            headers="дата показания | дата показаний | дата снятия | дата показань | reading date",
        ),
        Column(
            "energy",
            required=True,
            headers="показание | показания | энергия | тепловая энергия | показання | показник | енергія | Q",
        ),
        Column("is_interim"),
    ],
)
