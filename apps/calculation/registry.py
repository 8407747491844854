"""Every calculator by name and version, shared by `calc`, the documents and `verify`."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from pydantic import ValidationError

from apps.calculation.act.findings import FindingInput, two_party_act
from apps.calculation.act.schema import ActInput
from apps.calculation.act.sharing import SharingInput, share_output
from apps.calculation.act.totals import monthly_act
from apps.calculation.audit.schema import AuditInput
from apps.calculation.audit.totals import actual_losses
from apps.calculation.bare_pipe import BarePipeInput, bare_pipe
from apps.calculation.connection.study import ConnectionInput, connection_study
from apps.calculation.demand import DemandInput, heat_demand
from apps.calculation.insulation import InsulationInput, channel_insulation
from apps.calculation.l_bend import BendInput, l_bend
from apps.calculation.losses.schema import LossInput
from apps.calculation.losses.totals import normative_losses
from apps.calculation.money.claim import ClaimInput, penalty_claim
from apps.calculation.money.penalty import PenaltyInput, penalty
from apps.calculation.money.statements import InvoiceInput, ReconciliationInput, invoice, reconciliation
from apps.calculation.regime.regime import network_regime
from apps.calculation.regime.schema import RegimeInput
from apps.calculation.regime.year import YearInput, regime_year
from apps.calculation.schema import Schema
from apps.calculation.tariff.boiler import BoilerFuelInput, boiler_fuel
from apps.calculation.tariff.electricity.motors import PumpInput, pump_power
from apps.calculation.tariff.justification import JustificationInput, tariff_justification
from apps.calculation.tariff.schema import SourcePlanInput
from apps.calculation.tariff.source_plan import source_plan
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
    Calculator(
        "normative-losses", 1, "Network losses by order-325, nkrekp-1188 or sumy-2019", LossInput, normative_losses
    ),
    Calculator("temperature-graph", 1, "Water temperatures at an outdoor temperature", GraphInput, temperature_graph),
    Calculator("actual-losses", 1, "Insulation losses found from meter archives", AuditInput, actual_losses),
    Calculator("heat-demand", 1, "A year's heating, hot water and ventilation", DemandInput, heat_demand),
    Calculator("boiler-fuel", 1, "One boiler's rates and fuel, by resolution 1188", BoilerFuelInput, boiler_fuel),
    Calculator("pump-power", 1, "One pump's power and electricity", PumpInput, pump_power),
    Calculator("source-plan", 1, "A source's heat, fuel and electricity for a year", SourcePlanInput, source_plan),
    Calculator("tariff-justification", 1, "All sources, and the price", JustificationInput, tariff_justification),
    Calculator("network-regime", 1, "Flows, pressures and temperatures in a network", RegimeInput, network_regime),
    Calculator("regime-year", 1, "A network's losses and pumping, hour by hour", YearInput, regime_year),
    Calculator(
        "channel-insulation", 1, "Loss or thickness of insulation in a channel", InsulationInput, channel_insulation
    ),
    Calculator("connection-study", 1, "A new building on a network", ConnectionInput, connection_study),
    Calculator("l-bend", 1, "Elongation and stresses of an L-shaped pipe", BendInput, l_bend),
    Calculator("bare-pipe", 1, "Heat lost by an uninsulated overhead pipe", BarePipeInput, bare_pipe),
    Calculator("two-party-act", 1, "Excess losses, or a recalculation, in Gcal and money", FindingInput, two_party_act),
    Calculator("output-sharing", 1, "A source's remainder, shared among unmetered points", SharingInput, share_output),
    Calculator("penalty", 1, "The penalty on one late debt, day by day", PenaltyInput, penalty),
    Calculator("penalty-claim", 1, "Penalties on several debts, less earlier claims", ClaimInput, penalty_claim),
    Calculator("invoice", 1, "The sums of an invoice", InvoiceInput, invoice),
    Calculator("reconciliation", 1, "Turnover and closing balance of a period", ReconciliationInput, reconciliation),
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
