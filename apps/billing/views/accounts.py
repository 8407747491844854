"""A contract's account, and what a clerk does on it."""

from datetime import date
from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext

from apps.billing import forms
from apps.billing.models import DebtStep, Entry
from apps.billing.money import ledger, penalties
from apps.billing.money.debt_steps import Procedure, take_step
from apps.billing.money.reconciliation import reconcile
from apps.billing.usage import Usage
from apps.calculation.money.claim import penalty_claim
from apps.calculation.notes import CalculationError
from apps.contracts.models import Contract
from apps.contracts.roles import EDITORS, VIEWERS
from apps.core.access import allow, signed_in_user
from apps.core.crud.tables import PAGE_ROWS
from apps.core.pages import form_page, posted


def _account_url(contract: Contract) -> str:
    return reverse("account-detail", args=[contract.pk])


def account_context(request: HttpRequest, contract: Contract) -> dict[str, Any]:
    account = ledger.Account.of(contract)
    return {
        "contract": contract,
        "account": account,
        "page": Paginator(account.lines(), PAGE_ROWS).get_page(request.GET.get("page")),
        "usage": Usage.shown(contract, request.GET.get("year", "")),
    }


@allow(*VIEWERS)
def account_detail(request: HttpRequest, pk: int) -> HttpResponse:
    context = account_context(request, get_object_or_404(Contract, pk=pk))
    return render(
        request, "billing/account.html", context | {"chart_route": "account-chart", "paper_route": "paper-detail"}
    )


@allow(*VIEWERS)
def usage_chart(request: HttpRequest, pk: int) -> HttpResponse:
    return Usage.shown(get_object_or_404(Contract, pk=pk), request.GET.get("year", "")).chart()


@allow(*EDITORS)
def new_entry(request: HttpRequest, pk: int) -> HttpResponse:
    contract = get_object_or_404(Contract, pk=pk)
    form = forms.EntryForm(posted(request), instance=Entry(contract=contract))

    def post(values: dict[str, Any]) -> str:
        ledger.post_by_hand(form.instance, signed_in_user(request), values["with_vat"])
        return _account_url(contract)

    return form_page(
        request, form, post, title=f"{gettext('Other entry')}: {contract}", back_url=_account_url(contract)
    )


@allow(*EDITORS)
def take_back_entry(request: HttpRequest, pk: int) -> HttpResponse:
    entry = get_object_or_404(Entry, pk=pk, kind__in=ledger.REVERSIBLE)

    def reverse_entry(values: dict[str, Any]) -> str:
        ledger.take_back(entry, values["reason"], signed_in_user(request))
        return _account_url(entry.contract)

    return form_page(
        request,
        forms.ReasonForm(posted(request)),
        reverse_entry,
        title=gettext("Take back: %(record)s") % {"record": entry},
        action=gettext("Take back"),
        back_url=_account_url(entry.contract),
    )


def _penalty_context(request: HttpRequest, contract: Contract) -> dict[str, Any]:
    asked = forms.UntilForm(request.GET if "until" in request.GET else {"until": timezone.localdate()})
    context: dict[str, Any] = {"contract": contract, "asked": asked}
    if asked.is_valid():
        context["until"] = asked.cleaned_data["until"]
        try:
            data, context["doubts"] = penalties.unclaimed(ledger.Account.of(contract), context["until"])
            context |= penalties.claim_context(data, penalty_claim(data))
        except CalculationError as error:
            context["refusal"] = error
    return context


@allow(*VIEWERS)
def penalty_statement(request: HttpRequest, pk: int) -> HttpResponse:
    return render(request, "billing/penalties.html", _penalty_context(request, get_object_or_404(Contract, pk=pk)))


@allow(*EDITORS)
def new_claim(request: HttpRequest, pk: int) -> HttpResponse:
    contract = get_object_or_404(Contract, pk=pk)
    return form_page(
        request,
        forms.UntilForm(posted(request)),
        lambda values: penalties.claim_penalties(contract, values["until"], signed_in_user(request)),
        done=gettext("The claim and its invoice are issued."),
        title=f"{gettext('Penalty claim')}: {contract}",
        action=gettext("Issue the claim"),
        back_url=reverse("account-penalties", args=[contract.pk]),
    )


@allow(*EDITORS)
def new_reconciliation(request: HttpRequest, pk: int) -> HttpResponse:
    contract = get_object_or_404(Contract, pk=pk)
    return form_page(
        request,
        forms.PeriodForm(posted(request)),
        lambda values: reconcile(contract, values["first_day"], values["last_day"], signed_in_user(request)),
        title=f"{gettext('Reconciliation act')}: {contract}",
        action=gettext("Issue"),
        back_url=_account_url(contract),
    )


@allow(*VIEWERS)
def debt_steps(request: HttpRequest, pk: int) -> HttpResponse:
    contract = get_object_or_404(Contract, pk=pk)
    procedure = Procedure(contract, timezone.localdate())
    context = {
        "contract": contract,
        "procedure": procedure,
        "offered": [(kind, procedure.obstacle(kind)) for kind in procedure.next_kinds()],
        "steps": contract.debt_steps.select_related("paper__issued_by"),
    }
    return render(request, "billing/debt_steps.html", context)


@allow(*EDITORS)
def new_step(request: HttpRequest, pk: int) -> HttpResponse:
    contract, kind = get_object_or_404(Contract, pk=pk), request.GET.get("kind", "")
    procedure = Procedure(contract, timezone.localdate())
    kind = kind if kind in DebtStep.Kind.values else procedure.next_kinds()[0]
    earliest: date | None = None if procedure.obstacle(kind) else procedure.earliest_day(kind)
    step = DebtStep(contract=contract, kind=kind, date=procedure.today, planned_on=earliest)
    return form_page(
        request,
        forms.StepForm(posted(request), instance=step),
        lambda _values: take_step(step, signed_in_user(request)),
        title=f"{step.get_kind_display()}: {contract}",
        intro=procedure.obstacle(kind) or gettext("The subscriber gets a signed notice of this step."),
        action=gettext("Issue"),
        back_url=reverse("account-debt", args=[contract.pk]),
    )
