"""Importing meter reports."""

from collections.abc import Iterator
from decimal import Decimal

import numpy as np
from django.utils.translation import gettext

from apps.calculation.formats import format_date, format_number, round_half_up
from apps.core.tabular.kinds import Row
from apps.core.tabular.session import ImportSession
from apps.meters.archive import plausibility, storing
from apps.meters.archive.collecting import Collector, Rows
from apps.meters.archive.reports import ReportFile, runs
from apps.meters.archive.storing import day_of
from apps.meters.archive.timing import OVER_AN_HOUR
from apps.meters.models import ArchiveImport, Meter
from apps.meters.models.archive import VALUES, Span


def load_archive(session: ImportSession, _rows: Iterator[Row]) -> None:
    """Reads the file itself, by the block, in place of the stream of rows."""
    collector = Collector(session)
    rows = collector.collect()
    if session.report.errors or not len(rows):
        return
    file = ReportFile(session, list(collector.tables))
    rows = file.settle(rows)
    stored = []
    for stretch in runs(rows["meter"], rows["span_h"]):
        own, meter = _without_twins(file, rows[stretch]), file.meter(int(rows["meter"][stretch.start]))
        _check(file, own, meter)
        if not session.report.errors:
            with session.checking(Row(file.place(own[0]), {}, {})):
                stored.append(_store(session, own, meter))
        session.progress(0.5 + stretch.stop / len(rows) / 2)
    if stored:
        meters = {each.meter for each in stored}
        period = min(each.first_day for each in stored), max(each.last_day for each in stored)
        session.report.summary += [
            (gettext("Meter"), str(meters.pop())) if len(meters) == 1 else (gettext("Meters"), str(len(meters))),
            (gettext("Period"), " – ".join(map(format_date, period))),
            *(
                (f"{span.label}, {gettext('Gcal')}", format_number(sum(heat), 3))
                for span in Span
                if (heat := [each.energy_gcal for each in stored if each.span_h == span])
            ),
        ]


def _without_twins(file: ReportFile, rows: Rows) -> Rows:
    hours = storing.hour_numbers(rows)
    twins = np.flatnonzero(hours[1:] == hours[:-1]) + 1
    for at in twins:
        if not all(np.array_equal(rows[name][at], rows[name][at - 1], equal_nan=True) for name in VALUES):
            message = gettext("This hour or day is also at %(place)s, with other values.")
            file.report.error(message % {"place": file.place(rows[at - 1])}, file.place(rows[at]), "starts_at")
    return np.delete(rows, twins) if len(twins) else rows


def _check(file: ReportFile, rows: Rows, meter: Meter) -> None:
    report, first = file.report, file.place(rows[0])
    if plausibility.is_counter(rows, meter):
        message = gettext(
            "The heat only grows, and is too large for a period: this is a counter's running total. "
            "Choose the column with each period's heat, or import the counter as readings."
        )
        report.error(message, first, "energy_gcal")
        return
    if rows["span_h"][0] == Span.DAY and len(rows) > 2 and np.diff(rows["day"]).min() >= 28:
        report.error(gettext("The rows are months. Only hourly and daily reports are read."), first, "starts_at")
    for row in (
        rows[rows["working_h"] > rows["span_h"] + (OVER_AN_HOUR - 1)][:1] if rows["span_h"][0] == Span.HOUR else []
    ):
        report.error(gettext("The working time is longer than the row's hour."), file.place(row), "working_h")
    for doubt in plausibility.doubts(rows, meter):
        report.warn(doubt)


def _store(session: ImportSession, rows: Rows, meter: Meter) -> ArchiveImport:
    difference = storing.compare(rows)
    replaced = (
        [day_of(day) for day in difference.replaced_days[[0, -1]]] if len(difference.replaced_days) else [None, None]
    )
    record = ArchiveImport(
        meter=meter,
        file_name=session.origin[-255:],
        user=session.user,
        span_h=int(rows["span_h"][0]),
        first_day=day_of(rows["day"][0]),
        last_day=day_of(rows["day"][-1]),
        energy_gcal=round_half_up(Decimal(np.nansum(rows["energy_gcal"])), 3),
        replaced_from=replaced[0],
        replaced_until=replaced[1],
    )
    if len(difference.new) or len(difference.changed):
        session.save(None, record)
        storing.store(difference)
    session.report.created += len(difference.new)
    session.report.changed += len(difference.changed)
    session.report.unchanged += len(rows) - len(difference.new) - len(difference.changed)
    return record
