"""The loss report: its months, its chart, its PDF and the workbook attached to it."""

import base64
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from io import BytesIO
from typing import Any

from django.utils.dates import MONTHS, MONTHS_3
from django.utils.translation import gettext

from apps.calculation.losses.schema import SIDES
from apps.core import charts
from apps.core.tabular.writing import write_workbook
from apps.documents.issuing import Content, DocumentType
from apps.networks.models import Insulation, Laying, LossMethod

# A longer table takes minutes to lay out. The attached workbook always has every section.
PRINTED_SECTIONS = 300
NAMED_IN_WARNING = 8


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


def without_sections(content: Content) -> Content:
    warnings = [
        {"note": warning["note"], "count": len(warning["sections"]), "sections": warning["sections"][:NAMED_IN_WARNING]}
        for warning in content["result"]["warnings"]
    ]
    sections = content["input"]["sections"]
    return content | {
        "input": content["input"] | {"sections": []},
        "result": content["result"] | {"sections": [], "warnings": warnings},
        "section_count": len(sections),
        **{f"{side}_length_m": sum(section.get(f"{side}_length_m", 0) for section in sections) for side in SIDES},
    }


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
    return charts.stacked_bars([str(name).capitalize() for name in MONTHS_3.values()], series, gettext("Gcal"))


def outline_context(outline: Content) -> dict[str, Any]:
    """What the result's page and the PDF both show."""
    return {
        "outline": outline,
        "method": LossMethod(outline["input"]["method"]).label,
        "periods": [
            {**period, **loss, "month": MONTHS[period_month(period["name"])]}
            for period, loss in zip(outline["input"]["periods"], outline["result"]["periods"], strict=True)
        ],
    }


def _sections(content: Content) -> list[dict[str, Any]]:
    return [
        {**section, **loss, "laying_name": Laying(section["laying"]).label}
        for section, loss in zip(content["input"]["sections"], content["result"]["sections"], strict=True)
    ]


def _pdf_context(content: Content) -> dict[str, Any]:
    sections = _sections(content)
    by_laying: dict[str, Counter[str]] = {}
    for section in sections:
        figures = {
            name: section.get(name, 0)
            for name in ("supply_length_m", "return_length_m", "insulation_gcal", "leakage_gcal", "total_gcal")
        }
        by_laying.setdefault(str(section["laying_name"]), Counter()).update(figures)
    is_cut = len(sections) > PRINTED_SECTIONS
    return outline_context(without_sections(content)) | {
        "chart": base64.b64encode(monthly_chart(content)).decode(),
        "layings": [{"name": name, **figures} for name, figures in by_laying.items()],
        "sections": sorted(sections, key=lambda each: -each["total_gcal"])[:PRINTED_SECTIONS] if is_cut else sections,
        "is_cut": is_cut,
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
    }
    yield [*labels.values(), *(f"{name}, {gettext('Gcal')}" for name in MONTHS.values())]
    months = [period_month(period["name"]) for period in content["input"]["periods"]]
    for section in _sections(content):
        section |= {
            "laying_name": str(section["laying_name"]),
            "insulation_name": str(Insulation(section["insulation"]).label),
        }
        by_month = [0.0] * len(MONTHS)
        for month, gcal in zip(months, section["periods_gcal"], strict=True):
            by_month[month - 1] += gcal
        yield [*map(section.get, labels), *by_month]


def workbook(content: Content) -> bytes:
    file = BytesIO()
    write_workbook(file, {gettext("Sections"): _workbook_rows(content)})
    return file.getvalue()


LOSS_REPORT = DocumentType(
    "losses", "normative-losses", "networks/report_pdf.html", _pdf_context, {"sections.xlsx": workbook}
)
