"""Compares random networks with pandapipes, and keeps its results for the first few as the tests' expected values.

Usage: python -m benchmarks.agreement
"""

import json
from collections import defaultdict
from typing import Any

from benchmarks.harness import start_django
from benchmarks.networks import random_network
from benchmarks.pandapipes_peer import HERE, LIMITS, differences, peer

NETWORKS, KEPT = 80, 8
EXPECTED = HERE.parent / "tests" / "calculation" / "pandapipes.jsonl"


def sample(seed: int) -> dict[str, Any]:
    """Odd seeds have loops, and every other pair has hills."""
    return random_network(60, seed, more_links=0.1 * (seed % 2), hills_m=1.5 * (seed // 2 % 2))


def main() -> None:
    start_django()
    with peer() as ask:
        theirs = [ask(network=sample(seed)) for seed in range(NETWORKS)]
    kept = (
        {name: [round(each, 5) for each in own[name]] for name in ("flow_t_h", "bar", "water_c")}
        for own in theirs[:KEPT]
    )
    EXPECTED.write_text("".join(json.dumps(each) + "\n" for each in kept))
    groups = defaultdict(list)
    for seed, own in enumerate(theirs):
        if own:
            groups[("trees", "loops", "trees on hills", "loops on hills")[seed % 4]].append(
                differences(sample(seed), own)
            )
    print(f"pandapipes did not converge on {theirs.count({})} of {NETWORKS}.")
    for name, found in groups.items():
        within = sum(all(each[key] <= limit for key, limit in LIMITS.items()) for each in found)
        worst = ", ".join(f"{key} {max(each[key] for each in found):.5f}" for key in LIMITS)
        print(f"{name}: {within} of {len(found)} within the limits. Worst: {worst}")


if __name__ == "__main__":
    main()
