"""What looks wrong in a network's register. A person settles each doubt."""

from collections import defaultdict
from dataclasses import dataclass

from apps.networks.models import Network, Node, Section
from apps.networks.names import twin_key


@dataclass(frozen=True)
class NetworkCheck:
    # Each part that does not join the largest one, as its sections.
    detached: list[list[Section]]
    twins: list[list[Node]]
    # Each loop as its sections, in order round it.
    loops: list[list[Section]]
    unequal: list[Section]
    single_pipe: list[Section]
    without_nodes: list[Section]

    @property
    def count(self) -> int:
        return len([*self.detached, *self.twins, *self.loops, *self.unequal, *self.without_nodes])


class _Forest:
    """A spanning forest. Each section that it leaves out closes one loop."""

    def __init__(self, sections: list[Section]) -> None:
        self.links: dict[int | None, list[tuple[int | None, Section]]] = defaultdict(list)
        for section in sections:
            self.links[section.start_id].append((section.end_id, section))
            self.links[section.end_id].append((section.start_id, section))
        self.parent: dict[int | None, tuple[int | None, Section]] = {}
        self.depth: dict[int | None, int] = {}
        self.parts = [self._grow(root) for root in self.links if root not in self.depth]
        in_forest = {section.pk for _node, section in self.parent.values()}
        self.closing = [section for section in sections if section.pk not in in_forest]

    def _grow(self, root: int | None) -> list[Section]:
        self.depth[root] = 0
        queue, sections = [root], {}
        for node in queue:
            for neighbour, section in self.links[node]:
                sections[section.pk] = section
                if neighbour not in self.depth:
                    self.depth[neighbour], self.parent[neighbour] = self.depth[node] + 1, (node, section)
                    queue.append(neighbour)
        return list(sections.values())

    def loop_of(self, closing: Section) -> list[Section]:
        ends = [closing.start_id, closing.end_id]
        paths: list[list[Section]] = [[], []]
        while ends[0] != ends[1]:
            deeper = int(self.depth[ends[1]] > self.depth[ends[0]])
            ends[deeper], section = self.parent[ends[deeper]]
            paths[deeper].append(section)
        return [closing, *paths[1], *reversed(paths[0])]


def _loops(sections: list[Section]) -> list[list[Section]]:
    """Supply and return are searched apart: two single pipes side by side are no loop."""
    loops: dict[frozenset[int], list[Section]] = {}
    for side in ("supply_dn", "return_dn"):
        forest = _Forest([section for section in sections if getattr(section, side)])
        for loop in map(forest.loop_of, forest.closing):
            loops.setdefault(frozenset(section.pk for section in loop), loop)
    return list(loops.values())


def check_network(network: Network) -> NetworkCheck:
    sections = list(network.sections.filter(in_service_until=None).select_related("start", "end"))
    joined = [section for section in sections if section.start_id and section.end_id]
    alike: dict[str, list[Node]] = defaultdict(list)
    for node in network.nodes.all():
        alike[twin_key(node.name)].append(node)
    return NetworkCheck(
        detached=sorted(_Forest(joined).parts, key=len, reverse=True)[1:],
        twins=[nodes for nodes in alike.values() if len(nodes) > 1],
        loops=_loops(joined),
        unequal=[section for section in sections if section.has_unequal_pipes],
        single_pipe=[section for section in sections if not (section.supply_dn and section.return_dn)],
        without_nodes=[section for section in sections if not (section.start_id and section.end_id)],
    )
