"""The new house of the Krasnoyarsk study. Expected figures are the printed ones, except where a comment says."""

from decimal import Decimal

import pytest

from apps.calculation.connection import lifetime, substation
from apps.calculation.insulation import built_w_m_k
from apps.calculation.notes import CalculationError
from apps.calculation.registry import find_calculator

# The way from the boiler house: lengths and bores. The study gives no loads, so its 3.39 bar at the house are set.
WAY = [(1140, 414), (101, 414), (34.32, 414), (81.4, 414), (144.75, 309), (142.5, 309)]
NETWORK = {
    "source": {"node": "0", "supply_c": 130, "supply_bar": 8.278, "return_bar": 4.87},
    "ambient_c": 5,
    "leak_percent_h": 0.25,
    "sections": [
        {"name": f"s{at}", "from": str(at), "to": str(at + 1), "length_m": length_m, "inner_diameter_mm": mm}
        for at, (length_m, mm) in enumerate(WAY)
    ],
}
INSULATION = {"supply_c": 90, "return_c": 50, "ambient_c": -37, "norm_w_m": 37}
# 86 387.67 a kilometre, times the index of 8.9.
LIFE = {"route_price_m": "768.850263", "heat_price_gcal": "2038.74", "water_price_t": "30.94"}
# Table 6, as prices of one.
PRICES = [
    ("flowmeter", 65, 79_600), ("flowmeter", 25, 75_400), ("mud-trap", 80, 12_893), ("strainer", 80, 8693),
    ("strainer", 65, 12_337), ("strainer", 32, 2102), ("strainer", 25, 1708), ("heat-computer", None, 56_829),
    ("thermometer", None, 259), ("gauge", None, 559), ("controller", None, 36_540), ("ball-valve", 50, 3801),
    ("ball-valve", 65, 6612), ("ball-valve", 80, 9089), ("ball-valve", 25, "1098.45"), ("butterfly-valve", 65, 1708),
    ("butterfly-valve", 32, 4492), ("heating-exchanger", None, 129_114), ("hot-water-exchanger", None, 106_830),
    ("pump", None, 203_682), ("check-valve", 25, 3323), ("check-valve", 32, 3330), ("check-valve", 65, 5258),
    ("solenoid-valve", 25, 13_952), ("air-sensor", None, 1556),
]  # fmt: skip
VALVES = [(15, 4, 1), (20, 4, 73_122), (20, 6.3, 1), (25, 10, 1), (32, 10, 81_232), (32, 16, 1), (40, 10, 1)]
STUDY = {
    "network": NETWORK,
    "node": "6",
    "house": {"name": "House", "heating_gcal_h": 0.1429, "hot_water_gcal_h": 0.252, "supply_c": 130, "return_c": 70},
    "length_m": 18,
    "short_leg_m": 4.5,
    "design_air_c": -37,
    "insulation": INSULATION,
    "life": LIFE,
    "catalogue": [{"kind": kind, "dn": dn, "price": price} for kind, dn, price in PRICES]
    + [{"kind": "control-valve", "dn": dn, "kvs": kvs, "price": price} for dn, kvs, price in VALVES],
}


def study(**changes):
    return find_calculator("connection-study").run(STUDY | changes)


@pytest.fixture(scope="module")
def house():
    return study()


def test_the_pipe_its_insulation_and_its_bend(house):
    assert (house.dn, house.flow_t_h / 3.6, house.is_feasible) == (80, pytest.approx(2.44, abs=0.01), True)
    own = house.insulation
    assert (own.thickness_mm, own.channel_air_c, own.loss_w_m) == pytest.approx((55, -26.419, 37.117), rel=1e-4)
    bend = house.bend
    assert bend.elongation_mm == pytest.approx(37.27, abs=0.01)
    # The study reads 0.0214 from a handbook, where its own figures give 0.0215.
    assert (bend.stress_a_kgf_mm2, bend.stress_b_kgf_mm2, bend.stress_c_kgf_mm2) == pytest.approx(
        (4.56, 1.124, 1.98), rel=0.01
    )


