"""Tables as files for the browser to save."""

import codecs
from collections.abc import Iterable, Sequence
from io import TextIOWrapper
from tempfile import TemporaryFile
from typing import Any

from django.http import FileResponse
from django.utils.translation import get_language

from apps.core.tabular.writing import write_csv, write_workbook

FORMATS = ("csv", "xlsx")


def table_download(name: str, rows: Iterable[Sequence[Any]], file_format: str) -> FileResponse:
    """The first row is the header. A CSV file is written as the user's spreadsheet expects one."""
    file = TemporaryFile()  # noqa: SIM115 - the response closes it
    if file_format == "xlsx":
        write_workbook(file, {name: rows})
    else:
        file.write(codecs.BOM_UTF8)
        text = TextIOWrapper(file, encoding="utf-8", newline="")
        write_csv(text, rows, decimal_comma=get_language() != "en")
        text.detach()
    file.seek(0)
    return FileResponse(file, as_attachment=True, filename=f"{name}.{file_format}")
