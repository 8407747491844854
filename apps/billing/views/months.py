"""Closing a month, and the sharing of each source's output in it."""

from dataclasses import asdict
from datetime import date
from typing import Any

from django import forms
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from apps.billing.act_document import figures_context
from apps.billing.closing import check_closable, next_month_to_close
from apps.billing.models import Act, ClosedMonth, SharingDecision
from apps.billing.registers import ACTS
from apps.billing.reports import MONTH, MONTHS
from apps.billing.sharing import Sharing, decide, draft_contracts
from apps.calculation.act.totals import without_unused_weather
from apps.calculation.months import add_months
from apps.contracts.models import Contract
from apps.contracts.papers.pages import paper_page, paper_pdf
from apps.contracts.roles import EDITORS, VIEWERS
from apps.core.access import allow, may_open, signed_in_user
from apps.core.crud.tables import PAGE_ROWS, build_table, paged
from apps.core.jobs.queue import start_job
from apps.core.pages import form_page, posted
from apps.core.periods import format_month

# How far back the very first month to close may be chosen.
FIRST_MONTH_CHOICES = 24


class DecisionForm(forms.Form):
    choice = forms.ChoiceField(label=_("Decision"), choices=SharingDecision.Choice.choices)
    reason = forms.CharField(label=_("Reason"), max_length=1000, widget=forms.Textarea({"rows": 2}))


@allow(*VIEWERS)
def month_list(request: HttpRequest) -> HttpResponse:
    report = MONTHS.read(request)
    totals = {row.month: row for row in report.rows}
    closed = [(each, totals.get(each.month)) for each in ClosedMonth.objects.select_related("closed_by").reverse()]
    choices = (
        [next_month_to_close()]
        if closed
        else [add_months(timezone.localdate(), -back) for back in range(FIRST_MONTH_CHOICES)]
    )
    context = {"closed": closed, "open_months": [month for month in choices if month <= timezone.localdate()]}
    return render(request, "billing/months.html", context | {"as_of": report.as_of})


@allow(*VIEWERS)
def month_detail(request: HttpRequest, month: date) -> HttpResponse:
    try:
        check_closable(month)
    except ValidationError as error:
        return render(request, "billing/month.html", {"month": month, "refusal": error.messages})
    report, is_closed = MONTH.read(request, f"{month:%Y-%m}"), ClosedMonth.objects.filter(month=month).exists()
    state, acts = report.summary, ACTS.queryset(signed_in_user(request)).filter(month=month)
    not_signed_yet = Contract.objects.filter(status=Contract.Status.DRAFT, starts_on__lt=add_months(month, 1))
    has_nothing_to_bill = not report.rows and not is_closed and ClosedMonth.objects.exists()
    context = {
        "month": month,
        "as_of": report.as_of,
        "page": Paginator(report.rows, PAGE_ROWS).get_page(request.GET.get("page")),
        **asdict(state),
        "is_closed": is_closed,
        "draft_contracts": not_signed_yet.exclude(ends_on__lt=month).count(),
        "sharing_sources": Sharing(month).sources(),
        "can_close": bool(state.ready or state.unsigned or has_nothing_to_bill),
        "table": paged(build_table(ACTS, acts, request, without="month", prefix="acts-"), request),
    }
    return render(request, "billing/month.html", context)


@allow(*VIEWERS)
def draft_detail(request: HttpRequest, month: date, pk: int) -> HttpResponse:
    drafts = draft_contracts(month, [pk])
    if not drafts:
        raise Http404
    draft = drafts[0]
    context = {"month": month, "draft": draft}
    if draft.data and draft.result:
        context |= figures_context(without_unused_weather(draft.data, draft.result), draft.result)
    return render(request, "billing/draft.html", context)


@allow(*EDITORS)
@require_POST
def month_close(request: HttpRequest, month: date) -> HttpResponse:
    return redirect(start_job("close-month", format_month(month), {"month": f"{month:%Y-%m}"}, signed_in_user(request)))


@allow(*VIEWERS)
def source_month(request: HttpRequest, month: date, pk: int) -> HttpResponse:
    sharing, may_decide = Sharing(month), may_open(request.user, "month-close")
    source = next((each for each in sharing.sources() if each.pk == pk), None)
    if source is None:
        raise Http404
    if request.method == "POST" and not may_decide:
        raise PermissionDenied
    found = sharing.of(source)

    def save(values: dict[str, Any]) -> str:
        decide(source, month, user=signed_in_user(request), **values)
        return request.path

    return form_page(
        request,
        DecisionForm(posted(request)),
        save,
        "billing/sharing.html",
        month=month,
        found=found,
        remainder=found.data and found.data.output_gcal - found.data.network_loss_gcal - found.data.other_use_gcal,
        may_decide=may_decide and not found.is_frozen,
    )


@allow(*VIEWERS)
def act_detail(request: HttpRequest, pk: int) -> HttpResponse:
    return paper_page(request, get_object_or_404(Act, pk=pk).paper)


@allow(*VIEWERS)
def act_pdf(request: HttpRequest, pk: int) -> HttpResponseBase:
    return paper_pdf(request, get_object_or_404(Act, pk=pk).paper)
