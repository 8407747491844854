"""What a contract's PDF is made of besides its points: its text, its years and its own sections."""

from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from django.utils.dates import MONTHS
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.contracts.models.contract import Contract, Point
from apps.core.display import MoneyField, QuantityField
from apps.core.models import Record
from apps.core.models.base import DatedShare, between
from apps.networks.models import Section

YEAR = between(1950, 2099)
VOLUME_FIELDS = [f"gcal_{month:02}" for month in MONTHS]


def _volume(month: int) -> Any:
    return QuantityField(MONTHS[month], default=Decimal(0), validators=between(0, 10**7))


class Volumes(Record):
    """Gigacalories for each month of a year."""

    gcal_01 = _volume(1)
    gcal_02 = _volume(2)
    gcal_03 = _volume(3)
    gcal_04 = _volume(4)
    gcal_05 = _volume(5)
    gcal_06 = _volume(6)
    gcal_07 = _volume(7)
    gcal_08 = _volume(8)
    gcal_09 = _volume(9)
    gcal_10 = _volume(10)
    gcal_11 = _volume(11)
    gcal_12 = _volume(12)

    class Meta:
        abstract = True

    @property
    def volumes(self) -> dict[str, Decimal]:
        return {name: getattr(self, name) for name in VOLUME_FIELDS}

    @property
    def total_gcal(self) -> Decimal:
        return sum(self.volumes.values(), Decimal(0))

    def gcal_of(self, month: int) -> Decimal:
        return self.volumes[VOLUME_FIELDS[month - 1]]


class ContractYear(Volumes):
    """Annex 2."""

    contract = models.ForeignKey(Contract, models.PROTECT, related_name="years", verbose_name=_("contract"))
    year = models.PositiveSmallIntegerField(_("year"), validators=YEAR)
    ceiling = MoneyField(_("price ceiling with VAT"), null=True, blank=True, validators=between("0.01", 10**12))

    class Meta:
        verbose_name = _("year's volumes")
        verbose_name_plural = _("volumes by month")
        ordering = ["-year", "contract_id"]
        indexes = [models.Index(fields=["-year", "contract"])]
        constraints = [models.UniqueConstraint(fields=["contract", "year"], name="one_volume_per_year")]

    def __str__(self) -> str:
        return f"{self.contract}, {self.year}"


class VolumeRequest(Volumes):
    """Clause 3.2.2."""

    class State(models.TextChoices):
        OPEN = "open", _("Awaits an answer")
        AGREED = "agreed", _("Agreed")
        DECLINED = "declined", _("Declined")

    contract = models.ForeignKey(Contract, models.PROTECT, related_name="requests", verbose_name=_("contract"))
    year = models.PositiveSmallIntegerField(_("year"), validators=YEAR)
    sent_on = models.DateField(_("received on"), default=timezone.localdate)
    reason = models.TextField(_("reason"), max_length=2000, blank=True)
    state = models.CharField(_("state"), max_length=10, choices=State, default=State.OPEN, editable=False)
    answer = models.TextField(_("answer"), blank=True, editable=False)

    class Meta:
        verbose_name = _("request for other volumes")
        verbose_name_plural = _("requests for other volumes")
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"{self.contract}, {self.year}"


class OwnSection(DatedShare):
    """Annex 3: a section of the network that lies on the subscriber's side of the boundary."""

    point = models.ForeignKey(Point, models.PROTECT, related_name="own_sections", verbose_name=_("supply point"))
    section = models.ForeignKey(Section, models.PROTECT, related_name="owners", verbose_name=_("section"))
    before_meter = models.BooleanField(
        _("lies before the meter"),
        default=True,
        help_text=_("The losses of a section behind the meter are billed only while there is no meter."),
    )

    class Meta:
        verbose_name = _("subscriber's section")
        verbose_name_plural = _("subscriber's sections")
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.point}: {self.section}"

    def check_rules(self) -> None:
        self.check_share(self.section.owners.all())
        if self.section.network.source_id != self.point.source_id:
            raise ValidationError({"section": gettext("This section's network is not fed by the point's source.")})


class ContractText(Record):
    """The supplier's own wording. Without one, the built-in text is used."""

    text = models.TextField(_("text"), max_length=200_000)

    class Meta:
        verbose_name = _("contract text")
        verbose_name_plural = _("contract text")
        ordering = ["pk"]

    def __str__(self) -> str:
        return gettext("Contract text")
