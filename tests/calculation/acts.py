"""Inputs of the act calculator with round numbers."""

from datetime import date

from apps.calculation.act.schema import ActInput
from apps.calculation.act.totals import monthly_act
from apps.calculation.months import days_between

SEASON = {"heating_from": "2024-10-01", "heating_to": "2025-04-30", "design_air_c": -30}
# 25 degree-days a day: 24 × 0.1 × 25 / 50 = 1.2 Gcal a day by load.
WEATHER = dict.fromkeys(days_between(date(2024, 7, 1), date(2026, 2, 1)), -5)


def meter(readings, name="M", **fields):
    listed = [{"date": day, "energy": energy} for day, energy in sorted(readings.items())]
    return {"name": name, "unit": "Gcal", "digits": 4, "admitted_on": "2024-01-01", "readings": listed} | fields


def act_input(month, weather=WEATHER, price=1000, copies=1, terms=None, season=SEASON, **point):
    base = {"source": "S", "heating_gcal_h": "0.1", "indoor_c": 20, "supply_start": "2024-01-01"}
    return ActInput.model_validate(
        {
            "month": f"{str(month)[:7]}-01",
            "price": price,
            "vat_percent": 22,
            "sources": [{"name": "S", "seasons": [season], "air_c": weather}],
            "points": [base | {"name": f"P{copy}"} | point for copy in range(copies)],
            **(terms or {}),
        }
    )


def lines(*months, **point):
    """One point's lines, month after month."""
    found = []
    for month in months:
        carried = {line.kind: line.carried for line in found}
        openings = {"carried": carried.get("heat"), "hot_water_carried": carried.get("hot-water")}
        found += monthly_act(act_input(month, **openings, **point)).lines
    return found


def quantities(*months, **point):
    return [line.quantity_gcal for line in lines(*months, **point)]
