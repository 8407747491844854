from datetime import date
from decimal import Decimal

import django_tables2
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.calculation.formats import format_date, format_number
from apps.contracts.kinds import EDITORS
from apps.contracts.registers import VIEWERS
from apps.core.crud.register import Register
from apps.core.crud.tables import NUMERIC
from apps.meters import kinds
from apps.meters.archive.kind import ARCHIVE
from apps.meters.archive.views import archive_context
from apps.meters.forms import ReadingForm
from apps.meters.models import ArchiveImport, Attachment, Meter, Reading


class ReadOnColumn(django_tables2.Column):
    empty_values = ()

    def render(self, value: date | None) -> str:
        return format_date(value) if value else gettext("Not submitted")


class ReadEnergyColumn(django_tables2.Column):
    def render(self, value: Decimal) -> str:
        return format_number(value)

    def value(self, value: Decimal) -> Decimal:
        return value


METERS = Register(
    model=Meter,
    prefix="meters",
    viewers=VIEWERS,
    editors=EDITORS,
    columns=["serial", "point", "point__address", "unit", "verified_until", "removed_on"],
    fields=["serial", "point", "make", "unit", "digits", "admitted_on", "verified_until", "removed_on"],
    search=["serial", "point__code", "point__address", "point__contract__number", "point__contract__subscriber__name"],
    filters=["unit"],
    parents=["point"],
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
    columns=["date", "meter", "energy", "meter__unit", "entered_at"],
    fields=["meter", "date", "energy", "entered_at"],
    search=["meter__serial", "meter__point__address", "meter__point__contract__number"],
    filters=["meter", "date"],
    parents=["meter"],
    kind=kinds.READINGS,
    form=ReadingForm,
    hint=kinds.READINGS.hint,
)
SUBMISSIONS = Register(
    model=Meter,
    prefix="submissions",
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
        "has_report",
    ],
    special_columns={
        "read_on": ReadOnColumn(_("Date"), attrs={"td": {"class": lambda record: "" if record.read_on else "missing"}}),
        "has_report": django_tables2.BooleanColumn(verbose_name=_("Report"), yesno="✓,—"),
        "read_energy": ReadEnergyColumn(_("Reading"), attrs=NUMERIC),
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
)
