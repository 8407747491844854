"""Figures that the law sets, each with its date."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.calculation.formats import format_date, format_number
from apps.calculation.workdays import Calendar
from apps.core.models.base import Record, between, plausible_day
from apps.core.models.supplier import Installation


class VatRate(Record):
    starts_on = models.DateField(_("in force from"), unique=True, validators=[plausible_day])
    percent = models.DecimalField(_("VAT, %"), max_digits=5, decimal_places=2, validators=between(0, 100))

    class Meta:
        verbose_name = _("VAT rate")
        verbose_name_plural = _("VAT rates")
        ordering = ["-starts_on"]

    def __str__(self) -> str:
        return f"{format_number(self.percent)} %, {format_date(self.starts_on)}"


class KeyRate(Record):
    starts_on = models.DateField(_("in force from"), unique=True, validators=[plausible_day])
    percent = models.DecimalField(_("key rate, % a year"), max_digits=5, decimal_places=2, validators=between(0, 500))
    confirmed_until = models.DateField(
        _("confirmed up to"),
        null=True,
        blank=True,
        validators=[plausible_day],
        help_text=_("The last day for which you have checked the rates. A penalty that runs past it warns."),
    )

    class Meta:
        verbose_name = _("key rate")
        verbose_name_plural = _("key rates")
        ordering = ["-starts_on"]

    def __str__(self) -> str:
        return f"{format_number(self.percent)} %, {format_date(self.starts_on)}"

    def check_rules(self) -> None:
        self.check_order("starts_on", "confirmed_until")


class CalendarDay(Record):
    """A day that the built-in public calendar has wrong, as after a new decree."""

    date = models.DateField(_("date"), unique=True, validators=[plausible_day])
    is_working = models.BooleanField(_("is a working day"), default=False)

    class Meta:
        verbose_name = _("calendar day")
        verbose_name_plural = _("working calendar")
        ordering = ["-date"]

    def __str__(self) -> str:
        return format_date(self.date)


def working_calendar() -> Calendar:
    return Calendar(Installation.current().country_code, dict(CalendarDay.objects.values_list("date", "is_working")))
