"""Bank statements in the 1CClientBankExchange format."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from django.utils.translation import gettext

from apps.core.banks import compact
from apps.core.tabular import limits
from apps.core.tabular.cells import CONTROL, CellError, TableError, as_text, quoted
from apps.core.tabular.dates import parse_date
from apps.core.tabular.decoding import detect_encoding
from apps.core.tabular.numbers import NumberReader

MARK = "1CClientBankExchange"
MOST_MB = 40
PURPOSE_LINES = 6


def is_statement(head: bytes) -> bool:
    # Without its zero bytes, UTF-16 starts like any other encoding.
    return MARK.lower().encode() in head[:200].replace(b"\0", b"").lower()


@dataclass
class Section:
    """Its keys are in lower case."""

    line: int
    values: dict[str, str] = field(default_factory=dict)

    def text(self, *keys: str) -> str:
        """The first of these that is not empty."""
        return next(filter(None, (self.values.get(key.lower()) for key in keys)), "")

    def money(self, key: str) -> Decimal:
        """Raises CellError. A statement groups no thousands, so either mark is the decimal one."""
        text = self.text(key)
        amount = NumberReader("," if "," in text and "." not in text else ".").read(text)
        if abs(amount) >= 10**12 or amount != round(amount, 2):
            raise CellError(gettext("%(value)s is not a sum of money.") % {"value": quoted(text)})
        return round(amount, 2)

    def day(self, *keys: str) -> date:
        return parse_date(self.text(*keys))

    def account_of(self, side: str) -> str:
        return compact(self.text(f"{side}Счет", f"{side}РасчСчет", f"{side}IBAN"))

    @property
    def purpose(self) -> str:
        parts = (self.text(f"НазначениеПлатежа{line}") for line in range(1, PURPOSE_LINES + 1))
        return self.text("НазначениеПлатежа") or " ".join(filter(None, parts))


@dataclass
class Statement:
    accounts: list[str] = field(default_factory=list)
    balances: list[Section] = field(default_factory=list)
    documents: list[Section] = field(default_factory=list)


def _decode(content: bytes, encoding: str) -> str:
    """By its bytes: some banks declare Windows and send UTF-8."""
    # The keys are Russian in every statement, so the right code page is the one that shows them.
    for page in [] if encoding else ["cp1251", "cp866"]:
        if any(key.encode(page) in content for key in ("Секция", "РасчСчет")):
            return content.decode(page, "replace")
    try:
        return content.decode(encoding or detect_encoding(content[: limits.MB]))
    except UnicodeDecodeError as error:
        raise TableError(
            gettext("The file's encoding is not clear. Save it again as UTF-8, or choose its encoding.")
        ) from error


def parse_statement(content: bytes, encoding: str = "") -> Statement:
    """Raises TableError. Keys that it does not know are kept and ignored."""
    statement, section, is_whole = Statement(), None, False
    lines = _decode(content, encoding).replace("\r\n", "\n").replace("\r", "\n").split("\n")
    for number, line in enumerate(lines, start=1):
        key, _equals, value = line[: limits.LINE_CHARS].partition("=")
        key, value = as_text(key).lower().replace("ё", "е"), as_text(CONTROL.sub(" ", value))
        if key in ("секциядокумент", "секциярасчсчет", "конецфайла") and section:
            raise TableError(gettext("The section that starts at line %(line)d has no end.") % {"line": section.line})
        if key in ("секциядокумент", "секциярасчсчет"):
            section, is_whole = Section(number), False
            (statement.documents if key == "секциядокумент" else statement.balances).append(section)
        elif key in ("конецдокумента", "конецрасчсчет"):
            section = None
        elif key == "конецфайла":
            is_whole = True
        elif section:
            section.values[key] = section.values.get(key) or value
        elif key == "расчсчет" and value:
            statement.accounts.append(compact(value))
        if len(statement.documents) + len(statement.balances) > limits.ROWS:
            raise TableError(gettext("The statement has more than %(limit)d documents.") % {"limit": limits.ROWS})
    if not is_whole:
        raise TableError(
            gettext("The statement is cut short: its last line, «КонецФайла», is missing. Download it again.")
        )
    named = [*statement.accounts, *(compact(each.text("РасчСчет")) for each in statement.balances)]
    statement.accounts = list(dict.fromkeys(filter(None, named)))
    return statement
