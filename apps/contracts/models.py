from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.boilerhouses.models import Source
from apps.calculation.formats import format_date
from apps.calculation.months import ONE_DAY
from apps.core.display import MoneyField
from apps.core.models import Record, User
from apps.core.models.base import between, decimals, plausible_day
from apps.core.models.supplier import tax_id_doubts

LOAD = decimals(10, 6, 0, 1000)
# Every month has these days.
DAY_OF_MONTH = [MinValueValidator(1), MaxValueValidator(28)]


class Subscriber(Record):
    """A tax number may repeat: branches share their company's."""

    name = models.CharField(_("subscriber"), max_length=300)
    tax_id = models.CharField(_("tax number"), max_length=20, blank=True)
    address = models.CharField(_("address"), max_length=300, blank=True)
    signer = models.CharField(_("signer"), max_length=200, blank=True, help_text=_("Who signs acts: a post or a name."))

    class Meta:
        verbose_name = _("subscriber")
        verbose_name_plural = _("subscribers")
        ordering = ["name", "pk"]
        constraints = [models.UniqueConstraint(fields=["tax_id", "name"], name="one_subscriber_per_name")]

    def __str__(self) -> str:
        return self.name

    def doubts(self) -> list[str]:
        return tax_id_doubts(self.tax_id)


class Membership(Record):
    """Lets a user act for a subscriber. One accountant may serve several."""

    user = models.ForeignKey(User, models.PROTECT, verbose_name=_("user"))
    subscriber = models.ForeignKey(Subscriber, models.PROTECT, related_name="memberships", verbose_name=_("subscriber"))

    class Meta:
        verbose_name = _("portal access")
        verbose_name_plural = _("portal access")
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["user", "subscriber"], name="one_membership")]

    def __str__(self) -> str:
        return f"{self.user}: {self.subscriber}"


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


class Contract(Record):
    number = models.CharField(_("contract"), max_length=60, unique=True)
    subscriber = models.ForeignKey(Subscriber, models.PROTECT, related_name="contracts", verbose_name=_("subscriber"))
    tariff = models.ForeignKey(Tariff, models.PROTECT, verbose_name=_("tariff"))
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
    reading_day = models.PositiveSmallIntegerField(
        _("day of the month for readings"), default=21, validators=DAY_OF_MONTH
    )
    submit_by_day = models.PositiveSmallIntegerField(
        _("last day to submit readings"), default=23, validators=DAY_OF_MONTH
    )
    objection_days = models.PositiveSmallIntegerField(
        _("days to object to an act"), default=3, validators=[MinValueValidator(1), MaxValueValidator(90)]
    )

    class Meta:
        verbose_name = _("contract")
        verbose_name_plural = _("contracts")
        ordering = ["number"]

    def __str__(self) -> str:
        return self.number

    @property
    def billing_start(self) -> date:
        return max(self.starts_on, self.first_billed_on or date.min)

    def check_rules(self) -> None:
        self.check_order("starts_on", "ends_on")
        if self.submit_by_day < self.reading_day:
            raise ValidationError({"submit_by_day": gettext("Readings cannot be due before they are taken.")})


class Point(Record):
    code = models.CharField(_("supply point"), max_length=60, unique=True)
    contract = models.ForeignKey(Contract, models.PROTECT, related_name="points", verbose_name=_("contract"))
    source = models.ForeignKey(Source, models.PROTECT, verbose_name=_("source"))
    address = models.CharField(_("address"), max_length=300, blank=True)
    heating_gcal_h = models.DecimalField(_("design heating load, Gcal/h"), **LOAD)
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
