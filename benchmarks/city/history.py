"""A city's past months. Their rows are whole and add up, but their documents are empty, and cannot be opened."""

from datetime import date
from decimal import Decimal
from typing import Any

from apps.billing.models import Act, ActLine, ClosedMonth, Entry, Invoice, Payment
from apps.calculation.months import ONE_DAY, add_months, days_between
from apps.contracts.models import Paper
from apps.core.models import Change
from apps.demo.tables import CLIMATE_C, READING_DAY
from apps.documents.models import Document, new_code
from apps.meters.models import ArchiveRow, Reading
from benchmarks.city.registers import LOAD_GCAL_H, PRICE, City
from benchmarks.city.writing import write

# One contract in so many has stopped paying, and one meter in so many sends its archive.
DEBTOR_EVERY, UNPAID_MONTHS, ARCHIVE_EVERY = 10, 3, 10


def _gcal(month: date) -> int:
    return round(730 * (LOAD_GCAL_H * max(18 - CLIMATE_C[month.month - 1], 0) / 55 + 0.01))


def counter_in(city: City, month: date) -> int:
    return sum(_gcal(each) for at in range(city.months + 2) if (each := add_months(city.start, at)) <= month)


def write_readings(city: City, month: date) -> None:
    metered, day = city.metered, month.replace(day=READING_DAY)
    write(Reading, len(metered), meter=metered, date=day, energy=counter_in(city, month))
    write(Change, len(metered), model="meters.reading", record_id=metered, record=str(day), action="created")


def write_archives(city: City) -> None:
    meters = city.metered[::ARCHIVE_EVERY]
    for day in days_between(city.open_month, add_months(city.open_month, 1)):
        figures = {"energy_gcal": 1.0, "supply_c": 70.0, "return_c": 45.0, "supply_t": 40.0, "working_h": 24.0}
        write(ArchiveRow, len(meters), meter=meters, span_h=24, day=day, hour=0, **figures)


def _lines(city: City, month: date, acts: range) -> None:
    read_on, end, sums = (
        month.replace(day=READING_DAY),
        add_months(month, 1),
        {"quantity_gcal": _gcal(month), "amount": _gcal(month) * PRICE},
    )
    for keys, start, until in (
        (city.metered, add_months(month, -1).replace(day=READING_DAY), read_on),
        (list(city.keys[4::5]), month, end),
    ):
        start = max(start, city.start)
        carried: dict[str, Any] = {
            "billed_until": str(until),
            "last_period": {"start": str(start), "end": str(until), "gcal": str(_gcal(month))},
        }
        anchor = {"anchor": {"date": str(until), "energy": str(counter_in(city, month))}}
        own = [carried | anchor | {"meter": f"{key:08}"} for key in keys] if until == read_on else carried
        where = {"act": [acts[key - 1] for key in keys], "point": keys, "source": [city.source_of(key) for key in keys]}
        write(ActLine, len(keys), kind="heat", start=start, end=until, carried=own, **where, **sums)


def _payments(city: City, month: date, invoices: range, total: Decimal) -> None:
    is_recent = month >= add_months(city.open_month, -UNPAID_MONTHS)
    keys = [key for key in city.keys if key % DEBTOR_EVERY or not is_recent]
    own, day = [invoices[key - 1] for key in keys], add_months(month, 1).replace(day=9)
    write(
        Payment,
        len(keys),
        id=own,
        number=[str(each) for each in own],
        date=day,
        amount=total,
        contract=keys,
        state="matched",
    )
    write(
        Entry, len(keys), contract=keys, kind="payment", date=day, amount=-total, month=month, invoice=own, payment=own
    )


def write_month(city: City, at: int) -> None:
    month, count, keys = add_months(city.start, at), city.contracts, city.keys
    numbers, issued_on = range(at * count + 1, (at + 1) * count + 1), add_months(month, 1)
    sums = {"amount": (amount := Decimal(_gcal(month) * PRICE)), "vat": amount / 5, "total": (total := amount * 6 / 5)}
    papers = {
        kind: range((2 * at + half) * count + 1, (2 * at + half + 1) * count + 1)
        for half, kind in enumerate(("act", "invoice"))
    }
    shared = {"contract": keys, "number": numbers, "month": month}
    for kind, own in papers.items():
        write(Document, count, id=own, kind=kind, number=numbers, code=[new_code() for _ in own], content={})
        write(
            Paper,
            count,
            id=own,
            document=own,
            kind=kind,
            subscriber=keys,
            issued_on=issued_on,
            total=total,
            reply_by=issued_on if kind == "act" else None,
            **shared,
        )
    quantities = {"quantity_gcal": _gcal(month), "contracted_gcal": _gcal(month), "surcharged_gcal": 0}
    closed = ClosedMonth.objects.create(month=month)
    write(
        Act,
        count,
        id=numbers,
        document=papers["act"],
        paper=papers["act"],
        subscriber=keys,
        tariff=1,
        issued_at=closed.closed_at,
        **shared,
        **sums,
        **quantities,
    )
    _lines(city, month, numbers)
    due = {"kind": "heat", "due_on": issued_on.replace(day=10)}
    write(Invoice, count, id=numbers, paper=papers["invoice"], date=issued_on, **shared, **sums, **due)
    write(Entry, count, contract=keys, date=issued_on - ONE_DAY, amount=total, month=month, invoice=numbers, **due)
    _payments(city, month, numbers, total)
