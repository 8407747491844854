from base64 import b32encode
from typing import Any
from urllib.parse import quote, urlencode

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from apps.core.access import allow, signed_in_user
from apps.core.accounts import two_factor
from apps.core.models import Installation, Role, User
from apps.core.pages import form_page, posted

TITLE = _("Two-factor sign-in")


class CodeForm(forms.Form):
    code = forms.CharField(
        label=_("The six-digit code from your authenticator app"),
        max_length=12,
        widget=forms.TextInput({"inputmode": "numeric", "autocomplete": "one-time-code", "autofocus": True}),
    )


class RulesForm(forms.Form):
    required = forms.BooleanField(
        label=_("Require two-factor sign-in of all staff"),
        help_text=_("Those who have not set it up, you too, are asked to on their next page."),
        required=False,
    )


def _next_page(request: HttpRequest) -> str:
    asked = request.GET.get("next", "")
    return asked if asked.startswith("/") and url_has_allowed_host_and_scheme(asked, None) else reverse("home")


@allow(*Role)
def enter_code(request: HttpRequest) -> HttpResponse:
    if not (device := two_factor.device_of(signed_in_user(request))):
        return redirect("home")

    def check(values: dict[str, Any]) -> str:
        two_factor.check_code(device, values["code"])
        two_factor.pass_step(request, device)
        return _next_page(request)

    intro, done = gettext("If you have lost the phone, ask an administrator to reset this."), gettext("Signed in.")
    form = CodeForm(posted(request))
    return form_page(request, form, check, done=done, title=TITLE, intro=intro, action=gettext("Sign in"))


def _turn_off_page(request: HttpRequest, user: User) -> HttpResponse:
    def turn_off(values: dict[str, Any]) -> str:
        two_factor.check_code(two_factor.device_of(user), values["code"])
        two_factor.turn_off(user, user)
        return request.path

    action = gettext("Move to another phone") if two_factor.is_required(user) else gettext("Turn off")
    intro = gettext("Two-factor sign-in is on for your account.")
    return form_page(request, CodeForm(posted(request)), turn_off, title=TITLE, intro=intro, action=action)


@allow(*Role)
def set_up(request: HttpRequest) -> HttpResponse:
    import segno  # imported late: few pages draw a code

    user = signed_in_user(request)
    if two_factor.device_of(user):
        return _turn_off_page(request, user)
    device = two_factor.offered_device(request, user)
    secret = b32encode(device.bin_key).decode()
    address = (
        f"otpauth://totp/heatportal:{quote(user.username)}?{urlencode({'secret': secret, 'issuer': 'heatportal'})}"
    )

    def turn_on(values: dict[str, Any]) -> str:
        two_factor.check_code(device, values["code"])
        two_factor.turn_on(device)
        two_factor.pass_step(request, device)
        return _next_page(request)

    return form_page(
        request,
        CodeForm(posted(request)),
        turn_on,
        "accounts/two_factor.html",
        gettext("Two-factor sign-in is on for your account."),
        title=TITLE,
        action=gettext("Turn on"),
        is_required=two_factor.is_required(user),
        secret=" ".join(secret[at : at + 4] for at in range(0, len(secret), 4)),
        picture=segno.make(address).svg_data_uri(scale=5, light="#fff"),
    )


@allow(Role.ADMINISTRATOR)
def rules(request: HttpRequest) -> HttpResponse:
    def save(values: dict[str, Any]) -> str:
        two_factor.require_of_staff(values["required"], signed_in_user(request))
        return "user-list"

    form = RulesForm(posted(request), initial={"required": Installation.current().requires_two_factor})
    return form_page(request, form, save, title=gettext("Sign-in rules"), back_url=reverse("user-list"))


@allow(Role.ADMINISTRATOR)
@require_POST
def reset(request: HttpRequest, pk: int) -> HttpResponse:
    user = get_object_or_404(User, pk=pk)
    two_factor.turn_off(user, signed_in_user(request))
    messages.success(request, gettext("The user's authenticator app is forgotten."))
    return redirect(user)
