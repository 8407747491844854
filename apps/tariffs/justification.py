"""The justification: its PDF, its charts and its workbook."""

from collections import defaultdict
from collections.abc import Sequence
from io import BytesIO
from itertools import groupby
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.calculation.notes import Note
from apps.calculation.tariff.justification import BuildUp, JustificationResult, Quantities
from apps.calculation.tariff.schema import SourcePlanResult
from apps.calculation.tariff.working import FORMULAS, Step
from apps.core import charts
from apps.core.countries import COUNTRIES
from apps.core.figures import Table
from apps.core.tabular.writing import write_workbook
from apps.documents.issuing import Content, DocumentType
from apps.networks.models import LossMethod
from apps.tariffs import tables
from apps.tariffs.input_sheets import input_sheets

WORKBOOK = "justification.xlsx"
# With more sources than this, each formula is printed once for the whole supplier. The workbook has every use.
WORKED_SOURCES = 12
NAMED_SUBJECTS = 3


def without_sources(content: Content) -> Content:
    return content | {"input": None, "result": content["result"] | {"sources": []}}


def heat_chart(found: Quantities) -> bytes:
    series = {
        gettext("Useful supply"): [month.useful for month in found.months],
        gettext("Network losses"): [month.losses + month.foreign_losses for month in found.months],
        gettext("Own needs"): [month.own_needs for month in found.months],
    }
    return charts.stacked_bars(charts.month_labels(), series, gettext("Gcal"))


def cost_chart(build_up: BuildUp, currency: str) -> bytes:
    gcal, parts = {each.activity: each.gcal for each in build_up.activities}, defaultdict[str, float](float)
    groups = {
        "fuel": _("Fuel"),
        "electricity": _("Electricity"),
        "purchased": _("Purchased"),
        "line": _("Other costs"),
        "profit": _("Profit"),
    }
    for item in build_up.items:
        parts[str(groups[item.kind])] += float(item.amount / gcal[item.activity])
    return charts.stacked_bars(list(parts), {gettext("For a Gcal"): list(parts.values())}, currency)


def grouped_steps(steps: Sequence[Step]) -> list[tuple[str, list[tuple[Step, str, str]]]]:
    """By subject, each step with its clause and its time."""
    first_seen = {subject: at for at, subject in enumerate(dict.fromkeys(step.subject for step in steps))}
    return [
        (subject, [(step, FORMULAS[step.formula].clause, tables.when_text(step.when)) for step in own])
        for subject, own in groupby(sorted(steps, key=lambda step: first_seen[step.subject]), lambda step: step.subject)
    ]


def _one_period_each(source: SourcePlanResult) -> list[Step]:
    """A boiler's rates are worked out for every period. Its first stands for the others."""
    first: dict[str, str] = {}
    return [
        step
        for step in source.steps
        if not step.when[:1].isdigit() or first.setdefault(step.subject, step.when) == step.when
    ]


def _printed_steps(sources: Sequence[SourcePlanResult]) -> list[list[Step]]:
    if len(sources) <= WORKED_SOURCES:
        return [_one_period_each(source) for source in sources]
    printed, seen = [], set[int]()
    for source in sources:
        printed.append(
            list({step.formula: step for step in reversed(source.steps) if step.formula not in seen}.values())[::-1]
        )
        seen |= {step.formula for step in source.steps}
    return printed


def _remarks(sources: Sequence[SourcePlanResult]) -> list[tuple[Any, list[tuple[Note, str, int]]]]:
    """Each once, with some of what it touches and how many more."""
    touched: dict[str, dict[Note, list[str]]] = {kind: defaultdict(list) for kind in tables.REMARKS}
    for source in sources:
        for remark in source.remarks:
            is_named = remark.subject.startswith(source.name) or "/" in remark.subject
            touched[remark.kind][remark.note].append(
                remark.subject if is_named else ": ".join(filter(None, [source.name, remark.subject]))
            )
    return [
        (
            tables.REMARKS[kind],
            [
                (note, "; ".join(names[:NAMED_SUBJECTS]), max(len(names) - NAMED_SUBJECTS, 0))
                for note, names in notes.items()
            ],
        )
        for kind, notes in touched.items()
        if notes
    ]


def _networks(content: Content) -> Table:
    rows = [
        [
            source["name"],
            network["name"],
            network.get("report"),
            len(network["losses"]["table"]["name"]),
            *step["values"],
            step["result"],
        ]
        for source, result in zip(content["input"]["sources"], content["result"]["sources"], strict=True)
        for network, step in zip(
            source["networks"], (each for each in result["steps"] if each["formula"] == 2), strict=True
        )
    ]
    columns = [(_("Source"), None), (_("Network"), None), (_("Report no."), None), (_("Sections"), 0)]
    return Table(
        gettext("Network losses"),
        [*columns, (_("By leakage, Gcal"), 3), (_("Through insulation, Gcal"), 3), (_("Total, Gcal"), 3)],
        rows,
    )


def _pdf_context(content: Content) -> dict[str, Any]:
    result, country = JustificationResult.model_validate(content["result"]), COUNTRIES[content["country"]]
    sources, found, is_short = result.sources, result.quantities, len(result.sources) <= WORKED_SOURCES
    return {
        "found": found,
        "build_up": result.build_up,
        "loss_method": LossMethod(country.loss_method).label,
        "heat_chart": charts.embedded(heat_chart(found)),
        "cost_chart": charts.embedded(cost_chart(result.build_up, str(country.currency_label))),
        "chapters": [
            (_("Annual plan"), [tables.by_month(found), tables.by_source(sources, found)]),
            (_("Network losses"), [_networks(content)]),
            (_("Fuel"), [tables.fuels(found), tables.rates(sources, found), tables.boilers(sources)]),
            (_("Electricity"), [tables.electricity(sources, found), *([tables.devices(sources)] if is_short else [])]),
            (_("Plan against the base year"), [tables.comparisons(sources), tables.measures(content["overruns"])]),
            (_("Cost build-up"), [tables.costs(result.build_up)]),
        ],
        "remarks": _remarks(sources),
        "is_short": is_short,
        "workings": [
            (source.name, [tables.by_month(source), tables.dispatch(source)] if is_short else [], grouped_steps(steps))
            for source, steps in zip(sources, _printed_steps(sources), strict=True)
            if steps
        ]
        + [(gettext("Total"), [], grouped_steps(found.steps))],
    }


def workbook(content: Content) -> bytes:
    result = JustificationResult.model_validate(content["result"])
    sources, found = result.sources, result.quantities
    every = [
        tables.costs(result.build_up), tables.by_month(found), tables.source_months(sources), _networks(content),
        tables.rates(sources, found), tables.boilers(sources), tables.boiler_months(sources),
        tables.electricity(sources, found), tables.devices(sources), tables.comparisons(sources),
        tables.measures(content["overruns"]), tables.working(sources, found),
        tables.remarks((source.name, remark) for source in sources for remark in source.remarks),
    ]  # fmt: skip
    sheets = {f"{at}. {table.title}"[:31]: table.sheet() for at, table in enumerate(every, start=1)}
    file = BytesIO()
    write_workbook(file, sheets | input_sheets(content["input"]))
    return file.getvalue()


JUSTIFICATION = DocumentType(
    "tariff",
    "tariff-justification",
    "tariffs/justification_pdf.html",
    _pdf_context,
    {WORKBOOK: workbook},
    title=_("Tariff justification"),
)
