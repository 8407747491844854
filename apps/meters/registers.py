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
from apps.meters.forms import ReadingForm
from apps.meters.models import Meter, Reading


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
    ],
    special_columns={
        "read_on": ReadOnColumn(_("Date"), attrs={"td": {"class": lambda record: "" if record.read_on else "missing"}}),
        "read_energy": ReadEnergyColumn(_("Reading"), attrs=NUMERIC),
    },
    search=METERS.search,
    list_template="meters/submissions.html",
)
