"""Expected values are worked out here from the printed tables, or are ZuluThermo's."""

import math
from typing import get_args

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from apps.calculation.losses.explanation import explain_section
from apps.calculation.losses.schema import LossInput
from apps.calculation.losses.sections import Insulation, Laying
from apps.calculation.losses.totals import normative_losses
from apps.calculation.notes import CalculationError

# A thousand metres for a thousand hours, so that a loss in Gcal is the norm in kcal/(m·h).
TABLE_POINT = {"name": "p", "hours": 1000, "supply_c": 90, "return_c": 50, "air_c": 5, "ground_c": 5, "cold_water_c": 5}
SECTION = {"name": "s", "dn": 200, "length_m": 1000, "laying": "channel", "year": 2010}


def losses(method, period=(), terms=(), **section):
    data = {"method": method, "periods": [TABLE_POINT | dict(period)], "sections": [SECTION | section], **dict(terms)}
    return normative_losses(LossInput.model_validate(data))


def warnings_of(result):
    return " ".join(warning.note.text for warning in result.warnings)


@pytest.mark.parametrize(
    ("section", "kcal_m_h"),
    [
        ({"year": 1980, "laying": "indoor"}, (52 + 18 * 15 / 25) + 38),
        ({"year": 1980, "laying": "overhead"}, (60 + 18 * 15 / 25) + 46),
        ({"year": 1989}, 130),
        ({"year": 1980, "laying": "channelless"}, 130),
        ({"year": 1990, "laying": "overhead"}, (32 + 24 * 0.8) + 32),
        ({"year": 1995, "laying": "overhead", "year_round": False}, (38 + 28 * 0.8) + 38),
        ({"year": 1995, "laying": "tunnel"}, ((25 + 26 * 0.8) + 25) * 0.85),
        ({"year": 1995, "laying": "channelless"}, 77 + 48 / 1.163),
        ({"year": 1995, "laying": "channelless", "insulation": "foam"}, (77 + 48 / 1.163) * 0.7),
        ({"year": 1995, "laying": "channelless", "insulation": "polymer-concrete"}, (77 + 48 / 1.163) * 0.9),
        ({"year": 1997}, 46 + 22 / 1.163),
        ({"year": 1997, "year_round": False}, 57 + 26 / 1.163),
        ({"year": 1998, "laying": "overhead"}, (26 + 20 * 0.8) + 26),
        ({"year": 2000, "laying": "indoor"}, (20 + 20 * 0.8) + 20),
        ({"year": 2003, "laying": "channelless"}, 42 + 19 / 1.163),
        ({"year": 2003, "year_round": False}, 47 + 22 * 19 / 23),
        ({"year": 2004}, 52),
        ({"year_round": False}, 61),
        ({"year_round": False, "over_5000_h": True}, 52),
        ({"laying": "overhead"}, (24 + 19 * 0.8) + 24),
        ({"laying": "indoor"}, (19 + 21 * 0.8) + 19),
        ({"laying": "channelless"}, 80),
        ({"dn": 175}, (43 + 52) / 2),
    ],
)
def test_order_325_takes_the_right_table(section, kcal_m_h):
    assert losses("order-325", **section).insulation_gcal == pytest.approx(kcal_m_h * 1.15)


