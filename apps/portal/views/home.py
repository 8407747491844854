"""The subscriber's home page, accounts and documents."""

from decimal import Decimal

from django.core.paginator import Paginator
from django.http import FileResponse, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.utils import timezone

from apps.billing.models import Entry
from apps.billing.money.ledger import settlements, title_of
from apps.billing.usage import Usage
from apps.billing.views.accounts import account_context
from apps.contracts.models import Paper, Reply
from apps.contracts.papers import pages
from apps.contracts.papers.replies import with_states
from apps.core.access import allow, signed_in_user
from apps.core.models import Role
from apps.portal.selectors import own_acts, own_contracts, own_meters, own_papers, own_subscribers

PAPERS_A_PAGE = 25
RECENT_PAPERS = 8
# With more contracts than this, each one's chart is on its own page only.
CHARTS = 3


@allow(Role.SUBSCRIBER)
def home(request: HttpRequest) -> HttpResponse:
    user, today = signed_in_user(request), timezone.localdate()
    contracts = list(own_contracts(user))
    accounts = settlements([contract.pk for contract in contracts])
    unpaid = sorted(
        (debt for each in accounts.values() for debt in each.debts if debt.unpaid), key=lambda debt: debt.due_on
    )
    entries = Entry.objects.select_related("invoice", "contract").in_bulk([debt.key for debt in unpaid])
    papers = with_states(own_papers(user))
    context = {
        "subscribers": own_subscribers(user),
        "today": today,
        "due": sum((debt.unpaid for debt in unpaid), Decimal(0)),
        "overdue": sum((each.overdue_sum(today) for each in accounts.values()), Decimal(0)),
        "advance": sum((each.advance for each in accounts.values()), Decimal(0)),
        "unpaid": [(debt, entries[debt.key], title_of(entries[debt.key])) for debt in unpaid],
        "awaiting": papers.filter(reply_by__isnull=False, state__in=[Paper.State.ISSUED, Paper.State.UNANSWERED]),
        "meters": own_meters(user),
        "contracts": [
            (contract, accounts[contract.pk].balance, Usage.shown(contract) if len(contracts) <= CHARTS else None)
            for contract in contracts
        ],
        "papers": papers[:RECENT_PAPERS],
    }
    return render(request, "portal/home.html", context)


@allow(Role.SUBSCRIBER)
def contract(request: HttpRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(own_contracts(signed_in_user(request)), pk=pk)
    context = {
        "chart_route": "portal-contract-chart",
        "paper_route": "portal-paper-detail",
        "letters": found.letters.all()[:PAPERS_A_PAGE],
        "requests": found.requests.all()[:RECENT_PAPERS],
    }
    return render(request, "portal/contract.html", context | account_context(request, found))


@allow(Role.SUBSCRIBER)
def usage_chart(request: HttpRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(own_contracts(signed_in_user(request)), pk=pk)
    return Usage.shown(found, request.GET.get("year", "")).chart()


@allow(Role.SUBSCRIBER)
def paper_list(request: HttpRequest) -> HttpResponse:
    papers, kind = with_states(own_papers(signed_in_user(request))), request.GET.get("kind", "")
    present = set(papers.order_by().values_list("kind", flat=True).distinct())
    page = Paginator(papers.filter(kind=kind) if kind in present else papers, PAPERS_A_PAGE).get_page(
        request.GET.get("page")
    )
    kinds = [each for each in Paper.Kind if each in present]
    return render(request, "portal/papers.html", {"page": page, "papers": page, "kinds": kinds, "kind": kind})


@allow(Role.SUBSCRIBER)
def paper(request: HttpRequest, pk: int) -> HttpResponse:
    return pages.paper_page(request, get_object_or_404(own_papers(signed_in_user(request)), pk=pk))


@allow(Role.SUBSCRIBER)
def paper_pdf(request: HttpRequest, pk: int) -> HttpResponseBase:
    return pages.paper_pdf(request, get_object_or_404(own_papers(signed_in_user(request)), pk=pk))


@allow(Role.SUBSCRIBER)
def reply_file(request: HttpRequest, pk: int) -> FileResponse:
    replies = Reply.objects.filter(paper__in=own_papers(signed_in_user(request))).exclude(file="")
    return pages.reply_file(get_object_or_404(replies, pk=pk))


@allow(Role.SUBSCRIBER)
def act(request: HttpRequest, pk: int) -> HttpResponse:
    return pages.paper_page(request, get_object_or_404(own_acts(signed_in_user(request)), pk=pk).paper)


@allow(Role.SUBSCRIBER)
def act_pdf(request: HttpRequest, pk: int) -> HttpResponseBase:
    return pages.paper_pdf(request, get_object_or_404(own_acts(signed_in_user(request)), pk=pk).paper)
