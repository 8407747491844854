"""Units of heat, and what a counter's two readings say."""

from decimal import Decimal
from enum import StrEnum
from typing import Literal

EnergyUnit = Literal["Gcal", "GJ", "MWh", "kWh"]

UNITS_PER_GCAL: dict[str, Decimal] = {
    "Gcal": Decimal(1),
    "GJ": Decimal("4.1868"),
    "MWh": Decimal("1.163"),
    "kWh": Decimal(1163),
}

# A building can exceed its design load in a cold spell, but not by half for a whole period.
LOAD_MARGIN = Decimal("1.5")
# With no load on record, the period before is the only yardstick.
HISTORY_MARGIN = 3
# A counter that wraps round by less than this share of its range was near its top, and is now near zero.
ROLLOVER_SHARE = Decimal("0.2")
# Unless that implies this many times the plausible use: then a digit was dropped, as in 95 000 for 950 000.
ROLLOVER_MARGIN = 5


class Step(StrEnum):
    NORMAL = "normal"
    JUMP = "jump"
    ROLLOVER = "rollover"
    BACKWARDS = "backwards"


def counter_difference(earlier: Decimal, later: Decimal, digits: int) -> Decimal:
    """What the counter advanced by, taking a smaller reading to have passed zero."""
    return later - earlier if later >= earlier else later - earlier + 10**digits


def plausible_gcal(days: int, load_gcal_h: Decimal, earlier_gcal_a_day: Decimal | None) -> Decimal | None:
    """The most that a point can be believed to use, if anything is known of it."""
    if load_gcal_h:
        return LOAD_MARGIN * load_gcal_h * 24 * days
    return HISTORY_MARGIN * earlier_gcal_a_day * days if earlier_gcal_a_day else None


def judge_step(earlier: Decimal, later: Decimal, digits: int, plausible: Decimal | None) -> Step:
    """Classify a reading against the one before. `plausible` is in the counter's unit."""
    advance = counter_difference(earlier, later, digits)
    if later >= earlier:
        return Step.JUMP if plausible is not None and advance > plausible else Step.NORMAL
    most = ROLLOVER_SHARE * 10**digits
    if plausible is not None:
        most = max(plausible, min(most, ROLLOVER_MARGIN * plausible))
    return Step.ROLLOVER if advance <= most else Step.BACKWARDS
