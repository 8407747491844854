"""Order 325: a norm is interpolated once, at the mean annual temperatures, and scaled to each period."""

import numpy as np
from django.utils.translation import gettext_noop

from apps.calculation.losses import method
from apps.calculation.losses.conditions import ROOM_C, Conditions, State
from apps.calculation.losses.method import Method, PipeClass, PipeNorm
from apps.calculation.norms.lookup import look_up
from apps.calculation.norms.tables import WATTS_PER_KCAL_H, Column, insulation_factor, read_table
from apps.calculation.notes import CalculationError, Note, Phrase

DOCUMENT = "order-325"
TABLE_AMBIENT_C = 5.0
FIRST_ERA = 1959

TABLES = {
    1959: {"indoor": "1.1", "tunnel": "1.1", "overhead": "1.2", "channel": "1.3", "channelless": "1.3"},
    1990: {"indoor": "2.2", "tunnel": "2.2", "overhead": "2.1", "channel": "2.5", "channelless": "2.3"},
    1998: {"indoor": "3.2", "tunnel": "3.2", "overhead": "3.1", "channel": "3.4", "channelless": "3.4"},
    2004: {"indoor": "4.2", "tunnel": "4.2", "overhead": "4.1", "channel": "4.3", "channelless": "4.5"},
}
# The transcription of these tables has only the return beside a 65 °C supply. Two other documents
# print the same norms in W/m with the other returns. Keys: the table, and over 5000 hours or not.
RETURN_SOURCES = {
    ("2.3", True): ("nkrekp-1188", "3.12"),
    ("2.3", False): ("nkrekp-1188", "3.11"),
    ("2.5", True): ("method-2004", "И.1"),
    ("2.5", False): ("nkrekp-1188", "3.9"),
    ("3.4", True): ("method-2004", "Н.1"),
}

INSULATION_FORMULA = Phrase(
    "order-325.insulation",
    gettext_noop(
        "Through insulation (Order 325): Q = K × β × q × l × n / 1 000 000 Gcal. "
        "The norm q, kcal/(m·h), is interpolated "
        "at the mean annual temperatures and scaled to each period by the ratio of temperature differences."
    ),
)
LEAKAGE_FORMULA = Phrase(
    "order-325.leakage",
    gettext_noop(
        "By leakage: Q = {leak:n} % × V × ρ × n × ({supply:n} × t1 + {back:n} × t2 − cold water) / 1000 Gcal."
    ),
)
FILLING = Phrase(
    "order-325.filling",
    gettext_noop("Leakage includes filling the pipes with {volumes:n} volumes of water at {water:n} °C once a year."),
)
SECOND_HAND = Phrase(
    "order-325.second-hand",
    gettext_noop(
        "The Order's tables are taken from their transcription in pipenostics 0.3.0 by Yuri Possokhov. "
        "The tables and formulas were not checked against the Order's own text."
    ),
)
ANNUAL_NORM = Phrase(
    "order-325.annual-norm",
    gettext_noop("At the mean annual difference of {difference:2} °C this pipe's norm is {norm:2} kcal/(m·h)."),
)
BORROWED_RETURN = Phrase(
    "order-325.borrowed-return",
    gettext_noop("The return pipe beside a 90 or 110 °C supply is from table {table} of {document:note}."),
)
ESTIMATED_RETURN = Phrase(
    "order-325.estimated-return",
    gettext_noop(
        "Table {table} for 5000 hours or less lacks a return pipe's norm here. "
        "It is estimated in the proportions of the table for over 5000 hours."
    ),
)
BEFORE_FIRST_ERA = Phrase(
    "order-325.before-1959", gettext_noop("The Order has no norms before 1959. Those for 1959–1989 are used.")
)
NO_TUNNEL_TABLE = Phrase(
    "order-325.no-tunnel-table", gettext_noop("Table {table} is for pipes indoors. It is used for the tunnel too.")
)
DOCUMENT_NAMES = {
    "nkrekp-1188": Phrase("document.nkrekp-1188", gettext_noop("resolution 1188")),
    "method-2004": Phrase("document.method-2004", gettext_noop("the 2004 method for actual losses")),
}


