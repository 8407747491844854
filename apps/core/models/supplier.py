import re

from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.core.banks import compact
from apps.core.countries import COUNTRIES, Country
from apps.core.models.base import Record

PARTY_FIELDS = [
    "name", "tax_id", "tax_code", "address", "bank_name", "bank_code", "bank_account", "bank_correspondent", "signer",
]  # fmt: skip


class Installation(models.Model):
    """The one row that `heatportal init` writes."""

    country_code = models.CharField(max_length=2)
    is_demo = models.BooleanField(default=False)
    requires_two_factor = models.BooleanField(default=False)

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


class Party(Record):
    """A side of a contract, as its documents name it."""

    name = models.CharField(_("name"), max_length=300)
    tax_id = models.CharField(_("tax number"), max_length=20, blank=True)
    tax_code = models.CharField(
        _("second tax code"),
        max_length=20,
        blank=True,
        help_text=_("KPP in Russia, the VAT payer's number in Ukraine."),
    )
    address = models.CharField(_("address"), max_length=300, blank=True)
    bank_name = models.CharField(_("bank"), max_length=200, blank=True)
    bank_code = models.CharField(_("bank code"), max_length=20, blank=True)
    bank_account = models.CharField(_("bank account"), max_length=40, blank=True)
    bank_correspondent = models.CharField(_("correspondent account"), max_length=40, blank=True)
    signer = models.CharField(_("signer"), max_length=200, blank=True, help_text=_("Who signs acts: a post or a name."))

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.name

    def wrong_details(self) -> dict[str, str]:
        """By field. A form refuses them; an import, which may bring years of old records, warns."""
        country, code = Installation.current().country, compact(self.bank_code)
        checks = {
            "tax_id": (country.tax_id_label, country.is_tax_id(self.tax_id)),
            "tax_code": (country.tax_code_label, re.fullmatch(country.tax_code_pattern, self.tax_code)),
            "bank_code": (country.bank_code_label, country.is_bank_code(code)),
            "bank_account": (country.account_label, country.is_account(compact(self.bank_account), code)),
            "bank_correspondent": (
                gettext("Correspondent account"),
                re.fullmatch(r"[0-9]{20}", compact(self.bank_correspondent)),
            ),
        }
        message = gettext("%(kind)s %(number)s is not valid: check its digits.")
        return {
            field: message % {"kind": label, "number": getattr(self, field)}
            for field, (label, is_valid) in checks.items()
            if getattr(self, field) and not is_valid
        }

    def doubts(self) -> list[str]:
        return list(self.wrong_details().values())


class Supplier(Party):
    tax_id = models.CharField(_("tax number"), max_length=20)
    city = models.CharField(_("city"), max_length=100, blank=True, help_text=_("Printed as the place of an act."))
    contacts = models.CharField(
        _("contacts"), max_length=300, blank=True, help_text=_("Whom subscribers call. Printed in the contract.")
    )

    class Meta:
        verbose_name = _("supplier")
        verbose_name_plural = _("supplier")
        ordering = ["pk"]
