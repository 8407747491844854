"""A tariff submission, from its draft to the regulator's decision."""

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.boilerhouses.models import Fuel, Source
from apps.boilerhouses.models.devices import Activity
from apps.contracts.models import Price
from apps.core.display import MoneyField
from apps.core.models import Job, Record, User
from apps.core.models.base import between, decimals
from apps.documents.models import Document
from apps.tariffs.models.plan import YEAR


class Case(Record):
    class State(models.TextChoices):
        DRAFT = "draft", _("Draft")
        CALCULATED = "calculated", _("Calculated")
        SUBMITTED = "submitted", _("Signed and submitted")
        RETURNED = "returned", _("Returned")
        APPROVED = "approved", _("Approved")

    name = models.CharField(_("submission"), max_length=200)
    year = models.PositiveSmallIntegerField(_("planned year"), validators=YEAR)
    version = models.PositiveSmallIntegerField(_("version"), default=1, editable=False)
    previous = models.ForeignKey("self", models.SET_NULL, null=True, editable=False, verbose_name=_("earlier version"))
    state = models.CharField(_("state"), max_length=10, choices=State, default=State.DRAFT, editable=False)
    electricity_price = models.DecimalField(
        _("price of a kWh"),
        null=True,
        blank=True,
        **decimals(10, 5, 0, 10_000),
        help_text=_("All prices and sums are without VAT."),
    )
    purchased_price = MoneyField(_("price of a purchased Gcal"), null=True, blank=True, validators=between(0, 10**7))
    # From here on its inputs are frozen.
    document = models.OneToOneField(Document, models.PROTECT, null=True, editable=False)
    # The document's content without its sources.
    outline = models.JSONField(null=True, editable=False)
    price = MoneyField(_("price submitted"), null=True, editable=False)
    submitted_at = models.DateTimeField(_("submitted"), null=True, editable=False)
    decision = models.CharField(_("the regulator's decision"), max_length=300, blank=True, editable=False)
    approved_price = models.ForeignKey(
        Price, models.PROTECT, null=True, editable=False, verbose_name=_("approved price")
    )

    class Meta:
        verbose_name = _("tariff submission")
        verbose_name_plural = _("tariff submissions")
        ordering = ["-pk"]
        constraints = [models.UniqueConstraint(fields=["name", "year", "version"], name="one_case_per_version")]

    def __str__(self) -> str:
        return f"{self.name}, {self.year}" + (f" ({self.version})" if self.version > 1 else "")


class FuelPrice(Record):
    case = models.ForeignKey(Case, models.CASCADE, related_name="fuel_prices", verbose_name=_("submission"))
    fuel = models.ForeignKey(Fuel, models.PROTECT, verbose_name=_("fuel"))
    price = MoneyField(_("price of 1000 m³ of gas, or of a tonne"), validators=between(0, 10**7))

    class Meta:
        verbose_name = _("price of fuel")
        verbose_name_plural = _("prices of fuel")
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["case", "fuel"], name="one_price_per_fuel")]

    def __str__(self) -> str:
        return f"{self.case}: {self.fuel}"


class CostLine(Record):
    case = models.ForeignKey(Case, models.CASCADE, related_name="lines", verbose_name=_("submission"))
    activity = models.CharField(_("activity"), max_length=10, choices=Activity)
    name = models.CharField(_("cost"), max_length=200, help_text=_("Such as wages, repairs or depreciation."))
    amount = MoneyField(_("sum for the year"), validators=between(-(10**11), 10**11))
    is_profit = models.BooleanField(_("it is profit"), default=False)

    class Meta:
        verbose_name = _("cost or profit")
        verbose_name_plural = _("other costs and profit")
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["case", "activity", "name"], name="one_line_per_name")]

    def __str__(self) -> str:
        return self.name


class SourceRun(models.Model):
    """One source's part of a calculation. Its job holds its progress and its error."""

    case = models.ForeignKey(Case, models.CASCADE, related_name="runs")
    source = models.ForeignKey(Source, models.PROTECT, related_name="+", verbose_name=_("source"))
    job = models.OneToOneField(Job, models.PROTECT, null=True)
    input = models.JSONField(null=True)
    result = models.JSONField(null=True)
    # The result without its working, so that a page need not load that for every source.
    figures = models.JSONField(null=True)

    class Meta:
        verbose_name = _("source's plan")
        verbose_name_plural = _("sources' plans")
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["case", "source"], name="one_run_per_source")]

    def __str__(self) -> str:
        return str(self.source)

    def get_absolute_url(self) -> str:
        return reverse("sourcerun-detail", args=[self.pk])


class Remark(models.Model):
    """Frozen."""

    case = models.ForeignKey(Case, models.PROTECT, related_name="remarks")
    user = models.ForeignKey(User, models.PROTECT)
    text = models.TextField(max_length=5000)
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.text[:60]


class ShareLink(Record):
    """Only its hash is kept, so the link itself is shown once."""

    case = models.ForeignKey(Case, models.PROTECT, related_name="links", verbose_name=_("submission"))
    label = models.CharField(_("for whom"), max_length=200)
    token_hash = models.CharField(max_length=64, unique=True)
    expires_at = models.DateTimeField(_("expires"))
    is_revoked = models.BooleanField(_("revoked"), default=False)

    class Meta:
        verbose_name = _("link to a submission")
        verbose_name_plural = _("links to a submission")
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.label

    @property
    def is_live(self) -> bool:
        return not self.is_revoked and timezone.now() < self.expires_at
