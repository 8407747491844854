"""A city against one with ten times the contracts: the month close, and every page. It takes over an hour."""

import gc
import json
import os
import subprocess
import sys
from pathlib import Path
from statistics import median
from typing import Any

from benchmarks.close_month import CONTRACTS, undone
from benchmarks.harness import Result, peak_mb, portal_environment, seconds, start_django

ITSELF = "benchmarks.city_scale"
SHOWN = 10
PAGE_REPEATS = 7
City = dict[str, str]


def measure(what: str) -> None:
    """Of the city that the environment names."""
    start_django()
    from apps.billing.closing import close_month, next_month_to_close
    from benchmarks.city.pages import serve_times

    month = next_month_to_close()
    if what == "pages":
        serve_times(month)
        return
    gc.set_threshold(20_000)  # as the command does
    with undone():
        print(json.dumps([seconds(lambda: close_month(month, None, signs=False)), peak_mb()]))


def _start(city: City, *arguments: str) -> Any:
    command = [sys.executable, "-m", *arguments]
    return subprocess.Popen(command, env=os.environ | city, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


def _output(city: City, *arguments: str) -> str:
    process = _start(city, *arguments)
    output: str = process.communicate()[0]
    if process.returncode:
        sys.exit(f"{arguments[0]} failed.")
    return output


def _page_s(process: Any, name: str) -> float:
    print(name, file=process.stdin, flush=True)
    return float(process.stdout.readline())


def worst_page_ratio(small: City, large: City) -> float:
    """The cities take turns, so that a busy moment falls on both."""
    with _start(small, ITSELF, "pages") as first, _start(large, ITSELF, "pages") as second:
        names = set(json.loads(first.stdout.readline())) & set(json.loads(second.stdout.readline()))
        times: dict[str, list[float]] = {}
        for name in names:
            turns = [(_page_s(first, name), _page_s(second, name)) for _ in range(PAGE_REPEATS)]
            times[name] = [median(column) for column in zip(*turns, strict=True)]
    ratios = {name: large_s / small_s for name, (small_s, large_s) in times.items()}
    large_times = [each[1] for each in times.values()]
    print(f"{len(times)} pages: median {median(large_times):.3f} s, slowest {max(large_times):.2f} s. Slowed most:")
    for name in sorted(ratios, key=ratios.__getitem__, reverse=True)[:SHOWN]:
        print(f"  {name:36}{times[name][0]:7.3f}{times[name][1]:7.3f}{ratios[name]:6.2f}")
    return max(ratios.values())


def compare_closes(small: City, large: City) -> Result:
    """The short close runs before and after the long one."""
    before, (large_s, large_mb), after = (json.loads(_output(city, ITSELF, "close")) for city in (small, large, small))
    baseline = f"the close of a tenth of the contracts, at a peak of {max(before[1], after[1]):.0f} MB"
    return {"ours_s": large_s, "baseline_s": (before[0] + after[0]) / 2, "baseline": baseline, "peak_mb": large_mb}


def run(folder: Path) -> Result:
    cities = {size: portal_environment(folder / str(size), on_servers=True) for size in (CONTRACTS, 10 * CONTRACTS)}
    for size, city in cities.items():
        _output(city, "benchmarks.city", str(size))
    small, large = cities.values()
    return {"worst_page_ratio": worst_page_ratio(small, large), **compare_closes(small, large)}


if __name__ == "__main__":
    measure(sys.argv[1])
