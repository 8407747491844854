from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.boilerhouses.models import Source
from apps.contracts.models import Contract, Paper, Point, Subscriber, Tariff
from apps.core.display import MoneyField, QuantityField
from apps.core.models import Record, User
from apps.core.periods import format_month
from apps.documents.models import Document

CIRCUITS = ("heat", "hot-water")


class ClosedMonth(models.Model):
    month = models.DateField(unique=True)
    closed_at = models.DateTimeField(default=timezone.now)
    closed_by = models.ForeignKey(User, models.PROTECT, null=True)

    class Meta:
        ordering = ["month"]

    def __str__(self) -> str:
        return f"{self.month:%Y-%m}"


class ActQuerySet(models.QuerySet["Act"]):
    def standing(self) -> "ActQuerySet":
        """Those that no correction has replaced. Only these add up."""
        return self.filter(~models.Exists(Act.objects.filter(corrects=models.OuterRef("pk"))))

    def settled(self) -> "ActQuerySet":
        """Those whose inputs must stay as they are: standing, and not opened for correction."""
        opened = Correction.objects.filter(
            finished_at=None, contract=models.OuterRef("contract"), month__lte=models.OuterRef("month")
        )
        return self.standing().filter(~models.Exists(opened))


class Act(models.Model):
    """A contract's month, for lists and sums. Frozen, like the document that holds its full text."""

    document = models.OneToOneField(Document, models.PROTECT)
    paper = models.OneToOneField(Paper, models.PROTECT)
    number = models.PositiveIntegerField(_("act no."), unique=True)
    month = models.DateField(_("month"))
    contract = models.ForeignKey(Contract, models.PROTECT, related_name="acts", verbose_name=_("contract"))
    subscriber = models.ForeignKey(Subscriber, models.PROTECT, verbose_name=_("subscriber"))
    tariff = models.ForeignKey(Tariff, models.PROTECT, verbose_name=_("tariff"))
    quantity_gcal = QuantityField(_("quantity, Gcal"))
    # What counts against the contract's volume, and what bore the surcharge for exceeding it.
    contracted_gcal = QuantityField()
    surcharged_gcal = QuantityField()
    amount = MoneyField(_("amount"))
    vat = MoneyField(_("VAT"))
    total = MoneyField(_("total"))
    issued_at = models.DateTimeField(_("issued"))
    issued_by = models.ForeignKey(User, models.PROTECT, null=True, verbose_name=_("user"))
    # A correction holds the month's whole figures again.
    corrects = models.OneToOneField(
        "self", models.PROTECT, null=True, related_name="corrected_by", verbose_name=_("corrects")
    )
    revision = models.PositiveSmallIntegerField(default=0)

    objects = ActQuerySet.as_manager()

    class Meta:
        verbose_name = _("act")
        verbose_name_plural = _("acts")
        ordering = ["-number"]
        indexes = [models.Index(fields=["month", "number"])]
        constraints = [models.UniqueConstraint(fields=["month", "contract", "revision"], name="one_act_per_month")]

    def __str__(self) -> str:
        return gettext("Act no. %(number)d") % {"number": self.number}

    def get_absolute_url(self) -> str:
        return reverse("act-detail", args=[self.pk])


class ActLine(models.Model):
    """The days that an act billed a point for, and what the next act starts from. Frozen."""

    act = models.ForeignKey(Act, models.PROTECT, related_name="lines")
    point = models.ForeignKey(Point, models.PROTECT, related_name="act_lines")
    source = models.ForeignKey(Source, models.PROTECT)
    kind = models.CharField(max_length=20)
    start = models.DateField()
    # The first day that is not billed.
    end = models.DateField()
    quantity_gcal = QuantityField()
    amount = MoneyField()
    carried = models.JSONField(null=True)
    is_correction = models.BooleanField(default=False)

    class Meta:
        verbose_name = _("line of an act")
        verbose_name_plural = _("lines of acts")
        indexes = [models.Index(fields=["point", "kind", "end"])]
        constraints = [
            models.UniqueConstraint(
                fields=["point", "kind", "start"],
                condition=models.Q(kind__in=CIRCUITS, is_correction=False),
                name="no_day_billed_twice",
            )
        ]

    def __str__(self) -> str:
        return f"{self.point}: {self.start} – {self.end}"


class Correction(Record):
    """While it is open, what a contract's acts rest on from this month on can be changed."""

    contract = models.ForeignKey(Contract, models.PROTECT, related_name="corrections", verbose_name=_("contract"))
    month = models.DateField(_("month"))
    reason = models.TextField(_("reason"), max_length=1000)
    opened_at = models.DateTimeField(_("opened"), default=timezone.now)
    finished_at = models.DateTimeField(_("finished"), null=True)

    class Meta:
        verbose_name = _("correction")
        verbose_name_plural = _("corrections")
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"{self.contract}: {format_month(self.month)}"


class OutputSharing(models.Model):
    """A source's month as it was shared. Frozen by the first act that uses it, so the parts add up."""

    source = models.ForeignKey(Source, models.PROTECT)
    month = models.DateField()
    input = models.JSONField()
    result = models.JSONField()

    class Meta:
        verbose_name = _("sharing of output")
        verbose_name_plural = _("sharings of output")
        constraints = [models.UniqueConstraint(fields=["source", "month"], name="one_sharing_per_month")]

    def __str__(self) -> str:
        return f"{self.source}: {format_month(self.month)}"


class SharingDecision(Record):
    class Choice(models.TextChoices):
        LOAD = "load", _("Bill the points without meters by their loads")
        NOTHING = "nothing", _("Bill them nothing, as no heat remains")

    source = models.ForeignKey(Source, models.PROTECT, verbose_name=_("source"))
    month = models.DateField(_("month"))
    choice = models.CharField(_("decision"), max_length=10, choices=Choice)
    reason = models.TextField(_("reason"), max_length=1000)

    class Meta:
        verbose_name = _("decision on a source's output")
        verbose_name_plural = _("decisions on a source's output")
        constraints = [models.UniqueConstraint(fields=["source", "month"], name="one_decision_per_month")]

    def __str__(self) -> str:
        return f"{self.source}: {format_month(self.month)}"
