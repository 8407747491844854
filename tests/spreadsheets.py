"""Tables written as other programs write them."""

import csv
import html
import io
from datetime import date

import openpyxl
import xlwt
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow
from odf.text import P


def as_text(rows, delimiter=";", encoding="utf-8", newline="\r\n"):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=newline).writerows(rows)
    return text.getvalue().encode(encoding)


def as_ruled_text(rows, encoding="cp866"):
    lines = ["| " + " | ".join(f"{cell:14}" for cell in row) + " |" if len(row) > 1 else "".join(row) for row in rows]
    return ("\n" + "-" * 60 + "\n").join(lines).encode(encoding)


def as_html(rows, encoding="cp1251"):
    body = "".join("<tr>" + "".join(f"<td>{html.escape(str(cell))}</td>" for cell in row) + "</tr>" for row in rows)
    return f"<html><body><table>{body}</table></body></html>".encode(encoding)


def as_excel_xml(rows):
    cells = (
        "".join(f'<Cell><Data ss:Type="String">{html.escape(str(cell))}</Data></Cell>' for cell in row) for row in rows
    )
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    body = "".join(f"<Row>{row}</Row>" for row in cells)
    sheet = f'<Worksheet ss:Name="S"><Table>{body}</Table></Worksheet>'
    return f'<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}">{sheet}</Workbook>'.encode()


def _saved(workbook):
    file = io.BytesIO()
    workbook.save(file)
    return file.getvalue()


def as_xlsx(*sheets, adjust=None):
    workbook = openpyxl.Workbook()
    for number, rows in enumerate(sheets):
        sheet = workbook.create_sheet(f"Лист{number + 1}")
        for row in rows:
            sheet.append(row)
    del workbook["Sheet"]
    if adjust:
        adjust(workbook)
    return _saved(workbook)


def as_xls(rows):
    workbook = xlwt.Workbook()
    sheet, styles = workbook.add_sheet("Лист1"), [xlwt.easyxf(), xlwt.easyxf(num_format_str="DD.MM.YYYY")]
    for number, row in enumerate(rows):
        for position, cell in enumerate(row):
            sheet.write(number, position, cell, styles[isinstance(cell, date)])
    return _saved(workbook)


def as_ods(rows):
    document, table = OpenDocumentSpreadsheet(), Table(name="Лист1")
    for row in rows:
        table.addElement(line := TableRow())
        for value in row:
            typed = {"valuetype": "float", "value": value} if isinstance(value, int | float) else {}
            typed = {"valuetype": "date", "datevalue": value.isoformat()} if isinstance(value, date) else typed
            line.addElement(cell := TableCell(**typed))
            cell.addElement(P(text=str(value)))
        line.addElement(TableCell(numbercolumnsrepeated=16000))
    table.addElement(rest := TableRow(numberrowsrepeated=1_000_000))
    rest.addElement(TableCell())
    document.spreadsheet.addElement(table)
    return _saved(document)
