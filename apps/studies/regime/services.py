"""What is done with a regime: fitting its orifices, and closing a section on paper."""

from dataclasses import dataclass
from decimal import ROUND_CEILING, Decimal

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext

from apps.calculation.notes import Note
from apps.calculation.regime.regime import network_regime
from apps.calculation.regime.schema import Finding, RegimeResult
from apps.core.models import User
from apps.core.records import save_record
from apps.studies.regime.gathering import LEAST_FLOW_SHARE, Mode, Model, Taker


@transaction.atomic
def fit_orifices(model: Model, user: User) -> None:
    """They hold only at the head that they were found for, so that is stored too."""
    result, network = network_regime(model.regime(Mode.DESIGN)), model.network
    if result.faults or any(each.kind == "low-head" for each in result.findings):
        raise ValidationError(gettext("Some consumers lack head. Raise the source's head, or leave it empty."))
    for taker, state in zip(model.takers, result.consumers, strict=True):
        fits = state.orifice_mm is not None and state.orifice_mm < 1000
        taker.consumer.orifice_mm = Decimal(str(state.orifice_mm)) if fits else None
        taker.consumer.orifices = state.orifices if fits else None
        save_record(taker.consumer, user)
    if network.head_bar is None:
        network.head_bar = Decimal(str(result.needed_head_bar or 0)).quantize(Decimal("0.001"), ROUND_CEILING)
        network.clean_fields()
        save_record(network, user)


@dataclass(frozen=True)
class Outage:
    # Each consumer that is cut off or left short of head, and was not before.
    hit: list[tuple[Taker, Finding]]
    faults: list[Note]
    result: RegimeResult


def outage(model: Model, section: int, mode: str) -> Outage:
    """The source keeps the pressures that it had. A consumer bears a little less flow for the time."""
    before, data = network_regime(model.regime(mode)), model.regime(mode, closed=section)
    if mode != Mode.FITTED:
        patient = [
            each.model_copy(update={"needed_bar": each.needed_bar * LEAST_FLOW_SHARE**2}) for each in data.consumers
        ]
        data = data.model_copy(update={"consumers": patient})
    held = {"head_bar": None, "supply_bar": before.source.supply_bar, "return_bar": before.source.return_bar}
    after = network_regime(data.model_copy(update={"source": data.source.model_copy(update=held)}))
    known = {(each.kind, each.note.values["name"]) for each in before.findings}
    found = {
        name: each
        for each in after.findings
        if each.kind in ("cut-off", "low-head") and (each.kind, name := each.note.values["name"]) not in known
    }
    return Outage(
        [(each, found[each.consumer.name]) for each in model.takers if each.consumer.name in found], after.faults, after
    )
