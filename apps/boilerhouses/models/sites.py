from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.boilerhouses.models.parts import Kinded, as_field_errors
from apps.boilerhouses.models.source import WATER, Source
from apps.calculation.tariff.electricity import ranges, schema
from apps.core.models.base import decimals

LOAD = decimals(10, 6, 0, 5000)
DAY_HOURS = decimals(3, 1, "0.5", 24)
OWN_NEEDS = ["soot_blowing", "grate_blast", "oil_handling", "steam_atomising", "air_heaters", "shot_cleaning"]
GRID = ["feeder", "distribution", "transformer", "low_voltage"]
_SERVED = [
    "heating_gcal_h", "ventilation_gcal_h", "hot_water_gcal_h", "hot_water_scheme", "hot_water_peak", "hot_water_hours",
    "ventilation_hours", "has_circulation", "is_independent", "exchanger_c", "has_regulators", "regulated_percent",
    "grid_kv", *GRID,
]  # fmt: skip
_SYSTEMS = ["hot_water_t_h", "emitters", "volume_m3"]
_CIRCUIT = ["supply_design_c", "return_design_c"]
_HOUSE = [
    "is_new", "has_no_network", "own_needs_percent", *OWN_NEEDS, "pressure_mm_hg", "steam_kgf_cm2", "has_separator",
    "fuel_preparation_kwh_gcal",
]  # fmt: skip


