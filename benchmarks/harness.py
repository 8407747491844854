"""What the cases that run inside the product share."""

import os
import resource
import sys
import time
import uuid
from collections.abc import Callable
from pathlib import Path
from statistics import median

import django
import psycopg
from django.core.management import call_command

REPEATS = 3

Result = dict[str, float | str]


def portal_environment(folder: Path, on_servers: bool) -> dict[str, str]:
    """With `on_servers`, a new database and queue on the servers that scripts/with-servers.sh has started, if any."""
    name, found = f"heatportal_{uuid.uuid4().hex}", {"HEATPORTAL_HOME": str(folder / "home")}
    if on_servers and (server := os.environ.get("TEST_DATABASE_URL")):
        with psycopg.connect(server, autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name}")
        found |= {"DATABASE_URL": f"{server.rsplit('/', 1)[0]}/{name}", "REDIS_URL": os.environ["TEST_REDIS_URL"]}
    return found | {"HEATPORTAL_QUEUE": name}


def start_django() -> None:
    os.environ["DJANGO_SETTINGS_MODULE"] = "heatportal.settings"
    django.setup()


def start_portal(folder: Path, on_servers: bool = False) -> None:
    """An empty Russian installation in this process. Import models only after it."""
    os.environ |= portal_environment(folder, on_servers)
    start_django()
    with Path(os.devnull).open("w") as nowhere:
        call_command("init", stdout=nowhere)


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def peak_mb() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def compare(ours: Callable[[], object], bare: Callable[[], object], baseline: str, repeats: int = REPEATS) -> Result:
    """In turns, so that a busy moment falls on both."""
    ours_s, baseline_s = zip(*((seconds(ours), seconds(bare)) for _ in range(repeats)), strict=True)
    return {"ours_s": median(ours_s), "baseline_s": median(baseline_s), "baseline": baseline, "peak_mb": peak_mb()}
