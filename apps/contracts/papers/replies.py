"""Accepting a document, objecting to it, and declining an objection (clauses 2.2.2 and 4.5)."""

from datetime import date
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext

from apps.calculation.formats import format_date
from apps.contracts.models import Paper, Reply
from apps.contracts.models.paper import paper_state
from apps.core.models import Installation, Role, User

MOST_FILE_MB = 5
State = Paper.State


def with_states(papers: QuerySet[Paper]) -> QuerySet[Any]:
    return papers.annotate(state=paper_state())


def open_replies(paper: Paper, user: User) -> list[Paper.State]:
    """What this user can say now. Staff record what came on paper, which may have come in time."""
    state = with_states(Paper.objects.filter(pk=paper.pk)).values_list("state", flat=True).get()
    is_subscriber = user.role == Role.SUBSCRIBER
    if paper.reply_by is None or state == State.CORRECTED:
        return []
    if state == State.DISPUTED:
        return [State.ACCEPTED] if is_subscriber else [State.ACCEPTED, State.UPHELD]
    if paper.replies.exists() or (is_subscriber and state == State.ACCEPTED):
        return []
    return [State.ACCEPTED, State.DISPUTED]


@transaction.atomic
def record_reply(
    paper: Paper,
    user: User,
    state: str,
    text: str = "",
    their_balance: Decimal | None = None,
    file: Any = None,
    received_on: date | None = None,
) -> Reply:
    Installation.lock()
    if state not in open_replies(paper, user):
        raise ValidationError(
            gettext("This answer can no longer be given: the document is settled, or its time is up.")
        )
    if state != State.ACCEPTED and not text:
        raise ValidationError({"text": gettext("Give the reasons.")})
    received_on = received_on or timezone.localdate()
    if received_on < paper.issued_on:
        raise ValidationError({"received_on": gettext("The document had not been issued on this day.")})
    if state == State.DISPUTED and paper.kind == Paper.Kind.ACT and paper.reply_by and received_on > paper.reply_by:
        message = gettext("Objections were due by %(day)s, so the act counts as accepted. It can still be corrected.")
        raise ValidationError({"received_on": message % {"day": format_date(paper.reply_by)}})
    reply = Reply(paper=paper, user=user, state=state, text=text, their_balance=their_balance, received_on=received_on)
    if file:
        reply.file_name = file.name[-255:]
        reply.file.save("reply", file, save=False)
    reply.save()
    return reply
