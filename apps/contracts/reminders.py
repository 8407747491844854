"""Whom a subscriber's mail goes to, and the mail about new documents."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta

from django.urls import reverse
from django.utils.translation import gettext

from apps.calculation.formats import format_date
from apps.contracts.models import Contact, Membership, Paper
from apps.core.models import Role
from apps.core.reminders import Reminder, reminders

# A scheduler that was down for longer leaves older documents unannounced.
NEWS_DAYS = 3


def addresses(*duties: str) -> dict[int, list[str]]:
    """By subscriber: its portal users, and its contact persons with these duties."""
    users = Membership.objects.filter(user__is_active=True, user__role=Role.SUBSCRIBER)
    contacts = Contact.objects.filter(duty__in=duties)
    found: dict[int, list[str]] = defaultdict(list)
    for key, email in [*users.values_list("subscriber", "user__email"), *contacts.values_list("subscriber", "email")]:
        if email and email.lower() not in found[key]:
            found[key].append(email.lower())
    return found


@reminders
def new_documents(today: date) -> Iterator[Reminder]:
    """An invoice goes with the document that it is for."""
    recipients = addresses(Contact.Duty.HEAD, Contact.Duty.CONTRACT)
    papers = Paper.objects.filter(issued_on__gte=today - timedelta(days=NEWS_DAYS)).select_related("contract")
    for paper in papers.exclude(kind=Paper.Kind.INVOICE, basis__isnull=False).order_by("pk").iterator():
        names = {"document": paper, "contract": paper.contract}
        text = gettext("%(document)s under contract %(contract)s is in your documents in the portal.") % names
        if paper.reply_by:
            text += " " + gettext("Please accept it or object by %(day)s.") % {"day": format_date(paper.reply_by)}
        path = reverse("portal-paper-detail", args=[paper.pk])
        yield Reminder(f"paper-{paper.pk}", recipients[paper.subscriber_id], f"{paper.contract}: {paper}", text, path)
