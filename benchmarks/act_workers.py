"""A month's PDFs signed by two workers, against one. On PostgreSQL and Redis if they are there."""

import os
import signal
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path

from benchmarks.harness import Result, peak_mb, start_portal

ACTS = 800
# The time runs from this many signed, by when every worker has loaded its libraries.
WARM = 20


@contextmanager
def _workers(count: int) -> Iterator[None]:
    command = [sys.executable, "-m", "heatportal", "worker", "--concurrency=1", "--no-scheduler"]
    workers = [subprocess.Popen(command, start_new_session=True) for _ in range(count)]
    try:
        yield
    finally:
        for worker in workers:
            os.killpg(worker.pid, signal.SIGKILL)
            worker.wait()


def _signing_s(month: date, workers: int) -> float:
    from apps.core.jobs.queue import start_job
    from apps.core.models import Job
    from apps.documents.models import SignedFile

    with _workers(workers):
        start_job("close-month", "", {"month": f"{month:%Y-%m}"}, None)
        while Job.objects.filter(state__in=[Job.State.QUEUED, Job.State.RUNNING]).exists():
            time.sleep(1)
    times = sorted(SignedFile.objects.filter(document__act__month=month).values_list("signed_at", flat=True))
    if len(times) != ACTS:
        sys.exit("Not every act was signed.")
    return (times[-1] - times[WARM]).total_seconds()


def run(folder: Path) -> Result:
    start_portal(folder, on_servers=True)
    from apps.calculation.months import add_months
    from benchmarks.city.building import build
    from benchmarks.city.registers import City

    build(city := City(ACTS, houses=2, months=2))
    one_s, two_s = _signing_s(add_months(city.open_month, -1), 1), _signing_s(city.open_month, 2)
    return {"ours_s": two_s, "baseline_s": one_s, "baseline": "one worker, on as many acts", "peak_mb": peak_mb()}
