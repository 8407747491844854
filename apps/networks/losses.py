"""Running a network's annual losses, and keeping the result with its report."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

import numpy as np
from django.db import transaction
from django.forms.models import model_to_dict
from django.utils.translation import gettext_noop

from apps.calculation.demand import PEAK_TO_MEAN
from apps.calculation.formats import round_half_up
from apps.calculation.graph import Tree
from apps.calculation.losses.ageing import LOADS
from apps.calculation.losses.schema import LossInput, LossResult
from apps.calculation.losses.totals import normative_losses
from apps.calculation.notes import CalculationError, Phrase
from apps.core.bulk import insert_columns
from apps.core.jobs.queue import Progress, no_progress
from apps.core.models import Job, User
from apps.core.records import as_stored, save_record
from apps.documents.issuing import Issuer, ensure_signed
from apps.networks.models import LossMethod, LossRun, Network, SectionLoss
from apps.networks.plan import Plan, plan_sections
from apps.networks.report import LOSS_REPORT, without_sections

NO_SOURCE = Phrase("run.no-source", gettext_noop("Network {network} has no source to take its temperatures from."))
NO_SECTIONS = Phrase("run.no-sections", gettext_noop("Network {network} has no sections in service in {year}."))
NO_LOADS = Phrase(
    "run.no-loads",
    gettext_noop("The network has no consumers and no loads were entered, so demand and output are not known."),
)

FIGURES = ("insulation_gcal", "leakage_gcal", "total_gcal")
# By node: heating, mean hot water and ventilation, Gcal/h. Consumers belong to a later app, which adds its function.
NodeLoads = Mapping[int, tuple[float, float, float]]
LOAD_FINDERS: list[Callable[[Network, date], NodeLoads]] = []


@dataclass(frozen=True)
class LossRequest:
    network: Network
    year: int
    method: str
    # Fields of the calculator's input that differ from its defaults.
    terms: dict[str, Any]


def network_plan(network: Network, year: int) -> Plan:
    """Without its correction factors."""
    if network.source is None:
        raise CalculationError(NO_SOURCE(network=network.name))
    plan = plan_sections(network.source, year, network.sections.all()).in_service()
    if not len(plan):
        raise CalculationError(NO_SECTIONS(network=network.name, year=year))
    return plan


def _with_loads(plan: Plan, network: Network, given: dict[str, Any]) -> tuple[Plan, dict[str, Any]]:
    """The ageing estimate's terms, and the loads that each section carries where the consumers' nodes are known."""
    source, columns = plan.source, plan.columns
    by_node = {node: loads for find in LOAD_FINDERS for node, loads in find(network, date(plan.year, 1, 1)).items()}
    by_load = [
        {node: loads[at] * scale for node, loads in by_node.items()} for at, scale in enumerate((1, PEAK_TO_MEAN, 1))
    ]
    if by_node and network.inlet_id:
        ends = enumerate(zip(columns["start"], columns["end"], columns["supply_length_m"], strict=True))
        tree = Tree(network.inlet_id, ((row, *link) for row, link in ends if all(link)))
        for name, loads in zip(LOADS, by_load, strict=True):
            sums = tree.downstream_sums(loads)
            carried = {row: sums[node] for node, row in tree.link.items()}
            plan = plan.with_columns(**{name: [carried.get(row, 0.0) for row in range(len(plan))]})
    season = source.seasons.filter(heating_from__year__lte=plan.year).first() or source.seasons.earliest("heating_from")
    terms = {name: sum(loads.values()) for name, loads in zip(LOADS, by_load, strict=True)} | given
    if not any(terms[name] for name in LOADS):
        plan.notes.append(NO_LOADS())
    graph = model_to_dict(source, ["indoor_c", "supply_design_c", "return_design_c"])
    return plan, {"year": plan.year, "design_air_c": season.design_air_c, **graph, **terms}


def build_input(request: LossRequest) -> tuple[LossInput, Plan]:
    network, terms = request.network, dict(request.terms)
    plan = network_plan(network, request.year)
    if request.method == LossMethod.SUMY_2019:
        plan, terms["ageing"] = _with_loads(plan, network, terms.get("ageing", {}))
    elif factors := network.factors.filter(method=request.method, first_year__lte=request.year).first():
        plan = plan.corrected(factors)
    return plan.loss_input(request.method, terms), plan


def _store_sections(run: LossRun, plan: Plan, data: LossInput, result: LossResult) -> None:
    table = data.columns
    assert result.table is not None
    through, leaked = np.array(result.table.insulation_gcal), np.array(result.table.leakage_gcal)
    figures = dict(zip(FIGURES, (through, leaked, through + leaked), strict=True))
    figures["pipe_length_m"] = table.numbers("supply_length_m") + table.numbers("return_length_m")
    columns = {
        "run_id": [run.pk] * len(table),
        "row": range(len(table)),
        "section_key": plan.columns["id"],
        "name": table.name,
        "dn": [there or back for there, back in zip(table.column("supply_dn"), table.column("return_dn"), strict=True)],
        "laying": table.laying,
        "year": table.year,
    }
    insert_columns(SectionLoss, columns | {name: values.round(3).tolist() for name, values in figures.items()})


@transaction.atomic
def _store(request: LossRequest, plan: Plan, data: LossInput, result: LossResult, job: Job | None) -> LossRun:
    issuer = Issuer(LOSS_REPORT)
    if job and (earlier := LossRun.objects.filter(job=job).first()):
        return earlier
    details = {
        "network": as_stored(request.network, ["name", "description"]),
        "source": as_stored(plan.source, model_to_dict(plan.source, exclude=["id"])),
        "year": request.year,
        "assumptions": [note.model_dump() for note in plan.notes],
    }
    document = issuer.issue(data, result, details)
    run = LossRun(
        job=job,
        document=document,
        number=document.number,
        network=request.network,
        year=request.year,
        method=request.method,
        outline=without_sections(document.content),
        **{name: round_half_up(Decimal(getattr(result, name)), 3) for name in FIGURES},
    )
    save_record(run, job.user if job else None)
    _store_sections(run, plan, data, result)
    return run


def calculate_run(request: LossRequest, job: Job | None = None, progress: Progress = no_progress) -> LossRun:
    """Stored, but not yet signed."""
    data, plan = build_input(request)
    progress(0.2)
    result = normative_losses(data)
    progress(0.4)
    return _store(request, plan, data, result, job)


def run_losses(request: LossRequest, job: Job | None = None, progress: Progress = no_progress) -> LossRun:
    """A job that is run again signs the report that it already stored."""
    run = (job and LossRun.objects.filter(job=job).first()) or calculate_run(request, job, progress)
    progress(0.6)
    ensure_signed(run.document, LOSS_REPORT)
    return run


def show_to_regulator(run: LossRun, shown: bool, user: User) -> None:
    run.shown_to_regulator = shown
    save_record(run, user)
