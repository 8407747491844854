"""The act: a line for each point, priced, with VAT on the sum."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from apps.calculation.act.circuit import Circuit, circuits_of
from apps.calculation.act.opening import ASSUMED_ESTIMATE, start_month
from apps.calculation.act.pricing import amount_of, rows_of
from apps.calculation.act.quantity import LAPSED
from apps.calculation.act.schema import ActInput, ActResult, Line, PointInput
from apps.calculation.act.sharing import share_part
from apps.calculation.act.substitutes import NO_BASE
from apps.calculation.act.surcharges import above_contract_line, finding_line, own_loss_line
from apps.calculation.formats import round_half_up
from apps.calculation.notes import CalculationError, Note


def circuits(data: ActInput) -> list[Circuit]:
    sources = {source.name: source for source in data.sources}
    price_days = tuple(change.starts_on for change in data.price_changes)
    return [circuit for point in data.points for circuit in circuits_of(point, sources[point.source], data, price_days)]


def _lines_of(data: ActInput, circuit: Circuit) -> Iterator[Line]:
    billed, point = start_month(circuit, data.month), circuit.point
    billed.bill(data.month)
    if not billed.parts:
        return
    start, end = billed.start, billed.carried.billed_until
    parts = (
        [share_part(point.output_share, start, end)]
        if point.output_share and not circuit.is_hot_water
        else billed.parts
    )
    rows = rows_of(data, parts, start, end)
    yield Line(
        name=point.name,
        address=point.address,
        kind=circuit.kind,
        start=start,
        end=end,
        quantity_gcal=sum((row.quantity for row in rows), Decimal(0)),
        amount=amount_of(rows),
        rows=rows,
        parts=parts,
        warnings=billed.warnings,
        carried=billed.carried,
    )
    if not circuit.is_hot_water and (losses := own_loss_line(data, circuit, start, end)):
        yield losses


def monthly_act(data: ActInput) -> ActResult:
    """Raises CalculationError with the causes of every point that cannot be billed."""
    lines: list[Line] = []
    causes: list[Note] = []
    for circuit in circuits(data):
        try:
            lines += _lines_of(data, circuit)
        except CalculationError as error:
            causes += error.notes
    if causes:
        raise CalculationError(*dict.fromkeys(causes))
    lines += map(finding_line, data.findings)
    if surcharge := above_contract_line(data, lines):
        lines.append(surcharge)
    amount = sum((line.amount for line in lines), Decimal("0.00"))
    vat = round_half_up(amount * data.vat_percent / 100, 2)
    return ActResult(
        lines=lines,
        quantity_gcal=sum((line.quantity_gcal for line in lines), Decimal("0.000")),
        amount=amount,
        vat=vat,
        total=amount + vat,
        surcharged_gcal=surcharge.rows[0].quantity if surcharge else Decimal("0.000"),
    )


def _tries_other_days(point: PointInput, line: Line) -> bool:
    """Whether the calculation may have read weather that left no mark on the result."""
    return bool(
        point.output_share
        or any(meter.abnormal_h or meter.faults for meter in point.meters)
        or any(part.explanation[0].code == NO_BASE.code for part in line.parts)
        or any(warning.code in (ASSUMED_ESTIMATE.code, LAPSED.code) for warning in line.warnings)
    )


def without_unused_weather(data: ActInput, result: ActResult) -> ActInput:
    """The same act from a smaller input, fit to be attached to it."""
    points = {point.name: point for point in data.points}
    spans: dict[str, list[tuple[date, date]]] = {source.name: [] for source in data.sources}
    for line in result.lines:
        if line.carried is None:
            continue
        point = points[line.name]
        used = spans[point.source]
        used += [(part.weather_from, line.end) for part in line.parts if part.weather_from]
        if _tries_other_days(point, line):
            used.append((date.min, line.end))
    sources = [
        source.model_copy(
            update={
                "air_c": {
                    day: air_c
                    for day, air_c in source.air_c.items()
                    if any(start <= day < end for start, end in spans[source.name])
                }
            }
        )
        for source in data.sources
    ]
    return data.model_copy(update={"sources": sources})
