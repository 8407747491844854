"""Finding a payment's contract by its purpose and its payer's tax number. In any doubt it is left to a person."""

import re
from collections import defaultdict
from dataclasses import dataclass
from datetime import date

from django.db.models import QuerySet
from django.utils.translation import gettext

from apps.billing.models import Invoice, Payment
from apps.contracts.models import Contract
from apps.contracts.numbers import TOKEN, key_of_tokens
from apps.core.tabular.dates import month_number

MOST_TOKENS = 10
CONTRACT_WORD = re.compile(r"(?:дог|контракт|contract)\w*\.?[^\d,;]{0,30}$")
INVOICE = re.compile(
    r"(?<![\w/])(?:сч[её]т\w*|сч|рахун\w*|рах|invoice)\.?(?:-фактур\w*| на оплату)?"
    r"[\s.№#]*(?:no?\.?)?\s*(\d{1,9})(?!\d)"
)
MONTH = re.compile(r"(?:за|for) ([^\W\d_]{3,})\.?,? ?(?:месяц |місяць )?(20\d\d)|(?:за|for) (\d\d?)[./](20\d\d)")


def named_month(purpose: str) -> date | None:
    """If the purpose names exactly one."""
    found = {
        (int(year or short_year), month_number(word) if word else int(number))
        for word, year, number, short_year in MONTH.findall(purpose.lower())
    }
    months = [date(year, month, 1) for year, month in found if month and 1 <= month <= 12]
    return months[0] if len(months) == 1 else None


def named_invoices(purpose: str) -> list[Invoice]:
    return list(Invoice.objects.filter(number__in=INVOICE.findall(purpose.lower()), total__gt=0))


@dataclass(frozen=True)
class Match:
    contract: Contract | None
    # Why there is none.
    doubt: str = ""


def _signed() -> QuerySet[Contract]:
    return Contract.objects.exclude(status=Contract.Status.DRAFT).select_related("subscriber")


def _of_payer(tax_id: str) -> list[Contract]:
    """Spreadsheets drop leading zeros."""
    bare = tax_id.lstrip("0")
    return list(_signed().filter(subscriber__tax_id__in={bare.zfill(width) for width in range(21)})) if bare else []


def _by_key(words: list[str]) -> dict[str, list[Contract]]:
    """The contracts whose number is some run of these words."""
    runs = (words[first : first + count + 1] for first in range(len(words)) for count in range(MOST_TOKENS))
    found = defaultdict(list)
    for contract in _signed().filter(number_key__in=set(map(key_of_tokens, runs))):
        found[contract.number_key].append(contract)
    return found


def _named(purpose: str) -> set[Contract]:
    """A number with no letters counts only after the word «contract»: else «VAT 20 %» would name contract 20."""
    text, found = purpose.lower(), set()
    tokens = list(TOKEN.finditer(text))
    by_key = _by_key([token[0] for token in tokens])
    for first, opening in enumerate(tokens):
        if re.search(r"\d[-/.]$", text[: opening.start()]):
            continue
        for last in reversed(range(first, min(first + MOST_TOKENS, len(tokens)))):
            words = [token[0] for token in tokens[first : last + 1]]
            contracts = by_key.get(key_of_tokens(words))
            # Т-1 is not named by Т-1/2.
            if contracts and not re.match(
                r"[-/.]\d|[^\W_]", text[tokens[last].end() :].removeprefix("от").removeprefix("від")
            ):
                is_distinct = any(map(str.isalpha, words)) and any(map(str.isdigit, words))
                if is_distinct or CONTRACT_WORD.search(text[: opening.start()]):
                    found |= set(contracts)
                break
    return found


def suggested_contracts(payment: Payment) -> list[Contract]:
    return list(dict.fromkeys([*_named(payment.purpose), *_of_payer(payment.payer_tax_id)]))


def match_payment(payment: Payment) -> Match:
    named, own = _named(payment.purpose), set(_of_payer(payment.payer_tax_id))
    if named and own and not named & own:
        return Match(None, gettext("The purpose names a contract of a subscriber other than the payer."))
    candidates = (named & own) or named or own
    if len(candidates) > 1:
        invoiced = {invoice.contract_id for invoice in named_invoices(payment.purpose)}
        candidates = {each for each in candidates if each.pk in invoiced} or candidates
    if len(candidates) == 1:
        return Match(candidates.pop())
    if candidates:
        return Match(None, gettext("It may be for any of several contracts."))
    return Match(None, gettext("Neither the purpose nor the tax number leads to a contract."))
