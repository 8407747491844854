"""Each of resolution 1188's formulas, with round numbers and a result worked out on paper."""

import importlib
import re
from pathlib import Path

import pytest

from apps.calculation.registry import find_calculator
from apps.calculation.tariff.working import FORMULAS

# 3600 × 102 = 367 200.
WORKED = {
    1: ((980, 2), 1000),
    2: ((12, 88), 100),
    3: ((2000, 80, 50, 5), 120),  # 1000 × 120 / 1000
    4: ((0.5, 0.98, 720), 352.8),
    5: ((40, 1.1), 44),
    6: ((40, 1.2), 48),
    7: ((40, 0.9), 36),
    8: ((1.15, 116.22, 1000, 1000), 115),  # 116.22 MWh are 100 Gcal
    9: ((1.25, 58.11, 200, 720), 9),  # 50 kcal/(m·h) × 144 000 × 1.25
    10: ((1.2, 34.866, 500, 744), 13.392),  # 30 × 372 000 × 1.2
    11: (([100, 250, 50],), 400),
    12: (([70, 30],), 100),
    13: ((1000, 16), 1016),
    14: ((500, 158), 79_000),
    15: ((4, 20, 150), 60),
    16: ((160_000, 1000), 160),
    17: ((160_000, 800), 200),
    18: ((310_000, 2000), 155),
    19: ((310_000, 1250), 248),
    20: ((8400,), 1.2),
    21: ((160, 1.05), 168),
    22: ((0.98, 0.94, 1.025), 0.94423),
    23: ((0.5, 10), 0.95),
    24: ((0.27, 4), 1.0108),
    25: ((0.27, 0.23, 8), 1.0204),  # 1.35 + 0.69
    26: ((0.27, 0.23, 0.29, 12), 1.0308),  # 1.35 + 1.15 + 0.58
    27: ((0.27, 0.23, 0.29, 0.05, 25), 1.0445),  # 1.35 + 1.15 + 1.45 + 0.5
    28: ((210, 1.2), 252),
    29: ((1.04, 1.02, 1.15), 1.21992),
    30: ((158, 1.01), 159.58),
    31: ((0.19, 2), 1.0038),
    32: ((7.5, 4000), 30_000),
    33: ((0.01, 200, 36, 0.8, 0.9, 0.5), 200),  # 72 / 0.36
    34: ((1.1, 36_000, 204, 0.8, 0.88, 0.98), 31.887755),  # 22 / 0.68992
    35: ((150, 4000, 10, 1.1, 1.2, 1000, 27.3, 760), 6050),  # 5500 × 1.1
    36: ((150, 4000, 11, 1.4, 1.2, 1000, 136.5, 750), 11_704),  # 7700 × 1.5 × 76 / 75
    37: ((150, 1.1), 165),
    38: ((160, 1.293, 200, 760), 0.915433),  # 433 / 473
    39: ((20, 0.68, 1.2, 0.96), 17),
    40: ((18_000, 306, 0.75), 20),  # 5 × 3 / 0.75
    41: ((2, 0.95, 3000), 5700),
    42: ((360, 51, 0.8, 0.9, 0.98), 70.861678),  # 50 / 0.7056
    43: ((78, 3, 2.5), 72.5),
    44: ((360, 51, 0.8, 0.9, 0.98), 73.753992),  # 51 / 0.691488
    45: ((8, 0.1), 8.8),
    46: ((300, 70, 50, 110, 80), 75),  # 300 × 20 / 40 × (1 − 30 / 60)
    47: ((80, 5, 10, 70), 110),
    48: ((7, 1200), 8400),
    49: ((4, 0.75, 1000), 3000),
    50: ((0.5, 0.8, 2, 0.1), 4.25),
    51: ((5.4, 0.05), 0.5),
    52: ((11, 4), 0.06),
    53: ((2, 0.015, 200), 6),
    54: ((3, 0.7, 600), 1260),
    55: ((0.0025, 1000, 0.98), 2.45),
    56: ((300, 20, 50), 370),
    57: ((300, 20, 50), 380),
    58: ((30, 2, 10), 44),
    59: ((6, 130, 70), 100),
    60: ((3, 70, 40, 35, 5), 60),  # 100 × (20 / 50 + 0.2)
    61: ((3, 70, 40), 55),
    62: ((2, 70), 50),
    63: ((1.4, 65), 40),
    64: ((100, 15), 115),
    65: ((60, 400, 200), 15),
    66: ((10,), 14),
    67: ((0.5, 5), 11.7),
    68: ((30, 6, 12, 20), 44),
    69: ((500,), 21),
    70: ((0.085, 10), 8.5),
    71: ((11.7, 8.5), 16.8),
    72: ((8.5,), 8.5),
    73: ((30, 6, 0.04, 0.01, 100, 20), 33),  # 30 + 8 + 6 + 6 − 20
    74: ((100,), 15.2),
    75: ((1.5, 100), 120),
    76: ((100, 70, 58, 40), 40),
    77: ((500, 0.01), 39.6),  # 23 + 13
    78: ((0.2, 3, 5000), 3000),
    79: ((300, 200), 500),
    80: ((2, 0.8, 4800), 7680),
    81: ((2, 0.7, 4000), 5600),
    82: ((0.025, 8760), 219),
}


@pytest.mark.parametrize("number", range(1, 83))
def test_a_formula_and_the_text_that_is_printed_for_it_both_give_the_worked_value(number):
    values, expected = WORKED[number]
    assert FORMULAS[number](*values) == pytest.approx(expected, rel=1e-6)
    printed = re.sub(r"\s", "", FORMULAS[number].with_numbers(values))
    arithmetic = printed.replace("×", "*").replace("−", "-").replace("²", "**2")
    assert eval(arithmetic) == pytest.approx(expected, rel=1e-6)


def test_the_manual_maps_every_formula_to_its_function():
    text = (Path(__file__).parents[2] / "docs" / "formulas.md").read_text()
    rows = re.findall(r"^\| (\d+) \| ([\d.]+) \| .* \| `(\w+)` \|$", text, re.MULTILINE)
    assert [int(number) for number, *_ in rows] == list(range(1, 83))
    for number, clause, name in rows:
        module = importlib.import_module(FORMULAS[int(number)].function.__module__)
        assert (getattr(module, name).number, getattr(module, name).clause) == (int(number), clause)


def test_the_two_small_calculators():
    boiler = {"type": "квгм 20", "fuel": "gas", "rated_gcal_h": 20, "load_percent": 60, "years_in_service": 5}
    result = find_calculator("boiler-fuel").run(boiler | {"production_gcal": 1000, "calorific_kcal": 8400})
    # 160.4 kg/Gcal is 89 %, so K2 is 0.94.
    assert result.natural_fuel == pytest.approx(1000 * 160.4 * 0.98 * 0.94 * 1.0095 / 1.2)
    pump = {"flow_t_h": 360, "head_m": 51, "pump_efficiency": 0.8, "motor_efficiency": 0.9, "hours": 1000}
    assert find_calculator("pump-power").run(pump).energy_kwh == pytest.approx(70_861.678)
