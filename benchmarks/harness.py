"""What the cases that run inside the product share."""

import os
import resource
import sys
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median

import django
from django.core.management import call_command

REPEATS = 3

Result = dict[str, float | str]


def start_django() -> None:
    os.environ["DJANGO_SETTINGS_MODULE"] = "heatportal.settings"
    django.setup()


def start_portal(folder: Path) -> None:
    """An empty Russian installation in this process. Import models only after it."""
    os.environ["HEATPORTAL_HOME"] = str(folder / "home")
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
