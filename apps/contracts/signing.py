"""The contract as a document: its text and its annexes."""

from contextlib import suppress
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone, translation
from django.utils.translation import gettext

from apps.calculation.act.circuit import Circuit
from apps.calculation.act.schema import MeteringTerms, SourceInput
from apps.calculation.formats import round_half_up
from apps.calculation.notes import CalculationError
from apps.contracts.models import Contact, Contract, OwnSection, Paper, Point
from apps.contracts.papers.issuing import PaperIssuer, parties
from apps.contracts.prices import Prices
from apps.contracts.supply import Supply
from apps.contracts.volumes import cost_of, plan_year
from apps.contracts.wording import filled_text
from apps.core.models import Installation, User
from apps.core.records import as_stored, save_record
from apps.documents.issuing import Content, DocumentType, letterhead, require_supplier
from apps.networks.models import Laying

POINT_FIELDS = ["code", "address", "building_m3", "flow_m3_h", "leak_m3_h", "capacity_m3", "indoor_c", "boundary"]
SECTION_FIELDS = ["name", "supply_dn", "supply_length_m", "return_dn", "return_length_m", "laying", "year"]


def _context(content: Content) -> dict[str, Any]:
    return {
        "contacts": [(each, Contact.Duty(each["duty"]).label) for each in content["contacts"]],
        "sections": [(each, Laying(each["laying"]).label) for each in content["sections"]],
    }


CONTRACT = DocumentType(Paper.Kind.CONTRACT, None, "contracts/contract_document.html", _context)


def _objects(contract: Contract, points: list[Point], year: int) -> list[dict[str, Any]]:
    """Annex 1, with today's loads. The year's use is left out where a source has no climate."""
    day = max(timezone.localdate(), contract.starts_on)
    supply, rows = Supply(points, day, day), []
    for point in points:
        loads = Circuit(supply.point_input(point), SourceInput(name=""), MeteringTerms()).contract_loads(day)
        rows.append(
            as_stored(point, POINT_FIELDS)
            | {"heating_gcal_h": str(loads.heating), "hot_water_gcal_h": str(loads.hot_water)}
        )
    with suppress(CalculationError):
        for row, plan in zip(rows, plan_year(points, year), strict=True):
            for name in ("heating", "hot_water", "losses"):
                row[f"{name}_gcal"] = str(round_half_up(sum(getattr(plan, name), Decimal(0)), 3))
    return rows


def _years(contract: Contract, first_year: int) -> list[dict[str, Any]]:
    rows = []
    for year in contract.years.filter(year__gte=first_year).order_by("year"):
        row = as_stored(year, ["year", "ceiling", "total_gcal"]) | {"volumes": list(map(str, year.volumes.values()))}
        with suppress(CalculationError):
            amount, vat = cost_of(contract, year.year, year)
            row |= {"cost": str(amount + vat), "vat": str(vat)}
        rows.append(row)
    return rows


def contract_details(contract: Contract) -> dict[str, Any]:
    points = list(contract.points.select_related("source"))
    day = max(min(timezone.localdate(), contract.ends_on or timezone.localdate()), contract.starts_on)
    with translation.override(Installation.current().country.language):
        text = filled_text(contract, require_supplier())
    prices, price = Prices([contract]), None
    with suppress(CalculationError):
        price = str(prices.on(contract, day))
    owned = OwnSection.objects.filter(point__in=points).exclude(ends_on__lt=day).select_related("section", "point")
    return {
        "text": text,
        "tariff": {"name": prices.tariff_on(contract, day).name, "price": price, "day": day.isoformat()},
        "plan_year": day.year,
        "points": _objects(contract, points, day.year),
        "years": _years(contract, day.year),
        "sections": [
            as_stored(own.section, SECTION_FIELDS) | as_stored(own, ["point", "percent", "before_meter"])
            for own in owned
        ],
        "contacts": [as_stored(each, ["name", "post", "duty", "phone"]) for each in contract.subscriber.contacts.all()],
    }


def preview_content(contract: Contract) -> Content:
    return {**letterhead(Installation.current()), **parties(contract), **contract_details(contract)}


@transaction.atomic
def sign_contract(contract: Contract, user: User | None) -> Paper:
    """A draft becomes active. For any other contract this is a fresh copy, which replaces the last."""
    issuer = PaperIssuer(CONTRACT, user)
    contract.refresh_from_db()
    if not contract.points.exists():
        raise ValidationError(gettext("The contract has no supply points."))
    if contract.is_draft:
        contract.status, contract.signed_on = Contract.Status.ACTIVE, contract.signed_on or timezone.localdate()
        save_record(contract, user)
    details = contract_details(contract)
    last = contract.papers.filter(kind=Paper.Kind.CONTRACT).first()
    shown = details | parties(contract) | {"supplier": issuer.issuer.letterhead["supplier"]}
    if last and all(last.document.content[name] == value for name, value in shown.items()):
        return last
    return issuer.issue(contract, details, replaces=last)
