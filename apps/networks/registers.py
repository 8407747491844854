from typing import Any

from django.db.models import Count, Sum
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from apps.core.crud.register import Register
from apps.core.models import Role
from apps.networks import kinds, norm_views
from apps.networks.forms import NetworkForm, SectionForm
from apps.networks.kinds import VIEWERS
from apps.networks.models import Factors, LossRun, Network, Node, Norm, NormTable, Section, SectionLoss
from apps.networks.models.norms import FACTORS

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
    fields=["name", "source", "description", "inlet", "head_bar", "return_bar"],
    form=NetworkForm,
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
        "return_correction", "in_service_from", "in_service_until", "closes_ring", "support", "supply_design_w_m",
        "return_design_w_m", "steam_c", "condensate_c", "is_closed", "roughness_mm", "local_resistance",
        "insulation_mm", "insulation_w_m_k",
    ],
    detail_template="networks/section.html",
    form=SectionForm,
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
    columns=["name", "network", "x_m", "y_m", "height_m"],
    fields=["network", "name", "x_m", "y_m", "height_m"],
    kind=kinds.NODES,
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
NORM_TABLES = Register(
    model=NormTable,
    prefix="norm-tables",
    viewers=VIEWERS,
    editors=kinds.EDITORS,
    columns=["name", "laying", "insulation", "first_year", "last_year", "is_used"],
    fields=["name", "basis", "laying", "insulation", "first_year", "last_year", "unit", "is_used"],
    search=["name", "basis"],
    kind=kinds.NORMS,
    hint=_("A table of your own stands in place of the method's for the sections that it covers."),
    detail_template="networks/norm_table.html",
    detail_context=norm_views.table_context,
)
NORMS = Register(
    model=Norm,
    prefix="norms",
    viewers=VIEWERS,
    editors=kinds.EDITORS,
    columns=["dn", "table", "difference_c", "value"],
    fields=["table", "dn", "difference_c", "value"],
    filters=["table"],
    kind=kinds.NORMS,
)
FACTOR_SETS = Register(
    model=Factors,
    prefix="factors",
    viewers=VIEWERS,
    editors=kinds.EDITORS,
    columns=["first_year", "network", "method", *FACTORS, "act"],
    fields=["network", "first_year", "method", "tested_on", *FACTORS, "act"],
    parents=["network"],
    is_minor=True,
    form=norm_views.FactorsForm,
    detail_template="networks/factors.html",
)
