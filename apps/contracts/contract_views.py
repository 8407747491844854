"""A contract's terms, text and signing, and the answer to a request for other volumes."""

from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext

from apps.contracts import wording
from apps.contracts.addenda import answer_request
from apps.contracts.forms import RequestAnswerForm, TermsForm, TextForm
from apps.contracts.models import Contract, VolumeRequest
from apps.contracts.roles import EDITORS
from apps.contracts.signing import CONTRACT, preview_content, sign_contract
from apps.core.access import allow, signed_in_user
from apps.core.pages import form_page, posted
from apps.core.records import version_of


@allow(*EDITORS)
def edit_terms(request: HttpRequest, pk: int) -> HttpResponse:
    contract = get_object_or_404(Contract, pk=pk)
    form = TermsForm(posted(request), instance=contract, initial={"seen_version": version_of(contract)})

    def save(_values: dict[str, Any]) -> Contract:
        form.write(signed_in_user(request))
        return contract

    title = gettext("Terms of contract %(number)s") % {"number": contract}
    return form_page(request, form, save, "contracts/terms.html", title=title, back_url=contract.get_absolute_url())


@allow(*EDITORS)
def sign(request: HttpRequest, pk: int) -> HttpResponse:
    """Shows the contract as it would be issued."""
    contract = get_object_or_404(Contract, pk=pk)
    try:
        content = preview_content(contract)
    except ValidationError as error:
        messages.warning(request, " ".join(error.messages))
        return redirect(contract)
    return form_page(
        request,
        forms.Form(posted(request)),
        lambda _values: sign_contract(contract, signed_in_user(request)),
        CONTRACT.template,
        gettext("The contract is issued."),
        frame="contracts/sign.html",
        contract=contract,
        **CONTRACT.full_context(content),
    )


@allow(*EDITORS)
def edit_text(request: HttpRequest) -> HttpResponse:
    text = wording.built_in_text() if "built-in" in request.GET else wording.current_text()

    def save(values: dict[str, Any]) -> str:
        wording.save_text(values["text"], signed_in_user(request))
        return request.path

    form = TextForm(posted(request), initial={"text": text})
    return form_page(
        request, form, save, "contracts/text.html", title=gettext("Contract text"), placeholders=wording.placeholders()
    )


@allow(*EDITORS)
def answer_volumes(request: HttpRequest, pk: int) -> HttpResponse:
    asked = get_object_or_404(VolumeRequest, pk=pk)
    agreed = asked.contract.years.filter(year=asked.year).first()

    def answer(values: dict[str, Any]) -> VolumeRequest:
        answer_request(asked, "agree" in request.POST, values["answer"], signed_in_user(request))
        return asked

    return form_page(
        request,
        RequestAnswerForm(posted(request)),
        answer,
        "contracts/request_answer.html",
        title=f"{gettext('Request for other volumes')}: {asked}",
        asked=asked,
        agreed=agreed,
    )
