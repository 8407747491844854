from datetime import date, timedelta
from decimal import Decimal
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from apps.calculation.act.schema import ActInput
from apps.calculation.act.totals import monthly_act, without_unused_weather
from apps.calculation.months import add_months, days_between
from apps.calculation.notes import CalculationError
from tests.calculation.acts import WEATHER, act_input, lines, meter, quantities


@pytest.mark.parametrize(("unit", "advance"), [("Gcal", "10"), ("GJ", "41.868"), ("MWh", "11.63"), ("kWh", "11630")])
def test_units_are_converted(unit, advance):
    assert quantities("2024-12", meters=[meter({"2024-11-21": 0, "2024-12-21": advance}, unit=unit, digits=6)]) == [10]


def test_each_line_rounds_half_up_and_vat_is_on_the_sum():
    meters = [meter({"2024-11-21": 0, "2024-12-21": "0.0025"})]
    result = monthly_act(act_input("2024-12", price=15, copies=5, meters=meters))
    # 0.003 × 15 = 0.045 → 0.05 a line; 22 % of 0.25 is 0.055 → 0.06, where line by line it would be 0.05.
    assert (result.quantity_gcal, result.amount, result.vat) == (Decimal("0.015"), Decimal("0.25"), Decimal("0.06"))


def test_load_counts_heating_days_only_and_hot_water_always():
    assert quantities("2025-04", "2025-05", hot_water_gcal_h="0.01") == [Decimal("43.2"), Decimal("7.44")]


def test_a_day_warmer_than_the_room_gives_no_credit():
    assert quantities("2025-04", weather=WEATHER | {date(2025, 4, 9): 27}) == [Decimal("34.8")]


def test_a_reading_a_day_late_moves_the_period_not_the_total():
    first, second = lines("2024-12", "2025-01", meters=[meter({"2024-11-21": 0, "2024-12-23": 32, "2025-01-21": 61})])
    assert (first.end, second.start, first.quantity_gcal, second.quantity_gcal) == (date(2024, 12, 23),) * 2 + (32, 29)


def test_two_missing_readings_are_settled_together_even_as_a_credit():
    meters = [meter({"2024-10-21": 0, "2024-11-21": 62, "2025-02-21": 162})]
    assert quantities("2024-11", "2024-12", "2025-01", "2025-02", meters=meters) == [62, 60, 62, -22]


def test_a_reading_that_comes_after_its_estimate_is_settled_in_the_next_act():
    known = {"2024-10-21": 0, "2024-11-21": 62}
    december = lines("2024-11", "2024-12", meters=[meter(known)])[-1]
    late = [meter(known | {"2024-12-21": 100, "2025-01-21": 150})]
    assert monthly_act(act_input("2025-01", carried=december.carried, meters=late)).quantity_gcal == 150 - 62 - 60


def test_the_first_act_estimates_from_earlier_readings():
    assert quantities("2024-12", meters=[meter({"2024-10-21": 0, "2024-11-21": 62})]) == [60]


def test_the_first_act_after_a_gap_leaves_out_the_gap_and_says_so():
    (line,) = lines("2025-01", meters=[meter({"2024-10-21": 0, "2024-11-21": 62, "2025-01-21": 200})])
    assert line.quantity_gcal == 200 - 62 - 60
    assert "billed as an estimate of 60.000" in line.warnings[0].text


def test_with_no_earlier_period_the_estimate_is_by_load():
    assert quantities("2024-12", "2025-01", meters=[meter({"2024-11-21": 0, "2025-01-21": 100})]) == [36, 64]


def test_a_summer_period_is_no_base_for_autumn():
    meters = [meter({"2024-08-21": 0, "2024-09-21": 3})]
    assert quantities("2024-09", "2024-10", meters=meters) == [3, 24]  # 20 heating days


def test_a_new_meter_takes_over_from_the_load():
    meters = [meter({"2024-12-11": 500, "2024-12-21": 507}, admitted_on="2024-12-11")]
    assert quantities("2024-11", "2024-12", meters=meters) == [36, 12 + 7]