@pytest.mark.parametrize(
    ("section", "watts_m"),
    [
        ({"year": 1989}, 151),
        ({"year": 1980, "laying": "overhead"}, (70 + 20 * 15 / 25) + 53),
        ({"laying": "overhead"}, (37 + 28 * 0.8) + 37),
        ({"laying": "overhead", "year_round": False}, (44 + 33 * 0.8) + 44),
        ({"laying": "indoor"}, (29 + 30 * 0.8) + 29),
        ({"laying": "tunnel", "year_round": False}, ((36 + 34 * 0.8) + 36) * 0.85),
        ({"year": 1990, "year_round": False}, 66 + 26),
        # The tables for over 5000 hours assume ground at 10 °C, so their columns stand at 47.5 and 60 °C.
        ({}, 66 + (76 - 66) * (65 - 47.5) / 12.5),
        ({"laying": "channelless"}, 116 + (137 - 116) * (65 - 47.5) / 12.5),
        ({"laying": "channelless", "year_round": False}, 101 + 54),
        ({"laying": "channelless", "year_round": False, "insulation": "foam"}, 155 * 0.7),
        ({"laying": "channelless", "year_round": False, "insulation": "preinsulated-0.033"}, 155 * 0.4),
        ({"laying": "channelless", "year_round": False, "insulation": "preinsulated-0.027"}, 155 * 0.33),
        ({"laying": "overhead", "dn": 1200}, (124 + 77 * 0.8) + 124 + ((35 + 19 * 0.8) + 35) * math.pi * 0.2),
    ],
)
def test_resolution_1188_takes_the_right_table(section, watts_m):
    assert losses("nkrekp-1188", **section).insulation_gcal == pytest.approx(watts_m * 1.15 / 1.1622)


def test_an_old_overhead_supply_pipe_uses_only_the_columns_of_clause_3_9():
    result = losses("nkrekp-1188", {"supply_c": 55}, dn=None, supply_dn=150, laying="overhead", year=1980)
    assert result.insulation_gcal == pytest.approx((58 - (75 - 58) * 20 / 25) * 1.15 / 1.1622)


@pytest.mark.parametrize(("laying", "norm", "beta"), [("channel", 34, 1.2), ("channelless", 50, 1.15)])
def test_small_pipes_have_more_local_losses_unless_buried(laying, norm, beta):
    assert losses("order-325", dn=100, laying=laying).insulation_gcal == pytest.approx(norm * beta)


def test_order_325_scales_the_annual_norm_to_the_period():
    annual = {"annual": {"supply_c": 90, "return_c": 50, "air_c": 5, "ground_c": 5}}
    result = losses("order-325", {"supply_c": 120, "return_c": 60, "ground_c": 2}, annual)
    assert result.insulation_gcal == pytest.approx(52 * 1.15 * 88 / 65)


# ZuluThermo's kcal/h in the Krasnoyarsk study (Siberian Federal University, 2023, table 2). It does not give
# the ground's temperature, and these land about 4 % under it.
@pytest.mark.parametrize(
    ("dn", "length_m", "kcal_h"),
    [(300, 144.75, 11493.57 + 4920.74), (150, 97, 4865.41 + 2086.52), (80, 73, 2845.21 + 1217.75)],
)
def test_order_325_is_near_zuluthermo(dn, length_m, kcal_h):
    annual = {"annual": {"supply_c": 90, "return_c": 50, "air_c": 1.3, "ground_c": 5}}
    hour = {"hours": 1, "supply_c": 130, "return_c": 70, "air_c": -37}
    result = losses("order-325", hour, annual, dn=dn, length_m=length_m, correction=0.95)
    assert result.insulation_gcal * 1e6 == pytest.approx(kcal_h, rel=0.06)


def test_a_lone_return_pipe_takes_its_own_column():
    assert losses("order-325", dn=None, return_dn=200, year=1980).insulation_gcal == pytest.approx(51 * 1.15)


@pytest.mark.parametrize(("method", "leaking_c"), [("nkrekp-1188", 70), ("order-325", 80)])
def test_leakage(method, leaking_c):
    volume_m3 = 2 * 1000 * math.pi * 0.207**2 / 4
    # Steam tables give 0.978 t/m³ at 70 °C.
    assert losses(method).leakage_gcal == pytest.approx(0.0025 * volume_m3 * 0.978 * (leaking_c - 5), rel=5e-4)


def test_filling_adds_its_water_once():
    result = losses("order-325", terms={"leak_percent_h": 0, "filling_volumes": 1.5})
    assert result.leakage_gcal == pytest.approx(1.5 * 67.307 * 0.9926 * 35 / 1000, rel=1e-3)


