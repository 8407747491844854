from datetime import date

from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.contracts.roles import EDITORS
from apps.core.tabular import limits
from apps.core.tabular.dates import parse_stamp, parse_time_of_day
from apps.core.tabular.kinds import Column, Kind
from apps.meters.archive import headers
from apps.meters.archive.loading import load_archive
from apps.meters.models import ArchiveRow
from apps.meters.models.archive import Span

METER_HEADERS = (
    "счетчик | теплосчетчик | прибор | прибор учета | номер прибора | номер счетчика | заводской номер | "
    "серийный номер | лічильник | прилад | прилад обліку | номер лічильника | заводський номер | серійний номер | "
    "serial | serial number"
)


def write_start(day: date, span_h: int, hour: int) -> str:
    return day.isoformat() if span_h == Span.DAY else f"{day.isoformat()}T{hour:02}:00:00"


ARCHIVE = Kind(
    name="archive",
    model=ArchiveRow,
    roles=EDITORS,
    list_route="archiveimport-list",
    hint=_("Hourly or daily reports of any make. Each is matched to its meter by the serial number in it."),
    load_rows=load_archive,
    recognise=headers.recognise,
    refine=headers.refine,
    also_missing=lambda present: [] if "energy_gcal" in present else ["energy_gcal"],
    most_rows=limits.ARCHIVE_ROWS,
    export_order=["meter_id", "span_h", "day", "hour"],
    columns=[
        Column("meter", "meter__serial", headers=METER_HEADERS),
        Column(
            "starts_at",
            "day",
            required=True,
            label=_("Date and time"),
            read=parse_stamp,
            write=write_start,
            written_with=["span_h", "hour"],
        ),
        Column("energy_gcal", unit="Gcal"),
        Column("supply_c", unit="°C"),
        Column("return_c", unit="°C"),
        Column("supply_t", unit="t"),
        Column("return_t", unit="t"),
        Column("working_h", unit="h"),
        Column("span_h"),
        Column(
            "no_water_h",
            unit="h",
            headers="Tпуст | Tпт | нет воды | нет теплоносителя | отсутствие теплоносителя | "
            "время отсутствия теплоносителя | немає води | відсутність теплоносія | no water",
        ),
        Column(
            "makeup_t",
            unit="t",
            headers="подпитка | масса подпитки | Mподп | Gподп | Mпп | підживлення | маса підживлення",
        ),
        Column("time", model_field=models.CharField(), label=_("Time of day"), read=parse_time_of_day, exported=False),
    ],
)
