"""Correcting acts, and taking back a two-party act."""

from datetime import date
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext
from django.views.decorators.http import require_POST

from apps.billing import corrections
from apps.billing.findings import cancel_finding
from apps.billing.forms import ReasonForm
from apps.billing.models import Act, Correction, Finding
from apps.contracts.roles import EDITORS, VIEWERS
from apps.core.access import allow, signed_in_user
from apps.core.forms import errors_on
from apps.core.jobs.queue import start_job
from apps.core.pages import form_page, posted
from apps.core.periods import format_month


@allow(*EDITORS)
def open_for_act(request: HttpRequest, pk: int) -> HttpResponse:
    act = get_object_or_404(Act, pk=pk)
    return form_page(
        request,
        ReasonForm(posted(request)),
        lambda values: corrections.open_correction(act.contract, act.month, values["reason"], signed_in_user(request)),
        title=gettext("Correct %(act)s") % {"act": act},
        intro=gettext(
            "What this act and the contract's later ones rest on can then be changed. "
            "The reason is printed in the new acts."
        ),
        action=gettext("Open a correction"),
        back_url=act.get_absolute_url(),
    )


@allow(*EDITORS)
def open_for_month(request: HttpRequest, month: date) -> HttpResponse:
    def open_all(values: dict[str, Any]) -> str:
        corrections.open_month(month, values["reason"], signed_in_user(request))
        return reverse("correction-list")

    return form_page(
        request,
        ReasonForm(posted(request)),
        open_all,
        title=gettext("Correct all acts from %(month)s on") % {"month": format_month(month)},
        intro=gettext(
            "This is for a wrong temperature, season or price. Only the acts whose figures change are issued again."
        ),
        action=gettext("Open a correction"),
        back_url=reverse("month-detail", args=[month]),
    )


@allow(*VIEWERS)
def detail(request: HttpRequest, pk: int) -> HttpResponse:
    correction = get_object_or_404(Correction, pk=pk)
    if correction.finished_at:
        issued = correction.contract.acts.filter(issued_at__range=(correction.opened_at, correction.finished_at))
        revisions = [corrections.Revision(act.corrects, act) for act in issued.order_by("month") if act.corrects]
    else:
        revisions = corrections.preview(correction, signed_in_user(request))
    is_blocked = any(revision.blockers for revision in revisions)
    return render(
        request, "billing/correction.html", {"correction": correction, "revisions": revisions, "is_blocked": is_blocked}
    )


@allow(*EDITORS)
@require_POST
def finish(request: HttpRequest, pk: int) -> HttpResponse:
    correction, form = get_object_or_404(Correction, pk=pk), forms.Form({})
    form.full_clean()
    with errors_on(form):
        corrections.finish(correction, signed_in_user(request))
    for error in form.non_field_errors():
        messages.warning(request, str(error))
    return redirect(correction)


@allow(*EDITORS)
@require_POST
def finish_all(request: HttpRequest) -> HttpResponse:
    return redirect(start_job("finish-corrections", gettext("All open corrections"), {}, signed_in_user(request)))


@allow(*EDITORS)
def take_back_finding(request: HttpRequest, pk: int) -> HttpResponse:
    finding = get_object_or_404(Finding, pk=pk)
    return form_page(
        request,
        ReasonForm(posted(request)),
        lambda values: cancel_finding(finding, values["reason"], signed_in_user(request)),
        title=gettext("Take back: %(record)s") % {"record": finding},
        action=gettext("Take back"),
        back_url=finding.get_absolute_url(),
    )
