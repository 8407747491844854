"""Everything that depends on the supplier's country."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise
from stdnum.ru import inn
from stdnum.ua import edrpou, rntrc

from apps.core import banks

# The Bank of Russia's key rate, from a copy of its daily series that ends on the last day named here.
RUSSIAN_KEY_RATES = {
    "2023-01-01": "7.5", "2023-07-24": "8.5", "2023-08-15": "12", "2023-09-18": "13", "2023-10-30": "15",
    "2023-12-18": "16", "2024-07-29": "18", "2024-09-16": "19", "2024-10-28": "21", "2025-06-09": "20",
    "2025-07-28": "18", "2025-09-15": "17", "2025-10-27": "16.5", "2025-12-22": "16", "2026-02-16": "15.5",
    "2026-03-23": "15", "2026-04-27": "14.5", "2026-06-22": "14.25", "2026-07-27": "14",
}  # fmt: skip
RUSSIAN_KEY_RATES_UNTIL = date(2026, 8, 21)


@dataclass(frozen=True)
class Country:
    code: str
    language: str
    currency: str
    currency_label: StrOrPromise
    tax_id_label: StrOrPromise
    tax_code_label: StrOrPromise
    bank_code_label: StrOrPromise
    account_label: StrOrPromise
    is_tax_id: Callable[[str], bool]
    tax_code_pattern: str
    is_bank_code: Callable[[str], bool]
    # Given the account and the bank's code.
    is_account: Callable[[str, str], bool]
    loss_method: str
    penalty_scheme: str
    vat_percent: dict[date, Decimal]
    key_rates: dict[str, str] = field(default_factory=dict)
    key_rates_until: date | None = None
    payment_code: Callable[[Mapping[str, str], Decimal, str], str | None] | None = None


COUNTRIES = {
    "RU": Country(
        code="RU",
        language="ru",
        currency="RUB",
        currency_label=_("RUB"),
        tax_id_label=_("INN"),
        tax_code_label=_("KPP"),
        bank_code_label=_("BIC"),
        account_label=_("Bank account"),
        is_tax_id=inn.is_valid,
        tax_code_pattern=r"[0-9]{4}[0-9A-Z]{2}[0-9]{3}",
        is_bank_code=banks.is_bic,
        is_account=banks.is_russian_account,
        loss_method="order-325",
        penalty_scheme="contract-1/300",
        vat_percent={date(2019, 1, 1): Decimal(20), date(2026, 1, 1): Decimal(22)},
        key_rates=RUSSIAN_KEY_RATES,
        key_rates_until=RUSSIAN_KEY_RATES_UNTIL,
        payment_code=banks.russian_payment_code,
    ),
    "UA": Country(
        code="UA",
        language="uk",
        currency="UAH",
        currency_label=_("UAH"),
        tax_id_label=_("EDRPOU"),
        tax_code_label=_("VAT payer's no."),
        bank_code_label=_("MFO"),
        account_label="IBAN",
        is_tax_id=lambda number: bool(edrpou.is_valid(number) or rntrc.is_valid(number)),
        tax_code_pattern=r"[0-9]{9,10}|[0-9]{12}",
        is_bank_code=banks.is_mfo,
        is_account=banks.is_ukrainian_account,
        loss_method="nkrekp-1188",
        penalty_scheme="daily-rate",
        vat_percent={date(2019, 1, 1): Decimal(20)},
    ),
}
DEFAULT_COUNTRY = "RU"
