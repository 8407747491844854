from collections.abc import Iterator

from django.core.exceptions import ValidationError
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.calculation.energy import Step
from apps.contracts.kinds import EDITORS, POINT_HEADERS
from apps.contracts.models import Point
from apps.core.tabular.kinds import Column, Kind, Row
from apps.core.tabular.session import ImportSession
from apps.core.tabular.values import column_name
from apps.meters.models import Meter, Reading
from apps.meters.readings import questions_about

METER_HEADERS = (
    "счетчик | теплосчетчик | прибор | прибор учета | номер прибора | "
    "номер счетчика | заводской номер | серийный номер | "
    "лічильник | прилад | прилад обліку | номер лічильника | заводський номер | серійний номер | serial | serial number"
)


def meter_column(path: str = "meter__serial") -> Column:
    return Column("meter", path, required=True, headers=METER_HEADERS)


def load_meters(session: ImportSession, rows: Iterator[Row]) -> None:
    # A meter must be out before its replacement is in.
    for row in sorted(rows, key=lambda row: row.values["admitted_on"]):
        with session.loading(row):
            point = session.find(Point, "code", row.values["point"], "point")
            session.upsert(
                Meter, session.identifier(Meter, "serial", row.values["meter"]), row.values | {"point": point}
            )


def load_readings(session: ImportSession, rows: Iterator[Row]) -> None:
    written: list[tuple[Row, Reading]] = []
    for row in rows:
        with session.loading(row):
            meter = session.find(Meter, "serial", row.values["meter"], "meter")
            named = row.headers["energy"].unit if "energy" in row.headers else None
            if named and named.name != meter.unit:
                message = gettext("The header says %(named)s, but meter %(meter)s counts in %(unit)s.")
                raise ValidationError({"energy": message % {"named": named.name, "meter": meter, "unit": meter.unit}})
            changes = len(session.changes)
            reading = session.upsert(Reading, {"meter": meter, "date": row.values["date"]}, row.values)
            if len(session.changes) > changes:
                written.append((row, reading))
    # Judged once all are in, so that the rows may come in any order.
    asked: set[tuple[int, str]] = set()
    for row, reading in sorted(written, key=lambda pair: pair[1].date, reverse=True):
        for question in questions_about(reading):
            if (reading.meter_id, question.text) not in asked:
                asked.add((reading.meter_id, question.text))
                remark = session.report.error if question.step == Step.BACKWARDS else session.report.warn
                remark(question.text, row.place, column_name(READINGS.by_name["energy"], row.headers.get("energy")))


METERS = Kind(
    name="meters",
    model=Meter,
    roles=EDITORS,
    list_route="meter-list",
    hint=_("Import the supply points first."),
    load_rows=load_meters,
    columns=[
        meter_column("serial"),
        Column("point", "point__code", required=True, headers=POINT_HEADERS),
        Column(
            "unit",
            required=True,
            headers="единица | единица измерения | ед. изм. | одиниця | одиниця виміру | од. вим.",
            synonyms=[("MWh", "мвт | mw"), ("kWh", "квт | kw")],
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
    ],
)
READINGS = Kind(
    name="readings",
    model=Reading,
    roles=EDITORS,
    list_route="reading-list",
    hint=_("Each counter at the start of a day, in its meter's own unit."),
    load_rows=load_readings,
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
    ],
)
