"""A year of twelve equal months of 700 hours, so that every figure can be worked out on paper."""

from decimal import Decimal
from itertools import product
from typing import get_args

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.calculation.notes import CalculationError
from apps.calculation.registry import find_calculator
from apps.calculation.tariff.comparison import compare_prices
from apps.calculation.tariff.dispatch import Unit, dispatch
from apps.calculation.tariff.electricity.schema import DeviceKind

HOURS = 8400
PERIODS = [
    {"name": f"2025-{month:02}-01", "hours": 700, "supply_c": 80, "return_c": 50, "air_c": -5, "ground_c": 5}
    for month in range(1, 13)
]
GRAPH = {"supply_design_c": 130, "return_design_c": 70, "design_air_c": -30, "air_c": 0}
GAS = {"name": "Gas", "kind": "gas", "calorific_kcal": 8400, "air_m3": 10, "flue_gas_m3": 11}
# Not in the catalogue, and new: 150 × 1.02 = 153 kg/Gcal at any load.
BOILER = {"name": "1", "type": "X", "fuel": "gas", "fuel_name": "Gas", "rated_gcal_h": 10, "years_in_service": 0}
BOILER |= {"passport_kg_gcal": 150}
HOUSE = {"name": "House", "kind": "boiler-house", "own_needs_percent": 2, "heating_gcal_h": 6}
PIPE = {"name": "A", "supply_dn": 200, "return_dn": 200, "supply_length_m": 900, "return_length_m": 900}
NETWORK = {"method": "nkrekp-1188", "periods": PERIODS, "sections": [PIPE | {"laying": "channel", "year": 2000}]}


def inputs(month=(), boilers=({},), house=(), **changes):
    """The boiler produces 3500 Gcal a month: 5 Gcal/h."""
    return {
        "name": "North",
        "year": 2025,
        "graph": GRAPH,
        "periods": [period | {"month": at} for at, period in enumerate(PERIODS, start=1)],
        "months": [{"sales_gcal": 3430} | dict(month)] * 12,
        "sites": [HOUSE | dict(house)],
        "fuels": [GAS],
        "boilers": [BOILER | each for each in boilers],
    } | changes


def plan(**changes):
    return find_calculator("source-plan").run(inputs(**changes))


def test_production_fuel_and_their_specific_rates():
    result = plan(boilers=[{"extra_startups": 4}])
    kg = 42_000 * 153 + 0.005 * 4 * 10 * 153
    assert (result.year.production, result.year.own_needs) == pytest.approx((42_000, 840))
    assert (result.reference_kg, result.boilers[0].natural) == pytest.approx((kg, kg / 1.2))
    assert (result.produced_kg_gcal, result.output_kg_gcal) == pytest.approx((kg / 42_000, kg / 41_160))


def test_own_needs_go_by_the_table_but_not_above_the_base_year():
    assert plan(house={"own_needs_percent": None}).own_needs_percent == pytest.approx(2.2)
    assert plan(house={"own_needs_percent": None}, boilers=[{"kind": "steam"}]).own_needs_percent == pytest.approx(2.26)
    assert plan(base_year={"output_gcal": 1, "own_needs_gcal": 600}).year.own_needs == pytest.approx(600)


def test_the_lower_of_the_limit_and_regime_rates_is_taken():
    assert plan(boilers=[{"regime_chart": [(40, 149), (60, 151)]}]).produced_kg_gcal == pytest.approx(150)
    assert plan(boilers=[{"regime_chart": [(40, 159), (60, 161)]}]).produced_kg_gcal == pytest.approx(153)


