"""A connection study's chapters, for its page and its PDF."""

from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.calculation.connection.study import ConnectionResult
from apps.core import charts
from apps.core.figures import Table
from apps.documents.issuing import Content, DocumentType
from apps.studies.models import Part
from apps.studies.regime import pictures

USES = {"heating": _("Heating"), "hot-water": _("Hot water")}
GRADES = {
    "high": _("Highly reliable"),
    "reliable": _("Reliable"),
    "low": _("Of low reliability"),
    "unreliable": _("Unreliable"),
}
# Later years are listed by fives.
EVERY_YEAR_TO = 10


def _regime(result: ConnectionResult, node: str) -> Table:
    figures: list[list[Any]] = []
    for moment in (result.before, result.after):
        source, stop = moment.source, next(each for each in moment.route if each.node == node)
        head_m = None if stop.supply_m is None or stop.return_m is None else stop.supply_m - stop.return_m
        figures.append(
            [
                source.flow_t_h,
                source.heat_gcal_h,
                source.supply_bar,
                source.return_bar,
                moment.needed_head_bar,
                head_m,
                stop.supply_c,
            ]
        )
    labels = [
        _("Source's flow, t/h"),
        _("Source's heat, Gcal/h"),
        _("Supply, bar"),
        _("Return, bar"),
        _("Head needed at the source, bar"),
        _("Head at the node, m"),
        _("Supply at the node, °C"),
    ]
    return Table(
        gettext("The network at its design flows"),
        [("", None), (_("Before"), 3), (_("After"), 3)],
        list(map(list, zip(labels, *figures, strict=True))),
    )


def _circuits(result: ConnectionResult) -> Table:
    rows = [
        [
            USES[each.use],
            _("Network's side") if each.is_primary else _("Building's side"),
            each.flow_t_h,
            each.diameter_mm,
            each.dn,
        ]
        for each in result.circuits
    ]
    columns = [("", None), (_("Circuit"), None), (_("Flow, t/h"), 2), (_("Bore needed, mm"), 1), (_("DN, mm"), 0)]
    return Table(gettext("Flows and diameters, formulas 17 and 18"), columns, rows)


def _controls(result: ConnectionResult) -> Table:
    rows = [
        [
            USES[each.use],
            each.flow_m3_h,
            each.kv,
            each.least_dn,
            each.valve.dn,
            each.valve.kvs,
            each.open_bar,
            each.needed_bar,
            each.throttled_m,
            each.orifice_mm,
            each.orifices,
        ]
        for each in result.controls
    ]
    columns = [
        ("", None),
        (_("Flow, m³/h"), 2),
        ("Kv", 2),
        (_("Least DN for noise"), 1),
        (_("DN, mm"), 0),
        ("Kvs", -1),
        (_("Open valve, bar"), 2),
    ]
    columns += [(_("Needed, bar"), 2), (_("To throttle, m"), 1), (_("Orifice, mm"), 1), (_("In a row"), 0)]
    return Table(gettext("Control valves and orifices, formulas 20 to 24"), columns, rows)


def _equipment(result: ConnectionResult) -> Table:
    rows = [
        [Part.Kind(each.kind).label, each.name, each.dn or "", each.count, each.amount] for each in result.equipment
    ]
    columns = [(_("Equipment"), None), (_("Make"), None), (_("DN, mm"), 0), (_("Quantity"), 0), (_("Sum"), 2)]
    return Table(gettext("Equipment"), columns, [*rows, [_("Total"), "", "", "", result.cost.equipment]], sums=1)


def _cost(result: ConnectionResult, data: dict[str, Any]) -> Table:
    cost, life = result.cost, data["life"]
    rows = [
        [_("Route, m"), data["length_m"], life["route_price_m"], cost.pipes],
        [_("Equipment"), "", "", cost.equipment],
        [_("Through insulation, Gcal"), result.lost_gcal_h * cost.hours, life["heat_price_gcal"], cost.lost_heat],
        [_("By leakage, Gcal"), result.leaked_gcal_h * cost.hours, life["heat_price_gcal"], cost.leaked_heat],
        [_("Leaked water, t"), result.leak_t_h * cost.hours, life["water_price_t"], cost.leaked_water],
        [_("Capital cost"), "", "", cost.capital],
        [_("Lifetime cost"), "", "", cost.total],
    ]
    return Table(
        gettext("Costs, formulas 25 to 32"),
        [("", None), (_("Quantity"), 2), (_("Price"), 2), (_("Sum"), 2)],
        rows,
        sums=2,
    )


def _reliability(result: ConnectionResult) -> Table:
    last = result.reliability[-1]
    rows = [
        [each.years, each.probability, GRADES[each.grade]]
        for each in result.reliability
        if each.years <= EVERY_YEAR_TO or each.years % 5 == 0 or each is last
    ]
    return Table(
        gettext("Supply without a failure, formula 33"),
        [(_("Years"), 0), (_("Probability"), 3), (_("Class"), None)],
        rows,
    )


def chapters(content: Content) -> dict[str, Any]:
    result, data = ConnectionResult.model_validate(content["result"]), content["input"]
    before, after, chances = (
        result.before,
        result.after,
        {gettext("Probability"): [each.probability for each in result.reliability]},
    )
    return {
        "result": result,
        "input": data,
        "route_m": after.route[-1].distance_m,
        "regime": _regime(result, data["node"]),
        "piezometric": pictures.piezometric_graph(after.route, after.static_head_m, before.route),
        "temperatures": pictures.temperature_graph(after.route, before.route),
        "substation": [_circuits(result), _controls(result), _equipment(result)],
        "cost": _cost(result, data),
        "reliability": _reliability(result),
        "chances": charts.embedded(
            charts.lines([each.years for each in result.reliability], chances, gettext("Years"), "")
        ),
    }


STUDY = DocumentType(
    "connection", "connection-study", "studies/connection_pdf.html", chapters, title=_("Connection study")
)
