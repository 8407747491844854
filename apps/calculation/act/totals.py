"""The act: a line for each point, priced, with VAT on the sum."""

from datetime import date
from decimal import Decimal

from apps.calculation.act.quantity import ASSUMED_ESTIMATE, bill_point
from apps.calculation.act.schema import ActInput, ActResult, Line
from apps.calculation.formats import round_half_up
from apps.calculation.notes import CalculationError, Note


def monthly_act(data: ActInput) -> ActResult:
    """Raises CalculationError with the causes of every point that cannot be billed."""
    sources = {source.name: source for source in data.sources}
    lines: list[Line] = []
    causes: list[Note] = []
    for point in data.points:
        try:
            billed = bill_point(point, sources[point.source], data.month, data.reading_day)
        except CalculationError as error:
            causes += error.notes
            continue
        if billed.parts:
            lines.append(
                Line(
                    name=point.name,
                    address=point.address,
                    start=billed.start,
                    end=billed.carried.billed_until,
                    quantity_gcal=billed.quantity_gcal,
                    amount=round_half_up(billed.quantity_gcal * data.price, 2),
                    parts=billed.parts,
                    warnings=billed.warnings,
                    carried=billed.carried,
                )
            )
    if causes:
        raise CalculationError(*dict.fromkeys(causes))
    amount = sum((line.amount for line in lines), Decimal("0.00"))
    vat = round_half_up(amount * data.vat_percent / 100, 2)
    quantity_gcal = sum((line.quantity_gcal for line in lines), Decimal("0.000"))
    return ActResult(lines=lines, quantity_gcal=quantity_gcal, amount=amount, vat=vat, total=amount + vat)


def without_unused_weather(data: ActInput, result: ActResult) -> ActInput:
    """The same act from a smaller input, fit to be attached to it."""
    source_of = {point.name: point.source for point in data.points}
    spans: dict[str, list[tuple[date, date]]] = {source.name: [] for source in data.sources}
    for line in result.lines:
        used = spans[source_of[line.name]]
        used += [(part.weather_from, part.end) for part in line.parts if part.weather_from]
        if any(warning.code == ASSUMED_ESTIMATE.code for warning in line.warnings):
            used.append((date.min, line.start))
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
