"""Steam, supports, design data, own tables and the base year's leak. Expected values are from the printed tables."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from apps.calculation.losses.schema import LossInput
from apps.calculation.losses.sections import SectionInput, SectionTable
from apps.calculation.losses.totals import normative_losses
from apps.calculation.notes import CalculationError

# 1162.2 hours of a kilometre, so that a loss in Gcal is the norm in W/m.
PERIOD = {"name": "p", "hours": 1162.2, "supply_c": 90, "return_c": 50, "air_c": 5, "ground_c": 10, "cold_water_c": 5}
SECTION = {"name": "s", "supply_dn": 200, "supply_length_m": 1000, "laying": "overhead", "year": 1985}
OWN = {
    "name": "own",
    "laying": "overhead",
    "differences_c": [50, 100],
    "dn": [100, 300],
    "norms_w_m": [[10, 20], [30, 60]],
}


def losses(method="nkrekp-1188", terms=(), **section):
    data = {"method": method, "periods": [PERIOD], "sections": [SECTION | section], **dict(terms)}
    return normative_losses(LossInput.model_validate(data))


def warnings_of(result):
    return " ".join(warning.note.text for warning in result.warnings)


@pytest.mark.parametrize(
    ("section", "w_m", "warning"),
    [
        ({"steam_c": 250}, 203 * 1.15, ""),
        ({"steam_c": 175}, (127.6 + 162.4) / 2 * 1.15, ""),
        ({"steam_c": 300, "supply_dn": 50}, 133.4 * 1.2, "misprint"),
        ({"steam_c": 300, "supply_dn": 900}, 597.4 * 1.15, "misprint"),
        ({"steam_c": 200, "supply_dn": 1000}, (382.2 + 562.6) / 2 * 1.15, "misprint"),
        ({"steam_c": 250, "return_dn": 80, "return_length_m": 1000}, 203 * 1.15 + 58 * 1.2, ""),
        ({"steam_c": 150, "year": 1995}, 93 * 1.15, ""),
        ({"steam_c": 200, "year": 1995}, (93 + 28) * 1.15, "ends at 150"),
        ({"steam_c": 150, "laying": "channel", "year": 1995}, 81 * 1.15, ""),
        ({"steam_c": 115, "laying": "channel", "return_dn": 80, "return_length_m": 1000}, 65 * 1.15 + 35 * 1.2, "1990"),
        (
            {"steam_c": 115, "laying": "channel", "return_dn": 80, "return_length_m": 1000, "condensate_c": 55},
            65 * 1.15 + 35 / 2 * 1.2,
            "",
        ),
    ],
)
def test_steam_and_condensate(section, w_m, warning):
    result = losses(**section)
    assert (result.insulation_gcal, result.leakage_gcal) == pytest.approx((w_m, 0))
    assert warning in warnings_of(result)


@pytest.mark.parametrize(("method", "laying"), [("order-325", "overhead"), ("nkrekp-1188", "channelless")])
def test_steam_without_a_norm_is_refused_until_it_has_design_data(method, laying):
    with pytest.raises(CalculationError, match="Section s: This method has no norm for a steam line"):
        losses(method, steam_c=200, laying=laying)
    assert losses(method, steam_c=200, laying=laying, supply_design_w_m=100).total_gcal == pytest.approx(115, rel=1e-3)


@pytest.mark.parametrize(
    ("support", "beta"),
    [
        ("movable", 1.15),
        ("hanging", 1.05),
        ("nonmetal", 1.7),
        ("nonmetal-with-equipment", 1.2),
        ("nonmetal-on-deck", 2),
    ],
)
def test_every_beta_of_clause_3_8(support, beta):
    assert losses(support=support).insulation_gcal == pytest.approx((70 + 20 * 15 / 25) * beta)
    assert losses(support=support, laying="channelless", supply_design_w_m=10).insulation_gcal == pytest.approx(11.5)
    assert ("tells supports" in warnings_of(losses("order-325", support=support))) == (support != "movable")


def test_design_data_take_no_insulation_factor_and_follow_the_periods():
    periods = [PERIOD, PERIOD | {"supply_c": 65, "air_c": 20}]
    result = losses(terms={"periods": periods}, supply_design_w_m=26, insulation="foam")
    assert [each.insulation_gcal for each in result.periods] == pytest.approx([34 * 1.15, 18 * 1.15])


def test_an_own_table_covers_only_its_laying_years_and_insulation():
    def found(**table):
        return losses(terms={"own_tables": [OWN | table]}).insulation_gcal / 1.15

    assert found() == found(first_year=1985, last_year=1985, insulation="mineral") == pytest.approx(34)
    assert found(first_year=1986) == found(laying="indoor") == found(insulation="foam") == pytest.approx(82)
    pair = {"laying": "channel", "return_dn": 200, "return_length_m": 1000}
    both = losses("order-325", {"own_tables": [OWN | {"laying": "channel"}]}, **pair)
    assert both.insulation_gcal == pytest.approx(24 * 1.15 * 1.1622 / 1.163)


def test_the_base_years_leak_counts_up_to_a_quarter_percent():
    volume_m3 = math.pi / 4 * 0.207**2 * 1000
    norm, low, high = (losses(terms={"base_leak_m3_h": leak}) for leak in (None, volume_m3 / 1000, volume_m3 / 100))
    assert (low.leak_percent_h, low.leakage_gcal) == pytest.approx((0.1, norm.leakage_gcal * 0.4))
    assert (high.leakage_gcal, warnings_of(low)) == (norm.leakage_gcal, "")
    assert "asks for measures" in warnings_of(high)


SECTIONS = st.builds(
    SectionInput,
    name=st.just("s"),
    laying=st.sampled_from(["overhead", "channel", "channelless", "tunnel", "indoor"]),
    year=st.integers(1960, 2025),
    dn=st.sampled_from([50, 100, 200]),
    return_dn=st.sampled_from([None, 80]),
    length_m=st.floats(1, 500),
    year_round=st.booleans(),
    correction=st.sampled_from([1, 1.5]),
    supply_design_w_m=st.sampled_from([None, 30]),
)


@given(st.lists(SECTIONS, min_size=1, max_size=8), st.sampled_from(["order-325", "nkrekp-1188"]))
def test_a_table_of_sections_loses_what_each_does_alone(sections, method):
    data = {"method": method, "periods": [PERIOD, PERIOD | {"heating": False, "supply_c": 70}]}
    whole = normative_losses(LossInput(**data, table=SectionTable.of(sections)))
    alone = [normative_losses(LossInput(**data, sections=[each])).insulation_gcal for each in sections]
    assert whole.table.insulation_gcal == pytest.approx(alone)
