"""Telling a file's format by its content, and reading its sheets within the limits."""

import os
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import IO

from django.core.exceptions import ValidationError
from django.utils.translation import gettext

from apps.core.tabular import limits
from apps.core.tabular.cells import RawLine, Sheet, TableError, not_a_table
from apps.core.tabular.decoding import detect_encoding
from apps.core.tabular.delimited import HeaderCounter, read_delimited
from apps.core.tabular.window import too_long

SAMPLE_BYTES = 256 * 1024
STREAMED_PARTS = re.compile(r"worksheets/[^/]*$|^content\.xml$")
UNREAD_PARTS = re.compile(r"media/|drawings/|calcChain|pivot|externalLinks/|Pictures/|Thumbnails/")
ROW_END = re.compile(rb"</(?:\w+:)?(?:table-)?row>")
ZIP_MARK = b"PK\x03\x04"
XLS_MARKS = (b"\xd0\xcf\x11\xe0", b"\x09\x00\x04\x00", b"\x09\x02\x06\x00", b"\x09\x04\x06\x00", b"\x09\x08")


@contextmanager
def _damage_refused() -> Iterator[None]:
    """Parsers of damaged workbooks fail in any way at all."""
    try:
        yield
    except TableError:
        raise
    except ValidationError as error:
        raise TableError(error.messages[0]) from error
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
    limits.check_size(size, limits.FILE_MB)
    file.seek(0)
    head = file.read(SAMPLE_BYTES)
    if not size:
        raise TableError(gettext("The file is empty."))
    # The workbook libraries are imported late: most files are plain text.
    if head.startswith(ZIP_MARK):
        return _zipped_sheets(file, most_rows)
    if head.startswith(XLS_MARKS):
        from apps.core.tabular.excel import read_xls

        limits.check_size(size, limits.WHOLE_FILE_MB)
        return read_xls(head + file.read())
    if head.startswith((b"%PDF", b"{\\rtf", b"\x1f\x8b", b"Rar!", b"7z\xbc")):
        raise not_a_table()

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

        limits.check_size(size, limits.MARKUP_MB)
        if "<Workbook" in opening:
            return markup.read_excel_xml(file)
        return markup.read_html(file.read().decode(encoding))
    if sum(chunk.count(b"\n") for chunk in _chunks(file)) > _most_lines(most_rows):
        raise too_long(most_rows)
    file.seek(0)
    return read_delimited(file, encoding, count_headers)


def _chunks(file: IO[bytes]) -> Iterator[bytes]:
    return iter(partial(file.read, limits.MB), b"")


def _most_lines(most_rows: int) -> int:
    """For a quick count before any row is read. It leaves room for blank lines; the exact one comes with the rows."""
    return 2 * most_rows + limits.TITLE_ROWS


def _check_unpacked(archive: zipfile.ZipFile, most_rows: int) -> None:
    """Rows are parsed one at a time and all else is held whole, so what lies outside rows is counted too."""
    too_large = gettext("The workbook is too large when unpacked: the limit is %(limit)d MB. Save it as CSV.")
    members = archive.infolist()
    if (
        len(members) > limits.ARCHIVE_MEMBERS
        or sum(each.file_size for each in members) > limits.UNPACKED_MB * limits.MB
    ):
        raise TableError(too_large % {"limit": limits.UNPACKED_MB})
    rows = loose_tags = 0
    for member in members:
        if UNREAD_PARTS.search(member.filename):
            continue
        if not STREAMED_PARTS.search(member.filename) and member.file_size > limits.WHOLE_FILE_MB * limits.MB:
            raise TableError(too_large % {"limit": limits.WHOLE_FILE_MB})
        for chunk in _chunks(archive.open(member)):
            ends = len(ROW_END.findall(chunk)) if STREAMED_PARTS.search(member.filename) else 0
            rows += ends
            if not ends and not ("sharedStrings" in member.filename and b"si>" in chunk):
                loose_tags += chunk.count(b"<")
            if rows > _most_lines(most_rows):
                raise too_long(most_rows)
            if loose_tags > limits.LOOSE_TAGS:
                raise TableError(gettext("The workbook has too much besides its rows. Save the table as CSV."))


def _zipped_sheets(file: IO[bytes], most_rows: int) -> Iterator[Sheet]:
    archive = zipfile.ZipFile(file)
    _check_unpacked(archive, most_rows)
    if "content.xml" in archive.namelist():
        from apps.core.tabular.markup import read_ods

        return read_ods(archive.open("content.xml"))
    if "xl/workbook.xml" in archive.namelist():
        from apps.core.tabular.excel import read_xlsx

        return read_xlsx(file)
    raise not_a_table()
