"""What looks wrong in a network's register. A person settles each doubt."""

from collections import defaultdict
from dataclasses import dataclass
from difflib import get_close_matches

from apps.networks.models import Network, Node, Section
from apps.networks.names import twin_key

SIMILARITY = 0.8
JOINTS = 3


@dataclass(frozen=True)
class Loop:
    # In order round it, starting with the one that the spanning forest left out.
    sections: list[Section]

    @property
    def closing(self) -> Section:
        return self.sections[0]

    @property
    def nodes(self) -> list[Node | None]:
        found = [self.closing.start]
        for section in self.sections[:-1]:
            found.append(section.end if section.start == found[-1] else section.start)
        return found


@dataclass(frozen=True)
class NetworkCheck:
    nodes: list[Node]
    # Nodes at which no section starts.
    dead_ends: list[Node]
    # Each part that does not join the largest one, as its sections.
    detached: list[list[Section]]
    twins: list[list[Node]]
    loops: list[Loop]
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


def _loops(sections: list[Section]) -> list[Loop]:
    """Supply and return are searched apart: two single pipes side by side are no loop."""
    loops: dict[frozenset[int], list[Section]] = {}
    for side in ("supply_dn", "return_dn"):
        forest = _Forest([section for section in sections if getattr(section, side) and not section.closes_ring])
        for loop in map(forest.loop_of, forest.closing):
            loops.setdefault(frozenset(section.pk for section in loop), loop)
    return [Loop(loop) for loop in loops.values()]


def check_network(network: Network) -> NetworkCheck:
    sections = list(network.sections.filter(in_service_until=None).select_related("start", "end"))
    joined = [section for section in sections if section.start_id and section.end_id]
    alike: dict[str, list[Node]] = defaultdict(list)
    nodes = list(network.nodes.all())
    for node in nodes:
        alike[twin_key(node.name)].append(node)
    starts = {section.start_id for section in sections}
    return NetworkCheck(
        nodes=nodes,
        dead_ends=[node for node in nodes if node.pk not in starts],
        detached=sorted(_Forest(joined).parts, key=len, reverse=True)[1:],
        twins=[group for group in alike.values() if len(group) > 1],
        loops=_loops(joined),
        unequal=[section for section in sections if section.has_unequal_pipes],
        single_pipe=[section for section in sections if not (section.supply_dn and section.return_dn)],
        without_nodes=[section for section in sections if not (section.start_id and section.end_id)],
    )


def likely_joints(part: list[Section], check: NetworkCheck) -> list[tuple[Node, Node | None]]:
    """The nodes at which a detached part starts, each with the most similar dead end or twin outside the part."""
    inside = {node for section in part for node in (section.start, section.end)}
    fed = {section.end for section in part}
    starts = [section.start for section in part if section.start not in fed] or [part[0].start]
    candidates = [*check.dead_ends, *(node for twins in check.twins for node in twins)]
    outside = {twin_key(node.name): node for node in candidates if node not in inside}
    joints = []
    for start in filter(None, list(dict.fromkeys(starts))[:JOINTS]):
        similar = get_close_matches(twin_key(start.name), outside, n=1, cutoff=SIMILARITY)
        joints.append((start, outside[similar[0]] if similar else None))
    return joints
