"""Everything that depends on the supplier's country."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise
from stdnum.ru import inn
from stdnum.ua import edrpou, rntrc


@dataclass(frozen=True)
class Country:
    code: str
    language: str
    currency: str
    currency_label: StrOrPromise
    tax_id_label: StrOrPromise
    bank_code_label: StrOrPromise
    is_tax_id: Callable[[str], bool]
    loss_method: str
    vat_percent: dict[date, Decimal]


COUNTRIES = {
    "RU": Country(
        code="RU",
        language="ru",
        currency="RUB",
        currency_label=_("RUB"),
        tax_id_label=_("INN"),
        bank_code_label=_("BIC"),
        is_tax_id=inn.is_valid,
        loss_method="order-325",
        vat_percent={date(2019, 1, 1): Decimal(20), date(2026, 1, 1): Decimal(22)},
    ),
    "UA": Country(
        code="UA",
        language="uk",
        currency="UAH",
        currency_label=_("UAH"),
        tax_id_label=_("EDRPOU"),
        bank_code_label=_("MFO"),
        is_tax_id=lambda number: bool(edrpou.is_valid(number) or rntrc.is_valid(number)),
        loss_method="nkrekp-1188",
        vat_percent={date(2019, 1, 1): Decimal(20)},
    ),
}
DEFAULT_COUNTRY = "RU"
