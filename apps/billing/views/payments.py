from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext

from apps.billing.forms import MatchForm, ReasonForm
from apps.billing.models import Payment
from apps.billing.payments.matching import suggested_contracts
from apps.billing.payments.posting import assign, unassign
from apps.contracts.roles import EDITORS
from apps.core.access import allow, signed_in_user
from apps.core.pages import form_page, posted


def _queue_or(payment: Payment) -> Any:
    """Back to the queue while others wait in it."""
    others_wait = (
        payment.state != Payment.State.UNMATCHED and Payment.objects.filter(state=Payment.State.UNMATCHED).exists()
    )
    return f"{reverse('payment-list')}?state={Payment.State.UNMATCHED}" if others_wait else payment


@allow(*EDITORS)
def match(request: HttpRequest, pk: int) -> HttpResponse:
    payment = get_object_or_404(Payment, pk=pk)
    suggested = suggested_contracts(payment)
    chosen = request.GET.get("contract") or next((each.pk for each in suggested), None)
    initial = {"contract": chosen, "amount": payment.unmatched, "seen_unmatched": payment.unmatched}

    def put(values: dict[str, Any]) -> Any:
        assign(payment, user=signed_in_user(request), **values)
        return _queue_or(payment)

    form = MatchForm(posted(request), initial=initial)
    return form_page(
        request, form, put, "billing/payment_match.html", title=str(payment), payment=payment, suggested=suggested
    )


def _with_reason(request: HttpRequest, pk: int, set_aside: bool, action: str, intro: str) -> HttpResponse:
    payment = get_object_or_404(Payment, pk=pk)

    def save(values: dict[str, Any]) -> Any:
        unassign(payment, values["reason"], signed_in_user(request), set_aside)
        return _queue_or(payment)

    context = {"title": str(payment), "action": action, "intro": intro, "back_url": payment.get_absolute_url()}
    return form_page(request, ReasonForm(posted(request)), save, "core/form.html", "", **context)


@allow(*EDITORS)
def unmatch(request: HttpRequest, pk: int) -> HttpResponse:
    intro = gettext("Its entries are taken back, and it returns to the queue.")
    return _with_reason(request, pk, False, gettext("Take off the contract"), intro)


@allow(*EDITORS)
def set_aside(request: HttpRequest, pk: int) -> HttpResponse:
    intro = gettext("For money that is not for heat, or was entered by mistake. It can still be matched later.")
    return _with_reason(request, pk, True, gettext("Set it aside"), intro)
