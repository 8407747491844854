"""Months as people write and read them."""

import re
from datetime import date

from django.utils import timezone
from django.utils.dates import MONTHS

from apps.calculation.months import add_months

MONTH_PATTERN = r"(?:19[5-9]\d|20\d\d)-(?:0[1-9]|1[0-2])"


def parse_month(text: str) -> date:
    """Raises ValueError unless the text is YYYY-MM."""
    if not re.fullmatch(MONTH_PATTERN, text):
        raise ValueError(text)
    return date.fromisoformat(f"{text}-01")


def format_month(month: date) -> str:
    return f"{MONTHS[month.month]} {month.year}"


def month_steps(month: date) -> dict[str, date | None]:
    """For a page that steps through the months up to this one."""
    return {
        "month": month,
        "previous": add_months(month, -1) if month.year > 1950 else None,
        "next": add_months(month, 1) if add_months(month, 1) <= timezone.localdate() else None,
    }


class MonthConverter:
    regex = MONTH_PATTERN

    def to_python(self, value: str) -> date:
        return parse_month(value)

    def to_url(self, value: date | str) -> str:
        return str(value)[:7]
