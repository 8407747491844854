from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.boilerhouses.models import Source
from apps.contracts.models import Contract, Point, Subscriber, Tariff
from apps.core.display import MoneyField, QuantityField
from apps.core.models import User
from apps.documents.models import Document


class ClosedMonth(models.Model):
    month = models.DateField(unique=True)
    closed_at = models.DateTimeField(default=timezone.now)
    closed_by = models.ForeignKey(User, models.PROTECT, null=True)

    class Meta:
        ordering = ["month"]

    def __str__(self) -> str:
        return f"{self.month:%Y-%m}"


class Act(models.Model):
    """A contract's month, for lists and sums. Frozen, like the document that holds its full text."""

    document = models.OneToOneField(Document, models.PROTECT)
    number = models.PositiveIntegerField(_("act no."), unique=True)
    month = models.DateField(_("month"))
    contract = models.ForeignKey(Contract, models.PROTECT, related_name="acts", verbose_name=_("contract"))
    subscriber = models.ForeignKey(Subscriber, models.PROTECT, verbose_name=_("subscriber"))
    tariff = models.ForeignKey(Tariff, models.PROTECT, verbose_name=_("tariff"))
    quantity_gcal = QuantityField(_("quantity, Gcal"))
    amount = MoneyField(_("amount"))
    vat = MoneyField(_("VAT"))
    total = MoneyField(_("total"))
    issued_at = models.DateTimeField(_("issued"))
    issued_by = models.ForeignKey(User, models.PROTECT, null=True, verbose_name=_("user"))

    class Meta:
        verbose_name = _("act")
        verbose_name_plural = _("acts")
        ordering = ["-number"]
        constraints = [models.UniqueConstraint(fields=["month", "contract"], name="one_act_per_month")]

    def __str__(self) -> str:
        return gettext("Act no. %(number)d") % {"number": self.number}

    def get_absolute_url(self) -> str:
        return reverse("act-detail", args=[self.pk])


class ActLine(models.Model):
    """The days that an act billed a point for, and what the next act starts from. Frozen."""

    act = models.ForeignKey(Act, models.PROTECT, related_name="lines")
    point = models.ForeignKey(Point, models.PROTECT, related_name="act_lines")
    source = models.ForeignKey(Source, models.PROTECT)
    start = models.DateField()
    # The first day that is not billed.
    end = models.DateField()
    quantity_gcal = QuantityField()
    amount = MoneyField()
    carried = models.JSONField()

    class Meta:
        verbose_name = _("line of an act")
        verbose_name_plural = _("lines of acts")
        constraints = [models.UniqueConstraint(fields=["point", "start"], name="no_day_billed_twice")]

    def __str__(self) -> str:
        return f"{self.point}: {self.start} – {self.end}"
