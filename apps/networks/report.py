"""The loss report: its months, its chart, its PDF and the workbook attached to it."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from io import BytesIO
from typing import Any

import numpy as np
from django.utils.dates import MONTHS
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.calculation.losses.network import calculate_network
from apps.calculation.losses.schema import LossInput
from apps.calculation.losses.sections import SIDES
from apps.core import charts
from apps.core.tabular.writing import write_workbook
from apps.documents.issuing import Content, DocumentType
from apps.networks.models import Insulation, Laying, LossMethod

# A longer table takes minutes to lay out. The attached workbook always has every section.
PRINTED_SECTIONS = 300
NAMED_IN_WARNING = 8
SUMMED = ("supply_length_m", "return_length_m", "insulation_gcal", "leakage_gcal", "total_gcal")


@dataclass
class MonthLoss:
    month: int
    hours: float = 0
    insulation_gcal: float = 0
    leakage_gcal: float = 0

    @property
    def name(self) -> str:
        return str(MONTHS[self.month])

    @property
    def total_gcal(self) -> float:
        return self.insulation_gcal + self.leakage_gcal


def short_warnings(result: Content) -> list[dict[str, Any]]:
    return [
        {"note": warning["note"], "count": len(warning["sections"]), "sections": warning["sections"][:NAMED_IN_WARNING]}
        for warning in result["warnings"]
    ]


def without_sections(content: Content) -> Content:
    table, result = content["input"]["table"], content["result"]
    ageing = result["ageing"] and result["ageing"] | {"sections": None}
    return content | {
        "input": content["input"] | {"table": None},
        "result": result | {"table": None, "ageing": ageing, "warnings": short_warnings(result)},
        "section_count": len(table["name"]),
        **{f"{side}_length_m": sum(filter(None, table.get(f"{side}_length_m", []))) for side in SIDES},
    }


def settled_terms(outline: Content) -> Content:
    """The input with what the whole network decided, so that one section can be worked out alone."""
    data, result = outline["input"], outline["result"]
    terms = data | {"base_leak_m3_h": None, "leak_percent_h": result["leak_percent_h"]}
    if result["ageing"]:
        terms["ageing"] = data["ageing"] | {"underground_share": result["ageing"]["underground_share"]}
    return dict(terms)


def period_month(name: str) -> int:
    """A planned period is named by its first day."""
    return date.fromisoformat(name).month


def monthly_losses(content: Content) -> list[MonthLoss]:
    months = [MonthLoss(month) for month in MONTHS]
    for period, loss in zip(content["input"]["periods"], content["result"]["periods"], strict=True):
        month = months[period_month(period["name"]) - 1]
        month.hours += period["hours"]
        month.insulation_gcal += loss["insulation_gcal"]
        month.leakage_gcal += loss["leakage_gcal"]
    return months


def monthly_chart(content: Content) -> bytes:
    months = monthly_losses(content)
    series = {
        gettext("Through insulation"): [month.insulation_gcal for month in months],
        gettext("By leakage"): [month.leakage_gcal for month in months],
    }
    return charts.stacked_bars(charts.month_labels(), series, gettext("Gcal"))


def outline_context(outline: Content) -> dict[str, Any]:
    """What the result's page and the PDF both show."""
    result, periods = outline["result"], outline["input"]["periods"]
    more = result["ageing"]["periods"] if result["ageing"] else [{}] * len(periods)
    return {
        "outline": outline,
        "method": LossMethod(outline["input"]["method"]).label,
        "ageing": result["ageing"],
        "periods": [
            {**period, **loss, **ageing, "month": MONTHS[period_month(period["name"])]}
            for period, loss, ageing in zip(periods, result["periods"], more, strict=True)
        ],
    }


def _columns(content: Content) -> dict[str, list[Any]]:
    result = content["result"]
    columns = content["input"]["table"] | result["table"] | (result["ageing"] or {}).get("sections", {})
    labels = {key: str(label) for key, label in Laying.choices}
    return {
        **columns,
        "total_gcal": np.add(columns["insulation_gcal"], columns["leakage_gcal"]).tolist(),
        "laying_name": [labels[laying] for laying in columns["laying"]],
    }


def _pdf_context(content: Content) -> dict[str, Any]:
    columns = _columns(content)
    layings = np.array(columns["laying_name"])
    numbers = {name: np.array(columns.get(name, np.zeros(len(layings))), dtype=float) for name in SUMMED}
    is_cut = len(layings) > PRINTED_SECTIONS
    rows = np.argsort(-numbers["total_gcal"])[:PRINTED_SECTIONS] if is_cut else range(len(layings))
    return outline_context(without_sections(content)) | {
        "chart": charts.embedded(monthly_chart(content)),
        "layings": [
            {"name": laying, **{name: np.nansum(values[layings == laying]) for name, values in numbers.items()}}
            for laying in dict.fromkeys(columns["laying_name"])
        ],
        "sections": [{name: cells[row] for name, cells in columns.items()} for row in rows],
        "is_cut": is_cut,
    }


def ageing_labels() -> dict[str, str]:
    return {
        "ageing_factor": gettext("Ageing factor K1"),
        "supply_kcal_m_h": gettext("Supply, kcal/(m·h)"),
        "return_kcal_m_h": gettext("Return, kcal/(m·h)"),
        "loss_kcal_h": gettext("Mean loss, kcal/h"),
        "material_m2": gettext("Material characteristic, m²"),
        "demand_gcal": gettext("Demand carried, Gcal"),
        "flow_m3_h": gettext("Flow, m³/h"),
    }


def _workbook_rows(content: Content) -> Iterator[list[Any]]:
    labels = {
        "name": gettext("Section"),
        "supply_dn": gettext("Supply DN, mm"),
        "supply_length_m": gettext("Supply pipe, m"),
        "return_dn": gettext("Return DN, mm"),
        "return_length_m": gettext("Return pipe, m"),
        "laying_name": gettext("Laying"),
        "year": gettext("Year"),
        "insulation_name": gettext("Insulation"),
        "correction": "K",
        "volume_m3": gettext("Volume, m³"),
        "insulation_gcal": gettext("Through insulation, Gcal"),
        "leakage_gcal": gettext("By leakage, Gcal"),
        "total_gcal": gettext("Total, Gcal"),
        **(ageing_labels() if content["result"]["ageing"] else {}),
    }
    yield [*labels.values(), *(f"{name}, {gettext('Gcal')}" for name in MONTHS.values())]
    data = LossInput.model_validate(content["input"])
    losses, table = calculate_network(data), data.columns
    names = {key: str(label) for key, label in Insulation.choices}
    columns = _columns(content) | {
        "insulation_name": [names[each] for each in table.column("insulation")],
        "volume_m3": losses.volume_m3.tolist(),
    }
    in_month = np.eye(len(MONTHS))[[period_month(period.name) - 1 for period in data.periods]]
    by_month = ((losses.insulation_gcal + losses.leakage_gcal) @ in_month).tolist()
    for *cells, months in zip(*(columns.get(name) or table.column(name) for name in labels), by_month, strict=True):
        yield [*cells, *months]


def workbook(content: Content) -> bytes:
    file = BytesIO()
    write_workbook(file, {gettext("Sections"): _workbook_rows(content)})
    return file.getvalue()


LOSS_REPORT = DocumentType(
    "losses",
    "normative-losses",
    "networks/report_pdf.html",
    _pdf_context,
    {"sections.xlsx": workbook},
    title=_("Loss report"),
)
