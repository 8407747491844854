"""Writing a pipe table's rows as networks, nodes and sections."""

from collections import defaultdict, deque
from collections.abc import Iterator
from copy import copy
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.utils.translation import gettext

from apps.calculation.formats import format_number
from apps.calculation.losses.sections import SIDES
from apps.core.tabular.cells import quoted
from apps.core.tabular.kinds import Row
from apps.core.tabular.session import ImportSession
from apps.networks.checks import check_network
from apps.networks.importing.diameters import PipeSizes
from apps.networks.models import Network, Node, Section
from apps.networks.names import node_key, split_name

PLAIN_COLUMNS = [
    "laying",
    "year",
    "insulation",
    "support",
    "supply_design_w_m",
    "return_design_w_m",
    "steam_c",
    "condensate_c",
    "year_round",
    "correction",
    "return_correction",
    "in_service_from",
    "in_service_until",
    "closes_ring",
    "is_closed",
    "roughness_mm",
    "local_resistance",
    "insulation_mm",
    "insulation_w_m_k",
]
NODE_NAME_CHARS = 200
LISTED = 5


class NetworkLoader:
    def __init__(self, session: ImportSession, network: Network, rows: list[Row]) -> None:
        self.session, self.network = session, network
        self.exact_nodes = {node.name: node for node in network.nodes.all()}
        self.nodes = {node_key(name): node for node in self.exact_nodes.values() for name in node.other_names}
        self.nodes |= {node_key(name): node for name, node in self.exact_nodes.items()}
        # The file's first section of a name is the register's first of that name, and so on.
        self.unclaimed: dict[str, deque[Section]] = defaultdict(deque)
        for section in network.sections.select_related("start", "end"):
            self.unclaimed[section.name].append(section)
        plainly_split = (split_name(row.values.get("name") or "") or () for row in rows)
        self.known = {*self.nodes, *(node_key(name) for names in plainly_split for name in names)}

    def load(self, row: Row, sizes: PipeSizes) -> Section:
        start, end = row.values.get("from"), row.values.get("to")
        name = row.values.get("name") or (start and end and f"{start} – {end}")
        if not name:
            raise ValidationError({"name": gettext("Give the section's name, or both of its nodes.")})
        old = self.unclaimed[name].popleft() if self.unclaimed[name] else None
        section = copy(old) if old else Section(network=self.network, name=name)
        for side in SIDES:
            for field, value in sizes.pipe(row, side).items():
                setattr(section, field, value)
        for field in PLAIN_COLUMNS:
            if field in row.values:
                value = row.values[field]
                setattr(section, field, Section._meta.get_field(field).get_default() if value is None else value)  # type: ignore[union-attr]
        if old is None or start or end:
            if not (start or end):
                start, end = split_name(name, self.known) or (None, None)
            section.start, section.end = self._node(start, section.start), self._node(end, section.end)
        section.clean_fields(exclude=["network", "start", "end"])
        self.session.save(old, section)
        return section

    def _node(self, name: str | None, present: Node | None) -> Node | None:
        if not name or len(name) > NODE_NAME_CHARS:
            return None
        # A node that an engineer has split off stays so when the old table is imported again.
        if present and node_key(name) in map(node_key, present.other_names):
            return present
        if node_key(name) not in self.nodes:
            self.nodes[node_key(name)] = Node(network=self.network, name=name)
            self.session.save(None, self.nodes[node_key(name)])
        return self.exact_nodes.get(name) or self.nodes[node_key(name)]

    def report_doubts(self) -> None:
        check, warn = check_network(self.network), self.session.report.warn
        doubts = [
            (gettext("Sections with one pipe only: %(count)d, such as %(names)s."), check.single_pipe),
            (gettext("Sections whose nodes are not known: %(count)d, such as %(names)s."), check.without_nodes),
            (
                gettext("Parts that do not join the rest of the network: %(count)d, such as %(names)s."),
                [part[0] for part in check.detached],
            ),
            (gettext("Loops: %(count)d, such as those through %(names)s."), [loop.closing for loop in check.loops]),
            (
                gettext("Names that may be one node: %(count)d, such as %(names)s."),
                [" = ".join(map(str, nodes)) for nodes in check.twins],
            ),
            (
                gettext(
                    "Sections in the register that this file lacks, and which are kept: %(count)d, such as %(names)s."
                ),
                [section for sections in self.unclaimed.values() for section in sections],
            ),
        ]
        for message, found in doubts:
            if found:
                warn(message % {"count": len(found), "names": ", ".join(quoted(str(each)) for each in found[:LISTED])})  # type: ignore[index, arg-type]


def load_sections(session: ImportSession, stream: Iterator[Row]) -> None:
    rows = list(stream)
    sizes = PipeSizes(rows, session.report)
    by_network: dict[str, list[Row]] = defaultdict(list)
    for row in rows:
        by_network[row.values["network"]].append(row)
    loaded: list[Section] = []
    for name, own_rows in by_network.items():
        loader = NetworkLoader(session, session.upsert(Network, {"name": name}, {}), own_rows)
        for row in own_rows:
            with session.loading(row):
                loaded.append(loader.load(row, sizes))
        if not session.report.errors:
            loader.report_doubts()
    supply_m, return_m = (
        sum((getattr(each, f"{side}_length_m") or 0 for each in loaded), Decimal(0)) for side in SIDES
    )
    session.report.summary += [
        (gettext("Sections"), str(len(loaded))),
        (gettext("Supply pipe, m"), format_number(supply_m, 2)),
        (gettext("Return pipe, m"), format_number(return_m, 2)),
    ]
