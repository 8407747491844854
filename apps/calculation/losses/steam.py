"""Steam and condensate pipes by resolution 1188, tables 3.3 and 3.8."""

import numpy as np
from django.utils.translation import gettext_noop

from apps.calculation.losses.conditions import State
from apps.calculation.losses.method import PipeClass, PipeNorm
from apps.calculation.norms.lookup import look_up
from apps.calculation.norms.tables import Column, read_table
from apps.calculation.notes import Phrase

TABLE_AIR_C = 5
TABLE_CONDENSATE_C = 100

CONDENSATE = Phrase(
    "steam.condensate",
    gettext_noop("The table is for condensate at 100 °C. It is scaled to {condensate:n} °C by temperature difference."),
)
NO_OLD_TABLE = Phrase(
    "steam.no-old-table",
    gettext_noop("The resolution has no table for steam in a channel before 1990. The later one is used."),
)


def _by_difference(number: str, ambient_c: float) -> dict[float, Column]:
    return {float(name) - ambient_c: column for name, column in read_table("nkrekp-1188", number).items()}


def old_overhead_norm(pipe: PipeClass, state: State) -> PipeNorm:
    return PipeNorm.of(look_up("3.3", _by_difference("3.3", TABLE_AIR_C), pipe.dn, pipe.difference_c(state)))


def channel_norm(pipe: PipeClass, state: State, design_ground_c: float) -> PipeNorm:
    if pipe.side == "supply":
        norm = PipeNorm.of(look_up("3.8", _by_difference("3.8", design_ground_c), pipe.dn, pipe.difference_c(state)))
    else:
        steam_c = np.array([pipe.steam_c - design_ground_c])
        norm = PipeNorm.of(look_up("3.8", _by_difference("3.8 condensate", design_ground_c), pipe.dn, steam_c))
        norm.norms = norm.norms * np.maximum(pipe.difference_c(state), 0) / (TABLE_CONDENSATE_C - design_ground_c)
        norm.steps.append(CONDENSATE(condensate=pipe.condensate_c))
    if not pipe.era:
        norm.warnings.append(NO_OLD_TABLE())
    return norm
