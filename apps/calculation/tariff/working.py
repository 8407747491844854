"""Numbered formulas, and the record of each use of one: its numbers, and every default and doubt on the way."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

from django.utils.translation import gettext, gettext_noop

from apps.calculation.formats import format_number
from apps.calculation.notes import CalculationError, Note, Phrase
from apps.calculation.schema import Schema

SYMBOL = re.compile(r"(Σ?)\[([^]]+)]")
SHOWN_DIGITS = 6
SHOWN_TERMS = 12

DEFAULT = Phrase("tariff.default", gettext_noop("{what:note}: {value:n}."))
DEFAULT_IN_RANGE = Phrase(
    "tariff.default-in-range", gettext_noop("{what:note}: {value:n}, of the method's {low:n} to {high:n}.")
)
OUT_OF_RANGE = Phrase(
    "tariff.out-of-range", gettext_noop("{what:note}: {value:n} is outside the method's {low:n} to {high:n}.")
)
SUBJECT = Phrase("tariff.subject", "{subject}:")

Value = float | Sequence[float]
RemarkKind = Literal["default", "correction", "doubt", "warning"]


@dataclass(frozen=True)
class Formula:
    """In `text` each symbol is in brackets. They are the function's arguments, in the order of their first use."""

    number: int
    clause: str
    title: str
    text: str
    function: Callable[..., float]

    def __call__(self, *values: Value) -> float:
        return self.function(*values)

    @property
    def symbols(self) -> str:
        return SYMBOL.sub(r"\1\2", _local(self.text))

    def with_numbers(self, values: Sequence[Value]) -> str:
        by_symbol = dict(zip(dict.fromkeys(name for _sum, name in SYMBOL.findall(self.text)), values, strict=True))
        return SYMBOL.sub(lambda found: _term(by_symbol[found[2]]), _local(self.text).partition(" = ")[2])


def _local(text: str) -> str:
    return re.sub(r"(?<=\d)\.(?=\d)", format_number("0.5")[1], text)


def significant(value: float) -> str:
    return format_number(f"{value:.{max(SHOWN_DIGITS, len(str(int(abs(value)))))}g}")


def _term(value: Value) -> str:
    if isinstance(value, Sequence):
        terms = [*map(_term, value[:SHOWN_TERMS]), *(["…"] if len(value) > SHOWN_TERMS else [])]
        return f"({' + '.join(terms or ['0'])})"
    return f"({significant(value)})" if value < 0 else significant(value)


FORMULAS: dict[int, Formula] = {}


def formula(number: int, clause: str, title: str, text: str) -> Callable[[Callable[..., float]], Formula]:
    def register(function: Callable[..., float]) -> Formula:
        FORMULAS[number] = Formula(number, clause, title, text, function)
        return FORMULAS[number]

    return register


class Step(Schema):
    formula: int
    subject: str
    # A period's name, or the words of a regime, such as "heating night". Empty for the year.
    when: str
    values: list[float | list[float]]
    result: float

    @property
    def title(self) -> str:
        return gettext(FORMULAS[self.formula].title)

    @property
    def text(self) -> str:
        own = FORMULAS[self.formula]
        return f"{own.symbols} = {own.with_numbers(self.values)} = {significant(self.result)}"


class Remark(Schema):
    kind: RemarkKind
    subject: str
    note: Note


class Range(NamedTuple):
    """The default is the middle unless named. A passport or a test may go outside a range that is not binding."""

    low: float
    high: float
    usual: float | None = None
    is_binding: bool = True

    @property
    def default(self) -> float:
        return round((self.low + self.high) / 2, 6) if self.usual is None else self.usual

    def allows(self, value: float) -> bool:
        return not self.is_binding or self.low <= value <= self.high


def fixed(value: float) -> Range:
    """A default that anything may replace."""
    return Range(value, value, is_binding=False)


@dataclass(frozen=True)
class Working:
    """Its copies for other subjects and times write to the same lists."""

    subject: str = ""
    when: str = ""
    steps: list[Step] = field(default_factory=list)
    remarks: dict[Remark, None] = field(default_factory=dict)

    def on(self, subject: str) -> "Working":
        return replace(self, subject=subject, when="")

    def during(self, when: str) -> "Working":
        return replace(self, when=when)

    def __call__(self, used: Formula, *values: Any) -> float:
        plain = [[float(each) for each in value] if isinstance(value, Sequence) else float(value) for value in values]
        result = float(used(*plain))
        self.steps.append(
            Step.model_construct(formula=used.number, subject=self.subject, when=self.when, values=plain, result=result)
        )
        return result

    def remark(self, kind: RemarkKind, note: Note) -> None:
        self.remarks[Remark(kind=kind, subject=self.subject, note=note)] = None

    def pick(self, what: Phrase, given: float | None, within: Range) -> float:
        if given is None:
            bounds = {"low": float(within.low), "high": float(within.high)} if within.low < within.high else {}
            self.remark(
                "default",
                (DEFAULT_IN_RANGE if bounds else DEFAULT)(what=what.code, value=float(within.default), **bounds),
            )
            return within.default
        if not within.allows(given):
            raise self.refusal(
                OUT_OF_RANGE(what=what.code, value=given, low=float(within.low), high=float(within.high))
            )
        return given

    def refusal(self, *notes: Note) -> CalculationError:
        return CalculationError(*([SUBJECT(subject=self.subject)] if self.subject else []), *notes)
