from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.calculation.formats import format_date
from apps.contracts.models import Point
from apps.core.models import Record
from apps.core.models.base import plausible_day


class EnergyUnit(models.TextChoices):
    GCAL = "Gcal", _("Gcal")
    GJ = "GJ", _("GJ")
    MWH = "MWh", _("MWh")
    KWH = "kWh", _("kWh")


class Meter(Record):
    serial = models.CharField(_("meter"), max_length=60, unique=True, help_text=_("Its serial number."))
    point = models.ForeignKey(Point, models.PROTECT, related_name="meters", verbose_name=_("supply point"))
    make = models.CharField(_("make"), max_length=100, blank=True)
    unit = models.CharField(_("unit"), max_length=4, choices=EnergyUnit, default=EnergyUnit.GCAL)
    digits = models.PositiveSmallIntegerField(
        _("digits before the point"),
        validators=[MinValueValidator(1), MaxValueValidator(10)],
        help_text=_("They tell where the counter passes zero."),
    )
    admitted_on = models.DateField(_("admitted on"), validators=[plausible_day])
    verified_until = models.DateField(_("verified until"), validators=[plausible_day])
    removed_on = models.DateField(
        _("removed on"),
        null=True,
        blank=True,
        validators=[plausible_day],
        help_text=_("The first day that it no longer counts. Date its final reading so."),
    )

    class Meta:
        verbose_name = _("meter")
        verbose_name_plural = _("meters")
        ordering = ["serial"]

    def __str__(self) -> str:
        return self.serial

    def check_rules(self) -> None:
        self.check_order("admitted_on", "verified_until")
        self.check_order("admitted_on", "removed_on")
        rivals = self.point.meters.exclude(pk=self.pk).exclude(removed_on__lte=self.admitted_on)
        if rival := rivals.filter(admitted_on__lt=self.removed_on or date.max).first():
            message = gettext("Meter %(meter)s serves this point on the same days. Enter the day it was removed first.")
            raise ValidationError({"admitted_on": message % {"meter": rival}})
        if self.pk and self.readings.filter(energy__gte=10**self.digits).exists():
            raise ValidationError({"digits": gettext("The meter already has readings with more digits.")})


class Reading(Record):
    """The counter at the start of a day."""

    meter = models.ForeignKey(Meter, models.PROTECT, related_name="readings", verbose_name=_("meter"))
    date = models.DateField(_("date"), validators=[plausible_day])
    energy = models.DecimalField(
        _("reading"),
        max_digits=15,
        decimal_places=5,
        validators=[MinValueValidator(Decimal(0))],
        help_text=_("The counter, in the meter's own unit."),
    )
    entered_at = models.DateTimeField(_("entered"), default=timezone.now, editable=False)

    class Meta:
        verbose_name = _("reading")
        verbose_name_plural = _("readings")
        ordering = ["-date", "meter_id"]
        constraints = [models.UniqueConstraint(fields=["meter", "date"], name="one_reading_per_day")]

    def __str__(self) -> str:
        return f"{self.meter}: {format_date(self.date)}"

    def check_rules(self) -> None:
        if self.energy >= 10**self.meter.digits:
            message = gettext("This meter has only %(digits)d digits before the point. Is the decimal mark missing?")
            raise ValidationError({"energy": message % {"digits": self.meter.digits}})
        if self.date > timezone.localdate():
            raise ValidationError({"date": gettext("This day has not come yet.")})

    def doubts(self) -> list[str]:
        if self.meter.admitted_on <= self.date <= (self.meter.removed_on or date.max):
            return []
        return [gettext("The meter was not in service on this day, so the reading is not billed.")]
