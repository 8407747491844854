"""A meter report's columns, recognised by what their headers mean and, for dates, by their content."""

import re
from collections.abc import Sequence
from contextlib import suppress

from apps.core.tabular.cells import Cell, CellError, as_text
from apps.core.tabular.dates import parse_stamp, parse_time_of_day
from apps.core.tabular.headers import LOOK_ALIKES, Header, fold_all
from apps.core.tabular.layout import cell_at

CUMULATIVE = fold_all(
    "нараст | наростаюч | накоп | интегр | інтегр | итогов | "
    "підсумков | показани | показанн | cumul | accum | totali | counter"
)
HOT_WATER = fold_all("гвс | гвп | горяч | гаряч | dhw | hot water | hws")
NOT_NETWORK_WATER = fold_all(
    "хв | холод | cold | наруж | зовн | outdoor | outside | возд | повітр | "
    "подпит | піджив | make up | разност | різниц | diff | утечк | витік"
)
SUPPLY = fold_all("под | прям | вход | вхід | supply | inlet | flow temp | forward")
RETURN = fold_all("обр | звор | выход | вихід | return | outlet")
ABNORMAL = fold_all(
    "нешт | позашт | отказ | відмов | ошиб | помил | прост | останов | отсут | відсут | нерабоч | error | fault | off"
)
OF_THE_PERIOD = fold_all("за сутки | за час | за добу | за годину | per day | per hour")
HEATING = fold_all("отоп | опал | heating")
TOTAL = fold_all("общ | сумм | всего | загал | сумар | всього | total")

ENERGY_WORDS = fold_all("энерг | енерг | теплот | тепло | потреблен | спожив | energy | heat")
NOT_HEAT = fold_all(
    "теплонос | систем | ввод | ввід | узел | вузол | сет | мереж | теплосч | теплоліч | тепловыч | system"
)
TEMPERATURE_WORDS = fold_all("темп | temp")
MASS_WORDS = fold_all("масс | маса | маси | расход | витрат | mass")
WORKING_WORDS = fold_all(
    "нараб | напрац | работ | робот | раб | норм | штатн | исправн | счета | счет | work | operat | run | hours"
)
DATE_WORDS = fold_all("дат | сутки | доба | date | timestamp")
TIME_WORDS = fold_all("врем | час | годин | time | hour")


def _symbol(pattern: str) -> re.Pattern[str]:
    """The pattern is folded like a header, so it can have no braces or backslashes."""
    return re.compile(rf"(?:^| )(?:{pattern.translate(LOOK_ALIKES)})(?: |$)")


# Headers are folded, so Latin t and Cyrillic т are one letter here.
_PIPES = {"supply": r" ?(?:1|п|под|пр|вх|in|s)", "return": r" ?(?:2|о|обр|зв|з|вых|out|r)"}
TEMPERATURE = {side: _symbol(f"(?:t|θ){suffix}(?:ср|сер|1)?") for side, suffix in _PIPES.items()}
MASS = {side: _symbol(f"m{suffix}(?:1|сут|доб)?") for side, suffix in _PIPES.items()}
FLOW = {side: _symbol(f"g{suffix}(?:1|сут|доб)?") for side, suffix in _PIPES.items()}
NUMBERED_PIPE = _symbol("(?:трубопровод|трубопровід|труба|тр|канал|pipe) ?(?:номер )?([12])")
DIFFERENCE = _symbol(r"(?:d|δ|∆) ?[tmg][0-9]*|[tmg]1 [tmg]2|[tm]хв?")
HOT_WATER_SYMBOL = _symbol(r"[qewtmg] ?(?:г|гв|гвс|гвп|dhw)[0-9]?")
HEATING_SYMBOL = _symbol(r"[qew] ?(?:от|отоп|оп|цо)[0-9]?")
WORKING_SYMBOL = _symbol(r"внр|t ?(?:р|раб|роб|нар|нараб|норм|испр|штат|н|и|w|work|сч)[0-9]?")
# From the surest total to the least sure. Q1 beside Q2 may be one pipe's heat, so they tie and the user is asked.
ENERGY_RANKS = [
    _symbol(
        r"[qew] ?(?:общ|сум|сумм|заг|σ|тв[0-9]?|тс[0-9]?|потр|спож|сут|доб|час|total)"
        r"|(?:d|δ|σ)q|[qew]1 [qew]2|[qew](?! [0-9])"
    ),
    _symbol(r"[qew] ?(?:о|0|от|отоп|оп|цо)[0-9]?"),
    _symbol(r"[qew] ?[0-9][0-9]?"),
]


def _is_in(header: Header, *dimensions: str) -> bool:
    return header.unit is None or header.unit.dimension in dimensions


