"""A plan's figures as tables. Pages, the PDF and the workbook all show these."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import Any

from django.utils.dates import MONTHS
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.boilerhouses.models.devices import KINDS, Activity
from apps.calculation.tariff.electricity.schema import ACTIVITIES
from apps.calculation.tariff.justification import BuildUp, CostItem, Quantities
from apps.calculation.tariff.schema import Balance, SourceFigures, SourcePlanResult
from apps.calculation.tariff.working import FORMULAS, Remark, Step
from apps.core.figures import Table
from apps.tariffs.measures import MEASURES
from apps.tariffs.models import Explanation

BALANCE = {
    "production": _("Production"),
    "own_needs": _("Own needs"),
    "output": _("Output"),
    "purchased": _("Purchased"),
    "transit_in": _("Transit received"),
    "network_in": _("Into the networks"),
    "losses": _("Network losses"),
    "passed": _("Into others' networks"),
    "foreign_losses": _("Lost in them"),
    "useful": _("Useful supply"),
    "transit": _("Transit delivered"),
    "own_use": _("Own use"),
    "sales": _("Sold"),
}
ALWAYS_SHOWN = ("production", "own_needs", "output", "losses", "sales")
TIMES = {
    "heating": _("heating season"),
    "summer": _("summer"),
    "mild": _("mild weather"),
    "cold": _("cold weather"),
    "day": _("by day"),
    "night": _("at night"),
}
USES = {kind: label for kind, (label, _fields) in KINDS.items()} | {
    "fuel-preparation": _("Fuel preparation"),
    "grid-losses": _("Losses in transformers and lines"),
}
ITEMS = {"fuel": _("Fuel"), "electricity": _("Electricity, kWh"), "purchased": _("Purchased, Gcal")}
REMARKS = {
    "default": _("Default"),
    "correction": _("Corrected slip"),
    "doubt": _("Doubtful value"),
    "warning": _("Warning"),
}


def balance(title: str, label: str, parts: Mapping[str, Balance], whole: Balance) -> Table:
    """Figures that are zero throughout, or that only repeat another, are left out."""
    repeated = {"network_in": "output", "useful": "sales"}
    names = [
        name
        for name in BALANCE
        if name in ALWAYS_SHOWN
        or abs(getattr(whole, name) - (getattr(whole, repeated[name]) if name in repeated else 0)) > 1e-6
    ]
    rows = [
        [key, *(getattr(part, name) for name in names)] for key, part in [*parts.items(), (gettext("Total"), whole)]
    ]
    return Table(title, [(label, None), *((BALANCE[name], 1) for name in names)], rows, sums=1)


def by_month(figures: Quantities | SourceFigures) -> Table:
    months = dict(zip(map(str, MONTHS.values()), figures.months, strict=True))
    return balance(gettext("Heat by month, Gcal"), gettext("Month"), months, figures.year)


def by_source(sources: Sequence[SourceFigures], found: Quantities) -> Table:
    return balance(
        gettext("Heat by source, Gcal"), gettext("Source"), {each.name: each.year for each in sources}, found.year
    )


def source_months(sources: Sequence[SourceFigures]) -> Table:
    rows = [
        [source.name, MONTHS[at], *(getattr(month, name) for name in BALANCE)]
        for source in sources
        for at, month in enumerate(source.months, start=1)
    ]
    return Table(
        gettext("Sources by month, Gcal"),
        [(_("Source"), None), (_("Month"), None), *((label, 3) for label in BALANCE.values())],
        rows,
    )


def boilers(sources: Sequence[SourceFigures]) -> Table:
    columns = [(_("Source"), None), (_("Boiler"), None), (_("Fuel"), None), (_("Hours"), 0), (_("Production, Gcal"), 1)]
    rows = [
        [
            source.name,
            each.name,
            each.fuel,
            each.hours,
            each.production_gcal,
            each.reference_kg / 1000,
            each.natural / 1000,
            each.kg_gcal,
        ]
        for source in sources
        for each in source.boilers
    ]
    return Table(
        gettext("Boilers"),
        [*columns, (_("Reference fuel, t"), 3), (_("Fuel, 1000 m³ or t"), 3), (_("kg/Gcal"), 2)],
        rows,
    )


def dispatch(source: SourceFigures) -> Table:
    rows = [
        [
            name,
            *(each.months_gcal[at - 1] for each in source.boilers),
            sum(each.months_kg[at - 1] for each in source.boilers) / 1000,
        ]
        for at, name in MONTHS.items()
    ]
    columns = [(_("Month"), None), *((each.name, 1) for each in source.boilers), (_("Reference fuel, t"), 3)]
    return Table(gettext("Production by boiler, Gcal"), columns, rows)


def boiler_months(sources: Sequence[SourceFigures]) -> Table:
    rows = [
        [
            source.name,
            each.name,
            MONTHS[at + 1],
            gcal,
            kg / 1000,
            kg / each.reference_kg * each.natural / 1000 if kg else 0,
        ]
        for source in sources
        for each in source.boilers
        for at, (gcal, kg) in enumerate(zip(each.months_gcal, each.months_kg, strict=True))
    ]
    columns = [(_("Source"), None), (_("Boiler"), None), (_("Month"), None), (_("Production, Gcal"), 3)]
    return Table(
        gettext("Boilers by month"), [*columns, (_("Reference fuel, t"), 3), (_("Fuel, 1000 m³ or t"), 3)], rows
    )


def fuels(found: Quantities) -> Table:
    columns = [(_("Fuel"), None), (_("Reference fuel, t"), 3), (_("Fuel, 1000 m³ or t"), 3), (_("Net energy, kWh"), 0)]
    return Table(
        gettext("Fuels"),
        columns,
        [[each.name, each.reference_kg / 1000, each.natural / 1000, each.energy_kwh] for each in found.fuels],
    )


def rates(sources: Sequence[SourceFigures], found: Quantities) -> Table:
    columns = [
        (_("Source"), None),
        (_("Reference fuel, t"), 3),
        (_("Fuel for a Gcal produced, kg"), 2),
        (_("Fuel for a Gcal of output, kg"), 2),
    ]
    named: list[tuple[str, SourceFigures | Quantities]] = [
        *((each.name, each) for each in sources),
        (gettext("Total"), found),
    ]
    return Table(
        gettext("Specific use of fuel"),
        columns,
        [[name, each.reference_kg / 1000, each.produced_kg_gcal, each.output_kg_gcal] for name, each in named],
        sums=1,
    )


def electricity(sources: Sequence[SourceFigures], found: Quantities) -> Table:
    columns = [
        (f"{Activity(each).label}, {unit}", places)
        for unit, places in ((_("kWh"), 0), (_("kWh/Gcal"), 2))
        for each in ACTIVITIES
    ]
    named: list[tuple[str, SourceFigures | Quantities]] = [
        *((each.name, each) for each in sources),
        (gettext("Total"), found),
    ]
    rows = [[name, *map(each.kwh.get, ACTIVITIES), *map(each.kwh_gcal.get, ACTIVITIES)] for name, each in named]
    return Table(gettext("Electricity by activity"), [(_("Source"), None), *columns], rows, sums=1)


def devices(sources: Sequence[SourceFigures]) -> Table:
    rows = [
        [
            site.name,
            each.name,
            USES[each.kind],
            Activity(each.activity).label if each.activity else _("Shared"),
            each.kwh,
        ]
        for source in sources
        for site in source.sites
        for each in site.devices
    ]
    columns = [(_("Site"), None), (_("Equipment"), None), (_("Kind"), None), (_("Activity"), None), (_("kWh"), 0)]
    return Table(gettext("Electricity by equipment"), columns, rows)


def comparisons(sources: Sequence[SourceFigures]) -> Table:
    rows = [
        [
            source.name,
            Explanation.Indicator(each.indicator).label,
            each.planned,
            each.actual,
            _("Yes") if each.is_overrun else "",
        ]
        for source in sources
        for each in source.comparisons
    ]
    return Table(
        gettext("Plan against the base year"),
        [(_("Source"), None), (_("Figure"), None), (_("Plan"), 3), (_("Actual"), 3), (_("Overrun"), None)],
        rows,
    )


def measures(overruns: Sequence[Mapping[str, Any]]) -> Table:
    kinds = dict(MEASURES)
    rows = [
        [
            each["source"],
            Explanation.Indicator(each["indicator"]).label,
            each["cause"],
            ". ".join(str(text) for text in (kinds.get(each["measure"]), each["details"]) if text),
        ]
        for each in overruns
    ]
    return Table(
        gettext("Causes and measures"),
        [(_("Source"), None), (_("Overrun"), None), (_("Cause"), None), (_("Measure"), None)],
        rows,
    )


def item_name(item: CostItem) -> str:
    unit = gettext("1000 m³ or t")
    return f"{item.name} ({unit})" if item.kind == "fuel" else item.name or str(ITEMS[item.kind])


def costs(build_up: BuildUp) -> Table:
    gcal = {each.activity: each.gcal for each in build_up.activities}
    rows = [
        [
            Activity(each.activity).label,
            item_name(each),
            each.quantity or "",
            each.price or "",
            each.amount,
            each.amount / gcal[each.activity],
        ]
        for each in build_up.items
    ]
    rows += [
        [Activity(each.activity).label, _("Gcal"), each.gcal, "", each.amount, each.price]
        for each in build_up.activities
    ]
    columns = [
        (_("Activity"), None),
        (_("Cost"), None),
        (_("Quantity"), -1),
        (_("Price"), -1),
        (_("Sum"), 2),
        (_("For a Gcal"), 2),
    ]
    return Table(
        gettext("Cost build-up"), columns, [*rows, [_("Total"), "", "", "", build_up.amount, build_up.price]], sums=4
    )


def when_text(when: str) -> str:
    if when[:1].isdigit():
        day = date.fromisoformat(when)
        return f"{MONTHS[day.month]}" + (f" ({day.day}–)" if day.day > 1 else "")
    return ", ".join(str(TIMES.get(word, word)) for word in when.split())


def step_row(step: Step) -> list[Any]:
    return [step.subject, when_text(step.when), FORMULAS[step.formula].clause, step.formula, step.title, step.text]


def working(sources: Sequence[SourcePlanResult], found: Quantities) -> Table:
    named = [*((source.name, source.steps) for source in sources), (gettext("Total"), found.steps)]
    labels = [_("Source"), _("Subject"), _("Period"), _("Clause"), _("Formula"), _("Figure"), _("Working")]
    rows = [[name, *step_row(step), step.result] for name, steps in named for step in steps]
    return Table(gettext("Working"), [*((label, None) for label in labels), (_("Result"), -1)], rows)


def remarks(found: Iterable[tuple[str, Remark]]) -> Table:
    rows = [[REMARKS[remark.kind], source, remark.subject, remark.note.text] for source, remark in found]
    return Table(
        gettext("Defaults, corrections and doubts"),
        [(_("Kind"), None), (_("Source"), None), (_("Subject"), None), (_("Remark"), None)],
        rows,
    )
