from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from apps.contracts.invitations import invite
from apps.contracts.models import Membership, Subscriber
from apps.contracts.roles import EDITORS
from apps.core.access import allow, signed_in_user
from apps.core.accounts.views import show_new_link
from apps.core.forms import errors_on
from apps.core.models import Role
from apps.core.records import delete_record


class InvitationForm(forms.Form):
    email = forms.EmailField(label=_("E-mail"), max_length=150, help_text=_("It becomes the sign-in name."))
    name = forms.CharField(label=_("Full name"), max_length=150, required=False)


@allow(*EDITORS)
def invite_user(request: HttpRequest, pk: int) -> HttpResponse:
    subscriber = get_object_or_404(Subscriber, pk=pk)
    form = InvitationForm(request.POST or None)
    if form.is_valid():
        with errors_on(form):
            user = invite(subscriber, by=signed_in_user(request), **form.cleaned_data)
            if not user.has_usable_password():
                return show_new_link(request, user, subscriber.get_absolute_url())
            messages.success(
                request, gettext("%(user)s already has a password, and now sees this subscriber.") % {"user": user}
            )
            return redirect(subscriber)
    title = gettext("Invite a user of %(subscriber)s") % {"subscriber": subscriber}
    context = {"form": form, "title": title, "action": gettext("Invite"), "back_url": subscriber.get_absolute_url()}
    return render(request, "core/form.html", context)


@allow(*EDITORS)
@require_POST
def renew_link(request: HttpRequest, pk: int) -> HttpResponse:
    # Were the user since promoted, a clerk could otherwise take over a staff account.
    membership = get_object_or_404(Membership, pk=pk, user__role=Role.SUBSCRIBER)
    return show_new_link(request, membership.user, membership.subscriber.get_absolute_url())


@allow(*EDITORS)
@require_POST
def revoke(request: HttpRequest, pk: int) -> HttpResponse:
    membership = get_object_or_404(Membership, pk=pk)
    delete_record(membership, signed_in_user(request))
    messages.success(request, gettext("Access is withdrawn."))
    return redirect(membership.subscriber)
