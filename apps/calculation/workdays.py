"""Working days: the public calendar of a country, and the days on which it is overruled."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cache
from typing import Any

from apps.calculation.months import ONE_DAY


@cache
def _public_calendar(country: str, year: int) -> Any:
    # Imported late: most commands have no due dates.
    import holidays

    return holidays.country_holidays(country, years=year)


@dataclass(frozen=True)
class Calendar:
    country: str
    # Whether the day is worked.
    overruled: Mapping[date, bool] = field(default_factory=dict)

    def is_working(self, day: date) -> bool:
        if day in self.overruled:
            return self.overruled[day]
        return bool(_public_calendar(self.country, day.year).is_working_day(day))

    def on_or_after(self, day: date) -> date:
        while not self.is_working(day):
            day += ONE_DAY
        return day

    def after(self, day: date, working_days: int) -> date:
        for _ in range(working_days):
            day = self.on_or_after(day + ONE_DAY)
        return day
