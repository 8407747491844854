"""Running one job in a worker, with a heartbeat and live progress."""

import logging
import time
from contextlib import suppress
from threading import Event, Thread

from django.core.cache import cache
from django.core.exceptions import ValidationError
from django.db import DatabaseError, InterfaceError, OperationalError, close_old_connections, connection
from django.db.models import F
from django.utils import timezone, translation

from apps.calculation.notes import CalculationError
from apps.core.jobs.queue import JOB_TYPES, STALLED_AFTER
from apps.core.models import Job

HEARTBEAT_S = STALLED_AFTER.total_seconds() / 12
PROGRESS_S = 0.25

logger = logging.getLogger(__name__)


def _progress_key(job: Job) -> str:
    return f"job-{job.pk}-{job.created_at.timestamp()}-{job.attempts}"


def live_percent(job: Job) -> int:
    with suppress(Exception):  # the cache is a convenience, and may be down
        return max(job.percent, cache.get(_progress_key(job), 0))
    return job.percent


class _Heartbeat(Thread):
    """Progress also goes through the cache: on SQLite, a job in a transaction blocks writes to its own row."""

    def __init__(self, job: Job) -> None:
        super().__init__(daemon=True)
        self.job = job
        self.stopped = Event()
        self.reported_at = 0.0

    def report(self, share: float) -> None:
        self.job.percent = min(int(share * 100), 99)
        if time.monotonic() - self.reported_at > PROGRESS_S:
            self.reported_at = time.monotonic()
            with suppress(Exception):
                cache.set(_progress_key(self.job), self.job.percent)

    def run(self) -> None:
        while not self.stopped.wait(HEARTBEAT_S):
            with suppress(DatabaseError):
                running = Job.objects.filter(pk=self.job.pk, state=Job.State.RUNNING)
                running.update(heartbeat_at=timezone.now(), percent=self.job.percent)
            connection.close()


def run_job(job_id: int) -> None:
    queued = Job.objects.filter(pk=job_id, state=Job.State.QUEUED)
    if not queued.update(state=Job.State.RUNNING, attempts=F("attempts") + 1, heartbeat_at=timezone.now()):
        return
    job = Job.objects.get(pk=job_id)
    heartbeat = _Heartbeat(job)
    heartbeat.start()
    with translation.override(job.language):
        try:
            outcome = _outcome(job, heartbeat)
        finally:
            heartbeat.stopped.set()
    Job.objects.filter(pk=job_id).exclude(state=Job.State.DONE).update(finished_at=timezone.now(), **outcome)


def _unexpected(error: Exception) -> str:
    if isinstance(error, OperationalError | InterfaceError):
        return translation.gettext("The connection to the database was lost, or the database was too busy. Try again.")
    message = translation.gettext("An unexpected error stopped the job: %(error)s. The worker's log has the details.")
    return message % {
        "error": error.strerror if isinstance(error, OSError) and error.strerror else type(error).__name__
    }


def _outcome(job: Job, heartbeat: _Heartbeat) -> dict[str, object]:
    try:
        result_url = JOB_TYPES[job.kind].handler(job, heartbeat.report)
    except ValidationError as error:
        message = "\n".join(error.messages)
    except CalculationError as error:
        message = "\n".join(note.text for note in error.notes)
    except Exception as error:
        logger.exception("Job %s failed.", job.pk)
        if not connection.in_atomic_block:
            close_old_connections()
        message = _unexpected(error)
    else:
        return {"state": Job.State.DONE, "percent": 100, "result_url": result_url, "error": ""}
    return {"state": Job.State.FAILED, "error": message}
