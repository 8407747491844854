"""What a kind's loader uses to write its rows."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from copy import copy
from typing import Any, TypeVar

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.utils.translation import gettext

from apps.core.jobs.queue import Progress
from apps.core.models import Change, Record, User
from apps.core.records import write_record
from apps.core.tabular.cells import quoted
from apps.core.tabular.kinds import Row
from apps.core.tabular.reading import TableReader
from apps.core.tabular.report import Place
from apps.core.tabular.values import column_name

R = TypeVar("R", bound=Record)
MOST_DIGITS = 24
PROGRESS_ROWS = 200
LOG_BATCH = 2000


def _padded_twin(model: type[R], field: str, text: str) -> R | None:
    """The one record whose number is this one with leading zeros."""
    if not re.fullmatch(r"[1-9][0-9]*", text):
        return None
    padded = [text.zfill(width) for width in range(len(text) + 1, MOST_DIGITS)]
    twins = list(model._default_manager.filter(**{f"{field}__in": padded})[:2])
    return twins[0] if len(twins) == 1 else None


def conflict(record: object, earlier: Place | None) -> str:
    message = gettext("%(record)s is also at %(place)s, with another value.")
    return message % {"record": quoted(str(record)), "place": earlier}


class ImportSession:
    def __init__(self, reader: TableReader, user: User | None, origin: str, progress: Progress) -> None:
        self.reader, self.report, self.user, self.origin, self.progress = reader, reader.report, user, origin, progress
        self.place: Place | None = None
        self._unlogged: list[Change] = []
        # What the present row has done.
        self._actions: set[str] = set()
        self._loaded = 0
        # Records that this file has written, with the row and the values that did it.
        self._written: dict[tuple[Any, ...], tuple[Place | None, dict[str, Any], Any]] = {}
        self._found: dict[tuple[Any, ...], Any] = {}

    @contextmanager
    def checking(self, row: Row) -> Iterator[None]:
        """Turn a refusal into an error at its cell."""
        self.place = row.place
        try:
            yield
        except ValidationError as error:
            for name, errors in error.update_error_dict({}).items():
                for message in ValidationError(errors).messages:
                    self.report.error(message, row.place, self._column_name(name, row))

    @contextmanager
    def loading(self, row: Row) -> Iterator[None]:
        """As `checking`, and count the row by what it did."""
        self._actions.clear()
        self._loaded += 1
        if self._loaded % PROGRESS_ROWS == 0:
            self.progress(self.reader.share_read * self._loaded / self.reader.count)
        with self.checking(row):
            yield
            if Change.Action.CREATED in self._actions:
                self.report.created += 1
            elif self._actions:
                self.report.changed += 1
            else:
                self.report.unchanged += 1

    def _column_name(self, field: str, row: Row) -> str:
        for column in self.reader.kind.columns:
            if field in (column.name, column.path):
                return column_name(column, row.headers.get(column.name))
        return "" if field == NON_FIELD_ERRORS else field

    def warn(self, message: str) -> None:
        self.report.warn(message, self.place)

    def find(self, model: type[R], field: str, text: str, column: str) -> R:
        """The record that a cell refers to."""
        if (model, text) not in self._found:
            found = model._default_manager.filter(**{field: text}).first()
            if found is None and (found := _padded_twin(model, field, text)):
                message = gettext("%(value)s is taken to be %(record)s without its leading zeros.")
                self.warn(message % {"value": quoted(text), "record": quoted(str(found))})
            self._found[model, text] = found
        if found := self._found[model, text]:
            return found  # type: ignore[no-any-return]
        message = gettext("%(value)s is not in the register of %(records)s. Enter or import it first.")
        raise ValidationError({column: message % {"value": quoted(text), "records": model._meta.verbose_name_plural}})

    def identifier(self, model: type[R], field: str, text: str) -> dict[str, str]:
        """The key of a record that the row may create."""
        if twin := _padded_twin(model, field, text):
            message = gettext(
                "%(value)s and %(record)s are kept as two records. Did a spreadsheet drop the leading zeros?"
            )
            self.warn(message % {"value": quoted(text), "record": quoted(str(twin))})
        return {field: text}

    def upsert(self, model: type[R], key: Mapping[str, Any], values: Mapping[str, Any]) -> R:
        """Create or update the record with this key. Values that are not its fields are left out."""
        fields = {field.name: field for field in model._meta.fields}
        own = {
            name: fields[name].get_default() if value is None else value
            for name, value in values.items()
            if name in fields and name not in key
        }
        identity = (model, *key.values())
        if identity in self._written:
            return self._repeated(identity, own)  # type: ignore[no-any-return]
        old = model._default_manager.filter(**key).first()
        record = self.updated(old or model(), {**key, **own})
        self.save(old, record)
        self._written[identity] = (self.place, own, record)
        return record

    @staticmethod
    def updated(record: R, values: Mapping[str, Any]) -> R:
        record = copy(record)
        for name, value in values.items():
            setattr(record, name, value)
        return record

    def save(self, old: R | None, record: R) -> None:
        if change := write_record(old, record, self.user, self.origin):
            self.log(change)
            self.note(change.action, record)

    def note(self, action: str, record: Record) -> None:
        self._actions.add(action)
        for doubt in record.doubts():
            self.warn(doubt)

    def log(self, change: Change) -> None:
        self._unlogged.append(change)
        if len(self._unlogged) == LOG_BATCH:
            self.write_log()

    def write_log(self) -> None:
        Change.objects.bulk_create(self._unlogged)
        self._unlogged = []

    def _repeated(self, identity: tuple[Any, ...], values: dict[str, Any]) -> Any:
        place, earlier, record = self._written[identity]
        for name, value in values.items():
            if earlier.get(name, value) != value:
                raise ValidationError({name: conflict(record, place)})
        return record
