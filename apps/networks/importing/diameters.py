"""From whichever diameter a table gives to a pipe's nominal and inner ones."""

from collections import defaultdict
from decimal import Decimal
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.calculation.formats import format_number
from apps.calculation.losses.sections import SIDES
from apps.calculation.pipes import Measure, is_standard, nearest_size, recognise_measure
from apps.core.tabular.kinds import Row
from apps.core.tabular.report import Report
from apps.networks.importing.headers import DIAMETERS, says_nominal

MEASURE_OF: dict[str, Measure] = {"dn": "nominal", "inner_mm": "inner", "outer_mm": "outer"}
MEASURE_NAMES = {"nominal": _("nominal diameters"), "inner": _("inner diameters"), "outer": _("outer diameters")}
# A size further than this from every standard one is more likely a slip than a pipe.
FAR_SHARE = 0.08


class Diameter(NamedTuple):
    column: str
    mm: Decimal
    # None if the header does not say which diameter it is.
    declared: Measure | None


def _column(row: Row, side: str, measure: str) -> str | None:
    """The pipe's own column if the table has one, else the one for both pipes."""
    return next((name for name in (f"{side}_{measure}", measure) if name in row.values), None)


def _given(row: Row, side: str) -> list[Diameter]:
    found = []
    for measure in DIAMETERS:
        if (column := _column(row, side, measure)) and row.values[column]:
            is_declared = measure != "dn" or says_nominal(row.headers.get(column))
            found.append(Diameter(column, row.values[column], MEASURE_OF[measure] if is_declared else None))
    return found


def _is_only_diameter(row: Row, side: str) -> bool:
    return sum(bool(_column(row, side, measure)) for measure in DIAMETERS) == 1


class PipeSizes:
    """A lone diameter column is judged by its values, since headers often name the wrong diameter."""

    def __init__(self, rows: list[Row], report: Report) -> None:
        self.report = report
        sizes: dict[Measure | None, set[float]] = defaultdict(set)
        for row in rows:
            for side in SIDES:
                if _is_only_diameter(row, side):
                    for diameter in _given(row, side):
                        sizes[diameter.declared].add(float(diameter.mm))
        self.measures = {declared: recognise_measure(found, declared) for declared, found in sizes.items()}
        for declared, measure in self.measures.items():
            if measure and measure != declared:
                telling = sorted(size for size in sizes[declared] if is_standard(size, measure))[::-1][:6]
                message = gettext(
                    "The diameters are read as %(measure)s, whatever the header says: %(sizes)s are standard ones."
                )
                report.warn(
                    message % {"measure": MEASURE_NAMES[measure], "sizes": "; ".join(map(format_number, telling))}
                )
        self.odd_sizes: set[Decimal] = set()

    def pipe(self, row: Row, side: str) -> dict[str, Any]:
        """The section's fields for one pipe."""
        given = _given(row, side)
        length_column = _column(row, side, "length_m")
        length_m = row.values[length_column] if length_column else None
        # A shared length or diameter says nothing about a pipe whose own cell is empty.
        if not given and length_column == "length_m":
            length_m = None
        if not length_m and length_column != "length_m" and all(each.column in DIAMETERS for each in given):
            given = []
        by_measure = {self._measure(row, side, each): each for each in given}
        inner = by_measure.get("inner")
        return {
            f"{side}_dn": self._nominal(row, by_measure),
            f"{side}_inner_mm": inner.mm if inner else None,
            f"{side}_length_m": length_m or None,
        }

    def _measure(self, row: Row, side: str, diameter: Diameter) -> Measure:
        measure = self.measures[diameter.declared] if _is_only_diameter(row, side) else diameter.declared or "nominal"
        if measure is None:
            message = gettext(
                "These are not standard sizes. Say whether the column holds nominal, inner or outer diameters."
            )
            raise ValidationError({diameter.column: message})
        return measure

    def _nominal(self, row: Row, by_measure: dict[Measure, Diameter]) -> int | None:
        if not by_measure:
            return None
        measure, diameter = next(iter(by_measure.items()))
        if measure == "nominal":
            if diameter.mm != int(diameter.mm):
                raise ValidationError(
                    {diameter.column: gettext("%(value)s is not a whole number.") % {"value": diameter.mm}}
                )
            return int(diameter.mm)
        size = nearest_size(float(diameter.mm), measure)
        if abs(getattr(size, measure) / float(diameter.mm) - 1) > FAR_SHARE and diameter.mm not in self.odd_sizes:
            self.odd_sizes.add(diameter.mm)
            message = gettext("%(size)s mm is not a standard size. It takes the norms of the nearest, DN %(dn)d.")
            self.report.warn(message % {"size": format_number(diameter.mm), "dn": size.nominal}, row.place)
        return size.nominal
