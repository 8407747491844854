"""Expected values are those printed in Sumy State University's algorithm (2019), or its own sums where it slips."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from apps.calculation.demand import DemandInput, heat_demand
from apps.calculation.losses.schema import LossInput
from apps.calculation.losses.totals import normative_losses
from apps.calculation.notes import CalculationError

# Hours, heating or not, air, ground, supply, return.
PERIODS = [
    (744, 1, -7.9, 4.1, 78.77, 54.1), (672, 1, -7.6, 4.4, 78.17, 53.79), (744, 1, -2.4, 3.4, 67.55, 48.12),
    (432, 1, 6.4, 4.9, 60, 37.59), (288, 0, 6.4, 4.9, 60, 37.59), (744, 0, 14, 8.6, 60, 35),
    (720, 0, 17.6, 12.5, 60, 35), (744, 0, 19.3, 15.9, 60, 35), (744, 0, 18.4, 17.6, 60, 35),
    (720, 0, 12.9, 17.4, 60, 35), (120, 0, 6.4, 14.8, 60, 37.59), (624, 1, 6.4, 14.8, 60, 37.59),
    (720, 1, -0.2, 11.2, 62.95, 45.62), (744, 1, -5.4, 8, 73.72, 51.43),
]  # fmt: skip
FIELDS = ("hours", "heating", "air_c", "ground_c", "supply_c", "return_c")
TERMS = {"design_air_c": -24, "heating_air_c": -2.5, "supply_design_c": 110, "return_design_c": 70}
OLD = {"year": 1988, "laying": "channel", "correction": 1.7}
SECTIONS = [
    OLD | {"name": "1", "dn": 300, "length_m": 15, "heating_gcal_h": 1.651, "hot_water_gcal_h": 0.699},
    # Its table calls it a channel, but its norms and its β are a tunnel's.
    OLD
    | {"name": "2", "dn": 150, "length_m": 20, "heating_gcal_h": 0.558, "hot_water_gcal_h": 0.367, "laying": "tunnel"},
    OLD | {"name": "3", "dn": 100, "length_m": 12, "heating_gcal_h": 0.123, "year_round": False},
]


def estimate(sections=SECTIONS, colder_c=0, **terms):
    periods = [dict(zip(FIELDS, row, strict=True)) | {"name": str(at)} for at, row in enumerate(PERIODS)]
    periods = [period | {"air_c": period["air_c"] - colder_c} for period in periods]
    ageing = TERMS | {"year": 2019, "heating_gcal_h": 1.651, "hot_water_gcal_h": 0.699, "summer_hot_water_factor": 1.2}
    data = {"method": "sumy-2019", "periods": periods, "sections": sections}
    return normative_losses(LossInput.model_validate(data | {"ageing": ageing | {"systems_m3": 2.399} | terms}))


@pytest.mark.parametrize(
    ("loads", "printed"),
    [
        ((1.651, 0.699, 1.2), (3771.36, 2472.13, 6243.49, 43.45, 9.2, 52.65)),
        ((0.558, 0.367, 0.85), (1274.63, 1128.12, 2402.75, 14.68, 4.83, 19.51)),
        ((0.123, 0, 1.2), (280.97, 0, 280.97, 3.24, 0, 3.24)),
    ],
)
def test_each_sections_demand_and_flow(loads, printed):
    given_ = dict(zip(("heating_gcal_h", "hot_water_gcal_h", "summer_hot_water_factor"), loads, strict=True))
    found = heat_demand(DemandInput(**TERMS, **given_, heating_hours=4680, summer_hours=4080))
    names = ("heating_gcal", "hot_water_gcal", "total_gcal", "heating_flow_m3_h", "hot_water_flow_m3_h", "flow_m3_h")
    assert [getattr(found, name) for name in names] == pytest.approx(printed, rel=2e-3)


def test_ventilation_runs_sixteen_hours_a_day_and_holds_water():
    found = heat_demand(DemandInput(**TERMS, ventilation_gcal_h=0.123, heating_hours=4680, summer_hours=0))
    assert (found.total_gcal, found.systems_m3) == pytest.approx((280.97 * 16 / 24, 2.399), rel=1e-3)


def test_each_sections_losses_volume_and_material():
    result = estimate()
    sections = result.ageing.sections
    # The source rounds λ to two decimals.
    assert sections.supply_kcal_m_h == pytest.approx([72.97, 32.92, 60.62], rel=0.007)
    assert sections.return_kcal_m_h == pytest.approx([40.22, 20.72, 35.86], rel=0.007)
    assert sections.loss_kcal_h == pytest.approx([1697.85, 1072.8, 1157.76], rel=0.007)
    assert sections.material_m2 == pytest.approx([9.75, 6.36, 2.592])
    assert sections.flow_m3_h == pytest.approx([52.65, 19.51, 3.24], rel=2e-3)
    assert sections.demand_gcal[::2] == pytest.approx([6243.49, 280.97], rel=1e-3)
    assert [each.volume_m3 for each in result.sections] == pytest.approx([2.12, 0.707, 0.1884], rel=1e-3)


def test_the_networks_volumes_and_januarys_factors_and_leak():
    result = estimate()
    found, january = result.ageing, result.ageing.periods[0]
    volumes = (found.heating_volume_m3, found.summer_volume_m3, found.mean_volume_m3, found.underground_share)
    assert volumes == pytest.approx((5.42, 2.83, 4.21, 1), abs=0.006)
    assert (january.air_factor, january.ground_factor) == pytest.approx((1.52, 1.22), abs=0.012)
    assert result.periods[0].leakage_gcal == pytest.approx(0.62, abs=0.005)
    # The ground's factor, since all is underground, and λ's correction only once.
    kcal_h = (1697.85 + 1072.8) * 1.22 / 0.84 + 1157.76 * 1.22 / 0.99
    assert result.periods[0].insulation_gcal == pytest.approx(744 * kcal_h / 1e6, rel=0.005)


def test_output_follows_degree_hours_and_adds_up():
    result = estimate()
    found = result.ageing
    degree_hours = sum(hours * (18 - air) for hours, heating, air, *_ in PERIODS if heating)
    assert found.periods[0].use_gcal == pytest.approx(3771.36 * 744 * 25.9 / degree_hours + 744 * 0.699 / 2.4, rel=1e-4)
    assert found.output_gcal == pytest.approx(6243.49 + result.total_gcal, rel=1e-3)
    assert found.loss_percent == pytest.approx(100 * result.total_gcal / found.output_gcal)
    assert result.total_gcal == pytest.approx(
        sum(each.total_gcal for each in result.sections) + found.systems_leakage_gcal
    )


def test_ageing_follows_table_a1():
    printed = {2019: 1, 2012: 1, 2011: 1.1, 2008: 1.1, 2007: 1.2, 2004: 1.2, 2003: 1.3, 2002: 1.3, 1988: 1.6}
    sections = [SECTIONS[0] | {"year": year, "correction": 1} for year in printed]
    assert estimate(sections).ageing.sections.ageing_factor == pytest.approx(list(printed.values()))


def test_a_frozen_annual_mean_is_refused_with_the_other_methods_named():
    with pytest.raises(CalculationError, match=r"at or below 0 °C.*Order 325 or resolution 1188"):
        estimate(colder_c=7)


@given(st.integers(1960, 2019), st.integers(0, 30), st.sampled_from(["channel", "overhead", "indoor", "channelless"]))
def test_an_older_pipe_never_loses_less(year, older_by, laying):
    pipe = SECTIONS[0] | {"correction": 1, "laying": laying}
    newer, older = estimate([pipe | {"year": year}, pipe | {"year": year - older_by}]).sections
    assert 0 < newer.insulation_gcal <= older.insulation_gcal
