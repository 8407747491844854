"""The 2004 method, against its formulas worked by hand and against a simulation that shares no code with it."""

import math
from datetime import date
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.calculation.audit.period import propose_period
from apps.calculation.audit.schema import AuditInput
from apps.calculation.audit.totals import actual_losses
from apps.calculation.audit.verification import Archive, Limits, Verdict, verify_consumer, verify_source
from apps.calculation.notes import CalculationError
from benchmarks import audit_accuracy

HOURS = 240
W_PER_T_H_C = 4187 / 3.6
TABLE_POINT = {"supply_c": 90, "return_c": 50, "air_c": 5, "ground_c": 5}
SOURCE = {
    "node": "S",
    "flow_t_h": [30.3] * HOURS,
    "makeup_t_h": [0.4] * HOURS,
    "supply_c": [90] * HOURS,
    "return_c": [50] * HOURS,
}
METERED = {"node": "A", "load_gcal_h": 1, "flow_t_h": [10] * HOURS, "supply_c": [87] * HOURS}
CONSUMERS = [METERED, {"node": "B", "load_gcal_h": 0.3}]


def section(start, end, length_m, **more):
    return {
        "name": end,
        "from": start,
        "to": end,
        "dn": 100,
        "length_m": length_m,
        "laying": "channel",
        "year": 1985,
    } | more


SECTIONS = [section("S", "K", 400), section("K", "A", 50), section("K", "L", 200), section("L", "B", 100)]
# Table Е.1 at 108 mm: 102 W/m for the pair, 40 of them the return's; β is 1.2.
SUPPLY_W_M, RETURN_W_M = 62 * 1.2, 40 * 1.2


def audit(**changes):
    data = {"annual": TABLE_POINT, "measured": {"air_c": 5, "ground_c": 5}, "source": SOURCE}
    return actual_losses(AuditInput.model_validate(data | {"sections": SECTIONS, "consumers": CONSUMERS} | changes))


def test_by_distance_until_the_total_moves_by_five_percent():
    metered_w, ratio, totals = W_PER_T_H_C * 10 * 3, 1, []
    for _ in range(2):
        mains_w = (metered_w - ratio * 50 * SUPPLY_W_M) * (20 * 600) / (10 * 400)
        totals.append(metered_w + mains_w + ratio * 100 * SUPPLY_W_M)
        ratio = totals[-1] / (750 * SUPPLY_W_M)
    result = audit()
    assert result.approximations_w == pytest.approx(totals)
    assert (result.ratio_to_norm, result.total_w) == pytest.approx((ratio, ratio * 750 * (SUPPLY_W_M + RETURN_W_M)))


@pytest.mark.parametrize("name", ["time", "travel-time"])
def test_by_travel_time(name):
    # All pipes have one bore, so a time is a length over a flow.
    to_a, to_b = 400 / 30 + 50 / 10, 400 / 30 + 300 / 20
    result = audit(variant=name)
    assert result.supply_w == pytest.approx(W_PER_T_H_C * 30 * (1 + 20 * to_b / (10 * to_a)))
    assert result.consumers[0].travel_s == pytest.approx(3600 * math.pi / 4 * 0.01 * 0.9657 * to_a, rel=1e-3)
    assert result.other_variant_ratio == audit().ratio_to_norm


@pytest.mark.parametrize(
    ("pipe", "supply_w_m", "return_w_m"),
    [
        ({"laying": "overhead"}, (50 + 14 * 0.6) * 1.2, 36 * 1.2),
        ({"laying": "channelless", "dn": 125}, (62 + 13 / 2) * 1.15, 44.5 * 1.15),
        ({"year": 1990}, 41 * 1.2, 17 * 1.2),
        ({"year": 1997, "laying": "channelless"}, 65 * 1.15, 35 * 1.15),
        ({"year": 1997, "laying": "channelless", "insulation": "foam"}, 65 * 0.6 * 1.15, 35 * 0.6 * 1.15),
        ({"year": 1995, "laying": "overhead", "dn": 150}, (30 + 24 * 0.8) * 1.15, 30 * 1.15),
        ({"laying": "indoor", "dn": 800}, (84 + 71 * 0.8) * 1.15, 84 * 1.15),
        ({"year": 1995, "laying": "tunnel"}, (18 + 21 * 0.8) * 0.85 * 1.2, 18 * 0.85 * 1.2),
        ({"year": 1998, "laying": "channelless"}, 35 * 1.15, 15 * 1.15),
        ({"year": 2003, "laying": "overhead"}, (19 + 16 * 0.8) * 1.2, 19 * 1.2),
        ({"year": 2003, "laying": "indoor"}, (14 + 17 * 0.8) * 1.2, 14 * 1.2),
        ({"year": 2004, "dn": 200}, 52 * 1.163 * 1.15 * 85 / 130, 52 * 1.163 * 1.15 * 45 / 130),
    ],
)
def test_each_table_of_norms(pipe, supply_w_m, return_w_m):
    result = audit(sections=[each | pipe for each in SECTIONS], variant="time")
    assert (result.norm_supply_w, result.norm_return_w) == pytest.approx((750 * supply_w_m, 750 * return_w_m))


