"""Every calculator by name and version, shared by `calc`, the documents and `verify`."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from pydantic import ValidationError

from apps.calculation.act.schema import ActInput
from apps.calculation.act.totals import monthly_act
from apps.calculation.losses.network import normative_losses
from apps.calculation.losses.schema import LossInput
from apps.calculation.schema import Schema
from apps.calculation.temperature_graph import GraphInput, temperature_graph


@dataclass(frozen=True)
class Calculator:
    name: str
    version: int
    about: str
    input_type: type[Schema]
    function: Callable[[Any], Schema]

    def run(self, data: object) -> Schema:
        return self.function(self.input_type.model_validate(data))


# When a calculator's figures change, add a version and keep the old one: documents are recomputed by theirs.
CALCULATORS = [
    Calculator("monthly-act", 1, "Quantities and amounts of one contract's month", ActInput, monthly_act),
    Calculator("normative-losses", 1, "Network losses by order-325 or nkrekp-1188", LossInput, normative_losses),
    Calculator("temperature-graph", 1, "Water temperatures at an outdoor temperature", GraphInput, temperature_graph),
]


def find_calculator(name: str, version: int | None = None) -> Calculator:
    """The latest version unless one is named. Raises LookupError."""
    found = [each for each in CALCULATORS if each.name == name and version in (None, each.version)]
    if not found:
        raise LookupError(name)
    return max(found, key=lambda each: each.version)


def describe_errors(error: ValidationError) -> list[str]:
    """One line for each fault, starting with the path of its field."""
    return [
        ": ".join(filter(None, ["/".join(map(str, fault["loc"])), fault["msg"].removeprefix("Value error, ")]))
        for fault in error.errors()
    ]
