import json
import math
from pathlib import Path

import pytest
import seuif97
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import ValidationError

from apps.calculation.notes import CalculationError
from apps.calculation.regime import loops
from apps.calculation.regime.route import route
from apps.calculation.regime.schema import RegimeInput
from apps.calculation.registry import find_calculator
from benchmarks.agreement import sample
from benchmarks.networks import random_network
from benchmarks.pandapipes_peer import LIMITS, differences

SOURCE = {"node": "S", "supply_c": 90, "supply_bar": 8, "return_bar": 3}
# Written by `python -m benchmarks.agreement`.
PANDAPIPES = [json.loads(line) for line in Path(__file__).with_name("pandapipes.jsonl").read_text().splitlines()]


def pipe(name, **more):
    return {"name": name, "from": name[0], "to": name[1], "length_m": 500, "inner_diameter_mm": 100} | more


def taker(node, **more):
    return {"node": node} | (more or {"flow_t_h": 20, "cooling_c": 30})


def network(sections=None, consumers=None, **more):
    consumers = [taker("A")] if consumers is None else consumers
    return {"source": SOURCE, "ambient_c": 5, "sections": sections or [pipe("SA")], "consumers": consumers} | more


def regime(*parts, **more):
    return find_calculator("network-regime").run(network(*parts, **more))


def kinds(result):
    return {(each.kind, each.node or each.section) for each in result.findings}


def darcy_bar(flow_t_h, water_c, length_m=500, bore_m=0.1):
    """Colebrook's equation by plain iteration, with the library's water."""
    density, viscosity = seuif97.pt(1.6, water_c, 2), seuif97.pt(1.6, water_c, 24)
    speed, factor = flow_t_h / 3.6 / density / (math.pi / 4 * bore_m**2), 0.02
    for _ in range(50):
        factor = (
            2 * math.log10(0.0005 / bore_m / 3.71 + 2.51 * viscosity / (density * speed * bore_m * factor**0.5))
        ) ** -2
    return factor * length_m / bore_m * density * speed**2 / 2e5


@pytest.mark.parametrize("seed", range(len(PANDAPIPES)))
def test_trees_and_loops_agree_with_pandapipes(seed):
    found = differences(sample(seed), PANDAPIPES[seed])
    assert all(found[name] <= limit for name, limit in LIMITS.items()), found


@pytest.mark.parametrize("water_c", [40, 130, 180])
def test_one_pipe_by_darcy_at_any_temperature(water_c):
    result = regime(source=SOURCE | {"supply_c": water_c, "supply_bar": 15})
    assert 15 - result.nodes["A"].supply_bar == pytest.approx(darcy_bar(20, water_c), rel=1e-3)
    assert result.nodes["A"].return_bar - 3 == pytest.approx(darcy_bar(20, water_c - 30), rel=1e-3)


def test_water_cools_exponentially_and_a_trickle_is_laminar():
    result = regime([pipe("SA", loss_w_m_k=2)])
    assert result.nodes["A"].supply_c == pytest.approx(5 + 85 * math.exp(-1000 / (20 / 3.6 * 4200)), abs=0.005)
    slow = regime([pipe("SA", inner_diameter_mm=10)], [taker("A", flow_t_h=0.003, cooling_c=0)])
    poiseuille_pa = 128 * 3.146e-4 * 500 * (0.003 / 3.6 / 965.6) / (math.pi * 1e-8)
    assert 8 - slow.nodes["A"].supply_bar == pytest.approx(poiseuille_pa / 1e5, rel=3e-3)


def test_heights_local_resistances_and_pumps():
    plain = regime().nodes["A"].supply_bar
    uphill = regime(nodes=[{"name": "S", "height_m": 100}, {"name": "A", "height_m": 110}])
    assert plain - uphill.nodes["A"].supply_bar == pytest.approx(9.80665 * 10 * (965.6 - 1.2) / 1e5, rel=1e-3)
    dynamic_bar = (20 / 3.6 / 0.007854) ** 2 / 965.6 / 2e5
    assert plain - regime([pipe("SA", local_resistance=10)]).nodes["A"].supply_bar == pytest.approx(
        10 * dynamic_bar, rel=1e-3
    )
    pumped = regime([pipe("SA", pumps=[{"head_bar": 2, "most_t_h": 40}, {"side": "return", "head_bar": 1}])])
    assert pumped.nodes["A"].supply_bar - plain == pytest.approx(1.5, abs=1e-5)
    assert pumped.nodes["A"].return_bar == pytest.approx(regime().nodes["A"].return_bar - 1, abs=1e-5)


