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
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from apps.boilerhouses.models.devices import Activity
from apps.calculation.tariff.comparison import compare_prices
from apps.calculation.tariff.schema import SourcePlanResult
from apps.core.access import allow, signed_in_user
from apps.core.forms import errors_on
from apps.core.jobs.queue import retry_job, start_job
from apps.core.models import Job, Role
from apps.core.pages import form_page, posted
from apps.tariffs import calculating, justification, submitting, tables
from apps.tariffs.forms import ApprovalForm, ComparisonForm, LinkForm, ReturnForm
from apps.tariffs.kinds import PLANNERS
from apps.tariffs.models import Case, ShareLink, SourceRun
from apps.tariffs.overview import progress_of
from apps.tariffs.regulator import SUBMITTED, download


@allow(*PLANNERS)
def case_progress(request: HttpRequest, pk: int) -> HttpResponse:
    context = progress_of(get_object_or_404(Case.objects.defer("outline"), pk=pk))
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
