from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.core.display import QuantityField
from apps.core.models import Job, Record
from apps.documents.models import Document
from apps.networks.models.pipes import Laying, Network


class LossMethod(models.TextChoices):
    ORDER_325 = "order-325", _("Order 325 (Russia)")
    NKREKP_1188 = "nkrekp-1188", _("Resolution 1188 (Ukraine)")
    SUMY_2019 = "sumy-2019", _("Ageing estimate (Sumy, 2019)")


class LossFigures(models.Model):
    insulation_gcal = QuantityField(_("through insulation, Gcal"))
    leakage_gcal = QuantityField(_("by leakage, Gcal"))
    total_gcal = QuantityField(_("total, Gcal"))

    class Meta:
        abstract = True


class LossRun(Record, LossFigures):
    """A year's losses as they were calculated. Its document is the frozen original."""

    job = models.OneToOneField(Job, models.PROTECT, null=True)
    document = models.OneToOneField(Document, models.PROTECT)
    number = models.PositiveIntegerField(_("report no."))
    network = models.ForeignKey(Network, models.PROTECT, verbose_name=_("network"))
    year = models.PositiveSmallIntegerField(_("year"))
    method = models.CharField(_("method"), max_length=20, choices=LossMethod)
    created_at = models.DateTimeField(_("calculated"), default=timezone.now)
    shown_to_regulator = models.BooleanField(_("shown to the regulator"), default=False)
    # The document's content without its sections, so that a page need not load them all.
    outline = models.JSONField()

    class Meta:
        verbose_name = _("loss report")
        verbose_name_plural = _("loss reports")
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"{self.network}, {self.year}"


class SectionLoss(LossFigures):
    run = models.ForeignKey(LossRun, models.PROTECT, related_name="sections")
    name = models.CharField(_("section"), max_length=420)
    dn = models.PositiveSmallIntegerField(_("DN, mm"))
    pipe_length_m = models.DecimalField(_("pipes, m"), max_digits=10, decimal_places=3)
    laying = models.CharField(_("laying"), max_length=20, choices=Laying)
    year = models.PositiveSmallIntegerField(_("year"))
    # Its place in the document's table, and the section that it was, which may since have been deleted.
    row = models.PositiveIntegerField()
    section_key = models.PositiveBigIntegerField()

    class Meta:
        verbose_name = _("section's losses")
        verbose_name_plural = _("losses by section")
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("sectionloss-detail", args=[self.pk])
