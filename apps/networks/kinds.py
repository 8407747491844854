from collections.abc import Callable, Iterator
from functools import cache

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.core.models import Role
from apps.core.models.base import between
from apps.core.tabular.cells import quoted
from apps.core.tabular.kinds import Column, Kind, Row
from apps.core.tabular.session import ImportSession
from apps.networks.importing import headers
from apps.networks.importing.loading import load_sections
from apps.networks.models import Network, Node, Norm, NormTable, Section
from apps.networks.names import node_key

EDITORS = [Role.ENGINEER]
VIEWERS = [Role.ENGINEER, Role.ECONOMIST]
NETWORK_HEADERS = "тепловая сеть | теплосеть | теплова мережа"
NODE_HEADERS = "наименование узла | название узла | камера | назва вузла | node name"
# Zero stands for an absent pipe in some exports. Whether a size is nominal is settled later, over the whole column.
DIAMETER: "models.DecimalField[object, object]" = models.DecimalField(
    max_digits=5, decimal_places=1, validators=between(0, 1700)
)

# A channel that a person can walk through counts as a tunnel, so the order matters.
LAYINGS = [
    ("channelless", "бесканал | безканал | без канал | в грунте | у ґрунті | buried | ductless | channelless"),
    ("channel", "непроходн | непрохідн | не проходн"),
    ("tunnel", "тоннел | туннел | тунел | проходн | полупроходн | прохідн | напівпрохідн | коллектор | tunnel"),
    ("indoor", "подвал | підвал | помещен | приміщен | техподпол | внутри | basement | indoor"),
    ("overhead", "надзем | назем | воздушн | повітрян | эстакад | естакад | открыт | відкрит | overhead | above"),
    ("channel", "канал | лотк | channel | duct"),
]
INSULATIONS = {
    "preinsulated-0.033": "предизол | предварительно изол | попередньо ізол | "
    "попередньо теплоізол | pre insulated | preinsulated",
    "polymer-concrete": "полимербетон | полімербетон",
    "foam": "ппу | пенополиуретан | пінополіуретан | фенольн | pur | polyurethane",
    "mineral": "минерал | минват | мінерал | мінват | мат | стеклов | "
    "склов | шлаков | базальт | урса | ursa | isover | "
    "диатом | діатом | армопенобетон | битумоперлит | бітумоперліт | ппм | mineral | glass wool",
}

SECTIONS = Kind(
    name="sections",
    model=Section,
    roles=EDITORS,
    list_route="network-list",
    hint=_("A pipe table. Diameters may be nominal, inner or outer. A new network is created by its name."),
    load_rows=load_sections,
    recognise=headers.recognise,
    also_missing=headers.also_missing,
    columns=[
        Column("network", "network__name", required=True, headers=NETWORK_HEADERS),
        Column(
            "name",
            headers="наименование участка | название участка | наименование | название | "
            "назва ділянки | найменування ділянки | назва | section name",
        ),
        Column("from", "start__name", label=_("Start node"), headers="от | откуда | від | з | start"),
        Column("to", "end__name", label=_("End node"), headers="до | куда | end"),
        Column("supply_dn", unit="mm", model_field=DIAMETER, label=_("Supply DN, mm")),
        Column("supply_length_m", unit="m"),
        Column("return_dn", unit="mm", model_field=DIAMETER, label=_("Return DN, mm")),
        Column("return_length_m", unit="m"),
        Column("laying", required=True, synonyms=LAYINGS),
        Column("year", required=True),
        Column("supply_inner_mm", unit="mm", model_field=DIAMETER, label=_("Supply inner diameter, mm")),
        Column("return_inner_mm", unit="mm", model_field=DIAMETER, label=_("Return inner diameter, mm")),
        Column(
            "insulation",
            synonyms=list(INSULATIONS.items()),
            headers="теплоизоляция | изоляция | тип изоляции | материал изоляции | "
            "теплоизоляционный материал | теплоізоляція | ізоляція | тип ізоляції",
        ),
        Column("year_round"),
        Column("correction"),
        Column("return_correction"),
        Column("in_service_from"),
        Column("in_service_until"),
        Column("closes_ring"),
        Column("is_closed"),
        Column("roughness_mm", unit="mm", headers="шероховатость | шорсткість"),
        Column("local_resistance"),
        Column("insulation_mm", unit="mm"),
        Column("insulation_w_m_k"),
        Column("support"),
        Column("supply_design_w_m"),
        Column("return_design_w_m"),
        Column("steam_c", unit="°C"),
        Column("condensate_c", unit="°C"),
        *(
            Column(name, unit="mm", model_field=DIAMETER, label=label, exported=False)
            for name, label in {
                "supply_outer_mm": _("Supply outer diameter, mm"),
                "return_outer_mm": _("Return outer diameter, mm"),
                "dn": _("DN of both pipes, mm"),
                "inner_mm": _("Inner diameter of both pipes, mm"),
                "outer_mm": _("Outer diameter of both pipes, mm"),
            }.items()
        ),
        Column("length_m", "supply_length_m", unit="m", label=_("Length of each pipe, m"), exported=False),
    ],
)


