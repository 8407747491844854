"""From the registers and the archives to the calculator's input: verifying, then choosing the period."""

import math
from dataclasses import dataclass, field
from datetime import date
from itertools import groupby
from typing import Any

import numpy as np
from django.utils.translation import gettext_noop

from apps.boilerhouses.billing_inputs import with_weather
from apps.calculation.act.weather import require_weather, season_on
from apps.calculation.audit.period import Window, propose_period
from apps.calculation.audit.schema import AuditInput, AuditSection
from apps.calculation.audit.totals import GJ_PER_GCAL
from apps.calculation.audit.verification import Limits, Verdict, Verdicts, verify_consumer, verify_source
from apps.calculation.losses.conditions import DEFAULT_GROUND, DEFAULT_HEATING_C, DEFAULT_SUMMER_C
from apps.calculation.months import ONE_DAY, days_between
from apps.calculation.norms.tables import Array
from apps.calculation.notes import CalculationError, Note, Phrase
from apps.core.jobs.queue import Progress
from apps.meters.models import Meter
from apps.networks.losses import network_plan
from apps.networks.models import Network
from apps.studies.audit.archives import MeterArchive, load_archive, mark_out_of_service
from apps.studies.audit.scheme import Taker, audit_sections, takers_of

ADVISED_DAYS = 30
MOST_DAYS = 92

FEW_DAYS = Phrase("audit.few-days", gettext_noop("The method asks for 30 days of data. Only {days} were searched."))
STOOD_IN = Phrase(
    "audit.stood-in", gettext_noop("Daily archives stand in for hourly ones on {days} days of {meters} meters in all.")
)
LIMITS = Phrase(
    "audit.limits",
    gettext_noop(
        "The method gives no figures for its checks. A day is rejected if its flow jumps by over {jump:n} %, "
        "or if a consumer's cooling is over {lag:n} °C from that of the days around it."
    ),
)


@dataclass(frozen=True)
class AuditRequest:
    network: Network
    # The source's.
    meter: Meter
    first_day: date
    last_day: date
    limits: Limits = field(default_factory=Limits)
    # Fields of the calculator's input.
    terms: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Checked:
    """A meter's archive with a verdict on each day."""

    data: MeterArchive
    verdicts: Verdicts
    taker: Taker | None = None


@dataclass(frozen=True)
class Proposal:
    window: Window
    takers: list[Taker]
    sections: list[AuditSection]
    notes: list[Note]


def _hourly(values: Array, window: Window) -> list[float | None]:
    return [
        None if math.isnan(value) else round(value, 6) for value in values[window.start : window.end].ravel().tolist()
    ]


