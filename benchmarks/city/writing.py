"""Writing millions of rows as plain values."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.db import connection, models, transaction

from apps.core.bulk import insert_columns, reset_sequences


def write(model: type[models.Model], count: int, /, **given: Any) -> None:
    """A value is a list or a range, or one for all rows. What is not given is the field's default."""
    columns = {}
    for field in model._meta.concrete_fields:
        value = given.get(field.name, None if field.primary_key else field.get_default())
        if field.name in given and isinstance(value, list | range):
            is_json = isinstance(field, models.JSONField)
            columns[field.attname] = [field.get_db_prep_save(each, connection) for each in value] if is_json else value
        elif not field.primary_key:
            columns[field.attname] = [field.get_db_prep_save(value, connection)] * count
    insert_columns(model, columns)
    if "id" in given:
        reset_sequences([model])


@contextmanager
def trusted() -> Iterator[None]:
    """On PostgreSQL, checking each reference would take most of the time."""
    with transaction.atomic(), connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("SET LOCAL session_replication_role = replica")
        yield
