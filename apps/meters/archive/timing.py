"""Whether a report's rows are hours or days, and when each starts."""

import re

import numpy as np
from django.utils.translation import gettext

from apps.core.tabular.report import Report
from apps.core.tabular.scanning import Table
from apps.meters.archive.collecting import NO_TIME, Rows
from apps.meters.models.archive import Span

DAY_MINUTES = 24 * 60
SAYS_HOURLY = re.compile(r"часов|погодин|годинн|hourly", re.IGNORECASE)
SAYS_DAILY = re.compile(r"суточн|добов|daily", re.IGNORECASE)
# Longer than an hour by more than a meter's rounding.
OVER_AN_HOUR = 1.05


def _span_of_timed(rows: Rows, table: Table, report: Report) -> Span:
    """A daily report often prints the hour at which its days end, such as 23 or 24."""
    if (rows["working_h"] > OVER_AN_HOUR).any() and len(np.unique(rows["day"])) * 2 > len(rows):
        return Span.DAY
    if len(np.unique(rows["minute"] // 60)) > 1:
        return Span.HOUR
    if len(np.unique(rows["day"])) > 1:
        return Span.DAY
    title = " ".join(table.titles)
    is_daily = bool(SAYS_DAILY.search(title)) and not SAYS_HOURLY.search(title)
    if not (is_daily or SAYS_HOURLY.search(title) or (rows["working_h"] > 0).any()):
        report.warn(gettext("One row does not show whether it is an hour or a day. It is read as an hour."))
    return Span.DAY if is_daily else Span.HOUR


def settle_times(rows: Rows, table: Table, report: Report) -> None:
    """Give one meter's rows of one report their span, and move each to the start of its hour or day."""
    unknown = rows["span_h"] == 0
    rows["span_h"][unknown & (rows["minute"] == NO_TIME)] = Span.DAY
    if (timed := unknown & (rows["minute"] != NO_TIME)).any():
        rows["span_h"][timed] = _span_of_timed(rows[timed], table, report)

    hourly = rows["span_h"] == Span.HOUR
    minutes = np.where(hourly, np.maximum(rows["minute"], 0), 0)
    names_starts = table.layout.headers_by_column["starts_at"].text.lower() == "starts_at"
    if (minutes == DAY_MINUTES).any() and not (minutes[hourly] == 0).any() and not names_starts:
        report.warn(gettext("The hours run to 24:00, so each time is read as the end of its hour."))
        minutes = np.where(hourly, minutes - 1, 0)
    rows["day"] += minutes // DAY_MINUTES
    rows["minute"] = minutes % DAY_MINUTES // 60 * 60
