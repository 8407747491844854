"""The calculator `normative-losses`: a network's sums, with their explanation and warnings."""

from collections import defaultdict

import numpy as np
from django.utils.translation import gettext_noop

from apps.calculation.losses.ageing import ageing_result
from apps.calculation.losses.network import LONG_YEAR_H, NetworkLosses, Rows, calculate_network
from apps.calculation.losses.schema import Loss, LossInput, LossResult, SectionColumns, SectionResult, SectionWarning
from apps.calculation.losses.sumy_2019 import Sumy2019
from apps.calculation.notes import Note, Phrase

LONG_SEASON = Phrase(
    "losses.long-season",
    gettext_noop(
        "The heating periods last over 5000 hours, yet seasonal sections took the tables for 5000 or less. "
        "Set over_5000_h on them to choose."
    ),
)
BASE_LEAK = Phrase(
    "losses.base-leak",
    gettext_noop("The base year's leak of {leak:n} m³/h is {percent:4} % of the mean annual volume an hour."),
)
LEAK_CAPPED = Phrase(
    "losses.leak-capped",
    gettext_noop(
        "The base year's leak is above {most:n} % an hour, so only that much is counted. "
        "Resolution 1188 (clause 3.5) then asks for measures to reduce it."
    ),
)


def _warnings(data: LossInput, losses: NetworkLosses) -> list[SectionWarning]:
    table, rows = data.columns, defaultdict[Note, list[Rows]](list)
    for pipe, norm in losses.norms.items():
        for warning in norm.warnings:
            rows[warning].append(losses.members[pipe])
    if losses.method.conditions.working_hours(False).sum() > LONG_YEAR_H:
        pairs = zip(table.column("year_round"), table.column("over_5000_h"), strict=True)
        if len(unsure := np.flatnonzero([not all_year and long is None for all_year, long in pairs])):
            rows[LONG_SEASON()] = [unsure]
    found = [
        SectionWarning(note=note, sections=[table.name[row] for row in np.unique(np.concatenate(parts)).tolist()])
        for note, parts in rows.items()
    ]
    if (losses.base_leak_percent_h or 0) > data.leak_percent_h:
        found.append(SectionWarning(note=LEAK_CAPPED(most=data.leak_percent_h), sections=[]))
    return found


def _sections(data: LossInput, losses: NetworkLosses) -> list[SectionResult]:
    return [
        SectionResult(
            name=section.name,
            insulation_gcal=through.sum(),
            leakage_gcal=leaked.sum(),
            total_gcal=through.sum() + leaked.sum(),
            volume_m3=volume_m3,
            periods_gcal=(through + leaked).tolist(),
        )
        for section, through, leaked, volume_m3 in zip(
            data.sections, losses.insulation_gcal, losses.leakage_gcal, losses.volume_m3, strict=False
        )
    ]


def normative_losses(data: LossInput) -> LossResult:
    losses, ageing, columns = calculate_network(data), None, None
    insulation, leakage = losses.insulation_gcal.sum(axis=0), losses.leakage_gcal.sum(axis=0)
    if isinstance(losses.method, Sumy2019):
        ageing, systems_gcal = ageing_result(losses, losses.method)
        leakage += systems_gcal
    if data.table:
        columns = SectionColumns.model_construct(
            insulation_gcal=losses.insulation_gcal.sum(axis=1).tolist(),
            leakage_gcal=losses.leakage_gcal.sum(axis=1).tolist(),
        )
    explanation = [*losses.method.explanation(losses.leak_percent_h), *losses.method.conditions.notes]
    if data.base_leak_m3_h is not None and losses.base_leak_percent_h is not None:
        explanation.append(BASE_LEAK(leak=data.base_leak_m3_h, percent=losses.base_leak_percent_h))
    return LossResult(
        method=data.method,
        insulation_gcal=insulation.sum(),
        leakage_gcal=leakage.sum(),
        total_gcal=insulation.sum() + leakage.sum(),
        volume_m3=losses.volume_m3.sum(),
        leak_percent_h=losses.leak_percent_h,
        periods=[
            Loss(name=period.name, insulation_gcal=through, leakage_gcal=leaked, total_gcal=through + leaked)
            for period, through, leaked in zip(data.periods, insulation, leakage, strict=True)
        ],
        sections=_sections(data, losses),
        table=columns,
        ageing=ageing,
        explanation=explanation,
        warnings=_warnings(data, losses),
    )
