from datetime import date

import django_tables2
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.calculation.formats import format_date
from apps.contracts.roles import EDITORS, VIEWERS
from apps.core.crud.register import Register
from apps.core.crud.tables import FigureColumn
from apps.meters import kinds
from apps.meters.archive.kind import ARCHIVE
from apps.meters.archive.views import archive_context
from apps.meters.forms import FaultForm, MeterActForm, ReadingForm, SealForm
from apps.meters.models import ArchiveImport, Attachment, Fault, Meter, MeterAct, MeterShare, Reading, Seal


class ReadOnColumn(django_tables2.Column):
    empty_values = ()

    def render(self, value: date | None) -> str:
        return format_date(value) if value else gettext("Not submitted")


METERS = Register(
    model=Meter,
    prefix="meters",
    viewers=VIEWERS,
    editors=EDITORS,
    columns=["serial", "point", "point__address", "measures", "unit", "verified_until", "removed_on"],
    fields=[
        "serial",
        "point",
        "make",
        "measures",
        "unit",
        "digits",
        "admitted_on",
        "verified_until",
        "removed_on",
        "gcal_per_m3",
        "flowmeter",
        "flowmeter_dn",
        "is_remote",
        "source",
        "shares_output",
    ],
    search=["serial", "point__code", "point__address", "point__contract__number", "point__contract__subscriber__name"],
    filters=["measures", "verified_until"],
    parents=["point", "source"],
    kind=kinds.METERS,
    detail_template="meters/meter.html",
    detail_context=archive_context,
    hint=_("A supply point without a meter is billed by its load and the weather."),
)
READINGS = Register(
    model=Reading,
    prefix="readings",
    viewers=VIEWERS,
    editors=EDITORS,
    columns=["date", "meter", "energy", "meter__unit", "days_late", "entered_at"],
    fields=[
        "meter",
        "date",
        "energy",
        "received_on",
        "supply_t",
        "return_t",
        "working_h",
        "is_interim",
        "days_late",
        "entered_at",
    ],
    search=["meter__serial", "meter__point__address", "meter__point__contract__number"],
    filters=["meter", "date"],
    parents=["meter"],
    kind=kinds.READINGS,
    form=ReadingForm,
    hint=kinds.READINGS.hint,
    detail_template="meters/reading.html",
)
SUBMISSIONS = Register(
    model=Meter,
    prefix="submissions",
    hint=_("Meters of active contracts are listed here, with the month's reading once it is in."),
    viewers=VIEWERS,
    pages=[],
    columns=[
        "serial",
        "point__contract__subscriber",
        "point__contract",
        "point__address",
        "read_on",
        "read_energy",
        "unit",
        "read_late",
        "has_report",
    ],
    special_columns={
        "read_on": ReadOnColumn(_("Date"), attrs={"td": {"class": lambda record: "" if record.read_on else "missing"}}),
        "has_report": django_tables2.BooleanColumn(verbose_name=_("Report"), yesno="✓,—"),
        "read_energy": FigureColumn(_("Reading")),
        "read_late": FigureColumn(_("Days late")),
    },
    search=METERS.search,
    list_template="meters/submissions.html",
)
ARCHIVE_IMPORTS = Register(
    model=ArchiveImport,
    prefix="meter-reports",
    viewers=VIEWERS,
    pages=["list", "detail", "history"],
    columns=["file_name", "meter", "span_h", "first_day", "last_day", "energy_gcal", "user", "imported_at"],
    fields=[
        "file_name",
        "meter",
        "span_h",
        "first_day",
        "last_day",
        "energy_gcal",
        "replaced_from",
        "replaced_until",
        "user",
        "imported_at",
    ],
    search=["file_name", "meter__serial", "meter__point__address"],
    parents=["meter"],
    kind=ARCHIVE,
    hint=ARCHIVE.hint,
    list_template="meters/reports.html",
    is_minor=True,
)
ATTACHMENTS = Register(
    model=Attachment,
    prefix="attachments",
    viewers=VIEWERS,
    pages=["list", "detail", "history"],
    columns=["name", "meter", "user", "sent_at", "is_read"],
    fields=["meter", "user", "sent_at", "is_read"],
    search=["name", "meter__serial", "meter__point__contract__subscriber__name"],
    filters=["is_read"],
    parents=["meter"],
    hint=_("Subscribers attach their meters' reports to their readings."),
    detail_template="meters/attachment.html",
    is_minor=True,
)

BY_METER = ["meter__serial", "meter__point__address", "meter__point__contract__number"]

METER_ACTS = Register(
    model=MeterAct,
    prefix="meter-acts",
    viewers=VIEWERS,
    editors=EDITORS,
    pages=["list", "add"],
    columns=["date", "meter", "kind", "passed", "verified_until", "seals"],
    fields=["meter", "kind", "date", "verified_until", "seals", "passed", "remark"],
    search=BY_METER,
    filters=["kind", "date"],
    parents=["meter"],
    form=MeterActForm,
    is_minor=True,
)

SEALS = Register(
    model=Seal,
    prefix="seals",
    viewers=VIEWERS,
    editors=EDITORS,
    columns=["number", "meter", "place", "placed_on", "removed_on", "is_broken"],
    fields=["meter", "number", "place", "placed_on", "removed_on", "is_broken"],
    search=["number", *BY_METER],
    parents=["meter"],
    form=SealForm,
    is_minor=True,
)

FAULTS = Register(
    model=Fault,
    prefix="faults",
    viewers=VIEWERS,
    editors=EDITORS,
    columns=["starts_on", "ends_on", "meter", "meter__point__address", "cause", "state"],
    fields=[
        "meter",
        "state",
        "cause",
        "reported_on",
        "starts_on",
        "ends_on",
        "description",
        "reported_late",
        "counted_from",
    ],
    search=BY_METER,
    filters=["state", "cause"],
    parents=["meter"],
    form=FaultForm,
    hint=_("Days out of work are billed by the meter's mean, or by load if there are too many."),
    is_minor=True,
)

SHARES = Register(
    model=MeterShare,
    prefix="meter-shares",
    viewers=VIEWERS,
    editors=EDITORS,
    columns=["percent", "meter", "point", "starts_on", "ends_on"],
    fields=["meter", "point", "percent", "agreement", "starts_on", "ends_on"],
    search=[*BY_METER, "point__code"],
    parents=["meter", "point"],
    hint=_("The meter needs a reading on each day from which the shares differ."),
    is_minor=True,
)
