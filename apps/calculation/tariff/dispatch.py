"""Sharing a load among boilers for the least fuel."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from apps.calculation.norms.tables import Array

PARTS = 200
MOST_ROUNDS = 20
# Of the fuel. A second boiler is not started for less, and rounding on another machine changes no choice.
LEAST_GAIN = 1e-7


@dataclass(frozen=True)
class Unit:
    most: float
    # Kilograms a Gcal, at each load in %.
    rate: Callable[[Array], Array]
    # The loads at which that rate bends.
    knots_percent: Sequence[float]

    def cost(self, shares: Array, whole: float) -> Array:
        """In parts of the whole load, so that costs compare alike at any size."""
        kg = shares / whole * self.rate(100 * shares / self.most)
        return np.where(shares > self.most * (1 + 1e-12), np.inf, kg.round(9) + (shares > 0) * 150 * LEAST_GAIN)


def _on_a_grid(units: Sequence[Unit], load: float) -> Array:
    """Dynamic programming over equal parts of the load. Near full power no parts fit, and all are loaded alike."""
    parts = np.arange(PARTS + 1)
    left = parts[:, None] - parts
    best, picks = np.where(parts == 0, 0.0, np.inf), []
    for unit in units:
        totals = np.where(left >= 0, best[left] + unit.cost(load * parts / PARTS, load), np.inf).round(8)
        picks.append(totals.argmin(axis=1))
        best = totals.min(axis=1)
    if np.isinf(best[PARTS]):
        return load * np.array([unit.most for unit in units]) / sum(unit.most for unit in units)
    shares, remaining = [], PARTS
    for pick in reversed(picks):
        shares.append(load * pick[remaining] / PARTS)
        remaining -= pick[remaining]
    return np.array(shares[::-1])


def _split(one: Unit, other: Unit, shares: Array, load: float) -> Array | None:
    """A cheaper split of what two boilers carry together, if there is one."""
    both = shares.sum()
    low, high = max(both - other.most, 0), min(both, one.most)
    bends = [np.array(one.knots_percent) * one.most / 100, both - np.array(other.knots_percent) * other.most / 100]
    tries = np.clip(np.concatenate([[shares[0]], *bends, np.linspace(low, high, PARTS + 1)]), low, high)
    costs = (one.cost(tries, load) + other.cost(both - tries, load)).round(8)
    at = costs.argmin()
    return np.array([tries[at], both - tries[at]]) if costs[at] < costs[0] - 15 * LEAST_GAIN else None


def dispatch(units: Sequence[Unit], load: float) -> Array:
    """Each unit's share. The load must be within their sum."""
    if not load:
        return np.zeros(len(units))
    shares = _on_a_grid(units, load)
    for _ in range(MOST_ROUNDS):
        moved = False
        for one, other in combinations(range(len(units)), 2):
            if (better := _split(units[one], units[other], shares[[one, other]], load)) is not None:
                shares[[one, other]], moved = better, True
        if not moved:
            break
    return shares
