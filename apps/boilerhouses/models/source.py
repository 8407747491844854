from decimal import Decimal

import pydantic
from django.core.exceptions import ValidationError
from django.db import models
from django.utils.dates import MONTHS
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.calculation.formats import format_date
from apps.calculation.registry import describe_errors
from apps.calculation.temperature_graph import GraphInput
from apps.core.models import Record
from apps.core.models.base import between, decimals, plausible_day

WATER = decimals(4, 1, 0, 200)
OUTDOORS = decimals(4, 2, -70, 50)
GRAPH_FIELDS = ["supply_design_c", "mixed_design_c", "return_design_c", "indoor_c", "min_supply_c", "max_supply_c"]


class Source(Record):
    name = models.CharField(_("source"), max_length=200, unique=True)
    supply_design_c = models.DecimalField(
        _("design supply, °C"),
        null=True,
        blank=True,
        **WATER,
        help_text=_("The temperature graph, such as 130/70. Losses, cut-offs and the regime check need it."),
    )
    return_design_c = models.DecimalField(_("design return, °C"), null=True, blank=True, **WATER)
    mixed_design_c = models.DecimalField(
        _("design temperature after mixing, °C"),
        null=True,
        blank=True,
        **WATER,
        help_text=_("Usually 95. Leave empty if buildings take network water unmixed."),
    )
    indoor_c = models.DecimalField(
        _("indoor temperature, °C"), max_digits=3, decimal_places=1, default=Decimal(18), validators=between(5, 35)
    )
    min_supply_c = models.DecimalField(
        _("lower cut-off, °C"),
        null=True,
        blank=True,
        **WATER,
        help_text=_("The least supply temperature, kept for hot water."),
    )
    max_supply_c = models.DecimalField(_("upper cut-off, °C"), null=True, blank=True, **WATER)
    works_in_summer = models.BooleanField(_("works in summer"), default=True)
    in_tariff = models.BooleanField(
        _("in tariff submissions"),
        default=True,
        help_text=_("Resolution 1188 does not cover power plants and cogeneration."),
    )
    summer_supply_c = models.DecimalField(_("summer supply, °C"), default=Decimal(70), **WATER)
    summer_return_c = models.DecimalField(_("summer return, °C"), default=Decimal(40), **WATER)

    class Meta:
        verbose_name = _("source")
        verbose_name_plural = _("sources")
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    @property
    def has_graph(self) -> bool:
        return self.supply_design_c is not None and self.return_design_c is not None

    def graph(self, design_air_c: float, air_c: float) -> GraphInput:
        return GraphInput(
            design_air_c=design_air_c, air_c=air_c, **{name: getattr(self, name) for name in GRAPH_FIELDS}
        )

    def check_rules(self) -> None:
        if (self.supply_design_c is None) != (self.return_design_c is None):
            raise ValidationError({"return_design_c": gettext("Give both design temperatures, or neither.")})
        if self.summer_return_c > self.summer_supply_c:
            raise ValidationError({"summer_return_c": gettext("The return is hotter than the supply.")})
        if self.has_graph:
            try:
                self.graph(design_air_c=0, air_c=0)
            except pydantic.ValidationError as error:
                raise ValidationError({"supply_design_c": describe_errors(error)}) from error


class HeatingSeason(Record):
    source = models.ForeignKey(Source, models.PROTECT, related_name="seasons", verbose_name=_("source"))
    heating_from = models.DateField(_("first day of heating"), validators=[plausible_day])
    heating_to = models.DateField(
        _("last day of heating"),
        validators=[plausible_day],
        help_text=_("Enter the planned day, and correct it when the season ends."),
    )
    design_air_c = models.DecimalField(
        _("design outdoor temperature, °C"), max_digits=3, decimal_places=1, validators=between(-70, 4)
    )

    class Meta:
        verbose_name = _("heating season")
        verbose_name_plural = _("heating seasons")
        ordering = ["-heating_from", "source_id"]
        constraints = [models.UniqueConstraint(fields=["source", "heating_from"], name="one_season_per_start")]

    def __str__(self) -> str:
        return f"{self.source}: {format_date(self.heating_from)} – {format_date(self.heating_to)}"

    def check_rules(self) -> None:
        self.check_order("heating_from", "heating_to")
        if (self.heating_to - self.heating_from).days > 365:
            raise ValidationError(
                {"heating_to": gettext("A season cannot last over a year. Enter each one by itself.")}
            )
        others = self.source.seasons.exclude(pk=self.pk)
        if other := others.filter(heating_from__lte=self.heating_to, heating_to__gte=self.heating_from).first():
            raise ValidationError({"heating_from": gettext("It overlaps %(other)s.") % {"other": other}})


class WeatherDay(Record):
    source = models.ForeignKey(Source, models.PROTECT, related_name="weather", verbose_name=_("source"))
    date = models.DateField(_("date"), validators=[plausible_day])
    air_c = models.DecimalField(_("mean air temperature, °C"), **OUTDOORS)
    incomplete = models.BooleanField(
        _("incomplete"),
        default=False,
        help_text=_("The mean lacks some of the day's observations. An act that uses it says so."),
    )

    class Meta:
        verbose_name = _("day's weather")
        verbose_name_plural = _("weather")
        ordering = ["-date", "source_id"]
        indexes = [models.Index(fields=["-date", "source"])]
        constraints = [models.UniqueConstraint(fields=["source", "date"], name="one_weather_per_day")]

    def __str__(self) -> str:
        return f"{self.source}: {format_date(self.date)}"


class ClimateMonth(Record):
    """Long-term means, for plans. Bills use the weather."""

    source = models.ForeignKey(Source, models.PROTECT, related_name="climate", verbose_name=_("source"))
    month = models.PositiveSmallIntegerField(_("month"), choices=MONTHS)
    air_c = models.DecimalField(_("mean air temperature, °C"), **OUTDOORS)
    ground_c = models.DecimalField(
        _("ground temperature, °C"),
        null=True,
        blank=True,
        **OUTDOORS,
        help_text=_("If empty: 5 °C in the heating season and 15 °C outside it."),
    )
    cold_water_c = models.DecimalField(
        _("cold water temperature, °C"),
        max_digits=4,
        decimal_places=2,
        null=True,
        blank=True,
        validators=between(0, 35),
        help_text=_("If empty: 5 °C in the heating season and 15 °C outside it."),
    )

    class Meta:
        verbose_name = _("month's climate")
        verbose_name_plural = _("climate")
        ordering = ["source_id", "month"]
        constraints = [models.UniqueConstraint(fields=["source", "month"], name="one_climate_per_month")]

    def __str__(self) -> str:
        return f"{self.source}: {MONTHS[self.month]}"
