"""The one way a record is written: checked, in a transaction, and logged."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from decimal import Decimal
from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.db import models, transaction
from django.utils.translation import gettext

from apps.core.models import Change, Installation, Record, User

R = TypeVar("R", bound=Record)
# Given the stored record and the new one. The first is None on creation, the second on deletion.
Guard = Callable[[R | None, R | None], None]

HIDDEN = "•••"
UNLOGGED_FIELDS = {"id", "password", "last_login", "number_key", "outline", "result", "token_hash"}
_guards: dict[type[Record], list[Guard[Any]]] = defaultdict(list)


def guard(model: type[R]) -> Callable[[Guard[R]], Guard[R]]:
    """Let a later app veto changes to an earlier app's records, as billing does for closed months."""

    def register(check: Guard[R]) -> Guard[R]:
        _guards[model].append(check)
        return check

    return register


def tidy_text(text: str) -> str:
    return " ".join(text.split())


def changed_fields(old: R, new: R) -> list["models.Field[Any, Any]"]:
    return [
        field
        for field in new._meta.fields
        if field.name not in UNLOGGED_FIELDS and getattr(old, field.attname) != getattr(new, field.attname)
    ]


def _logged(record: Record | None, field: "models.Field[Any, Any]") -> str | int | bool | None:
    value = getattr(record, field.name) if record else None
    if record and value and field.name in record.personal_fields:
        return HIDDEN
    if isinstance(value, Decimal):
        return f"{value.normalize():f}"
    return value if value is None or isinstance(value, int) else str(value)


def as_stored(record: object, names: Iterable[str]) -> dict[str, Any]:
    """These attributes as a document's JSON holds them."""
    values = {name: getattr(record, name) for name in names}
    return {name: value if value is None or isinstance(value, int) else str(value) for name, value in values.items()}


def describe_change(old: R | None, new: R | None, user: User | None, origin: str) -> Change:
    record = new or old
    assert record is not None
    if old and new:
        action, fields = Change.Action.CHANGED, changed_fields(old, new)
    elif old:
        action, fields = Change.Action.DELETED, [f for f in old._meta.fields if f.name not in UNLOGGED_FIELDS]
    else:
        action, fields = Change.Action.CREATED, []
    return Change(
        user=user,
        origin=origin[:255],
        model=record._meta.label_lower,
        record_id=record.pk,
        record=f"№ {record.pk}" if record.personal_fields else str(record)[:300],
        action=action,
        fields={field.name: [_logged(old, field), _logged(new, field)] for field in fields},
    )


def check_record(old: R | None, new: R) -> None:
    new.check_rules()
    for check in _guards[type(new)]:
        check(old, new)


def write_record(old: R | None, new: R, user: User | None, origin: str = "") -> Change | None:
    """Check and save, inside the caller's locked transaction. The caller stores the returned log row."""
    for field in new._meta.fields:
        if isinstance(field, models.CharField):
            setattr(new, field.attname, tidy_text(getattr(new, field.attname)))
    if old and not changed_fields(old, new):
        return None
    check_record(old, new)
    new.save()
    return describe_change(old, new, user, origin)


@transaction.atomic
def save_record(record: Record, user: User | None, seen_version: int | None = None) -> None:
    """Raises ValidationError, also if the record has changed since the version that its editor saw."""
    Installation.lock()
    old = type(record)._default_manager.filter(pk=record.pk).first() if record.pk else None
    if record.pk and (old is None or seen_version not in (None, version_of(record))):
        raise ValidationError(
            gettext("Someone else changed this record while you were editing it. Check its history, then save again."),
            code="stale",
        )
    record.validate_unique()
    record.validate_constraints()
    if change := write_record(old, record, user):
        change.save()


@transaction.atomic
def delete_record(record: Record, user: User | None) -> None:
    Installation.lock()
    for check in _guards[type(record)]:
        check(record, None)
    change = describe_change(record, None, user, "")
    try:
        record.delete()
    except models.ProtectedError as error:
        kinds = sorted({str(row._meta.verbose_name_plural) for row in error.protected_objects})
        message = gettext("It cannot be deleted while these refer to it: %(kinds)s.")
        raise ValidationError(message % {"kinds": ", ".join(kinds)}) from error
    change.save()


def history_of(record: models.Model) -> models.QuerySet[Change]:
    return Change.objects.filter(model=record._meta.label_lower, record_id=record.pk).select_related("user")


def version_of(record: Record) -> int:
    return history_of(record).values_list("pk", flat=True).first() or 0
