"""Meters out of work, abnormal hours, hot water, shares and the rest of what stands in for a plain reading."""

from datetime import date, timedelta
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from apps.calculation.act.schema import ActInput
from apps.calculation.act.sharing import SharingInput, share_output
from apps.calculation.act.totals import monthly_act, without_unused_weather
from apps.calculation.apportion import apportion
from apps.calculation.months import add_months, days_between
from apps.calculation.notes import CalculationError
from tests.calculation.acts import SEASON, WEATHER, act_input, lines, meter, quantities

MONTH = {"2024-11-21": 0, "2024-12-21": 50}
# 25 degree-days a day, and 50 on the first five days of December.
COLD_SPELL = WEATHER | dict.fromkeys(days_between(date(2024, 12, 1), date(2024, 12, 6)), -30)


def out(start, end=None, **fields):
    return [{"start": start, "end": end, **fields}]


def rules(line):
    return [part.rule for part in line.parts]


def test_days_out_take_the_mean_of_normal_work_scaled_by_temperature():
    (line,) = lines("2024-12", weather=COLD_SPELL, meters=[meter(MONTH, faults=out("2024-12-01", "2024-12-06"))])
    # 50 Gcal in 25 days of 25 degree-days; the 5 days out had 50 each.
    assert (line.quantity_gcal, rules(line)) == (50 + 50 * 250 / Decimal(625), ["meter", "mean"])


@pytest.mark.parametrize(("end", "gcal", "rule"), [("2024-12-16", 100, "mean"), ("2024-12-17", 36, "load")])
def test_the_sixteenth_day_out_puts_the_whole_period_on_load(end, gcal, rule):
    (line,) = lines("2024-12", meters=[meter(MONTH, faults=out("2024-12-01", end))])
    assert (line.quantity_gcal, rules(line)[-1]) == (gcal, rule)


def test_the_limit_is_a_term_of_the_contract():
    meters = [meter(MONTH, faults=out("2024-12-01", "2024-12-06"))]
    assert quantities("2024-12", meters=meters, terms={"mean_days": 4}) == [36]


def test_after_a_period_by_load_the_meter_goes_on_from_its_reading():
    meters = [meter(MONTH | {"2025-01-21": 95}, faults=out("2024-11-25", "2024-12-20"))]
    assert quantities("2024-12", "2025-01", meters=meters) == [36, 45]


def test_a_counter_that_ran_on_is_not_billed_twice():
    (line,) = lines("2024-12", meters=[meter(MONTH, verified_until="2024-12-10")])
    assert (line.quantity_gcal, rules(line)) == (50, ["meter", "mean"])
    assert "ran out on 10.12.2024" in line.warnings[0].text


def test_with_a_reading_at_the_faults_edge_what_the_counter_added_is_ignored():
    readings = {"2024-11-21": 0, "2024-12-11": 40, "2024-12-21": 900}
    assert quantities("2024-12", meters=[meter(readings, verified_until="2024-12-10")]) == [60]


def test_a_meter_long_out_of_verification_needs_no_readings():
    assert quantities("2024-12", meters=[meter({}, verified_until="2024-06-01")]) == [36]


def test_a_fault_across_the_reading_day_is_billed_by_each_periods_own_mean():
    meters = [meter({"2024-11-21": 0, "2024-12-11": 40, "2025-01-21": 118}, faults=out("2024-12-11", "2024-12-26"))]
    assert quantities("2024-12", "2025-01", meters=meters) == [40 + 10 * 2, 78 + 5 * 3]


def test_a_fault_reported_late_goes_by_load():
    meters = [meter(MONTH, faults=out("2024-12-01", "2024-12-06", reported_late=True))]
    assert quantities("2024-12", meters=meters) == [50 + 5 * Decimal("1.2")]


def test_abnormal_hours_are_added_by_the_hourly_mean_and_hours_without_water_are_not():
    archive = {"abnormal_h": {"2024-12-02": 12, "2024-12-03": 24}, "no_water_h": {"2024-12-04": 12}}
    (line,) = lines("2024-12", meters=[meter({"2024-11-21": 0, "2024-12-21": 56}, **archive)])
    # 56 Gcal in 720 − 48 hours is 2 a day.
    assert (line.quantity_gcal, rules(line)) == (59, ["meter", "abnormal"])


def test_abnormal_hours_of_a_shut_off_building_are_not_charged():
    meters = [meter(MONTH, abnormal_h=dict.fromkeys(days_between(date(2024, 12, 1), date(2024, 12, 19)), 24))]
    assert quantities("2024-12", meters=meters, pauses=out("2024-12-01", "2024-12-19")) == [50]


