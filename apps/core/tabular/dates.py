"""Dates and times, day first."""

import re
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from django.utils.translation import gettext

from apps.calculation.formats import format_date
from apps.core.tabular.cells import Cell, CellError, as_text, quoted

MONTH_STEMS = [
    "янв січ jan", "фев лют feb", "мар бер mar", "апр кві apr", "май мая тра may", "июн чер jun",
    "июл лип jul", "авг сер aug", "сен вер sep", "окт жов oct", "ноя лис nov", "дек гру dec",
]  # fmt: skip
MONTHS = {stem: number for number, stems in enumerate(MONTH_STEMS, start=1) for stem in stems.split()}

SERIAL_EPOCH = datetime(1899, 12, 30)
# 1954 to 2099: a smaller number in a date's place is a year or a mistake.
SERIALS = (20_000, 73_050)
# 69 is 2069 and 70 is 1970.
CENTURY_PIVOT = 70

_DAY_NAMES = "пн|вт|ср|чт|пт|сб|вс|нд|mon|tue|wed|thu|fri|sat|sun"
WEEKDAY = re.compile(rf"^(?:{_DAY_NAMES})[.,]* |,? \(?(?:{_DAY_NAMES})\.?\)?$", re.IGNORECASE)
_WORD = r"(?P<month>[^\W\d_]{3,})\.?"
_YEAR = r"(?P<year>\d{4}|\d\d)(?!\d)\s?(?:года|року|г|р)?\.?"
_TIME = (
    r"(?:[\sT,]+(?P<hour>\d{1,2})(?:[:.](?P<minute>\d\d)(?:[:.](?P<second>\d\d)(?:[.,]\d+)?)?)?"
    r"\s?(?:ч|год|h)?\.?\s?(?P<half>am|pm)?(?:z|\s?[-+–]\s?\d\d?(?::?\d\d)?)?)?"
)
FORMATS = [
    re.compile(f"'?{pattern}{_TIME}", re.IGNORECASE)
    for pattern in (
        r"(?P<year>\d{4})(?P<mark>[-./])(?P<month>\d{1,2})(?P=mark)(?P<day>\d{1,2})",
        rf"(?P<day>\d{{1,2}})(?P<mark>[-./, ]) ?(?P<month>\d{{1,2}})(?P=mark) ?{_YEAR}",
        rf"[«\"]?(?P<day>\d{{1,2}})[»\"]?[-./ ]?{_WORD}[-./, ]*{_YEAR}",
        rf"{_WORD} (?P<day>\d{{1,2}}),? (?P<year>\d{{4}})",
        r"(?P<year>19\d\d|20\d\d)(?P<month>\d\d)(?P<day>\d\d)",
    )
]


class Stamp(NamedTuple):
    """A day and the time written with it, which may be 24:00."""

    day: date
    time: timedelta | None

    @property
    def moment(self) -> datetime:
        return datetime.combine(self.day, time()) + (self.time or timedelta())

    def __str__(self) -> str:
        if not self.time:
            return format_date(self.day)
        return "{} {:02}:{:02}".format(format_date(self.day), *divmod(int(self.time.total_seconds()) // 60, 60))


def month_number(word: str) -> int | None:
    return MONTHS.get(word.casefold()[:3])


def parse_stamp(cell: Cell) -> Stamp:
    """Times are the wall clock's, so a time zone is ignored. So is the end of a range such as 05:00-06:00."""
    if isinstance(cell, datetime):
        return _of_moment(cell)
    if isinstance(cell, date):
        return Stamp(cell, None)
    text = WEEKDAY.sub("", as_text(cell))
    if re.fullmatch(r"\d{5}([.,]\d+)?", text, re.ASCII):
        serial = float(text.replace(",", "."))
        if SERIALS[0] <= serial <= SERIALS[1]:
            return _of_moment(SERIAL_EPOCH + timedelta(days=serial))
    for pattern in FORMATS:
        if len(text) < 60 and (found := pattern.fullmatch(text)):
            try:
                return _of_match(found)
            except ValueError:
                break
    raise CellError(gettext("%(value)s is not a date. Write it day first, as 21.01.2026.") % {"value": quoted(cell)})


def _of_moment(moment: datetime) -> Stamp:
    if moment.year > 9000:
        return Stamp(moment.date(), None)
    # Spreadsheets hold times as fractions, a little off.
    moment = (moment + timedelta(milliseconds=500)).replace(microsecond=0, tzinfo=None)
    return Stamp(moment.date(), moment - datetime.combine(moment.date(), time()))


def _of_match(found: re.Match[str]) -> Stamp:
    year = int(found["year"])
    if len(found["year"]) == 2:
        year += 2000 if year < CENTURY_PIVOT else 1900
    month = int(found["month"]) if found["month"].isdecimal() else month_number(found["month"]) or 0
    day = date(year, month, int(found["day"]))
    if found["hour"] is None:
        return Stamp(day, None)
    hour, minute, second = (int(found[part] or 0) for part in ("hour", "minute", "second"))
    if found["half"]:
        hour = hour % 12 + (12 if found["half"].lower() == "pm" else 0)
    if minute > 59 or second > 59 or (hour, minute, second) > (24, 0, 0) or year > 9000:
        raise ValueError(found[0])
    return Stamp(day, timedelta(hours=hour, minutes=minute, seconds=second))


def parse_date(cell: Cell) -> date:
    """24:00 on one day is the start of the next."""
    return parse_stamp(cell).moment.date()


def parse_time_of_day(cell: Cell) -> timedelta:
    """An hour or a time that stands in a column apart from its date."""
    if isinstance(cell, timedelta) and timedelta() <= cell <= timedelta(days=1):
        return timedelta(seconds=round(cell.total_seconds()))
    if isinstance(cell, datetime) and cell.year <= 1900:
        return min(cell - datetime(1899, 12, 31), timedelta(days=1))
    try:
        found = parse_stamp(f"2000-01-01 {as_text(cell)}").time
    except CellError:
        found = None
    if found is None or (isinstance(cell, float) and not cell.is_integer()):
        raise CellError(gettext("%(value)s is not a time of day.") % {"value": quoted(cell)})
    return found
