from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.calculation.formats import format_date
from apps.core.display import QuantityField
from apps.core.models import Record, User
from apps.meters.models.meter import Meter

# Wide enough for what a faulty sensor logs, which is for an audit to judge. Narrow enough to catch a wrong column.
LIMITS = {
    "energy_gcal": (-1000, 100_000),
    "supply_c": (-100, 400),
    "return_c": (-100, 400),
    "supply_t": (-100_000, 10_000_000),
    "return_t": (-100_000, 10_000_000),
    "working_h": (0, 25),
    "no_water_h": (0, 25),
    "makeup_t": (-100_000, 10_000_000),
}
VALUES = list(LIMITS)


def _within(name: str) -> list[MinValueValidator | MaxValueValidator]:
    return [MinValueValidator(LIMITS[name][0]), MaxValueValidator(LIMITS[name][1])]


class Span(models.IntegerChoices):
    HOUR = 1, _("Hourly")
    DAY = 24, _("Daily")


class ArchiveRow(models.Model):
    """An hour or a day as the meter logged it, by the meter's own clock. Written in bulk, by the import alone."""

    pk = models.CompositePrimaryKey("meter", "span_h", "day", "hour")
    meter = models.ForeignKey(Meter, models.PROTECT, related_name="archive", db_index=False, verbose_name=_("meter"))
    span_h = models.PositiveSmallIntegerField(_("hours in a row"), choices=Span)
    day = models.DateField(_("date"))
    # Zero for a day.
    hour = models.PositiveSmallIntegerField(_("hour"))
    energy_gcal = models.FloatField(_("heat, Gcal"), null=True, validators=_within("energy_gcal"))
    supply_c = models.FloatField(_("supply temperature, °C"), null=True, validators=_within("supply_c"))
    return_c = models.FloatField(_("return temperature, °C"), null=True, validators=_within("return_c"))
    supply_t = models.FloatField(_("supply mass, t"), null=True, validators=_within("supply_t"))
    return_t = models.FloatField(_("return mass, t"), null=True, validators=_within("return_t"))
    working_h = models.FloatField(_("working time, h"), null=True, validators=_within("working_h"))
    no_water_h = models.FloatField(_("time without water, h"), null=True, validators=_within("no_water_h"))
    makeup_t = models.FloatField(_("make-up, t"), null=True, validators=_within("makeup_t"))

    class Meta:
        verbose_name = _("archive row")
        verbose_name_plural = _("meter archives")

    def __str__(self) -> str:
        return f"{self.meter}: {format_date(self.day)} {self.hour:02}:00"


class ArchiveImport(Record):
    """What one file did to one meter's archive. It stands in the history for the rows themselves."""

    meter = models.ForeignKey(Meter, models.PROTECT, verbose_name=_("meter"))
    file_name = models.CharField(_("file"), max_length=255)
    user = models.ForeignKey(User, models.PROTECT, null=True, verbose_name=_("user"))
    imported_at = models.DateTimeField(_("time"), default=timezone.now)
    span_h = models.PositiveSmallIntegerField(_("archive"), choices=Span)
    first_day = models.DateField(_("first day"))
    last_day = models.DateField(_("last day"))
    energy_gcal = QuantityField(_("heat, Gcal"))
    # The days between which it replaced values that were there before.
    replaced_from = models.DateField(_("replaced from"), null=True)
    replaced_until = models.DateField(_("replaced until"), null=True)

    class Meta:
        verbose_name = _("imported report")
        verbose_name_plural = _("imported reports")
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"{self.meter}: {format_date(self.first_day)} – {format_date(self.last_day)}"


class Attachment(Record):
    """The report that a subscriber sent with a reading, kept as it came even if it could not be read."""

    meter = models.ForeignKey(Meter, models.PROTECT, related_name="attachments", verbose_name=_("meter"))
    name = models.CharField(_("file"), max_length=255)
    file = models.FileField(upload_to="attachments/%Y-%m")
    sha256 = models.CharField(max_length=64)
    user = models.ForeignKey(User, models.PROTECT, verbose_name=_("user"))
    sent_at = models.DateTimeField(_("time"), default=timezone.now)
    is_read = models.BooleanField(_("read into the archive"))
    remarks = models.TextField(_("remarks"), blank=True)

    class Meta:
        verbose_name = _("subscriber's report")
        verbose_name_plural = _("subscribers' reports")
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name
