"""What people enter for a source's planned year, and the year before it."""

from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.dates import MONTHS
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.boilerhouses.models import Boiler, Source
from apps.core.models import Record
from apps.core.models.base import between, decimals
from apps.tariffs.measures import MEASURES

YEAR = between(1951, 2098)
AMOUNT = decimals(13, 3, 0, 10**9)


class PlanMonth(Record):
    source = models.ForeignKey(Source, models.PROTECT, related_name="plan_months", verbose_name=_("source"))
    year = models.PositiveSmallIntegerField(_("year"), validators=YEAR)
    month = models.PositiveSmallIntegerField(_("month"), choices=MONTHS)
    sales_gcal = models.DecimalField(
        _("sales, Gcal"),
        null=True,
        blank=True,
        **AMOUNT,
        help_text=_("If empty, by the contracts' loads and the climate."),
    )
    own_use_gcal = models.DecimalField(_("the supplier's own use, Gcal"), default=Decimal(0), **AMOUNT)
    purchased_gcal = models.DecimalField(_("purchased, Gcal"), default=Decimal(0), **AMOUNT)
    transit_gcal = models.DecimalField(_("others' heat delivered, Gcal"), default=Decimal(0), **AMOUNT)
    passed_gcal = models.DecimalField(_("sent into others' networks, Gcal"), default=Decimal(0), **AMOUNT)
    foreign_loss_gcal = models.DecimalField(_("lost in others' networks, Gcal"), default=Decimal(0), **AMOUNT)

    class Meta:
        verbose_name = _("planned month")
        verbose_name_plural = _("planned months")
        ordering = ["-year", "source_id", "month"]
        constraints = [models.UniqueConstraint(fields=["source", "year", "month"], name="one_plan_per_month")]

    def __str__(self) -> str:
        return f"{self.source}: {MONTHS[self.month]} {self.year}"


class BoilerMonth(Record):
    boiler = models.ForeignKey(Boiler, models.PROTECT, related_name="fixed_months", verbose_name=_("boiler"))
    year = models.PositiveSmallIntegerField(_("year"), validators=YEAR)
    month = models.PositiveSmallIntegerField(_("month"), choices=MONTHS)
    production_gcal = models.DecimalField(
        _("production, Gcal"), **AMOUNT, help_text=_("The other boilers share the rest for the least fuel.")
    )

    class Meta:
        verbose_name = _("production set by hand")
        verbose_name_plural = _("production set by hand")
        ordering = ["-year", "boiler_id", "month"]
        constraints = [models.UniqueConstraint(fields=["boiler", "year", "month"], name="one_setting_per_month")]

    def __str__(self) -> str:
        return f"{self.boiler}: {MONTHS[self.month]} {self.year}"


class BaseYear(Record):
    source = models.ForeignKey(Source, models.PROTECT, related_name="base_years", verbose_name=_("source"))
    year = models.PositiveSmallIntegerField(
        _("year"), validators=YEAR, help_text=_("A plan is set against the year before it.")
    )
    output_gcal = models.DecimalField(_("output, Gcal"), **AMOUNT)
    received_gcal = models.DecimalField(_("purchased and transit heat, Gcal"), default=Decimal(0), **AMOUNT)
    own_needs_gcal = models.DecimalField(
        _("own needs, Gcal"), **AMOUNT, help_text=_("The plan takes no more than this.")
    )
    loss_gcal = models.DecimalField(_("network losses, Gcal"), **AMOUNT)
    leak_m3_h = models.DecimalField(_("mean leak, m³/h"), null=True, blank=True, **decimals(9, 4, 0, 10**4))
    reference_fuel_t = models.DecimalField(_("reference fuel, t"), **AMOUNT)
    production_kwh = models.DecimalField(_("electricity for production, kWh"), **AMOUNT)
    transport_kwh = models.DecimalField(_("electricity for transport, kWh"), **AMOUNT)
    supply_kwh = models.DecimalField(_("electricity for supply, kWh"), default=Decimal(0), **AMOUNT)

    class Meta:
        verbose_name = _("year's actual figures")
        verbose_name_plural = _("actual figures")
        ordering = ["-year", "source_id"]
        constraints = [models.UniqueConstraint(fields=["source", "year"], name="one_base_per_year")]

    def __str__(self) -> str:
        return f"{self.source}, {self.year}"

    def doubts(self) -> list[str]:
        if self.output_gcal and not 130 <= 1000 * self.reference_fuel_t / self.output_gcal <= 400:
            return [gettext("No boiler house burns this much fuel for a Gcal, or this little. Is the fuel in tonnes?")]
        return []


class Explanation(Record):
    """Clause 1.4: why the base year was worse than the plan, and what will be done."""

    class Indicator(models.TextChoices):
        LOSSES = "losses", _("Network losses, Gcal")
        LEAK = "leak", _("Mean leak, m³/h")
        FUEL = "fuel", _("Fuel for a Gcal of output, kg")
        PRODUCTION = "production", _("Electricity for production, kWh/Gcal")
        TRANSPORT = "transport", _("Electricity for transport, kWh/Gcal")
        SUPPLY = "supply", _("Electricity for supply, kWh/Gcal")

    source = models.ForeignKey(Source, models.PROTECT, related_name="explanations", verbose_name=_("source"))
    year = models.PositiveSmallIntegerField(_("planned year"), validators=YEAR)
    indicator = models.CharField(_("overrun"), max_length=10, choices=Indicator)
    cause = models.TextField(_("cause"), max_length=1000)
    measure = models.CharField(_("kind of measure"), max_length=10, choices=MEASURES, blank=True)
    details = models.TextField(_("the measure in your words"), max_length=1000, blank=True)

    class Meta:
        verbose_name = _("cause and measure")
        verbose_name_plural = _("causes and measures")
        ordering = ["-year", "source_id", "pk"]
        constraints = [models.UniqueConstraint(fields=["source", "year", "indicator"], name="one_explanation")]

    def __str__(self) -> str:
        return f"{self.source}, {self.year}: {self.get_indicator_display()}"

    def check_rules(self) -> None:
        if not (self.measure or self.details.strip()):
            raise ValidationError({"measure": gettext("Choose a kind of measure, or write one in.")})
