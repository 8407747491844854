from collections.abc import Iterator
from datetime import date

from django.urls import reverse
from django.utils.translation import gettext

from apps.core.models import Role, User
from apps.core.reminders import Reminder, reminders


@reminders
def key_expires(today: date) -> Iterator[Reminder]:
    """Once a week, until the key is replaced."""
    from apps.documents.keys import expiry_warning  # imported late: it is slow to load

    if warning := expiry_warning():
        administrators = User.objects.filter(role=Role.ADMINISTRATOR, is_active=True).exclude(email="")
        recipients = list(administrators.values_list("email", flat=True))
        name = f"key-expires-{today:%G-%V}"
        yield Reminder(name, recipients, gettext("Signing key"), warning.text, reverse("signing-key"))
