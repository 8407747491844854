from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.boilerhouses.models.parts import as_field_errors, read_points
from apps.boilerhouses.models.sites import Site
from apps.calculation.formats import format_date
from apps.calculation.notes import CalculationError
from apps.calculation.tariff.boiler import BoilerTerms, Rates
from apps.calculation.tariff.catalogue import find_model
from apps.calculation.tariff.working import Working
from apps.core.models import Record
from apps.core.models.base import between, decimals, plausible_day

YEAR = between(1900, 2099)
UNIT_M3 = decimals(5, 3, "0.5", 40)
RATING = decimals(8, 4, "0.001", 1000)


class Fuel(Record):
    class Kind(models.TextChoices):
        GAS = "gas", _("Natural gas")
        LIQUID = "liquid", _("Fuel oil or other liquid")
        ANTHRACITE = "anthracite", _("Anthracite")
        HARD_COAL = "hard-coal", _("Hard coal")
        BROWN_COAL = "brown-coal", _("Brown coal")
        PEAT = "peat", _("Peat")
        FIREWOOD = "firewood", _("Firewood")
        WOOD_PELLETS = "wood-pellets", _("Wood pellets")
        CHIPS = "chips", _("Wood chips")
        SAWDUST = "sawdust", _("Sawdust")
        BRIQUETTES = "briquettes", _("Briquettes or pellets of crops")
        HUSK = "husk", _("Sunflower husk")
        STRAW = "straw", _("Straw")
        CORN_COBS = "corn-cobs", _("Corn cobs")
        PAPER = "paper", _("Paper and cardboard")
        REFUSE = "refuse", _("Fuel made of waste")
        SOLID = "solid", _("Other solid fuel")

    name = models.CharField(_("fuel"), max_length=100, unique=True)
    kind = models.CharField(_("kind"), max_length=20, choices=Kind)
    air_m3 = models.DecimalField(
        _("air to burn a unit, m³"),
        null=True,
        blank=True,
        **UNIT_M3,
        help_text=_("In theory, for a cubic metre of gas or else a kilogram. Fans and exhausters need these two."),
    )
    flue_gas_m3 = models.DecimalField(_("flue gas of a unit, m³"), null=True, blank=True, **UNIT_M3)

    class Meta:
        verbose_name = _("fuel")
        verbose_name_plural = _("fuels")
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    def calorific_kcal(self, year: int) -> float | None:
        """The mean of that year's certificates, by quantity if each has one."""
        own = [each for each in self.certificates.all() if each.date.year == year]
        weights = [each.quantity or 0 for each in own] if all(each.quantity for each in own) else [1] * len(own)
        return (
            float(sum(each.calorific_kcal * weight for each, weight in zip(own, weights, strict=True)) / sum(weights))
            if own
            else None
        )


class Certificate(Record):
    fuel = models.ForeignKey(Fuel, models.PROTECT, related_name="certificates", verbose_name=_("fuel"))
    number = models.CharField(_("certificate"), max_length=60)
    date = models.DateField(_("date"), validators=[plausible_day])
    calorific_kcal = models.DecimalField(
        _("net calorific value, kcal"),
        **decimals(7, 2, 500, 30_000),
        help_text=_("Of a cubic metre of gas, or else of a kilogram."),
    )
    quantity = models.DecimalField(
        _("quantity, 1000 m³ or t"), null=True, blank=True, **decimals(12, 3, "0.001", 10**8)
    )

    class Meta:
        verbose_name = _("fuel certificate")
        verbose_name_plural = _("fuel certificates")
        ordering = ["-date", "pk"]
        constraints = [models.UniqueConstraint(fields=["fuel", "number", "date"], name="one_certificate")]

    def __str__(self) -> str:
        return f"{self.fuel}: {self.number}"


