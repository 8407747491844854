from datetime import date
from decimal import Decimal
from typing import Any, TypedDict

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext

EARLIEST_DAY = date(1950, 1, 1)
LATEST_DAY = date(2099, 12, 31)


def between(lowest: int | str, highest: int | str) -> list[Any]:
    return [MinValueValidator(Decimal(lowest)), MaxValueValidator(Decimal(highest))]


class DecimalOptions(TypedDict):
    max_digits: int
    decimal_places: int
    validators: list[Any]


def decimals(digits: int, places: int, lowest: int | str, highest: int | str) -> DecimalOptions:
    """Options that several fields of one sort share."""
    return {"max_digits": digits, "decimal_places": places, "validators": between(lowest, highest)}


def plausible_day(day: date) -> None:
    if not EARLIEST_DAY <= day <= LATEST_DAY:
        raise ValidationError(gettext("The year must be between 1950 and 2099."))


class Record(models.Model):
    """A row that staff keep. It is written through `apps.core.records`, which checks and logs it."""

    class Meta:
        abstract = True

    def get_absolute_url(self) -> str:
        return reverse(f"{self._meta.model_name}-detail", args=[self.pk])

    def check_rules(self) -> None:
        """Raise ValidationError if the fields, each valid, cannot stand together."""

    def doubts(self) -> list[str]:
        """What is allowed but deserves a second look."""
        return []

    def check_order(self, earlier: str, later: str) -> None:
        first, last = getattr(self, earlier), getattr(self, later)
        if first and last and last < first:
            raise ValidationError({later: gettext("The end is before the start.")})
