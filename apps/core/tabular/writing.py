"""Writing CSV and XLSX in which a user's text is never a formula."""

import csv
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import IO, Any

from django.utils import timezone

from apps.core.tabular.cells import shield

SHEET_ROWS = 1_048_576


def _local(moment: datetime) -> datetime:
    return timezone.make_naive(moment) if timezone.is_aware(moment) else moment


def _csv_cell(value: Any, decimal_comma: bool) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, Decimal | float | int):
        text = f"{Decimal(str(value)):f}"
        return text.replace(".", ",") if decimal_comma else text
    if isinstance(value, datetime):
        return _local(value).isoformat(timespec="seconds")
    return value.isoformat() if isinstance(value, date) else shield(str(value))


def write_csv(file: Any, rows: Iterable[Sequence[Any]], decimal_comma: bool = False) -> None:
    writer = csv.writer(file, delimiter=";" if decimal_comma else ",", lineterminator="\n")
    writer.writerows([_csv_cell(value, decimal_comma) for value in row] for row in rows)


def write_workbook(file: IO[bytes], sheets: Mapping[str, Iterable[Sequence[Any]]]) -> None:
    """Each sheet's first row is its header. What a sheet cannot hold goes on to another."""
    import xlsxwriter

    options = {"constant_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with xlsxwriter.Workbook(file, options) as workbook:
        bold = workbook.add_format({"bold": True, "text_wrap": True, "valign": "top", "bottom": 1})
        formats = {
            date: workbook.add_format({"num_format": "dd.mm.yyyy"}),
            datetime: workbook.add_format({"num_format": "dd.mm.yyyy hh:mm"}),
        }

        def start_sheet(name: str, header: Sequence[Any]) -> Any:
            sheet = workbook.add_worksheet(name)
            sheet.set_column(0, len(header) - 1, 18)
            sheet.freeze_panes(1, 0)
            sheet.write_row(0, 0, header, bold)
            return sheet

        for name, table in sheets.items():
            rows = iter(table)
            header = next(rows)
            sheet = start_sheet(name, header)
            for count, row in enumerate(rows):
                part, offset = divmod(count, SHEET_ROWS - 1)
                if part and not offset:
                    sheet = start_sheet(f"{name} {part + 1}", header)
                for position, value in enumerate(row):
                    if isinstance(value, str):
                        sheet.write_string(offset + 1, position, value)  # `write` would run "{=…}"
                    elif value is not None:
                        plain = _local(value) if isinstance(value, datetime) else value
                        sheet.write(offset + 1, position, plain, formats.get(type(value)))
