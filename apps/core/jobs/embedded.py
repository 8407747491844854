"""The worker process that `serve` keeps beside the web server."""

import os
import signal
import subprocess
import sys
from contextlib import suppress
from threading import Event, Thread

from django.db import DatabaseError

from apps.core.models import Job

RESTART_PAUSE_S = 2
GRACE_S = 10


class EmbeddedWorker(Thread):
    """Starts the worker again if it dies."""

    def __init__(self) -> None:
        super().__init__()
        self.stopping = Event()
        self.grace_s = 0

    def run(self) -> None:
        command = [sys.executable, "-m", "heatportal", "worker", "--until-stdin-closes"]
        while not self.stopping.is_set():
            # In a session of its own, so that it and its children are stopped from here and not by Ctrl+C.
            with subprocess.Popen(command, stdin=subprocess.PIPE, start_new_session=True) as process:
                while process.poll() is None and not self.stopping.wait(0.2):
                    pass
                if self.grace_s:
                    process.terminate()
                    with suppress(subprocess.TimeoutExpired):
                        process.wait(self.grace_s)
                # A job cut short is in the job table, and runs again.
                with suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)
            self.stopping.wait(RESTART_PAUSE_S)

    def stop(self) -> None:
        # Celery takes several seconds to stop even when idle, so it is waited for only when it has a job.
        with suppress(DatabaseError):
            self.grace_s = GRACE_S if Job.objects.filter(state=Job.State.RUNNING).exists() else 0
        self.stopping.set()
        self.join()
