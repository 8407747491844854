"""Finding a payment's contract by its purpose and its payer's tax number. In any doubt it is left to a person."""

import re
from collections import defaultdict
from dataclasses import dataclass
from datetime import date

from django.utils.translation import gettext

from apps.billing.models import Invoice, Payment
from apps.contracts.models import Contract
from apps.core.tabular.dates import month_number
from apps.core.tabular.headers import LOOK_ALIKES

TOKEN = re.compile(r"[^\W\d_]+|\d+")
MOST_TOKENS = 10
CONTRACT_WORD = re.compile(r"(?:дог|контракт|contract)\w*\.?[^\d,;]{0,30}$")
INVOICE = re.compile(
    r"(?<![\w/])(?:сч[её]т\w*|сч|рахун\w*|рах|invoice)\.?(?:-фактур\w*| на оплату)?"
    r"[\s.№#]*(?:no?\.?)?\s*(\d{1,9})(?!\d)"
)
MONTH = re.compile(r"(?:за|for) ([^\W\d_]{3,})\.?,? ?(?:месяц |місяць )?(20\d\d)|(?:за|for) (\d\d?)[./](20\d\d)")


def _key(tokens: list[str]) -> tuple[str, ...]:
    return tuple(token.translate(LOOK_ALIKES) for token in tokens)


def _tax_key(tax_id: str) -> str:
    return tax_id.lstrip("0")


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


class Matcher:
    """Holds all the contracts, so that a statement needs no query for each."""

    def __init__(self) -> None:
        self.by_number: dict[tuple[str, ...], list[Contract]] = defaultdict(list)
        self.by_tax_id: dict[str, list[Contract]] = defaultdict(list)
        for contract in Contract.objects.exclude(status=Contract.Status.DRAFT).select_related("subscriber"):
            self.by_number[_key(TOKEN.findall(contract.number.lower()))].append(contract)
            if key := _tax_key(contract.subscriber.tax_id):
                self.by_tax_id[key].append(contract)

    def _named(self, purpose: str) -> set[Contract]:
        """A number with no letters counts only after the word «contract»: else «VAT 20 %» would name contract 20."""
        text, found = purpose.lower(), set()
        tokens = list(TOKEN.finditer(text))
        for first, opening in enumerate(tokens):
            if re.search(r"\d[-/.]$", text[: opening.start()]):
                continue
            for last in reversed(range(first, min(first + MOST_TOKENS, len(tokens)))):
                words = [token[0] for token in tokens[first : last + 1]]
                contracts = self.by_number.get(_key(words))
                # Т-1 is not named by Т-1/2.
                if contracts and not re.match(
                    r"[-/.]\d|[^\W_]", text[tokens[last].end() :].removeprefix("от").removeprefix("від")
                ):
                    is_distinct = any(map(str.isalpha, words)) and any(map(str.isdigit, words))
                    if is_distinct or CONTRACT_WORD.search(text[: opening.start()]):
                        found |= set(contracts)
                    break
        return found

    def suggestions(self, payment: Payment) -> list[Contract]:
        return list(
            dict.fromkeys([*self._named(payment.purpose), *self.by_tax_id.get(_tax_key(payment.payer_tax_id), [])])
        )

    def match(self, payment: Payment) -> Match:
        named, own = self._named(payment.purpose), set(self.by_tax_id.get(_tax_key(payment.payer_tax_id), []))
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
