import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from apps.calculation.act.findings import FindingInput, two_party_act
from apps.calculation.bare_pipe import BarePipeInput, bare_pipe
from apps.calculation.notes import CalculationError

# The worked example of the contract's annex 7.
EXAMPLE = {
    "outer_diameter_mm": 426, "length_m": 750, "water_c": 78, "air_c": -21, "wind_m_s": 6.4, "terrain": "broken",
    "flow_t_h": 460, "days": 28,
}  # fmt: skip


def pipe(**changes):
    return bare_pipe(BarePipeInput.model_validate(EXAMPLE | changes))


def test_the_annexes_example_with_its_radiation_put_right():
    found = pipe()
    assert (found.reynolds, found.convective_kcal_m2_h_c) == pytest.approx((164890, 10.975), rel=1e-5)
    # It prints 4.348, which is what air at 0 °C gives in the fourth power.
    radiative = 4.97 * 0.9 * (3.51**4 - 2.52**4) / 99
    drop = 99 * (1 - math.exp(-(10.975 + radiative) * math.pi * 426 * 750 / 460e6))
    assert found.loss_gcal == pytest.approx(24 * 28 * 460 * drop / 1000, rel=1e-5)


def test_a_slow_wind_takes_the_laminar_formula_and_a_known_angle_its_table():
    found = pipe(outer_diameter_mm=32, wind_m_s=0.5, air_c=0, terrain="urban", wind_angle_deg=45)
    reynolds = 1000 * 0.5 * 0.632 * 32 / 13.28
    assert found.convective_kcal_m2_h_c == pytest.approx(4.3 * 0.82 * math.sqrt(reynolds) * 2.1 / 32)


def test_without_a_flow_the_water_does_not_cool_and_the_result_says_so():
    found = pipe(flow_t_h=None)
    assert found.loss_kcal_h == pytest.approx(16.0109 * math.pi * 426 * 750 * 99 / 1000, rel=1e-5)
    assert "overstates" in found.warnings[0].text


@given(st.floats(0.05, 20), st.floats(-49, -1))
def test_at_the_critical_length_the_water_is_at_zero_and_beyond_it_there_is_no_loss(flow, air):
    critical = pipe(flow_t_h=flow, air_c=air).critical_length_m
    assert pipe(flow_t_h=flow, air_c=air, length_m=critical * 0.999999).outlet_c == pytest.approx(0, abs=1e-3)
    frozen = pipe(flow_t_h=flow, air_c=air, length_m=critical * 1.001)
    assert (frozen.freezes, frozen.loss_gcal) == (True, None)


@pytest.mark.parametrize(
    "changes", [{"air_c": -50}, {"water_c": 20, "air_c": 20}, {"terrain": "moon"}, {"length_m": 0}]
)
def test_input_outside_the_method_is_refused(changes):
    with pytest.raises(ValidationError):
        pipe(**changes)


def finding(kind, **fields):
    return two_party_act(FindingInput(kind=kind, start="2025-02-01", end="2025-02-03", price=1000, **fields))


def test_a_frozen_pipe_is_not_billed():
    with pytest.raises(CalculationError, match="freezes after"):
        finding("bare-pipe", pipe=EXAMPLE | {"flow_t_h": 1})


def test_a_leak_is_billed_above_its_norm_for_heat_and_water():
    found = finding(
        "leak", leak={"flow_m3_h": "1.1", "norm_m3_h": "0.1", "water_c": 80, "cold_water_c": 5, "price_per_t": 30}
    )
    tonnes = 48 * 0.9722  # steam tables: 972.2 kg/m³ at 80 °C and 1 MPa
    assert [float(row.quantity) for row in found.rows] == pytest.approx([tonnes * 0.075, tonnes], abs=1e-3)
    assert float(found.amount) == pytest.approx(3500 + tonnes * 30, abs=0.02)


@pytest.mark.parametrize(
    ("kind", "fields", "gcal", "amount"),
    [
        ("unaccounted", {"gcal": 10, "factor": "1.5"}, 10, 15_000),
        ("breach", {"gcal": 10, "factor": "1.5"}, 0, 5000),
        ("interruption", {"gcal": 8, "hours": 12}, -2, -2000),
        ("poor-quality", {"gcal": 10, "percent": 15}, 0, -1500),
        ("agreed", {"gcal": -3}, -3, -3000),
    ],
)
def test_each_kind_of_act_and_its_cancellation(kind, fields, gcal, amount):
    for sign, found in ((1, finding(kind, **fields)), (-1, finding(kind, cancels=True, **fields))):
        assert (found.quantity_gcal, found.amount) == (sign * gcal, sign * amount)