@pytest.mark.parametrize(
    ("method", "period", "section", "expected"),
    [
        ("nkrekp-1188", {"supply_c": 130}, {"dn": 800, "laying": "overhead"}, "doubtful value at DN 800"),
        ("nkrekp-1188", {}, {"year": 1980, "laying": "indoor"}, "no table for pipes indoors"),
        ("nkrekp-1188", {"hours": 5600}, {"year_round": False}, "over 5000 hours"),
        ("order-325", {}, {"dn": 20}, "outside table 4.3"),
        ("order-325", {}, {"year": 1950}, "no norms before 1959"),
        ("order-325", {}, {"insulation": "foam"}, "no factor for this insulation"),
        ("order-325", {}, {"year": 2000, "year_round": False}, "It is estimated"),
    ],
)
def test_every_stretch_of_a_table_is_warned_of(method, period, section, expected):
    assert expected in warnings_of(losses(method, period, **section))


def test_a_doubtful_cell_that_is_not_used_gives_no_warning():
    assert losses("nkrekp-1188", dn=800, laying="overhead").warnings == []


@pytest.mark.parametrize(
    "section",
    [{"dn": None}, {"length_m": -1}, {"length_m": None}, {"laying": "sky"}, {"lenght_m": 5}, {"length_m": math.nan}],
)
def test_a_faulty_section_is_refused(section):
    with pytest.raises(ValidationError):
        losses("order-325", **section)


def test_water_no_warmer_than_the_ground_is_refused():
    with pytest.raises(CalculationError, match="no warmer"):
        losses("order-325", {"supply_c": 5, "return_c": 5})


sections = st.fixed_dictionaries(
    {
        "name": st.just("s"),
        "dn": st.integers(15, 1400),
        "length_m": st.floats(1, 5000),
        "laying": st.sampled_from(get_args(Laying)),
        "year": st.integers(1950, 2030),
        "insulation": st.sampled_from(get_args(Insulation)),
        "year_round": st.booleans(),
    }
)


def year_of(method, rows, supply_c):
    summer = {"name": "summer", "hours": 3760, "heating": False, "supply_c": 70, "return_c": 42, "air_c": 16}
    periods = [TABLE_POINT | {"hours": 5000, "supply_c": supply_c, "air_c": -6}, summer]
    return LossInput.model_validate({"method": method, "periods": periods, "sections": rows})


@given(st.sampled_from(["order-325", "nkrekp-1188"]), sections, st.floats(55, 150))
def test_two_single_pipes_lose_what_the_pair_does(method, section, supply_c):
    singles = [section | {"dn": None, f"{side}_dn": section["dn"]} for side in ("supply", "return")]
    pair, supply, back = normative_losses(year_of(method, [section, *singles], supply_c)).sections
    assert supply.insulation_gcal > 0
    assert supply.total_gcal + back.total_gcal == pytest.approx(pair.total_gcal)


@given(st.sampled_from(["order-325", "nkrekp-1188"]), st.lists(sections, min_size=1, max_size=5), st.floats(55, 150))
def test_sections_periods_and_explanations_add_up(method, rows, supply_c):
    data = year_of(method, rows, supply_c)
    result = normative_losses(data)
    assert sum(period.total_gcal for period in result.periods) == pytest.approx(result.total_gcal)
    assert sum(section.total_gcal for section in result.sections) == pytest.approx(result.total_gcal)
    working = explain_section(data, data.sections[-1])
    shown = sum(
        norm * each.factor * each.pipe.length_m * period.hours / (1e6 if method == "order-325" else 1162200)
        for period in working.periods
        for (_difference, norm), each in zip(period.norms, working.pipes, strict=True)
    )
    assert shown == pytest.approx(result.sections[-1].insulation_gcal)
    assert all(step.text for each in working.pipes for step in each.steps)
