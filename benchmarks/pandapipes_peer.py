"""pandapipes as a process beside ours, and the comparison of the two. It pins a SciPy of its own."""

import json
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np

from benchmarks.harness import Result, peak_mb, seconds, start_django

HERE = Path(__file__).parent
VENV = HERE.parent / "build" / "pandapipes"
BASELINE = "pandapipes 0.15.0 with numba, warm: pipeflow() with Colebrook friction, in its bidirectional mode"
LIMITS = {"flow_share": 0.005, "drop_share": 0.005, "bar": 0.01, "water_c": 0.05}
# A share of next to nothing says little. Smaller flows and drops are compared as if they were this large.
SMALL_T_H, SMALL_BAR = 1, 0.01
REPEATS = 5

Ask = Callable[..., dict[str, Any]]


@contextmanager
def peer() -> Iterator[Ask]:
    """Give it `network=` once. Asked again, it solves the same one."""
    if not (VENV / "installed").exists():
        subprocess.run([sys.executable, "-m", "venv", VENV], check=True)
        install = ["install", "--quiet", "--disable-pip-version-check", "--requirement", HERE / "peer/requirements.txt"]
        subprocess.run([VENV / "bin/pip", *map(str, install)], check=True)
        (VENV / "installed").touch()
    command = [VENV / "bin/python", HERE / "peer/solve.py"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:

        def ask(mode: str = "bidirectional", **request: Any) -> dict[str, Any]:
            assert process.stdout is not None
            print(json.dumps(request | {"mode": mode}), file=process.stdin, flush=True)
            return dict(json.loads(process.stdout.readline()))

        yield ask


def differences(network: dict[str, Any], theirs: dict[str, Any]) -> dict[str, float]:
    """The largest over all pipes and nodes. A drop is what a node has lost of the source's head."""
    from apps.calculation.registry import find_calculator

    result: Any = find_calculator("network-regime").run(network | {"shows_impossible": True})
    nodes, sections = [result.nodes[each["name"]] for each in network["nodes"]], result.sections.values()
    flows = np.array([getattr(each, name) for name in ("flow_t_h", "return_flow_t_h") for each in sections])
    bar, water_c = (
        np.array([[getattr(each, f"{side}_{unit}") for each in nodes] for side in ("supply", "return")])
        for unit in ("bar", "c")
    )
    their_bar = np.reshape(theirs["bar"], (2, -1))
    drops, their_drops = ((each[0, 0] - each[1, 0]) - (each[0] - each[1]) for each in (bar, their_bar))
    return {
        "flow_share": float((np.abs(flows - theirs["flow_t_h"]) / np.maximum(np.abs(flows), SMALL_T_H)).max()),
        "drop_share": float((np.abs(drops - their_drops) / np.maximum(np.abs(drops), SMALL_BAR)).max()),
        "bar": float(np.abs(bar - their_bar).max()),
        "water_c": float(np.abs(water_c.ravel() - theirs["water_c"]).max()),
    }


def require_agreement(found: dict[str, float]) -> dict[str, float]:
    if any(found[name] > LIMITS[name] for name in found):
        sys.exit(f"The two programs disagree: {found}")
    return {f"difference_{name}": value for name, value in found.items()}


def race(network: dict[str, Any]) -> Result:
    """Each starts from its own tables of the network, finds the topology afresh, and ends with arrays of results."""
    start_django()
    from apps.calculation.regime.grid import build_grid
    from apps.calculation.regime.schema import RegimeInput
    from apps.calculation.regime.solver import solve

    grid = build_grid(RegimeInput.model_validate(network))
    with peer() as ask:
        agreement = require_agreement(differences(network, ask(network=network)))
        turns = [(seconds(lambda: solve(grid)), ask()["seconds"], ask("sequential")["seconds"]) for _ in range(REPEATS)]
    ours_s, baseline_s, sequential_s = map(median, zip(*turns, strict=True))
    times = {"ours_s": ours_s, "baseline_s": baseline_s, "baseline_sequential_s": sequential_s}
    return {**times, "baseline": BASELINE, "peak_mb": peak_mb(), **agreement}
