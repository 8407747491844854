"""The frame around every page: the menu that the user's role may follow, and whose portal this is."""

from typing import Any

from django.http import HttpRequest
from django.urls import reverse
from django.utils.functional import SimpleLazyObject
from django.utils.translation import gettext_lazy as _

from apps.core.access import may_open, role_of
from apps.core.models import STAFF, Installation, Supplier

# Each entry: its route, its icon, its label.
MENU = {
    _("The month"): [
        ("submissions", "clipboard-check", _("Submissions")),
        ("month-list", "calendar-check", _("Month close")),
        ("act-list", "file-signature", _("Acts")),
        ("finding-list", "handshake", _("Two-party acts")),
        ("correction-list", "rotate-left", _("Corrections")),
    ],
    _("Money"): [
        ("invoice-list", "file-invoice", _("Invoices")),
        ("payment-list", "money-bill-transfer", _("Payments")),
        ("debt-list", "hourglass-half", _("Debt by age")),
        ("tariff-list", "coins", _("Tariffs")),
    ],
    _("Sales"): [
        ("subscriber-list", "users", _("Subscribers")),
        ("contract-list", "file-contract", _("Contracts")),
        ("point-list", "building", _("Supply points")),
        ("paper-list", "folder-open", _("Documents")),
        ("letter-list", "envelope", _("Letters")),
        ("readiness-season", "list-check", _("Season readiness")),
        ("disconnection-list", "power-off", _("Disconnections")),
    ],
    _("Metering"): [
        ("meter-list", "gauge", _("Meters")),
        ("reading-list", "list-ol", _("Readings")),
        ("fault-list", "triangle-exclamation", _("Meter faults")),
        ("archiveimport-list", "file-waveform", _("Meter reports")),
        ("regime-list", "temperature-high", _("Regime")),
    ],
    _("Engineering"): [
        ("source-list", "industry", _("Sources")),
        ("weatherday-list", "temperature-half", _("Weather")),
        ("network-list", "diagram-project", _("Networks")),
        ("lossrun-list", "chart-column", _("Loss reports")),
        ("audit-list", "magnifying-glass-chart", _("Loss audits")),
        ("connection-list", "house-circle-check", _("New connections")),
        ("heatbalance", "scale-balanced", _("Heat balance")),
        ("normtable-list", "table-cells", _("Own norm tables")),
        ("calculator-list", "calculator", _("Calculators")),
    ],
    _("Tariff"): [
        ("case-list", "file-circle-check", _("Tariff submissions")),
        ("site-list", "fire-flame-simple", _("Boiler houses")),
        ("fuel-list", "gas-pump", _("Fuels")),
        ("planmonth-list", "calendar", _("Planned months")),
        ("baseyear-list", "clipboard-list", _("Actual figures")),
    ],
    _("Office"): [
        ("import-index", "file-import", _("Import")),
        ("job-list", "gears", _("Jobs")),
        ("supplier", "id-card", _("Supplier")),
        ("vatrate-list", "percent", _("VAT rates")),
        ("keyrate-list", "building-columns", _("Key rates")),
        ("calendarday-list", "calendar-days", _("Working calendar")),
        ("contract-text-edit", "pen", _("Contract text")),
        ("sentmail-list", "bell", _("Sent reminders")),
        ("user-list", "user-shield", _("Users")),
        ("signing-key", "key", _("Signing key")),
        ("checkup", "stethoscope", _("Check-up")),
        ("change-list", "clock-rotate-left", _("Change history")),
    ],
}


def _menu(request: HttpRequest) -> list[dict[str, Any]]:
    groups = []
    for title, entries in MENU.items():
        links = [
            {"url": (url := reverse(route)), "icon": icon, "label": label, "is_current": request.path.startswith(url)}
            for route, icon, label in entries
            if may_open(request.user, route)
        ]
        groups += [{"title": title, "links": links}] if links else []
    return groups


def page_frame(request: HttpRequest) -> dict[str, Any]:
    is_staff = hasattr(request, "user") and role_of(request.user) in STAFF
    return {
        "menu": _menu(request) if is_staff else [],
        "installation": SimpleLazyObject(Installation.current),
        "portal_name": SimpleLazyObject(lambda: str(Supplier.objects.first() or "heatportal")),
    }