def test_the_return_may_take_another_way_than_the_supply():
    def single(name, side):
        return {"name": name, "from": name[0], "to": name[1], f"{side}_length_m": 500, f"{side}_inner_diameter_mm": 100}

    result = regime([single("SA", "supply"), single("SB", "return"), single("AB", "return")])
    assert result.nodes["A"].return_bar - 3 == pytest.approx(2 * darcy_bar(20, 60), rel=1e-3)
    assert (result.nodes["B"].supply_bar, result.sections["AB"].return_flow_t_h) == (None, -20)


@pytest.mark.parametrize("end", [{"return_c": 50}, {"cooling_c": 35}, {"flow_t_h": 30}])
def test_a_consumer_given_by_its_load_gets_it(end):
    (own,) = regime([pipe("SA", loss_w_m_k=3)], [taker("A", load_gcal_h=0.8, **end)]).consumers
    kj_kg = seuif97.pt(1.6, own.supply_c, 4) - seuif97.pt(1.6, own.return_c, 4)
    assert own.flow_t_h * kj_kg / 4186.8 == pytest.approx(0.8, rel=1e-4)
    figures = {"return_c": own.return_c, "cooling_c": own.supply_c - own.return_c, "flow_t_h": own.flow_t_h}
    assert {name: figures[name] for name in end} == pytest.approx(end, abs=1e-3)


def test_a_second_source_by_its_flow_or_its_head():
    sections = [pipe("SA"), pipe("AB")]
    mixed = regime(sections, more_sources=[{"node": "B", "supply_c": 70, "flow_t_h": 5}])
    assert (mixed.source.flow_t_h, mixed.nodes["A"].supply_c) == pytest.approx((15, 85), abs=0.02)
    twin = regime(sections, more_sources=[{"node": "B", "supply_c": 90, "head_bar": 5}])
    assert (twin.source.flow_t_h, twin.sections["AB"].flow_t_h) == pytest.approx((10, -10), abs=1e-3)


def test_an_idle_consumer_a_dead_end_and_a_closed_valve():
    sections = [
        pipe("SA"),
        pipe("AB", laying="overhead", loss_w_m_k=1),
        pipe("AC"),
        pipe("AD", is_closed=True),
        pipe("DE"),
    ]
    result = regime(sections, [taker("A"), taker("C", flow_t_h=0), taker("E")], air_c=-20)
    assert result.source.flow_t_h == 20
    assert (result.nodes["B"].supply_bar, result.nodes["B"].supply_c) == (result.nodes["A"].supply_bar, None)
    assert (result.nodes["E"].supply_bar, result.consumers[2].flow_t_h) == (None, 0)
    assert kinds(result) == {("cut-off", "E"), ("freezing", "AB")}
    assert regime(consumers=[], leak_percent_h=0.25).source.makeup_t_h == pytest.approx(
        0.0025 * 1000 * 0.007854, rel=1e-3
    )


def test_a_pump_may_drive_water_round_a_ring():
    ring = [pipe("SA"), pipe("AB", pumps=[{"head_bar": 2}], loss_w_m_k=1), pipe("BC"), pipe("CA")]
    result = regime(ring, [taker("B")])
    assert result.sections["CA"].flow_t_h > 5
    assert result.source.heat_gcal_h == pytest.approx(result.consumed_gcal_h + result.insulation_gcal_h, abs=1e-5)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        (
            {"consumers": [taker("A", flow_t_h=60, cooling_c=30)]},
            f"At A the return is .* head of {int(darcy_bar(60, 90) + darcy_bar(60, 60))}",
        ),
        ({"nodes": [{"name": "S", "height_m": 0}, {"name": "A", "height_m": 60}]}, "At A .* below a vacuum"),
        ({"consumers": [taker("A", flow_t_h=1, load_gcal_h=0.1)]}, "At A the water would be −"),
        ({"consumers": [taker("A", load_gcal_h=1, return_c=95)]}, "Consumer A .* no source is hotter"),
        (
            {"sections": [pipe("SA", loss_w_m_k=3)], "consumers": [taker("A", flow_t_h=1, return_c=60)]},
            "colder than its return",
        ),
        (
            {"more_sources": [{"node": "A", "supply_c": 90, "flow_t_h": 25}]},
            "5.00 t/h would flow backwards through the source at S",
        ),
        ({"sections": [pipe("AS", pumps=[{"head_bar": 1}])]}, "backwards through the pump of section AS"),
    ],
)
def test_an_impossible_state_is_refused_with_its_place_and_cause(changes, cause):
    with pytest.raises(CalculationError, match=cause):
        regime(**changes)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"consumers": [taker("Z")]}, "No section touches node Z"),
        ({"consumers": [taker("A", flow_t_h=1)]}, "two of these"),
        ({"consumers": [taker("A", flow_t_h=1, cooling_c=1, return_c=1)]}, "two of these"),
        ({"sections": [pipe("SA"), pipe("SA")]}, "SA is listed twice"),
        ({"sections": [pipe("SS")]}, "starts and ends at one node"),
        ({"nodes": [{"name": "S", "height_m": 1}]}, "A has no height"),
        ({"source": SOURCE | {"supply_bar": 1}}, "below the return"),
    ],
)
def test_a_contradictory_input_is_refused(changes, cause):
    with pytest.raises(ValidationError, match=cause):
        regime(**changes)