def test_the_better_boiler_works_first_unless_it_is_repaired_or_a_person_says_otherwise():
    better = {"name": "2", "passport_kg_gcal": 145, "rated_gcal_h": 4, "available": [0.5] + [1] * 11}
    first, second = plan(boilers=[{"fixed_gcal": {3: 3000}}, better]).boilers
    assert second.months_gcal[:3] == pytest.approx([1400, 2800, 500])
    assert first.months_gcal[:3] == pytest.approx([2100, 700, 3000])


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        (
            {"boilers": [{"available": [1, 0.4] + [1] * 10}]},
            "February 2025 the boilers must produce 3.500.000 .* 2.800",
        ),
        ({"boilers": [{"fixed_gcal": {5: 7001}}]}, "May 2025 boiler 1 is set to"),
        ({"boilers": [{"fixed_gcal": {5: 3600}}]}, "only 3.500.000 are needed"),
        ({"boilers": [{"fixed_gcal": {5: 3400}}]}, "May 2025 the boilers must produce"),
        ({"month": {"purchased_gcal": 3431}}, "exceeds the need by 1.000"),
        ({"house": {"devices": [{"name": "P", "kind": "network-pump"}]}}, "House / P: .* Its head"),
        (
            {"house": {"devices": [{"name": "P", "kind": "other-pump", "power_kw": 1, "hours": 1, "use_factor": 1}]}},
            "0.7 to 0.8",
        ),
    ],
)
def test_what_cannot_be_planned_is_refused_with_its_cause(changes, cause):
    with pytest.raises(CalculationError, match=cause):
        plan(**changes)


def test_only_what_was_worse_than_the_plan_is_an_overrun():
    base = {"output_gcal": 1000, "reference_fuel_t": 157, "loss_gcal": 1}
    found = plan(base_year=base, networks=[{"name": "N", "losses": NETWORK}]).comparisons
    assert {each.indicator: each.is_overrun for each in found} == {"losses": False, "fuel": True}


@settings(max_examples=25)
@given(
    st.fixed_dictionaries(
        {f"{name}_gcal": st.integers(0, 1500) for name in ("sales", "own_use", "transit", "foreign_loss")}
    ),
    st.floats(0, 1),
)
def test_the_plan_balances_at_every_level(month, bought):
    month["purchased_gcal"] = bought * month["sales_gcal"]
    result = plan(
        month=month, boilers=[{}, {"name": "2", "type": "ТВГ-8М"}], networks=[{"name": "N", "losses": NETWORK}]
    )
    for each in [*result.months, result.year]:
        assert each.production == pytest.approx(each.output + each.own_needs)
        assert each.output + each.purchased + each.transit_in == pytest.approx(each.network_in)
        assert each.network_in == pytest.approx(each.useful + each.losses + each.foreign_losses)
        assert each.useful == pytest.approx(each.sales + each.own_use + each.transit)
    for at, each in enumerate(result.months):
        assert sum(boiler.months_gcal[at] for boiler in result.boilers) == pytest.approx(each.production)
    assert result.year.losses == pytest.approx(find_calculator("normative-losses").run(NETWORK).total_gcal)


@settings(max_examples=60)
@given(
    st.lists(
        st.tuples(st.integers(1, 20), st.lists(st.integers(150, 175), min_size=4, max_size=4)), min_size=2, max_size=3
    ),
    st.floats(0.02, 1),
)
def test_no_sharing_that_a_plain_search_finds_burns_less(boilers, share):
    knots = [40, 60, 90, 100]
    units = [Unit(most, lambda load, rates=rates: np.interp(load, knots, rates), knots) for most, rates in boilers]
    most = np.array([unit.most for unit in units])
    load, tries = share * most.sum(), np.array(list(product(*(np.linspace(0, each, 41) for each in most[1:]))))
    tries = np.column_stack([load - tries.sum(axis=1), tries])
    tries = tries[(tries[:, 0] >= 0) & (tries[:, 0] <= most[0])]

    def burnt(shares):
        return sum(shares[..., at] * unit.rate(100 * shares[..., at] / unit.most) for at, unit in enumerate(units))

    found = dispatch(units, load)
    assert found.sum() == pytest.approx(load)
    assert np.all((found >= -1e-9) & (found <= most * (1 + 1e-9)))
    assert burnt(found) <= burnt(tries).min(initial=np.inf) * 1.0002


