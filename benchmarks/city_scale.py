"""A city against one with ten times the contracts: the month close, and every page. It takes about an hour."""

import gc
import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

from benchmarks.close_month import CONTRACTS, undone
from benchmarks.harness import Result, peak_mb, portal_environment, seconds, start_django

SHOWN = 10


def measure(what: str) -> Any:
    """Of the city that the environment names."""
    start_django()
    from apps.billing.closing import close_month, next_month_to_close
    from benchmarks.city.pages import time_pages

    month = next_month_to_close()
    if what == "pages":
        return dict(time_pages(month))
    gc.set_threshold(20_000)  # as the command does
    with undone():
        return seconds(lambda: close_month(month, None, signs=False)), peak_mb()


def _output(environment: dict[str, str], *arguments: str) -> str:
    command = [sys.executable, "-m", *arguments]
    return subprocess.run(command, env=os.environ | environment, check=True, stdout=subprocess.PIPE, text=True).stdout


def compare_cities(cities: list[dict[str, str]]) -> Result:
    small, large = (json.loads(_output(city, "benchmarks.city_scale", "pages")) for city in cities)
    ratios = {name: large[name] / small[name] for name in small}
    print(f"{len(ratios)} pages, the slowest in {max(large.values()):.2f} s. Those that slow down most:")
    for name in sorted(ratios, key=ratios.__getitem__, reverse=True)[:SHOWN]:
        print(f"  {name:36}{small[name]:7.3f}{large[name]:7.3f}{ratios[name]:6.2f}")
    (small_s, small_mb), (large_s, large_mb) = (
        json.loads(_output(city, "benchmarks.city_scale", "close")) for city in cities
    )
    baseline = f"the close of a tenth of the contracts, at a peak of {small_mb:.0f} MB"
    figures = {"ours_s": large_s, "baseline_s": small_s, "peak_mb": large_mb, "worst_page_ratio": max(ratios.values())}
    return {**figures, "baseline": baseline}


def run(folder: Path) -> Result:
    cities = {size: portal_environment(folder / str(size), on_servers=True) for size in (CONTRACTS, 10 * CONTRACTS)}
    for size, environment in cities.items():
        _output(environment, "benchmarks.city", str(size))
    return compare_cities(list(cities.values()))


if __name__ == "__main__":
    print(json.dumps(measure(sys.argv[1])))
