"""What a normative method must say about a pipe, and the parts that the methods share."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from django.utils.translation import gettext_noop

from apps.calculation.losses.conditions import Conditions, State
from apps.calculation.losses.schema import OwnTable
from apps.calculation.losses.sections import Insulation, Laying, SectionTable, Side, Support
from apps.calculation.norms.lookup import Lookup, look_up
from apps.calculation.norms.tables import Array, Column
from apps.calculation.notes import CalculationError, Note, Phrase
from apps.calculation.pipes import bore_mm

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

DESIGNED = Phrase(
    "losses.designed",
    gettext_noop(
        "The project's own W/m stands in place of the tables. It holds at the mean annual difference of "
        "{difference:2} °C, and is scaled to each period's."
    ),
)
NO_ANNUAL_DIFFERENCE = Phrase(
    "order-325.no-annual-difference",
    gettext_noop(
        "The mean annual water is no warmer than its surroundings, so a norm cannot be scaled to the periods."
    ),
)
NO_STEAM_NORM = Phrase(
    "losses.no-steam-norm",
    gettext_noop(
        "This method has no norm for a steam line laid so. Enter the project's W/m. "
        "Resolution 1188 has norms for every laying but channelless."
    ),
)
STEAM_DOES_NOT_LEAK = Phrase(
    "losses.steam-does-not-leak", gettext_noop("The leak norm is for water networks. None is counted for steam lines.")
)
SUPPORT_IGNORED = Phrase(
    "losses.support-ignored", gettext_noop("Only resolution 1188 tells supports and pipe materials apart in β.")
)


class PipeClass(NamedTuple):
    """All that decides a pipe's loss per metre. A network has few of these, however many sections."""

    side: Side
    dn: int
    laying: Laying
    era: int
    insulation: Insulation
    year_round: bool
    over_5000_h: bool
    support: Support = "movable"
    # Zero for water.
    steam_c: float = 0
    condensate_c: float = 100
    is_designed: bool = False
    # Which of the supplier's own tables covers it, if any.
    own_table: int = -1

    def difference_c(self, state: State) -> Array:
        if self.steam_c:
            return (self.steam_c if self.side == "supply" else self.condensate_c) - state.ambient_c(self.laying)
        return state.difference_c(self.laying, self.side)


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
    # 1 W/m in the unit of the method's tables.
    norm_per_w_m: float
    supply_leak_share: float
    knows_supports = False

    def __init__(self, conditions: Conditions) -> None:
        self.conditions = conditions

    def era(self, year: int) -> int:
        """The first year of the design era; 0 is before all of them."""
        return max((start for start in self.eras if start <= year), default=0)

    @abstractmethod
    def table_norm(self, pipe: PipeClass) -> PipeNorm:
        """With every factor but β."""

    @abstractmethod
    def beta(self, pipe: PipeClass) -> float: ...

    @abstractmethod
    def explanation(self, leak_percent_h: float) -> list[Note]: ...

    def steam_norm(self, pipe: PipeClass) -> PipeNorm:
        raise CalculationError(NO_STEAM_NORM())

    def corrections(self, table: SectionTable, side: Side) -> Array:
        both, back = table.numbers("correction"), table.numbers("return_correction")
        return np.where(back, back, both) if side == "return" else both

    def bores_mm(self, table: SectionTable, side: Side) -> Array:
        given_mm = table.numbers(f"{side}_inner_diameter_mm")
        return np.where(given_mm, given_mm, mapped(table.numbers(f"{side}_dn"), bore_mm))

    def leak_density_t_m3(self) -> Array:
        return self.conditions.density_t_m3

    def pipe_norm(self, pipe: PipeClass) -> PipeNorm:
        if pipe.is_designed:
            norm = self._designed_norm(pipe)
        elif pipe.steam_c:
            norm = self.steam_norm(pipe)
        elif pipe.own_table >= 0:
            norm = self._own_norm(self.conditions.data.own_tables[pipe.own_table], pipe)
        else:
            norm = self.table_norm(pipe)
        norm.apply(self.beta(pipe), BETA(beta=self.beta(pipe)))
        if pipe.support != "movable" and not self.knows_supports:
            norm.warnings.append(SUPPORT_IGNORED())
        if pipe.steam_c:
            norm.warnings.append(STEAM_DOES_NOT_LEAK())
        return norm

    def _designed_norm(self, pipe: PipeClass) -> PipeNorm:
        annual_c = pipe.difference_c(self.conditions.mean(pipe.year_round))[0]
        if annual_c <= 0:
            raise CalculationError(NO_ANNUAL_DIFFERENCE())
        scale = np.maximum(pipe.difference_c(self.conditions.periods), 0) / annual_c
        return PipeNorm(self.norm_per_w_m * scale, steps=[DESIGNED(difference=annual_c)])

    def _own_norm(self, own: OwnTable, pipe: PipeClass) -> PipeNorm:
        dn, norms = np.array(own.dn, dtype=float), np.array(own.norms_w_m) * self.norm_per_w_m
        columns = {key: Column(dn, norms[:, at]) for at, key in enumerate(own.differences_c)}
        name, state = f"«{own.name}»", self.conditions.periods
        if own.covers_both_pipes:
            return underground_norm(name, columns, None, pipe, state)
        return PipeNorm.of(look_up(name, columns, pipe.dn, pipe.difference_c(state)))


def mapped(values: Array, function: Callable[[int], float]) -> Array:
    """For whole numbers of which few differ."""
    distinct, positions = np.unique(values, return_inverse=True)
    return np.array([function(int(value)) for value in distinct], dtype=float)[positions]


def usual_beta(pipe: PipeClass) -> float:
    return 1.2 if pipe.dn < SMALL_PIPE_DN and pipe.laying != "channelless" else 1.15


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
