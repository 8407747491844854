"""What a normative method must say about a pipe, and the parts that both methods share."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from django.utils.translation import gettext_noop

from apps.calculation.losses.conditions import Conditions, State
from apps.calculation.losses.schema import Insulation, Laying, Side
from apps.calculation.norms.lookup import Lookup, look_up
from apps.calculation.norms.tables import Array, Column
from apps.calculation.notes import Note, Phrase

TABLE_RETURN_C = 50
TUNNEL_FACTOR = 0.85
SMALL_PIPE_DN = 150

BETA = Phrase("losses.beta", gettext_noop("Local losses in supports and fittings: β = {beta:n}."))
TUNNEL = Phrase("losses.tunnel", gettext_noop("In a tunnel the indoor norm is multiplied by 0.85."))
INSULATION = Phrase("losses.insulation", gettext_noop("Insulation factor from table {table}: {factor:n}."))
NO_INSULATION_FACTOR = Phrase(
    "losses.no-insulation-factor",
    gettext_noop("The method has no factor for this insulation with this laying and year. The plain norm is used."),
)
SHARE_BY_TABLE = Phrase(
    "losses.share-by-table",
    gettext_noop("The norm covers both pipes. Each takes the share that the table gives it."),
)
SHARE_BY_TEMPERATURE = Phrase(
    "losses.share-by-temperature",
    gettext_noop("The norm covers both pipes. Each takes a share by its excess over the ground's temperature."),
)
LONG_HOURS = Phrase("losses.long-hours", gettext_noop("The norms are those for over 5000 hours of work a year."))
SHORT_HOURS = Phrase("losses.short-hours", gettext_noop("The norms are those for 5000 hours of work a year or less."))


class PipeClass(NamedTuple):
    """All that decides a pipe's loss per metre. A network has few of these, however many sections."""

    side: Side
    dn: int
    laying: Laying
    era: int
    insulation: Insulation
    year_round: bool
    over_5000_h: bool


@dataclass
class PipeNorm:
    """Loss per metre in each period, in the unit of the method's tables."""

    norms: Array
    factor: float = 1.0
    steps: list[Note] = field(default_factory=list)
    warnings: list[Note] = field(default_factory=list)

    @classmethod
    def of(cls, lookup: Lookup) -> "PipeNorm":
        return cls(lookup.norms, steps=lookup.steps, warnings=lookup.warnings)

    def apply(self, factor: float, why: Note) -> None:
        self.factor *= factor
        self.steps.append(why)


class Method(ABC):
    eras: tuple[int, ...]
    gcal_per_norm_m_h: float
    supply_leak_share: float

    def __init__(self, conditions: Conditions) -> None:
        self.conditions = conditions

    def era(self, year: int) -> int:
        """The first year of the design era; 0 is before all of them."""
        return max((start for start in self.eras if start <= year), default=0)

    @abstractmethod
    def pipe_norm(self, pipe: PipeClass) -> PipeNorm: ...

    @abstractmethod
    def explanation(self) -> list[Note]: ...


def pair_difference_c(supply_c: float, ground_c: float) -> float:
    """The difference that an underground table's column stands for (2004 method, formula 3.4)."""
    return (supply_c + TABLE_RETURN_C) / 2 - ground_c


def underground_norm(
    table: str, pairs: Mapping[float, Column], returns: Mapping[float, Column] | None, pipe: PipeClass, state: State
) -> PipeNorm:
    """One pipe's part of a two-pipe norm, so that single and unequal pipes can be counted."""
    difference_c = state.difference_c(pipe.laying, pipe.side)
    norm = PipeNorm.of(look_up(table, pairs, pipe.dn, difference_c))
    if returns:
        # Extrapolated shares soon turn absurd, so the share stays at the table's edge.
        within_c = np.clip(difference_c, min(pairs), max(pairs))
        return_share = look_up(table, returns, pipe.dn, within_c).norms / look_up(table, pairs, pipe.dn, within_c).norms
        norm.steps.append(SHARE_BY_TABLE())
    else:
        excess_c = np.maximum([state.supply_c - state.ground_c, state.return_c - state.ground_c], 1e-9)
        return_share = excess_c[1] / excess_c.sum(axis=0)
        norm.steps.append(SHARE_BY_TEMPERATURE())
    norm.norms = norm.norms * (return_share if pipe.side == "return" else 1 - return_share)
    return norm


def hours_note(pipe: PipeClass) -> Note:
    return LONG_HOURS() if pipe.over_5000_h else SHORT_HOURS()
