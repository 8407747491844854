"""Normative losses for bills: those of the annual plan, by the country's method, without the network's factors."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

import numpy as np

from apps.boilerhouses.models import Source
from apps.calculation.formats import round_half_up
from apps.calculation.losses.network import calculate_network
from apps.calculation.months import days_between
from apps.calculation.notes import Note
from apps.core.models import Installation
from apps.networks.models import Section
from apps.networks.plan import plan_sections


@dataclass(frozen=True)
class DailyLoss:
    section: Section
    # The calculator's period of each day of the year, and the section's loss on a day of each period.
    period_of: dict[date, int]
    rates_gcal: list[float]
    warnings: list[Note]

    def on(self, day: date) -> Decimal:
        return round_half_up(Decimal(self.rates_gcal[self.period_of[day]] if self.section.serves_on(day) else 0), 6)

    def over(self, start: date, end: date) -> Decimal:
        return sum(map(self.on, days_between(start, end)), Decimal(0))


def daily_losses(source: Source, year: int, sections: Sequence[Section]) -> dict[int, DailyLoss]:
    """Raises CalculationError without a graph or climate."""
    by_key = {section.pk: section for section in sections}
    plan = plan_sections(source, year, Section.objects.filter(pk__in=by_key)).always_in_service()
    losses = calculate_network(plan.loss_input(Installation.current().country.loss_method))
    rates = (losses.insulation_gcal + losses.leakage_gcal) / [len(days) for days in plan.days]
    warnings: list[list[Note]] = [[] for _key in by_key]
    for pipe_class, rows in losses.members.items():
        for row in rows:
            warnings[row] += [note for note in losses.norms[pipe_class].warnings if note not in warnings[row]]
    period_of = {day: at for at, days in enumerate(plan.days) for day in days}
    return {
        key: DailyLoss(by_key[key], period_of, own, notes)
        for key, own, notes in zip(plan.columns["id"], rates.tolist(), warnings, strict=True)
    }


def monthly_losses(source: Source, year: int) -> list[float] | None:
    """Of all the source's networks. None if they have no sections."""
    plan = plan_sections(source, year, Section.objects.filter(network__source=source))
    if not len(plan):
        return None
    losses = calculate_network(plan.loss_input(Installation.current().country.loss_method))
    by_period = (losses.insulation_gcal + losses.leakage_gcal).sum(axis=0)
    return list(np.bincount([days[0].month - 1 for days in plan.days], by_period).tolist())
