"""Checks of a report's figures against each other, which catch a column or a unit that was taken wrongly."""

from collections.abc import Iterator

import numpy as np
from django.utils.translation import gettext

from apps.calculation.energy import LOAD_MARGIN
from apps.calculation.formats import format_number
from apps.meters.archive.collecting import Rows
from apps.meters.models import Meter

# With nothing to compare it with, heat that has risen for this many rows on end is a counter.
RISING_ROWS = 10
# How far heat may stand from mass × temperature difference. Hot water drawn off and cold water explain some.
PHYSICS_FACTOR = 2.5
# Each printed row is rounded, and the report's own total is not.
TOTAL_SHARE = 0.001
ROW_ROUNDING_GCAL = 0.0005


def _heat_by_physics(rows: Rows) -> Rows:
    return np.asarray(rows["supply_t"] * (rows["supply_c"] - rows["return_c"]) / 1000)


def _median_ratio(heat: Rows, expected: Rows) -> float | None:
    usable = (heat > 0) & (expected > 0)
    return float(np.median(heat[usable] / expected[usable])) if usable.any() else None


def _never_falls(values: Rows) -> bool:
    known = values[~np.isnan(values)]
    return bool(len(known) > 1 and known[-1] > known[0] and (np.diff(known) >= 0).all())


def is_counter(rows: Rows, meter: Meter) -> bool:
    """Whether the heat column is a running total. `rows` are of one span, in order of time."""
    heat = rows["energy_gcal"]
    if not _never_falls(heat):
        return False
    ratio = _median_ratio(heat, _heat_by_physics(rows))
    if ratio is not None and not _never_falls(rows["supply_t"]):
        return ratio > PHYSICS_FACTOR and (np.nanmax(heat) > 4 * np.nanmax(np.diff(heat), initial=0))
    load_gcal_h = float(meter.load_gcal_h * LOAD_MARGIN)
    return bool(np.nanmax(heat) > load_gcal_h * rows["span_h"][0] if load_gcal_h else len(rows) >= RISING_ROWS)


def doubts(rows: Rows, meter: Meter) -> Iterator[str]:
    ratio = _median_ratio(rows["energy_gcal"], _heat_by_physics(rows))
    if ratio is not None and not 1 / PHYSICS_FACTOR < ratio < PHYSICS_FACTOR:
        message = gettext(
            "Meter %(meter)s: the heat is %(ratio)s times what its mass and temperatures give. "
            "Check the columns and their units."
        )
        yield message % {"meter": meter, "ratio": format_number(ratio, 2)}
    if negative := int((rows["energy_gcal"] < 0).sum()):
        yield gettext("Meter %(meter)s: rows with negative heat: %(count)d.") % {"meter": meter, "count": negative}


def agrees_with_total(rows: Rows, total_gcal: float) -> bool:
    slack = TOTAL_SHARE * abs(total_gcal) + ROW_ROUNDING_GCAL * len(rows)
    return bool(abs(np.nansum(rows["energy_gcal"]) - total_gcal) <= slack)
