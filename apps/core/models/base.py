from datetime import date
from decimal import Decimal
from typing import Any, TypedDict

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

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


def past_day(day: date) -> None:
    plausible_day(day)
    if day > timezone.localdate():
        raise ValidationError(gettext("This day has not come yet."))


class Record(models.Model):
    """A row that staff keep. It is written through `apps.core.records`, which checks and logs it."""

    # The log cannot be erased, so it says that these changed, but not to what.
    personal_fields: tuple[str, ...] = ()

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

    def check_either(self, one: str, other: str) -> None:
        if (getattr(self, one) is None) == (getattr(self, other) is None):
            labels: Any = {name: self._meta.get_field(name) for name in (one, other)}
            message = gettext("Fill in one of the two: %(one)s or %(other)s.")
            raise ValidationError(
                {one: message % {"one": labels[one].verbose_name, "other": labels[other].verbose_name}}
            )


class DatedShare(Record):
    """A part of something, held from one day through another."""

    percent = models.DecimalField(_("share, %"), default=Decimal(100), **decimals(7, 4, "0.0001", 100))
    starts_on = models.DateField(_("first day"), validators=[plausible_day])
    ends_on = models.DateField(_("last day"), null=True, blank=True, validators=[plausible_day])

    class Meta:
        abstract = True

    def holds_on(self, day: date) -> bool:
        return self.starts_on <= day <= (self.ends_on or day)

    def check_share(self, holders: "models.QuerySet[Any]") -> list[Any]:
        """The shares never exceed the whole. Returns the others that are held on any of the same days."""
        self.check_order("starts_on", "ends_on")
        others = [
            each
            for each in holders.exclude(pk=self.pk)
            if each.holds_on(self.starts_on) or self.holds_on(each.starts_on)
        ]
        for day in {max(each.starts_on, self.starts_on) for each in others}:
            if self.percent + sum(each.percent for each in others if each.holds_on(day)) > 100:
                raise ValidationError(
                    {"percent": gettext("With the others, the shares would add up to over 100 percent.")}
                )
        return others
