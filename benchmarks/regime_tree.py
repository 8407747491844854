"""Hydraulics and heat of a tree of 10,000 sections."""

from pathlib import Path

from benchmarks.harness import Result
from benchmarks.networks import random_network
from benchmarks.pandapipes_peer import race


def run(_folder: Path) -> Result:
    return race(random_network(10_000, seed=1))
