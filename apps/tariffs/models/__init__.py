from apps.tariffs.models.case import Case, CostLine, FuelPrice, Remark, ShareLink, SourceRun
from apps.tariffs.models.plan import BaseYear, BoilerMonth, Explanation, PlanMonth

__all__ = [
    "BaseYear",
    "BoilerMonth",
    "Case",
    "CostLine",
    "Explanation",
    "FuelPrice",
    "PlanMonth",
    "Remark",
    "ShareLink",
    "SourceRun",
]