def test_a_period_off_the_annual_means_and_its_months():
    layings = ("channel", "overhead", "tunnel", "indoor")
    month = {"name": "m", "hours": 744, "supply_c": 100, "return_c": 60, "air_c": -15, "ground_c": 3}
    result = audit(
        sections=[each | {"laying": laying} for each, laying in zip(SECTIONS, layings, strict=True)],
        source=SOURCE | {"supply_c": [70] * HOURS, "return_c": [45] * HOURS},
        consumers=[METERED | {"supply_c": [68] * HOURS}, CONSUMERS[1]],
        measured={"air_c": 15, "ground_c": 10},
        months=[month],
    )
    below, overhead, tunnel, indoor = result.groups
    together, apart = 400 * (SUPPLY_W_M + RETURN_W_M) * 95 / 130, 400 * (SUPPLY_W_M - RETURN_W_M) * 25 / 40
    assert (below.norm_supply_w, below.norm_return_w) == pytest.approx(((together + apart) / 2, (together - apart) / 2))
    # Formulas 4.34 to 4.41, as printed.
    watts = (below.supply_w + below.return_w) * 154 / 95 + overhead.supply_w * 115 / 55 + overhead.return_w * 75 / 30
    watts += (
        tunnel.supply_w * 60 / 30 + tunnel.return_w * 20 / 5 + indoor.supply_w * 80 / 50 + indoor.return_w * 40 / 25
    )
    assert result.annual_gj == pytest.approx(3.6e-6 * 744 * watts)
    assert sum(group.annual_gcal for group in result.groups) == pytest.approx(result.annual_gj / 4.1868)


def test_an_open_systems_leak_is_its_night_makeup_less_the_night_draw():
    makeup = [1.0 if (22 + hour) % 24 in (1, 2) else 9.0 for hour in range(HOURS)]
    changes = {"system": "open", "first_hour": 22, "source": SOURCE | {"makeup_t_h": makeup}}
    assert audit(**changes).leak_t_h == 1
    drawing = audit(**changes, consumers=[METERED | {"draw_t_h": [0.6] * HOURS}, CONSUMERS[1]])
    assert drawing.ratio_to_norm == pytest.approx(audit().ratio_to_norm)


def test_a_branch_may_be_all_the_sections_that_feed_one_consumer():
    assert [[each.distance_m for each in audit(whole_branches=whole).consumers] for whole in (False, True)] == [
        [400, 600],
        [400, 400],
    ]


def test_the_sensors_error_bounds_the_result():
    result = audit(variant="time", temperature_error_c=0.3, flow_error_percent=0)
    ratio = result.ratio_to_norm
    assert dict(result.source_thermometer) == pytest.approx({"low": ratio * 2.7 / 3, "high": ratio * 3.3 / 3})
    assert dict(result.worst_case) == pytest.approx({"low": ratio * 2.4 / 3, "high": ratio * 3.6 / 3})


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"consumers": [METERED, *[CONSUMERS[1]] * 5]}, "1 of 6. The method needs 20 %, which is 2"),
        ({"source": SOURCE | {"supply_before_c": 84}}, "84.0 °C before the period and 90.0 °C at its end"),
        ({"source": SOURCE | {"flow_t_h": [9] * HOURS}}, "take 10.30 t/h, but the source sends 9.00"),
        ({"consumers": [METERED | {"supply_c": [91] * HOURS}, CONSUMERS[1]]}, "show no loss"),
        ({"sections": SECTIONS[:3]}, "to node B"),
        ({"sections": [section("S", "K", 5), section("K", "A", 500), *SECTIONS[2:]]}, "do not settle"),
        (
            {
                "source": {name: values[:239] for name, values in SOURCE.items()},
                "consumers": [METERED | {"flow_t_h": [1] * 239, "supply_c": [80] * 239}],
            },
            "239 hours",
        ),
    ],
)
def test_what_the_method_cannot_answer_is_refused_with_its_cause(changes, cause):
    with pytest.raises(CalculationError, match=cause):
        audit(**changes)


