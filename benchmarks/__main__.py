"""Runs each case beside its baseline and writes build/bench.json. Usage: python -m benchmarks [CASE]"""

import json
import os
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from importlib import import_module
from multiprocessing import get_context
from pathlib import Path

CASES = ["regime-tree", "regime-looped", "regime-year", "annual-losses", "archive-import", "close-month", "act-pdf"]
# Run only by name.
LONG_CASES = ["act-workers", "city-scale"]
RESULTS = Path(__file__).parent.parent / "build" / "bench.json"


def main() -> None:
    chosen = sys.argv[1:] or CASES
    if unknown := set(chosen) - {*CASES, *LONG_CASES}:
        sys.exit(f"There is no case {unknown.pop()!r}. Choose from: {', '.join(CASES + LONG_CASES)}.")
    results = json.loads(RESULTS.read_text()) if RESULTS.exists() else {}
    # Never the user's own database.
    for name in ("DATABASE_URL", "REDIS_URL"):
        os.environ.pop(name, None)
    print(f"{'case':18}{'ours, s':>10}{'baseline, s':>13}{'ratio':>8}{'peak, MB':>10}")
    for case in chosen:
        # A process for each case, so that its settings and its peak memory are its own.
        with ProcessPoolExecutor(1, get_context("spawn")) as process, tempfile.TemporaryDirectory() as folder:
            module = import_module(f"benchmarks.{case.replace('-', '_')}")
            result = results[case] = process.submit(module.run, Path(folder)).result()
        ours, baseline = result["ours_s"], result["baseline_s"]
        print(f"{case:18}{ours:10.3f}{baseline:13.3f}{ours / baseline:8.3f}{result['peak_mb']:10.0f}")
    RESULTS.parent.mkdir(exist_ok=True)
    RESULTS.write_text(json.dumps(results, indent=1) + "\n")


if __name__ == "__main__":
    main()
