"""Running a network's annual losses, and keeping the result with its report."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.forms.models import model_to_dict
from django.utils.translation import gettext_noop

from apps.boilerhouses.planning import planned_periods
from apps.calculation.formats import round_half_up
from apps.calculation.losses.network import LONG_YEAR_H, normative_losses
from apps.calculation.losses.schema import SIDES, Loss, LossInput, LossResult, Period, SectionInput
from apps.calculation.notes import CalculationError, Note, Phrase
from apps.core.jobs.queue import Progress, no_progress
from apps.core.models import Job, User
from apps.core.records import save_record
from apps.documents.issuing import Issuer, ensure_signed
from apps.networks.models import LossRun, Network, Section, SectionLoss
from apps.networks.report import LOSS_REPORT, without_sections

NO_SOURCE = Phrase("run.no-source", gettext_noop("Network {network} has no source to take its temperatures from."))
NO_SECTIONS = Phrase("run.no-sections", gettext_noop("Network {network} has no sections in service in {year}."))
LEFT_OUT = Phrase("run.left-out", gettext_noop("Sections left out, as not in service in {year}: {count}."))

Plan = list[tuple[Period, list[date]]]


@dataclass(frozen=True)
class LossRequest:
    network: Network
    year: int
    method: str
    # Fields of the calculator's input that differ from its defaults.
    terms: dict[str, Any]


def service_days(section: Section) -> tuple[date, date]:
    """Its first and last."""
    return section.in_service_from or date(section.year, 1, 1), section.in_service_until or date.max


def _service_shares(section: Section, plan: Plan) -> list[float] | None:
    """None if the section serves all year."""
    first, last = service_days(section)
    if first <= plan[0][1][0] and last >= plan[-1][1][-1]:
        return None
    return [sum(first <= day <= last for day in days) / len(days) for _period, days in plan]


def section_input(section: Section, plan: Plan, works_in_summer: bool) -> SectionInput:
    year_round = section.year_round and works_in_summer
    return SectionInput.model_validate(
        {
            "name": section.name,
            "laying": section.laying,
            "year": section.year,
            "supply_dn": section.supply_dn,
            "supply_length_m": section.supply_length_m,
            "supply_inner_diameter_mm": section.supply_inner_mm,
            "return_dn": section.return_dn,
            "return_length_m": section.return_length_m,
            "return_inner_diameter_mm": section.return_inner_mm,
            "insulation": section.insulation,
            "year_round": year_round,
            "over_5000_h": year_round or sum(period.hours for period, _days in plan if period.heating) > LONG_YEAR_H,
            "correction": section.correction,
            "return_correction": section.return_correction,
            "service_shares": _service_shares(section, plan),
        }
    )


def build_input(request: LossRequest) -> tuple[LossInput, list[Note]]:
    """The calculator's input from the registers, and what was assumed in making it."""
    network, source = request.network, request.network.source
    if source is None:
        raise CalculationError(NO_SOURCE(network=network.name))
    plan, notes = planned_periods(source, request.year)
    everything = [section_input(section, plan, source.works_in_summer) for section in network.sections.all()]
    sections = [section for section in everything if section.service_shares is None or any(section.service_shares)]
    if not sections:
        raise CalculationError(NO_SECTIONS(network=network.name, year=request.year))
    if len(sections) < len(everything):
        notes.append(LEFT_OUT(year=request.year, count=len(everything) - len(sections)))
    data = {"method": request.method, "periods": [period for period, _days in plan], "sections": sections}
    return LossInput.model_validate(data | request.terms), notes


def _figures(loss: Loss | LossResult) -> dict[str, Decimal]:
    return {
        name: round_half_up(Decimal(getattr(loss, name)), 3)
        for name in ("insulation_gcal", "leakage_gcal", "total_gcal")
    }


@transaction.atomic
def _store(request: LossRequest, data: LossInput, result: LossResult, notes: list[Note], job: Job | None) -> LossRun:
    issuer = Issuer(LOSS_REPORT)
    if job and (earlier := LossRun.objects.filter(job=job).first()):
        return earlier
    source = request.network.source
    assert source is not None
    details = {
        "network": model_to_dict(request.network, fields=["name", "description"]),
        "source": {
            name: value if value is None else str(value)
            for name, value in model_to_dict(source, exclude=["id"]).items()
        },
        "year": request.year,
        "assumptions": [note.model_dump() for note in notes],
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
        **_figures(result),
    )
    save_record(run, job.user if job else None)
    rows = []
    for section, inputs, loss in zip(
        data.sections, document.content["input"]["sections"], result.sections, strict=True
    ):
        pipes = [pipe for side in SIDES if (pipe := section.pipe(side))]
        length_m = round_half_up(Decimal(sum(pipe.length_m for pipe in pipes)), 3)
        rows.append(
            SectionLoss(
                run=run,
                name=section.name,
                dn=pipes[0].dn,
                pipe_length_m=length_m,
                laying=section.laying,
                year=section.year,
                inputs=inputs,
                **_figures(loss),
            )
        )
    SectionLoss.objects.bulk_create(rows, batch_size=1000)
    return run


def run_losses(request: LossRequest, job: Job | None = None, progress: Progress = no_progress) -> LossRun:
    """A job that is run again signs the report that it already stored."""
    run = LossRun.objects.filter(job=job).first() if job else None
    if run is None:
        data, notes = build_input(request)
        progress(0.2)
        result = normative_losses(data)
        progress(0.4)
        run = _store(request, data, result, notes, job)
    progress(0.6)
    ensure_signed(run.document, LOSS_REPORT)
    return run


def show_to_regulator(run: LossRun, shown: bool, user: User) -> None:
    run.shown_to_regulator = shown
    save_record(run, user)
