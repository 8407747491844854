"""A network as a picture whose sections are links, coloured by any figure."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from django.urls import reverse

from apps.calculation import layout
from apps.calculation.formats import format_number
from apps.calculation.layout import Place
from apps.core.bulk import fetch_columns
from apps.networks.models import Network

# From good to bad, and told apart without red and green.
COLOURS = ["#2c7bb6", "#74b9d6", "#e6b422", "#f07d2e", "#c1121f"]
NO_VALUE = "#a8b2c0"
MOST_SECTIONS = 3000
COLUMN_PX, ROW_PX, MARGIN_PX, MAP_PX = 96, 30, 24, 820
LABEL_CHARS = 15


@dataclass(frozen=True)
class Paint:
    colour: str
    text: str


@dataclass(frozen=True)
class Scale:
    """Four bounds between the five colours."""

    bounds: Sequence[float]
    unit: str
    places: int = 0
    low_is_bad: bool = False

    @property
    def colours(self) -> list[str]:
        return COLOURS[::-1] if self.low_is_bad else COLOURS

    def paint(self, value: float) -> Paint:
        return Paint(self.colours[bisect_right(self.bounds, value)], f"{format_number(value, self.places)} {self.unit}")

    def legend(self) -> list[Paint]:
        bounds = [format_number(bound, self.places) for bound in self.bounds]
        texts = [f"< {bounds[0]}", *(f"{low}–{high}" for low, high in pairwise(bounds)), f"≥ {bounds[-1]} {self.unit}"]
        return [Paint(colour, text) for colour, text in zip(self.colours, texts, strict=True)]


@dataclass
class Diagram:
    """Coordinates are text, so that no language writes them with commas."""

    lines: list[dict[str, str]] = field(default_factory=list)
    nodes: list[dict[str, str]] = field(default_factory=list)
    width: str = "0"
    height: str = "0"
    is_map: bool = False
    has_map: bool = False
    # Without both nodes, and beyond the most that are drawn.
    unplaced: int = 0
    cut: int = 0


def _pixels(places: dict[int, Place], is_map: bool, zoom: int) -> dict[int, Place]:
    xs, ys = zip(*places.values(), strict=True)
    left, top, bottom = min(xs), min(ys), max(ys)
    if not is_map:
        return {key: (MARGIN_PX + x * COLUMN_PX, MARGIN_PX + y * ROW_PX) for key, (x, y) in places.items()}
    scale = zoom * MAP_PX / max(max(xs) - left, 1.5 * (bottom - top), 1)
    return {key: (MARGIN_PX + (x - left) * scale, MARGIN_PX + (bottom - y) * scale) for key, (x, y) in places.items()}


def _chosen_links(links: list[layout.Link], inlet: int | None, root: int | None) -> list[layout.Link]:
    """Those that the root feeds, nearest first."""
    trees = layout.forest(links, inlet)
    depths = {node: depth for tree in trees for node, depth in tree.path_sums(dict.fromkeys(tree.parent, 1)).items()}
    if root in depths:
        tree = next(each for each in trees if root in each)
        below = tree.path_sums({root: 1})
        inside = {node for node in tree.distance_m if below[node] or root == tree.root}
        links = [link for link in links if {link[1], link[2]} <= inside]
    return (
        sorted(links, key=lambda link: max(depths[link[1]], depths[link[2]])) if len(links) > MOST_SECTIONS else links
    )


def draw(
    network: Network,
    paints: Mapping[int, Paint],
    marks: Mapping[int, Paint] | None = None,
    root: int | None = None,
    wants_map: bool = True,
    zoom: int = 1,
) -> Diagram:
    """`paints` are by section and `marks` by node."""
    names = ("id", "start", "end", "name", "supply_dn", "return_dn", "supply_length_m", "return_length_m")
    rows = fetch_columns(network.sections.filter(in_service_until=None), {name: name for name in names})
    sections = {row[0]: row for row in zip(*rows.values(), strict=True)}
    joined = [
        (key, start, end, there or back) for key, start, end, *_, there, back in sections.values() if start and end
    ]
    links = _chosen_links(joined, network.inlet_id, root)
    diagram = Diagram(unplaced=len(sections) - len(joined), cut=max(len(links) - MOST_SECTIONS, 0))
    if not (links := links[:MOST_SECTIONS]):
        return diagram
    trees = layout.forest(links, root or network.inlet_id)
    parents = {node: parent for tree in trees for node, parent in tree.parent.items()}
    drawn = {node for tree in trees for node in tree.distance_m}
    nodes = {row[0]: row[1:] for row in network.nodes.values_list("pk", "name", "x_m", "y_m") if row[0] in drawn}
    known = {key: (float(x), float(y)) for key, (_name, x, y) in nodes.items() if x is not None and y is not None}
    diagram.has_map = 2 * len(known) >= len(nodes)
    diagram.is_map = diagram.has_map and wants_map
    lengths_m = {key: length_m for key, _start, _end, length_m in links}
    places = layout.on_the_map(trees, known, lengths_m) if diagram.is_map else layout.schematic(trees)
    at, in_tree = _pixels(places, diagram.is_map, zoom), {key for tree in trees for key in tree.link.values()}
    for key, start, end, _length_m in links:
        (x1, y1), (x2, y2) = (at[end], at[start]) if parents.get(start) == end else (at[start], at[end])
        if key not in in_tree:  # bowed, or it would hide a pipe that runs beside it
            way = f"Q{(x1 + x2) / 2 + 14:.1f} {(y1 + y2) / 2 + 22:.1f} {x2:.1f} {y2:.1f}"
        else:
            way = f"L{x2:.1f} {y2:.1f}" if diagram.is_map else f"V{y2:.1f}H{x2:.1f}"
        paint, dn = paints.get(key, Paint(NO_VALUE, "")), sections[key][4] or sections[key][5]
        diagram.lines.append(
            {
                "path": f"M{x1:.1f} {y1:.1f}{way}",
                "colour": paint.colour,
                "width": f"{2.5 + min(dn, 600) / 90:.1f}" if key in in_tree or diagram.is_map else "2",
                "title": " · ".join(filter(None, [sections[key][3], f"DN {dn}", paint.text])),
                "url": reverse("section-detail", args=[key]),
                "order": f"{99999 - abs(y2 - y1):08.1f}",
            }
        )
    # Short drops last, so that each branch of a fork shows its own colour.
    diagram.lines.sort(key=lambda line: line["order"])
    for key, (name, _x, _y) in nodes.items():
        mark = (marks or {}).get(key)
        diagram.nodes.append(
            {
                "key": str(key),
                "x": f"{at[key][0]:.1f}",
                "y": f"{at[key][1]:.1f}",
                "label": name if len(name) <= LABEL_CHARS else f"{name[: LABEL_CHARS - 1]}…",
                "title": f"{name} · {mark.text}" if mark else name,
                "colour": mark.colour if mark else "#1e293b" if key == network.inlet_id else "#fff",
                "radius": "6" if mark or key == network.inlet_id else "3.5",
            }
        )
    diagram.width = f"{max(x for x, _y in at.values()) + COLUMN_PX + MARGIN_PX:.0f}"
    diagram.height = f"{max(y for _x, y in at.values()) + MARGIN_PX:.0f}"
    return diagram
