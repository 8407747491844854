from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.core.display import MoneyField
from apps.core.models import Record
from apps.core.models.base import between
from apps.networks.models import Laying
from apps.networks.models.pipes import NOMINAL


class RelayingPrice(Record):
    dn = models.PositiveSmallIntegerField(_("DN, mm"), validators=NOMINAL)
    laying = models.CharField(
        _("laying"),
        max_length=20,
        choices=Laying,
        blank=True,
        help_text=_("If empty, any that has no prices of its own."),
    )
    price = MoneyField(
        _("price of a metre of pipe"),
        validators=between("0.01", 10**8),
        help_text=_("One pipe with its insulation and the work, without VAT."),
    )

    class Meta:
        verbose_name = _("relaying price")
        verbose_name_plural = _("relaying prices")
        ordering = ["laying", "dn"]
        constraints = [models.UniqueConstraint(fields=["laying", "dn"], name="one_relaying_price")]

    def __str__(self) -> str:
        return f"DN {self.dn} {self.get_laying_display()}".strip()
