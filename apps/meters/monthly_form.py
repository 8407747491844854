"""The forms of annexes 5 and 6, filled in from a reading and the one before it. The subscriber signs them on paper."""

from datetime import date
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils import translation

from apps.calculation.act.circuit import Circuit
from apps.calculation.act.counter import advance_of
from apps.calculation.act.schema import MeteringTerms, ReadingInput, SourceInput
from apps.calculation.months import days_between
from apps.contracts.models import Contact
from apps.contracts.papers.issuing import parties
from apps.contracts.supply import Supply
from apps.core.models import Installation
from apps.documents.issuing import PDF_FRAME, letterhead
from apps.meters.archive.days import archive_days
from apps.meters.models import Fault, Meter, Reading

TEMPLATE = "meters/monthly_form.html"
OTHER_COUNTERS = ("supply_t", "return_t", "working_h")


def _opening(reading: Reading, since: date) -> Reading | None:
    """The earlier month's reading nearest the reading day, or the meter's first one."""
    assert reading.meter.point is not None
    earlier = reading.meter.readings.filter(date__lt=reading.date, date__gte=since)
    latest = earlier.filter(date__lt=reading.date.replace(day=1), is_interim=False).first()
    if latest is None:
        return earlier.last()
    due = reading.meter.point.contract.reading_day
    return min(
        earlier.filter(date__range=(latest.date.replace(day=1), latest.date)), key=lambda r: abs(r.date.day - due)
    )


def _used(meter: Meter, start: date, end: date) -> dict[str, Any] | None:
    chain = list(meter.readings.filter(date__range=(start, end)).order_by("date"))
    if len(chain) < 2 or (chain[0].date, chain[-1].date) != (start, end):
        return None
    advance = advance_of(meter.digits, [ReadingInput(date=each.date, energy=each.energy) for each in chain])
    return {
        "meter": meter,
        "first": chain[0],
        "last": chain[-1],
        "advance": advance,
        "gcal": advance / meter.units_per_gcal,
    }


def _other_totals(meter: Meter, first: Reading, last: Reading) -> dict[str, Any]:
    """From the counters, else from an archive that has every day."""
    days, totals = archive_days(meter, first.date, last.date), {}
    for name in OTHER_COUNTERS:
        earlier, later, logged = getattr(first, name), getattr(last, name), [getattr(day, name) for day in days]
        if earlier is not None and later is not None and later >= earlier:
            totals[name] = later - earlier
        elif None not in logged and not any(day.missing_h for day in days):
            totals[name] = Decimal(f"{sum(logged):.3f}")
    if "supply_t" in totals and "return_t" in totals:
        totals["make_up_t"] = totals["supply_t"] - totals["return_t"]
    return totals


def form_context(reading: Reading) -> dict[str, Any]:
    """Raises ValidationError if there is nothing to fill in."""
    meter, point = reading.meter, reading.meter.point
    first = _opening(reading, point.contract.starts_on) if point else None
    if point is None or first is None:
        raise ValidationError(translation.gettext("The form needs a subscriber's meter with an earlier reading."))
    contract, installation = point.contract, Installation.current()
    data = Supply([point], first.date, reading.date).point_input(point)
    loads = Circuit(data, SourceInput(name=""), MeteringTerms()).contract_loads(reading.date)
    is_hot_water = meter.measures == Meter.Measures.HOT_WATER
    beside = () if is_hot_water else point.meters.filter(measures=Meter.Measures.HOT_WATER)
    faults = list(meter.faults.filter(state=Fault.State.CONFIRMED))
    year = contract.years.filter(year=reading.date.year).first()
    return {
        "content": letterhead(installation) | parties(contract),
        "country": installation.country,
        "point": point,
        "reading": reading,
        "is_hot_water": is_hot_water,
        "used": _used(meter, first.date, reading.date),
        "hot_water": next(filter(None, (_used(each, first.date, reading.date) for each in beside)), None),
        "totals": _other_totals(meter, first, reading),
        "load": loads.hot_water if is_hot_water else sum(loads),
        "volume": year and year.gcal_of(reading.date.month),
        "days": (reading.date - first.date).days,
        "days_out": sum(
            day > meter.verified_until or any(fault.counted_from <= day <= (fault.ends_on or day) for fault in faults)
            for day in days_between(first.date, reading.date)
        ),
        "people": {each.duty: each for each in contract.subscriber.contacts.exclude(duty=Contact.Duty.CONTRACT)},
    }


def form_response(request: HttpRequest, reading: Reading) -> HttpResponse:
    """The caller has checked that the user may see this reading."""
    try:
        context = form_context(reading)
        if "pdf" not in request.GET:
            return render(request, TEMPLATE, context | {"frame": "meters/form_page.html"})
        from apps.documents.rendering import render_pdf

        with translation.override(context["country"].language):
            html = render_to_string(TEMPLATE, context | {"frame": PDF_FRAME})
        headers = {"Content-Disposition": f'attachment; filename="form-{reading.date}.pdf"'}
        return HttpResponse(render_pdf(html, {}), "application/pdf", headers=headers)
    except ValidationError as error:
        return render(request, "meters/form_page.html", {"refusal": error.messages})
