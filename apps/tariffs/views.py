"""The staff's pages of a submission."""

from typing import Any

from django import forms
from django.conf import settings
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from apps.boilerhouses.models.devices import Activity
from apps.calculation.notes import CalculationError
from apps.calculation.tariff.comparison import compare_prices
from apps.calculation.tariff.schema import SourcePlanResult
from apps.contracts.models import Tariff
from apps.core import charts
from apps.core.access import allow, signed_in_user
from apps.core.forms import DayField, LookupSelect, NumberField, errors_on
from apps.core.jobs.queue import retry_job, start_job
from apps.core.models import Job, Role
from apps.core.pages import form_page, posted
from apps.documents.issuing import signed_file
from apps.tariffs import calculating, justification, submitting, tables
from apps.tariffs.completeness import find_gaps, link
from apps.tariffs.kinds import PLANNERS
from apps.tariffs.models import Case, Explanation, ShareLink, SourceRun
from apps.tariffs.regulator import SUBMITTED, RemarkForm, download

SHOWN_GAPS = 100


class ReturnForm(forms.Form):
    decision = forms.CharField(label=_("The regulator's decision"), max_length=300, help_text=_("Its number and date."))


class ApprovalForm(ReturnForm):
    tariff = forms.ModelChoiceField(Tariff.objects.all(), label=_("Tariff"), widget=LookupSelect)
    starts_on = DayField(label=_("In force from"))
    price = NumberField(
        label=_("Approved price of a Gcal, without VAT"), min_value=1, max_value=10**7, decimal_places=2
    )


class LinkForm(forms.Form):
    label = forms.CharField(label=_("For whom"), max_length=200)
    days = forms.IntegerField(label=_("Days that it works"), initial=30, min_value=1, max_value=365)


class ComparisonForm(forms.Form):
    earlier = forms.ModelChoiceField(
        Case.objects.exclude(state=Case.State.DRAFT), label=_("Earlier"), widget=LookupSelect
    )
    later = forms.ModelChoiceField(Case.objects.exclude(state=Case.State.DRAFT), label=_("Later"), widget=LookupSelect)


def _progress(case: Case) -> dict[str, Any]:
    states = list(case.runs.values_list("job__state", flat=True))
    waiting = sum(state in calculating.ACTIVE for state in states)
    return {"case": case, "total": len(states), "finished": len(states) - waiting, "waiting": waiting}