def pumped(flow_t_h, head_m, hours=HOURS, efficiency=0.7):
    return flow_t_h * head_m / 367.2 / (efficiency * 0.885 * 0.98) * hours


# 6 Gcal/h of radiators at 130 °C hold 90.6 m³. Water at 65 °C and 1 MPa weighs 0.981 t/m³.
MAKEUP = 0.0025 * 90.6 * 0.981
AIR, FLUE_GAS = 153 * 5 / 1.2 * 10 * 1.075 * 300.5 / 273, 153 * 5 / 1.2 * 11 * 1.4 * 438 / 273
STEAM = 5000 / 540
HOT = {"house": {"hot_water_gcal_h": 2}}
BUILDING = {"height_m": 30, "length_m": 100, "inlet_head_m": 20}
POWERED = {"power_kw": 2, "hours": 1000}
CURVE = [(0, 60, 0.1), (200, 40, 0.9)]
NETWORK_T_H = 1.05 * 100 + MAKEUP
DEVICES = [
    ("fan", {"boiler": "1", "head": 200, "efficiency": 0.7}, {}, 1.1 * pumped(AIR / 1000, 200)),
    # At 0.5 of its flow; 20 kW rated; 300.5 / 293 to the passport's air.
    (
        "fan",
        {"boiler": "1", "flow": 9000, "rated_flow": 18_000, "rated_head": 306, "efficiency": 0.75},
        {},
        20 * 0.5 * 1.1 * 293 / 300.5 * HOURS,
    ),
    (
        "exhauster",
        {"boiler": "1", "head": 100, "efficiency": 0.7},
        {},
        1.2 * pumped(FLUE_GAS / 1000, 100) * 0.98 / 0.93,
    ),
    ("burner-fan", {"boiler": "1", "power_kw": 2}, {}, 2 * 0.95 * HOURS),
    ("burner-fan", {"boiler": "1", "power_kw": 2, "variable_speed": True}, {}, 2 * 1.05 * 0.5 * HOURS),
    ("feed-pump", {}, {"boilers": [{"kind": "steam"}], "house": {"steam_kgf_cm2": 8}}, pumped(STEAM * 1.05, 83)),
    # The boiler gives 60 × 0.5 + 65 = 95 °C: 100 × 15 / 30 × (1 − 15 / 45).
    ("recirculation-pump", {}, {}, pumped(100 / 3, 20)),
    ("raw-water-pump", {}, {}, pumped(1.2 * (MAKEUP + 1.5), 27.5)),
    (
        "raw-water-pump",
        {},
        {"boilers": [{"kind": "steam"}]},
        pumped(1.25 * (STEAM * (0.98 * 0.05 + 0.05 + 0.0042) + 1.004 * MAKEUP), 27.5),
    ),
    ("makeup-pump", {"head": 40}, {}, pumped(MAKEUP, 40)),
    ("makeup-pump", {"head": 40, "tank_m3": 5}, {}, pumped(0.5, 40)),
    ("network-pump", {"head": 50}, {}, pumped(NETWORK_T_H, 50)),
    ("network-pump", {"head": 50, "overhauls": 5, "wear_percent": 2}, {}, pumped(NETWORK_T_H, 50, efficiency=0.65)),
    ("network-pump", {"curve": CURVE, "flow": 200, "count": 2}, {}, pumped(200, 50, efficiency=0.5)),
    (
        "network-pump",
        {"curve": CURVE, "head": 30, "variable_speed": True},
        {},
        pumped(NETWORK_T_H, 30, efficiency=0.9) * 1.02 / 0.98,
    ),
    # 11.6 MW with parallel heaters: 100 + 1.2 × 2000 / (70 − 30).
    (
        "boosting-pump",
        {"head": 20},
        {"house": HOT["house"] | {"hot_water_scheme": "parallel"}},
        pumped(160, 20, efficiency=0.725),
    ),
    (
        "hot-water-booster",
        BUILDING | {"power_kw": 8, "motor_efficiency": 0.885},
        HOT,
        pumped(46.8, 35.42, 6300) + 2 * 2100,
    ),
    ("circulation-pump", {"share": 0.8}, HOT, pumped(34, 20)),
    ("circulation-booster", BUILDING, HOT, pumped(46.8 + 20.4, 32.802, 6300) + pumped(34, 15.2, 2100)),
    ("mixing-pump", {"length_m": 400, "flow": 40, "hours": 900}, {}, pumped(40, 39.6, 900, 0.7 * 0.95)),
    *((kind, POWERED, {}, 1500) for kind in ("fuel-handling", "other-pump", "treatment-pump")),
    *((kind, POWERED, {}, 1400) for kind in ("sanitary-fan", "vacuum-pump", "ventilation")),
    ("drainage-pump", POWERED, {}, 1600),
    ("magnetic-treatment", {"count": 2}, {}, 0.45 * HOURS),
    ("lighting", {"power_kw": 2}, {}, 7680),
    ("dark-room-lighting", {"power_kw": 2}, {}, 12_320),
    ("outdoor-lighting", {"power_kw": 2}, {}, 9600),
    ("instrument", {"count": 4}, {}, 840),
    ("cabinet", {}, {}, 1.5 * HOURS),
    ("equipment-test", {"tested": "blower", "size": 0.9, "count": 2}, {}, 200),
    ("boiler-test", {"boiler": "1"}, {}, 150),
    ("planned-test", {"energy_kwh": 77}, {}, 77),
]


