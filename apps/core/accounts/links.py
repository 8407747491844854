"""One-time links: how an invited user, or one who is locked out, sets a password."""

import hashlib
import logging
import secrets
from dataclasses import dataclass
from datetime import timedelta

from axes.utils import reset as lift_lockout
from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.mail import send_mail
from django.db import transaction
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext

from apps.core.models import AccessLink, Change, Supplier, User
from apps.core.records import HIDDEN

LINK_DAYS = 7

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class IssuedLink:
    user: User
    url: str
    mailed: bool
    days: int = LINK_DAYS


def _hash(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()


def issue_link(user: User, by: User, site_url: str) -> IssuedLink:
    """Replaces the user's earlier link."""
    token = secrets.token_urlsafe(32)
    expires_at = timezone.now() + timedelta(days=LINK_DAYS)
    with transaction.atomic():
        AccessLink.objects.update_or_create(user=user, defaults={"token_hash": _hash(token), "expires_at": expires_at})
        _log_password(user, by)
    url = (settings.PUBLIC_URL or site_url.rstrip("/")) + reverse("invitation", args=[token])
    return IssuedLink(user, url, mailed=bool(settings.EMAIL_URL and user.email) and _mail(user, url))


def _log_password(user: User, by: User) -> None:
    Change.objects.create(
        user=by,
        model=user._meta.label_lower,
        record_id=user.pk,
        record=str(user),
        action=Change.Action.CHANGED,
        fields={"password": [None, HIDDEN]},
    )


def _mail(user: User, url: str) -> bool:
    context = {"user": user, "url": url, "days": LINK_DAYS, "supplier": Supplier.objects.first()}
    try:
        send_mail(
            gettext("Your access to the heat supply portal"),
            render_to_string("accounts/invitation.txt", context),
            None,
            [user.email],
        )
    except OSError:
        logger.exception("The invitation to %s could not be sent.", user)
        return False
    return True


def find_link(token: str) -> AccessLink | None:
    links = AccessLink.objects.filter(expires_at__gt=timezone.now(), user__is_active=True)
    return links.filter(token_hash=_hash(token)).select_related("user").first()


@transaction.atomic
def use_link(link: AccessLink, password: str) -> None:
    if not AccessLink.objects.filter(pk=link.pk, token_hash=link.token_hash).delete()[0]:
        raise ValidationError(gettext("This link has been used or has expired."))
    link.user.set_password(password)
    link.user.save(update_fields=["password"])
    _log_password(link.user, link.user)
    lift_lockout(username=link.user.username)