class Gathering:
    def __init__(self, request: AuditRequest, progress: Progress) -> None:
        self.request, self.start, self.end = request, request.first_day, request.last_day + ONE_DAY
        self.plan = network_plan(request.network, request.last_day.year)
        self.weather = with_weather([self.plan.source], self.start, self.end)[self.plan.source.pk]
        self.takers = takers_of(request.network, self.start, self.end)
        data = load_archive(request.meter, self.start, self.end)
        verdicts = mark_out_of_service(verify_source(data.archive, request.limits), request.meter, self.start)
        self.source, self.checked = Checked(data, verdicts), list[Checked]()
        for at, taker in enumerate(self.takers):
            progress(at / len(self.takers))
            self.checked += [self._check(taker, meter) for meter in taker.meters]

    def day(self, index: int) -> date:
        return self.start + index * ONE_DAY

    def _check(self, taker: Taker, meter: Meter) -> Checked:
        data = load_archive(meter, self.start, self.end)
        verdicts = verify_consumer(data.archive, self.source.data.archive, self.source.verdicts, self.request.limits)
        heating, hot_water, ventilation = np.sum(
            [each.loads_on(self.request.last_day) for each in taker.members], axis=0
        )
        unmeasured = {Meter.Measures.HEATING: hot_water, Meter.Measures.HOT_WATER: heating + ventilation}
        if unmeasured.get(Meter.Measures(meter.measures)):
            verdicts[:] = Verdict.PART_OF_FLOW
        return Checked(data, mark_out_of_service(verdicts, meter, self.start), taker)

    def rejections(self) -> list[dict[str, Any]]:
        """Runs of days with one reason."""
        found = []
        for each in [self.source, *self.checked]:
            for verdict, run in groupby(range(len(each.verdicts)), each.verdicts.__getitem__):
                days = [self.day(index).isoformat() for index in run]
                row = {"meter": each.data.meter.serial, "consumer": each.taker.name if each.taker else ""}
                found += (
                    [row | {"reason": Verdict(verdict).name, "first": days[0], "last": days[-1]}] if verdict else []
                )
        return found

    def _propose_within(self, days: list[int], is_heating: bool) -> Proposal:
        start, end = self.day(days[0]), self.day(days[-1] + 1)
        flowing = {id(each.taker) for each in self.checked if (each.verdicts[days] == 0).any()}
        takers = [taker for taker in self.takers if id(taker) in flowing or taker.has_load(start, is_heating)]
        nodes = {taker.members[0].consumer.node_id for taker in takers}
        sections, notes = audit_sections(self.request.network, self.plan, nodes, is_heating, start, end)
        pipes = (pipe for each in sections if not each.idle and (pipe := each.pipe("supply")))
        volume_m3 = sum(np.pi / 4e6 * pipe.inner_diameter_mm**2 * pipe.length_m for pipe in pipes)
        verdicts = np.full_like(self.source.verdicts, Verdict.MISSING)
        verdicts[days] = self.source.verdicts[days]
        source = (self.request.meter.serial, self.source.data.archive, verdicts)
        meters = {
            each.data.meter.serial: each.verdicts for each in self.checked if Verdict.PART_OF_FLOW not in each.verdicts
        }
        return Proposal(propose_period(self.start, source, meters, len(takers), volume_m3), takers, sections, notes)

    def propose(self) -> Proposal:
        """A period lies wholly in the heating season or out of it. Out of it comes first, for its low flow."""
        indices = range((self.end - self.start).days)
        runs = groupby(indices, lambda index: bool(season_on(self.weather, self.day(index))))
        errors = []
        for is_heating, days in sorted(((key, list(run)) for key, run in runs), key=lambda run: (run[0], -len(run[1]))):
            try:
                return self._propose_within(days, is_heating)
            except CalculationError as error:
                errors.append((len(days), error))
        raise max(errors, key=lambda each: each[0])[1]

    def used(self, window: Window) -> dict[int, Checked]:
        """By the identity of its consumer."""
        return {id(each.taker): each for each in self.checked if not each.verdicts[window.start : window.end].any()}

    def _months(self) -> list[dict[str, Any]]:
        return [
            period.model_dump(exclude_none=True)
            | (
                {"ground_c": DEFAULT_HEATING_C if period.heating else DEFAULT_SUMMER_C}
                if period.ground_c is None
                else {}
            )
            for period in self.plan.periods
        ]

    def _consumer(self, taker: Taker, checked: Checked | None, window: Window) -> dict[str, Any]:
        load = taker.mean_load_gcal_h(self.weather, self.day(window.start), self.day(window.end))
        first = taker.members[0].consumer
        row: dict[str, Any] = {"node": first.node.name, "name": taker.name, "load_gcal_h": load}
        if checked:
            archive = checked.data.archive
            row |= {"flow_t_h": _hourly(archive.flow_t_h, window), "supply_c": _hourly(archive.supply_c, window)}
            row |= {"draw_t_h": _hourly(archive.lost_t_h, window)} if first.draws_all_day else {}
        return row

    def audit_input(self, proposal: Proposal) -> AuditInput:
        window, archive, months = proposal.window, self.source.data.archive, self._months()
        days = list(days_between(self.day(window.start), self.day(window.end)))
        require_weather(self.weather, days)
        ground_c = {
            (day.month, day.day): month["ground_c"]
            for month, own in zip(months, self.plan.days, strict=True)
            for day in own
        }
        months = [month for month in months if month["heating"] or self.plan.source.works_in_summer]
        hours = [month["hours"] for month in months]
        is_open, used = self.request.terms.get("system") == "open", self.used(window)
        return AuditInput.model_validate(
            {
                "whole_branches": True,
                "annual": {
                    name: np.average([month[name] for month in months], weights=hours)
                    for name in ("supply_c", "return_c", "air_c", "ground_c")
                },
                "measured": {
                    "air_c": np.mean([float(self.weather.air_c[day]) for day in days]),
                    "ground_c": np.mean([ground_c[day.month, day.day] for day in days]),
                },
                "months": months,
                "source": {
                    "node": str(self.request.network.inlet),
                    **{name: _hourly(getattr(archive, name), window) for name in ("flow_t_h", "supply_c", "return_c")},
                    "makeup_t_h": _hourly(
                        np.where(archive.is_daily[:, None] & is_open, np.nan, archive.lost_t_h), window
                    ),
                    "supply_before_c": window.supply_before_c,
                    "first_day_supply_c": window.first_day_supply_c,
                },
                "sections": proposal.sections,
                "consumers": [self._consumer(taker, used.get(id(taker)), window) for taker in proposal.takers],
                **self.request.terms,
            }
        )

    def assumptions(self, proposal: Proposal | None) -> list[Note]:
        limits, days = self.request.limits, (self.end - self.start).days
        notes = [
            LIMITS(jump=limits.flow_jump_percent, lag=limits.lag_c),
            *([FEW_DAYS(days=days)] if days < ADVISED_DAYS else []),
        ]
        if proposal is None:
            return notes
        span = slice(proposal.window.start, proposal.window.end)
        daily = [
            int(each.data.archive.is_daily[span].sum()) for each in [self.source, *self.used(proposal.window).values()]
        ]
        notes += [STOOD_IN(days=sum(daily), meters=sum(map(bool, daily)))] if any(daily) else []
        notes += [DEFAULT_GROUND()] if any(period.ground_c is None for period in self.plan.periods) else []
        return [*notes, *proposal.notes, *self.plan.notes]

    def consumers_table(self, proposal: Proposal) -> list[dict[str, Any]]:
        """Table Д.1."""
        used, rows = self.used(proposal.window), []
        any_meter = {id(each.taker): each for each in reversed(self.checked)}
        for taker in proposal.takers:
            loads = (
                np.sum([each.loads_on(self.day(proposal.window.start)) for each in taker.members], axis=0) * GJ_PER_GCAL
            )
            row = {
                "name": taker.name,
                "is_open": any(each.consumer.point and each.consumer.point.is_open_system for each in taker.members),
            }
            row |= dict(
                zip(("heating", "hot_water", "ventilation", "total"), [*loads.tolist(), loads.sum()], strict=True)
            )
            if checked := used.get(id(taker)) or any_meter.get(id(taker)):
                meter, data = checked.data.meter, checked.data
                row |= {
                    "meter": meter.serial,
                    "make": meter.make,
                    "is_remote": meter.is_remote,
                    "is_used": id(taker) in used,
                }
                row |= {"daily_rows": data.daily_rows, "hourly_rows": data.hourly_rows}
            rows.append(row)
        return rows
