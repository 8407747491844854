"""Turning cells into the values of a kind's columns."""

import re
from decimal import Decimal
from functools import cache
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext

from apps.calculation.formats import format_number, round_half_up
from apps.core.display import MoneyField
from apps.core.tabular.cells import Cell, CellError, as_text, is_empty, quoted, read_text
from apps.core.tabular.dates import parse_date
from apps.core.tabular.headers import UNITS_BY_NAME, Header, fold, fold_all
from apps.core.tabular.kinds import Column, in_every_language
from apps.core.tabular.numbers import NumberReader, mend_wrapped
from apps.core.tabular.report import Place, Report

# American spreadsheets write the month first, and with slashes.
SLASHED_DATE = re.compile(r"([0-9]{1,2})/([0-9]{1,2})/")
YES = fold_all("1 | true | yes | y | да | так | истина | істина")
NO = fold_all("0 | false | no | n | нет | ні | ложь | хибність")


def column_name(column: Column, header: Header | None) -> str:
    """As an error names it: the user's own word for it, and ours."""
    return (
        f"{quoted(header.text)} ({column.name})"
        if header and header.text and header.text != column.name
        else column.name
    )


def unit_factor(column: Column, header: Header | None) -> Decimal:
    """What to multiply the file's values by."""
    if not (column.unit and header and header.unit) or header.unit.dimension == "money":
        return Decimal(1)
    wanted = UNITS_BY_NAME[column.unit]
    if header.unit.dimension != wanted.dimension:
        message = gettext("The header's unit, %(found)s, cannot be converted to %(wanted)s.")
        raise CellError(message % {"found": header.unit.name, "wanted": wanted.name})
    return wanted.per_base / header.unit.per_base


@cache
def _choices(column: Column) -> dict[str, Any]:
    return {
        fold(text): value
        for value, label in column.model_field.flatchoices
        for text in [str(value), *in_every_language(lambda: label)]  # noqa: B023
    }


def read_choice(column: Column, cell: Cell) -> Any:
    text = fold(as_text(cell))
    if text in _choices(column):
        return _choices(column)[text]
    for value, stems in column.synonyms:
        if any(f" {stem}" in f" {text}" for stem in fold_all(stems)):
            return value
    allowed = ", ".join(str(value) for value, _label in column.model_field.flatchoices)
    raise CellError(gettext("%(value)s is not one of: %(allowed)s.") % {"value": quoted(cell), "allowed": allowed})


class ValueReader:
    def __init__(self, report: Report, decimal: str) -> None:
        self.report = report
        self.numbers = NumberReader(decimal)
        self.from_text_file = False
        self.rounded_columns: set[str] = set()
        self.day_first_is_proven = False
        self.unproven_date: tuple[str, Place | None] | None = None

    def report_ambiguities(self, delimiter: str) -> None:
        """Call once the whole file has had its chance to settle them."""
        where: Any
        for where, text in self.numbers.ambiguous_values(delimiter):
            message = gettext("In %(value)s the mark may part thousands or decimals. Choose the file's decimal mark.")
            self.report.error(message % {"value": quoted(text)}, *where)
        if doubtful := self.numbers.doubtful_value(delimiter):
            where, text = doubtful
            message = gettext(
                "The point in %(value)s is read as a decimal one. If it parts thousands, choose the comma."
            )
            self.report.warn(message % {"value": quoted(text)}, *where)
        if self.unproven_date and not self.day_first_is_proven:
            text, place = self.unproven_date
            message = gettext(
                "%(value)s is read day first. If the file puts the month first, save its dates as YYYY-MM-DD."
            )
            self.report.warn(message % {"value": quoted(text)}, place)

    def read(self, column: Column, cell: Cell, header: Header | None, place: Place | None) -> Any:
        """None for an empty cell. Raises CellError."""
        if is_empty(cell):
            if column.required:
                raise CellError(gettext("The value is missing."))
            return None
        value = self._typed(column, cell, header, place)
        try:
            if not column.read:
                column.model_field.run_validators(value)
        except ValidationError as error:
            raise CellError(f"{quoted(cell)}: {' '.join(error.messages)}") from error
        return value

    def _typed(self, column: Column, cell: Cell, header: Header | None, place: Place | None) -> Any:
        field = column.model_field
        if isinstance(field, models.DateField) and isinstance(cell, str) and (slashed := SLASHED_DATE.match(cell)):
            self.day_first_is_proven |= int(slashed[1]) > 12
            if int(slashed[1]) != int(slashed[2]) and not self.unproven_date:
                self.unproven_date = (cell, place)
        if column.read:
            return column.read(cell)
        if field.choices:
            return read_choice(column, cell)
        if isinstance(field, models.BooleanField):
            if (text := fold(as_text(cell))) not in YES + NO:
                raise CellError(gettext("%(value)s is neither yes nor no.") % {"value": quoted(cell)})
            return text in YES
        if isinstance(field, models.DateField):
            return parse_date(cell)
        if isinstance(field, models.DecimalField | models.IntegerField | models.FloatField):
            return self._number(column, cell, header, place)
        return read_text(cell, self.from_text_file)

    def _number(self, column: Column, cell: Cell, header: Header | None, place: Place | None) -> Decimal | int | float:
        field, name = column.model_field, column_name(column, header)
        if mended := mend_wrapped(cell):
            message = gettext("%(value)s looks wrapped in its cell, and is read as %(number)s.")
            self.report.warn(message % {"value": quoted(cell), "number": mended}, place, name)
        read = self.numbers.read_hours if column.unit == "h" else self.numbers.read
        number = read(mended or cell, (place, name)) * (factor := unit_factor(column, header))
        if abs(number) >= 10**15:
            raise CellError(gettext("%(value)s is too large.") % {"value": quoted(cell)})
        if isinstance(field, models.FloatField):
            return float(number)
        if isinstance(field, models.IntegerField):
            if number != int(number):
                raise CellError(gettext("%(value)s is not a whole number.") % {"value": quoted(cell)})
            return int(number)
        rounded = round_half_up(number, field.decimal_places)
        # Beyond this the difference is not a spreadsheet's binary noise.
        if abs(rounded - number) > Decimal("1e-9") and column.name not in self.rounded_columns:
            if isinstance(field, MoneyField) and factor == 1:
                raise CellError(gettext("%(value)s has more than two decimals.") % {"value": quoted(cell)})
            self.rounded_columns.add(column.name)
            message = gettext("Values are rounded to %(places)d decimals: this one to %(number)s.")
            self.report.warn(message % {"places": field.decimal_places, "number": format_number(rounded)}, place, name)
        return rounded
