"""Node names as people spell them, and the two nodes in a section's name."""

import re
from collections.abc import Collection

from apps.core.tabular.headers import LOOK_ALIKES, fold

# From the surest to the least sure. A bare hyphen comes last, as it is also part of names such as ТК-12-2.
SEPARATORS = [re.compile(pattern) for pattern in (r"\s[–—→]\s|\s*->\s*", r"[–—→]", r"\s-\s", r"-\s|\s-", r"-")]


def node_key(name: str) -> str:
    """Equal for spellings that differ only in case, spaces or alphabet."""
    return "".join(name.casefold().translate(LOOK_ALIKES).split())


def twin_key(name: str) -> str:
    """Equal for names that may be one node: ТК1 and ТК-1, but not ТК-1.1 and ТК-11."""
    return " ".join(re.findall(r"\d+|[^\W\d_]+", fold(name)))


def _splits(name: str, separator: re.Pattern[str]) -> list[tuple[str, str]]:
    pairs = ((name[: found.start()].strip(), name[found.end() :].strip()) for found in separator.finditer(name))
    return [(start, end) for start, end in pairs if start and end]


def split_name(name: str, known: Collection[str] = ()) -> tuple[str, str] | None:
    """`known` are the keys of nodes named elsewhere. None if the name does not tell."""
    for separator in SEPARATORS:
        splits = _splits(name, separator)
        if len(splits) == 1 and separator is not SEPARATORS[-1]:
            return splits[0]
        if splits:
            return _likeliest(splits, known)
    return None


def _likeliest(splits: list[tuple[str, str]], known: Collection[str]) -> tuple[str, str] | None:
    def evidence(split: tuple[str, str]) -> int:
        # A name's own hyphens come before digits; the one between two names comes before a letter.
        starts_a_name = split[1][0].isalpha() and not split[0][-1].isalpha()
        return sum(node_key(part) in known for part in split) + 2 * starts_a_name

    best = max(map(evidence, splits))
    winners = [split for split in splits if evidence(split) == best]
    return winners[0] if best >= 2 and len(winners) == 1 else None
