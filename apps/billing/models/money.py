from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.calculation.formats import format_date
from apps.contracts.models import Contract, Paper
from apps.core.display import MoneyField, QuantityField
from apps.core.models import Record
from apps.core.models.base import between, past_day, plausible_day

MOST_MONEY = 10**12


class Invoice(models.Model):
    """Frozen. For a correction it holds the difference."""

    detail_route = "paper-detail"

    paper = models.OneToOneField(Paper, models.PROTECT)
    number = models.PositiveIntegerField(_("invoice no."), unique=True)
    contract = models.ForeignKey(Contract, models.PROTECT, related_name="invoices", verbose_name=_("contract"))
    kind = models.CharField(_("subject"), max_length=12)
    date = models.DateField(_("issued"))
    month = models.DateField(_("month"), null=True)
    due_on = models.DateField(_("pay by"))
    quantity_gcal = QuantityField(_("quantity, Gcal"), null=True)
    amount = MoneyField(_("amount"))
    vat_percent = models.DecimalField(_("VAT, %"), max_digits=5, decimal_places=2, null=True)
    vat = MoneyField(_("VAT"))
    total = MoneyField(_("total"))
    vat_invoice_by = models.DateField(_("VAT invoice due by"), null=True)
    corrects = models.ForeignKey("self", models.PROTECT, null=True, verbose_name=_("corrects"))

    class Meta:
        verbose_name = _("invoice")
        verbose_name_plural = _("invoices")
        ordering = ["-number"]

    def __str__(self) -> str:
        return gettext("Invoice no. %(number)d") % {"number": self.number}

    def get_absolute_url(self) -> str:
        return reverse(self.detail_route, args=[self.paper_id])


class Payment(Record):
    """Money that came in. Its entries in the ledger say which contracts it paid."""

    class State(models.TextChoices):
        UNMATCHED = "unmatched", _("Unmatched")
        MATCHED = "matched", _("Matched")
        SET_ASIDE = "set-aside", _("Set aside")

    number = models.CharField(_("payment no."), max_length=60)
    date = models.DateField(_("credited on"), validators=[past_day])
    amount = MoneyField(_("sum"), validators=between("0.01", MOST_MONEY))
    contract = models.ForeignKey(
        Contract,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="payments",
        verbose_name=_("contract"),
        help_text=_("If empty, it is looked for by the purpose and the tax number."),
    )
    payer = models.CharField(_("payer"), max_length=300, blank=True)
    payer_tax_id = models.CharField(_("payer's tax number"), max_length=20, blank=True)
    purpose = models.CharField(_("purpose"), max_length=1000, blank=True)
    state = models.CharField(_("state"), max_length=10, choices=State, default=State.UNMATCHED, editable=False)
    unmatched = MoneyField(_("not matched"), default=Decimal(0), editable=False)
    from_bank = models.BooleanField(_("in a bank statement"), default=False, editable=False)
    remark = models.CharField(_("remarks"), max_length=500, blank=True, editable=False)

    class Meta:
        verbose_name = _("payment")
        verbose_name_plural = _("payments")
        ordering = ["-date", "-pk"]
        indexes = [
            models.Index(fields=["date", "id"]),
            models.Index(fields=["number", "amount"]),
            models.Index(fields=["state"]),
        ]

    def __str__(self) -> str:
        return gettext("Payment no. %(number)s of %(day)s") % {"number": self.number, "day": format_date(self.date)}


class Entry(Record):
    """A line of the ledger, which only grows. What the subscriber owes grows by its amount."""

    class Kind(models.TextChoices):
        OPENING = "opening", _("Opening balance")
        HEAT = "heat", _("Heat")
        CORRECTION = "correction", _("Correction")
        PENALTY = "penalty", _("Penalty")
        COSTS = "costs", _("Costs of an accident or of a disconnection")
        PAYMENT = "payment", _("Payment")
        REFUND = "refund", _("Money returned to the subscriber")
        WRITE_OFF = "write-off", _("Debt written off")
        REVERSAL = "reversal", _("Entry taken back")

    # The contract's penalty runs on these alone.
    FOR_HEAT = (Kind.OPENING, Kind.HEAT, Kind.CORRECTION)

    contract = models.ForeignKey(Contract, models.PROTECT, related_name="entries", verbose_name=_("contract"))
    kind = models.CharField(_("entry"), max_length=12, choices=Kind)
    date = models.DateField(_("date"), default=timezone.localdate, validators=[past_day])
    amount = MoneyField(_("sum"), validators=between(-MOST_MONEY, MOST_MONEY))
    due_on = models.DateField(_("pay by"), null=True, blank=True, validators=[plausible_day])
    remark = models.CharField(_("remarks"), max_length=500, blank=True)
    # For a payment, these two are what it was meant for.
    month = models.DateField(null=True, editable=False)
    invoice = models.ForeignKey(Invoice, models.PROTECT, null=True, editable=False, related_name="entries")
    payment = models.ForeignKey(Payment, models.PROTECT, null=True, editable=False, related_name="entries")
    reverses = models.OneToOneField("self", models.PROTECT, null=True, editable=False, related_name="reversed_by")
    # For a penalty: how much of it is on each debt's entry.
    parts = models.JSONField(default=dict, editable=False)

    class Meta:
        verbose_name = _("ledger entry")
        verbose_name_plural = _("ledger entries")
        ordering = ["date", "pk"]

    def __str__(self) -> str:
        return f"{self.contract}: {self.get_kind_display()}, {format_date(self.date)}"

    def check_rules(self) -> None:
        if self.pk:
            raise ValidationError(
                {"amount": gettext("The ledger is never edited. Take the entry back on the contract's account.")}
            )