def node_finder(session: ImportSession) -> Callable[[Row], Node]:
    """For a table that names a network and its node, spelt in any way that the pipe table might."""

    @cache
    def nodes_of(network: Network) -> dict[str, Node]:
        nodes = list(network.nodes.select_related("network"))
        found = {node_key(name): node for node in nodes for name in node.other_names}
        return found | {node_key(node.name): node for node in nodes} | {f" {node.name}": node for node in nodes}

    def find(row: Row) -> Node:
        nodes, name = nodes_of(session.find(Network, "name", row.values["network"], "network")), row.values["node"]
        if node := nodes.get(f" {name}") or nodes.get(node_key(name)):
            return node
        raise ValidationError({"node": gettext("The network has no node %(name)s.") % {"name": quoted(name)}})

    return find


def load_nodes(session: ImportSession, rows: Iterator[Row]) -> None:
    find = node_finder(session)
    for row in rows:
        with session.loading(row):
            node = find(row)
            session.upsert(Node, {"network": node.network, "name": node.name}, row.values)


def load_norm(session: ImportSession, row: Row) -> None:
    table = session.upsert(NormTable, {"name": row.values["table"]}, row.values)
    session.upsert(
        Norm,
        {"table": table, "dn": row.values["dn"], "difference_c": row.values["difference_c"]},
        {"value": row.values["norm"]},
    )


NODES = Kind(
    name="nodes",
    model=Node,
    roles=EDITORS,
    list_route="node-list",
    hint=_("Coordinates and ground levels of the nodes that a pipe table has made."),
    load_rows=load_nodes,
    also_missing=lambda present: [] if {"x_m", "height_m"} & set(present) else ["x_m"],
    columns=[
        Column("network", "network__name", required=True, headers=NETWORK_HEADERS),
        Column("node", "name", required=True, headers=NODE_HEADERS),
        Column("x_m", unit="m", headers="x | х | координата x"),
        Column("y_m", unit="m", headers="y | у | координата y"),
        Column(
            "height_m",
            unit="m",
            headers="z | геодезическая отметка | отметка | геодезична відмітка | відмітка | elevation",
        ),
    ],
)
NORMS = Kind(
    name="norms",
    model=Norm,
    label=_("own norm tables"),
    roles=EDITORS,
    list_route="normtable-list",
    hint=_("A row for each cell. A table can also be pasted whole on its own page."),
    load_row=load_norm,
    export_order=["table_id", "dn", "difference_c"],
    columns=[
        Column("table", "table__name", required=True, headers="таблица | таблиця"),
        Column("basis", "table__basis", required=True),
        Column("laying", "table__laying", required=True, synonyms=LAYINGS),
        Column("dn", required=True, unit="mm", headers="Ду | Dу | условный диаметр | умовний діаметр"),
        Column("difference_c", required=True, unit="°C"),
        Column("norm", "value", required=True),
        Column("unit", "table__unit", required=True, synonyms=[("kcal/(m h)", "ккал | kcal"), ("W/m", "вт | w")]),
        *(Column(name, f"table__{name}") for name in ("insulation", "first_year", "last_year", "is_used")),
    ],
)
