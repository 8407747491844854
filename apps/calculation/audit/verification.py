"""Part 2.2 of the 2004 method: which days of a meter's archive can be trusted."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from apps.calculation.norms.tables import Array

SUPPLY_C = (20, 200)
RETURN_C = (5, 150)
# Meters round their working time.
LEAST_WORKING_SHARE = 0.98
# A thermometer is stuck if it shows one value all day while the source's moves by this.
STUCK_BESIDE_C = 1

Verdicts = NDArray[np.int64]


class Verdict(IntEnum):
    SOUND = 0
    MISSING = 1
    ABNORMAL_TIME = 2
    OUT_OF_RANGE = 3
    NO_FLOW = 4
    FLOW_JUMP = 5
    HOTTER_THAN_SOURCE = 6
    DOES_NOT_FOLLOW = 7
    OUT_OF_SERVICE = 8
    PART_OF_FLOW = 9


@dataclass(frozen=True)
class Limits:
    """The method names these checks but gives no figures."""

    flow_jump_percent: float = 40
    lag_c: float = 3


@dataclass(frozen=True)
class Archive:
    """A row a day and a column an hour, with NaN where nothing is known."""

    flow_t_h: Array
    supply_c: Array
    return_c: Array
    # The make-up at a source, and what a consumer draws.
    lost_t_h: Array
    working_share: Array
    # The days that a daily archive stands in for.
    is_daily: NDArray[np.bool_]


def _flow_jumps(flows: Array, sound: NDArray[np.bool_], limit: float) -> NDArray[np.bool_]:
    """A day jumps if it is far from both the day before and the last trusted one, so a spike costs one day."""
    jumps, trusted = np.zeros(len(flows), dtype=bool), np.nan
    for day in np.flatnonzero(sound):
        before = flows[day - 1] if day and sound[day - 1] else np.nan
        known = [each for each in (before, trusted) if not np.isnan(each)]
        jumps[day] = not np.isnan(before) and all(
            abs(flows[day] - each) > limit * min(flows[day], each) for each in known
        )
        trusted = trusted if jumps[day] else flows[day]
    return jumps


def _outside(values: Array, bounds: tuple[float, float]) -> NDArray[np.bool_]:
    return np.asarray(((values < bounds[0]) | (values > bounds[1])).any(axis=1))


def _judge(archive: Archive, limits: Limits, missing: NDArray[np.bool_], absurd: NDArray[np.bool_]) -> Verdicts:
    flows = archive.flow_t_h.mean(axis=1)
    verdicts = np.select(
        [
            missing | np.isnan(flows) | np.isnan(archive.supply_c).any(axis=1),
            (archive.working_share < LEAST_WORKING_SHARE).any(axis=1),
            flows == 0,
            absurd | _outside(archive.supply_c, SUPPLY_C) | _outside(archive.flow_t_h, (0, 1e6)),
        ],
        [Verdict.MISSING, Verdict.ABNORMAL_TIME, Verdict.NO_FLOW, Verdict.OUT_OF_RANGE],
    )
    verdicts[_flow_jumps(flows, verdicts == 0, limits.flow_jump_percent / 100)] = Verdict.FLOW_JUMP
    return verdicts


def verify_source(archive: Archive, limits: Limits) -> Verdicts:
    missing = np.isnan((archive.return_c + archive.lost_t_h).sum(axis=1))
    reversed_ = archive.return_c.mean(axis=1) >= archive.supply_c.mean(axis=1)
    too_much = np.abs(archive.lost_t_h.mean(axis=1)) > archive.flow_t_h.mean(axis=1)
    return _judge(archive, limits, missing, reversed_ | too_much | _outside(archive.return_c, RETURN_C))


def verify_consumer(archive: Archive, source: Archive, source_verdicts: Verdicts, limits: Limits) -> Verdicts:
    """Nothing is held against a consumer for differing from a source's day that is itself rejected."""
    known = source_verdicts == Verdict.SOUND
    too_much = known & (archive.flow_t_h.mean(axis=1) > source.flow_t_h.mean(axis=1))
    verdicts = _judge(archive, limits, np.zeros_like(known), too_much)
    cooling_c = source.supply_c.mean(axis=1) - archive.supply_c.mean(axis=1)
    verdicts[known & (verdicts == 0) & (cooling_c < 0)] = Verdict.HOTTER_THAN_SOURCE
    if (compared := known & (verdicts == 0)).any():
        # A day's change follows the source's if the cooling stays as it was: that of its neighbouring days.
        days = np.flatnonzero(compared)
        usual_c = np.array([np.median(cooling_c[days[max(at - 3, 0) : at + 4]]) for at in range(len(days))])
        verdicts[days[np.abs(cooling_c[days] - usual_c) > limits.lag_c]] = Verdict.DOES_NOT_FOLLOW
    stuck = (
        ~archive.is_daily & (np.ptp(archive.supply_c, axis=1) == 0) & (np.ptp(source.supply_c, axis=1) > STUCK_BESIDE_C)
    )
    verdicts[known & (verdicts == 0) & stuck] = Verdict.DOES_NOT_FOLLOW
    return verdicts
