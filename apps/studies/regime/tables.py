"""A regime's consumers, sections and nodes as sortable tables."""

from typing import Any

import django_tables2
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from apps.calculation.regime.schema import RegimeResult
from apps.core.crud.tables import FigureColumn
from apps.studies.regime.gathering import BAR_PER_M, Model

TITLES = {"consumers": _("Consumers"), "sections": _("Sections"), "nodes": _("Nodes")}


def _named(label: Any, route: str) -> django_tables2.Column:
    return django_tables2.Column(label, linkify=lambda record: reverse(route, args=[record["key"]]))


class ConsumerTable(django_tables2.Table):
    name = _named(_("Consumer"), "consumer-detail")
    node = django_tables2.Column(_("Node"))
    flow_t_h = FigureColumn(_("Flow, t/h"), 2)
    heat_gcal_h = FigureColumn(_("Heat, Gcal/h"), 4)
    head_m = FigureColumn(_("Head, m"), 1)
    supply_c = FigureColumn(_("Supply, °C"), 1)
    return_c = FigureColumn(_("Return, °C"), 1)
    orifice_mm = FigureColumn(_("Orifice, mm"), 1)
    orifices = FigureColumn(_("In a row"))


class SectionTable(django_tables2.Table):
    name = _named(_("Section"), "section-detail")
    flow_t_h = FigureColumn(_("Flow, t/h"), 2)
    return_flow_t_h = FigureColumn(_("Return flow, t/h"), 2)
    speed_m_s = FigureColumn(_("Speed, m/s"), 2)
    friction_pa_m = FigureColumn(_("Pa/m"), 1)
    supply_loss_w = FigureColumn(_("Supply loses, W"), 0)
    return_loss_w = FigureColumn(_("Return loses, W"), 0)


class NodeTable(django_tables2.Table):
    name = _named(_("Node"), "node-detail")
    height_m = FigureColumn(_("Ground level, m"), 1)
    supply_bar = FigureColumn(_("Supply, bar"), 2)
    return_bar = FigureColumn(_("Return, bar"), 2)
    supply_c = FigureColumn(_("Supply, °C"), 1)
    return_c = FigureColumn(_("Return, °C"), 1)


def _consumers(model: Model, result: RegimeResult, is_design: bool) -> list[dict[str, Any]]:
    """The orifices that the design flows call for, or else those that are fitted."""
    return [
        dict(state)
        | {"key": own.pk, "head_m": state.head_bar and state.head_bar / BAR_PER_M, "orifices": state.orifices or None}
        | ({} if is_design else {"orifice_mm": own.orifice_mm, "orifices": own.orifices})
        for own, state in zip((each.consumer for each in model.takers), result.consumers, strict=True)
    ]


def table_of(name: str, model: Model, result: RegimeResult, is_design: bool) -> django_tables2.Table:
    if name == "sections":
        return SectionTable([dict(own, name=key, key=model.section_keys[key]) for key, own in result.sections.items()])
    if name == "nodes":
        keys = {node: key for key, node in model.node_names.items()}
        return NodeTable([dict(own, name=key, key=keys[key]) for key, own in result.nodes.items()])
    return ConsumerTable(_consumers(model, result, is_design))