class Boiler(Record):
    class Kind(models.TextChoices):
        HOT_WATER = "hot-water", _("Hot water boiler")
        STEAM = "steam", _("Steam boiler")

    class State(models.TextChoices):
        WORKING = "working", _("In working order")
        BROKEN = "broken", _("Broken down")
        MOTHBALLED = "mothballed", _("Mothballed")
        RETIRED = "retired", _("Taken out of use")

    site = models.ForeignKey(Site, models.PROTECT, related_name="boilers", verbose_name=_("boiler house"))
    name = models.CharField(_("boiler"), max_length=60, help_text=_("Its number in the boiler house."))
    kind = models.CharField(_("kind"), max_length=10, choices=Kind, default=Kind.HOT_WATER)
    type = models.CharField(
        _("boiler's type"),
        max_length=100,
        help_text=_("One of resolution 1188's catalogue, or any other with its passport's figures."),
    )
    fuel = models.ForeignKey(Fuel, models.PROTECT, verbose_name=_("fuel"))
    state = models.CharField(_("state"), max_length=10, choices=State, default=State.WORKING)
    installed_in = models.PositiveSmallIntegerField(_("year installed"), validators=YEAR)
    rated_gcal_h = models.DecimalField(
        _("rating, Gcal/h"), null=True, blank=True, **RATING, help_text=_("If empty, the catalogue's.")
    )
    passport_kg_gcal = models.DecimalField(
        _("passport's rate of fuel, kg/Gcal"),
        null=True,
        blank=True,
        **decimals(5, 2, 120, 500),
        help_text=_("If empty, the catalogue's."),
    )
    passport_efficiency_percent = models.DecimalField(
        _("passport's efficiency, %"), null=True, blank=True, **decimals(5, 2, 30, 115)
    )
    is_fire_tube = models.BooleanField(_("fire-tube"), default=False)
    upgrade_planned = models.BooleanField(_("the investment programme raises its efficiency"), default=False)
    has_heat_recovery = models.BooleanField(_("has heat recovery"), default=False)
    heat_recovery_gcal_h = models.DecimalField(_("heat recovery's rating, Gcal/h"), null=True, blank=True, **RATING)
    regime_chart = models.CharField(
        _("regime chart"),
        max_length=400,
        blank=True,
        help_text=_("Loads in percent with their kg/Gcal, such as «40: 160; 60: 158; 90: 157»."),
    )
    regime_tested_in = models.PositiveSmallIntegerField(
        _("year of the regime test"), null=True, blank=True, validators=YEAR
    )
    k4 = models.DecimalField(
        _("K4, for a solid fuel that it was not made for"),
        null=True,
        blank=True,
        **decimals(4, 3, "0.8", 2),
        help_text=_("If empty: 1.15 on anthracite and 1.17 on hard coal in a sectional boiler with a grate, else 1."),
    )
    extra_startups = models.PositiveSmallIntegerField(
        _("extra start-ups a year"),
        default=0,
        validators=between(0, 10_000),
        help_text=_("Beyond the nine that own needs cover."),
    )

    class Meta:
        verbose_name = _("boiler")
        verbose_name_plural = _("boilers")
        ordering = ["site_id", "name"]
        constraints = [models.UniqueConstraint(fields=["site", "name"], name="one_boiler_per_name")]

    def __str__(self) -> str:
        return f"{self.site}: {self.name}"

    def terms(self, year: int) -> dict[str, Any]:
        """The fields of `BoilerTerms` for a planned year."""
        overhauls = (
            [each.ends_on.year for each in self.repairs.all() if each.is_overhaul and each.ends_on.year < year]
            if self.pk
            else []
        )
        plain = ("type", "kind", "is_fire_tube", "passport_kg_gcal", "passport_efficiency_percent", "upgrade_planned")
        return {
            **{
                name: getattr(self, name)
                for name in (*plain, "has_heat_recovery", "heat_recovery_gcal_h", "k4", "extra_startups")
            },
            "fuel": self.fuel.kind,
            "rated_gcal_h": self.rated_gcal_h or (find_model(self.kind, self.type) or {}).get("rated_gcal_h"),
            "years_in_service": max(year - max([self.installed_in, *overhauls]), 0),
            "regime_chart": read_points(self.regime_chart, 2, "regime_chart"),
            "years_since_regime_test": max(year - (self.regime_tested_in or year), 0),
        }

    def rates(self, year: int) -> Rates:
        return Rates(BoilerTerms.model_validate(self.terms(year)), Working())

    def check_rules(self) -> None:
        if self.site.kind != Site.Kind.BOILER_HOUSE:
            raise ValidationError({"site": gettext("Only a boiler house has boilers.")})
        if not self.terms(self.installed_in)["rated_gcal_h"]:
            raise ValidationError(
                {"rated_gcal_h": gettext("The catalogue has no one rating for this type. Enter the passport's.")}
            )
        if self.regime_chart and not self.regime_tested_in:
            raise ValidationError({"regime_tested_in": gettext("The value is missing.")})
        if self.pk and self.devices.exclude(site=self.site).exists():
            raise ValidationError({"site": gettext("The boiler and its fans and pumps must be in one boiler house.")})
        try:
            with as_field_errors(self):
                self.rates(self.installed_in)
        except CalculationError as error:
            raise ValidationError({"passport_kg_gcal": str(error)}) from error

    def doubts(self) -> list[str]:
        if find_model(self.kind, self.type, float(self.rated_gcal_h or 0)) or self.is_fire_tube:
            return []
        return [
            gettext("%(type)s is not in the catalogue, so it takes the factors for other types.") % {"type": self.type}
        ]


class Repair(Record):
    boiler = models.ForeignKey(Boiler, models.PROTECT, related_name="repairs", verbose_name=_("boiler"))
    starts_on = models.DateField(
        _("first day"), validators=[plausible_day], help_text=_("The plan gives it no load on these days.")
    )
    ends_on = models.DateField(_("last day"), validators=[plausible_day])
    is_overhaul = models.BooleanField(
        _("an overhaul, or new heating surfaces"),
        default=False,
        help_text=_("The boiler's ageing is then counted from it."),
    )
    description = models.CharField(_("description"), max_length=300, blank=True)

    class Meta:
        verbose_name = _("repair")
        verbose_name_plural = _("repairs")
        ordering = ["-starts_on", "pk"]
        constraints = [models.UniqueConstraint(fields=["boiler", "starts_on"], name="one_repair_per_start")]

    def __str__(self) -> str:
        return f"{self.boiler}: {format_date(self.starts_on)}"

    def check_rules(self) -> None:
        self.check_order("starts_on", "ends_on")
