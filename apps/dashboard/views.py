"""The home page: what is due, and what a new installation still lacks."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.billing.closing import next_month_to_close
from apps.billing.models import Act, ClosedMonth
from apps.billing.money.ledger import debtors, settlements
from apps.billing.sharing import draft_month
from apps.boilerhouses.models import HeatingSeason, WeatherDay
from apps.contracts.models import Contract, Point, Price
from apps.core.access import allow, may_open, signed_in_user
from apps.core.jobs.queue import jobs_of
from apps.core.models import Job, Role, Supplier
from apps.dashboard.open_work import open_work
from apps.meters.models import Meter
from apps.meters.readings import meters_due
from apps.networks.models import LossRun, Section

OWN_HOMES: dict[str, str] = {Role.SUBSCRIBER: "portal-home", Role.REGULATOR: "regulator-home"}
FIRST_STEPS: list[tuple[Any, str, Any]] = [
    (Supplier, "supplier", _("Enter the supplier's details")),
    (HeatingSeason, "source-list", _("Add a source and its heating season")),
    (WeatherDay, "weatherday-list", _("Enter or import the weather")),
    (Price, "tariff-list", _("Add a tariff and its price")),
    (Contract, "subscriber-list", _("Add subscribers and their contracts")),
    (Point, "point-list", _("Add supply points")),
    (Meter, "meter-list", _("Add meters and their opening readings")),
    (Act, "month-list", _("Close the first month")),
]
RECENT = 5


def _sales() -> dict[str, Any]:
    today = timezone.localdate()
    meters = meters_due(today.replace(day=1))
    to_close, last_closed = next_month_to_close(), ClosedMonth.objects.last()
    return {
        "month": today,
        "meters": meters.count(),
        "submitted": meters.filter(has_reading=True).count(),
        "to_close": to_close if to_close <= today else None,
        "last_closed": last_closed,
        "left_unbilled": sum(1 for _draft in draft_month(last_closed.month)) if last_closed else 0,
        "overdue": sum(each.overdue_sum(today) for each in settlements(debtors()).values()),
        "work": open_work(today),
    }


@allow(*Role)
def home(request: HttpRequest) -> HttpResponse:
    user = signed_in_user(request)
    if user.role in OWN_HOMES:
        return redirect(OWN_HOMES[user.role])
    context: dict[str, Any] = {
        "failed_jobs": jobs_of(user).filter(state=Job.State.FAILED)[:RECENT],
        "last_weather": WeatherDay.objects.values_list("date", flat=True).first(),
    }
    if may_open(user, "month-list"):
        context["sales"] = _sales()
        if not Act.objects.exists():
            context["steps"] = [(route, text, model.objects.exists()) for model, route, text in FIRST_STEPS]
    if may_open(user, "lossrun-list"):
        context["engineering"] = {
            "sections": Section.objects.count(),
            "runs": LossRun.objects.select_related("network").defer("outline")[:RECENT],
        }
    return render(request, "dashboard/home.html", context)
