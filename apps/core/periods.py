"""Months as people write and read them."""

import re
from datetime import date

from django.utils.dates import MONTHS

MONTH_PATTERN = r"(?:19[5-9]\d|20\d\d)-(?:0[1-9]|1[0-2])"


def parse_month(text: str) -> date:
    """Raises ValueError unless the text is YYYY-MM."""
    if not re.fullmatch(MONTH_PATTERN, text):
        raise ValueError(text)
    return date.fromisoformat(f"{text}-01")


def format_month(month: date) -> str:
    return f"{MONTHS[month.month]} {month.year}"


class MonthConverter:
    regex = MONTH_PATTERN

    def to_python(self, value: str) -> date:
        return parse_month(value)

    def to_url(self, value: date | str) -> str:
        return str(value)[:7]