def archive(supply_c=70.0, flow_t_h=10.0, days=30):
    swing = np.sin(np.arange(24) * np.pi / 12)
    values = [np.zeros((days, 24)) + each for each in (flow_t_h, supply_c + swing, 45, 0.1, 1)]
    return Archive(*values, np.zeros(days, dtype=bool))


@pytest.mark.parametrize(
    ("series", "hours", "value", "verdict"),
    [
        ("supply_c", 3, np.nan, Verdict.MISSING),
        ("working_share", 3, 0.5, Verdict.ABNORMAL_TIME),
        ("supply_c", 3, 250, Verdict.OUT_OF_RANGE),
        ("flow_t_h", slice(None), 101, Verdict.OUT_OF_RANGE),
        ("flow_t_h", slice(None), 0, Verdict.NO_FLOW),
        ("flow_t_h", slice(None), 15, Verdict.FLOW_JUMP),
        ("supply_c", slice(12), 75, Verdict.HOTTER_THAN_SOURCE),
        ("supply_c", slice(12), 58, Verdict.DOES_NOT_FOLLOW),
        ("supply_c", slice(None), 68, Verdict.DOES_NOT_FOLLOW),
    ],
)
def test_a_spoilt_day_is_rejected_with_its_reason_and_no_other_day_is(series, hours, value, verdict):
    source, consumer = archive(flow_t_h=100), archive(68)
    getattr(consumer, series)[7, hours] = value
    verdicts = verify_consumer(consumer, source, verify_source(source, Limits()), Limits())
    assert dict(zip(np.flatnonzero(verdicts), verdicts[verdicts > 0], strict=True)) == {7: verdict}


def propose(source, bad_days, consumers=10, volume_m3=30):
    days = len(source.is_daily)
    meters = {name: np.isin(np.arange(days), bad).astype(int) for name, bad in bad_days.items()}
    return propose_period(
        date(2025, 7, 1), ("src", source, verify_source(source, Limits())), meters, consumers, volume_m3
    )


def test_the_period_has_the_most_meters_and_leaves_the_fill_time_before_it():
    window = propose(archive(), {"a": [], "b": [4], "c": [17]})
    assert (window.start, window.end) == (5, 17)
    assert propose(archive(), {"a": [], "b": []}, volume_m3=500).start == 3  # 49 hours


def test_without_a_period_the_failing_condition_and_the_meters_to_mend_are_named():
    with pytest.raises(CalculationError, match="src has at most 10 reliable days"):
        propose(archive(days=10), {"a": []})
    rising = archive()
    rising.supply_c[:] += np.arange(30)[:, None]
    with pytest.raises(CalculationError, match="allows a difference of 5 °C"):
        propose(rising, {"a": [], "b": []})
    with pytest.raises(CalculationError, match=r"1 of 10.*Meter b would count with .* days: 09\.07\.$"):
        propose(archive(), {"a": [], "b": [8, 16, 24], "c": range(0, 30, 2)})
    with pytest.raises(CalculationError, match=r"need meters with archives: 2"):
        propose(archive(), {})


@settings(max_examples=40)
@given(
    st.lists(st.sets(st.integers(0, 29), max_size=3), min_size=2, max_size=5), st.sets(st.integers(0, 29), max_size=2)
)
def test_a_period_is_proposed_exactly_when_one_exists(bad_days, source_gaps):
    source = archive()
    source.flow_t_h[list(source_gaps)] = np.nan

    def meters_in(start, end):
        sound = not source_gaps & set(range(start - 1, end))
        return sound * sum(not bad & set(range(start, end)) for bad in bad_days)

    most = max(meters_in(start, start + 10) for start in range(1, 21))
    try:
        window = propose(source, {str(at): list(bad) for at, bad in enumerate(bad_days)})
    except CalculationError:
        assert most < 2
    else:
        assert (meters_in(window.start, window.end), window.end - window.start >= 10) == (most, True)


def test_the_published_accuracy_is_what_the_simulation_gives():
    published = (Path(__file__).parents[2] / "docs/audit.md").read_text(encoding="utf-8")
    assert audit_accuracy.row("summer", 1.5, 0.5) in published
    assert np.abs(audit_accuracy.errors_percent("summer", 2.5, 0.8, networks=3)).max() < 10
