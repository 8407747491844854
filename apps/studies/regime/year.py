"""A calendar year of a network, hour by hour."""

from datetime import date

import numpy as np
from django.db import transaction
from django.utils.translation import gettext_noop

from apps.calculation.notes import Phrase
from apps.calculation.regime.year import YearInput, regime_year
from apps.core.models import Installation, Job
from apps.core.records import save_record
from apps.networks.models import Network
from apps.studies.models import HourlyYear
from apps.studies.regime.gathering import Mode, Model, checked

BETWEEN_DAYS = Phrase(
    "regime.between-days", gettext_noop("The hours' air runs straight between the days' means, to a tenth of a degree.")
)
BY_CLIMATE = Phrase(
    "regime.by-climate", gettext_noop("Days that have no weather and take their month's climate: {count}.")
)
AT_YEAR_END = Phrase("regime.at-year-end", gettext_noop("The sections and loads are those of {day:date}."))


def run_year(network: Network, year: int, efficiency: float, job: Job | None = None) -> HourlyYear:
    """A job that is run again keeps its first result."""
    model = Model(network, date(year, 12, 31))
    source, plan = model.source, model.plan
    weather = dict(source.weather.filter(date__year=year).values_list("date", "air_c"))
    days = sorted({day: period for period, own in zip(plan.periods, plan.days, strict=True) for day in own}.items())
    means_c = [float(weather.get(day, period.air_c)) for day, period in days]
    air_c = np.interp(np.arange(24 * len(days)), 24 * np.arange(len(days)) + 11.5, means_c).round(1).tolist()
    data = {
        "network": model.regime(Mode.DESIGN),
        "graph": model.graph,
        "pump_efficiency": efficiency,
        "air_c": air_c,
        "ground_c": np.repeat([model.ground_c(period) for _day, period in days], 24).tolist(),
        "heating": np.repeat([period.heating for _day, period in days], 24).tolist(),
        **{name: getattr(source, name) for name in ("summer_supply_c", "summer_return_c", "works_in_summer")},
    }
    notes = [AT_YEAR_END(day=model.day), BETWEEN_DAYS(), *model.notes]
    notes += [BY_CLIMATE(count=len(days) - len(weather))] if len(weather) < len(days) else []
    by_period = (model.losses.insulation_gcal + model.losses.leakage_gcal).sum(axis=0)
    result = regime_year(checked(YearInput, data)).model_dump() | {
        "air_c": air_c,
        "method": model.method,
        "normative_gcal": np.bincount([own[0].month - 1 for own in plan.days], by_period).tolist(),
        "notes": [note.model_dump() for note in notes],
    }
    with transaction.atomic():
        Installation.lock()
        if not (found := HourlyYear.objects.filter(job=job).first() if job else None):
            save_record(
                found := HourlyYear(job=job, network=network, year=year, result=result), job.user if job else None
            )
    return found