def case_context(_request: HttpRequest, case: Case) -> dict[str, Any]:
    runs, is_frozen = list(calculating.light_runs(case)), bool(case.document_id)
    gaps = [] if is_frozen else find_gaps(case)
    context = _progress(case) | {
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


@allow(*PLANNERS)
def case_progress(request: HttpRequest, pk: int) -> HttpResponse:
    context = _progress(get_object_or_404(Case.objects.defer("outline"), pk=pk))
    return render(request, "tariffs/progress.html", context) if context["waiting"] else HttpResponseClientRefresh()


@allow(*PLANNERS)
@require_POST
def case_calculate(request: HttpRequest, pk: int) -> HttpResponse:
    case = get_object_or_404(Case, pk=pk)
    try:
        if "failed" in request.POST:
            for job in Job.objects.filter(sourcerun__case=case, state=Job.State.FAILED):
                retry_job(job)
        else:
            calculating.start_calculation(case, signed_in_user(request))
    except ValidationError as error:
        messages.warning(request, " ".join(error.messages))
    return redirect(case)


@allow(Role.ECONOMIST)
def case_sign(request: HttpRequest, pk: int) -> HttpResponse:
    case, form = get_object_or_404(Case, pk=pk), forms.Form(posted(request))
    if form.is_valid():
        with errors_on(form):
            if not case.document_id:
                submitting.check_ready(case)
            return redirect(start_job("tariff-submit", str(case), {"case": case.pk}, signed_in_user(request)))
    intro = gettext("Its inputs are frozen, the justification is signed, and the regulator's accounts can see it.")
    context = {
        "form": form,
        "title": case,
        "intro": intro,
        "action": gettext("Sign and submit"),
        "back_url": case.get_absolute_url(),
    }
    return render(request, "core/form.html", context)


@allow(Role.ECONOMIST)
def case_return(request: HttpRequest, pk: int) -> HttpResponse:
    case = get_object_or_404(SUBMITTED, pk=pk)

    def record(data: dict[str, Any]) -> Case:
        submitting.record_return(case, data["decision"], signed_in_user(request))
        return case

    return form_page(
        request,
        ReturnForm(posted(request)),
        record,
        title=case,
        action=gettext("Record its return"),
        back_url=case.get_absolute_url(),
    )


@allow(Role.ECONOMIST)
def case_approve(request: HttpRequest, pk: int) -> HttpResponse:
    case = get_object_or_404(SUBMITTED, pk=pk)

    def record(data: dict[str, Any]) -> Case:
        submitting.approve(case, signed_in_user(request), **data)
        return case

    form = ApprovalForm(posted(request), initial={"price": case.price, "starts_on": f"{case.year}-01-01"})
    intro = gettext("The price is added to this tariff, and bills its contracts from that day.")
    return form_page(
        request,
        form,
        record,
        title=case,
        intro=intro,
        action=gettext("Record its approval"),
        back_url=case.get_absolute_url(),
    )


@allow(Role.ECONOMIST)
@require_POST
def case_copy(request: HttpRequest, pk: int) -> HttpResponse:
    return redirect(submitting.new_version(get_object_or_404(Case, pk=pk), signed_in_user(request)))


@allow(Role.ECONOMIST)
def case_link(request: HttpRequest, pk: int) -> HttpResponse:
    case, form = get_object_or_404(SUBMITTED, pk=pk), LinkForm(posted(request))
    context = {"title": case, "back_url": case.get_absolute_url()}
    if form.is_valid():
        path = reverse(
            "shared-case", args=[submitting.make_link(case, user=signed_in_user(request), **form.cleaned_data)]
        )
        return render(
            request,
            "tariffs/link.html",
            context | {"url": settings.PUBLIC_URL + path if settings.PUBLIC_URL else request.build_absolute_uri(path)},
        )
    return render(request, "core/form.html", context | {"form": form, "action": gettext("Make a link")})


@allow(Role.ECONOMIST)
@require_POST
def link_revoke(request: HttpRequest, pk: int) -> HttpResponse:
    shared = get_object_or_404(ShareLink, pk=pk)
    submitting.revoke_link(shared, signed_in_user(request))
    return redirect(shared.case)


@allow(*PLANNERS)
def case_file(request: HttpRequest, pk: int, name: str) -> HttpResponseBase:
    return download(request, get_object_or_404(SUBMITTED, pk=pk), name)


@allow(*PLANNERS)
def case_compare(request: HttpRequest) -> HttpResponse:
    form = ComparisonForm(request.GET or None)
    context: dict[str, Any] = {"form": form}
    if form.is_valid():
        with errors_on(form):
            cases = [form.cleaned_data[name] for name in ("earlier", "later")]
            found, build_ups = zip(
                *(calculating.totals_of(case, list(calculating.light_runs(case))) for case in cases), strict=True
            )
            moves = compare_prices(*build_ups)
            context |= {
                "cases": cases,
                "found": found,
                "build_ups": build_ups,
                "moves": [(Activity(move.item.activity).label, tables.item_name(move.item), move) for move in moves],
                "causes": [
                    sum(getattr(move, name) for move in moves) for name in ("by_price", "by_quantity", "by_sales")
                ],
                "change": build_ups[1].price - build_ups[0].price,
            }
    return render(request, "tariffs/compare.html", context)


@allow(*PLANNERS)
def source_plan(request: HttpRequest, pk: int) -> HttpResponse:
    run = get_object_or_404(
        SourceRun.objects.filter(result__isnull=False).select_related("case", "source").defer("input", "case__outline"),
        pk=pk,
    )
    result = SourcePlanResult.model_validate(run.result)
    shown = [
        tables.by_month(result),
        tables.boilers([result]),
        tables.dispatch(result),
        tables.devices([result]),
        tables.comparisons([result]),
    ]
    context = {
        "run": run,
        "result": result,
        "tables": shown,
        "remarks": [(tables.REMARKS[each.kind], each) for each in result.remarks],
        "steps": justification.grouped_steps(result.steps),
    }
    return render(request, "tariffs/source_plan.html", context)
