"""A kind of table: its columns, and how its rows become records."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

from django.conf import settings
from django.db import models
from django.utils import translation
from django_stubs_ext import StrOrPromise

from apps.core.display import field_at, label_of
from apps.core.models import Role, User
from apps.core.tabular import limits
from apps.core.tabular.cells import Cell
from apps.core.tabular.headers import Header, split_unit
from apps.core.tabular.report import Place

if TYPE_CHECKING:
    from apps.core.tabular.session import ImportSession

KINDS: dict[str, "Kind"] = {}
SUFFIX_UNITS = {"_kg_gcal": "", "_kwh_gcal": "", "_gcal_h": "Gcal/h", "_gcal": "Gcal", "_kwh": "kWh", "_c": "°C"}


def in_every_language(text: Callable[[], StrOrPromise]) -> list[str]:
    found = []
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            found.append(str(text()))
    return found


@dataclass(eq=False)
class Column:
    """The model's field at `path` gives the column its type, its limits and its label."""

    name: str
    path: str = ""
    required: bool = False
    # Other headers that mean this column, parted by `|`. Its name and its labels need not be listed.
    headers: str = ""
    # The unit of the stored value. A header that names another unit of the same dimension is converted.
    unit: str = ""
    # For a choice: a value, and the stems of words that mean it. The first that matches wins.
    synonyms: Sequence[tuple[str, str]] = ()
    label: StrOrPromise = ""
    # For a column that no model field holds as it is read.
    model_field: Any = None
    exported: bool = True
    # Reads a cell in place of the field's own type.
    read: Callable[[Any], Any] | None = None
    # Turns the stored value into the exported one.
    write: Callable[..., Any] | None = None
    # Further fields that `write` takes.
    written_with: Sequence[str] = ()

    @cached_property
    def holds_figures(self) -> bool:
        figures = models.DateField | models.DecimalField | models.FloatField | models.IntegerField
        return isinstance(self.model_field, figures) and not self.model_field.choices

    @property
    def title(self) -> str:
        return str(self.label) or label_of(self.model_field)


@dataclass(frozen=True)
class Row:
    place: Place
    # Only the columns that the file has or the user gave. An empty cell is None.
    values: dict[str, Any]
    headers: Mapping[str, Header]


@dataclass(kw_only=True, eq=False)
class Kind:
    name: str
    model: type[Any]
    columns: Sequence[Column]
    roles: Sequence[str] = ()
    list_route: str = ""
    label: StrOrPromise = ""
    hint: StrOrPromise = ""
    # One of these, unless the kind is only exported.
    load_row: Callable[["ImportSession", Row], None] | None = None
    load_rows: Callable[["ImportSession", Iterator[Row]], None] | None = None
    # Loads a file that is not a table, and says whether this was one.
    load_file: Callable[["ImportSession"], bool] | None = None
    # Names the column of a header that no listed one matches. An empty name says that it is none of them.
    recognise: Callable[[Header], str | None] | None = None
    # Corrects the columns so recognised, seeing all the headers and the first rows.
    refine: Callable[[list[Header], list[str], list[Sequence[Cell]]], list[str]] | None = None
    # Names what a table with these columns still lacks, beyond the required ones.
    also_missing: Callable[[Collection[str]], list[str]] | None = None
    # Which of the model's records are of this kind.
    only: models.Q = field(default_factory=models.Q)
    export_order: Sequence[str] = ("pk",)
    # Exported values that no field holds.
    annotations: Callable[[], Mapping[str, Any]] = dict
    most_rows: int = limits.ROWS

    def __post_init__(self) -> None:
        for column in self.columns:
            column.path = column.path or column.name
            column.model_field = column.model_field or field_at(self.model, column.path)
        KINDS[self.name] = self

    @property
    def title(self) -> StrOrPromise:
        return self.label or self.model._meta.verbose_name_plural

    @cached_property
    def by_name(self) -> dict[str, Column]:
        return {column.name: column for column in self.columns}

    @cached_property
    def _by_header(self) -> dict[str, str]:
        known: dict[str, str] = {}
        for column in self.columns:
            for text in [*column.headers.split("|"), *in_every_language(lambda: column.title)]:  # noqa: B023
                if words := split_unit(text)[0]:
                    known[words.replace(" ", "")] = column.name
            # Two names may differ only by their units.
            if words := split_unit(column.name)[0]:
                known.setdefault(words.replace(" ", ""), column.name)
        return known

    def column_of(self, header: Header) -> str | None:
        if (name := header.text.lower().replace(" ", "_")) in self.by_name:
            return name
        if listed := self._by_header.get(header.words.replace(" ", "")):
            return listed
        if self.recognise and (recognised := self.recognise(header)) is not None:
            return recognised
        # The upper row may be a title over the columns, or the lower one a remark.
        return next(filter(None, (self._by_header.get(part.replace(" ", "")) for part in reversed(header.parts))), None)

    def missing(self, present: Collection[str]) -> list[str]:
        lacking = [column.name for column in self.columns if column.required and column.name not in present]
        return lacking + (self.also_missing(present) if self.also_missing else [])

    def may_import(self, user: User) -> bool:
        return bool(self.roles) and user.role in (*self.roles, Role.ADMINISTRATOR)

    def queryset(self) -> models.QuerySet[Any]:
        rows: models.QuerySet[Any] = self.model._default_manager.annotate(**self.annotations())
        return rows.filter(self.only).order_by(*self.export_order)


def importable_kinds() -> dict[str, Kind]:
    return {name: kind for name, kind in KINDS.items() if kind.load_row or kind.load_rows}


def plain_columns(model: type[models.Model], *without: str) -> list[Column]:
    """A column for each other field, in the unit that its name ends with."""
    return [
        Column(
            each.name,
            required=not (each.blank or each.has_default()),
            unit=next((unit for suffix, unit in SUFFIX_UNITS.items() if each.name.endswith(suffix)), ""),
        )
        for each in model._meta.fields
        if each.editable and not each.primary_key and each.name not in without
    ]
