"""A source's heat balance by month: what it sent, what was billed, what the norms allow, and the rest."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from django.db.models import Max, Q, Sum
from django.utils.translation import gettext_noop

from apps.billing.drafts import unbilled_contracts
from apps.billing.models import ActLine, OutputSharing
from apps.billing.models.acts import CIRCUITS
from apps.billing.sharing import network_losses_gcal, output_gcal
from apps.boilerhouses.billing_inputs import with_weather
from apps.boilerhouses.models import Source
from apps.calculation.formats import round_half_up
from apps.calculation.months import add_months, days_between
from apps.calculation.notes import CalculationError, Note, Phrase
from apps.contracts.models import Contract, Point
from apps.meters.archive.days import archive_days
from apps.meters.models import Meter

NO_METER = Phrase("balance.no-meter", gettext_noop("The source has no meter of its output in this month."))
FROM_ARCHIVE = Phrase("balance.from-archive", gettext_noop("The output is the sum of the meter's archive."))
NOT_CLOSED = Phrase("balance.not-closed", gettext_noop("No acts are issued for this month."))
UNBILLED = Phrase(
    "balance.unbilled", gettext_noop("Contracts still without an act: {count}. Their use is in the rest.")
)
SHARED = Phrase(
    "balance.shared", gettext_noop("The output was shared among the unmetered points, so their acts hold the rest.")
)
PROVISIONAL = Phrase(
    "balance.provisional", gettext_noop("The days after the last readings are estimated until the next acts.")
)


@dataclass
class BalanceMonth:
    month: date
    output_gcal: Decimal | None = None
    billed_gcal: Decimal | None = None
    # The month's own days, whichever acts billed them, less what its acts billed.
    timing_gcal: Decimal | None = None
    loss_gcal: Decimal | None = None
    # The mean of the month's acts, without VAT.
    price: Decimal | None = None
    notes: list[Note] = field(default_factory=list)

    @property
    def use_gcal(self) -> Decimal | None:
        return None if self.billed_gcal is None else self.billed_gcal + (self.timing_gcal or 0)

    @property
    def rest_gcal(self) -> Decimal | None:
        if self.output_gcal is None or self.use_gcal is None or self.loss_gcal is None:
            return None
        return self.output_gcal - self.use_gcal - self.loss_gcal

    @property
    def rest_percent(self) -> Decimal | None:
        return 100 * self.rest_gcal / self.output_gcal if self.rest_gcal is not None and self.output_gcal else None

    def money(self, gcal: Decimal | None) -> Decimal | None:
        return None if gcal is None or self.price is None else round_half_up(gcal * self.price, 2)

    output_money = property(lambda self: self.money(self.output_gcal))
    use_money = property(lambda self: self.money(self.use_gcal))
    loss_money = property(lambda self: self.money(self.loss_gcal))
    rest_money = property(lambda self: self.money(self.rest_gcal))


def _archive_gcal(meters: list[Meter], month: date) -> Decimal | None:
    total, unmeasured = 0.0, set(days_between(month, add_months(month, 1)))
    for meter in meters:
        days = archive_days(
            meter, max(month, meter.admitted_on), min(add_months(month, 1), meter.removed_on or date.max)
        )
        if any(day.missing_h or day.abnormal_h or day.day > meter.verified_until for day in days):
            return None
        total += sum(day.energy_gcal for day in days)
        unmeasured -= {day.day for day in days}
    return None if unmeasured else Decimal(total)


def _measure(source: Source, every: list[Meter], row: BalanceMonth) -> None:
    end = add_months(row.month, 1)
    meters = [meter for meter in every if meter.admitted_on < end and (meter.removed_on or end) > row.month]
    if not meters:
        row.notes.append(NO_METER())
        return
    try:
        row.output_gcal = round_half_up(output_gcal(source, meters, row.month), 3)
    except CalculationError as error:
        gcal = _archive_gcal(meters, row.month) if error.notes[0].code == "sharing.no-reading" else None
        row.output_gcal = gcal if gcal is None else round_half_up(gcal, 3)
        row.notes += error.notes if gcal is None else [FROM_ARCHIVE()]


class _DayWeights:
    """How the source's consumers would spread a line's heat over its days. Without weather, evenly."""

    def __init__(self, source: Source, start: date, end: date) -> None:
        loads = Point.objects.filter(source=source).aggregate(
            heating=Sum("heating_gcal_h"), water=Sum("hot_water_gcal_h")
        )
        weather, self.weights = with_weather([source], start, end)[source.pk], {}
        for day, air_c in weather.air_c.items():
            season = next((each for each in weather.seasons if each.heating_from <= day <= each.heating_to), None)
            if season and season.warmest_c is not None:
                air_c = min(air_c, season.warmest_c)
            share = max(source.indoor_c - air_c, Decimal(0)) / (source.indoor_c - season.design_air_c) if season else 0
            self.weights[day] = (loads["heating"] or 0) * share + (loads["water"] or 0)

    def of(self, kind: str, billed: list[date], estimated: list[date]) -> dict[date, Decimal]:
        """Shares of the billed days' heat."""
        days = billed + estimated
        by_weather = kind == "heat" and set(days) <= self.weights.keys() and any(map(self.weights.get, billed))
        weights = {day: Decimal(self.weights[day] if by_weather else 1) for day in days}
        whole = sum(weights[day] for day in billed)
        return {day: weight / whole for day, weight in weights.items()}


