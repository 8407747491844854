"""XLSX and XLS workbooks."""

import io
import re
import warnings
from collections.abc import Iterator
from datetime import timedelta
from typing import IO, Any

import openpyxl
import xlrd

from apps.core.tabular.cells import Cell, Sheet

ZERO_PADDED = re.compile("00+")


def _padded(value: Cell, number_format: str | None) -> Cell:
    """A serial number kept as a number and shown with its leading zeros."""
    if (
        number_format
        and isinstance(value, int | float)
        and ZERO_PADDED.fullmatch(number_format)
        and value == int(value)
    ):
        return f"{int(value):0{len(number_format)}}"
    return value


def read_xlsx(file: IO[bytes]) -> Iterator[Sheet]:
    with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which are not read
        workbook = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
    sheet: Any
    for sheet in workbook.worksheets:
        # Programs other than Excel often declare the wrong size.
        sheet.reset_dimensions()
        rows = ([_padded(cell.value, cell.number_format) for cell in row] for row in sheet.iter_rows())
        yield Sheet(sheet.title, enumerate(rows, start=1), hidden=sheet.sheet_state != "visible")


def read_xls(content: bytes) -> Iterator[Sheet]:
    options = {"formatting_info": True, "ragged_rows": True, "on_demand": True, "logfile": io.StringIO()}
    book = xlrd.open_workbook(file_contents=content, **options)
    if book.biff_version < 80 and book.codepage in (None, 1252):  # old exports leave Cyrillic undeclared
        book = xlrd.open_workbook(file_contents=content, encoding_override="cp1251", **options)
    for index in range(book.nsheets):
        sheet = book.sheet_by_index(index)
        rows = ([_xls_value(book, cell) for cell in row] for row in sheet.get_rows())
        yield Sheet(sheet.name, enumerate(rows, start=1), hidden=bool(sheet.visibility))
        book.unload_sheet(index)


def _xls_value(book: Any, cell: Any) -> Cell:
    if cell.ctype == xlrd.XL_CELL_DATE:
        is_duration = cell.value < 366
        return timedelta(days=cell.value) if is_duration else xlrd.xldate_as_datetime(cell.value, book.datemode)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code[cell.value])
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_NUMBER and cell.xf_index < len(book.xf_list):
        number_format = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        return _padded(cell.value, number_format and number_format.format_str)
    return cell.value  # type: ignore[no-any-return]
