"""Giving a person access to a subscriber's pages."""

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext

from apps.contracts.models import Membership, Subscriber
from apps.core.models import Role, User
from apps.core.records import save_record


@transaction.atomic
def invite(subscriber: Subscriber, email: str, name: str, by: User) -> User:
    """The e-mail address is the sign-in name. A person who already has one keeps it, and their password."""
    username = User.normalize_username(email)
    user = User.objects.filter(username=username).first()
    if user is None:
        user = User(username=username, email=email, name=name, role=Role.SUBSCRIBER)
        user.set_unusable_password()
        save_record(user, by)
    elif user.role != Role.SUBSCRIBER:
        raise ValidationError({"email": gettext("This address belongs to an account with another role.")})
    if not subscriber.memberships.filter(user=user).exists():
        save_record(Membership(user=user, subscriber=subscriber), by)
    return user
