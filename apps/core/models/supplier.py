from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.calculation.formats import format_date, format_number
from apps.core.countries import COUNTRIES, Country
from apps.core.models.base import Record, between, plausible_day


class Installation(models.Model):
    """The one row that `heatportal init` writes."""

    country_code = models.CharField(max_length=2)
    is_demo = models.BooleanField(default=False)

    def __str__(self) -> str:
        return self.country_code

    @property
    def country(self) -> Country:
        return COUNTRIES[self.country_code]

    @classmethod
    def current(cls) -> "Installation":
        return cls.objects.get()

    @classmethod
    def lock(cls) -> "Installation":
        """Make the writers that check one row against others take turns, until the transaction ends."""
        return cls.objects.select_for_update().get()


def tax_id_doubts(tax_id: str) -> list[str]:
    country = Installation.current().country
    if not tax_id or country.is_tax_id(tax_id):
        return []
    message = gettext("The tax number %(number)s is not a valid %(kind)s: check its digits.")
    return [message % {"number": tax_id, "kind": country.tax_id_label}]


class Supplier(Record):
    name = models.CharField(_("name"), max_length=300)
    tax_id = models.CharField(_("tax number"), max_length=20)
    address = models.CharField(_("address"), max_length=300, blank=True)
    city = models.CharField(_("city"), max_length=100, blank=True, help_text=_("Printed as the place of an act."))
    bank_name = models.CharField(_("bank"), max_length=200, blank=True)
    bank_code = models.CharField(_("bank code"), max_length=20, blank=True)
    bank_account = models.CharField(_("bank account"), max_length=40, blank=True)
    signer = models.CharField(_("signer"), max_length=200, blank=True, help_text=_("Who signs acts: a post or a name."))

    class Meta:
        verbose_name = _("supplier")
        verbose_name_plural = _("supplier")
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name

    def doubts(self) -> list[str]:
        return tax_id_doubts(self.tax_id)


class VatRate(Record):
    starts_on = models.DateField(_("in force from"), unique=True, validators=[plausible_day])
    percent = models.DecimalField(_("VAT, %"), max_digits=5, decimal_places=2, validators=between(0, 100))

    class Meta:
        verbose_name = _("VAT rate")
        verbose_name_plural = _("VAT rates")
        ordering = ["-starts_on"]

    def __str__(self) -> str:
        return f"{format_number(self.percent)} %, {format_date(self.starts_on)}"
