"""Headers reduced to what they say, whatever the case, alphabet or punctuation, and the units they name."""

import re
import unicodedata
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from apps.calculation.energy import UNITS_PER_GCAL

# Latin letters that pass for Cyrillic ones, in either case, and letters that people use for one another.
LOOK_ALIKES = str.maketrans("abcehkmoptxyiёїґ", "авсенкмортхуіеіг", "'’ʼ`$\\{}\u200b\ufeff\u00ad")


def fold(text: str) -> str:
    """Both sides of a comparison are folded, so real Latin words still match themselves."""
    text = unicodedata.normalize("NFKC", text.replace("№", " номер ").replace("º", "°")).casefold()
    return " ".join(re.findall(r"[^\W_]+|[°%₽₴]", text.translate(LOOK_ALIKES)))


def fold_all(phrases: str) -> list[str]:
    """Phrases parted by `|`."""
    return [fold(phrase) for phrase in phrases.split("|") if phrase.strip()]


@dataclass(frozen=True)
class Unit:
    name: str
    dimension: str
    # Of the dimension's base unit.
    per_base: Decimal


def _units() -> dict[str, Unit]:
    energy = {
        "Gcal": "gcal | гкал",
        "GJ": "gj | гдж",
        "MWh": "mwh | mw h | мвт ч | мвтч | мвт час | мвт год | мвтгод",
        "kWh": "kwh | kw h | квт ч | квтч | квт час | квт год | квтгод",
        "Mcal": "mcal | мкал",
        "kcal": "kcal | ккал",
        "MJ": "mj | мдж",
    }
    per_gcal = {**UNITS_PER_GCAL, "Mcal": Decimal(1000), "kcal": Decimal(10**6), "MJ": Decimal("4186.8")}
    money = ["руб", "р", "₽", "грн", "₴", "rub", "uah"]
    table: list[tuple[str, str, Decimal | int | str, str]] = [
        ("m", "length", 1, "m | м | п м | пог м | метров | метрів | metres | meters"),
        ("mm", "length", 1000, "mm | мм"),
        ("cm", "length", 100, "cm | см"),
        ("km", "length", "0.001", "km | км"),
        ("°C", "temperature", 1, "° c | c | ° | град | град c | oc | deg c | degc"),
        ("°F", "fahrenheit", 1, "° f"),
        ("t", "mass", 1, "t | т | тонн | тонны | тн | tonnes"),
        ("kg", "mass", 1000, "kg | кг"),
        ("t/h", "mass flow", 1, "t h | т ч | т год"),
        ("m³", "volume", 1, "m3 | м3 | куб м | м куб"),
        ("m³/h", "volume flow", 1, "m3 h | м3 ч | м3 год"),
        ("h", "time", 1, "h | ч | час | часов | часы | год | годин | hours | чч мм | ч мин | час мин | hh mm | гг хх"),
        ("min", "time", 60, "min | мин | хв"),
        ("MW", "power", per_gcal["MWh"], "mw | мвт"),
        ("kW", "power", per_gcal["kWh"], "kw | квт"),
        ("", "money", 1, " | ".join(money)),
        ("", "date", 1, "дд мм гггг | дд мм гг | дд мм рррр | dd mm yyyy | yyyy mm dd"),
    ]
    for name, spellings in energy.items():
        each = spellings.split("|")
        hourly = " | ".join(f"{unit} {hour}" for unit in each for hour in ("h", "ч", "час", "год"))
        priced = " | ".join(
            f"{coin} {per} {unit}" for coin in ["", *money] for per in ("", "за", "per") for unit in each if coin or per
        )
        table += [
            (name, "energy", per_gcal[name], spellings),
            (f"{name}/h", "power", per_gcal[name], hourly),
            (f"/{name}", "price", 1 / per_gcal[name], priced),
        ]
    return {
        spelling: Unit(name, dimension, Decimal(per_base))
        for name, dimension, per_base, spellings in table
        for spelling in fold_all(spellings)
    }


UNITS = _units()
UNITS_BY_NAME = {unit.name: unit for unit in UNITS.values()}
LONGEST_UNIT_WORDS = max(len(spelling.split()) for spelling in UNITS)
# These are also ordinary words, or parts of names such as "Tраб": "год" is a year in Russian and an hour in Ukrainian.
UNITS_ONLY_AT_END = {spelling for spelling in UNITS if len(spelling) == 1} | set(fold_all("год | час | min | мин"))


@dataclass(frozen=True)
class Header:
    """One column's header. `parts` are its rows from the top, folded and without units."""

    text: str
    parts: tuple[str, ...]
    unit: Unit | None

    @property
    def words(self) -> str:
        return " ".join(self.parts)

    def mentions(self, stems: list[str]) -> bool:
        return any(f" {stem}" in f" {self.words}" for stem in stems)


@lru_cache(maxsize=4096)
def split_unit(text: str, may_be_all_unit: bool = False) -> tuple[str, Unit | None]:
    words = fold(text).split()
    for size in range(min(LONGEST_UNIT_WORDS, len(words)), 0, -1):
        if size == len(words) and not may_be_all_unit:
            continue
        for start in range(len(words) - size, -1, -1):
            spelling = " ".join(words[start : start + size])
            after_year = re.fullmatch(r"(19|20)\d\d", words[start - 1])
            at_end = start + size == len(words) and not after_year
            if spelling in UNITS and (at_end or spelling not in UNITS_ONLY_AT_END):
                return " ".join(words[:start] + words[start + size :]), UNITS[spelling]
    return " ".join(words), None


def read_header(rows: list[str]) -> Header:
    """`rows` are a column's header cells from the top. A lower one may be only a unit."""
    texts = list(dict.fromkeys(text for text in rows if text))
    parts, unit = [], None
    for depth, text in enumerate(texts):
        words, named = split_unit(text[:300], may_be_all_unit=depth > 0)
        unit = named or unit
        parts += [words] if words else []
    return Header(" ".join(texts)[:300], tuple(parts), unit)
