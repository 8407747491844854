"""Calculating a submission, a job for each source, and reading what they found."""

from dataclasses import dataclass
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext

from apps.calculation.notes import CalculationError
from apps.calculation.tariff.justification import BuildUp, CostLine, Prices, Quantities, build_up, quantities
from apps.calculation.tariff.schema import Comparison, SourceFigures
from apps.calculation.tariff.source_plan import source_plan
from apps.calculation.tariff.working import SUBJECT
from apps.core.jobs.queue import Progress, no_progress, queue_job
from apps.core.models import Installation, Job, User
from apps.core.records import save_record
from apps.networks.losses import calculate_run
from apps.tariffs.completeness import covered_sources
from apps.tariffs.gathering import latest_run, loss_requests, source_input
from apps.tariffs.models import Case, Explanation, SourceRun

ACTIVE = [Job.State.QUEUED, Job.State.RUNNING]


def refuse_if_frozen(case: Case) -> None:
    if case.document_id:
        raise ValidationError(gettext("A signed submission cannot be changed. Make a new version of it."))


@transaction.atomic
def start_calculation(case: Case, user: User, queued: bool = True) -> None:
    """A second press while the jobs run does nothing. Without `queued`, the caller calculates each run."""
    Installation.lock()
    case.refresh_from_db()
    refuse_if_frozen(case)
    if case.runs.filter(job__state__in=ACTIVE).exists():
        return
    case.runs.all().delete()
    case.state = Case.State.DRAFT
    save_record(case, user)
    for source in covered_sources():
        run = SourceRun.objects.create(case=case, source=source)
        if queued:
            run.job = queue_job("tariff-source", f"{case}: {source}", {"run": run.pk, "case": case.pk}, user)
            run.save(update_fields=["job"])


def calculate_source(run: SourceRun, user: User | None, progress: Progress = no_progress) -> None:
    """A network whose latest loss run is not that of today's register gets a new one."""
    year = run.case.year
    losses = loss_requests(run.source, year)
    data = source_input(run.source, year, losses)
    progress(0.3)
    try:
        result = source_plan(data).model_dump(mode="json")
    except CalculationError as error:
        raise CalculationError(SUBJECT(subject=run.source.name), *error.notes) from error
    progress(0.8)
    stored = data.model_dump(mode="json", exclude_none=True)
    for (request, _data), network in zip(losses, stored["networks"], strict=True):
        report = latest_run(request.network, year, request.method)
        network["report"] = (
            report if report and report.document.content["input"] == network["losses"] else calculate_run(request)
        ).number
    with transaction.atomic():
        Installation.lock()
        figures: dict[str, Any] = {name: value for name, value in result.items() if name != "steps"} | {"remarks": []}
        SourceRun.objects.filter(pk=run.pk, case__document=None).update(input=stored, result=result, figures=figures)
        case = Case.objects.filter(pk=run.case_id, state=Case.State.DRAFT, year=year).first()
        if case and case.runs.exists() and not case.runs.filter(figures__isnull=True).exists():
            case.state = Case.State.CALCULATED
            save_record(case, user)


def light_runs(case: Case) -> QuerySet[SourceRun]:
    return case.runs.select_related("source", "job").defer("input", "result")


def prices_of(case: Case) -> Prices:
    return Prices(
        fuels={each.fuel.name: each.price for each in case.fuel_prices.select_related("fuel")},
        electricity_kwh=case.electricity_price and case.electricity_price.normalize(),
        purchased_gcal=case.purchased_price,
        lines=[CostLine.model_validate(line, from_attributes=True) for line in case.lines.all()],
    )


def totals_of(case: Case, runs: list[SourceRun]) -> tuple[Quantities, BuildUp]:
    """As they were signed, or else at today's prices. Raises CalculationError if one is missing."""
    if case.outline:
        result = case.outline["result"]
        return Quantities.model_validate(result["quantities"]), BuildUp.model_validate(result["build_up"])
    found = quantities([SourceFigures.model_validate(run.figures) for run in runs])
    return found, build_up(found, prices_of(case))


@dataclass(frozen=True)
class Overrun:
    run: SourceRun
    comparison: Comparison
    explanation: Explanation | None

    def stored(self) -> dict[str, Any]:
        texts = {name: getattr(self.explanation, name, "") for name in ("cause", "measure", "details")}
        return {"source": self.run.source.name, **self.comparison.model_dump(), **texts}


def overruns_of(case: Case, runs: list[SourceRun]) -> list[Overrun]:
    explained = {(each.source_id, each.indicator): each for each in Explanation.objects.filter(year=case.year)}
    return [
        Overrun(run, Comparison.model_validate(each), explained.get((run.source_id, each["indicator"])))
        for run in runs
        for each in (run.figures or {}).get("comparisons", [])
        if each["is_overrun"]
    ]