@pytest.mark.parametrize(("kind", "device", "changes", "kwh"), DEVICES)
def test_each_class_of_equipment(kind, device, changes, kwh):
    house = changes.get("house", {}) | {"devices": [{"name": "D", "kind": kind, **device}]}
    assert sum(plan(**changes | {"house": house}).kwh.values()) == pytest.approx(kwh, rel=2e-4)


def test_no_class_of_equipment_is_left_out():
    assert {kind for kind, *_ in DEVICES} == set(get_args(DeviceKind))


def test_auxiliary_needs_and_grid_losses_are_shared_as_the_activities_use():
    devices = [
        {"name": "A", "kind": "other-pump", **POWERED},
        {"name": "B", "kind": "treatment-pump", "count": 3, **POWERED},
        {"name": "C", "kind": "planned-test", "energy_kwh": 4000},
    ]
    result = plan(house={"devices": devices, "grid": ["transformer", "low_voltage"]})
    assert result.kwh == pytest.approx({"production": 2625, "transport": 7875, "supply": 0})
    assert result.kwh_gcal["production"] == pytest.approx(2625 / 41_160)


def test_solid_fuel_takes_k4_and_its_preparation():
    boiler = {"type": "НИИСТУ-5", "fuel": "hard-coal", "fuel_name": "Coal", "passport_kg_gcal": None, "rated_gcal_h": 5}
    result = plan(boilers=[boiler], fuels=[{"name": "Coal", "kind": "hard-coal", "calorific_kcal": 5600}])
    assert result.boilers[0].natural == pytest.approx(42_000 * 213.2 * 1.17 / 0.8)
    assert result.kwh["production"] == pytest.approx(7 * 42_000)


def priced(gas, wages, sales=3430):
    lines = [{"activity": "transport", "name": "Wages", "amount": wages}]
    data = {"sources": [inputs(month={"sales_gcal": sales})], "prices": {"fuels": {"Gas": gas}, "lines": lines}}
    return find_calculator("tariff-justification").run(data).build_up


def test_the_price_and_what_moved_it():
    earlier, later = priced(8000, 411_600), priced(9000, 411_600, sales=1715)
    # 5355 thousand m³ at 8000, over 41 160 Gcal.
    assert [each.price for each in earlier.activities] == [Decimal("1040.82"), 10, 0]
    fuel, wages = compare_prices(earlier, later)
    assert (float(fuel.by_price), float(fuel.by_quantity + fuel.by_sales)) == pytest.approx((130.102, 0), abs=1e-3)
    assert (wages.by_price, wages.by_quantity, wages.by_sales) == (0, 0, 10)
