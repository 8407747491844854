"""Reports over all of an installation's records.

A small installation works one out for each page view. In a large one a job prepares it, and the page says as of when.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any, Generic, TypeVar

from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.deprecation import MiddlewareMixin
from django_stubs_ext import StrOrPromise
from pydantic import TypeAdapter

from apps.core.access import signed_in_user
from apps.core.bulk import snapshot
from apps.core.jobs.queue import start_job
from apps.core.models import Installation, Job, ReportPart, User

Summary = TypeVar("Summary")
Row = TypeVar("Row")
PART_ROWS = 200
# Whoever opens an older one has it prepared again.
FRESH = timedelta(minutes=30)
REPORTS: dict[str, "Report[Any, Any]"] = {}


class StoredRows(Sequence[Row]):
    """Reads only the parts that a slice touches."""

    def __init__(self, head: ReportPart, reader: TypeAdapter[list[Row]]) -> None:
        self.head, self.reader = head, reader

    def __len__(self) -> int:
        return self.head.rows

    def __iter__(self) -> Iterator[Row]:
        yield from self[:]

    def __getitem__(self, wanted: Any) -> Any:
        if isinstance(wanted, int):
            return self[wanted : wanted + 1 or None][0]
        start, stop, _step = wanted.indices(len(self))
        before, offset = divmod(start, PART_ROWS)
        numbers = (before + 1, (stop - 1) // PART_ROWS + 1)
        parts = ReportPart.objects.filter(report=self.head.report, number__range=numbers).order_by("number")
        return [row for part in parts for row in self.reader.validate_json(part.content)][
            offset : offset + stop - start
        ]


@dataclass(frozen=True)
class Figures(Generic[Summary, Row]):
    summary: Summary
    rows: Sequence[Row]
    # None if it has just been worked out.
    as_of: datetime | None = None


class NotPreparedError(Exception):
    """Sends the user to the job that prepares the report."""

    def __init__(self, job: Job) -> None:
        self.job = job


@dataclass(frozen=True)
class Report(Generic[Summary, Row]):
    name: str
    title: StrOrPromise
    summary_type: type[Summary]
    row_type: type[Row]
    # Takes the argument, such as a month. What it returns holds no translated text.
    work: Callable[[str], tuple[Summary, list[Row]]]
    is_quick: Callable[[], bool]
    renews: bool = True

    def __post_init__(self) -> None:
        REPORTS[self.name] = self

    @property
    def _rows(self) -> TypeAdapter[list[Row]]:
        return TypeAdapter(list[self.row_type])  # type: ignore[name-defined]

    def prepare(self, argument: str) -> None:
        key, as_of = f"{self.name} {argument}", timezone.now()
        with snapshot():
            summary, rows = self.work(argument)
        writer, contents = self._rows, [TypeAdapter(self.summary_type).dump_json(summary)]
        contents += [writer.dump_json(rows[at : at + PART_ROWS]) for at in range(0, len(rows), PART_ROWS)]
        with transaction.atomic():
            Installation.lock()
            ReportPart.objects.filter(report=key).delete()
            ReportPart.objects.bulk_create(
                ReportPart(report=key, number=number, content=content.decode(), rows=len(rows), as_of=as_of)
                for number, content in enumerate(contents)
            )

    def _start(self, argument: str, user: User | None, page: str = "/") -> Job:
        arguments = {"report": self.name, "argument": argument, "page": page}
        return start_job("report", f"{self.title} {argument}".strip(), arguments, user)

    def _stored(self, argument: str) -> Figures[Summary, Row] | None:
        if not (head := ReportPart.objects.filter(report=f"{self.name} {argument}", number=0).first()):
            return None
        summary = TypeAdapter(self.summary_type).validate_json(head.content)
        return Figures(summary, StoredRows(head, self._rows), head.as_of)

    def glance(self, argument: str = "") -> Figures[Summary, Row] | None:
        """For a page that can do without it until it is prepared."""
        if self.is_quick():
            return Figures(*self.work(argument))
        found = self._stored(argument)
        if not (found and found.as_of and (not self.renews or timezone.now() - found.as_of < FRESH)):
            own = Job.objects.filter(kind="report", arguments__report=self.name, arguments__argument=argument)
            # One that has failed is tried again, but not for every page view.
            if not own.exclude(state=Job.State.DONE).filter(heartbeat_at__gt=timezone.now() - FRESH).exists():
                self._start(argument, None)
        return found

    def read(self, request: HttpRequest, argument: str = "") -> Figures[Summary, Row]:
        """For the report's own page, where a POST asks for it anew. Raises NotPreparedError."""
        if self.is_quick():
            return Figures(*self.work(argument))
        if request.method != "POST" and self._stored(argument) and (found := self.glance(argument)):
            return found
        page = request.get_full_path()
        raise NotPreparedError(
            self._start(argument, signed_in_user(request), page if len(page) < 200 else request.path)
        )


def forget_reports() -> None:
    """After a change that leaves them all far out of date."""
    ReportPart.objects.all().delete()


class ReportMiddleware(MiddlewareMixin):
    def process_exception(self, _request: HttpRequest, error: Exception) -> HttpResponse | None:
        return redirect(error.job) if isinstance(error, NotPreparedError) else None
