"""The second step of signing in: a code from an authenticator app (RFC 6238)."""

from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import HttpRequest
from django.utils.translation import gettext
from django_otp.plugins.otp_totp.models import TOTPDevice

from apps.core.models import STAFF, Change, Installation, User

SESSION_KEY = "two_factor_device"


def device_of(user: User) -> TOTPDevice | None:
    return TOTPDevice.objects.filter(user=user, confirmed=True).first()


def is_required(user: User) -> bool:
    return user.role in STAFF and Installation.current().requires_two_factor


def missing_step(request: HttpRequest, user: User) -> str:
    """The route that the session must pass before any other. Empty if none."""
    if device := device_of(user):
        return "" if request.session.get(SESSION_KEY) == device.pk else "twofactor-code"
    return "twofactor-setup" if is_required(user) else ""


def check_code(device: TOTPDevice, code: str) -> None:
    """A code serves once, and each wrong one doubles the wait before the next."""
    with transaction.atomic():
        device = TOTPDevice.objects.select_for_update().get(pk=device.pk)
        may_try = device.verify_is_allowed()[0]
        is_right = device.verify_token("".join(code.split()))
    if not may_try:
        raise ValidationError({"code": gettext("Too many wrong codes. Wait a little, then enter a new one.")})
    if not is_right:
        raise ValidationError({"code": gettext("The code is wrong or already used. Check the phone's clock.")})


def pass_step(request: HttpRequest, device: TOTPDevice) -> None:
    request.session.cycle_key()
    request.session[SESSION_KEY] = device.pk


def offered_device(request: HttpRequest, user: User) -> TOTPDevice:
    """Each session is shown a secret of its own, so one that saw the page earlier learns nothing."""
    device = TOTPDevice.objects.filter(user=user, confirmed=False, pk=request.session.get("offered_device")).first()
    if device is None:
        device = TOTPDevice.objects.create(user=user, confirmed=False)
        request.session["offered_device"] = device.pk
    return device


def _log(user: User, by: User | None, is_on: bool) -> None:
    about = {"model": user._meta.label_lower, "record_id": user.pk, "record": str(user)}
    Change.objects.create(user=by, action=Change.Action.CHANGED, fields={"two_factor": [not is_on, is_on]}, **about)


@transaction.atomic
def turn_on(device: TOTPDevice) -> None:
    TOTPDevice.objects.filter(user=device.user).exclude(pk=device.pk).delete()
    TOTPDevice.objects.filter(pk=device.pk).update(confirmed=True)
    _log(device.user, device.user, True)


@transaction.atomic
def turn_off(user: User, by: User | None) -> None:
    if TOTPDevice.objects.filter(user=user).delete()[0]:
        _log(user, by, False)


@transaction.atomic
def require_of_staff(required: bool, by: User) -> None:
    if Installation.objects.exclude(requires_two_factor=required).update(requires_two_factor=required):
        fields = {"two_factor": [not required, required]}
        Change.objects.create(user=by, model="sign-in rules", record_id=0, action=Change.Action.CHANGED, fields=fields)
