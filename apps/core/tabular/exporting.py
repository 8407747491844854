"""A kind's records as rows that its import reads back."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import QuerySet

from apps.calculation.formats import round_half_up
from apps.core.display import MoneyField, QuantityField
from apps.core.tabular.cells import CellError
from apps.core.tabular.dates import Stamp
from apps.core.tabular.kinds import Column, Kind
from apps.core.tabular.report import Report
from apps.core.tabular.values import ValueReader


def exported_columns(kind: Kind) -> list[Column]:
    return [column for column in kind.columns if column.exported]


def select_rows(kind: Kind, wanted: Mapping[str, str]) -> QuerySet[Any]:
    rows = kind.queryset()
    columns = {column.name: column for column in exported_columns(kind)}
    for name, text in wanted.items():
        if name not in columns:
            raise ValidationError(f"There is no column {name!r}. The columns are: {', '.join(columns)}.")
        try:
            value = ValueReader(Report(), "").read(columns[name], text, None, None)
        except CellError as error:
            raise ValidationError(f"--set {name}: {error}") from error
        value = value.day if isinstance(value, Stamp) else value
        is_text = (
            not columns[name].model_field.null and value is None and columns[name].model_field.empty_strings_allowed
        )
        rows = rows.filter(**{columns[name].path: "" if is_text else value})
    return rows


def _value(column: Column, value: Any, *more: Any) -> Any:
    if value is None:
        return None
    if column.write:
        return column.write(value, *more)
    if isinstance(column.model_field, MoneyField | QuantityField):
        return round_half_up(value, column.model_field.decimal_places)
    return value.normalize() if hasattr(value, "normalize") else value


def _records(kind: Kind, rows: QuerySet[Any]) -> Iterator[Sequence[Any]]:
    columns = exported_columns(kind)
    paths = [(column.path, *column.written_with) for column in columns]
    for record in rows.values(*{path for own in paths for path in own}).iterator():
        yield [_value(column, *map(record.get, own)) for column, own in zip(columns, paths, strict=True)]


def named_rows(kind: Kind, rows: QuerySet[Any]) -> Iterator[Sequence[Any]]:
    """For scripts: under the columns' fixed names."""
    yield [column.name for column in exported_columns(kind)]
    yield from _records(kind, rows)


def labelled_rows(kind: Kind, rows: QuerySet[Any]) -> Iterator[Sequence[Any]]:
    """For people: under labels in their language."""
    yield [column.title for column in exported_columns(kind)]
    yield from _records(kind, rows)
