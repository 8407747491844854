from typing import Any

from django.db.models import Q
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from apps.billing import kinds
from apps.billing.forms import FindingForm, PaymentForm
from apps.billing.models import Act, Correction, Finding, Invoice, Payment
from apps.billing.money.ledger import standing
from apps.contracts.models import Paper
from apps.contracts.models.paper import paper_state
from apps.contracts.papers.views import StateColumn
from apps.contracts.registers import BY_CONTRACT, BY_POINT
from apps.contracts.roles import EDITORS, VIEWERS
from apps.core.crud.register import YES_OR_NO, Register
from apps.core.crud.tables import MonthColumn


def payment_context(_request: HttpRequest, payment: Payment) -> dict[str, Any]:
    return {
        "parts": [(entry.contract, -entry.amount) for entry in standing(payment.entries.select_related("contract"))]
    }


ACTS = Register(
    model=Act,
    prefix="acts",
    viewers=VIEWERS,
    pages=["list"],
    columns=["number", "month", "contract", "subscriber", "quantity_gcal", "amount", "vat", "total", "state"],
    special_columns={"month": MonthColumn(), "state": StateColumn()},
    search=["number", "contract__number", "subscriber__name", "subscriber__tax_id"],
    filters=["contract", "month"],
    choice_filters={"state": (_("State"), Paper.State.choices)},
    rows=lambda _user: Act.objects.annotate(state=paper_state("paper__")),
    hint=_("Acts appear when a month is closed."),
)

CORRECTIONS = Register(
    model=Correction,
    prefix="corrections",
    viewers=VIEWERS,
    pages=["list"],
    columns=["opened_at", "contract", "month", "reason", "finished_at"],
    special_columns={"month": MonthColumn()},
    search=BY_CONTRACT,
    choice_filters={"is_open": (_("Still open"), YES_OR_NO)},
    rows=lambda _user: Correction.objects.annotate(is_open=Q(finished_at=None)),
    parents=["contract"],
    hint=_("Open an act and choose «Correct it»."),
    list_template="billing/corrections.html",
    is_minor=True,
)

FINDINGS = Register(
    model=Finding,
    prefix="two-party-acts",
    viewers=VIEWERS,
    editors=EDITORS,
    pages=["list", "add"],
    columns=["kind", "point", "contract", "starts_on", "ends_on", "amount", "month"],
    special_columns={"month": MonthColumn(_("Billed in"))},
    fields=[
        "point", "kind", "starts_on", "ends_on", "hours", "outer_diameter_mm", "length_m", "leak_m3_h", "water_c",
        "cold_water_c", "air_c", "wind_m_s", "terrain", "wind_angle_deg", "emissivity", "flow_t_h", "percent", "gcal",
        "remark", "refused_to_sign",
    ],
    search=BY_POINT,
    filters=["kind", "starts_on"],
    parents=["point"],
    form=FindingForm,
    hint=_("Excess losses, unaccounted use, interruptions and poor quality. Each goes into the contract's next act."),
    is_minor=True,
)  # fmt: skip

INVOICES = Register(
    model=Invoice,
    prefix="invoices",
    viewers=VIEWERS,
    pages=["list"],
    columns=["number", "date", "contract", "contract__subscriber", "month", "vat", "total", "due_on", "vat_invoice_by"],
    special_columns={"month": MonthColumn()},
    search=["number", *BY_CONTRACT],
    filters=["contract", "date"],
    kind=kinds.INVOICES,
    hint=_("Each act comes with its invoice. The export has what the accounting system needs for the VAT invoice."),
)

PAYMENTS = Register(
    model=Payment,
    prefix="payments",
    viewers=VIEWERS,
    editors=EDITORS,
    pages=["list", "detail", "add", "history"],
    columns=["number", "date", "amount", "contract", "payer", "purpose", "state"],
    fields=["number", "date", "amount", "contract", "payer", "payer_tax_id", "purpose", "state", "from_bank"],
    search=["number", "payer", "payer_tax_id", "purpose", "contract__number"],
    filters=["state", "contract", "date"],
    kind=kinds.PAYMENTS,
    form=PaymentForm,
    hint=kinds.PAYMENTS.hint,
    detail_template="billing/payment.html",
    detail_context=payment_context,
)
