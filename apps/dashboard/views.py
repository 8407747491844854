"""The home page: what is due, and what a new installation still lacks."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone

from apps.billing.closing import next_month_to_close
from apps.billing.models import Act
from apps.boilerhouses.models import WeatherDay
from apps.core.access import allow, may_open, signed_in_user
from apps.core.jobs.queue import jobs_of
from apps.core.models import Job, Role
from apps.dashboard.doctor.checkup import CHECKUP
from apps.dashboard.first_steps import first_steps
from apps.dashboard.open_work import open_work
from apps.dashboard.reports import SALES
from apps.documents.keys import expiry_warning
from apps.networks.models import LossRun, Section

OWN_HOMES: dict[str, str] = {Role.SUBSCRIBER: "portal-home", Role.REGULATOR: "regulator-home"}
RECENT = 5


def _sales(request: HttpRequest) -> dict[str, Any]:
    today, to_close = timezone.localdate(), next_month_to_close()
    report = SALES.read(request) if request.method == "POST" else SALES.glance()
    sales = report.summary if report else None
    return {
        "sales": sales,
        "is_being_prepared": not report,
        "as_of": report and report.as_of,
        "to_close": to_close if to_close <= today else None,
        "work": open_work(today, sales),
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
        context |= _sales(request)
        if not Act.objects.exists():
            context["steps"] = first_steps()
    if may_open(user, "signing-key") or may_open(user, "month-close"):
        context["key_warning"] = expiry_warning()
    if may_open(user, "lossrun-list"):
        context["engineering"] = {
            "sections": Section.objects.count(),
            "runs": LossRun.objects.select_related("network").defer("outline")[:RECENT],
        }
    return render(request, "dashboard/home.html", context)


@allow(Role.ADMINISTRATOR)
def checkup(request: HttpRequest) -> HttpResponse:
    report = CHECKUP.read(request)
    return render(request, "dashboard/checkup.html", {"outcomes": report.rows, "as_of": report.as_of})
