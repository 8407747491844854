"""Linear interpolation in a norm table, with a record of the cells it used."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext_noop

from apps.calculation.norms.tables import Array, Column
from apps.calculation.notes import Note, Phrase

CELL = Phrase(
    "norms.cell", gettext_noop("Table {table}, DN {dn}, at a temperature difference of {difference:2} °C: {norm:2}.")
)
BETWEEN_ROWS = Phrase(
    "norms.between-rows", gettext_noop("Table {table} has no DN {dn}: it is interpolated between DN {low} and {high}.")
)
BEYOND_ROWS = Phrase(
    "norms.beyond-rows", gettext_noop("DN {dn} is outside table {table}: it is extrapolated from DN {low} and {high}.")
)
DOUBTFUL = Phrase(
    "norms.doubtful", gettext_noop("Table {table} has a doubtful value at DN {dn}. It is used as printed.")
)
CORRECTED = Phrase(
    "norms.corrected", gettext_noop("Table {table} has a misprint at DN {dn}. The corrected value is used.")
)
NEGATIVE = Phrase(
    "norms.negative", gettext_noop("Extrapolating table {table} gives a negative loss at DN {dn}. Zero is used.")
)


@dataclass(frozen=True)
class Lookup:
    norms: Array
    steps: list[Note]
    warnings: list[Note]


def _bracket(knots: Array, points: Array) -> tuple[np.ndarray, Array]:
    """The lower knot of each point's interval and how far along it the point is; the ends extend."""
    lower = np.clip(np.searchsorted(knots, points, side="right") - 1, 0, len(knots) - 2)
    return lower, (points - knots[lower]) / (knots[lower + 1] - knots[lower])


def look_up(table: str, columns: Mapping[float, Column], dn: int, differences_c: Array) -> Lookup:
    """Norms for one diameter. `columns` are keyed by the difference between water and surroundings."""
    knots = np.array(sorted(columns))
    rows_dn = columns[knots[0]].dn
    (row,), (row_share,) = _bracket(rows_dn, np.array([float(dn)]))
    low_dn, high_dn = int(rows_dn[row]), int(rows_dn[row + 1])
    by_column = np.array(
        [columns[knot].norms[row] * (1 - row_share) + columns[knot].norms[row + 1] * row_share for knot in knots]
    )
    lower, share = _bracket(knots, differences_c)
    norms = by_column[lower] * (1 - share) + by_column[lower + 1] * share

    steps, warnings = [], []
    if not 0 <= row_share <= 1:
        warnings.append(BEYOND_ROWS(table=table, dn=dn, low=low_dn, high=high_dn))
    elif dn not in (low_dn, high_dn):
        steps.append(BETWEEN_ROWS(table=table, dn=dn, low=low_dn, high=high_dn))
    used_dn = {dn} if dn in (low_dn, high_dn) else {low_dn, high_dn}
    for index in sorted({*lower[share != 1], *(lower[share != 0] + 1)}):
        steps.append(CELL(table=table, dn=dn, difference=knots[index], norm=by_column[index]))
        warnings += [DOUBTFUL(table=table, dn=size) for size in sorted(used_dn & columns[knots[index]].doubtful_dn)]
        warnings += [CORRECTED(table=table, dn=size) for size in sorted(used_dn & columns[knots[index]].corrected_dn)]
    if (norms < 0).any():
        warnings.append(NEGATIVE(table=table, dn=dn))
    return Lookup(np.maximum(norms, 0), steps, warnings)
