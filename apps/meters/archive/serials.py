"""Which meter a report is of, by the serial number in its title or its file's name."""

import re
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property

from apps.meters.models import Meter

NUMBER = r"\s*[:№#N]?[\s:.]*([A-ZА-Я]{0,3}-?\d[\w/-]*)"
LABELLED = re.compile(
    rf"(?:(?:завод\w+|зав\.?|серийн\w+|серійн\w+|сер\.)\s*(?:номер|ном\.?|№|N)|serial(?: number| no\.?)?|s/n"
    rf"|номер (?:прибора|счетчика|счётчика|приладу|лічильника)){NUMBER}",
    re.IGNORECASE,
)
NUMBERED = re.compile(rf"(\w*)\W{{0,3}}№{NUMBER}", re.IGNORECASE)
OTHER_THINGS = re.compile(r"догов|абонент|дом|буд|кварт|ввод|систем|акт|отч[её]т|звіт|счет$|рахун|котел", re.IGNORECASE)
# A shorter number without a label is an input or a network address.
UNLABELLED_CHARS = 4


def _key(serial: str) -> str:
    return serial.casefold().lstrip("0")


def stated_serials(titles: Iterable[str]) -> list[str]:
    text = "\n".join(title[:500] for title in titles)
    numbered = [
        serial
        for before, serial in NUMBERED.findall(text)
        if len(serial) >= UNLABELLED_CHARS and not OTHER_THINGS.match(before)
    ]
    return LABELLED.findall(text) or numbered


def serials_in_name(file_name: str) -> list[str]:
    # Years and dates are in most files' names.
    numbers = re.findall(rf"\d{{{UNLABELLED_CHARS},}}", file_name)
    return [number for number in numbers if not re.fullmatch(r"20\d\d([01]\d([0-3]\d)?)?|[0-3]\d[01]\d20\d\d", number)]


class MeterIndex:
    @cached_property
    def _by_key(self) -> dict[str, list[tuple[int, str]]]:
        found = defaultdict(list)
        for pk, serial in Meter.objects.values_list("pk", "serial"):
            found[_key(serial)].append((pk, serial))
        return found

    def matching(self, stated: Iterable[str]) -> set[int]:
        """Reports pad serial numbers with zeros, and some add the meter's input, as in 1234-1."""
        found: set[int] = set()
        for serial in stated:
            alike = self._by_key.get(_key(serial)) or self._by_key.get(_key(serial.rpartition("-")[0] or serial), [])
            found.update([pk for pk, own in alike if own == serial] or [pk for pk, _own in alike])
        return found
