from typing import Any

from django.db.models import Count, Sum
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from apps.core.crud.register import Register
from apps.core.models import Role
from apps.networks import kinds
from apps.networks.models import LossRun, Network, Node, Section, SectionLoss

VIEWERS = [Role.ENGINEER, Role.ECONOMIST]
FIGURES = ["insulation_gcal", "leakage_gcal", "total_gcal"]


def network_context(_request: HttpRequest, network: Network) -> dict[str, Any]:
    return network.sections.aggregate(
        count=Count("pk"), supply_m=Sum("supply_length_m"), return_m=Sum("return_length_m")
    )


NETWORKS = Register(
    model=Network,
    prefix="networks",
    viewers=VIEWERS,
    editors=kinds.EDITORS,
    columns=["name", "source"],
    fields=["name", "source", "description"],
    search=["name", "source__name"],
    kind=kinds.SECTIONS,
    hint=_("Import a pipe table, and its network is created with it."),
    detail_template="networks/network.html",
    detail_context=network_context,
)
LOSS_RUNS = Register(
    model=LossRun,
    prefix="losses",
    viewers=VIEWERS,
    pages=["list", "history"],
    columns=["number", "network", "year", "method", *FIGURES, "shown_to_regulator", "created_at"],
    search=["network__name"],
    filters=["method"],
    parents=["network"],
    rows=lambda _user: LossRun.objects.defer("outline"),
    hint=_("Open a network and choose «Calculate losses»."),
)
SECTIONS = Register(
    model=Section,
    prefix="sections",
    viewers=VIEWERS,
    editors=kinds.EDITORS,
    columns=["name", "network", "supply_dn", "supply_length_m", "return_dn", "return_length_m", "laying", "year"],
    fields=[
        "network", "name", "start", "end", "supply_dn", "supply_length_m", "supply_inner_mm", "return_dn",
        "return_length_m", "return_inner_mm", "laying", "year", "insulation", "year_round", "correction",
        "return_correction", "in_service_from", "in_service_until", "closes_ring",
    ],
    search=["name", "start__name", "end__name"],
    filters=["network", "laying"],
    parents=["network"],
    choosers=[Role.CLERK],
    kind=kinds.SECTIONS,
)  # fmt: skip
NODES = Register(
    model=Node,
    prefix="nodes",
    viewers=VIEWERS,
    editors=kinds.EDITORS,
    columns=["name", "network"],
    fields=["network", "name"],
    search=["name"],
    parents=["network"],
    detail_template="networks/node.html",
)
SECTION_LOSSES = Register(
    model=SectionLoss,
    prefix="section-losses",
    viewers=VIEWERS,
    pages=[],
    columns=["name", "dn", "pipe_length_m", "laying", "year", *FIGURES],
    search=["name"],
    filters=["laying"],
    list_template="networks/run.html",
)
