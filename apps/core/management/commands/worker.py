import os
import signal
import sys
from threading import Thread
from typing import Any

from django.conf import settings
from django.core.management.base import CommandParser
from django.db import connections

from apps.core.commands import PortalCommand


class Command(PortalCommand):
    help = "Run a Celery worker, with the scheduler that requeues lost jobs."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--concurrency", type=int, default=2, help="jobs at a time (default: 2)")
        parser.add_argument("--no-scheduler", action="store_true", help="leave the scheduler to another worker")
        parser.add_argument("--until-stdin-closes", action="store_true", help="stop when the parent process is gone")

    def handle(self, concurrency: int, no_scheduler: bool, until_stdin_closes: bool, **_: Any) -> None:
        os.environ.setdefault("CELERY_SKIP_CHECKS", "1")
        from heatportal.celery import app

        connections.close_all()
        if until_stdin_closes:
            Thread(target=_stop_with_parent, daemon=True).start()
        scheduler = [] if no_scheduler else ["--beat", "--scheduler=celery.beat.Scheduler"]
        quiet = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
        os.chdir(settings.BASE_DIR)
        app.worker_main(["--quiet", "worker", f"--concurrency={concurrency}", *quiet, *scheduler])


def _stop_with_parent() -> None:
    while os.read(sys.stdin.fileno(), 1024):
        pass
    os.kill(os.getpid(), signal.SIGTERM)
