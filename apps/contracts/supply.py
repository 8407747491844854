"""Points as the act calculator takes them, with their dated loads, disconnections and own sections."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from itertools import groupby
from typing import Any

from django.db.models import Q

from apps.calculation.act.schema import LoadChange, OwnPipe, Pause, PointInput
from apps.calculation.months import ONE_DAY, day_after, days_between
from apps.contracts.models import Addendum, Disconnection, OwnSection, Point
from apps.networks.daily_losses import DailyLoss, daily_losses


class Supply:
    """A fixed number of queries however many points, and a few for each source and year that has own sections."""

    def __init__(self, points: Sequence[Point], start: date, end: date) -> None:
        self.start, self.end = start, end
        keys = [point.pk for point in points]
        self.load_changes: dict[int | None, list[LoadChange]] = defaultdict(list)
        for addendum in Addendum.objects.filter(point__in=keys, kind=Addendum.Kind.LOAD).order_by("pk"):
            self.load_changes[addendum.point_id].append(LoadChange.model_validate(addendum, from_attributes=True))
        self.pauses: dict[tuple[int | None, int | None], list[Pause]] = defaultdict(list)
        concerned = Q(point__in=keys) | Q(source__in={point.source_id for point in points})
        for row in Disconnection.objects.filter(concerned, starts_on__lt=end).exclude(ends_on__lt=start).order_by("pk"):
            self.pauses[row.point_id, row.source_id].append(
                Pause(
                    start=row.starts_on,
                    end=day_after(row.ends_on),
                    heating_percent=row.heating_percent,
                    hot_water_percent=row.hot_water_percent,
                )
            )
        self.sections: dict[int, list[OwnSection]] = defaultdict(list)
        owned = OwnSection.objects.filter(point__in=keys, starts_on__lt=end).exclude(ends_on__lt=start)
        for own in owned.select_related("section", "point"):
            self.sections[own.point_id].append(own)
        self._losses: dict[tuple[int, int], dict[int, DailyLoss]] = {}

    def _loss_of(self, point: Point, own: OwnSection, year: int) -> DailyLoss:
        if (point.source_id, year) not in self._losses:
            every = [
                each for rows in self.sections.values() for each in rows if each.point.source_id == point.source_id
            ]
            self._losses[point.source_id, year] = daily_losses(point.source, year, [each.section for each in every])
        return self._losses[point.source_id, year][own.section_id]

    def _pipes(self, point: Point, start: date) -> list[OwnPipe]:
        pipes = []
        for own in self.sections[point.pk]:
            days = days_between(max(start, own.starts_on), min(self.end, day_after(own.ends_on) or self.end))
            rates = [(day, self._loss_of(point, own, day.year).on(day)) for day in days]
            for rate, run in groupby(rates, lambda pair: pair[1]):
                span = [day for day, _rate in run]
                pipes.append(
                    OwnPipe(
                        name=own.section.name,
                        start=span[0],
                        end=span[-1] + ONE_DAY,
                        gcal_a_day=(rate * own.percent / 100).normalize(),
                        before_meter=own.before_meter,
                        warnings=self._loss_of(point, own, span[0].year).warnings,
                    )
                )
        return pipes

    def point_input(self, point: Point, pipes_from: date | None = None, **more: Any) -> PointInput:
        """Own sections are left out unless their first day is given. They may raise CalculationError."""
        fields = {
            "name": point.code,
            "address": point.address,
            "source": point.source.name,
            "heating_gcal_h": point.heating_gcal_h,
            "hot_water_gcal_h": point.hot_water_gcal_h,
            "indoor_c": point.indoor_c,
            "has_regulator": point.has_regulator,
            "supply_start": point.supply_start,
            "supply_end": point.supply_end,
            "load_changes": self.load_changes[point.pk],
            "pauses": [*self.pauses[point.pk, None], *self.pauses[None, point.source_id]],
            "pipes": self._pipes(point, pipes_from) if pipes_from else [],
        }
        return PointInput.model_validate(fields | more)
