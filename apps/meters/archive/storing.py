"""Writing archive rows in bulk. A million of them through the ORM would take ten times as long."""

from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

import numpy as np
from django.db import connection

from apps.meters.archive.collecting import EPOCH, Rows
from apps.meters.models import ArchiveRow
from apps.meters.models.archive import VALUES

TABLE = ArchiveRow._meta.db_table
COLUMNS = ", ".join(["meter_id", "span_h", "day", "hour", *VALUES])
# Several rows to a statement halve SQLite's time. Its oldest limit is 999 values.
STATEMENT_ROWS = 96
CHUNK_ROWS = STATEMENT_ROWS * 200
# What is left of a unit's conversion beyond this is noise.
DECIMALS = 9


def day_of(days_from_epoch: int) -> date:
    return EPOCH + timedelta(days=int(days_from_epoch))


def hour_numbers(rows: Rows) -> Rows:
    return np.asarray(rows["day"].astype(np.int64) * 24 + rows["minute"] // 60)


@dataclass(frozen=True)
class Difference:
    new: Rows
    # With the stored values kept where the file has none.
    changed: Rows
    # The days on which a stored value would be replaced by another.
    replaced_days: Rows


def compare(rows: Rows) -> Difference:
    """`rows` are one meter's, of one span, in order of time and without twins."""
    for name in VALUES:
        rows[name] = rows[name].round(DECIMALS)
    stored = ArchiveRow.objects.filter(
        meter=int(rows["meter"][0]),
        span_h=int(rows["span_h"][0]),
        day__range=(day_of(rows["day"][0]), day_of(rows["day"][-1])),
    )
    found = np.fromiter(
        (
            ((day - EPOCH).days * 24 + hour, *values)
            for day, hour, *values in stored.values_list("day", "hour", *VALUES).iterator()
        ),
        dtype=[("hour", "i8"), *((name, "f8") for name in VALUES)],
    )
    _hours, ours, theirs = np.intersect1d(hour_numbers(rows), found["hour"], assume_unique=True, return_indices=True)
    merged, found = rows[ours], found[theirs]
    filled, replaced = np.zeros(len(merged), dtype=bool), np.zeros(len(merged), dtype=bool)
    for name in VALUES:
        given, held = ~np.isnan(merged[name]), ~np.isnan(found[name])
        filled |= given & ~held
        replaced |= given & held & (merged[name] != found[name])
        merged[name] = np.where(given, merged[name], found[name])
    return Difference(np.delete(rows, ours) if len(ours) else rows, merged[filled | replaced], merged["day"][replaced])


def _cells(rows: Rows) -> Rows:
    """The columns after the meter and the span, as Python's own values."""
    days, positions = np.unique(rows["day"], return_inverse=True)
    cells = np.empty((len(rows), 2 + len(VALUES)), dtype=object)
    cells[:, 0] = days.astype("datetime64[D]").astype(str).astype(object)[positions]
    cells[:, 1] = rows["minute"] // 60
    for position, name in enumerate(VALUES, start=2):
        cells[:, position] = rows[name]
        cells[np.isnan(rows[name]), position] = None
    return cells


def _insert(cursor: Any, rows: Rows) -> None:
    meter, span_h, cells = int(rows["meter"][0]), int(rows["span_h"][0]), _cells(rows)
    if connection.vendor == "postgresql":
        with cursor.copy(f"COPY {TABLE} ({COLUMNS}) FROM STDIN") as copy:
            for row in cells.tolist():
                copy.write_row((meter, span_h, *row))
        return
    width, whole = cells.shape[1], len(cells) // STATEMENT_ROWS * STATEMENT_ROWS
    for part, count in ((cells[:whole], STATEMENT_ROWS), (cells[whole:], len(cells) - whole)):
        if len(part):
            marks = ",".join([f"({meter},{span_h}{',%s' * width})"] * count)
            cursor.executemany(
                f"INSERT INTO {TABLE} ({COLUMNS}) VALUES {marks}", part.reshape(-1, count * width).tolist()
            )


def store(difference: Difference) -> None:
    with connection.cursor() as cursor:
        for start in range(0, len(difference.changed), CHUNK_ROWS):
            part = difference.changed[start : start + CHUNK_ROWS]
            keys = [(int(part["meter"][0]), int(part["span_h"][0]), *row) for row in _cells(part)[:, :2].tolist()]
            cursor.executemany(
                f"DELETE FROM {TABLE} WHERE meter_id = %s AND span_h = %s AND day = %s AND hour = %s", keys
            )
        for rows in (difference.new, difference.changed):
            for start in range(0, len(rows), CHUNK_ROWS):
                _insert(cursor, rows[start : start + CHUNK_ROWS])