def _energy_rank(header: Header) -> int:
    """Zero if it is not the heat of a period. Of several, the highest is taken."""
    if not _is_in(header, "energy"):
        return 0
    own = Header(header.text, header.parts[-1:], header.unit)
    if header.mentions(OF_THE_PERIOD) and (header.unit or any(symbol.search(own.words) for symbol in ENERGY_RANKS)):
        return 5
    for position, symbol in enumerate(ENERGY_RANKS):
        if symbol.search(own.words):
            return 4 if own.mentions(TOTAL) else len(ENERGY_RANKS) - position
    # An upper row such as "Тепловая система 1" stands over other columns too.
    if header.unit or (own.mentions(ENERGY_WORDS) and not own.mentions(TEMPERATURE_WORDS + MASS_WORDS + NOT_HEAT)):
        return 4 if header.mentions(TOTAL) else 2 if header.mentions(HEATING) else 3
    return 0


def _side(header: Header) -> str | None:
    numbered = NUMBERED_PIPE.search(header.words)
    in_supply = header.mentions(SUPPLY) or bool(numbered and numbered[1] == "1")
    in_return = header.mentions(RETURN) or bool(numbered and numbered[1] == "2")
    return None if in_supply == in_return else "supply" if in_supply else "return"


def _of_a_pipe(header: Header) -> str | None:
    if DIFFERENCE.search(header.words) or header.mentions(NOT_NETWORK_WATER):
        return None
    for pipe in _PIPES:
        if _is_in(header, "temperature") and TEMPERATURE[pipe].search(header.words):
            return f"{pipe}_c"
        if _is_in(header, "mass") and (MASS[pipe].search(header.words) or FLOW[pipe].search(header.words)):
            return f"{pipe}_t"
    dimension = header.unit.dimension if header.unit else None
    if (side := _side(header)) and (
        dimension == "temperature" or (not dimension and header.mentions(TEMPERATURE_WORDS))
    ):
        return f"{side}_c"
    if side and (dimension == "mass" or (not dimension and header.mentions(MASS_WORDS))):
        return f"{side}_t"
    return None


def is_hot_water(header: Header) -> bool:
    return header.mentions(HOT_WATER) or bool(HOT_WATER_SYMBOL.search(header.words))


def recognise(header: Header) -> str | None:
    """Empty for a column that must not be taken for any of ours."""
    if header.mentions(CUMULATIVE) or is_hot_water(header):
        return ""
    if header.mentions(DATE_WORDS) and not header.mentions([*OF_THE_PERIOD, *fold_all("датчик")]):
        return "starts_at"
    if _is_in(header, "time") and not header.mentions(ABNORMAL):
        says_time = header.unit or header.mentions(TIME_WORDS + fold_all("нараб | напрац"))
        symbol = WORKING_SYMBOL.search(header.words)
        # With no unit, "tн" and "tнар" are more often the outdoor temperature.
        if (symbol and (header.unit or symbol[0].strip() not in ("тн", "тнар"))) or (
            says_time and header.mentions(WORKING_WORDS)
        ):
            return "working_h"
    return _of_a_pipe(header) or ("energy_gcal" if _energy_rank(header) else None)


def _rank(header: Header, column: str) -> int:
    if column == "energy_gcal":
        return 6 if header.text.lower() == column else _energy_rank(header)
    # M is a mass. G is one on some makes, and a flow on others.
    return int(not any(symbol.search(header.words) for symbol in FLOW.values())) if column.endswith("_t") else 0


def _is_date(cell: Cell, position: int) -> bool:
    with suppress(CellError):
        # Beyond the first column, a number such as 45000 is a mass.
        return bool(parse_stamp(cell)) and (position == 0 or not re.fullmatch(r"[\d]+([.,]\d+)?", as_text(cell)))
    return False


def _is_hour(header: Header, cell: Cell) -> bool:
    with suppress(CellError):
        parse_time_of_day(cell)
        return len(header.words) < 2 or header.words in fold_all("время | час | часы | година | time | hour")
    return False


def refine(headers: list[Header], columns: list[str], rows: list[Sequence[Cell]]) -> list[str]:
    best: dict[str, int] = {}
    for header, column in zip(headers, columns, strict=True):
        best[column] = max(best.get(column, 0), _rank(header, column))
    columns = [name if _rank(header, name) == best[name] else "" for header, name in zip(headers, columns, strict=True)]
    first = rows[0] if rows else []
    dated = [at for at, name in enumerate(columns) if name in ("", "starts_at") and _is_date(cell_at(first, at), at)]
    named = [at for at, name in enumerate(columns) if name == "starts_at"]
    # Of a period's two dates, the first is its start.
    date_at = next(iter([at for at in named if at in dated] or dated or named), None)
    if date_at is None:
        return columns
    columns = ["starts_at" if at == date_at else "" if at in named else name for at, name in enumerate(columns)]
    for at in (date_at + 1, date_at - 1):
        if "time" not in columns and 0 <= at < len(columns) and not columns[at]:
            is_row_number = at < date_at and len(headers[at].words) < 2
            header = Header("", (), None) if at in named else headers[at]
            columns[at] = "time" if _is_hour(header, cell_at(first, at)) and not is_row_number else ""
    return columns


def is_heating_only(header: Header) -> bool:
    """Not "Qо", which is the total on some makes."""
    return header.mentions(HEATING) or bool(HEATING_SYMBOL.search(header.words))
