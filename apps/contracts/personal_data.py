"""Exporting and erasing what is kept about a subscriber's contact persons."""

from typing import Any

from django import forms
from django.db import transaction
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext

from apps.contracts.models import Contact, Subscriber
from apps.contracts.roles import EDITORS, VIEWERS
from apps.core.access import allow, signed_in_user
from apps.core.display import field_at, label_of
from apps.core.downloads import table_download
from apps.core.models import User
from apps.core.pages import form_page, posted
from apps.core.records import delete_record

EXPORTED = ("name", "post", "duty", "phone", "email")


@transaction.atomic
def erase_contacts(subscriber: Subscriber, user: User) -> None:
    for contact in subscriber.contacts.all():
        delete_record(contact, user)


@allow(*VIEWERS)
def export_page(_request: HttpRequest, pk: int) -> HttpResponseBase:
    rows = [
        [each.name, each.post, each.get_duty_display(), each.phone, each.email]
        for each in get_object_or_404(Subscriber, pk=pk).contacts.all()
    ]
    return table_download(f"contacts-{pk}", [[label_of(field_at(Contact, name)) for name in EXPORTED], *rows], "csv")


@allow(*EDITORS)
def erase_page(request: HttpRequest, pk: int) -> HttpResponse:
    subscriber = get_object_or_404(Subscriber, pk=pk)

    def erase(_values: dict[str, Any]) -> Subscriber:
        erase_contacts(subscriber, signed_in_user(request))
        return subscriber

    return form_page(
        request,
        forms.Form(posted(request)),
        erase,
        done=gettext("Deleted."),
        title=f"{gettext('Erase the contact persons')}: {subscriber}",
        intro=gettext(
            "Their names, phones and addresses are removed for good. Documents that are already issued, "
            "and backups, keep what they hold. Portal accounts stay."
        ),
        action=gettext("Erase the contact persons"),
        back_url=subscriber.get_absolute_url(),
    )
