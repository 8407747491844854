"""The lines beside the heat that a point took: its own pipes' losses, two-party acts, use above the contract."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from itertools import pairwise

from django.utils.translation import gettext_noop

from apps.calculation.act.circuit import Circuit
from apps.calculation.act.pricing import amount_of, price_on, priced, rows_of
from apps.calculation.act.schema import ActInput, FindingLine, Line, Part
from apps.calculation.formats import round_half_up
from apps.calculation.months import ONE_DAY, add_months, days_between
from apps.calculation.notes import Phrase

# The lines that count against the contract's volume. Excess losses and unaccounted use have their own price.
CONTRACTED = ("heat", "hot-water", "own-losses", "interruption", "agreed")

OWN_LOSS = Phrase(
    "act.own-loss", gettext_noop("Section {section}, by its norm: {rate:n} Gcal a day × {days} d = {gcal:4} Gcal.")
)
BY_FINDING = Phrase("act.by-finding", gettext_noop("By two-party act no. {number}, which shows the working."))
ABOVE_CONTRACT = Phrase(
    "act.above-contract",
    gettext_noop(
        "{used:3} Gcal are used against the contract's {allowed:3}, and {before:3} Gcal were surcharged before. "
        "The factor is {factor:n}, so {gcal:3} Gcal bear a surcharge of {price:n} each."
    ),
)


def _own_losses(circuit: Circuit, start: date, end: date) -> Part | None:
    """A pipe behind the meter is in the meter's reading. A point that is wholly shut off loses nothing."""
    counts: dict[tuple[str, Decimal], int] = defaultdict(int)
    for day in days_between(start, end):
        for pipe in circuit.point.pipes if any(circuit.connected(day)) else ():
            if pipe.covers(day) and pipe.gcal_a_day and (pipe.before_meter or not circuit.meter_on(day)):
                counts[pipe.name, pipe.gcal_a_day] += 1
    if not counts:
        return None
    explanation = [
        OWN_LOSS(section=name, rate=rate, days=days, gcal=rate * days) for (name, rate), days in counts.items()
    ]
    gcal = sum((rate * days for (_name, rate), days in counts.items()), Decimal(0))
    return Part(rule="own-losses", start=start, end=end, gcal=gcal, explanation=explanation)


def own_loss_line(data: ActInput, circuit: Circuit, start: date, end: date) -> Line | None:
    if not circuit.point.pipes:
        return None
    days = [start, *(day for day in circuit.price_days if start < day < end), end]
    parts = [part for span in pairwise(days) if (part := _own_losses(circuit, *span))]
    if not parts:
        return None
    rows = rows_of(data, parts, start, end)
    return Line(
        name=circuit.point.name,
        address=circuit.point.address,
        kind="own-losses",
        start=start,
        end=end,
        quantity_gcal=sum((row.quantity for row in rows), Decimal(0)),
        amount=amount_of(rows),
        rows=rows,
        parts=parts,
        warnings=list(dict.fromkeys(note for pipe in circuit.point.pipes for note in pipe.warnings)),
    )


def finding_line(finding: FindingLine) -> Line:
    start, end, explanation = finding.rows[0].start, finding.rows[0].end, [BY_FINDING(number=finding.number)]
    return Line(
        name=finding.point,
        kind=finding.kind,
        start=start,
        end=end,
        quantity_gcal=finding.quantity_gcal,
        amount=amount_of(finding.rows),
        rows=finding.rows,
        parts=[Part(rule="two-party-act", start=start, end=end, gcal=finding.quantity_gcal, explanation=explanation)],
    )


def contracted_gcal(lines: Sequence[Line]) -> Decimal:
    return sum((line.quantity_gcal for line in lines if line.kind in CONTRACTED), Decimal(0))


def above_contract_line(data: ActInput, lines: Sequence[Line]) -> Line | None:
    """Clause 6.4. It is a credit if the volume has since been raised, or an estimate taken back."""
    if (terms := data.allowance) is None or not lines:
        return None
    used = terms.used_gcal + contracted_gcal(lines)
    gcal = round_half_up(max(used - terms.allowed_gcal, Decimal(0)) - terms.surcharged_gcal, 3)
    if not gcal:
        return None
    start, end = data.month, add_months(data.month, 1)
    row = priced(start, end, gcal, (price_on(data, end - ONE_DAY) * (terms.factor - 1)).normalize() + 0)
    note = ABOVE_CONTRACT(
        used=used,
        allowed=terms.allowed_gcal,
        before=terms.surcharged_gcal,
        factor=terms.factor,
        gcal=gcal,
        price=row.price,
    )
    return Line(
        name="",
        kind="above-contract",
        start=start,
        end=end,
        quantity_gcal=Decimal("0.000"),
        amount=row.amount,
        rows=[row],
        parts=[Part(rule="above-contract", start=start, end=end, gcal=Decimal(0), explanation=[note])],
    )
