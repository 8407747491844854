"""The way from the source to a node, with the lines of its piezometric graph."""

from django.utils.translation import gettext_noop

from apps.calculation.graph import Tree
from apps.calculation.notes import CalculationError, Phrase
from apps.calculation.regime import water
from apps.calculation.regime.schema import RegimeInput, RegimeResult
from apps.calculation.schema import Schema

NO_ROUTE = Phrase("regime.no-route", gettext_noop("No open pipes lead from the source to {name}."))


class Stop(Schema):
    """Heads are metres of water above the level that the heights are counted from."""

    node: str
    distance_m: float
    ground_m: float
    building_m: float
    supply_m: float | None
    return_m: float | None
    # Below it the supply boils.
    boiling_m: float
    supply_c: float | None
    return_c: float | None


def supply_tree(data: RegimeInput, root: str) -> Tree[str]:
    pipes = ((at, each, each.pipe("supply")) for at, each in enumerate(data.sections) if not each.is_closed)
    return Tree(root, ((at, each.start, each.end, pipe[1]) for at, each, pipe in pipes if pipe))


def route(data: RegimeInput, result: RegimeResult, end: str, through: str = "") -> list[Stop]:
    """The shortest way, or the shortest that passes through another node."""
    nodes, distances_m = [data.source.node], [0.0]
    for goal in filter(None, (through, end)):
        if goal not in (tree := supply_tree(data, nodes[-1])):
            raise CalculationError(NO_ROUTE(name=goal))
        way = tree.path(goal)[1:]
        nodes, distances_m = nodes + way, distances_m + [distances_m[-1] + tree.distance_m[node] for node in way]
    tallest = {each.node: each.building_m for each in sorted(data.consumers, key=lambda each: each.building_m)}
    stops = []
    for node, distance_m in zip(nodes, distances_m, strict=True):
        own = result.nodes[node]
        boiling_bar = max(float(water.boiling_pa(own.supply_c or 0)), 0) / water.PA_PER_BAR
        heads = {
            name: None if bar is None else round(own.height_m + bar * water.PA_PER_BAR / water.PA_PER_M, 3)
            for name, bar in {"supply_m": own.supply_bar, "return_m": own.return_bar, "boiling_m": boiling_bar}.items()
        }
        place = {"node": node, "distance_m": distance_m, "ground_m": own.height_m, "building_m": tallest.get(node, 0)}
        stops.append(Stop.model_validate(place | heads | {"supply_c": own.supply_c, "return_c": own.return_c}))
    return stops
