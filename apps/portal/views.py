from datetime import date
from typing import Any

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.billing.views import render_act
from apps.core.access import allow, signed_in_user
from apps.core.forms import DayField, NumberField, errors_on
from apps.core.models import Role
from apps.documents.issuing import pdf_download
from apps.meters.archive.attachments import attach_report, check_attachment
from apps.meters.archive.views import archive_context, draw_month
from apps.meters.forms import QuestioningForm
from apps.meters.models import Meter
from apps.meters.readings import submit_reading
from apps.portal.selectors import own_acts, own_meters, own_subscribers

ACTS_A_PAGE = 12
READINGS_SHOWN = 13


class SubmissionForm(QuestioningForm):
    energy = NumberField(
        label=_("Reading"),
        min_value=0,
        max_digits=15,
        decimal_places=5,
        widget=forms.TextInput({"inputmode": "decimal", "autocomplete": "off", "autofocus": True}),
    )
    date = DayField(label=_("Taken on"))
    report = forms.FileField(
        label=_("The meter's report"),
        required=False,
        help_text=_("The hourly or daily report for the month, as the meter's program saved it."),
    )

    def __init__(self, meter: Meter, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.meter = meter
        self.fields["energy"].label = f"{gettext('Reading')}, {meter.get_unit_display()}"

    def clean_report(self) -> Any:
        if report := self.cleaned_data["report"]:
            check_attachment(self.meter, report.size)
        return report


def _take_report(request: HttpRequest, form: SubmissionForm) -> None:
    """Taken even if the reading is questioned: a browser does not send a file a second time."""
    if not (file := form.cleaned_data.get("report")):
        return
    attachment = attach_report(form.meter, file.name, file.read(), signed_in_user(request))
    if attachment.is_read:
        messages.success(request, gettext("The report is attached and read."))
    else:
        message = gettext("The report is attached for the supplier's staff, but could not be read: %(cause)s")
        messages.warning(request, message % {"cause": attachment.remarks.splitlines()[0]})


@allow(Role.SUBSCRIBER)
def home(request: HttpRequest) -> HttpResponse:
    user = signed_in_user(request)
    context = {
        "subscribers": own_subscribers(user),
        "meters": own_meters(user),
        "month": timezone.localdate(),
        "page": Paginator(own_acts(user), ACTS_A_PAGE).get_page(request.GET.get("page")),
    }
    return render(request, "portal/home.html", context)


@allow(Role.SUBSCRIBER)
def meter(request: HttpRequest, pk: int) -> HttpResponse:
    user = signed_in_user(request)
    found = get_object_or_404(own_meters(user), pk=pk)
    contract, today = found.point.contract, timezone.localdate()
    in_window = contract.reading_day <= today.day <= contract.submit_by_day
    taken_on = min(today.replace(day=contract.reading_day) if in_window else today, found.point.supply_end or date.max)
    form = SubmissionForm(found, request.POST or None, request.FILES or None, initial={"date": taken_on})
    if form.is_bound:
        form.full_clean()
        _take_report(request, form)
    if form.is_valid():
        with errors_on(form):
            submit_reading(found, form.cleaned_data["date"], form.cleaned_data["energy"], user, form.is_confirmed)
            messages.success(request, gettext("The reading is accepted. You can correct it until the act is issued."))
            return redirect("portal-home")
    # Earlier readings may be those of the building's previous occupant.
    readings = found.readings.filter(date__gte=contract.starts_on)[:READINGS_SHOWN]
    context = {
        "meter": found,
        "form": form,
        "readings": readings,
        **archive_context(request, found, contract.starts_on),
    }
    return render(request, "portal/meter.html", context)


@allow(Role.SUBSCRIBER)
def meter_chart(request: HttpRequest, pk: int, month: date) -> HttpResponse:
    found = get_object_or_404(own_meters(signed_in_user(request)), pk=pk)
    return draw_month(found, month, request.GET.get("of", "heat"), found.point.contract.starts_on)


@allow(Role.SUBSCRIBER)
def act(request: HttpRequest, pk: int) -> HttpResponse:
    return render_act(
        request, get_object_or_404(own_acts(signed_in_user(request)), pk=pk), "portal-act-pdf", "portal-home"
    )


@allow(Role.SUBSCRIBER)
def act_pdf(request: HttpRequest, pk: int) -> FileResponse:
    return pdf_download(get_object_or_404(own_acts(signed_in_user(request)), pk=pk).document)
