"""A regime as graphs along a route, and as colours on the network's diagram."""

from collections.abc import Sequence
from io import BytesIO
from typing import TYPE_CHECKING, Any

import numpy as np
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.calculation.regime.route import Stop
from apps.calculation.regime.schema import RegimeResult
from apps.core import charts
from apps.networks.diagram import COLOURS, NO_VALUE, Paint, Scale, draw
from apps.studies.regime.gathering import Model

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SUPPLY, RETURN, GROUND, OTHER = "#c1121f", "#1d6fa5", "#8a6d3b", "#7e22ce"
NAMED_STOPS, NAME_CHARS = 14, 12
FINDINGS = {
    "cut-off": (_("Cut off"), "#1e293b"),
    "low-head": (_("Too little head"), "#c1121f"),
    "boiling": (_("Boiling"), "#f07d2e"),
    "emptying": (_("Emptying"), "#7e22ce"),
    "overpressure": (_("Overpressure"), "#e6b422"),
    "freezing": (_("Freezing"), "#0891b2"),
    "steep": (_("Over 80 Pa/m"), COLOURS[-1]),
}


def _series(stops: Sequence[Stop], name: str) -> tuple[list[float], Any]:
    return [stop.distance_m for stop in stops], np.array([getattr(stop, name) for stop in stops], dtype=float)


def _name_stops(axes: "Axes", stops: Sequence[Stop]) -> None:
    """As many as have room, from the far end."""
    named = [stops[-1]]
    for stop in reversed(stops):
        if named[-1].distance_m - stop.distance_m > stops[-1].distance_m / NAMED_STOPS:
            named.append(stop)
    labels = [f"{stop.node[:NAME_CHARS]}\n{stop.distance_m:.0f}" for stop in named]
    axes.set_xticks([stop.distance_m for stop in named], labels, fontsize=7)
    axes.set_xlabel(gettext("Distance from the source, m"))
    axes.grid(axis="x")


def _both_pipes(axes: "Axes", stops: Sequence[Stop], earlier: Sequence[Stop], unit: str) -> None:
    for side, label, colour in (("supply", gettext("Supply"), SUPPLY), ("return", gettext("Return"), RETURN)):
        axes.plot(*_series(stops, f"{side}_{unit}"), color=colour, marker=".", label=label)
        if earlier:
            axes.plot(
                *_series(earlier, f"{side}_{unit}"),
                color=colour,
                linestyle="--",
                linewidth=1,
                label=gettext("Before") if side == "supply" else None,
            )
    _name_stops(axes, stops)


def piezometric_graph(stops: Sequence[Stop], static_m: float, earlier: Sequence[Stop] = ()) -> str:
    svg, (distances_m, ground_m) = BytesIO(), _series(stops, "ground_m")
    with charts.chart(svg, gettext("Head, m"), 3.8) as axes:
        _both_pipes(axes, stops, earlier, "m")
        axes.plot(*_series(stops, "boiling_m"), color="#f07d2e", linestyle="-.", linewidth=1, label=gettext("Boiling"))
        axes.axhline(static_m, color=OTHER, linestyle=":", label=gettext("Static head"))
        axes.plot(distances_m, ground_m, color=GROUND, label=gettext("Ground"))
        axes.fill_between(distances_m, ground_m, ground_m.min() - 3, color=GROUND, alpha=0.15, linewidth=0)
        axes.vlines(distances_m, ground_m, ground_m + _series(stops, "building_m")[1], color="#64748b", linewidth=4)
    return charts.embedded(svg.getvalue())


def temperature_graph(stops: Sequence[Stop], earlier: Sequence[Stop] = ()) -> str:
    svg = BytesIO()
    with charts.chart(svg, "°C", 2.6) as axes:
        _both_pipes(axes, stops, earlier, "c")
    return charts.embedded(svg.getvalue())


def diagram(model: Model, result: RegimeResult, options: dict[str, Any]) -> dict[str, Any]:
    """Pipes by their loss of pressure, and nodes by their first finding."""
    scale, node_keys = Scale([10, 30, 55, 80], gettext("Pa/m")), {name: key for key, name in model.node_names.items()}
    paints = {
        model.section_keys[name]: scale.paint(own.friction_pa_m)
        for name, own in result.sections.items()
        if own.flow_t_h or own.return_flow_t_h
    }
    marks: dict[int, Paint] = {}
    for each in reversed(result.findings):
        paint = Paint(FINDINGS[each.kind][1], each.note.text)
        (marks if each.node else paints)[node_keys[each.node] if each.node else model.section_keys[each.section]] = (
            paint
        )
    kinds = {each.kind for each in result.findings} - {"steep"}
    legend = [*scale.legend(), Paint(NO_VALUE, gettext("No flow"))]
    legend += [Paint(colour, str(label)) for kind, (label, colour) in FINDINGS.items() if kind in kinds]
    return {"diagram": draw(model.network, paints, marks, **options), "legend": legend}
