"""What waits for a clerk, each with the list that shows it."""

from dataclasses import dataclass
from datetime import date
from urllib.parse import urlencode

from django.urls import reverse
from django.utils.translation import gettext

from apps.billing.models import Correction, Payment
from apps.billing.money.debt_steps import steps_due
from apps.contracts.models import Contract, Letter, Paper, VolumeRequest
from apps.contracts.papers.replies import with_states
from apps.dashboard.reports import AHEAD, Sales
from apps.meters.models import Fault


@dataclass(frozen=True)
class Work:
    text: str
    count: int
    url: str
    # It holds up a bill, or has a time limit.
    is_urgent: bool


def open_work(today: date, sales: Sales | None) -> list[Work]:
    found: list[Work] = []

    def add(text: str, count: int, route: str, is_urgent: bool = False, **query: object) -> None:
        if count:
            found.append(Work(text, count, f"{reverse(route)}?{urlencode(query)}", is_urgent))

    answered = with_states(Paper.objects.filter(replies__state=Paper.State.DISPUTED).distinct())
    unsigned = with_states(Paper.objects.filter(kind=Paper.Kind.RECONCILIATION)).filter(state=Paper.State.UNANSWERED)
    in_force = Contract.objects.exclude(status__in=[Contract.Status.DRAFT, Contract.Status.TERMINATED])
    faults, payments, requests = Fault.State.REPORTED, Payment.State.UNMATCHED, VolumeRequest.State.OPEN

    add(
        gettext("Objections to answer"), answered.filter(state="disputed").count(), "paper-list", True, state="disputed"
    )
    add(
        gettext("Reported faults to decide"),
        Fault.objects.filter(state=faults).count(),
        "fault-list",
        True,
        state=faults,
    )
    add(
        gettext("Corrections to finish"),
        Correction.objects.filter(finished_at=None).count(),
        "correction-list",
        True,
        is_open=True,
    )
    add(
        gettext("Payments to match"),
        Payment.objects.filter(state=payments).count(),
        "payment-list",
        True,
        state=payments,
    )
    add(
        gettext("Letters to answer"),
        Letter.objects.filter(Letter.AWAITS_ANSWER).count(),
        "letter-list",
        True,
        is_open=True,
    )
    add(gettext("Debt steps whose day has come"), steps_due(today), "debt-list", True, sort="-step")
    add(
        gettext("Requests for other volumes"),
        VolumeRequest.objects.filter(state=requests).count(),
        "volumerequest-list",
        state=requests,
    )
    add(gettext("Contracts near their price ceiling"), sales.near_ceiling if sales else 0, "ceiling-list")
    add(
        gettext("Meters due for verification"),
        sales.to_verify if sales else 0,
        "meter-list",
        verified_until_to=today + AHEAD,
        sort="-verified_until",
    )
    add(gettext("Draft contracts"), Contract.objects.filter(status="draft").count(), "contract-list", status="draft")
    ending = in_force.filter(ends_on__range=(today, today + AHEAD)).count()
    add(gettext("Contracts that end soon"), ending, "contract-list", ends_on_from=today, ends_on_to=today + AHEAD)
    add(gettext("Reconciliation acts not signed in time"), unsigned.count(), "paper-list", state="unanswered")
    return found
