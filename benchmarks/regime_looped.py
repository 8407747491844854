"""Hydraulics and heat of 10,000 sections, with 1 % more links between nodes picked at random."""

from pathlib import Path

from benchmarks.harness import Result
from benchmarks.networks import random_network
from benchmarks.pandapipes_peer import race


def run(_folder: Path) -> Result:
    return race(random_network(10_000, seed=1, more_links=0.01))
