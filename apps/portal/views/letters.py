"""What a subscriber writes to the supplier about a contract."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext

from apps.calculation.formats import format_date
from apps.contracts.addenda import request_volumes
from apps.contracts.forms import offer_volumes
from apps.contracts.models import Letter, VolumeRequest
from apps.contracts.models.annexes import VOLUME_FIELDS
from apps.contracts.protocols import record_letter
from apps.core.access import allow, signed_in_user
from apps.core.forms import form_field
from apps.core.models import Role
from apps.core.pages import form_page, posted
from apps.portal.selectors import own_contracts

LETTERS_A_DAY = 20


class LetterForm(forms.ModelForm[Letter]):
    class Meta:
        model = Letter
        fields = ["kind", "event_on", "text"]
        formfield_callback = form_field

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        kind: Any = self.fields["kind"]
        kind.choices = [each for each in kind.choices if each[0] not in Letter.NOT_IN_PORTAL]


class VolumesForm(forms.ModelForm[VolumeRequest]):
    class Meta:
        model = VolumeRequest
        fields = [*VOLUME_FIELDS, "reason"]
        formfield_callback = form_field


@allow(Role.SUBSCRIBER)
def write(request: HttpRequest, pk: int) -> HttpResponse:
    user, today = signed_in_user(request), timezone.localdate()
    contract = get_object_or_404(own_contracts(user), pk=pk)
    form = LetterForm(posted(request), instance=Letter(contract=contract, sent_on=today))
    back_url = reverse("portal-contract", args=[contract.pk])

    def send(values: dict[str, Any]) -> str:
        earlier = contract.letters.filter(from_subscriber=True, sent_on=today)
        if earlier.count() >= LETTERS_A_DAY:
            raise ValidationError(gettext("At most %(limit)d letters a day can be sent.") % {"limit": LETTERS_A_DAY})
        if not earlier.filter(**values).exists():
            record_letter(form.instance, user)
        return back_url

    return form_page(
        request,
        form,
        send,
        done=gettext("It is sent. The answer will be on this page."),
        title=gettext("Write to the supplier"),
        intro=gettext("A pre-trial claim counts only if it is sent by post."),
        action=gettext("Send"),
        back_url=back_url,
    )


@allow(Role.SUBSCRIBER)
def ask_for_volumes(request: HttpRequest, pk: int) -> HttpResponse:
    user, today = signed_in_user(request), timezone.localdate()
    contract, year = get_object_or_404(own_contracts(user), pk=pk), today.year + 1
    form = VolumesForm(posted(request), instance=VolumeRequest(contract=contract, year=year, sent_on=today))
    offer_volumes(form, contract, year)
    deadline, back_url = contract.request_deadline(year), reverse("portal-contract", args=[contract.pk])

    def send(_values: dict[str, Any]) -> str:
        request_volumes(form.instance, user)
        return back_url

    return form_page(
        request,
        form,
        send,
        "portal/volumes.html",
        gettext("It is sent. The answer will be on this page."),
        title=gettext("Ask for other volumes in %(year)d") % {"year": year},
        intro=gettext("The last day to ask is %(day)s.") % {"day": format_date(deadline)},
        is_late=today > deadline,
        action=gettext("Send"),
        back_url=back_url,
    )
