"""A contract's number as people write it: in any case, with any separators, in either alphabet."""

import re
from collections.abc import Iterable

from apps.core.tabular.headers import LOOK_ALIKES

TOKEN = re.compile(r"[^\W\d_]+|\d+")


def key_of_tokens(tokens: Iterable[str]) -> str:
    return " ".join(tokens).translate(LOOK_ALIKES)


def number_key(number: str) -> str:
    return key_of_tokens(TOKEN.findall(number.lower()))
