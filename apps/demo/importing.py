"""The demo goes in through the import that users' files go through."""

from io import BytesIO, StringIO
from typing import Any

from django.core.exceptions import ValidationError

from apps.core.tabular.importing import import_table
from apps.core.tabular.kinds import KINDS
from apps.core.tabular.options import Options
from apps.core.tabular.writing import write_csv


def import_bytes(kind: str, content: bytes, options: Options) -> None:
    report = import_table(KINDS[kind], BytesIO(content), "demo", options, None)
    if report.errors:
        raise ValidationError([f"The demo's {kind}: {error}" for error in report.errors])


def import_rows(kind: str, rows: list[dict[str, Any]]) -> None:
    text, names = StringIO(), list({name: None for row in rows for name in row})
    write_csv(text, [names, *([row.get(name) for name in names] for row in rows)])
    import_bytes(kind, text.getvalue().encode(), Options())