def test_each_kind_of_finding():
    own = taker("A", flow_t_h=30, cooling_c=30, needed_bar=3, building_m=40, most_bar=3.5)
    result = regime(consumers=[own], source=SOURCE | {"supply_c": 160, "supply_bar": 6})
    assert kinds(result) == {
        ("boiling", "A"),
        ("low-head", "A"),
        ("emptying", "A"),
        ("overpressure", "A"),
        ("steep", "SA"),
    }
    assert kinds(regime()) == set()


def test_the_found_head_and_orifices_give_every_consumer_its_design_flow():
    data = random_network(40, 3, more_links=0.1, hills_m=2) | {"source": {"node": "0", "supply_c": 130}}
    consumers = [each | {"needed_bar": 1.5, "building_m": 20} for each in data["consumers"]]
    design = find_calculator("network-regime").run(data | {"consumers": consumers})
    assert min(each.head_bar for each in design.consumers) == pytest.approx(1.5)
    assert not {kind for kind, _ in kinds(design)} - {"steep"}
    fitted = [
        {"node": each.node, "cooling_c": 28, "resistance_bar": 1.5 / each.flow_t_h**2, "orifice_mm": each.orifice_mm}
        for each in design.consumers
    ]
    source = data["source"] | {"head_bar": design.needed_head_bar}
    result = find_calculator("network-regime").run(data | {"consumers": fitted, "source": source})
    assert [each.flow_t_h for each in result.consumers] == pytest.approx(
        [each["flow_t_h"] for each in consumers], rel=4e-3
    )


def test_an_orifice_under_3_mm_becomes_several_in_a_row():
    (own,) = regime(consumers=[taker("A", flow_t_h=0.3, cooling_c=30)]).consumers
    # One of 3 mm takes 11.1 m of the 51.
    assert (own.orifices, own.orifice_mm) == (5, pytest.approx(10 * (0.09 / 10.2) ** 0.25, abs=0.01))


def test_both_ways_to_solve_loops_agree(monkeypatch):
    data = random_network(80, 5, more_links=0.2)
    few = find_calculator("network-regime").run(data)
    monkeypatch.setattr(loops, "MOST_DENSE_LOOPS", 0)
    many = find_calculator("network-regime").run(data)
    assert [each.flow_t_h for each in many.sections.values()] == pytest.approx(
        [each.flow_t_h for each in few.sections.values()], abs=1e-4
    )


