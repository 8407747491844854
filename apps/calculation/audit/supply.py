"""Formulas 4.1 to 4.23 of the 2004 method: the supply pipes' loss, from what the meters saw."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext_noop

from apps.calculation.audit.schema import AuditInput, Variant
from apps.calculation.graph import Tree
from apps.calculation.losses.conditions import water_density_t_m3
from apps.calculation.norms.tables import Array
from apps.calculation.notes import CalculationError, Phrase

WATTS_PER_T_H_C = 4187 / 3.6
SUPPLY_LEAK_SHARE = 0.75
NIGHT_HOURS = (1, 2)
CLOSE_ENOUGH = 0.05
MOST_APPROXIMATIONS = 50

NOT_REACHED = Phrase("audit.not-reached", gettext_noop("No working supply pipe leads from the source to node {node}."))
NO_MAKEUP = Phrase(
    "audit.no-makeup",
    gettext_noop("The make-up is not known. An open system needs hourly values from 1:00 to 3:00 at night."),
)
NEGATIVE_FLOW = Phrase(
    "audit.negative-flow",
    gettext_noop(
        "The metered consumers and the leak take {taken:2} t/h, but the source sends {sent:2} t/h. "
        "Nothing is left for the other consumers: check the flow meters."
    ),
)
NO_LOADS = Phrase("audit.no-loads", gettext_noop("The consumers without meters have no loads to share the flow by."))
NO_MAIN = Phrase(
    "audit.no-main",
    gettext_noop("No metered flow passes through a main, so the mains' losses are unknown. Try the other variant."),
)
DIVERGES = Phrase(
    "audit.diverges",
    gettext_noop("The approximations do not settle: the metered branches outweigh their mains. Use travel time."),
)
NO_LOSS = Phrase(
    "audit.no-loss",
    gettext_noop("The meters show no loss: consumers' water is not colder than the source's. Check the thermometers."),
)


@dataclass(frozen=True)
class Error:
    """What is added to the meters' values, to see how far the result can move."""

    source_c: float = 0
    consumers_c: float = 0
    source_flow: float = 0
    consumers_flow: float = 0


@dataclass(frozen=True)
class SupplyLoss:
    """Arrays are by consumer."""

    flows_t_h: Array
    losses_w: Array
    travel_s: Array | None
    approximations_w: list[float]
    # Per metre of main, or per second of travel.
    coefficient: float


def _mean(values: list[float | None], data: AuditInput) -> float:
    """Formulas 4.3 and 4.5: all hours in a closed system, and the night in an open one."""
    series = np.array(values, dtype=float)
    if data.system == "open":
        series = series[np.isin((data.first_hour + np.arange(len(series))) % 24, NIGHT_HOURS)]
    if np.isnan(series).all():
        raise CalculationError(NO_MAKEUP())
    return float(np.nanmean(series))


