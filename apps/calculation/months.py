"""Calendar arithmetic. A month is the date of its first day; a span excludes its end."""

from collections.abc import Iterator
from datetime import date, timedelta

ONE_DAY = timedelta(days=1)


def add_months(month: date, count: int) -> date:
    year, index = divmod(month.year * 12 + month.month - 1 + count, 12)
    return date(year, index + 1, 1)


def days_between(start: date, end: date) -> Iterator[date]:
    return (start + timedelta(days=offset) for offset in range((end - start).days))


def heating_year(day: date) -> int:
    """The year in which this day's heating season starts, or would start."""
    return day.year if day.month >= 7 else day.year - 1


def coming_season(day: date) -> int:
    """The year of the heating season that is being prepared for, or is under way."""
    return day.year if day.month >= 5 else day.year - 1


def day_after(last_day: date | None) -> date | None:
    """The end of a span whose last day users entered."""
    return last_day and last_day + ONE_DAY
