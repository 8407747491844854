"""Where to draw a network's nodes."""

import math
from collections.abc import Mapping, Sequence

from apps.calculation.graph import Tree

Place = tuple[float, float]
Link = tuple[int, int, int, float]


def forest(links: Sequence[Link], root: int | None) -> list[Tree[int]]:
    """A tree for each part, the root's first. The other parts start where no link leads in."""
    group = {node: node for _key, *ends, _length in links for node in ends}

    def leader(node: int) -> int:
        while group[node] != node:
            group[node] = group[group[node]]
            node = group[node]
        return node

    for _key, start, end, _length in links:
        group[leader(start)] = leader(end)
    parts: dict[int, list[Link]] = {}
    for link in links:
        parts.setdefault(leader(link[1]), []).append(link)
    trees = []
    for part in sorted(parts.values(), key=len, reverse=True):
        fed = {end for _key, _start, end, _length in part}
        has_root = root in group and leader(root) == leader(part[0][1])
        top = root if has_root else next((link[1] for link in part if link[1] not in fed), part[0][1])
        trees.append(Tree(top, part))
    return sorted(trees, key=lambda tree: tree.root != root)  # type: ignore[arg-type]


def schematic(trees: Sequence[Tree[int]]) -> dict[int, Place]:
    """A column for each step from the root and a row for each dead end. The largest branch keeps its parent's row."""
    places: dict[int, Place] = {}
    rows = 0
    for tree in trees:
        sizes, children = tree.downstream_sums(dict.fromkeys(tree.distance_m, 1)), tree.children()
        waiting = [(tree.root, 0)]
        while waiting:
            node, column = waiting.pop()
            places[node] = (column, rows)
            rows += not children[node]
            waiting += [(child, column + 1) for child in sorted(children[node], key=sizes.__getitem__)]
        rows += 1
    return places


def on_the_map(
    trees: Sequence[Tree[int]], known: Mapping[int, Place], lengths_m: Mapping[int, float]
) -> dict[int, Place]:
    """Known places stay. Others fan out from a placed neighbour, at their section's length."""
    places = dict(known)
    for tree in trees:
        for node in reversed(tree.parent):
            if node in places and tree.parent[node] not in places:
                x, y = places[node]
                places[tree.parent[node]] = (x - lengths_m[tree.link[node]], y)
        if tree.root not in places:
            places[tree.root] = (min(x for x, _y in places.values()), min(y for _x, y in places.values()) - 50)
        headings = {tree.root: 0.0}
        for node, children in tree.children().items():
            x, y = places[node]
            for at, child in enumerate(children):
                turn = headings[node] + (at + 0.5 - len(children) / 2) * math.pi / (len(children) + 1)
                length_m = lengths_m[tree.link[child]]
                there = places.setdefault(child, (x + length_m * math.cos(turn), y + length_m * math.sin(turn)))
                headings[child] = math.atan2(there[1] - y, there[0] - x)
    return places
