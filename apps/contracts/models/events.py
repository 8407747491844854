"""What happens to a contract from a date."""

from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.boilerhouses.models import Source
from apps.calculation.formats import format_date
from apps.contracts.models.annexes import YEAR, Volumes
from apps.contracts.models.contract import LOAD, Contract, Point, Tariff
from apps.contracts.models.paper import Paper, Papered
from apps.contracts.models.terms import PERCENT
from apps.core.display import MoneyField
from apps.core.models import Record
from apps.core.models.base import between, past_day, plausible_day


class Addendum(Papered, Volumes):
    """Of two that say the same thing from the same day, the later holds."""

    class Kind(models.TextChoices):
        LOAD = "load", _("Load")
        VOLUME = "volume", _("Volumes and ceiling")
        PRICE = "price", _("Tariff")
        RENEWAL = "renewal", _("Renewal")
        TERMINATION = "termination", _("Termination")

    contract = models.ForeignKey(Contract, models.PROTECT, related_name="addenda", verbose_name=_("contract"))
    kind = models.CharField(_("subject"), max_length=12, choices=Kind)
    signed_on = models.DateField(_("signed on"), default=timezone.localdate, validators=[plausible_day])
    starts_on = models.DateField(_("in force from"), null=True, blank=True, validators=[plausible_day])
    point = models.ForeignKey(
        Point, models.PROTECT, null=True, blank=True, related_name="addenda", verbose_name=_("supply point")
    )
    heating_gcal_h = models.DecimalField(_("design heating load, Gcal/h"), null=True, blank=True, **LOAD)
    hot_water_gcal_h = models.DecimalField(_("mean hot water load, Gcal/h"), null=True, blank=True, **LOAD)
    tariff = models.ForeignKey(Tariff, models.PROTECT, null=True, blank=True, verbose_name=_("tariff"))
    year = models.PositiveSmallIntegerField(_("year"), null=True, blank=True, validators=YEAR)
    ceiling = MoneyField(_("price ceiling with VAT"), null=True, blank=True, validators=between("0.01", 10**12))
    ends_on = models.DateField(_("last day of supply"), null=True, blank=True, validators=[plausible_day])
    remark = models.TextField(_("further terms"), max_length=5000, blank=True)

    class Meta:
        verbose_name = _("addendum")
        verbose_name_plural = _("addenda")
        ordering = ["-pk"]

    def check_rules(self) -> None:
        contract = self.contract
        if contract.is_draft:
            raise ValidationError({"contract": gettext("A draft needs no addendum: edit it.")})
        if self.point and self.point.contract_id != contract.pk:
            raise ValidationError({"point": gettext("This point belongs to another contract.")})
        if self.starts_on and not contract.starts_on <= self.starts_on <= (contract.ends_on or self.starts_on):
            raise ValidationError({"starts_on": gettext("The contract is not in force on this day.")})


class Readiness(Papered):
    """Clause 2.2.5: the inspection that lets a building be connected for a season."""

    point = models.ForeignKey(Point, models.PROTECT, related_name="readiness", verbose_name=_("supply point"))
    date = models.DateField(_("inspected on"), default=timezone.localdate, validators=[past_day])
    year = models.PositiveSmallIntegerField(_("for the season that starts in"), validators=YEAR)
    is_ready = models.BooleanField(_("ready"), default=True)
    after_repair = models.BooleanField(_("after a repair"), default=False)
    remark = models.TextField(_("findings and orders"), max_length=5000, blank=True)

    class Meta:
        verbose_name = _("readiness act")
        verbose_name_plural = _("readiness acts")
        ordering = ["-date", "-pk"]
        indexes = [models.Index(fields=["date", "id"])]

    def check_rules(self) -> None:
        if not (self.is_ready or self.remark):
            raise ValidationError({"remark": gettext("Say what must be put right.")})


class Disconnection(Record):
    """Days on which a load is shut off, at one point or at all the points of a source."""

    class Cause(models.TextChoices):
        REQUEST = "request", _("At the subscriber's request")
        REPAIR = "repair", _("Planned repairs")
        EMERGENCY = "emergency", _("Emergency")
        BREACH = "breach", _("Breach of the regime or of safety rules")
        DEBT = "debt", _("Debt")

    point = models.ForeignKey(
        Point, models.PROTECT, null=True, blank=True, related_name="disconnections", verbose_name=_("supply point")
    )
    source = models.ForeignKey(
        Source,
        models.PROTECT,
        null=True,
        blank=True,
        verbose_name=_("source"),
        help_text=_("In place of a point, when a whole source stops."),
    )
    cause = models.CharField(_("cause"), max_length=10, choices=Cause, default=Cause.REQUEST)
    starts_on = models.DateField(_("first day off"), validators=[plausible_day])
    ends_on = models.DateField(
        _("last day off"), null=True, blank=True, validators=[plausible_day], help_text=_("Empty while it lasts.")
    )
    heating_percent = models.DecimalField(_("heating shut off, %"), default=Decimal(100), **PERCENT)
    hot_water_percent = models.DecimalField(_("hot water shut off, %"), default=Decimal(100), **PERCENT)
    seals = models.CharField(
        _("seals"), max_length=300, blank=True, help_text=_("Their numbers, and the valves that bear them.")
    )
    paper = models.ForeignKey(Paper, models.PROTECT, null=True, editable=False, verbose_name=_("document"))

    class Meta:
        verbose_name = _("disconnection")
        verbose_name_plural = _("disconnections")
        ordering = ["-starts_on", "-pk"]

    def __str__(self) -> str:
        return f"{self.point or self.source}: {format_date(self.starts_on)}"

    def check_rules(self) -> None:
        self.check_order("starts_on", "ends_on")
        self.check_either("point", "source")
        if not (self.heating_percent or self.hot_water_percent):
            raise ValidationError({"heating_percent": gettext("Nothing is shut off.")})
        if self.source and self.cause not in (self.Cause.REPAIR, self.Cause.EMERGENCY):
            raise ValidationError({"cause": gettext("A whole source stops only for repairs or in an emergency.")})
        if self.cause == self.Cause.REQUEST and not self.seals:
            raise ValidationError({"seals": gettext("Without seals the building counts as connected, and is charged.")})