def test_a_replaced_meter_and_the_gap_after_it_are_each_billed():
    old = meter({"2024-11-21": 100, "2024-12-01": 109}, removed_on="2024-12-01")
    new = meter({"2024-12-06": 0, "2024-12-21": 14}, "N", admitted_on="2024-12-06")
    assert quantities("2024-12", meters=[old, new]) == [9 + 6 + 14]


def test_supply_within_a_month_is_billed_for_its_days():
    assert quantities("2024-12", supply_start="2024-12-10", supply_end="2024-12-20") == [12]


@pytest.mark.parametrize(
    ("month", "changes", "cause"),
    [
        ("2024-12", {"weather": {}}, "no weather from 01.12.2024 to 31.12.2024"),
        ("2026-01", {}, "no heating season entered for 01.01.2026"),
        ("2024-12", {"heating_gcal_h": 0}, "neither readings nor a load"),
        ("2024-12", {"meters": [meter({"2024-12-21": 5})]}, "opening reading dated 21.11.2024"),
        ("2024-12", {"meters": [meter({"2024-09-21": 0, "2024-12-21": 5})]}, "opening reading dated 21.11.2024"),
        (
            "2024-12",
            {"meters": [meter({"2024-11-21": 0})], "supply_end": "2024-12-10"},
            "final reading dated 10.12.2024",
        ),
    ],
)
def test_missing_data_stop_the_figure(month, changes, cause):
    with pytest.raises(CalculationError, match=cause):
        monthly_act(act_input(month, **changes))


MONTHS = [add_months(date(2024, 9, 1), count) for count in range(10)]
monthly_readings = st.lists(st.none() | st.tuples(st.integers(1, 28), st.integers(0, 900_000)), min_size=9, max_size=9)


@given(monthly_readings, st.integers(0, 9_999_999))
def test_between_real_readings_the_billed_total_is_the_counters_difference(history, opening):
    readings, counter = {date(2024, 8, 21): Decimal(opening) / 1000}, opening
    for month, entry in zip(MONTHS, [*history, (21, 1000)], strict=True):
        if entry:
            counter += entry[1]
            readings[month.replace(day=entry[0])] = Decimal(counter % 10_000_000) / 1000
    assert sum(quantities(*MONTHS, meters=[meter(readings)])) == Decimal(counter - opening) / 1000


@given(st.lists(st.integers(1, 280), min_size=4, max_size=4, unique=True), st.sets(st.integers(1, 300), max_size=12))
def test_whatever_the_meters_do_each_day_is_billed_once(service, read_on):
    start = date(2024, 9, 1)
    days = [start + timedelta(offset) for offset in sorted(service)]
    readings = {start + timedelta(offset): offset for offset in sorted(read_on)}
    meters = [
        meter(
            {day: value for day, value in readings.items() if first <= day <= last},
            name,
            admitted_on=first,
            removed_on=last,
        )
        for name, first, last in (("M", *days[:2]), ("N", *days[2:]))
    ]
    point = {"meters": meters, "supply_start": start, "hot_water_gcal_h": "0.01"}
    billed = lines(*MONTHS, date(2025, 7, 1), **point)
    assert (billed[0].start, billed[-1].end) == (start, date(2025, 8, 1))
    assert all(earlier.end == later.start for earlier, later in pairwise(billed))
    for line in billed:
        settled_until = max((part.end for part in line.parts if part.rule == "settlement"), default=date.min)
        parts = [part for part in line.parts if part.rule != "settlement"]
        covered = [day for part in parts for day in days_between(part.start, part.end) if day >= line.start]
        assert covered == list(days_between(line.start, line.end))
        assert settled_until <= line.start


@given(monthly_readings)
def test_the_attached_input_gives_the_same_act(history):
    readings = {date(2024, 7, 21): 0, date(2024, 8, 21): 5}
    readings |= {month.replace(day=21): 10 * count for count, month in enumerate(MONTHS[:9], 1) if history[count - 1]}
    carried = None
    for month in MONTHS:
        data = act_input(month, carried=carried, meters=[meter(readings)])
        result = monthly_act(data)
        attached = without_unused_weather(data, result).model_dump_json()
        assert monthly_act(ActInput.model_validate_json(attached)) == result
        carried = result.lines[0].carried
