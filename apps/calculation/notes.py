"""Explanations and warnings that are stored without a language and read in the reader's own.

A template's fields name their format: `{name}` is text, `{day:date}` a date, `{day:month}` its month,
`{part:note}` another phrase's code, `{gcal:3}` a number with three decimals and `{load:n}` a number
as short as it can be.
"""

from datetime import date
from decimal import Decimal
from string import Formatter
from typing import Any

from django.utils.translation import gettext

from apps.calculation.formats import format_date, format_number, month_in_sentence
from apps.calculation.schema import Schema

TEMPLATES: dict[str, str] = {}


class _LocalFormatter(Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        if format_spec == "date":
            return format_date(value)
        if format_spec == "month":
            return month_in_sentence(date.fromisoformat(value))
        if format_spec == "note":
            return Note(code=value).text
        if format_spec:
            return format_number(value, None if format_spec == "n" else int(format_spec))
        return str(value)


class Note(Schema):
    code: str
    values: dict[str, str] = {}

    @property
    def text(self) -> str:
        return _LocalFormatter().format(gettext(TEMPLATES[self.code]), **self.values)

    def __str__(self) -> str:
        return self.text

    def __hash__(self) -> int:
        return hash((self.code, *self.values.items()))


class Phrase:
    """A template under a code. Stored documents hold the code, so a code is never reused or removed."""

    def __init__(self, code: str, template: str) -> None:
        if TEMPLATES.setdefault(code, template) != template:
            raise ValueError(f"The phrase code {code} is taken.")
        self.code = code

    def __call__(self, **values: str | float | Decimal | date) -> Note:
        texts = {name: f"{v:.10g}" if isinstance(v, float) else str(v) for name, v in values.items()}
        return Note(code=self.code, values=texts)


class CalculationError(Exception):
    """The inputs do not determine a figure. The notes say why."""

    def __init__(self, *notes: Note) -> None:
        super().__init__(*notes)
        self.notes = list(notes)

    def __str__(self) -> str:
        return " ".join(note.text for note in self.notes)