@pytest.mark.parametrize(
    ("air_c", "regulated", "counted_c"),
    [(-28, False, -20), (6, False, 0), (6, True, 6), (-28, True, -20), (-5, False, -5)],
)
def test_within_a_cut_off_the_air_is_that_of_its_start(air_c, regulated, counted_c):
    season, weather = SEASON | {"coldest_c": -20, "warmest_c": 0}, dict.fromkeys(WEATHER, air_c)
    (gcal,) = quantities("2024-11", season=season, weather=weather, has_regulator=regulated)
    assert gcal == Decimal("2.4") * 30 * (20 - counted_c) / 50


def test_a_dated_load_and_a_partial_disconnection_count_from_their_days():
    changes = [{"starts_on": "2024-11-11", "heating_gcal_h": "0.2", "hot_water_gcal_h": 0}]
    pauses = out("2024-11-21", heating_percent=25)
    assert quantities("2024-11", load_changes=changes, pauses=pauses) == [12 + 24 + 18]


def hot_water(readings, **fields):
    return meter(readings, "H", unit="m3", gcal_per_m3="0.05", measures="hot-water", **fields)


def test_hot_water_has_its_own_line_and_leaves_the_heating_load():
    heat, water = lines("2024-12", hot_water_gcal_h="0.01", meters=[hot_water({"2024-11-21": 0, "2024-12-21": 120})])
    assert [(line.kind, line.quantity_gcal) for line in (heat, water)] == [("heat", Decimal("37.2")), ("hot-water", 6)]


def test_hot_water_takes_the_last_periods_use_for_30_days_and_then_the_load():
    meters = [hot_water({"2024-10-21": 0, "2024-11-21": 62}, faults=out("2024-11-21"))]
    billed = lines("2024-11", "2024-12", "2025-01", hot_water_gcal_h="0.01", meters=meters)[1::2]
    assert [(line.quantity_gcal, rules(line)) for line in billed[1:]] == [
        (3, ["last-period"]),
        (Decimal("7.44"), ["load"]),
    ]


def test_a_top_up_runs_to_the_months_end_and_is_settled_next_month():
    meters = [meter({"2024-11-21": 0, "2024-12-21": 60, "2025-01-21": 153})]
    december, january = lines("2024-12", "2025-01", meters=meters, terms={"top_up": True})
    assert (december.end, december.quantity_gcal, rules(december)) == (date(2025, 1, 1), 60 + 22, ["meter", "top-up"])
    assert january.quantity_gcal == 93 - 22 + 33


def test_a_reading_on_the_day_of_a_new_price_divides_the_quantity_exactly():
    terms = {"price_changes": [{"starts_on": "2024-12-15", "price": 2000}]}
    (line,) = lines("2024-12", terms=terms, meters=[meter(MONTH | {"2024-12-15": 47})])
    assert [(row.quantity, row.price) for row in line.rows] == [(47, 1000), (3, 2000)]


def test_a_contract_that_ends_after_the_reading_day_is_billed_to_its_end_at_once():
    assert quantities("2024-12", supply_end="2024-12-27", meters=[meter(MONTH | {"2024-12-27": 61})]) == [61]


def test_own_sections_behind_the_meter_are_billed_only_without_one():
    pipes = [
        {"name": name, "start": "2024-01-01", "gcal_a_day": "0.1", "before_meter": name == "in"}
        for name in ("in", "on")
    ]
    assert quantities("2024-12", pipes=pipes, meters=[meter(MONTH)]) == [50, 3]
    assert quantities("2024-12", pipes=pipes)[1] == Decimal("6.2")


@pytest.mark.parametrize(("used", "surcharged", "gcal"), [(0, 0, 0), (70, 0, 6), (110, 10, 36), (40, 8, -8)])
def test_only_use_above_the_volume_bears_the_surcharge(used, surcharged, gcal):
    allowance = {"allowed_gcal": 100, "used_gcal": used, "surcharged_gcal": surcharged, "factor": "1.01"}
    result = monthly_act(act_input("2024-11", terms={"allowance": allowance}))
    assert (result.quantity_gcal, result.amount) == (36, 36_000 + gcal * 10)


def test_a_change_of_shares_needs_a_reading():
    shared = meter(MONTH, owner="P0", shares=[{"point": "Q", "percent": 30, "start": "2024-12-01"}])
    with pytest.raises(CalculationError, match=r"change on 01\.12\.2024"):
        lines("2024-12", meters=[shared])


START = date(2024, 10, 1)
MONTHS = [add_months(START, count) for count in range(6)]
days = st.integers(0, 150).map(lambda offset: START + timedelta(offset))
spans = st.lists(days, min_size=2, max_size=2, unique=True).map(sorted)


