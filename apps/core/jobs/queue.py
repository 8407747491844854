"""Putting jobs in the queue, and putting them back when a worker or a message is lost."""

import logging
from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from functools import partial
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone, translation
from django_stubs_ext import StrOrPromise

from apps.core.models import Installation, Job, Role, User

STALLED_AFTER = timedelta(seconds=settings.JOB_STALLED_S)
MOST_ATTEMPTS = 3

logger = logging.getLogger(__name__)

# Called with the share of the work that is done, from 0 to 1.
Progress = Callable[[float], None]
# Does the work and returns the address of its result. It must be safe to run twice.
Handler = Callable[[Job, Progress], str]


@dataclass(frozen=True)
class JobType:
    title: StrOrPromise
    handler: Handler


JOB_TYPES: dict[str, JobType] = {}


def no_progress(_share: float) -> None:
    """For work that nobody is watching."""


def job_handler(kind: str, title: StrOrPromise) -> Callable[[Handler], Handler]:
    def register(handler: Handler) -> Handler:
        JOB_TYPES[kind] = JobType(title, handler)
        return handler

    return register


def jobs_of(user: User) -> QuerySet[Job]:
    """A job's subject and error may hold what another role must not see."""
    jobs = Job.objects.select_related("user")
    return jobs if user.role == Role.ADMINISTRATOR else jobs.filter(user__role=user.role)


@transaction.atomic
def start_job(kind: str, subject: str, arguments: dict[str, Any], user: User | None) -> Job:
    """A form sent twice joins the job that the first one started."""
    Installation.lock()
    for job in (jobs_of(user) if user else Job.objects).filter(
        kind=kind, state__in=[Job.State.QUEUED, Job.State.RUNNING]
    ):
        if job.arguments == arguments:
            return job
    return queue_job(kind, subject, arguments, user)


def queue_job(kind: str, subject: str, arguments: dict[str, Any], user: User | None) -> Job:
    job = Job.objects.create(
        kind=kind, subject=subject[:300], arguments=arguments, user=user, language=translation.get_language() or "en"
    )
    transaction.on_commit(partial(_send, job.pk))
    return job


def retry_job(job: Job) -> None:
    failed = Job.objects.filter(pk=job.pk, state=Job.State.FAILED)
    if failed.update(
        state=Job.State.QUEUED, attempts=0, percent=0, error="", finished_at=None, heartbeat_at=timezone.now()
    ):
        transaction.on_commit(partial(_send, job.pk))


def revive_stalled_jobs() -> None:
    stalled = Job.objects.filter(
        state__in=[Job.State.QUEUED, Job.State.RUNNING], heartbeat_at__lt=timezone.now() - STALLED_AFTER
    )
    for job in stalled:
        still_stalled = stalled.filter(pk=job.pk)
        if job.attempts >= MOST_ATTEMPTS:
            with translation.override(job.language):
                error = translation.gettext(
                    "The worker stopped each time it ran this job. Check its log and its memory."
                )
            still_stalled.update(state=Job.State.FAILED, error=error, finished_at=timezone.now())
        elif still_stalled.update(state=Job.State.QUEUED, heartbeat_at=timezone.now()):
            _send(job.pk)


def _send(job_id: int) -> None:
    # Imported late: most commands never talk to the broker.
    from kombu.exceptions import OperationalError

    from heatportal.celery import app

    try:
        app.send_task("heatportal.run_job", args=[job_id], retry=False)
    except (OperationalError, OSError):
        logger.exception("Job %s could not be sent to the broker; the scheduler will send it again.", job_id)
