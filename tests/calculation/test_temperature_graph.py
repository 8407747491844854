import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from apps.calculation.temperature_graph import GraphInput, temperature_graph

SUMY = {"supply_design_c": 110, "mixed_design_c": 95, "return_design_c": 70, "indoor_c": 18, "design_air_c": -24}


def graph(air_c, **changes):
    return temperature_graph(GraphInput(**SUMY | changes, air_c=air_c))


# Sumy State University's algorithm, table 3.1.1: March, November and December.
@pytest.mark.parametrize(
    ("air_c", "supply_c", "return_c"), [(-2.4, 67.55, 48.12), (-0.2, 62.95, 45.62), (-5.4, 73.72, 51.43)]
)
def test_matches_the_published_table(air_c, supply_c, return_c):
    result = graph(air_c)
    assert (result.supply_c, result.return_c) == pytest.approx((supply_c, return_c), abs=0.01)


def test_beyond_the_design_temperature_it_holds_and_says_so():
    result = graph(-40)
    assert (result.supply_c, result.mixed_c, result.return_c) == pytest.approx((110, 95, 70))
    assert "outside the graph" in result.warnings[0].text


def test_within_a_cut_off_both_pipes_stay_as_at_its_start():
    result = graph(8, min_supply_c=67.55)
    assert (result.supply_c, result.return_c) == pytest.approx((67.55, 48.12), abs=0.01)


def test_a_graph_in_the_wrong_order_is_refused():
    with pytest.raises(ValidationError, match="must fall in this order"):
        graph(0, return_design_c=120)


@given(st.floats(-60, 40), st.floats(0, 30))
def test_colder_air_never_takes_cooler_water(air_c, colder_by):
    warm, cold = graph(air_c, min_supply_c=60), graph(max(air_c - colder_by, -70), min_supply_c=60)
    assert cold.supply_c >= warm.supply_c - 1e-9
    assert warm.supply_c >= warm.mixed_c >= warm.return_c >= 18