@st.composite
def histories(draw):
    """A building that uses just what its loads give: 1.2 Gcal a day for heating and 0.24 for hot water."""
    edges = sorted(draw(st.sets(days, min_size=4, max_size=4)))
    pause = draw(st.none() | spans)
    apart = draw(st.booleans())
    meters = []
    kinds = [("M", "all", 1.44, edges[:2]), ("N", *(("heating", 1.2) if apart else ("all", 1.44)), edges[2:])]
    for name, measures, rate, (first, last) in kinds + [("H", "hot-water", 0.24, [edges[2], date(2025, 3, 1)])] * apart:
        fault, ran = draw(st.none() | spans), draw(st.booleans())
        abnormal = draw(st.dictionaries(days, st.sampled_from([6, 12, 24]), max_size=4))
        read_on = draw(st.sets(days, max_size=8)) | {month.replace(day=21) for month in MONTHS if draw(st.booleans())}
        counter, readings = Decimal(9990), {}
        for day in days_between(first, last + timedelta(1)):
            if day in read_on:
                readings[day] = counter % 10_000
            is_out = fault and fault[0] <= day < fault[1]
            share = int(ran) if is_out else 1 - Decimal(abnormal.get(day, 0)) / 24
            counter += 0 if pause and pause[0] <= day < pause[1] else Decimal(str(rate)) * share
        faults = out(*fault, counter_ran=ran) if fault else []
        meters.append(
            meter(
                readings,
                name,
                admitted_on=first,
                removed_on=last,
                measures=measures,
                faults=faults,
                abnormal_h=abnormal,
            )
        )
    return {
        "supply_start": START,
        "hot_water_gcal_h": "0.01",
        "meters": meters,
        "pauses": out(*pause) if pause else [],
        "terms": {"top_up": draw(st.booleans())},
    }


@given(histories())
def test_whatever_the_mix_of_rules_each_day_is_billed_once(point):
    billed = lines(*MONTHS, **point)
    paused = sum((pause["end"] - pause["start"]).days for pause in point["pauses"])
    supplied_days = (add_months(MONTHS[-1], 1) - START).days - paused
    # Every rule gives such a building the same daily figure, so a day missed or doubled shows as 0.24 or more.
    assert float(sum(line.quantity_gcal for line in billed)) == pytest.approx(supplied_days * 1.44, abs=0.03)


@given(histories())
def test_any_act_recomputes_from_its_attached_input(point):
    carried = {}
    for month in MONTHS:
        data = act_input(month, carried=carried.get("heat"), hot_water_carried=carried.get("hot-water"), **point)
        result = monthly_act(data)
        attached = without_unused_weather(data, result).model_dump_json(exclude_none=True)
        assert monthly_act(ActInput.model_validate_json(attached)) == result
        carried |= {line.kind: line.carried for line in result.lines}


advances = st.lists(st.none() | st.integers(0, 300_000), min_size=4, max_size=4)


@given(
    advances, st.lists(st.integers(1, 3300), min_size=1, max_size=3), st.lists(st.booleans(), min_size=4, max_size=4)
)
def test_the_parts_of_a_shared_meter_add_up_to_its_counter(steps, hundredths, tops_up):
    readings, counter = {date(2024, 10, 21): 0}, 0
    for month, step in zip(MONTHS[1:], [*steps, 1000], strict=True):
        if step is not None:
            counter += step
            readings[month.replace(day=21)] = Decimal(counter) / 1000
    shares = [{"point": f"Q{at}", "percent": Decimal(each) / 100, "start": START} for at, each in enumerate(hundredths)]
    shared, total = meter(readings, owner="P", shares=shares), 0
    for name, top_up in zip(["P", *(share["point"] for share in shares)], tops_up, strict=False):
        billed = lines(*MONTHS[1:], name=name, meters=[shared], terms={"top_up": top_up})
        total += sum(line.quantity_gcal for line in billed) - billed[-1].carried.estimated_gcal
    assert total == Decimal(counter) / 1000


weights = st.dictionaries(st.text("abcdef", min_size=1), st.decimals(0, 500, places=3), min_size=1, max_size=12)


@given(st.decimals(0, 10_000, places=3), weights.filter(lambda found: any(found.values())))
def test_the_shares_of_a_remainder_add_up_exactly_and_each_is_fair(remainder, weighed):
    data = SharingInput(
        source="S", output_gcal=remainder + 30, network_loss_gcal=10, other_use_gcal=20, weights=weighed
    )
    parts = {name: share.gcal for name, share in share_output(data).shares.items()}
    assert sum(parts.values()) == remainder
    assert all(
        abs(parts[name] - remainder * weight / sum(weighed.values())) < 0.001 for name, weight in weighed.items()
    )
    assert apportion(remainder, dict(reversed(weighed.items()))) == parts


def test_a_negative_remainder_is_left_to_a_person():
    with pytest.raises(CalculationError, match="A person must decide"):
        share_output(
            SharingInput(source="S", output_gcal=29, network_loss_gcal=10, other_use_gcal=20, weights={"a": 1})
        )
