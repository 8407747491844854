"""Telling a file's format by its content, and reading its sheets within the limits."""

import os
import re
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from itertools import accumulate
from typing import IO

from django.utils.translation import gettext

from apps.core.tabular import limits
from apps.core.tabular.cells import RawLine, Sheet, TableError
from apps.core.tabular.decoding import detect_encoding
from apps.core.tabular.delimited import HeaderCounter, read_delimited
from apps.core.tabular.window import too_long

SAMPLE_BYTES = 256 * 1024
ZIP_MARK = b"PK\x03\x04"
XLS_MARKS = (b"\xd0\xcf\x11\xe0", b"\x09\x00\x04\x00", b"\x09\x02\x06\x00", b"\x09\x04\x06\x00", b"\x09\x08")


def refuse_over(size: int, most_mb: int) -> None:
    if size > most_mb * limits.MB:
        raise TableError(gettext("The file is too large: the limit is %(limit)d MB.") % {"limit": most_mb})


@contextmanager
def _damage_refused() -> Iterator[None]:
    """Parsers of damaged workbooks fail in any way at all."""
    try:
        yield
    except TableError:
        raise
    except Exception as error:
        raise TableError(
            gettext("The file is damaged, or protected by a password. Open it and save it again.")
        ) from error


def read_sheets(file: IO[bytes], encoding: str, count_headers: HeaderCounter, most_rows: int) -> Iterator[Sheet]:
    """Raises TableError, also while the sheets' lines are read."""
    with _damage_refused():
        for count, sheet in enumerate(_sheets(file, encoding, count_headers, most_rows), start=1):
            if count > limits.SHEETS:
                raise TableError(gettext("The workbook has more than %(limit)d sheets.") % {"limit": limits.SHEETS})
            yield replace(sheet, lines=_guarded(sheet.lines))


def _guarded(lines: Iterator[RawLine]) -> Iterator[RawLine]:
    with _damage_refused():
        yield from lines


def _sheets(file: IO[bytes], encoding: str, count_headers: HeaderCounter, most_rows: int) -> Iterator[Sheet]:
    size = file.seek(0, os.SEEK_END)
    refuse_over(size, limits.FILE_MB)
    file.seek(0)
    head = file.read(SAMPLE_BYTES)
    if not head:
        raise TableError(gettext("The file is empty."))
    # The workbook libraries are imported late: most files are plain text.
    if head.startswith(ZIP_MARK):
        return _zipped_sheets(file, most_rows)
    if head.startswith(XLS_MARKS):
        from apps.core.tabular.excel import read_xls

        refuse_over(size, limits.WHOLE_FILE_MB)
        return read_xls(head + file.read())
    if head.startswith((b"%PDF", b"{\\rtf", b"\x1f\x8b", b"Rar!", b"7z\xbc")):
        raise TableError(gettext("This is not a table. Use CSV, TSV, XLSX, XLS, ODS or HTML."))

    sample = head
    while sample.isascii() and (more := file.read(SAMPLE_BYTES)):
        sample = head + more
    if not encoding or encoding.startswith("utf"):
        detected = detect_encoding(sample)
        # Detection knows the byte order and the mark.
        encoding = detected if detected.startswith(encoding) else encoding
    file.seek(0)
    opening = head.decode(encoding, "replace").lstrip()
    if opening.startswith("<") and re.search(r"<table|<html|<Workbook", opening, re.IGNORECASE):
        from apps.core.tabular import markup

        if "<Workbook" in opening:
            return markup.read_excel_xml(file)
        refuse_over(size, limits.WHOLE_FILE_MB // 4)
        return markup.read_html(file.read().decode(encoding))
    _refuse_if_far_too_long([file], b"\n", most_rows)
    file.seek(0)
    return read_delimited(file, encoding, count_headers)


def _refuse_if_far_too_long(parts: Iterable[IO[bytes]], row_end: bytes, most_rows: int) -> None:
    """A quick count, before any row is read. It leaves room for blank lines; the exact one comes with the rows."""
    chunks = (chunk for part in parts for chunk in iter(partial(part.read, limits.MB), b""))
    if any(count > 2 * most_rows + limits.TITLE_ROWS for count in accumulate(chunk.count(row_end) for chunk in chunks)):
        raise too_long(most_rows)


def _zipped_sheets(file: IO[bytes], most_rows: int) -> Iterator[Sheet]:
    archive = zipfile.ZipFile(file)
    members = archive.infolist()
    # Only the sheets are streamed; the other parts are loaded whole.
    loaded = sum(
        each.file_size for each in members if not re.search(r"worksheets/|media/|^content\.xml", each.filename)
    )
    if (
        len(members) > limits.ARCHIVE_MEMBERS
        or sum(each.file_size for each in members) > limits.UNPACKED_MB * limits.MB
        or loaded > limits.SHARED_STRINGS_MB * limits.MB
    ):
        message = gettext("The workbook is too large when unpacked: the limit is %(limit)d MB. Save it as CSV.")
        raise TableError(message % {"limit": limits.UNPACKED_MB})
    names = archive.namelist()
    if "content.xml" in names:
        from apps.core.tabular.markup import read_ods

        _refuse_if_far_too_long([archive.open("content.xml")], b"</table:table-row>", most_rows)
        return read_ods(archive.open("content.xml"))
    if "xl/workbook.xml" in names:
        from apps.core.tabular.excel import read_xlsx

        _refuse_if_far_too_long((archive.open(name) for name in names if "worksheets/" in name), b"</row>", most_rows)
        return read_xlsx(file)
    raise TableError(gettext("This is not a table. Use CSV, TSV, XLSX, XLS, ODS or HTML."))
