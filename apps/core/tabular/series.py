"""Writing long dated series, such as weather and readings, without several queries for each row."""

from collections.abc import Mapping
from datetime import date
from typing import Any, Generic, TypeVar

from django.core.exceptions import ValidationError

from apps.core.models import Change, Record
from apps.core.records import check_record, describe_change
from apps.core.tabular.report import Place
from apps.core.tabular.session import ImportSession, conflict

R = TypeVar("R", bound=Record)
BATCH = 2000


class DatedSeries(Generic[R]):
    """For a model with one row per parent and `date`, whose rules do not look at its other rows."""

    def __init__(self, session: ImportSession, model: type[R], parent_field: str, fields: list[str]) -> None:
        self.session, self.model, self.parent_field, self.fields = session, model, parent_field, fields
        self.stored: dict[int, dict[date, tuple[Any, ...]]] = {}
        # Where the file gave each parent's day.
        self.places: dict[tuple[int, date], Place] = {}
        self.unsaved: list[R] = []

    def values_of(self, parent: Record) -> dict[date, tuple[Any, ...]]:
        """The parent's days as they stand, with what this file has put in."""
        if parent.pk not in self.stored:
            rows = self.model._default_manager.filter(**{self.parent_field: parent}).values_list("date", *self.fields)
            self.stored[parent.pk] = {row[0]: row[1:] for row in rows}
        return self.stored[parent.pk]

    def put(self, parent: Record, day: date, values: Mapping[str, Any], place: Place) -> bool:
        """Whether it changed anything. Call within `session.loading`."""
        days, wanted = self.values_of(parent), tuple(values[name] for name in self.fields)
        earlier = self.places.setdefault((parent.pk, day), place)
        if days.get(day) == wanted:
            return False
        key = {self.parent_field: parent, "date": day}
        record = self.model(**key, **dict(zip(self.fields, wanted, strict=True)))
        if earlier != place:
            raise ValidationError({self.fields[0]: conflict(record, earlier)})
        if day in days:
            old = self.model._default_manager.get(**key)
            self.session.save(old, self.session.updated(old, dict(zip(self.fields, wanted, strict=True))))
        else:
            check_record(None, record)
            self.session.note(Change.Action.CREATED, record)
            self.unsaved.append(record)
            if len(self.unsaved) == BATCH:
                self.flush()
        days[day] = wanted
        return True

    def flush(self) -> None:
        saved, self.unsaved = self.model._default_manager.bulk_create(self.unsaved), []
        for record in saved:
            self.session.log(describe_change(None, record, self.session.user, self.session.origin))
