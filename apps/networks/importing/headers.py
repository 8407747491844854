"""A pipe table's headers, recognised by what they say: which pipe, and which of its measures."""

from collections.abc import Collection

from apps.calculation.losses.sections import SIDES
from apps.core.tabular.headers import Header, fold_all

SUPPLY = fold_all("подающ | подач | подав | прям | supply | flow pipe | т1 | t1")
RETURN = fold_all("обрат | зворот | return | т2 | t2")
LENGTH = fold_all("длин | протяж | довжин | length")
DIAMETER = fold_all("диам | діам | diam | bore | условный проход | умовний прохід")
INNER = fold_all("внутр | inner | inside | internal | bore")
OUTER = fold_all("наруж | внешн | зовн | outer | outside | external")
NOMINAL = fold_all("условн | умовн | номин | номін | nominal")
# Other things that a pipe table measures in metres and millimetres.
NOT_THE_PIPE = fold_all(
    "изоляц | ізоляц | insulation | оболочк | оболонк | канал | шайб | эквивалент | еквівалент | однотруб"
)
SYMBOLS = {
    symbol: column
    for column, symbols in {
        "length_m": "l",
        "dn": "dn | ду | dy | dу | d у | д у | d | д | ø",
        "inner_mm": "dвн | двн | d вн | д вн | dв | id",
        "outer_mm": "dн | дн | d н | д н | d n | dнар | d нар | dз | дз | od",
    }.items()
    for symbol in fold_all(symbols)
}
OTHER_COLUMNS = {
    "from": fold_all("начал | початк | початок | start node | from node"),
    "to": fold_all("конц | конец | конеч | кінц | кінець | end node | to node"),
    "year": fold_all("год | рік | year"),
    "laying": fold_all("прокладк | прокладан | прокладен | laying"),
}
DIAMETERS = ("dn", "inner_mm", "outer_mm")


def _measure(header: Header) -> str | None:
    if header.mentions(NOT_THE_PIPE):
        return None
    if header.mentions(LENGTH):
        return "length_m"
    if header.mentions(DIAMETER):
        return "inner_mm" if header.mentions(INNER) else "outer_mm" if header.mentions(OUTER) else "dn"
    words = header.words.split()
    pairs = (" ".join(words[at : at + 2]) for at in range(len(words) - 1))
    return next((SYMBOLS[symbol] for symbol in [*pairs, *words] if symbol in SYMBOLS), None)


def recognise(header: Header) -> str | None:
    if measure := _measure(header):
        in_supply, in_return = header.mentions(SUPPLY), header.mentions(RETURN)
        if in_supply != in_return:
            return f"{'supply' if in_supply else 'return'}_{measure}"
        # "ID" and "d" alone are more often something else.
        return None if header.words in fold_all("id") and not header.unit else measure
    if header.unit and header.unit.dimension == "length":
        return None
    found = [column for column, stems in OTHER_COLUMNS.items() if header.mentions(stems)]
    # "Год прокладки" is a year; "год начала" is not a node.
    return "year" if "year" in found else found[0] if len(found) == 1 else None


def says_nominal(header: Header | None) -> bool:
    """False for a header that says only "diameter"."""
    return (
        header is None
        or header.mentions(NOMINAL)
        or (not header.mentions([*DIAMETER, *fold_all("ø")]) and header.words not in fold_all("d | д"))
    )


def also_missing(present: Collection[str]) -> list[str]:
    def has(*measures: str) -> bool:
        return any(
            f"{prefix}{measure}" in present for measure in measures for prefix in ("", *(f"{side}_" for side in SIDES))
        )

    lacking = [] if "name" in present or {"from", "to"} <= set(present) else ["name"]
    return lacking + ([] if has(*DIAMETERS) else ["supply_dn"]) + ([] if has("length_m") else ["supply_length_m"])
