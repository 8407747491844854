"""A city's month of 10,000 contracts, calculated and issued, before the PDFs. On PostgreSQL if there is one."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from statistics import median
from typing import Any

from django.db import connection, transaction

from benchmarks.harness import REPEATS, Result, peak_mb, seconds, start_portal

CONTRACTS = 10_000


@contextmanager
def undone() -> Iterator[None]:
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


def _check_references() -> None:
    """What a commit would do."""
    if connection.vendor == "postgresql":
        connection.check_constraints()


def _read_inputs(month: date) -> None:
    from apps.billing.models import ActLine
    from apps.boilerhouses.models import WeatherDay
    from apps.calculation.months import add_months
    from apps.contracts.models import Contract, ContractYear, Point
    from apps.meters.models import Meter, Reading

    previous, end = add_months(month, -1), add_months(month, 1)
    for rows in (
        Contract.objects.select_related("subscriber", "tariff"),
        ContractYear.objects.filter(year=month.year),
        Point.objects.all(),
        Meter.objects.all(),
        Reading.objects.filter(date__gte=previous, date__lt=end),
        WeatherDay.objects.filter(date__gte=previous, date__lt=end),
        ActLine.objects.filter(act__month=previous),
    ):
        list(rows.order_by())


def measure(month: date) -> Result:
    from apps.billing.closing import close_month
    from apps.billing.models import Act, ActLine, Entry, Invoice
    from apps.contracts.models import Paper
    from apps.documents.models import Document

    tables: list[Any] = [Document, Paper, Act, ActLine, Invoice, Entry]
    last_keys, turns = {model: model.objects.latest("pk").pk for model in tables}, []

    def ours() -> None:
        if close_month(month, None, signs=False).issued != CONTRACTS:
            sys.exit("Not every contract got its act.")
        _check_references()

    def bare() -> None:
        _read_inputs(month)
        for model, values in issued.items():
            model.objects.bulk_create((model(*each) for each in values), batch_size=500)
        _check_references()

    for _ in range(REPEATS):
        with undone():
            ours_s = seconds(ours)
            issued = {
                model: list(model.objects.filter(pk__gt=last).order_by().values_list())
                for model, last in last_keys.items()
            }
        # The collector must not walk these rows on either side's time.
        gc.freeze()
        with undone():
            turns.append((ours_s, seconds(bare)))
        issued.clear()
    ours_s, baseline_s = map(median, zip(*turns, strict=True))
    baseline = f"the inputs read as model instances, plus bulk_create of the same rows, on {connection.display_name}"
    return {"ours_s": ours_s, "baseline_s": baseline_s, "baseline": baseline, "peak_mb": peak_mb()}


def run(folder: Path) -> Result:
    start_portal(folder, on_servers=True)
    from benchmarks.city.building import build
    from benchmarks.city.registers import City

    build(city := City(CONTRACTS))
    return measure(city.open_month)