def test_the_circuits(house):
    assert [each.flow_t_h for each in house.circuits] == pytest.approx([2.38, 5.716, 6.4, 4.2], rel=3e-3)
    assert [each.diameter_mm for each in house.circuits] == pytest.approx([41, 64.8, 69, 54], rel=0.025)
    assert [each.dn for each in house.circuits] == [50, 65, 80, 65]
    # Printed as 2326.6 Pa, which its own numbers do not give.
    assert substation.local_loss_pa(0.0025, 80) == pytest.approx(2640, rel=3e-3)


def test_the_valves_and_orifices(house):
    heating, hot_water = house.controls
    assert house.head_bar == pytest.approx(8.26 - 4.87, abs=0.005)
    assert [(each.valve.dn, each.valve.kvs) for each in house.controls] == [(20, 4), (32, 10)]
    found = (
        heating.kv,
        heating.least_dn,
        heating.open_bar,
        heating.needed_bar,
        heating.throttled_m,
        heating.orifice_mm,
    )
    assert found == pytest.approx((4.34, 16.74, 0.35, 0.7, 26.9, 6.8), rel=0.015)
    assert (hot_water.flow_m3_h, hot_water.kv, hot_water.least_dn) == pytest.approx((6.84, 10.8, 28.4), rel=3e-3)
    # The study picks Kvs 10 and goes on with 12.5. With 10 the valve takes 0.468 bar, and 25.2 m are left.
    assert (hot_water.open_bar, hot_water.orifice_mm) == pytest.approx((0.468, 10 * (6.4**2 / 25.2) ** 0.25), rel=5e-3)


def test_the_costs(house):
    assert (house.cost.equipment, house.cost.pipes, house.cost.unpriced) == (
        Decimal("1306830.80"),
        Decimal("13839.30"),
        0,
    )
    assert (house.leak_t_h, house.leaked_gcal_h) == pytest.approx((0.00046, 47.81e-6), rel=0.06)
    printed = lifetime.cost(lifetime.LifeTerms(**LIFE), 18, house.equipment, 1002.58e-6, 47.81e-6, 0.00046)
    assert (printed.hours, float(printed.lost_heat), float(printed.leaked_water)) == pytest.approx(
        (172_080, 351_731.5, 2449.11), abs=0.2
    )
    assert float(printed.total) == pytest.approx(1_691_686.61, rel=1e-4)


def test_the_reliability(house):
    chances = [house.reliability[years - 1] for years in (1, 3, 8, 9, 30)]
    assert [each.probability for each in chances] == pytest.approx([0.9202, 0.7792, 0.5142, 0.4731, 0.0825], abs=3e-4)
    assert [each.grade for each in chances] == ["high", "reliable", "low", "unreliable", "unreliable"]


def test_the_spare_flow_is_the_most_that_brings_no_finding(house):
    def findings(flow_t_h):
        consumer = {"node": "6", "flow_t_h": flow_t_h, "return_c": 70, "needed_bar": house.controls[1].needed_bar}
        return find_calculator("network-regime").run(NETWORK | {"consumers": [consumer]}).findings

    assert findings(house.spare_t_h) == []
    assert findings(house.spare_t_h * 1.01)[0].note.code == house.spare_limit.code


def test_what_stands_in_a_connections_way():
    assert [each.kind for each in study(dn=65).findings] == ["steep"]
    assert "At House the return is" in study(dn=25).faults[0].text
    assert "its boilers give 0.30" in study(source_gcal_h=0.3).faults[0].text
    assert not study(short_leg_m=1).is_feasible
    with pytest.raises(CalculationError, match=r"no control valve of DN 28.4"):
        study(catalogue=[{"kind": "control-valve", "dn": 20, "kvs": 4}])
    with pytest.raises(CalculationError, match=r"does not meet 2.0 W/m"):
        study(insulation=INSULATION | {"norm_w_m": 2})


def test_a_regimes_pipe_with_this_insulation_loses_the_same():
    assert built_w_m_k("channel", 82, 55, 0.025) * (127 + 87) == pytest.approx(37.117, rel=1e-4)
