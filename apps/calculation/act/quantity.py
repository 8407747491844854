"""A circuit's month: walk its days from where the last act stopped, giving each to one rule."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from itertools import groupby, pairwise

from django.utils.translation import gettext_noop

from apps.calculation.act import substitutes
from apps.calculation.act.circuit import Circuit
from apps.calculation.act.counter import NormalWork, measure
from apps.calculation.act.schema import Carried, MeterInput, Part, ReadingInput, Rule, Usage
from apps.calculation.energy import plausible_gcal
from apps.calculation.formats import round_half_up
from apps.calculation.months import ONE_DAY, days_between
from apps.calculation.notes import CalculationError, Note, Phrase

NO_FINAL_READING = Phrase(
    "act.no-final-reading",
    gettext_noop(
        "Supply has ended, so meter {meter} needs a final reading dated {day:date}. "
        "If there will be none, record a fault from its last reading on."
    ),
)
MEASURES_BOTH = Phrase(
    "act.measures-both",
    gettext_noop("Hot water is billed apart at this point, so meter {meter} must measure either heating or hot water."),
)
LOAD_BEFORE_READING = Phrase(
    "act.load-before-reading",
    gettext_noop(
        "Meter {meter} has no opening reading, so the days from {start:date} to {last:date} are billed by load."
    ),
)
ESTIMATED = Phrase(
    "act.estimated", gettext_noop("Meter {meter} has no reading for {day:date}: the quantity is an estimate.")
)
NEVER_SETTLED = Phrase(
    "act.never-settled", gettext_noop("Meter {meter} was removed without a final reading, so its estimate stands.")
)
LAPSED = Phrase("act.lapsed", gettext_noop("The verification of meter {meter} ran out on {day:date}."))
ABNORMAL_ADDED = Phrase(
    "act.abnormal-added", gettext_noop("{gcal:3} Gcal are added to the readings of meter {meter} for abnormal hours.")
)
ABOVE_LOAD = Phrase(
    "act.above-load", gettext_noop("Meter {meter} shows {gcal:3} Gcal, far more than the point's load allows.")
)
INCOMPLETE_WEATHER = Phrase(
    "act.incomplete-weather", gettext_noop("The mean temperature of {day:date} lacks some of that day's observations.")
)
CREDIT = Phrase("act.credit", gettext_noop("The earlier estimate was above the real use, so this line is a credit."))


@dataclass
class CircuitMonth:
    circuit: Circuit
    start: date
    carried: Carried
    parts: list[Part] = field(default_factory=list)
    warnings: list[Note] = field(default_factory=list)
    # By what the meter measures: a replacement goes on from the old one's mean.
    normal: dict[str, NormalWork] = field(default_factory=lambda: defaultdict(NormalWork))

    @property
    def quantity_gcal(self) -> Decimal:
        return round_half_up(sum((part.gcal for part in self.parts), Decimal(0)), 3)

    def bill(self, month: date) -> None:
        self._bill_until(self.circuit.period_end(month), "estimate")
        self._carry_use()
        self._bill_until(self.circuit.billing_end(month), "top-up")
        if not self.parts:
            return
        if self.circuit.hot_water_from < date.max:
            self._carry(hot_water_from=self.circuit.hot_water_from)
        since = min((part.weather_from for part in self.parts if part.weather_from), default=date.max)
        days = self.circuit.source.incomplete_days
        self.warnings += [INCOMPLETE_WEATHER(day=day) for day in days if since <= day < self.carried.billed_until]
        if self.quantity_gcal < 0:
            self.warnings.append(CREDIT())

    def _carry(self, **changes: object) -> None:
        self.carried = self.carried.model_copy(update=changes)

    def _carry_use(self) -> None:
        if not self.parts:
            return
        start, gcal = self.start, self.quantity_gcal
        if gcal < 0 or self.circuit.terms.top_up:
            # What is left after a settlement says little about use; the counter's own difference does.
            used = [part for part in self.parts if part.rule != "settlement"]
            start, gcal = min(part.start for part in used), round_half_up(sum((p.gcal for p in used), Decimal(0)), 3)
        self._carry(last_period=Usage(start=start, end=self.carried.billed_until, gcal=gcal))

    def _bill_until(self, end: date, estimate_rule: Rule) -> None:
        while (day := self.carried.billed_until) < end:
            if meter := self.circuit.meter_on(day):
                self._bill_meter(meter, min(end, meter.removed_on or end), estimate_rule)
            else:
                until = min([end, *(each.admitted_on for each in self.circuit.meters if each.admitted_on > day)])
                self._add_load(day, until)
                self._restart(until, None, None)

    def _restart(self, day: date, meter: MeterInput | None, anchor: ReadingInput | None) -> None:
        """All before this day is billed for good."""
        self._carry(billed_until=day, meter=meter and anchor and meter.name, anchor=anchor, estimated_gcal=Decimal(0))

    def _add_load(self, start: date, end: date, *why: Note) -> None:
        days = [start, *(day for day in self.circuit.price_days if start < day < end), end]
        self.parts += [
            substitutes.load_part(self.circuit, *span, *(why if span[0] == start else ())) for span in pairwise(days)
        ]

    def _settle(self, since: date) -> None:
        if self.carried.estimated_gcal:
            self.parts.append(substitutes.settlement(since, self.carried.billed_until, self.carried.estimated_gcal))

    def _bill_meter(self, meter: MeterInput, end: date, estimate_rule: Rule) -> None:
        start = self.carried.billed_until
        if meter.measures == "all" and end > self.circuit.hot_water_from:
            raise CalculationError(MEASURES_BOTH(meter=meter.name))
        if meter.verified_until and meter.verified_until < end - ONE_DAY and estimate_rule != "top-up":
            self.warnings.append(LAPSED(meter=meter.name, day=meter.verified_until))
        anchor = self.carried.anchor if self.carried.meter == meter.name else None
        if anchor is None:
            self._carry(estimated_gcal=Decimal(0))
        earliest = anchor.date + ONE_DAY if anchor else start
        chain = [*filter(None, [anchor]), *(each for each in meter.readings if earliest <= each.date <= end)]
        # A reading that came after its month was estimated still bounds the period.
        before = [reading for reading in chain if reading.date <= start]
        if cause := substitutes.too_long_out(self.circuit, meter, before[-1].date if before else start, end):
            self._add_measured(meter, before)
            self._add_load(before[-1].date if before else start, end, cause)
            self._settle(anchor.date if anchor else start)
            self._restart(end, meter, chain[-1] if chain and chain[-1].date == end else None)
            return
        if not chain or chain[-1].date >= start:
            self._bill_to_last_reading(meter, chain, end)
        if self.carried.billed_until < end:
            self._bill_unread(meter, end, estimate_rule)

    def _bill_to_last_reading(self, meter: MeterInput, chain: list[ReadingInput], end: date) -> None:
        start, opened_on, at = self.carried.billed_until, chain[0].date if chain else end, len(self.parts)
        self._add_measured(meter, chain)
        self._add_days_out(meter, start, opened_on)
        for is_out, run in groupby(days_between(start, opened_on), lambda day: meter.fault_on(day) is not None):
            if not is_out:
                days = list(run)
                self._add_load(days[0], days[-1] + ONE_DAY)
                self.warnings.append(LOAD_BEFORE_READING(meter=meter.name, start=days[0], last=days[-1]))
        self.parts[at:] = sorted(self.parts[at:], key=lambda part: part.start >= opened_on)
        self._settle(opened_on)
        self._restart(chain[-1].date if chain else end, meter, chain[-1] if chain else None)

    def _add_measured(self, meter: MeterInput, chain: list[ReadingInput]) -> None:
        if len(chain) < 2:
            return
        start, end = chain[0].date, chain[-1].date
        parts = measure(self.circuit, meter, chain, self.normal[meter.measures])
        gcal = sum((part.gcal for part in parts), Decimal(0))
        most_gcal = plausible_gcal((end - start).days, sum(self.circuit.contract_loads(start), Decimal(0)), None)
        if most_gcal and gcal > most_gcal:
            self.warnings.append(ABOVE_LOAD(meter=meter.name, gcal=gcal))
        abnormal = list(substitutes.for_abnormal_hours(self.circuit, meter, start, end, self.normal[meter.measures]))
        self.warnings += [ABNORMAL_ADDED(meter=meter.name, gcal=part.gcal) for part in abnormal]
        self.parts += parts + abnormal
        self._add_days_out(meter, start, end)

    def _add_days_out(self, meter: MeterInput, start: date, end: date) -> None:
        self.parts += substitutes.for_days_out(
            self.circuit, meter, start, end, self.normal[meter.measures], self.carried.last_period
        )

    def _bill_unread(self, meter: MeterInput, end: date, rule: Rule) -> None:
        start, anchor = self.carried.billed_until, self.carried.anchor
        assert anchor is not None
        faults = [meter.fault_on(day) for day in days_between(anchor.date, end)]
        if all(faults):
            # No later reading can tell more about these days.
            self._add_days_out(meter, anchor.date, end)
            self._settle(anchor.date)
            stood_still = not any(fault and fault.counter_ran for fault in faults)
            self._restart(end, meter, ReadingInput(date=end, energy=anchor.energy) if stood_still else None)
            return
        if end == self.circuit.point.supply_end and end != meter.removed_on:
            raise CalculationError(NO_FINAL_READING(meter=meter.name, day=end))
        part = substitutes.estimate(self.circuit, self.carried.last_period, start, end, rule)
        # Rounded here, so that what is taken back later is exactly what was billed.
        part = part.model_copy(update={"gcal": round_half_up(part.gcal, 3)})
        self.parts.append(part)
        if end == meter.removed_on:
            self.warnings.append(NEVER_SETTLED(meter=meter.name))
        elif rule == "estimate":
            self.warnings.append(ESTIMATED(meter=meter.name, day=end))
        self._carry(billed_until=end, estimated_gcal=self.carried.estimated_gcal + part.gcal)
