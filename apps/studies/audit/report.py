"""The audit's report: what its page and its PDF show, and the workbook attached to it."""

from io import BytesIO
from typing import Any

from django.utils.dates import MONTHS
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.calculation.audit.totals import GJ_PER_GCAL
from apps.calculation.audit.verification import Verdict
from apps.core import charts
from apps.core.tabular.writing import write_workbook
from apps.documents.issuing import Content, DocumentType
from apps.networks.models import Insulation, Laying
from apps.networks.report import PRINTED_SECTIONS, period_month, short_warnings
from apps.studies.models import Audit

REASONS = {
    Verdict.MISSING: _("Hours or values are missing, and no daily row stands in"),
    Verdict.ABNORMAL_TIME: _("The meter logged abnormal time"),
    Verdict.OUT_OF_RANGE: _("A temperature or a flow is physically impossible"),
    Verdict.NO_FLOW: _("There was no flow"),
    Verdict.FLOW_JUMP: _("The flow changed abruptly"),
    Verdict.HOTTER_THAN_SOURCE: _("The water is hotter than at the source"),
    Verdict.DOES_NOT_FOLLOW: _("The temperature does not follow the source's"),
    Verdict.OUT_OF_SERVICE: _("The meter was faulty, unverified or not admitted"),
    Verdict.PART_OF_FLOW: _("The meter sees only a part of the consumer's flow"),
}
GROUPS = {"underground": _("Underground"), **dict(Laying.choices)}


def without_series(content: Content) -> Content:
    data = content["input"] | {"source": None, "sections": None, "consumers": None}
    return content | {"input": data, "result": content["result"] | {"warnings": short_warnings(content["result"])}}


def monthly(outline: Content, name: str) -> list[float]:
    gcal = [0.0] * len(MONTHS)
    for month in outline["result"]["months"]:
        gcal[period_month(month["name"]) - 1] += month[name]
    return gcal


def monthly_chart(outline: Content) -> bytes:
    series = {gettext("By the norms"): monthly(outline, "norm_gcal"), gettext("By the audit"): monthly(outline, "gcal")}
    return charts.grouped_bars(charts.month_labels(), series, gettext("Gcal"))


def _rejections(outline: Content) -> list[dict[str, Any]]:
    return [row | {"reason": str(REASONS[Verdict[row["reason"]]])} for row in outline["rejections"]]


def _consumers(outline: Content) -> list[dict[str, Any]]:
    return [row | loss for row, loss in zip(outline["consumers"], outline["result"]["consumers"], strict=True)]


def _sections(content: Content) -> list[dict[str, Any]]:
    return [
        section
        | {"laying": str(Laying(section["laying"]).label), "insulation": str(Insulation(section["insulation"]).label)}
        for section in content["input"]["sections"]
    ]


def outline_context(outline: Content) -> dict[str, Any]:
    rejections = _rejections(outline)
    context = {
        "outline": outline,
        "rejections": rejections[:PRINTED_SECTIONS],
        "is_cut": len(rejections) > PRINTED_SECTIONS,
    }
    if "result" not in outline:
        return context
    result = outline["result"]
    return context | {
        "result": result,
        "variant": Audit.Variant(result["variant"]).label,
        "metered": sum(each["is_metered"] for each in result["consumers"]),
        "groups": [each | {"name": GROUPS[each["group"]]} for each in result["groups"] if each["annual_gcal"]],
        "months": [
            {**month, **loss, "month": MONTHS[period_month(month["name"])]}
            for month, loss in zip(outline["input"]["months"], result["months"], strict=True)
        ],
        "consumers": _consumers(outline)[:PRINTED_SECTIONS],
        "is_cut": context["is_cut"] or len(result["consumers"]) > PRINTED_SECTIONS,
        "bounds": {
            name: [
                bound and bound * result["annual_norm_gcal"] for bound in (result[name]["low"], result[name]["high"])
            ]
            for name in ("worst_case", "source_thermometer")
        },
    }


def _pdf_context(content: Content) -> dict[str, Any]:
    context, sections = outline_context(without_series(content)), _sections(content)
    return context | {
        "chart": charts.embedded(monthly_chart(content)),
        "sections": sections[:PRINTED_SECTIONS],
        "is_cut": context["is_cut"] or len(sections) > PRINTED_SECTIONS,
    }


def _sheet(rows: list[dict[str, Any]], labels: dict[str, str]) -> list[list[Any]]:
    return [list(labels.values()), *([row.get(name) for name in labels] for row in rows)]


def workbook(content: Content) -> bytes:
    """An audit without a result has only its rejected data."""
    rejected = {
        "meter": gettext("Meter"), "consumer": gettext("Consumer"), "first": gettext("First day"),
        "last": gettext("Last day"), "reason": gettext("Reason"),
    }  # fmt: skip
    sheets = {gettext("Rejected data"): _sheet(_rejections(content), rejected)}
    if "result" in content:
        sections = {
            "name": gettext("Section"), "from": gettext("Start node"), "to": gettext("End node"),
            "supply_dn": gettext("Supply DN, mm"), "supply_length_m": gettext("Supply pipe, m"),
            "return_dn": gettext("Return DN, mm"), "return_length_m": gettext("Return pipe, m"),
            "laying": gettext("Laying"), "insulation": gettext("Insulation"), "year": gettext("Year"),
        }  # fmt: skip
        consumers = {
            "name": gettext("Consumer"), "meter": gettext("Meter"), "make": gettext("Make"),
            "load": gettext("Load, Gcal/h"), "is_metered": gettext("Metered"), "flow_t_h": gettext("Flow, t/h"),
            "distance_m": gettext("Along the main, m"), "cooling_c": gettext("Cooling, °C"),
            "loss_w": gettext("Loss, W"),
        }  # fmt: skip
        sheets[gettext("Sections")] = _sheet(_sections(content), sections)
        rows = [row | {"load": row["total"] / GJ_PER_GCAL} for row in _consumers(content)]
        sheets[gettext("Consumers")] = _sheet(rows, consumers)
    file = BytesIO()
    write_workbook(file, sheets)
    return file.getvalue()


AUDIT_REPORT = DocumentType(
    "audit", "actual-losses", "studies/audit_pdf.html", _pdf_context, {"audit.xlsx": workbook}, title=_("Loss audit")
)