def _bill(source: Source, months: dict[date, BalanceMonth]) -> None:
    first, end = min(months), add_months(max(months), 1)
    lines = ActLine.objects.filter(source=source, act__corrected_by=None)
    latest = lines.aggregate(last=Max("act__month"))["last"]
    goes_on = ~Q(point__ends_on__lt=add_months(latest or first, 1)) & ~Q(
        point__contract__ends_on__lt=add_months(latest or first, 1)
    )
    groups = (
        lines.filter(Q(act__month__gte=first, act__month__lt=end) | Q(end__gt=first, start__lt=end))
        .values("act__month", "kind", "start", "end")
        .annotate(gcal=Sum("quantity_gcal"), going_on=Sum("quantity_gcal", filter=goes_on), money=Sum("amount"))
    )
    weights = _DayWeights(source, add_months(first, -3), add_months(end, 3))
    billed, used, money = (defaultdict[date, Decimal](Decimal) for _ in range(3))
    for group in groups:
        month, days = group["act__month"], list(days_between(group["start"], group["end"])) or [group["start"]]
        billed[month] += group["gcal"]
        money[month] += group["money"] if group["gcal"] else 0
        is_open = month == latest and group["kind"] in CIRCUITS and group["going_on"]
        tail = list(days_between(group["end"], add_months(month, 1))) if is_open else []
        for day, share in weights.of(group["kind"], days, tail).items():
            used[day.replace(day=1)] += share * group["gcal" if day < group["end"] or not tail else "going_on"]
        if tail and month in months and PROVISIONAL() not in months[month].notes:
            months[month].notes.append(PROVISIONAL())
    for month, row in months.items():
        if month not in billed:
            row.notes.append(NOT_CLOSED())
            continue
        row.billed_gcal, row.timing_gcal = billed[month], round_half_up(used[month] - billed[month], 3)
        row.price = money[month] / billed[month] if billed[month] > 0 else None
    for month in OutputSharing.objects.filter(source=source, month__in=months).values_list("month", flat=True):
        months[month].notes.append(SHARED())
    if latest in months:
        waiting = unbilled_contracts(latest).filter(pk__in=Contract.objects.filter(points__source=source))
        if count := waiting.exclude(ends_on__lt=latest).count():
            months[latest].notes.append(UNBILLED(count=count))


def heat_balance(source: Source, year: int, today: date) -> tuple[list[BalanceMonth], list[Note]]:
    """The year's months that are over, and why the normative losses are unknown if they are."""
    months = {month: BalanceMonth(month) for at in range(12) if add_months(month := date(year, at + 1, 1), 1) <= today}
    if not months:
        return [], []
    meters = list(source.meters.order_by("admitted_on"))
    for row in months.values():
        _measure(source, meters, row)
    _bill(source, months)
    try:
        for row, gcal in zip(months.values(), network_losses_gcal(source, year), strict=False):
            row.loss_gcal = round_half_up(gcal, 3)
    except CalculationError as error:
        return list(months.values()), error.notes
    return list(months.values()), []
