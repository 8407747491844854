"""The boilers of resolution 1188's tables 4.1 to 4.3, found by a name in any of its spellings."""

import re
from functools import cache
from typing import Any, Literal

from apps.calculation.norms.tables import read_document

FuelClass = Literal["gas", "liquid", "solid"]
Model = dict[str, Any]

# Latin look-alikes, Ukrainian letters, and the digits that scans and typists put for letters.
_SAME = str.maketrans("abcehkmoptxyієїэыё3.", "авсенкмортхуиеиеиез,")
_LATIN = str.maketrans({"g": "г", "d": "д", "v": "в", "r": "р", "s": "с", "i": "и", "ь": None})


def spelling(name: str) -> str:
    plain = re.sub(r"(?<=\d)[,.]0(?!\d)", "", name.lower())
    return re.sub(r"[\s«»\"'“”‐–—-]", "", plain).translate(_LATIN).translate(_SAME)


def tables() -> dict[str, Any]:
    return read_document("boilers")


@cache
def _by_spelling() -> dict[tuple[str, str], Model]:
    found: dict[tuple[str, str], Model] = {}
    for model in tables()["models"]:
        for name in (model["name"], model.get("also"), re.sub(r"\(.*\)", "", model["name"])):
            if name:
                found.setdefault((model["kind"], spelling(name)), model)
    aliases = {"ПТВМ-3": "ПТВМ-30", "Грач": "Грач КВ-Г-5,2-115", "КВ-Г-5,2-115": "Грач КВ-Г-5,2-115"}
    return found | {
        ("hot-water", spelling(alias)): found["hot-water", spelling(name)] for alias, name in aliases.items()
    }


def find_model(kind: str, name: str, rated: float | None = None) -> Model | None:
    """Some steam boilers share a name, and differ by their rating."""
    return _by_spelling().get((kind, spelling(name))) or _by_spelling().get((kind, spelling(f"{name} {rated or 0:g}")))


def is_of(name: str, families: list[str]) -> bool:
    """«Е-» is the family Е, whose names go on with a number."""
    own = spelling(name)
    return any(re.match(re.escape(spelling(each)) + (r"[\dз]" if each.endswith("-") else ""), own) for each in families)


def ageing_percents(name: str) -> list[float] | None:
    return next((family["ageing"] for family in tables()["families"] if is_of(name, family["names"])), None)