class Measurement:
    def __init__(self, data: AuditInput, norms_w: Array) -> None:
        """`norms_w` are the supply pipes', in the measurement period."""
        self.data, self.norm_w, source = data, float(norms_w.sum()), data.source
        pipes = {row: pipe for row, each in enumerate(data.sections) if (pipe := each.pipe("supply")) and not each.idle}
        links = ((row, data.sections[row].start, data.sections[row].end, pipe.length_m) for row, pipe in pipes.items())
        self.tree, self.nodes = Tree(source.node, links), [consumer.node for consumer in data.consumers]
        if lost := [node for node in dict.fromkeys(self.nodes) if node not in self.tree]:
            raise CalculationError(*(NOT_REACHED(node=node) for node in lost[:10]))
        density = water_density_t_m3(source.first_day_supply_c or float(np.mean(source.supply_c[:24])))
        self.water_t = {
            row: np.pi / 4e6 * pipe.inner_diameter_mm**2 * pipe.length_m * density for row, pipe in pipes.items()
        }
        self.source_t_h = float(np.mean(source.flow_t_h))
        drawn = (each.draw_t_h for each in data.consumers if each.draw_t_h and data.system == "open")
        self.leak_t_h = max(_mean(source.makeup_t_h, data) - sum(_mean(each, data) for each in drawn), 0)
        self.is_metered = np.array([consumer.is_metered for consumer in data.consumers])
        self.loads = np.array([consumer.load_gcal_h for consumer in data.consumers]) * ~self.is_metered
        flows = np.array([consumer.flow_t_h for consumer in data.consumers if consumer.is_metered], dtype=float)
        supplies_c = np.array([consumer.supply_c for consumer in data.consumers if consumer.is_metered], dtype=float)
        self.metered_t_h = flows.mean(axis=1)
        self.metered_w = WATTS_PER_T_H_C * (flows * (source.supply_c - supplies_c)).mean(axis=1)  # formula 4.8
        self.standing = Counter(self.nodes)
        self.served = self.tree.downstream_sums(self.standing)
        self.distances_m, self.branches_w = np.array([self._branch(node, norms_w) for node in self.nodes]).T

    def _branch(self, node: str, norms_w: Array) -> tuple[float, float]:
        """Where it leaves the main, and its norm. A consumer that stands on a main has none."""
        tree, here, norm_w = self.tree, self.standing[node], 0.0
        while node != tree.root and self.served[node] == here:
            norm_w += norms_w[tree.link[node]] / here
            node = tree.parent[node]
            if not self.data.whole_branches:
                break
        return tree.distance_m[node], norm_w

    def rest_t_h(self, error: Error) -> float:
        """Formula 4.4."""
        taken = self.metered_t_h.sum() * (1 + error.consumers_flow) + SUPPLY_LEAK_SHARE * self.leak_t_h
        return float(self.source_t_h * (1 + error.source_flow) - taken)

    def _flows_t_h(self, error: Error) -> Array:
        """Formula 4.7."""
        flows, rest = np.zeros(len(self.nodes)), self.rest_t_h(error)
        if not self.is_metered.all():
            if rest < 0 and error == Error():
                raise CalculationError(NEGATIVE_FLOW(taken=self.source_t_h - rest, sent=self.source_t_h))
            if not self.loads.any():
                raise CalculationError(NO_LOADS())
            flows = max(rest, 0) * self.loads / self.loads.sum()
        flows[self.is_metered] = self.metered_t_h * (1 + error.consumers_flow)
        return flows

    def _spread(self, metered_w: Array, weights: Array) -> tuple[float, Array]:
        """The metered consumers' loss per unit of weight, and everyone's loss at that rate."""
        if not (known := weights[self.is_metered].sum()) and weights.any():
            raise CalculationError(NO_MAIN())
        rate = float(metered_w.sum() / known) if known else 0.0
        return rate, rate * weights

    def _by_distance(self, flows: Array, metered_w: Array) -> SupplyLoss:
        """Formulas 4.10 to 4.19. Formula 4.18 is misprinted: a branch loses K times its norm."""
        ratio, totals = 1.0, list[float]()
        while len(totals) < MOST_APPROXIMATIONS:
            branches_w = ratio * self.branches_w
            rate, mains_w = self._spread(metered_w - branches_w[self.is_metered], flows / 3.6 * self.distances_m)
            losses = mains_w + branches_w
            losses[self.is_metered] = metered_w
            totals.append(float(losses.sum()))
            if len(totals) > 1 and abs(totals[-2] - totals[-1]) <= CLOSE_ENOUGH * abs(totals[-1]):
                return SupplyLoss(flows, losses, None, totals, rate)
            ratio = totals[-1] / self.norm_w
        raise CalculationError(DIVERGES())

    def _by_time(self, flows: Array, metered_w: Array) -> SupplyLoss:
        """Formulas 4.20 to 4.23."""
        taken: Counter[str] = Counter()
        for node, flow in zip(self.nodes, flows, strict=True):
            taken[node] += flow
        carried = self.tree.downstream_sums(taken)
        passing_s = {
            node: 3600 * self.water_t[row] / carried[node] for node, row in self.tree.link.items() if carried[node]
        }
        arrival_s = self.tree.path_sums(passing_s)
        travel_s = np.array([arrival_s[node] for node in self.nodes])
        rate, losses = self._spread(metered_w, flows / 3.6 * travel_s)
        losses[self.is_metered] = metered_w
        return SupplyLoss(flows, losses, travel_s, [float(losses.sum())], rate)

    def solve(self, variant: Variant, error: Error | None = None) -> SupplyLoss:
        error = error or Error()
        shift_w = WATTS_PER_T_H_C * self.metered_t_h * (error.source_c - error.consumers_c)
        metered_w = (self.metered_w + shift_w) * (1 + error.consumers_flow)
        loss = (self._by_distance if variant == "distance" else self._by_time)(self._flows_t_h(error), metered_w)
        if loss.approximations_w[-1] <= 0 and error == Error():
            raise CalculationError(NO_LOSS())
        return loss
