"""Bank details: their check digits, and the payment code on a Russian invoice."""

import re
from collections.abc import Mapping
from decimal import Decimal

from stdnum import iban

# A treasury account has no check digit of this kind.
TREASURY_PREFIX = "03"
PURPOSE_CHARS = 210


def compact(number: str) -> str:
    """People group an account's digits by spaces, dots or hyphens."""
    return re.sub(r"[\s.\-]", "", number).upper()


def is_bic(code: str) -> bool:
    return bool(re.fullmatch(r"[0-9]{9}", code))


def is_mfo(code: str) -> bool:
    return bool(re.fullmatch(r"[0-9]{6}", code))


def is_russian_account(account: str, bic: str) -> bool:
    """The Bank of Russia's check key, which ties an account to its bank's code."""
    if not re.fullmatch(r"[0-9]{20}", account):
        return False
    if not is_bic(bic) or account.startswith(TREASURY_PREFIX):
        return True
    held_by_central_bank = bic[-3:] in ("000", "001", "002")
    return any(
        sum(int(digit) * (7, 1, 3)[at % 3] for at, digit in enumerate(prefix + account)) % 10 == 0
        for prefix in [bic[-3:], *([f"0{bic[4:6]}"] if held_by_central_bank else [])]
    )


def is_ukrainian_account(account: str, mfo: str) -> bool:
    is_iban = account.startswith("UA") and iban.is_valid(account, check_country=False)
    return bool(is_iban and (not is_mfo(mfo) or account[4:10] == mfo))


def russian_payment_code(supplier: Mapping[str, str], amount: Decimal, purpose: str) -> str | None:
    """The text of a QR code by GOST R 56042. None if the supplier's bank details are not all there."""
    required = {
        "Name": supplier["name"][:160],
        "PersonalAcc": compact(supplier["bank_account"]),
        "BankName": supplier["bank_name"][:45],
        "BIC": compact(supplier["bank_code"]),
        "CorrespAcc": compact(supplier["bank_correspondent"]) or "0",
    }
    if not all(required.values()):
        return None
    optional = {"PayeeINN": supplier["tax_id"], "KPP": supplier["tax_code"], "Purpose": purpose[:PURPOSE_CHARS]}
    fields = required | optional | {"Sum": str(int(amount * 100))}
    # A bar in a name would start a field of its own.
    return "|".join(["ST00012", *(f"{key}={value.replace('|', '/')}" for key, value in fields.items() if value)])
