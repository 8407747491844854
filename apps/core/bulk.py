"""Reading and writing many rows as columns, past the ORM's cost for each row."""

import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any

from django.core.management.color import no_style
from django.db import connection, models, transaction
from django.db.models.functions import Cast

from apps.core.display import field_at

# Saves a new row, at once or later.
Store = Callable[[models.Model], None]


def fetch_columns(rows: models.QuerySet[Any], paths: Mapping[str, str]) -> dict[str, Sequence[Any]]:
    """By name, each path's values. Decimals come as floats."""
    selected = [
        Cast(path, models.FloatField()) if isinstance(field_at(rows.model, path), models.DecimalField) else path
        for path in paths.values()
    ]
    with connection.cursor() as cursor:
        cursor.execute(*rows.values_list(*selected).query.sql_with_params())
        columns = list(zip(*cursor.fetchall(), strict=True))
    return dict(zip(paths, columns or [()] * len(paths), strict=True))


def insert_columns(model: type[models.Model], columns: Mapping[str, Sequence[Any]]) -> None:
    """Unchecked and unlogged, for rows that a calculation has made. The keys are the table's columns."""
    target = f"{model._meta.db_table} ({', '.join(map(connection.ops.quote_name, columns))})"
    rows = zip(*columns.values(), strict=True)
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            with connection.wrap_database_errors, cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
        else:
            cursor.executemany(f"INSERT INTO {target} VALUES ({', '.join(['%s'] * len(columns))})", list(rows))


def save_now(row: models.Model) -> None:
    row.save(force_insert=True)


def _take_keys(model: type[models.Model], count: int) -> Iterable[int]:
    if connection.vendor == "sqlite":
        last = model._base_manager.aggregate(last=models.Max("pk", default=0))["last"]
        return range(last + 1, last + 1 + count)
    with connection.cursor() as cursor:
        sequence = "pg_get_serial_sequence(%s, 'id')"
        cursor.execute(f"SELECT nextval({sequence}) FROM generate_series(1, %s)", [model._meta.db_table, count])
        return [key for (key,) in cursor.fetchall()]


def _column(field: Any, rows: list[models.Model]) -> list[Any]:
    if field.is_relation:
        targets = (field.get_cached_value(row, None) for row in rows)
        return [target.pk if target else getattr(row, field.attname) for row, target in zip(rows, targets, strict=True)]
    database = transaction.get_connection()
    return [field.get_db_prep_save(getattr(row, field.attname), database) for row in rows]


class NewRows:
    """Collects rows that may refer to each other, and inserts each model's at once, within a transaction."""

    def __init__(self) -> None:
        self.by_model: dict[type[models.Model], list[models.Model]] = defaultdict(list)

    def add(self, row: models.Model) -> None:
        self.by_model[type(row)].append(row)

    def insert(self) -> None:
        for model, rows in self.by_model.items():
            for row, key in zip(rows, _take_keys(model, len(rows)), strict=True):
                row.pk = key
        for model, rows in self.by_model.items():
            insert_columns(model, {str(field.column): _column(field, rows) for field in model._meta.concrete_fields})
        self.by_model.clear()


def let_others_write() -> None:
    """Between a long job's transactions. SQLite's waiting writers do not queue, but try again every 0.1 s."""
    if connection.vendor == "sqlite" and not connection.in_atomic_block:
        time.sleep(0.15)


def reset_sequences(tables: Sequence[type[models.Model]]) -> None:
    """After rows were inserted with their keys."""
    with connection.cursor() as cursor:
        for statement in connection.ops.sequence_reset_sql(no_style(), tables):
            cursor.execute(statement)


@contextmanager
def snapshot() -> Iterator[None]:
    """All queries inside see the database as it was at the first, and hold up no writer."""
    if connection.in_atomic_block:
        yield
        return
    database: Any = transaction.get_connection()
    database.ensure_connection()
    with ExitStack() as stack:
        if database.vendor == "sqlite":
            stack.callback(setattr, database, "transaction_mode", database.transaction_mode)
            database.transaction_mode = "DEFERRED"
        stack.enter_context(transaction.atomic())
        if database.vendor == "postgresql":
            stack.enter_context(database.cursor()).execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
        yield
