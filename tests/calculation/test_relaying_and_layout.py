from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from apps.calculation import layout
from apps.calculation.replacement import best_set


@given(st.lists(st.tuples(st.integers(-5, 60), st.integers(1, 50)), min_size=1, max_size=9), st.integers(0, 200))
def test_no_other_set_within_the_budget_saves_more(sections, budget):
    savings, costs = np.array(sections, dtype=float).T
    sets = np.array(list(product((0, 1), repeat=len(sections))))
    choice = best_set(savings, costs, budget)
    assert costs[choice.chosen].sum() <= budget
    assert (
        savings[choice.chosen].sum()
        == (sets @ savings)[sets @ costs <= budget].max()
        == pytest.approx(choice.most_saving)
    )


def test_a_large_choice_comes_near_its_bound():
    chance = np.random.default_rng(1)
    costs = chance.uniform(1e4, 1e6, 5000)
    savings = costs * chance.choice([0.01, 0.02, 0.035], 5000)
    choice = best_set(savings, costs, 3e8)
    assert costs[choice.chosen].sum() <= 3e8
    assert savings[choice.chosen].sum() == pytest.approx(3e8 * 0.035, rel=1e-4) == choice.most_saving


LINKS = st.lists(st.tuples(st.integers(1, 15), st.integers(1, 15)), min_size=1, max_size=25)


@given(LINKS, st.integers(1, 15))
def test_every_node_gets_a_place_of_its_own(pairs, root):
    links = [(key, start, end, 10.0) for key, (start, end) in enumerate(pairs)]
    trees, nodes = layout.forest(links, root), {node for pair in pairs for node in pair}
    places = layout.schematic(trees)
    assert (set(places), len(set(places.values()))) == (nodes, len(nodes))
    known = {pairs[0][0]: (3.0, 4.0)}
    mapped = layout.on_the_map(trees, known, dict.fromkeys(range(len(pairs)), 10.0))
    assert (set(mapped), mapped[pairs[0][0]]) == (nodes, (3, 4))
