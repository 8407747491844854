"""Newton's method on the flows of the chords. The tree carries the rest, so mass balances at every step."""

import numpy as np
from scipy.linalg import cho_factor, cho_solve
from scipy.sparse import csr_array, diags_array
from scipy.sparse.linalg import splu

from apps.calculation.norms.tables import Array
from apps.calculation.regime.friction import Law
from apps.calculation.regime.sweeps import SpanningTree

# With more, such as a chord for every consumer's orifice, the vertices' sparse equations are quicker.
MOST_DENSE_LOOPS = 500
MOST_STEPS = 80
TOLERANCE = 1e-5
# Pa per kg/s. A source has no resistance at all.
LEAST_SLOPE = 1e-6


class UnsettledError(Exception):
    def __init__(self, branch: int) -> None:
        self.branch = branch


class FewLoops:
    """Works on the branches that lie on loops, and no others."""

    def __init__(self, tree: SpanningTree) -> None:
        loops = tree.loops()
        self.tree, self.rows = tree, np.unique(loops.indices).astype(np.intp)
        self.loops = loops[:, self.rows]
        self.transposed = self.loops.T.tocsr()

    def step(self, drops: Array, slopes: Array) -> Array:
        scaled = csr_array((self.loops.data * slopes[self.loops.indices], self.loops.indices, self.loops.indptr))
        factors = cho_factor((scaled @ self.transposed).toarray(), check_finite=False)
        return cho_solve(factors, -(self.loops @ drops), check_finite=False)

    def spread(self, chord_flows: Array) -> Array:
        return self.transposed @ chord_flows


class ManyLoops:
    def __init__(self, tree: SpanningTree) -> None:
        self.tree, self.rows = tree, np.arange(len(tree.start))
        live = np.flatnonzero(tree.reached[tree.start] & tree.reached[tree.end])
        places = tree.place[np.concatenate([tree.start[live], tree.end[live]])]
        shape = (len(tree.order), len(tree.start))
        # Without the root, whose pressure is known.
        self.incidence = csr_array((np.repeat([1.0, -1.0], len(live)), (places, np.tile(live, 2))), shape=shape)[1:]

    def step(self, drops: Array, slopes: Array) -> Array:
        tree, chords = self.tree, self.tree.chords
        pressures, excess = tree.pressures(drops), np.zeros(len(drops))
        excess[chords] = drops[chords] - pressures[tree.start[chords]] + pressures[tree.end[chords]]
        weighted = self.incidence @ diags_array(1 / slopes)
        factors = splu(
            (weighted @ self.incidence.T).tocsc(),
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=0,
            relax=1,
            panel_size=1,
        )
        return ((self.incidence.T @ factors.solve(weighted @ excess) - excess) / slopes)[chords]

    def spread(self, chord_flows: Array) -> Array:
        return self.tree.flows(np.zeros(self.tree.count), chord_flows)


Loops = FewLoops | ManyLoops


def loops_of(tree: SpanningTree) -> Loops:
    return FewLoops(tree) if len(tree.chords) <= MOST_DENSE_LOOPS else ManyLoops(tree)


def balance_loops(loops: Loops, law: Law, flows: Array, usual_flows: Array | None) -> Array:
    """Give `usual_flows` at a cold start, where a branch at rest would seem to have no resistance."""
    rows, chords = loops.rows, loops.tree.chords
    own, moving, chord_flows = law.only(rows), flows[rows], flows[chords]
    for turn in range(MOST_STEPS):
        drops, slopes = own.drop_and_slope(moving)
        is_cold = usual_flows is not None and not turn
        if usual_flows is not None and is_cold:
            slopes = np.maximum(slopes, own.drop_and_slope(usual_flows[rows])[1])
        step = loops.step(drops, np.maximum(slopes, LEAST_SLOPE))
        moving, chord_flows = moving + loops.spread(step), chord_flows + step
        errors = np.abs(step) / (1 + np.abs(chord_flows))
        if errors.max() < TOLERANCE and not is_cold:
            flows = flows.copy()
            flows[rows] = moving
            return flows
    raise UnsettledError(int(chords[errors.argmax()]))
