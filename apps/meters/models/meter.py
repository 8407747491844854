from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.boilerhouses.models import Source
from apps.calculation.energy import UNITS_PER_GCAL
from apps.calculation.formats import format_date
from apps.calculation.months import day_after
from apps.contracts.models import Point
from apps.core.models import Record
from apps.core.models.base import DatedShare, between, decimals, past_day, plausible_day

COUNTER = decimals(15, 3, 0, 10**11)


class EnergyUnit(models.TextChoices):
    GCAL = "Gcal", _("Gcal")
    GJ = "GJ", _("GJ")
    MWH = "MWh", _("MWh")
    KWH = "kWh", _("kWh")
    M3 = "m3", _("m³")


class Meter(Record):
    class Measures(models.TextChoices):
        ALL = "all", _("All heat")
        HEATING = "heating", _("Heating only")
        HOT_WATER = "hot-water", _("Hot water only")

    serial = models.CharField(_("meter"), max_length=60, unique=True, help_text=_("Its serial number."))
    point = models.ForeignKey(
        Point, models.PROTECT, null=True, blank=True, related_name="meters", verbose_name=_("supply point")
    )
    source = models.ForeignKey(
        Source,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="meters",
        verbose_name=_("source"),
        help_text=_("In place of a point, for a meter of the source's output."),
    )
    make = models.CharField(_("make"), max_length=100, blank=True)
    measures = models.CharField(_("measures"), max_length=10, choices=Measures, default=Measures.ALL)
    unit = models.CharField(_("unit"), max_length=4, choices=EnergyUnit, default=EnergyUnit.GCAL)
    gcal_per_m3 = models.DecimalField(
        _("heat in hot water, Gcal/m³"),
        null=True,
        blank=True,
        help_text=_("Only for a meter that counts cubic metres."),
        **decimals(6, 5, "0.01", "0.2"),
    )
    digits = models.PositiveSmallIntegerField(
        _("digits before the point"),
        validators=[MinValueValidator(1), MaxValueValidator(10)],
        help_text=_("They tell where the counter passes zero."),
    )
    flowmeter = models.CharField(_("flow meters"), max_length=100, blank=True)
    flowmeter_dn = models.PositiveSmallIntegerField(
        _("flow meters' DN, mm"), null=True, blank=True, validators=between(10, 1600)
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
    is_remote = models.BooleanField(_("read remotely"), default=False)
    shares_output = models.BooleanField(
        _("bills the points without meters"),
        default=False,
        help_text=_("For a source's meter: its output, less losses and metered use, is shared among them."),
    )

    class Meta:
        verbose_name = _("meter")
        verbose_name_plural = _("meters")
        ordering = ["serial"]

    def __str__(self) -> str:
        return self.serial

    @property
    def units_per_gcal(self) -> Decimal:
        return 1 / self.gcal_per_m3 if self.gcal_per_m3 else UNITS_PER_GCAL[self.unit]

    @cached_property
    def load_gcal_h(self) -> Decimal:
        """The most that the contracts let through it, for judging readings. Zero if nothing is known."""
        points = Point.objects.filter(models.Q(pk=self.point_id) | models.Q(meter_shares__meter=self)).distinct()
        total = Decimal(0)
        for point in points.prefetch_related("addenda"):
            every: list[Any] = [point, *point.addenda.all()]
            total += max(
                (terms.heating_gcal_h or 0) * (self.measures != self.Measures.HOT_WATER)
                + (terms.hot_water_gcal_h or 0) * (self.measures != self.Measures.HEATING)
                for terms in every
            )
        return total

    def check_rules(self) -> None:
        self.check_either("point", "source")
        self.check_order("admitted_on", "verified_until")
        self.check_order("admitted_on", "removed_on")
        if (self.unit == EnergyUnit.M3) != (self.gcal_per_m3 is not None):
            message = gettext("A meter that counts cubic metres needs the heat in one of them, and no other does.")
            raise ValidationError({"gcal_per_m3": message})
        if self.unit == EnergyUnit.M3 and self.measures != self.Measures.HOT_WATER:
            raise ValidationError({"unit": gettext("Only a hot water meter counts cubic metres.")})
        if self.shares_output and not self.source:
            raise ValidationError({"shares_output": gettext("Only a source's meter can do this.")})
        if self.point:
            check_one_meter(self, self.point, self.admitted_on, self.removed_on, "admitted_on")
        if self.pk and self.readings.filter(energy__gte=10**self.digits).exists():
            raise ValidationError({"digits": gettext("The meter already has readings with more digits.")})


class MeterShare(DatedShare):
    """Clause 4.2.3: another point's agreed part of a meter. The meter's own point takes the rest."""

    meter = models.ForeignKey(Meter, models.PROTECT, related_name="shares", verbose_name=_("meter"))
    point = models.ForeignKey(Point, models.PROTECT, related_name="meter_shares", verbose_name=_("supply point"))
    agreement = models.CharField(_("agreement"), max_length=200, blank=True, help_text=_("Its number and date."))

    class Meta:
        verbose_name = _("share of a meter")
        verbose_name_plural = _("shares of a meter")
        ordering = ["starts_on", "pk"]

    def __str__(self) -> str:
        return f"{self.meter}: {self.point}"

    def check_rules(self) -> None:
        if self.meter.point_id in (None, self.point_id):
            raise ValidationError(
                {"point": gettext("Choose a point other than the meter's own, which takes the rest.")}
            )
        if any(other.point_id == self.point_id for other in self.check_share(self.meter.shares.all())):
            raise ValidationError({"starts_on": gettext("This point already has a share on these days.")})
        end = min(day_after(self.ends_on) or date.max, self.meter.removed_on or date.max)
        check_one_meter(self.meter, self.point, max(self.starts_on, self.meter.admitted_on), end, "starts_on")


def check_one_meter(meter: Meter, point: Point, start: date, end: date | None, field: str) -> None:
    """No heat is measured twice, by a point's own meters or by those that it shares."""
    spans = [(each, each.admitted_on, each.removed_on or date.max) for each in point.meters.all()]
    for share in point.meter_shares.select_related("meter"):
        until = min(day_after(share.ends_on) or date.max, share.meter.removed_on or date.max)
        spans.append((share.meter, max(share.starts_on, share.meter.admitted_on), until))
    for rival, since, until in spans:
        complement = {rival.measures, meter.measures} == {Meter.Measures.HEATING, Meter.Measures.HOT_WATER}
        if rival.pk != meter.pk and not complement and since < (end or date.max) and start < until:
            message = gettext("Meter %(meter)s serves this point on the same days. Enter the day it was removed first.")
            raise ValidationError({field: message % {"meter": rival}})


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
    # The other counters go into the monthly form, and not into the bill.
    supply_t = models.DecimalField(_("supply mass counter, t"), null=True, blank=True, **COUNTER)
    return_t = models.DecimalField(_("return mass counter, t"), null=True, blank=True, **COUNTER)
    working_h = models.DecimalField(_("working time counter, h"), null=True, blank=True, **COUNTER)
    received_on = models.DateField(
        _("received on"), null=True, blank=True, validators=[past_day], help_text=_("When the subscriber handed it in.")
    )
    is_interim = models.BooleanField(
        _("interim"), default=False, help_text=_("Taken at a check or the like. It does not end the month's period.")
    )
    days_late = models.PositiveSmallIntegerField(_("days late"), null=True, editable=False)
    entered_at = models.DateTimeField(_("entered"), default=timezone.now, editable=False)

    class Meta:
        verbose_name = _("reading")
        verbose_name_plural = _("readings")
        ordering = ["-date", "meter_id"]
        indexes = [models.Index(fields=["-date", "meter"])]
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
