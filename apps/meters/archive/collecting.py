"""A report's rows gathered into arrays: clean blocks of text at once, and anything else row by row."""

import re
from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from typing import Any

import numpy as np
from django.core.exceptions import ValidationError
from numpy.typing import NDArray

from apps.core.models.base import EARLIEST_DAY, LATEST_DAY, plausible_day
from apps.core.tabular.cells import CellError, RawLine
from apps.core.tabular.dates import Stamp, parse_stamp, parse_time_of_day
from apps.core.tabular.kinds import Row
from apps.core.tabular.plain_numbers import parse_plain_decimals
from apps.core.tabular.scanning import Table
from apps.core.tabular.session import ImportSession
from apps.core.tabular.values import unit_factor
from apps.meters.models import Meter
from apps.meters.models.archive import LIMITS, VALUES, Span

NO_TIME = -1
NO_METER = 0
EPOCH = date(1970, 1, 1)
# `day` counts from the epoch, `minute` from that day's start, and `span_h` is zero until it is known.
KEYS = [("table", "i4"), ("line", "i4"), ("meter", "i8"), ("day", "i4"), ("minute", "i2"), ("span_h", "i1")]
ROW_TYPE = np.dtype([*KEYS, *((name, "f8") for name in VALUES)])
Rows = NDArray[Any]

ISO_HOURS = re.compile(r"(?:[0-9]{4}-[0-9]{2}-[0-9]{2}[T ][0-2][0-9]:[0-9]{2}(?::00)?\n)+")
SLOW_BATCH = 5000
CACHED_STAMPS = 100_000


class NotPlainError(Exception):
    """The block needs reading row by row, which also words its errors."""


def _minute(time: timedelta | None) -> int:
    return NO_TIME if time is None else int(time.total_seconds() // 60)


class Collector:
    def __init__(self, session: ImportSession) -> None:
        self.session, self.reader = session, session.reader
        self.tables: dict[Table, int] = {}
        self.meters: dict[str, Meter] = {}
        self.chunks: list[Rows] = []
        self.pending: list[tuple[Any, ...]] = []
        self.stamps: dict[str, tuple[int, int]] = {}

    def collect(self) -> Rows:
        for line in self.reader.data_lines(self._read_block):
            if row := self.reader.row_of(line):
                with self.session.checking(row):
                    self._add_row(self.tables.setdefault(line.table, len(self.tables)), row)
        self._flush()
        chunks, self.chunks = self.chunks, []
        return np.concatenate(chunks) if chunks else np.zeros(0, dtype=ROW_TYPE)

    def _flush(self) -> None:
        if self.pending:
            self.chunks.append(np.array(self.pending, dtype=ROW_TYPE))
            self.pending = []
        self.session.progress(self.reader.share_read / 2)

    def _meter_id(self, serial: str | None) -> int:
        if not serial:
            return NO_METER
        if serial not in self.meters:
            self.meters[serial] = self.session.find(Meter, "serial", serial, "meter")
        return self.meters[serial].pk

    def _add_row(self, table: int, row: Row) -> None:
        stamp: Stamp = row.values["starts_at"]
        try:
            plausible_day(stamp.day)
        except ValidationError as error:
            raise ValidationError({"starts_at": error}) from error
        time = stamp.time if row.values.get("time") is None else row.values["time"]
        keys = (
            self._meter_id(row.values.get("meter")),
            (stamp.day - EPOCH).days,
            _minute(time),
            row.values.get("span_h") or 0,
        )
        values = (np.nan if row.values.get(name) is None else row.values[name] for name in VALUES)
        self.pending.append((table, row.place.row, *keys, *values))
        if len(self.pending) == SLOW_BATCH:
            self._flush()

    def _read_block(self, table: Table, lines: list[RawLine]) -> bool:
        if table not in self.tables:
            return False
        try:
            block = self._parse_block(table, lines)
        except (NotPlainError, CellError, ValidationError, ValueError):
            return False
        self.reader.count_rows(len(block))
        self._flush()
        self.chunks.append(block)
        return True

    def _parse_block(self, table: Table, lines: list[RawLine]) -> Rows:
        numbers, rows = zip(*lines, strict=True)
        cells = list(zip(*rows, strict=True))
        layout, given = table.layout, self.reader.given
        if len(cells) < len(layout.headers) or any(map(any, cells[len(layout.headers) :])):
            raise NotPlainError
        if given.keys() - {"meter", "span_h"} or given.keys() & layout.positions.keys():
            raise NotPlainError
        columns = {name: cells[position] for name, position in layout.positions.items()}
        block = np.zeros(len(lines), dtype=ROW_TYPE)
        block["table"], block["line"] = self.tables[table], np.arange(numbers[0], numbers[-1] + 1)
        block["day"], block["minute"] = self._stamps(columns["starts_at"])
        if "time" in columns:
            block["minute"] = _by_distinct(columns["time"], lambda text: _minute(parse_time_of_day(text)))
        block["meter"] = _by_distinct(columns.get("meter") or [given.get("meter")], self._meter_id)
        block["span_h"] = (
            _by_distinct(columns["span_h"], lambda text: Span(int(text)))
            if "span_h" in columns
            else given.get("span_h") or 0
        )
        values = self._numbers(table, columns)
        for name in VALUES:
            block[name] = values.get(name, np.nan)
        return block

    def _stamps(self, texts: Sequence[str]) -> tuple[Any, Any]:
        if ISO_HOURS.fullmatch("\n".join(texts) + "\n"):
            days, minutes = np.divmod(np.array(texts, dtype="datetime64[m]").astype(np.int64), 24 * 60)
        else:
            if len(self.stamps) > CACHED_STAMPS:
                self.stamps.clear()
            for text in set(texts).difference(self.stamps):
                stamp = parse_stamp(text)
                self.stamps[text] = ((stamp.day - EPOCH).days, _minute(stamp.time))
            days, minutes = np.array([self.stamps[text] for text in texts]).T
        if days.min() < (EARLIEST_DAY - EPOCH).days or days.max() > (LATEST_DAY - EPOCH).days:
            raise NotPlainError
        return days, minutes

    def _numbers(self, table: Table, columns: Mapping[str, Sequence[str]]) -> dict[str, NDArray[np.float64]]:
        names, numbers = [name for name in VALUES if name in columns], self.reader.values.numbers
        text = "".join("\n".join(columns[name]) + "\n" for name in names)
        # Which mark is the decimal one is settled row by row, on the first values that have it.
        known = {numbers.decimal} if numbers.decimal else numbers.proven_marks
        if any(mark in text and mark not in known for mark in ".,"):
            raise NotPlainError
        found = dict(zip(names, parse_plain_decimals(text).reshape(len(names), len(columns["starts_at"])), strict=True))
        for name, values in found.items():
            values *= float(unit_factor(self.reader.kind.by_name[name], table.layout.headers_by_column[name]))
            if np.fmin.reduce(values) < LIMITS[name][0] or np.fmax.reduce(values) > LIMITS[name][1]:
                raise NotPlainError
        return found


def _by_distinct(texts: Sequence[Any], read: Any) -> Any:
    if texts.count(texts[0]) == len(texts):
        return read(texts[0])
    known = {text: read(text) for text in set(texts)}
    return list(map(known.__getitem__, texts))
