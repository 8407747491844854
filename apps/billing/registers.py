from datetime import date

import django_tables2
from django.utils.translation import gettext_lazy as _

from apps.billing.models import Act
from apps.contracts.registers import VIEWERS
from apps.core.crud.register import Register
from apps.core.periods import format_month


class MonthColumn(django_tables2.Column):
    def render(self, value: date) -> str:
        return format_month(value)


ACTS = Register(
    model=Act,
    prefix="acts",
    viewers=VIEWERS,
    pages=["list"],
    columns=["number", "month", "contract", "subscriber", "quantity_gcal", "amount", "vat", "total"],
    special_columns={"month": MonthColumn(_("Month"))},
    search=["number", "contract__number", "subscriber__name", "subscriber__tax_id"],
    filters=["month"],
    parents=["contract"],
    hint=_("Acts appear when a month is closed."),
)
