"""Standard steel pipes, and recognising them from any of their three diameters."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

import numpy as np

Measure = Literal["nominal", "inner", "outer"]
MEASURES: tuple[Measure, ...] = ("nominal", "inner", "outer")


class PipeSize(NamedTuple):
    nominal: int
    inner: float
    outer: float


# Millimetres. The bore is that of the wall usual in heat networks.
STANDARD_SIZES = [
    PipeSize(*size)
    for size in [
        (15, 15.7, 21.3), (20, 21.2, 26.8), (25, 27, 32), (32, 33, 38), (40, 40, 45), (50, 50, 57),
        (65, 69, 76), (80, 82, 89), (100, 100, 108), (125, 125, 133), (150, 150, 159), (175, 184, 194),
        (200, 207, 219), (250, 259, 273), (300, 309, 325), (350, 359, 377), (400, 414, 426),
        (450, 466, 480), (500, 514, 530), (600, 612, 630), (700, 700, 720), (800, 800, 820),
        (900, 898, 920), (1000, 996, 1020), (1200, 1192, 1220), (1400, 1392, 1420),
    ]
]  # fmt: skip
_BY_NOMINAL = {size.nominal: size for size in STANDARD_SIZES}
_BY_NOMINAL[70] = _BY_NOMINAL[65]  # the older name of the same pipe


def bore_mm(dn: int) -> float:
    return _BY_NOMINAL[dn].inner if dn in _BY_NOMINAL else float(dn)


def outer_mm(dn: int) -> float:
    nominal, _inner, outer = zip(*STANDARD_SIZES, strict=True)
    return _BY_NOMINAL[dn].outer if dn in _BY_NOMINAL else float(np.interp(dn, nominal, outer))


def nearest_size(diameter_mm: float, measure: Measure) -> PipeSize:
    return min(STANDARD_SIZES, key=lambda size: abs(getattr(size, measure) - diameter_mm))


def is_standard(diameter_mm: float, measure: Measure) -> bool:
    if measure == "nominal":
        return diameter_mm in _BY_NOMINAL
    return bool(abs(getattr(nearest_size(diameter_mm, measure), measure) - diameter_mm) <= 0.5)


def recognise_measure(diameters_mm: Iterable[float], declared: Measure | None) -> Measure | None:
    """Which diameter a column holds, by the standard sizes in it. None if they do not tell.

    The header is overruled only when another measure fits most sizes and the declared one does not.
    """
    sizes = set(diameters_mm)
    fits = {measure: sum(is_standard(size, measure) for size in sizes) for measure in MEASURES}
    best = max(MEASURES, key=fits.__getitem__)
    if fits[best] * 2 <= len(sizes):
        return declared
    if declared and fits[declared] >= 0.75 * fits[best]:
        return declared
    return best
