from datetime import date

from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.db.models import Count, Sum
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST

from apps.billing.act_document import act_context, figures_context, rules_of
from apps.billing.closing import check_closable, next_month_to_close
from apps.billing.drafts import draft_contracts, draft_month
from apps.billing.models import Act, ClosedMonth
from apps.billing.registers import ACTS
from apps.calculation.act.totals import without_unused_weather
from apps.calculation.months import add_months
from apps.contracts.kinds import EDITORS
from apps.contracts.registers import VIEWERS
from apps.core.access import allow, signed_in_user
from apps.core.crud.tables import PAGE_ROWS, build_table, paged
from apps.core.jobs.queue import start_job
from apps.core.periods import format_month
from apps.documents.issuing import pdf_download, signed_file

TOTALS = {"count": Count("pk"), "gcal": Sum("quantity_gcal"), "sum": Sum("total")}
# How far back the very first month to close may be chosen.
FIRST_MONTH_CHOICES = 24


@allow(*VIEWERS)
def month_list(request: HttpRequest) -> HttpResponse:
    totals = {row["month"]: row for row in Act.objects.values("month").annotate(**TOTALS).order_by()}
    closed = [(each, totals.get(each.month)) for each in ClosedMonth.objects.select_related("closed_by").reverse()]
    choices = (
        [next_month_to_close()]
        if closed
        else [add_months(timezone.localdate(), -back) for back in range(FIRST_MONTH_CHOICES)]
    )
    context = {"closed": closed, "open_months": [month for month in choices if month <= timezone.localdate()]}
    return render(request, "billing/months.html", context)


@allow(*VIEWERS)
def month_detail(request: HttpRequest, month: date) -> HttpResponse:
    try:
        check_closable(month)
    except ValidationError as error:
        return render(request, "billing/month.html", {"month": month, "refusal": error.messages})
    drafts = sorted(draft_month(month), key=lambda draft: (not draft.blockers, not draft.warnings))
    ready = [draft.result for draft in drafts if draft.result]
    acts = ACTS.queryset(signed_in_user(request)).filter(month=month)
    page = Paginator(drafts, PAGE_ROWS).get_page(request.GET.get("page"))
    issued, is_closed = acts.aggregate(**TOTALS), ClosedMonth.objects.filter(month=month).exists()
    unsigned = acts.filter(document__signed=None).count()
    context = {
        "month": month,
        "page": page,
        "drafts": [(draft, rules_of(*draft.result.lines) if draft.result else "") for draft in page],
        "ready": len(ready),
        "gcal": sum((each.quantity_gcal for each in ready), issued["gcal"] or 0),
        "total": sum((each.total for each in ready), issued["sum"] or 0),
        "blocked": len(drafts) - len(ready),
        "issued": issued["count"],
        "unsigned": unsigned,
        "is_closed": is_closed,
        "can_close": bool(ready or unsigned or (not drafts and not is_closed and ClosedMonth.objects.exists())),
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


def render_act(request: HttpRequest, act: Act, pdf_route: str, back_route: str) -> HttpResponse:
    """The caller has checked that the user may see this act."""
    context = {"act": act, "signed": signed_file(act.document_id), "pdf_route": pdf_route, "back_route": back_route}
    return render(request, "billing/act.html", context | act_context(act.document.content))


@allow(*VIEWERS)
def act_detail(request: HttpRequest, pk: int) -> HttpResponse:
    return render_act(request, get_object_or_404(Act, pk=pk), "act-pdf", "act-list")


@allow(*VIEWERS)
def act_pdf(_request: HttpRequest, pk: int) -> FileResponse:
    return pdf_download(get_object_or_404(Act, pk=pk).document)
