"""What a submission's own page shows."""

from typing import Any

from django.http import HttpRequest

from apps.calculation.notes import CalculationError
from apps.core import charts
from apps.core.models import Job
from apps.documents.issuing import signed_file
from apps.tariffs import calculating, justification, tables
from apps.tariffs.completeness import find_gaps, link
from apps.tariffs.models import Case, Explanation
from apps.tariffs.regulator import RemarkForm

SHOWN_GAPS = 100


def progress_of(case: Case) -> dict[str, Any]:
    states = list(case.runs.values_list("job__state", flat=True))
    waiting = sum(state in calculating.ACTIVE for state in states)
    return {"case": case, "total": len(states), "finished": len(states) - waiting, "waiting": waiting}


def case_context(_request: HttpRequest, case: Case) -> dict[str, Any]:
    runs, is_frozen = list(calculating.light_runs(case)), bool(case.document_id)
    gaps = [] if is_frozen else find_gaps(case)
    context = progress_of(case) | {
        "gaps": gaps[:SHOWN_GAPS],
        "gap_count": len(gaps),
        "runs": runs,
        "failed": [run for run in runs if run.job and run.job.state == Job.State.FAILED],
        "overruns": [
            (
                each,
                Explanation.Indicator(each.comparison.indicator).label,
                link("explanation-add", source=each.run.source_id, year=case.year, indicator=each.comparison.indicator),
            )
            for each in ([] if is_frozen else calculating.overruns_of(case, runs))
        ],
    }
    if case.state != Case.State.DRAFT:
        try:
            found, build_up = calculating.totals_of(case, runs)
        except CalculationError as error:
            context["unpriced"] = error
        else:
            context |= {"found": found, "build_up": build_up, "chart": charts.embedded(justification.heat_chart(found))}
            context["tables"] = [tables.costs(build_up), tables.by_month(found), tables.fuels(found)]
    if case.outline and case.document_id:
        context |= {"signed": signed_file(case.document_id), "measures": tables.measures(case.outline["overruns"])}
        context |= {
            "remarks": case.remarks.select_related("user"),
            "links": case.links.all(),
            "remark_form": RemarkForm(),
        }
    return context
