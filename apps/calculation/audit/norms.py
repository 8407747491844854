"""Chapter 3 of the 2004 method: each pipe's normative loss, from its own tables."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cache

import numpy as np
from django.utils.translation import gettext_noop

from apps.calculation.audit.schema import GROUPS, Annual, AuditInput, AuditSection, Group
from apps.calculation.losses import method
from apps.calculation.losses.conditions import ROOM_C, Conditions
from apps.calculation.losses.method import PipeClass, PipeNorm
from apps.calculation.losses.order_325 import Order325
from apps.calculation.losses.schema import LossInput, Period
from apps.calculation.losses.sections import SIDES, UNDERGROUND, Insulation, Laying, SectionInput
from apps.calculation.norms.lookup import look_up
from apps.calculation.norms.tables import WATTS_PER_KCAL_H, Array, insulation_factor, read_table
from apps.calculation.notes import CalculationError, Note, Phrase

DOCUMENT = "method-2004"
TABLE_AMBIENT_C = 5
ORDER_325_FROM = 2004
TABLES = {
    0: {"channel": "Е.1", "channelless": "Е.1", "overhead": "Ж.1", "tunnel": "М.1", "indoor": "М.1"},
    1990: {"channel": "И.1", "channelless": "К.1", "overhead": "Л.1", "tunnel": "М.1", "indoor": "М.1"},
    1998: {"channel": "Н.1", "channelless": "Н.1", "overhead": "П.1", "tunnel": "Р.1", "indoor": "Р.1"},
}

NO_ANNUAL_DIFFERENCE = Phrase(
    "audit.no-annual-difference",
    gettext_noop("The mean annual supply must be hotter than the return, and the return than the air and the ground."),
)
COLDER_THAN_TUNNEL = Phrase(
    "audit.colder-than-tunnel",
    gettext_noop("A pipe's mean annual water is no warmer than the tunnel or room around it. Its norm is zero."),
)


def _underground(number: str, dn: int, annual: Annual) -> tuple[PipeNorm, PipeNorm]:
    """Formulas 3.1 to 3.9."""
    table = read_table(DOCUMENT, number)
    pair_c = np.array([(annual.supply_c + annual.return_c) / 2 - annual.ground_c])
    if number == "Е.1":
        pair = look_up(number, {float(name): table[name] for name in table if name != "return"}, dn, pair_c)
        back = look_up(number, dict.fromkeys((0.0, 1.0), table["return"]), dn, np.zeros(1)).norms
        supply = pair.norms - back
    else:
        supplies = {int(name.split()[1]): column for name, column in table.items() if name.startswith("supply")}
        pairs = {
            method.pair_difference_c(supply_c, TABLE_AMBIENT_C): column + table[f"return {supply_c}"]
            for supply_c, column in supplies.items()
        }
        pair = look_up(number, pairs, dn, pair_c)
        columns = {float(supply_c - TABLE_AMBIENT_C): column for supply_c, column in supplies.items()}
        supply = look_up(number, columns, dn, np.array([annual.supply_c - annual.ground_c])).norms
    supply = np.clip(supply, 0, pair.norms)
    return PipeNorm(supply, warnings=pair.warnings), PipeNorm(pair.norms - supply, warnings=list(pair.warnings))


def _open(number: str, dn: int, laying: Laying, water_c: float, air_c: float) -> PipeNorm:
    """Formulas 3.10 to 3.13. Table Ж.1 is by temperature difference already."""
    table_c = 0 if number == "Ж.1" else ROOM_C.get(laying, TABLE_AMBIENT_C)
    columns = {float(name) - table_c: column for name, column in read_table(DOCUMENT, number).items()}
    return PipeNorm.of(look_up(number, columns, dn, np.array([water_c - ROOM_C.get(laying, air_c)])))


@cache
def _order_325(annual: Annual) -> Order325:
    period = Period(name="", hours=1, **annual.model_dump())
    section = SectionInput(name="", laying="channel", year=ORDER_325_FROM, dn=100, length_m=1)
    return Order325(Conditions(LossInput(method="order-325", periods=[period], sections=[section])))


def _pair_w_m(dn: int, laying: Laying, era: int, insulation: Insulation, annual: Annual) -> list[PipeNorm]:
    """Supply and return at the mean annual temperatures, with β."""
    norms = []
    for at, (side, water_c) in enumerate(zip(SIDES, (annual.supply_c, annual.return_c), strict=True)):
        pipe = PipeClass(side, dn, laying, era, insulation, year_round=True, over_5000_h=True)
        if water_c <= ROOM_C.get(laying, -np.inf):
            norm = PipeNorm(np.zeros(1), warnings=[COLDER_THAN_TUNNEL()])
        elif era == ORDER_325_FROM:
            norm = _order_325(annual).pipe_norm(pipe)
            norm.norms = norm.norms * WATTS_PER_KCAL_H
        else:
            number = TABLES[era][laying]
            if laying in UNDERGROUND:
                norm = _underground(number, dn, annual)[at]
            else:
                norm = _open(number, dn, laying, water_c, annual.air_c)
            norm.factor = method.usual_beta(pipe) * (method.TUNNEL_FACTOR if laying == "tunnel" else 1)
            material = "foam" if insulation.startswith("preinsulated") else insulation
            if number == "К.1":
                norm.factor *= insulation_factor(DOCUMENT, "К.2", material, dn) or 1
            elif insulation != "mineral":
                norm.warnings.append(method.NO_INSULATION_FACTOR())
        norms.append(norm)
    return norms


def group_of(section: AuditSection) -> Group:
    return "underground" if section.laying in UNDERGROUND else section.laying  # type: ignore[return-value]


@dataclass(frozen=True)
class Norms:
    """Watts. The last axis is supply and return, and the first is by section."""

    annual: Annual
    groups: Array
    # For each pipe, the loss of a pair of its size and length: underground each pipe warms the other.
    pairs_w: Array
    warnings: dict[Note, list[str]]

    def at(self, supply_c: float, return_c: float, air_c: float, ground_c: float) -> Array:
        """Formulas 3.16 to 3.19."""
        annual, water_c = self.annual, np.array([supply_c, return_c])
        annual_c = np.array([annual.supply_c, annual.return_c])
        together = self.pairs_w.sum(axis=2) * (water_c.sum() - 2 * ground_c) / (annual_c.sum() - 2 * annual.ground_c)
        apart = -np.diff(self.pairs_w, axis=2)[:, :, 0] * (supply_c - return_c) / (annual.supply_c - annual.return_c)
        watts = (together + apart * [1, -1]) / 2
        own_w = self.pairs_w[:, [0, 1], [0, 1]]
        for group, now_c, mean_c in [("overhead", air_c, annual.air_c), *((name, c, c) for name, c in ROOM_C.items())]:
            rows = self.groups == GROUPS.index(group)
            watts[rows] = own_w[rows] * (water_c - now_c) / np.where(annual_c > mean_c, annual_c - mean_c, np.inf)
        return np.asarray(watts)


def annual_norms(data: AuditInput) -> Norms:
    """Formulas 3.14 and 3.15."""
    annual = data.annual
    if not annual.supply_c > annual.return_c > max(annual.air_c, annual.ground_c):
        raise CalculationError(NO_ANNUAL_DIFFERENCE())
    pair_of = cache(_pair_w_m)
    pairs_w, warnings = np.zeros((len(data.sections), 2, 2)), defaultdict[Note, dict[int, str]](dict)
    for row, section in enumerate(data.sections):
        era = max(start for start in (*TABLES, ORDER_325_FROM) if start <= section.year)
        for at, side in enumerate(SIDES):
            if pipe := section.pipe(side):
                pair = pair_of(pipe.dn, section.laying, era, section.insulation, annual)
                pairs_w[row, at] = [norm.norms[0] * norm.factor * pipe.length_m for norm in pair]
                for warning in pair[at].warnings:
                    warnings[warning][row] = section.name
    groups = np.array([GROUPS.index(group_of(section)) for section in data.sections], dtype=float)
    return Norms(annual, groups, pairs_w, {note: list(names.values()) for note, names in warnings.items()})
