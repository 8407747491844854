"""Sums along a spanning tree and along the flow. Each is one triangular solve, so no Python loop walks the network."""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array, csgraph, csr_array
from scipy.sparse.linalg import spsolve, spsolve_triangular

from apps.calculation.norms.tables import Array

Index = NDArray[np.intp]
Mask = NDArray[np.bool_]


def _graph(count: int, start: Index, end: Index) -> csr_array:
    return csr_array((np.ones(len(start)), (start.astype(np.int32), end.astype(np.int32))), shape=(count, count))


class SpanningTree:
    """Of the vertices that the root reaches. A branch with both ends reached is in the tree, or else is a chord."""

    def __init__(self, count: int, root: int, start: Index, end: Index, may_join: int) -> None:
        """Only the first `may_join` branches may be in the tree."""
        self.count, self.start, self.end = count, start, end
        heads, tails = start[:may_join], end[:may_join]
        order, parent = csgraph.breadth_first_order(_graph(count, heads, tails), root, directed=False)
        self.order, self.parent, size = order.astype(np.intp), parent.astype(np.intp), len(order)
        self.place = np.full(count, -1)
        self.place[self.order] = np.arange(size)
        self.reached: Mask = self.place >= 0
        # By vertex: the branch to its parent, and +1 if that points away from the root.
        self.branch, self.sign = np.zeros(count, np.intp), np.zeros(count)
        for lower, upper, sign in ((heads, tails, -1), (tails, heads, 1)):
            rows = np.flatnonzero(self.parent[lower] == upper)
            self.branch[lower[rows]], self.sign[lower[rows]] = rows, sign
        below = self.order[1:]
        self._branches, self._signs = self.branch[below], self.sign[below]
        is_chord = self.reached[start] & self.reached[end]
        is_chord[self._branches] = False
        self.chords = np.flatnonzero(is_chord)
        columns, values = np.zeros(2 * size - 1, np.int32), np.ones(2 * size - 1)
        columns[1::2], columns[2::2], values[1::2] = self.place[self.parent[below]], np.arange(1, size), -1
        row_starts = np.maximum(np.arange(-1, 2 * size, 2, dtype=np.int32), 0)
        self._steps = csr_array((values, columns, row_starts), shape=(size, size))

    def flows(self, drawn: Array, chord_flows: Array) -> Array:
        """By branch, so that every vertex balances."""
        if len(self.chords):
            drawn = drawn + np.bincount(self.start[self.chords], chord_flows, self.count)
            drawn -= np.bincount(self.end[self.chords], chord_flows, self.count)
        fed = spsolve_triangular(self._steps.T, drawn[self.order], lower=False, unit_diagonal=True, overwrite_A=True)
        flows = np.zeros(len(self.start))
        flows[self._branches], flows[self.chords] = self._signs * fed[1:], chord_flows
        return flows

    def pressures(self, drops: Array) -> Array:
        """By vertex, from zero at the root. NaN where it is not reached."""
        steps, found = np.concatenate([[0], -self._signs * drops[self._branches]]), np.full(self.count, np.nan)
        found[self.order] = spsolve_triangular(self._steps, steps, unit_diagonal=True, overwrite_A=True)
        return found

    def loops(self) -> csr_array:
        """A row for each chord: ±1 for each branch of the loop that it closes."""
        own = np.arange(len(self.chords))
        parts = [(own, self.chords, np.ones(len(own)))]
        back, ahead = self.start[self.chords], self.end[self.chords]
        while len(own := own[keep := back != ahead]):
            back, ahead = back[keep], ahead[keep]
            climbs = self.place[back] > self.place[ahead]
            lower = np.where(climbs, back, ahead)
            parts.append((own, self.branch[lower], np.where(climbs, 1, -1) * self.sign[lower]))
            back, ahead = np.where(climbs, self.parent[lower], back), np.where(climbs, ahead, self.parent[lower])
        rows, branches, signs = map(np.concatenate, zip(*parts, strict=True))
        return csr_array((signs, (rows, branches)), shape=(len(self.chords), len(self.start)))


class Downstream:
    """Solves x[v] = b[v] + Σ weight × x[u] over the edges u → v."""

    def __init__(self, count: int, start: Index, end: Index) -> None:
        self.count, self.start, self.end = count, start, end
        # SciPy numbers the components against the flow. If it did not, or if a pump drives water in a ring,
        # the general solver takes over.
        labels = csgraph.connected_components(_graph(count, start, end), connection="strong")[1]
        self.is_ordered = bool((labels[start] > labels[end]).all() and labels.max() == count - 1)
        self.rank = (count - 1 - labels if self.is_ordered else np.arange(count)).astype(np.intp)
        own = np.arange(count)
        cells = np.concatenate([own * (count + 1), self.rank[start] * count + self.rank[end]])
        distinct, self._slots = np.unique(cells, return_inverse=True)
        columns, rows = np.divmod(distinct, count)
        column_starts = np.concatenate([[0], np.bincount(columns, minlength=count).cumsum()])
        self._matrix = csc_array(
            (np.zeros(len(rows)), rows.astype(np.int32), column_starts.astype(np.int32)), shape=(count, count)
        )

    def solve(self, weights: Array, own: Array) -> Array:
        self._matrix.data = np.bincount(self._slots, np.concatenate([np.ones(self.count), -weights]))
        ranked = np.empty(self.count)
        ranked[self.rank] = own
        if self.is_ordered:
            return spsolve_triangular(self._matrix, ranked, unit_diagonal=True, overwrite_A=True)[self.rank]
        return spsolve(self._matrix, ranked)
