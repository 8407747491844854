"""Importing a table: all of its rows or none."""

from collections.abc import Iterator
from contextlib import ExitStack
from functools import partial
from itertools import islice
from tempfile import TemporaryFile
from typing import IO

from django.db import transaction
from django.utils.translation import gettext

from apps.core.jobs.queue import Progress, no_progress
from apps.core.models import Installation, SavedHeader, User
from apps.core.tabular import limits
from apps.core.tabular.cells import TableError
from apps.core.tabular.kinds import Kind, Row
from apps.core.tabular.options import Options
from apps.core.tabular.reading import TableReader
from apps.core.tabular.report import Remark, Report, TooManyErrorsError
from apps.core.tabular.session import ImportSession


def import_table(
    kind: Kind,
    file: IO[bytes],
    name: str,
    options: Options,
    user: User | None,
    dry_run: bool = False,
    progress: Progress = no_progress,
) -> Report:
    """A dry run does all that the import does and then takes it back, so the two cannot disagree."""
    report = Report()
    saved = dict(SavedHeader.objects.filter(kind=kind.name).values_list("header", "column"))
    with ExitStack() as stack:
        if not file.seekable():
            piped, file = file, stack.enter_context(TemporaryFile())
            file.writelines(islice(iter(partial(piped.read, limits.MB), b""), limits.FILE_MB + 1))
        stack.enter_context(transaction.atomic())
        Installation.lock()
        session = ImportSession(TableReader(kind, file, options, saved, report), user, name, progress)
        try:
            if not (kind.load_file and kind.load_file(session)):
                _load(kind, session, session.reader.rows())
        except TableError as error:
            report.errors.append(Remark(str(error)))
        except TooManyErrorsError:
            report.errors.append(Remark(gettext("There are too many errors to read on.")))
        if dry_run or report.errors:
            transaction.set_rollback(True)
        else:
            session.write_log()
    return report


def _load(kind: Kind, session: ImportSession, rows: Iterator[Row]) -> None:
    if kind.load_rows:
        kind.load_rows(session, rows)
    elif kind.load_row:
        for row in rows:
            with session.loading(row):
                kind.load_row(session, row)