class Order325(Method):
    eras = tuple(TABLES)
    gcal_per_norm_m_h = 1e-6
    norm_per_w_m = 1 / WATTS_PER_KCAL_H

    def __init__(self, conditions: Conditions) -> None:
        super().__init__(conditions)
        self.supply_leak_share = conditions.data.supply_leak_share

    def explanation(self, leak_percent_h: float) -> list[Note]:
        data, share = self.conditions.data, self.supply_leak_share
        notes = [INSULATION_FORMULA(), LEAKAGE_FORMULA(leak=leak_percent_h, supply=share, back=1 - share)]
        if data.filling_volumes:
            notes.append(FILLING(volumes=data.filling_volumes, water=data.filling_c))
        return [*notes, SECOND_HAND()]

    def table_norm(self, pipe: PipeClass) -> PipeNorm:
        number = TABLES[pipe.era or FIRST_ERA][pipe.laying]
        annual = self.conditions.mean(pipe.year_round)
        annual_c = annual.difference_c(pipe.laying, pipe.side)
        if annual_c[0] <= 0:
            raise CalculationError(method.NO_ANNUAL_DIFFERENCE())
        if pipe.laying in ("channel", "channelless"):
            norm = _underground_norm(number, pipe, annual)
        else:
            ambient_c = ROOM_C.get(pipe.laying, TABLE_AMBIENT_C)
            columns = {water_c - ambient_c: column for water_c, column in _columns(number, pipe).items()}
            norm = PipeNorm.of(look_up(number, columns, pipe.dn, annual_c))
        if pipe.era > FIRST_ERA:
            norm.steps.insert(0, method.hours_note(pipe))
        norm.steps.append(ANNUAL_NORM(difference=annual_c[0], norm=norm.norms[0]))
        norm.norms = norm.norms * np.maximum(self.conditions.periods.difference_c(pipe.laying, pipe.side), 0) / annual_c
        self._apply_factors(norm, pipe, number)
        return norm

    def beta(self, pipe: PipeClass) -> float:
        is_small_and_open = pipe.dn < method.SMALL_PIPE_DN and pipe.laying not in ("channel", "channelless")
        return self.conditions.data.small_open_pipe_beta if is_small_and_open else method.usual_beta(pipe)

    def _apply_factors(self, norm: PipeNorm, pipe: PipeClass, number: str) -> None:
        if pipe.laying == "tunnel":
            norm.apply(method.TUNNEL_FACTOR, method.TUNNEL())
            if number in ("1.1", "4.2"):
                norm.warnings.append(NO_TUNNEL_TABLE(table=number))
        if not pipe.era:
            norm.warnings.append(BEFORE_FIRST_ERA())
        # The factors are printed with the channelless norms of 1990 and correct those alone.
        insulation = "foam" if pipe.insulation.startswith("preinsulated") else pipe.insulation
        if number == "2.3" and (factor := insulation_factor("method-2004", "К.2", insulation, pipe.dn)):
            norm.apply(factor, method.INSULATION(table="К.2", factor=factor))
        elif insulation != "mineral":
            norm.warnings.append(method.NO_INSULATION_FACTOR())


def _columns(number: str, pipe: PipeClass) -> dict[float, Column]:
    """The table's columns for the pipe's hours of work, by water temperature."""
    other_hours = "short" if pipe.over_5000_h else "long"
    return {
        float(name.split()[0]): column
        for name, column in read_table(DOCUMENT, number).items()
        if not name.endswith(other_hours)
    }


def _underground_norm(number: str, pipe: PipeClass, annual: State) -> PipeNorm:
    columns = _columns(number, pipe)
    first_return = columns.pop(method.TABLE_RETURN_C, None)
    keys = {supply_c: method.pair_difference_c(supply_c, TABLE_AMBIENT_C) for supply_c in columns}
    pairs = {keys[supply_c]: column for supply_c, column in columns.items()}
    if first_return is None:
        return method.underground_norm(number, pairs, None, pipe, annual)
    if number == "1.3":
        return method.underground_norm(number, pairs, dict.fromkeys(pairs, first_return), pipe, annual)

    document, source = RETURN_SOURCES.get((number, pipe.over_5000_h), RETURN_SOURCES[number, True])
    printed = read_table(document, source) if (number, pipe.over_5000_h) in RETURN_SOURCES else {}
    returns, estimated = {keys[65]: first_return}, []
    for supply_c in sorted(columns)[1:]:
        name = f"return {supply_c:g}"
        if name in printed:
            norms = printed[name].at(first_return.dn) / WATTS_PER_KCAL_H
            returns[keys[supply_c]] = Column(first_return.dn, norms)
        else:
            long = read_table(*RETURN_SOURCES[number, True])
            proportion = long[name].at(first_return.dn) / long["return 65"].at(first_return.dn)
            returns[keys[supply_c]] = first_return.scaled(proportion)
            estimated.append(supply_c)
    norm = method.underground_norm(number, {key: pairs[key] + returns[key] for key in pairs}, returns, pipe, annual)
    norm.steps.append(BORROWED_RETURN(table=source, document=DOCUMENT_NAMES[document].code))
    if estimated:
        last_printed_c = keys[max(supply_c for supply_c in columns if supply_c not in estimated)]
        if last_printed_c == keys[65] or annual.difference_c(pipe.laying, pipe.side)[0] > last_printed_c:
            norm.warnings.append(ESTIMATED_RETURN(table=number))
    return norm
