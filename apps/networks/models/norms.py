"""What a supplier puts beside the methods' own norms: its tables, and factors from tests and audits."""

from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.core.models import Record
from apps.core.models.base import between, decimals, past_day
from apps.documents.models import Document
from apps.networks.models.losses import LossMethod
from apps.networks.models.pipes import FACTOR, NOMINAL, Insulation, Laying, Network

YEAR = between(1900, 2200)
FACTORS = ["underground", "overhead_supply", "overhead_return", "indoors"]


class NormTable(Record):
    class Unit(models.TextChoices):
        W_M = "W/m", _("W/m")
        KCAL_M_H = "kcal/(m h)", _("kcal/(m·h)")

    name = models.CharField(_("norm table"), max_length=100, unique=True)
    basis = models.CharField(_("taken from"), max_length=300, help_text=_("The document and its table."))
    laying = models.CharField(
        _("laying"),
        max_length=20,
        choices=Laying,
        help_text=_("In a channel or channelless, a norm covers both pipes. Otherwise it covers one."),
    )
    insulation = models.CharField(
        _("insulation"), max_length=20, choices=Insulation, blank=True, help_text=_("If empty, any.")
    )
    first_year = models.PositiveSmallIntegerField(_("laid from"), default=1900, validators=YEAR)
    last_year = models.PositiveSmallIntegerField(_("laid until"), default=2200, validators=YEAR)
    unit = models.CharField(_("unit"), max_length=12, choices=Unit, default=Unit.W_M)
    is_used = models.BooleanField(
        _("in use"),
        default=True,
        help_text=_("Then it stands in place of the method's tables, in plans and in bills for subscribers' sections."),
    )

    class Meta:
        verbose_name = _("norm table")
        verbose_name_plural = _("own norm tables")
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    def check_rules(self) -> None:
        self.check_order("first_year", "last_year")
        rivals = NormTable.objects.filter(
            is_used=True, laying=self.laying, first_year__lte=self.last_year, last_year__gte=self.first_year
        ).exclude(pk=self.pk)
        if self.insulation:
            rivals = rivals.filter(insulation__in=["", self.insulation])
        if self.is_used and (rival := rivals.first()):
            raise ValidationError({"first_year": gettext("It overlaps %(other)s.") % {"other": rival}})


class Norm(Record):
    table = models.ForeignKey(NormTable, models.CASCADE, related_name="norms", verbose_name=_("norm table"))
    dn = models.PositiveSmallIntegerField(_("DN, mm"), validators=NOMINAL)
    difference_c = models.DecimalField(_("temperature difference, °C"), **decimals(4, 1, 0, 500))
    value = models.DecimalField(_("norm"), **decimals(6, 2, "0.01", 4000))

    class Meta:
        verbose_name = _("norm")
        verbose_name_plural = _("norms")
        ordering = ["table_id", "dn", "difference_c"]
        constraints = [models.UniqueConstraint(fields=["table", "dn", "difference_c"], name="one_norm_per_cell")]

    def __str__(self) -> str:
        return f"{self.table}: DN {self.dn}, {self.difference_c.normalize():f} °C"


class Factors(Record):
    """Resolution 1188, clause 3.7. It does not touch bills, sections relaid since, or those with their own factor."""

    network = models.ForeignKey(Network, models.PROTECT, related_name="factors", verbose_name=_("network"))
    first_year = models.PositiveSmallIntegerField(
        _("for plans from"), validators=YEAR, help_text=_("They hold until a later set starts.")
    )
    method = models.CharField(
        _("method"),
        max_length=20,
        choices=[each for each in LossMethod.choices if each[0] != LossMethod.SUMY_2019],
        help_text=_("Whose norms the factors multiply."),
    )
    underground = models.DecimalField(_("K underground"), default=Decimal(1), **FACTOR)
    overhead_supply = models.DecimalField(_("K overhead, supply"), default=Decimal(1), **FACTOR)
    overhead_return = models.DecimalField(_("K overhead, return"), default=Decimal(1), **FACTOR)
    indoors = models.DecimalField(_("K indoors and in tunnels"), default=Decimal(1), **FACTOR)
    tested_on = models.DateField(
        _("tested on"), validators=[past_day], help_text=_("Sections laid in later years keep K = 1.")
    )
    act = models.CharField(_("act of the test"), max_length=300, help_text=_("Its number, its date and who made it."))
    scan = models.FileField(upload_to="tests/%Y", blank=True, editable=False)
    # An audit's report.
    evidence = models.ForeignKey(Document, models.PROTECT, null=True, editable=False)

    class Meta:
        verbose_name = _("correction factors")
        verbose_name_plural = _("correction factors")
        ordering = ["-first_year", "-pk"]

    def __str__(self) -> str:
        return f"{self.network}, {self.first_year}"
