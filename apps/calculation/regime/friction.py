"""What a branch loses of its pressure: Colebrook and White's friction, local resistances, heights and pumps."""

from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np

from apps.calculation.norms.tables import Array
from apps.calculation.regime.sweeps import Index

# Below this Colebrook's factor is held, or the loss would not fall to nothing with the flow.
LEAST_REYNOLDS = 50
TWO_LOG10 = 2 / np.log(10)


def colebrook(reynolds: Array, relative_roughness: Array) -> tuple[Array, Array]:
    """The friction factor, and the power of the flow that the loss grows by."""
    viscous, rough = 2.51 / np.maximum(reynolds, LEAST_REYNOLDS), relative_roughness / 3.71
    root = -TWO_LOG10 * np.log(rough + 6 * viscous)
    for _ in range(2):
        inside = rough + viscous * root
        slope = 1 + TWO_LOG10 * viscous / inside
        root -= (root + TWO_LOG10 * np.log(inside)) / slope
    return 1 / (root * root), 2 / slope


@dataclass(frozen=True)
class Law:
    """Pascals lost at m kg/s: (λ × `friction` + `square`) × m × |m| + `fixed`."""

    friction: Array
    square: Array
    fixed: Array
    reynolds_per_kg_s: Array
    relative_roughness: Array
    # 64 / Re meets Colebrook's factor near Re = 1000, so taking the greater makes no jump.
    has_laminar_flow: bool

    def only(self, rows: Index) -> Self:
        return replace(self, **{each.name: getattr(self, each.name)[rows] for each in fields(self)[:-1]})

    def _friction_per_kg_s(self, size: Array) -> tuple[Array, Array]:
        factor, power = colebrook(size * self.reynolds_per_kg_s, self.relative_roughness)
        turbulent, laminar = factor * size, 64 * self.has_laminar_flow / self.reynolds_per_kg_s
        return self.friction * np.maximum(turbulent, laminar), np.where(turbulent > laminar, power, 1)

    def friction_pa(self, kg_s: Array) -> Array:
        return self._friction_per_kg_s(np.abs(kg_s))[0] * kg_s

    def drop_and_slope(self, kg_s: Array) -> tuple[Array, Array]:
        size = np.abs(kg_s)
        (along, power), local = self._friction_per_kg_s(size), self.square * size
        return (along + local) * kg_s + self.fixed, along * power + 2 * local
