"""The normative losses of chosen sections as a rate a day, for bills. They are those of the annual plan."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from apps.boilerhouses.models import Source
from apps.boilerhouses.planning import planned_periods
from apps.calculation.formats import round_half_up
from apps.calculation.losses.network import calculate_network
from apps.calculation.losses.schema import LossInput
from apps.calculation.months import days_between
from apps.calculation.notes import Note
from apps.core.models import Installation
from apps.networks.losses import section_input, service_days
from apps.networks.models import Section


@dataclass(frozen=True)
class DailyLoss:
    section: Section
    # The calculator's period of each day of the year, and the section's loss on a day of each period.
    period_of: dict[date, int]
    rates_gcal: list[float]
    warnings: list[Note]

    def on(self, day: date) -> Decimal:
        first, last = service_days(self.section)
        return round_half_up(Decimal(self.rates_gcal[self.period_of[day]] if first <= day <= last else 0), 6)

    def over(self, start: date, end: date) -> Decimal:
        return sum(map(self.on, days_between(start, end)), Decimal(0))


def daily_losses(source: Source, year: int, sections: Sequence[Section]) -> dict[int, DailyLoss]:
    """By the country's method with its default terms. Raises CalculationError without a graph or climate."""
    plan, _notes = planned_periods(source, year)
    inputs = [
        section_input(section, plan, source.works_in_summer).model_copy(update={"service_shares": None})
        for section in sections
    ]
    method = Installation.current().country.loss_method
    losses = calculate_network(
        LossInput.model_validate({"method": method, "periods": [period for period, _days in plan], "sections": inputs})
    )
    rates = (losses.insulation_gcal + losses.leakage_gcal) / [len(days) for _period, days in plan]
    warnings: list[list[Note]] = [[] for _section in sections]
    for pipe_class, rows in losses.members.items():
        for row in rows:
            warnings[row] += [note for note in losses.norms[pipe_class].warnings if note not in warnings[row]]
    period_of = {day: at for at, (_period, days) in enumerate(plan) for day in days}
    return {
        section.pk: DailyLoss(section, period_of, own, notes)
        for section, own, notes in zip(sections, rates.tolist(), warnings, strict=True)
    }