class Site(Kinded):
    class Kind(models.TextChoices):
        BOILER_HOUSE = "boiler-house", _("Boiler house")
        SUBSTATION = "substation", _("Central substation")
        BUILDING_SUBSTATION = "building-substation", _("Building's substation")
        PUMPING_STATION = "pumping-station", _("Pumping station")

    class Scheme(models.TextChoices):
        TWO_STAGE = "two-stage", _("Two-stage heaters")
        PARALLEL = "parallel", _("Parallel heaters")
        FOUR_PIPE = "four-pipe", _("Four pipes, with a boiler of its own")

    class Emitters(models.TextChoices):
        LOW = "radiators-500", _("Radiators, 500 mm")
        TALL = "radiators-1000", _("Radiators, 1000 mm")
        FINNED = "finned-pipes", _("Finned pipes")
        CONVECTORS = "convectors", _("Skirting convectors")
        REGISTERS = "registers", _("Plain pipe registers")

    by_kind = {
        kind: [f"{name}?" for name in names]
        for kind, names in {
            "boiler-house": _SERVED + _SYSTEMS + _HOUSE,
            "substation": _SERVED + _SYSTEMS + _CIRCUIT,
            "building-substation": _SERVED + _SYSTEMS + _CIRCUIT,
            "pumping-station": _SERVED,
        }.items()
    }

    source = models.ForeignKey(Source, models.PROTECT, related_name="sites", verbose_name=_("source"))
    name = models.CharField(_("site"), max_length=200, unique=True)
    kind = models.CharField(_("kind"), max_length=20, choices=Kind, default=Kind.BOILER_HOUSE)
    is_new = models.BooleanField(_("did not work in the base year"), default=False)
    has_no_network = models.BooleanField(_("has no network"), default=False)
    heating_gcal_h = models.DecimalField(
        _("heating load served, Gcal/h"),
        null=True,
        blank=True,
        **LOAD,
        help_text=_("For the pumps' flows. A boiler house with all three loads empty takes its contracts'."),
    )
    ventilation_gcal_h = models.DecimalField(_("ventilation, Gcal/h"), null=True, blank=True, **LOAD)
    hot_water_gcal_h = models.DecimalField(_("mean hot water load, Gcal/h"), null=True, blank=True, **LOAD)
    hot_water_scheme = models.CharField(_("hot water scheme"), max_length=10, choices=Scheme, default=Scheme.TWO_STAGE)
    hot_water_peak = models.DecimalField(
        _("peak hot water against the mean"), null=True, blank=True, **decimals(4, 2, 1, 10)
    )
    hot_water_t_h = models.DecimalField(
        _("mean draw of hot water, t/h"), null=True, blank=True, **decimals(8, 3, "0.001", 10_000)
    )
    hot_water_hours = models.DecimalField(_("hours of hot water a day"), default=Decimal(24), **DAY_HOURS)
    ventilation_hours = models.DecimalField(_("hours of ventilation a day"), default=Decimal(24), **DAY_HOURS)
    has_circulation = models.BooleanField(_("hot water circulates from central substations"), default=False)
    is_independent = models.BooleanField(_("buildings are heated through heat exchangers"), default=False)
    exchanger_c = models.DecimalField(_("they raise the return by, °C"), null=True, blank=True, **decimals(3, 1, 5, 10))
    has_regulators = models.BooleanField(_("consumers have flow regulators"), default=False)
    regulated_percent = models.DecimalField(
        _("flow that they save in mild weather, %"), null=True, blank=True, **decimals(3, 1, 10, 15)
    )
    supply_design_c = models.DecimalField(
        _("design supply, °C"),
        null=True,
        blank=True,
        **WATER,
        help_text=_("Of its own circuit. If empty, the source's."),
    )
    return_design_c = models.DecimalField(_("design return, °C"), null=True, blank=True, **WATER)
    emitters = models.CharField(_("buildings' heaters"), max_length=20, choices=Emitters, default=Emitters.LOW)
    volume_m3 = models.DecimalField(
        _("other water to make up, m³"),
        default=Decimal(0),
        **decimals(9, 2, 0, 10**6),
        help_text=_("Besides the network in the register and the buildings' heaters."),
    )
    own_needs_percent = models.DecimalField(
        _("own needs, % of production"),
        null=True,
        blank=True,
        **decimals(5, 3, 0, 30),
        help_text=_("If worked out by KTM 204. Otherwise table 2.1 is used, with the rows ticked here."),
    )
    soot_blowing = models.BooleanField(_("soot blowing"), default=False)
    grate_blast = models.BooleanField(_("blast under the grate"), default=False)
    oil_handling = models.BooleanField(_("heating of fuel oil"), default=False)
    steam_atomising = models.BooleanField(_("steam atomising of oil"), default=False)
    air_heaters = models.BooleanField(_("heating of combustion air"), default=False)
    shot_cleaning = models.BooleanField(_("shot cleaning"), default=False)
    pressure_mm_hg = models.DecimalField(
        _("barometric pressure, mm Hg"), null=True, blank=True, **decimals(4, 1, 500, 820)
    )
    steam_kgf_cm2 = models.DecimalField(
        _("steam pressure, kgf/cm²"), null=True, blank=True, **decimals(4, 2, "0.1", 60)
    )
    has_separator = models.BooleanField(_("has a blowdown separator"), default=False)
    fuel_preparation_kwh_gcal = models.DecimalField(
        _("fuel preparation, kWh/Gcal"),
        null=True,
        blank=True,
        **decimals(4, 2, "0.7", "7.8"),
        help_text=_("Within table 5.6 for its rating. If empty, the middle. Not used if fuel handling is listed."),
    )
    grid_kv = models.PositiveSmallIntegerField(_("grid, kV"), choices=[(6, "6"), (10, "10")], default=10)
    feeder = models.BooleanField(_("pays for losses in the feeder line"), default=False)
    distribution = models.BooleanField(_("pays for losses in the distribution line"), default=False)
    transformer = models.BooleanField(_("pays for losses in the transformer"), default=False)
    low_voltage = models.BooleanField(_("pays for losses in the low-voltage line"), default=False)

    class Meta:
        verbose_name = _("boiler house or station")
        verbose_name_plural = _("boiler houses and stations")
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    def ranges(self) -> dict[str, Any]:
        return ranges.SITE

    def as_input(self, **more: Any) -> schema.Site:
        values = self.own_values()
        lists = {
            name: [each for each in names if values.get(each)]
            for name, names in (("own_needs", OWN_NEEDS), ("grid", GRID))
        }
        known = {name: value for name, value in values.items() if name in schema.Site.model_fields}
        return schema.Site.model_validate({"name": self.name, "kind": self.kind, **known, **lists, **more})

    def check_rules(self) -> None:
        houses = self.source.sites.filter(kind=self.Kind.BOILER_HOUSE).exclude(pk=self.pk)
        if self.kind == self.Kind.BOILER_HOUSE and (other := houses.first()):
            raise ValidationError(
                {"source": gettext("This source already has its boiler house, %(name)s.") % {"name": other}}
            )
        if self.pk and self.kind != self.Kind.BOILER_HOUSE and self.boilers.exists():
            raise ValidationError({"kind": gettext("Only a boiler house has boilers.")})
        with as_field_errors(self):
            self.as_input()
