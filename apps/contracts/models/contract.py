from datetime import date
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from apps.boilerhouses.models import Source
from apps.calculation.formats import format_date
from apps.calculation.months import ONE_DAY
from apps.contracts.models.subscriber import Subscriber
from apps.contracts.models.terms import Terms
from apps.contracts.numbers import number_key
from apps.core.display import MoneyField
from apps.core.models import Record
from apps.core.models.base import between, decimals, plausible_day

LOAD = decimals(10, 6, 0, 1000)
WATER = decimals(12, 4, 0, 10**7)


class Tariff(Record):
    name = models.CharField(_("tariff"), max_length=200, unique=True)

    class Meta:
        verbose_name = _("tariff")
        verbose_name_plural = _("tariffs")
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name


class Price(Record):
    tariff = models.ForeignKey(Tariff, models.PROTECT, related_name="prices", verbose_name=_("tariff"))
    starts_on = models.DateField(_("in force from"), validators=[plausible_day])
    price = MoneyField(_("price per Gcal without VAT"), validators=between("0.01", 10**7))

    class Meta:
        verbose_name = _("price")
        verbose_name_plural = _("prices")
        ordering = ["-starts_on", "tariff_id"]
        constraints = [models.UniqueConstraint(fields=["tariff", "starts_on"], name="one_price_per_day")]

    def __str__(self) -> str:
        return f"{self.tariff}: {format_date(self.starts_on)}"


class Contract(Terms):
    class Status(models.TextChoices):
        DRAFT = "draft", _("Draft")
        ACTIVE = "active", pgettext_lazy("contract", "Active")
        RENEWED = "renewed", _("Renewed")
        TERMINATED = "terminated", _("Terminated")

    number = models.CharField(_("contract"), max_length=60, unique=True)
    # What a payment's purpose is searched for.
    number_key = models.CharField(max_length=200, editable=False, db_index=True, default="")
    subscriber = models.ForeignKey(Subscriber, models.PROTECT, related_name="contracts", verbose_name=_("subscriber"))
    status = models.CharField(
        _("state"), max_length=10, choices=Status, default=Status.ACTIVE, help_text=_("A draft is not billed.")
    )
    tariff = models.ForeignKey(
        Tariff,
        models.PROTECT,
        verbose_name=_("tariff"),
        help_text=_("The first one. An addendum changes it from a date."),
    )
    signed_on = models.DateField(
        _("signed on"),
        null=True,
        blank=True,
        validators=[plausible_day],
        help_text=_("If empty, acts print the first day of supply."),
    )
    starts_on = models.DateField(_("first day of supply"), validators=[plausible_day])
    ends_on = models.DateField(_("last day of supply"), null=True, blank=True, validators=[plausible_day])
    first_billed_on = models.DateField(
        _("billed here from"),
        null=True,
        blank=True,
        validators=[plausible_day],
        help_text=_("Only for a contract whose earlier days were billed in another system."),
    )
    procurement = models.CharField(
        _("procurement code and funding"),
        max_length=300,
        blank=True,
        help_text=_("For a public buyer. Printed in the contract."),
    )

    class Meta:
        verbose_name = _("contract")
        verbose_name_plural = _("contracts")
        ordering = ["number"]
        indexes = [models.Index(fields=["status"]), models.Index(fields=["ends_on"])]

    def __str__(self) -> str:
        return self.number

    def save(self, *args: Any, **options: Any) -> None:
        self.number_key = number_key(self.number)
        super().save(*args, **options)

    @property
    def is_draft(self) -> bool:
        return self.status == self.Status.DRAFT

    @property
    def billing_start(self) -> date:
        return max(self.starts_on, self.first_billed_on or date.min)

    def check_rules(self) -> None:
        super().check_rules()
        self.check_order("starts_on", "ends_on")
        if self.status == self.Status.TERMINATED and not self.ends_on:
            raise ValidationError({"ends_on": gettext("A terminated contract needs its last day of supply.")})


class Point(Record):
    code = models.CharField(_("supply point"), max_length=60, unique=True)
    contract = models.ForeignKey(Contract, models.PROTECT, related_name="points", verbose_name=_("contract"))
    source = models.ForeignKey(Source, models.PROTECT, verbose_name=_("source"))
    address = models.CharField(_("address"), max_length=300, blank=True)
    heating_gcal_h = models.DecimalField(
        _("design heating load, Gcal/h"), help_text=_("The first one. An addendum changes it from a date."), **LOAD
    )
    hot_water_gcal_h = models.DecimalField(_("mean hot water load, Gcal/h"), default=Decimal(0), **LOAD)
    indoor_c = models.DecimalField(
        _("indoor temperature, °C"), max_digits=3, decimal_places=1, default=Decimal(18), validators=between(5, 35)
    )
    starts_on = models.DateField(
        _("first day of supply"),
        null=True,
        blank=True,
        validators=[plausible_day],
        help_text=_("If empty, as in the contract."),
    )
    ends_on = models.DateField(
        _("last day of supply"),
        null=True,
        blank=True,
        validators=[plausible_day],
        help_text=_("If empty, as in the contract."),
    )
    building_m3 = models.DecimalField(_("outer volume of the building, m³"), null=True, blank=True, **WATER)
    flow_m3_h = models.DecimalField(_("greatest flow, m³/h"), null=True, blank=True, **WATER)
    leak_m3_h = models.DecimalField(_("leak norm, m³/h"), null=True, blank=True, **WATER)
    capacity_m3 = models.DecimalField(_("water in its pipes and systems, m³"), null=True, blank=True, **WATER)
    system_pipes = models.PositiveSmallIntegerField(
        _("pipes in the system"), null=True, blank=True, validators=between(1, 6)
    )
    is_open_system = models.BooleanField(_("hot water is drawn from the network"), default=False)
    has_regulator = models.BooleanField(
        _("heating is regulated automatically"),
        default=False,
        help_text=_("Then the graph's lower cut-off does not raise a bill by load."),
    )
    boundary = models.CharField(_("boundary"), max_length=300, blank=True, help_text=_("Where it runs, in words."))

    class Meta:
        verbose_name = _("supply point")
        verbose_name_plural = _("supply points")
        ordering = ["code"]

    def __str__(self) -> str:
        return self.code

    @property
    def supply_start(self) -> date:
        return max(self.contract.billing_start, self.starts_on or date.min)

    @property
    def supply_end(self) -> date | None:
        """The first day without supply."""
        last_days = [day for day in (self.ends_on, self.contract.ends_on) if day]
        return min(last_days) + ONE_DAY if last_days else None

    def check_rules(self) -> None:
        self.check_order("starts_on", "ends_on")
