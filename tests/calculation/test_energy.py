from decimal import Decimal

import pytest

from apps.calculation.energy import judge_step


@pytest.mark.parametrize(
    ("earlier", "later", "plausible", "step"),
    [
        (950_000, 950_300, 300, "normal"),
        (950_000, 950_301, 300, "jump"),
        (950_000, 990_000, None, "normal"),
        (999_900, 100, 300, "rollover"),
        (999_000, 100, 300, "rollover"),
        (950_000, 95_000, 300, "backwards"),
        (950_000, 95_000, None, "rollover"),
        (950_000, 949_999, None, "backwards"),
    ],
)
def test_a_step_of_a_six_digit_counter(earlier, later, plausible, step):
    assert judge_step(Decimal(earlier), Decimal(later), 6, plausible) == step
