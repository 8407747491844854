from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from apps.core.jobs import queue
from apps.core.jobs.running import live_percent, run_job
from apps.core.models import Job
from tests.helpers import run_queued_jobs, text_of


@pytest.fixture
def start(sign_in, monkeypatch):
    def start_job(handler):
        monkeypatch.setitem(queue.JOB_TYPES, "trial", queue.JobType("Trial", handler))
        return queue.start_job("trial", "Subject", {}, start_job.client.user)

    start_job.client = sign_in("clerk")
    return start_job


def test_progress_is_seen_while_the_job_runs(start):
    seen = []

    def handler(job, progress):
        progress(0.4)
        seen.append((live_percent(Job.objects.get()), text_of(start.client.get(job.get_absolute_url()))))
        return "/acts/"

    job = start(handler)
    run_queued_jobs()
    assert seen[0][0] == 40
    assert "Running: 40 %" in seen[0][1]
    assert start.client.get(job.get_absolute_url()).url == "/acts/"


def test_a_message_delivered_twice_runs_the_job_once(start):
    runs = []
    job = start(lambda *_: runs.append(1) or "/")
    run_job(job.pk)
    run_job(job.pk)
    assert runs == [1]


@pytest.mark.parametrize(
    ("error", "shown"), [(ValidationError("No price."), "No price."), (KeyError("private"), "KeyError")]
)
def test_a_failure_is_readable_and_can_be_retried(start, error, shown):
    errors = [error]

    def handler(*_):
        if errors:
            raise errors.pop()
        return "/"

    job = start(handler)
    run_queued_jobs()
    page = text_of(start.client.get(job.get_absolute_url()))
    assert shown in page
    assert "private" not in page
    start.client.post(f"/jobs/{job.pk}/retry/")
    run_queued_jobs()
    assert Job.objects.get().state == "done"


@pytest.mark.parametrize(("silent_s", "attempts", "state"), [(5, 1, "running"), (90, 1, "queued"), (90, 3, "failed")])
def test_a_job_whose_heartbeat_stops_is_queued_again_but_not_for_ever(start, silent_s, attempts, state):
    start(lambda *_: "/")
    Job.objects.update(state="running", attempts=attempts, heartbeat_at=timezone.now() - timedelta(seconds=silent_s))
    queue.revive_stalled_jobs()
    assert Job.objects.get().state == state


def test_another_role_does_not_see_the_job(start, sign_in):
    url = start(lambda *_: "/").get_absolute_url()
    assert (sign_in("engineer").get(url).status_code, sign_in("administrator").get(url).status_code) == (404, 200)
