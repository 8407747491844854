"""Reading and writing many rows as columns, past the ORM's cost for each row."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.db import connection, models
from django.db.models.functions import Cast

from apps.core.display import field_at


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
            with cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
        else:
            cursor.executemany(f"INSERT INTO {target} VALUES ({', '.join(['%s'] * len(columns))})", list(rows))
