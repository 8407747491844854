"""Tables written in markup: ODS, HTML, and the XML of Excel 2003. The last two often end in .xls."""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import groupby
from typing import IO, Any

from lxml import etree, html

from apps.core.tabular import limits
from apps.core.tabular.cells import Cell, RawLine, Sheet
from apps.core.tabular.window import too_wide

TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
EXCEL = "{urn:schemas-microsoft-com:office:spreadsheet}"


def _xml_rows(file: IO[bytes], tag: str) -> Iterator[Any]:
    """Rows one at a time, each freed once it has been read."""
    for _event, row in etree.iterparse(file, tag=tag, resolve_entities=False, no_network=True):
        yield row
        row.clear()
        while row.getprevious() is not None:
            del row.getparent()[0]


def _put(cells: list[Cell], position: int, value: Cell, times: int = 1) -> None:
    if value is None or value == "":
        return
    if position + times > limits.COLUMNS:
        raise too_wide()
    cells += [None] * (position - len(cells)) + [value] * times


def read_ods(content: IO[bytes]) -> Iterator[Sheet]:
    def sheet_name(row: Any) -> str:
        return str(next(row.iterancestors(f"{TABLE}table")).get(f"{TABLE}name"))

    for name, rows in groupby(_xml_rows(content, f"{TABLE}table-row"), sheet_name):
        yield Sheet(name, _ods_lines(rows))


def _ods_lines(rows: Iterator[Any]) -> Iterator[RawLine]:
    number = 1
    for row in rows:
        cells: list[Cell] = []
        position = 0
        for cell in row:
            times = int(cell.get(f"{TABLE}number-columns-repeated", 1))
            _put(cells, position, _ods_value(cell), times)
            position += times
        times = int(row.get(f"{TABLE}number-rows-repeated", 1))
        if cells:
            yield from ((number + offset, cells) for offset in range(times))
        number += times


def _ods_value(cell: Any) -> Cell:
    for gap in cell.iter(f"{TEXT}s", f"{TEXT}tab", f"{TEXT}line-break"):
        gap.text = " "
    shown = " ".join("".join(paragraph.itertext()) for paragraph in cell.iterchildren(f"{TEXT}p"))
    match cell.get(f"{OFFICE}value-type"):
        case "float" | "currency" if not re.fullmatch(r"0\d+", shown):
            return float(cell.get(f"{OFFICE}value"))
        case "date":
            return datetime.fromisoformat(cell.get(f"{OFFICE}date-value"))
        case "time" if found := re.fullmatch(r"PT(\d+)H(\d+)M([\d.]+)S", cell.get(f"{OFFICE}time-value")):
            return timedelta(hours=int(found[1]), minutes=int(found[2]), seconds=float(found[3]))
        case "boolean":
            return bool(cell.get(f"{OFFICE}boolean-value") == "true")
    return shown


def read_excel_xml(file: IO[bytes]) -> Iterator[Sheet]:
    def sheet_name(row: Any) -> str:
        return str(row.getparent().getparent().get(f"{EXCEL}Name"))

    for name, rows in groupby(_xml_rows(file, f"{EXCEL}Row"), sheet_name):
        yield Sheet(name, _excel_xml_lines(rows))


def _excel_xml_lines(rows: Iterator[Any]) -> Iterator[RawLine]:
    number = 0
    for row in rows:
        number = int(row.get(f"{EXCEL}Index", number + 1))
        cells: list[Cell] = []
        position = 0
        for cell in row.iterchildren(f"{EXCEL}Cell"):
            position = int(cell.get(f"{EXCEL}Index", position + 1))
            for data in cell.iterchildren(f"{EXCEL}Data"):
                text = "".join(data.itertext())
                _put(cells, position - 1, float(text) if data.get(f"{EXCEL}Type") == "Number" else text)
            position += int(cell.get(f"{EXCEL}MergeAcross", 0))
        yield number, cells


def read_html(text: str) -> Iterator[Sheet]:
    document = html.document_fromstring(re.sub(r"^\s*<\?xml[^>]*>", "", text))
    yield Sheet("", enumerate(_html_rows(document), start=1))


def _html_rows(document: Any) -> Iterator[list[Cell]]:
    """Every table in turn with a blank row before it, and the text around them as titles."""
    for line_break in document.iter("br", "p", "div"):
        line_break.tail = "\n" + (line_break.tail or "")
    # Column to the value that a cell above spreads into it, and for how many more rows.
    spread: dict[int, tuple[str, int]] = {}
    for element in document.iter("table", "tr", "pre", "p", "caption", "h1", "h2", "h3", "h4"):
        if element.tag == "table":
            spread = {}
            yield []
        elif element.tag != "tr":
            if next(element.iterancestors("td", "th"), None) is None and element.find(".//table") is None:
                yield from ([line] for line in element.text_content().splitlines())
        elif element.find(".//table") is None:
            yield _html_cells(element, spread)


def _html_cells(row: Any, spread: dict[int, tuple[str, int]]) -> list[Cell]:
    taken = {position: value for position, (value, rows_left) in spread.items() if rows_left > 0}
    spread.update({position: (value, rows_left - 1) for position, (value, rows_left) in spread.items()})
    position = 0
    for cell in row.iterchildren("td", "th"):
        across, down = (int(span) if (span := cell.get(name, "")).isdecimal() else 1 for name in ("colspan", "rowspan"))
        while position in taken:
            position += 1
        if position + across > limits.COLUMNS:
            raise too_wide()
        for offset in range(max(across, 1)):
            taken[position + offset] = "" if offset else cell.text_content()
            spread[position + offset] = (taken[position + offset], down - 1)
    return [taken.get(position) for position in range(max(taken, default=-1) + 1)]
