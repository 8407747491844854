from typing import Any

from django.utils.translation import gettext_lazy as _

from apps.core.crud.register import Register, all_fields
from apps.core.models import Role
from apps.tariffs import kinds
from apps.tariffs.models import BaseYear, BoilerMonth, Case, CostLine, Explanation, FuelPrice, PlanMonth
from apps.tariffs.overview import case_context

PLANNED: dict[str, Any] = {"viewers": kinds.PLANNERS, "editors": kinds.PLANNERS}
PRICED: dict[str, Any] = {"viewers": kinds.PLANNERS, "editors": [Role.ECONOMIST]}

ALL = [
    Register(
        model=Case,
        prefix="cases",
        columns=["name", "year", "version", "state", "price", "submitted_at"],
        fields=[
            "name",
            "year",
            "electricity_price",
            "purchased_price",
            "previous",
            "submitted_at",
            "decision",
            "approved_price",
        ],
        search=["name"],
        filters=["state"],
        hint=_("A submission calculates every source's year and builds up a price."),
        detail_template="tariffs/case.html",
        detail_context=case_context,
        **PRICED,
    ),
    Register(
        model=FuelPrice,
        prefix="fuel-prices",
        columns=["fuel", "case", "price"],
        fields=all_fields(FuelPrice),
        parents=["case"],
        **PRICED,
    ),
    Register(
        model=CostLine,
        prefix="costs",
        columns=["name", "case", "activity", "amount", "is_profit"],
        fields=all_fields(CostLine),
        search=["name"],
        parents=["case"],
        hint=_("Fuel, electricity and purchased heat are calculated. Enter the rest here."),
        **PRICED,
    ),
    Register(
        model=PlanMonth,
        prefix="plan",
        columns=["month", "year", "source", "sales_gcal", "own_use_gcal", "purchased_gcal", "transit_gcal"],
        fields=all_fields(PlanMonth),
        search=["source__name"],
        filters=["source", "year"],
        kind=kinds.PLAN_MONTHS,
        hint=kinds.PLAN_MONTHS.hint,
        **PLANNED,
    ),
    Register(
        model=BoilerMonth,
        prefix="boiler-months",
        columns=["month", "year", "boiler", "production_gcal"],
        fields=all_fields(BoilerMonth),
        parents=["boiler"],
        related=["boiler__site"],
        is_minor=True,
        **PLANNED,
    ),
    Register(
        model=BaseYear,
        prefix="actuals",
        columns=["year", "source", "output_gcal", "loss_gcal", "reference_fuel_t"],
        fields=all_fields(BaseYear),
        search=["source__name"],
        parents=["source"],
        is_minor=True,
        kind=kinds.BASE_YEARS,
        hint=_("A submission needs each source's figures of its base year."),
        **PLANNED,
    ),
    Register(
        model=Explanation,
        prefix="measures",
        columns=["indicator", "source", "year", "measure"],
        fields=all_fields(Explanation),
        search=["source__name", "cause"],
        filters=["year"],
        **PLANNED,
    ),
]
