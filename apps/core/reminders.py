"""E-mail that the scheduler sends when it falls due, once."""

import logging
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date

from django.conf import settings
from django.core.mail import send_mail
from django.db import IntegrityError, transaction
from django.utils import timezone, translation

from apps.core.models import Installation, SentMail, Supplier
from apps.core.records import tidy_text

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Reminder:
    key: str
    recipients: Sequence[str]
    subject: str
    text: str
    # The page that it leads to.
    path: str


Finder = Callable[[date], Iterable[Reminder]]
_finders: list[Finder] = []


def reminders(finder: Finder) -> Finder:
    """Register a function that lists what is due on a day. It may list a reminder again on later days."""
    _finders.append(finder)
    return finder


def send_due_reminders() -> tuple[int, int]:
    """How many were sent, and how many failed. A failed one is tried again the next time."""
    sent = failed = 0
    with translation.override(Installation.current().country.language):
        signature = str(Supplier.objects.first() or "")
        for finder in _finders:
            for reminder in finder(timezone.localdate()):
                if reminder.recipients and not SentMail.objects.filter(key=reminder.key).exists():
                    outcome = _send(reminder, signature)
                    sent, failed = sent + (outcome is True), failed + (outcome is False)
    return sent, failed


def _send(reminder: Reminder, signature: str) -> bool | None:
    """None if another worker took it. The row is written first, so no lock is held while the mail server answers."""
    subject = tidy_text(reminder.subject)[:300]
    try:
        with transaction.atomic():
            row = SentMail.objects.create(key=reminder.key, recipients=", ".join(reminder.recipients), subject=subject)
    except IntegrityError:
        return None
    link = settings.PUBLIC_URL and settings.PUBLIC_URL + reminder.path
    try:
        send_mail(subject, "\n\n".join(filter(None, [reminder.text, link, signature])), None, list(reminder.recipients))
    except OSError:
        logger.exception("The reminder %s could not be sent.", reminder.key)
        row.delete()
        return False
    return True
