"""The norm tables as printed, read from the data files beside this module."""

import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

WATTS_PER_KCAL_H = 1.163
MARKS = ("doubtful", "corrected")
WIDE_PIPES_DN = (1200, 1400)


@dataclass(frozen=True)
class Column:
    """One column's norms by nominal diameter."""

    dn: Array
    norms: Array
    doubtful_dn: frozenset[int] = frozenset()
    corrected_dn: frozenset[int] = frozenset()

    def at(self, dn: Array) -> Array:
        return np.interp(dn, self.dn, self.norms)

    def __add__(self, other: "Column") -> "Column":
        return Column(
            self.dn,
            self.norms + other.at(self.dn),
            self.doubtful_dn | other.doubtful_dn,
            self.corrected_dn | other.corrected_dn,
        )

    def scaled(self, factor: float | Array) -> "Column":
        return Column(self.dn, self.norms * factor, self.doubtful_dn, self.corrected_dn)


@cache
def read_document(document: str) -> dict[str, Any]:
    return tomllib.loads((Path(__file__).parent / f"{document}.toml").read_text(encoding="utf-8"))


@cache
def read_table(document: str, number: str) -> dict[str, Column]:
    table = read_document(document)["tables"][number]
    rows = list(table["rows"])
    if "surface" in table:
        # The tables give no thickness, so the insulation is taken to be as thick as on their widest pipe.
        widest_dn, *linear = rows[-1]
        rows += [[dn, *(linear + np.array(table["surface"]) * np.pi * (dn - widest_dn) / 1000)] for dn in WIDE_PIPES_DN]
    cells = np.array(rows, dtype=float)
    return {
        name: Column(
            cells[:, 0],
            cells[:, index],
            *(frozenset(cell["dn"] for cell in table.get(mark, []) if cell["column"] == name) for mark in MARKS),
        )
        for index, name in enumerate(table["columns"], start=1)
    }


def insulation_factor(document: str, number: str, insulation: str, dn: int) -> float | None:
    """None if the table has no row for this insulation."""
    steps = read_document(document)["factors"][number].get(insulation)
    return next(factor for smallest, factor in reversed(steps) if dn >= smallest) if steps else None
