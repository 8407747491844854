"""Which sections to relay for a given budget."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from apps.calculation.norms.tables import Array

# Sections far from where the budget runs out are taken, or left, by their payback alone.
CONTESTED = 300
MOST_BRANCHES = 2000


@dataclass(frozen=True)
class Choice:
    chosen: NDArray[np.bool_]
    # No set within the budget saves more.
    most_saving: float


def _greedy(costs: Array, budget: float) -> NDArray[np.bool_]:
    chosen = np.zeros(len(costs), dtype=bool)
    for at, cost in enumerate(costs.tolist()):
        if cost <= budget:
            chosen[at], budget = True, budget - cost
    return chosen


def best_set(savings: Array, costs: Array, budget: float) -> Choice:
    """The greatest yearly saving that the budget buys: a knapsack problem. Costs must be above zero."""
    from scipy.optimize import Bounds, LinearConstraint, milp  # imported late: it takes half a second

    chosen = np.zeros(len(costs), dtype=bool)
    worth = np.flatnonzero((savings > 0) & (costs <= budget))
    order = worth[np.argsort(costs[worth] / savings[worth], kind="stable")]
    savings, costs = savings[order], costs[order]
    fitting = int(np.searchsorted(np.cumsum(costs), budget, side="right"))
    picked, most = _greedy(costs, budget), savings[:fitting].sum()
    if fitting < len(order):
        most += (budget - costs[:fitting].sum()) * savings[fitting] / costs[fitting]
        first = max(min(fitting - CONTESTED // 2, len(order) - CONTESTED), 0)
        contested, left = slice(first, first + CONTESTED), budget - costs[:first].sum()
        # Scaled up, since the solver's tolerances are absolute.
        scale = 1e6 / savings[contested].max()
        solved = milp(
            -savings[contested] * scale,
            constraints=LinearConstraint(costs[contested] * 1e6 / left, ub=1e6),
            integrality=np.ones(len(costs[contested])),
            bounds=Bounds(0, 1),
            options={"mip_rel_gap": 1e-9, "node_limit": MOST_BRANCHES},
        )
        if solved.x is not None:
            rival = np.arange(len(order)) < first
            rival[contested] = solved.x > 0.5
            if costs[rival].sum() <= budget and savings[rival].sum() > savings[picked].sum():
                picked = rival
            if solved.success and len(order) <= CONTESTED:
                most = max(-solved.fun / scale, savings[picked].sum())
    chosen[order[picked]] = True
    return Choice(chosen, float(most))
