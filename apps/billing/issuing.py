"""Turning a draft into an act, with its invoice and its entry in the ledger."""

from decimal import Decimal

from django.utils.translation import gettext_noop

from apps.billing.act_document import ACT
from apps.billing.drafts import Draft
from apps.billing.models import Act, ActLine, Entry, Invoice
from apps.billing.money.invoices import InvoiceIssuer
from apps.calculation.act.surcharges import contracted_gcal
from apps.calculation.act.totals import without_unused_weather
from apps.calculation.money.statements import InvoiceItem
from apps.calculation.months import ONE_DAY, add_months
from apps.calculation.notes import Phrase
from apps.contracts.papers.issuing import PaperIssuer
from apps.core.bulk import Store, save_now
from apps.core.models import User

HEAT = Phrase("invoice.heat", gettext_noop("Heat for {month:month}, by act no. {number}"))
CORRECTED = Phrase(
    "invoice.corrected",
    gettext_noop("Correction of heat for {month:month}: act no. {number} in place of no. {earlier}"),
)
FIGURES = ("quantity_gcal", "amount", "vat", "total")


class ActIssuer:
    """Within one transaction, which it locks."""

    def __init__(self, user: User | None, store: Store = save_now) -> None:
        self.user, self.store = user, store
        self.papers, self.invoices = PaperIssuer(ACT, user, store), InvoiceIssuer(user, store)

    def issue(self, draft: Draft, corrects: Act | None = None, reason: str = "") -> Act:
        contract, data, result, tariff = draft.contract, draft.data, draft.result, draft.tariff
        assert data is not None
        assert result is not None
        assert tariff is not None
        details: dict[str, object] = {"tariff": tariff.name}
        if corrects:
            details["correction"] = {
                "reason": reason,
                "before": {name: str(getattr(corrects, name)) for name in FIGURES},
                "change": {name: str(getattr(result, name) - getattr(corrects, name)) for name in FIGURES},
            }
        paper = self.papers.issue(
            contract,
            details,
            without_unused_weather(data, result),
            result,
            reply_days=contract.objection_days,
            month=data.month,
            total=result.total,
            replaces=corrects and corrects.paper,
        )
        act = Act(
            document=paper.document,
            paper=paper,
            number=paper.number,
            month=data.month,
            contract=contract,
            subscriber=contract.subscriber,
            tariff=tariff,
            contracted_gcal=contracted_gcal(result.lines),
            issued_at=paper.document.issued_at,
            issued_by=self.user,
            corrects=corrects,
            revision=corrects.revision + 1 if corrects else 0,
            **result.model_dump(exclude={"lines"}),
        )
        lines = (
            ActLine(
                act=act,
                point=draft.points[line.name],
                source_id=draft.points[line.name].source_id,
                carried=line.carried and line.carried.model_dump(mode="json"),
                is_correction=bool(corrects),
                **line.model_dump(include={"kind", "start", "end", "quantity_gcal", "amount"}),
            )
            for line in result.lines
            if line.name in draft.points
        )
        for row in (act, *lines):
            self.store(row)
        self._invoice(act, data.vat_percent)
        return act

    def _invoice(self, act: Act, vat_percent: Decimal) -> None:
        contract, earlier, today = act.contract, act.corrects, self.papers.today
        last_day = add_months(act.month, 1) - ONE_DAY
        change = {name: getattr(act, name) - (getattr(earlier, name) if earlier else 0) for name in FIGURES}
        if not change.pop("total"):
            return
        due_on = add_months(act.month, 1).replace(day=contract.pay_by_day)
        title, corrects = HEAT(month=act.month, number=act.number), None
        if earlier:
            title = CORRECTED(month=act.month, number=act.number, earlier=earlier.number)
            due_on = max(due_on, self.invoices.claim_due_on(contract))
            corrects = Invoice.objects.filter(contract=contract, month=act.month).first()
        self.invoices.issue(
            Entry(
                contract=contract,
                kind=Entry.Kind.CORRECTION if earlier else Entry.Kind.HEAT,
                date=today if earlier else min(last_day, today),
                month=act.month,
                due_on=due_on,
            ),
            InvoiceItem(title=title, **change),
            vat_percent,
            basis=act.paper,
            corrects=corrects,
        )
