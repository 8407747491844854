"""A network as a tree of the shortest ways from its source."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from heapq import heappop, heappush
from typing import Generic, TypeVar

N = TypeVar("N", bound=Hashable)


class Tree(Generic[N]):
    """A link is its key, its two nodes and its length. Nodes that the root does not reach are not in the tree."""

    def __init__(self, root: N, links: Iterable[tuple[int, N, N, float]]) -> None:
        neighbours: dict[N, list[tuple[N, int, float]]] = defaultdict(list)
        for key, start, end, length_m in links:
            neighbours[start].append((end, key, length_m))
            neighbours[end].append((start, key, length_m))
        self.root = root
        # Each node comes after its parent.
        self.distance_m: dict[N, float] = {}
        self.parent: dict[N, N] = {}
        self.link: dict[N, int] = {}
        queue, turn = [(0.0, 0, root, root, -1)], 0
        while queue:
            distance_m, _turn, node, parent, key = heappop(queue)
            if node in self.distance_m:
                continue
            self.distance_m[node] = distance_m
            if node != root:
                self.parent[node], self.link[node] = parent, key
            for neighbour, link, length_m in neighbours[node]:
                if neighbour not in self.distance_m:
                    turn += 1
                    heappush(queue, (distance_m + length_m, turn, neighbour, node, link))

    def __contains__(self, node: object) -> bool:
        return node in self.distance_m

    def downstream_sums(self, values: Mapping[N, float]) -> dict[N, float]:
        """Each node's own value plus those of all that it feeds."""
        sums = {node: values.get(node, 0.0) for node in self.distance_m}
        for node in reversed(self.parent):
            sums[self.parent[node]] += sums[node]
        return sums

    def path_sums(self, values: Mapping[N, float]) -> dict[N, float]:
        """The sum on the way from the root. A link's value is under the node that it feeds."""
        sums = {self.root: 0.0}
        for node, parent in self.parent.items():
            sums[node] = sums[parent] + values.get(node, 0.0)
        return sums

    def children(self) -> dict[N, list[N]]:
        found: dict[N, list[N]] = {node: [] for node in self.distance_m}
        for node, parent in self.parent.items():
            found[parent].append(node)
        return found

    def path(self, node: N) -> list[N]:
        """From the root to the node."""
        nodes = [node]
        while nodes[-1] != self.root:
            nodes.append(self.parent[nodes[-1]])
        return nodes[::-1]
