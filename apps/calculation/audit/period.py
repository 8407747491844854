"""Proposing the measurement period (2004 method, part 2.2), or saying what stands in its way."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import groupby

import numpy as np
from django.utils.translation import gettext_noop

from apps.calculation.audit.schema import LEAST_HOURS, MOST_DRIFT_C
from apps.calculation.audit.totals import DRIFT, TOO_FEW, mean_of_last, needed_meters
from apps.calculation.audit.verification import Archive, Verdicts
from apps.calculation.losses.conditions import water_density_t_m3
from apps.calculation.notes import CalculationError, Note, Phrase

LEAST_DAYS = LEAST_HOURS // 24

SOURCE_TOO_SHORT = Phrase(
    "audit.source-too-short",
    gettext_noop(
        "The source's meter {meter} has at most {days} reliable days in a row. The method needs 240 hours, "
        "and the time to fill the pipes before them."
    ),
)
NEAREST = Phrase("audit.nearest", gettext_noop("The nearest miss is {first:date} to {last:date}."))
WOULD_MEND = Phrase(
    "audit.would-mend", gettext_noop("Meter {meter} would count with reliable data for these days: {days}.")
)
MORE_METERS = Phrase("audit.more-meters", gettext_noop("Even then, more consumers need meters with archives: {count}."))


@dataclass(frozen=True)
class Window:
    """Days are counted from the archives' first. The end is not included."""

    start: int
    end: int
    first_day_supply_c: float
    supply_before_c: float
    supply_after_c: float
    flow_t_h: float

    @property
    def drift_c(self) -> float:
        return abs(self.supply_after_c - self.supply_before_c)


def _runs(verdicts: Verdicts) -> list[list[int]]:
    return [list(days) for bad, days in groupby(range(len(verdicts)), lambda day: verdicts[day] > 0) if not bad]


def _windows(source: Archive, verdicts: Verdicts, volume_m3: float) -> Iterator[Window]:
    """Each stretch of the source's reliable days that is long enough and leaves the fill time before it."""
    supply_c, flows = source.supply_c.ravel(), source.flow_t_h.mean(axis=1)
    for run in _runs(verdicts):
        first_c = float(source.supply_c[run[0]].mean())
        water_t = volume_m3 * water_density_t_m3(first_c)
        for start in run:
            for end in range(start + LEAST_DAYS, run[-1] + 2):
                flow_t_h = float(flows[start:end].mean())
                fill_h = water_t / flow_t_h
                if (hours := math.ceil(fill_h) or 1) <= 24 * min(start - run[0], end - start):
                    before, after = (
                        mean_of_last(supply_c[24 * day - hours : 24 * day], fill_h) for day in (start, end)
                    )
                    yield Window(start, end, first_c, before, after, flow_t_h)


def _how_to_mend(window: Window, first_day: date, meters: Mapping[str, Verdicts], consumers: int) -> Iterator[Note]:
    bad = {name: np.flatnonzero(each[window.start : window.end]) + window.start for name, each in meters.items()}
    faulty = sorted((name for name in bad if len(bad[name])), key=lambda name: len(bad[name]))
    metered, needed = len(bad) - len(faulty), needed_meters(consumers)
    yield TOO_FEW(metered=metered, total=consumers, needed=needed)
    yield NEAREST(first=first_day + timedelta(window.start), last=first_day + timedelta(window.end - 1))
    for name in faulty[: needed - metered]:
        days = (first_day + timedelta(int(day)) for day in bad[name])
        yield WOULD_MEND(meter=name, days=", ".join(f"{day:%d.%m}" for day in days))
    if len(bad) < needed:
        yield MORE_METERS(count=needed - len(bad))


def propose_period(
    first_day: date,
    source: tuple[str, Archive, Verdicts],
    meters: Mapping[str, Verdicts],
    consumers: int,
    volume_m3: float,
) -> Window:
    """The one with the most meters, then the longest, then the one with the least flow."""
    name, archive, verdicts = source
    windows = list(_windows(archive, verdicts, volume_m3))
    if not windows:
        raise CalculationError(SOURCE_TOO_SHORT(meter=name, days=max(map(len, _runs(verdicts)), default=0)))
    steady = [window for window in windows if window.drift_c <= MOST_DRIFT_C]
    if not steady:
        best = min(windows, key=lambda window: window.drift_c)
        days = {"first": first_day + timedelta(best.start), "last": first_day + timedelta(best.end - 1)}
        raise CalculationError(DRIFT(before=best.supply_before_c, after=best.supply_after_c), NEAREST(**days))
    bad_so_far = np.zeros((len(verdicts) + 1, len(meters)), dtype=int)
    bad_so_far[1:] = np.cumsum(np.reshape([each > 0 for each in meters.values()], (-1, len(verdicts))).T, axis=0)

    def bad_days(window: Window) -> Verdicts:
        return np.asarray(bad_so_far[window.end] - bad_so_far[window.start])

    best = max(steady, key=lambda each: ((bad_days(each) == 0).sum(), each.end - each.start, -each.flow_t_h))
    if (bad_days(best) == 0).sum() < (needed := needed_meters(consumers)):
        nearest = min(steady, key=lambda each: np.sort(bad_days(each))[:needed].sum())
        raise CalculationError(*_how_to_mend(nearest, first_day, meters, consumers))
    return best