@settings(max_examples=150)
@given(
    st.builds(
        random_network,
        st.integers(2, 40),
        st.integers(0, 10**6),
        st.sampled_from([0, 0.1, 0.5]),
        st.sampled_from([0, 3]),
    ),
    st.sets(st.integers(0, 60), max_size=3),
    st.sampled_from(
        [
            {"cooling_c": 10, "flow_t_h": 2},
            {"load_gcal_h": 0.05, "return_c": 50},
            {"orifice_mm": 6, "emission_w_k": 900},
        ]
    ),
    st.sampled_from([0, 0.25]),
    st.integers(70, 180),
)
def test_mass_and_energy_balance(data, closed, consumer, leak, supply_c):
    data = data | {
        "sections": [each | {"is_closed": at in closed} for at, each in enumerate(data["sections"])],
        "consumers": [{"node": each["node"], **consumer} for each in data["consumers"]],
        "source": data["source"] | {"supply_c": supply_c},
        "friction": "colebrook-laminar",
    }
    result = find_calculator("network-regime").run(data | {"leak_percent_h": leak, "shows_impossible": True})
    spare_t_h = dict.fromkeys(result.nodes, 0.0) | {"0": result.source.flow_t_h}
    for section in data["sections"]:
        flow, reached = result.sections[section["name"]].flow_t_h, result.nodes[section["to"]].supply_bar is not None
        half_leak = (
            leak
            / 200
            * math.pi
            / 4e6
            * section["inner_diameter_mm"] ** 2
            * section["length_m"]
            * reached
            * (not section["is_closed"])
        )
        spare_t_h[section["from"]] -= flow + half_leak
        spare_t_h[section["to"]] += flow - half_leak
    for each in result.consumers:
        spare_t_h[each.node] -= each.flow_t_h
    assert max(map(abs, spare_t_h.values())) < 1e-5
    assert result.source.makeup_t_h == pytest.approx(result.leak_t_h, abs=1e-5)
    given_gcal_h = result.consumed_gcal_h + result.insulation_gcal_h + result.leakage_gcal_h
    assert result.source.heat_gcal_h == pytest.approx(given_gcal_h, abs=1e-5)
    assert result.faults or all(0 <= (each.supply_c or 0) <= supply_c + 1e-3 for each in result.nodes.values())


def test_a_route_has_the_lines_of_the_piezometric_graph():
    heights = [{"name": name, "height_m": 100} for name in "SAB"]
    data = network([pipe("SA"), pipe("SB"), pipe("BA")], nodes=heights, source=SOURCE | {"supply_c": 130})
    stops = route(RegimeInput.model_validate(data), find_calculator("network-regime").run(data), "A", through="B")
    assert [(each.node, each.distance_m) for each in stops] == [("S", 0), ("B", 500), ("A", 1000)]
    # 8 and 3 bar, and water of 130 °C boils at 2.703 bar absolute.
    assert (stops[0].supply_m, stops[0].return_m, stops[0].boiling_m) == pytest.approx(
        (181.58, 130.59, 117.23), abs=0.01
    )


def test_a_year_is_the_sum_of_its_hours_solved_one_by_one():
    sections = [pipe("SA", loss_w_m_k=1), pipe("AB", loss_w_m_k=1, laying="overhead", year_round=False)]
    graph = {"supply_design_c": 110, "return_design_c": 70, "design_air_c": -22, "min_supply_c": 70}
    common = {"source": {"node": "S", "supply_c": 1}, "leak_percent_h": 0.25}
    loads = [
        taker("A", load_gcal_h=1, hot_water_gcal_h=0.4, return_c=1, needed_bar=1),
        taker("B", load_gcal_h=0.2, return_c=1),
    ]
    hours = {"air_c": [-22, -2, 15, 20, -2], "ground_c": [2, 4, 6, 12, 4], "heating": [True, True, True, False, True]}
    year = find_calculator("regime-year").run(
        {"network": network(sections, loads, **common), "graph": graph | {"air_c": 0}, **hours}
    )
    heads, lost, pumped = [], 0, 0
    for air_c, ground_c, heating in zip(*hours.values(), strict=True):
        water = find_calculator("temperature-graph").run(graph | {"air_c": air_c})
        supply_c, return_c, share = (water.supply_c, water.return_c, water.relative_load) if heating else (70, 40, 0)
        own = [
            loads[0] | {"load_gcal_h": 0.4 + 0.6 * share, "return_c": return_c},
            loads[1] | {"load_gcal_h": 0.2 * share, "return_c": return_c},
        ]
        source = {"source": {"node": "S", "supply_c": supply_c}, "ambient_c": ground_c, "air_c": air_c}
        one = regime([sections[0], sections[1] | {"is_closed": not heating}], own, **common | source)
        heads.append(one.needed_head_bar)
        lost += one.insulation_gcal_h + one.leakage_gcal_h
        pumped += one.source.flow_t_h * one.needed_head_bar * 100 / 3.6 / seuif97.pt(0.7, one.source.return_c, 2) / 0.7
    assert year.hours.needed_head_bar == pytest.approx(heads, rel=1e-3)
    assert (year.insulation_gcal + year.leakage_gcal, year.pumping_kwh) == pytest.approx((lost, pumped), rel=3e-3)
    assert (year.worst_hour, year.worst_consumer, year.impossible_hours) == (heads.index(max(heads)), "A", 0)
