"""Clause 4.3: what a source sent out and nothing else explains goes to the points without meters."""

from datetime import date
from decimal import Decimal

from django.utils.translation import gettext_noop

from apps.calculation.act.schema import OutputShare, Part, Positive
from apps.calculation.apportion import apportion
from apps.calculation.formats import round_half_up
from apps.calculation.notes import CalculationError, Phrase
from apps.calculation.schema import Amount, Schema

REMAINDER = Phrase(
    "sharing.remainder",
    gettext_noop(
        "The source sent out {output:3} Gcal. Less network losses of {losses:3} and other use of {used:3}, "
        "{remainder:3} Gcal remain for the points without meters."
    ),
)
PART = Phrase("sharing.part", gettext_noop("This point's part is {weight:3} of {total:3}, which gives {gcal:3} Gcal."))
NOTHING = Phrase("sharing.nothing", gettext_noop("The supplier has decided to bill these points nothing."))
NEGATIVE = Phrase(
    "sharing.negative",
    gettext_noop(
        "Source {source} sent out {output:3} Gcal, less than its network losses of {losses:3} and the {used:3} Gcal "
        "billed otherwise. A person must decide how to bill the points without meters."
    ),
)
NO_WEIGHTS = Phrase(
    "sharing.no-weights",
    gettext_noop(
        "Source {source} has {remainder:3} Gcal to share, but no point without a meter was to use any. "
        "A person must decide how to bill them."
    ),
)


class SharingInput(Schema):
    source: str
    output_gcal: Positive
    network_loss_gcal: Positive
    other_use_gcal: Amount
    weights: dict[str, Positive]

    @property
    def figures(self) -> list[Decimal]:
        return [round_half_up(gcal, 3) for gcal in (self.output_gcal, self.network_loss_gcal, self.other_use_gcal)]


class SharingResult(Schema):
    remainder_gcal: Decimal
    shares: dict[str, OutputShare]


def share_output(data: SharingInput) -> SharingResult:
    output, losses, used = data.figures
    remainder, total = output - losses - used, sum(data.weights.values(), Decimal(0))
    if remainder < 0:
        raise CalculationError(NEGATIVE(source=data.source, output=output, losses=losses, used=used))
    if remainder and not total:
        raise CalculationError(NO_WEIGHTS(source=data.source, remainder=remainder))
    return _result(data, apportion(remainder, data.weights) if total else dict.fromkeys(data.weights, remainder))


def share_nothing(data: SharingInput) -> SharingResult:
    """A person's decision. It holds only while the remainder cannot be shared."""
    try:
        return share_output(data)
    except CalculationError:
        return _result(data, dict.fromkeys(data.weights, Decimal("0.000")))


def _result(data: SharingInput, parts: dict[str, Decimal]) -> SharingResult:
    (output, losses, used), total = data.figures, sum(data.weights.values(), Decimal(0))
    shares = {
        name: OutputShare(
            output_gcal=output, network_loss_gcal=losses, other_use_gcal=used, weight=data.weights[name],
            total_weight=total, gcal=gcal,
        )
        for name, gcal in parts.items()
    }  # fmt: skip
    return SharingResult(remainder_gcal=output - losses - used, shares=shares)


def share_part(share: OutputShare, start: date, end: date) -> Part:
    output, losses, used = share.output_gcal, share.network_loss_gcal, share.other_use_gcal
    explanation = [
        REMAINDER(output=output, losses=losses, used=used, remainder=output - losses - used),
        PART(weight=share.weight, total=share.total_weight, gcal=share.gcal) if output >= losses + used else NOTHING(),
    ]
    return Part(rule="output-share", start=start, end=end, gcal=share.gcal, explanation=explanation)
