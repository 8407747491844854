"""Submitting a reading, and reporting a fault."""

from datetime import date
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.core.access import allow, signed_in_user
from apps.core.forms import DayField, errors_on, form_field
from apps.core.models import Role
from apps.core.pages import form_page, posted
from apps.meters.archive.attachments import attach_report, check_attachment
from apps.meters.archive.views import archive_context, draw_month
from apps.meters.forms import QuestioningForm, counter_field
from apps.meters.models import Fault, Meter, Reading
from apps.meters.monthly_form import OTHER_COUNTERS, form_response
from apps.meters.readings import submit_reading
from apps.meters.regime_views import days_of, draw_regime, regime_context
from apps.meters.service import report_fault
from apps.portal.selectors import own_meters, own_readings

READINGS_SHOWN = 13


class SubmissionForm(QuestioningForm):
    energy = counter_field(
        _("Reading"), widget=forms.TextInput({"inputmode": "decimal", "autocomplete": "off", "autofocus": True})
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
        if meter.measures != Meter.Measures.HOT_WATER:
            self.fields |= forms.fields_for_model(Reading, OTHER_COUNTERS, formfield_callback=form_field)

    def clean_report(self) -> Any:
        if report := self.cleaned_data["report"]:
            check_attachment(self.meter, report.size)
        return report


class FaultReportForm(forms.ModelForm[Fault]):
    class Meta:
        model = Fault
        fields = ["cause", "starts_on", "description"]
        formfield_callback = form_field


def _own_meter(request: HttpRequest, pk: int) -> Any:
    return get_object_or_404(own_meters(signed_in_user(request)), pk=pk)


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
def meter(request: HttpRequest, pk: int) -> HttpResponse:
    user, found = signed_in_user(request), _own_meter(request, pk)
    contract, today = found.point.contract, timezone.localdate()
    in_window = contract.reading_day <= today.day <= contract.submit_by_day
    taken_on = min(today.replace(day=contract.reading_day) if in_window else today, found.point.supply_end or date.max)
    form = SubmissionForm(found, request.POST or None, request.FILES or None, initial={"date": taken_on})
    if form.is_bound:
        form.full_clean()
        _take_report(request, form)
    if form.is_valid():
        with errors_on(form):
            values = form.cleaned_data
            counters = {name: values[name] for name in OTHER_COUNTERS if values.get(name) is not None}
            reading = submit_reading(found, values["date"], values["energy"], user, form.is_confirmed, **counters)
            messages.success(request, gettext("The reading is accepted. You can correct it until the act is issued."))
            if reading.days_late:
                message = gettext("It is recorded as late, by days: %(days)d.")
                messages.warning(request, message % {"days": reading.days_late})
            return redirect("portal-home")
    context = {
        "meter": found,
        "form": form,
        "is_early": today.day < contract.reading_day,
        "readings": own_readings(user).filter(meter=found)[:READINGS_SHOWN],
        "faults": found.faults.filter(starts_on__gte=contract.starts_on)[:READINGS_SHOWN],
        **archive_context(request, found, contract.starts_on),
    }
    return render(request, "portal/meter.html", context)


@allow(Role.SUBSCRIBER)
def meter_chart(request: HttpRequest, pk: int, month: date) -> HttpResponse:
    found = _own_meter(request, pk)
    return draw_month(found, month, request.GET.get("of", "heat"), found.point.contract.starts_on)


@allow(Role.SUBSCRIBER)
def regime(request: HttpRequest, pk: int, month: date) -> HttpResponse:
    found = _own_meter(request, pk)
    routes = {"route": "portal-meter-regime", "chart_route": "portal-meter-regime-chart"}
    return render(request, "meters/regime.html", regime_context(found, month, found.point.contract.starts_on) | routes)


@allow(Role.SUBSCRIBER)
def regime_chart(request: HttpRequest, pk: int, month: date) -> HttpResponse:
    found = _own_meter(request, pk)
    return draw_regime(days_of(found, month, found.point.contract.starts_on))


@allow(Role.SUBSCRIBER)
def fault(request: HttpRequest, pk: int) -> HttpResponse:
    found, back_url = _own_meter(request, pk), reverse("portal-meter", args=[pk])

    def send(values: dict[str, Any]) -> str:
        report_fault(found, signed_in_user(request), **values)
        return back_url

    return form_page(
        request,
        FaultReportForm(posted(request), initial={"starts_on": timezone.localdate()}),
        send,
        done=gettext("It is sent. The answer will be on this page."),
        title=gettext("Report a fault of meter %(meter)s") % {"meter": found},
        intro=gettext(
            "Report a fault at once. If it is reported late, the meter may be taken as out since its last check."
        ),
        action=gettext("Send"),
        back_url=back_url,
    )


@allow(Role.SUBSCRIBER)
def monthly_form(request: HttpRequest, pk: int) -> HttpResponse:
    return form_response(request, get_object_or_404(own_readings(signed_in_user(request)), pk=pk))
