from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.calculation.formats import format_date
from apps.core.display import QuantityField
from apps.core.models import Job, Record
from apps.documents.models import Document
from apps.networks.models import Network


class Audit(Record):
    """One that found no result has no document, and keeps the causes and the rejected data."""

    class Variant(models.TextChoices):
        DISTANCE = "distance", _("By distance")
        TIME = "time", _("By travel time")

    job = models.OneToOneField(Job, models.PROTECT, null=True)
    document = models.OneToOneField(Document, models.PROTECT, null=True)
    network = models.ForeignKey(Network, models.PROTECT, related_name="audits", verbose_name=_("network"))
    number = models.PositiveIntegerField(_("report no."), null=True)
    variant = models.CharField(_("variant"), max_length=10, choices=Variant)
    # The measurement period, or else the days that were searched for one.
    first_day = models.DateField(_("first day"))
    last_day = models.DateField(_("last day"))
    ratio = models.DecimalField(_("times the norm"), max_digits=12, decimal_places=3, null=True)
    annual_gcal = QuantityField(_("a year, Gcal"), null=True)
    created_at = models.DateTimeField(_("calculated"), default=timezone.now)
    # The document's content without its hourly values and sections.
    outline = models.JSONField()

    class Meta:
        verbose_name = _("loss audit")
        verbose_name_plural = _("loss audits")
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"{self.network}: {format_date(self.first_day)} – {format_date(self.last_day)}"
