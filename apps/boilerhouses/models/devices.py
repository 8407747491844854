from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from apps.boilerhouses.models.boilers import Boiler
from apps.boilerhouses.models.parts import Kinded, as_field_errors, read_points
from apps.boilerhouses.models.sites import Site
from apps.calculation.formats import format_number
from apps.calculation.tariff.boiler import BoilerTerms
from apps.calculation.tariff.electricity import schema
from apps.calculation.tariff.electricity.ranges import device_ranges
from apps.calculation.tariff.working import Range
from apps.core.models.base import between, decimals

_FAN = (
    "boiler season? curve? head? efficiency? rated_flow? rated_head? variable_speed? has_belt? power_kw? "
    "motor_efficiency? excess_air? medium_c? passport_c? flow? hours?"
)
_PUMP = (
    "season? curve? head? efficiency? variable_speed? power_kw? motor_efficiency? overhauls? wear_percent? flow? hours?"
)
_BUILDING = f"{_PUMP} height_m? length_m? inlet_head_m? local_head_m?"
_INSTALLED = "power_kw hours use_factor?"
KINDS: dict[str, tuple[StrOrPromise, str]] = {
    "fan": (_("Blast fan"), _FAN),
    "exhauster": (_("Flue gas exhauster"), _FAN),
    "burner-fan": (_("Burner's fan"), "boiler power_kw variable_speed? hours?"),
    "feed-pump": (_("Feed pump"), f"boiler? {_PUMP}"),
    "recirculation-pump": (_("Recirculation pump"), f"boiler? {_PUMP} medium_c? difference_c?"),
    "fuel-handling": (_("Fuel handling"), _INSTALLED),
    "other-pump": (_("Condensate or other pump"), _INSTALLED),
    "sanitary-fan": (_("Sanitary fan"), _INSTALLED),
    "raw-water-pump": (_("Raw water pump"), f"{_PUMP} share?"),
    "treatment-pump": (_("Water treatment or salt pump"), _INSTALLED),
    "vacuum-pump": (_("Vacuum or ejector pump"), _INSTALLED),
    "makeup-pump": (_("Make-up pump"), f"{_PUMP} tank_m3?"),
    "network-pump": (_("Network pump"), _PUMP),
    "hot-water-booster": (_("Hot water booster pump"), f"{_BUILDING} hours_a_day?"),
    "circulation-pump": (_("Hot water circulation pump"), f"{_PUMP} difference_c? share?"),
    "circulation-booster": (
        _("Hot water circulation and booster pump"),
        f"{_BUILDING} difference_c? loss_m_m? circulation_loss_m_m?",
    ),
    "drainage-pump": (_("Drainage pump"), "power_kw hours"),
    "boosting-pump": (_("Network boosting pump"), _PUMP),
    "mixing-pump": (_("Mixing pump"), f"{_PUMP} length_m? loss_m_m?"),
    "magnetic-treatment": (_("Electromagnetic water treatment"), "power_kw? hours?"),
    "lighting": (_("Lighting of a room with daylight"), "power_kw hours?"),
    "dark-room-lighting": (_("Lighting of a room without daylight"), "power_kw hours?"),
    "outdoor-lighting": (_("Outdoor lighting"), "power_kw hours?"),
    "ventilation": (_("Ventilation of the rooms"), _INSTALLED),
    "instrument": (_("Instrument"), "power_kw? hours?"),
    "cabinet": (_("Control cabinet"), "power_kw? hours?"),
    "equipment-test": (_("Test of equipment after repair"), "tested? size? energy_kwh?"),
    "boiler-test": (_("Test of a boiler"), "boiler energy_kwh?"),
    "planned-test": (_("Test or filling of the network"), "energy_kwh"),
}
TESTED = {
    "axial-fan": _("Axial fan"),
    "blower": _("Blast fan"),
    "exhauster": _("Flue gas exhauster"),
    "double-exhauster": _("Double-inlet exhauster"),
    "pump-common-plate": _("Pump set on a common plate"),
    "pump-own-plate": _("Pump set on separate plates"),
    "condensate-pump": _("Condensate pump set"),
    "axial-pump": _("Axial pump set"),
    "vertical-pump": _("Vertical pump set"),
    "feed-pump": _("Feed pump"),
    "console-pump": _("End-suction pump"),
    "inline-pump": _("In-line circulation pump"),
    "hammer-mill": _("Hammer mill"),
    "roller-mill": _("Roller mill"),
}


class Activity(models.TextChoices):
    PRODUCTION = "production", _("Production")
    TRANSPORT = "transport", _("Transport")
    SUPPLY = "supply", _("Supply to consumers")


def _figure(
    label: StrOrPromise, lowest: int | str, highest: int | str, hint: StrOrPromise = ""
) -> "models.DecimalField[Any, Decimal | None]":
    return models.DecimalField(label, null=True, blank=True, help_text=hint, **decimals(11, 4, lowest, highest))


class Device(Kinded):
    by_kind = {kind: fields.split() for kind, (_label, fields) in KINDS.items()}

    site = models.ForeignKey(Site, models.PROTECT, related_name="devices", verbose_name=_("site"))
    name = models.CharField(_("equipment"), max_length=100)
    kind = models.CharField(
        _("kind"), max_length=20, choices=[(kind, label) for kind, (label, _fields) in KINDS.items()]
    )
    count = models.PositiveSmallIntegerField(
        _("how many work at once"),
        default=1,
        validators=between(1, 30_000),
        help_text=_("Leave out spares. For tests, how many there are."),
    )
    activity = models.CharField(
        _("activity"), max_length=10, choices=Activity, blank=True, help_text=_("If empty, as the method assigns it.")
    )
    boiler = models.ForeignKey(
        Boiler, models.PROTECT, null=True, blank=True, related_name="devices", verbose_name=_("boiler")
    )
    season = models.CharField(
        _("works"),
        max_length=10,
        default="all",
        choices=[("all", _("All year")), ("heating", _("In the heating season")), ("summer", _("In summer"))],
    )
    curve = models.CharField(
        _("curve"),
        max_length=600,
        blank=True,
        help_text=_(
            "One machine's flow, head and efficiency in percent, such as «100 52 65; 200 46 77». "
            "A pump's are t/h and metres, a fan's m³/h and kgf/m²."
        ),
    )
    head = _figure(
        _("head, m or kgf/m²"),
        "0.1",
        5000,
        _("What the system needs. A throttled pump with a curve goes by the curve."),
    )
    efficiency = _figure(_("efficiency"), "0.1", 1, _("Such as 0.75."))
    rated_flow = _figure(
        _("rated flow, m³/h"), 1, 10**6, _("Without a curve, a fan goes by its rated flow, pressure and efficiency.")
    )
    rated_head = _figure(_("rated pressure, kgf/m²"), 1, 5000)
    variable_speed = models.BooleanField(_("variable speed"), default=False)
    has_belt = models.BooleanField(_("belt drive"), default=False)
    power_kw = _figure(_("installed power of one, kW"), "0.001", 20_000)
    use_factor = _figure(_("use factor"), "0.1", 1)
    motor_efficiency = _figure(
        _("motor's efficiency"), "0.1", 1, _("If only the power is given, table 5.1 gives it by the load.")
    )
    overhauls = models.PositiveSmallIntegerField(_("overhauls so far"), default=0, validators=between(0, 30))
    wear_percent = _figure(_("efficiency lost by wear, %"), 0, 40)
    excess_air = _figure(_("excess air"), 1, 4)
    medium_c = _figure(_("air, flue gas, or the least water into the boiler, °C"), -50, 400)
    passport_c = _figure(_("temperature of the passport's curve, °C"), 0, 400)
    difference_c = _figure(_("the boiler's rated rise, or the hot water's cooling, °C"), 1, 120)
    share = _figure(_("own needs of raw water, or the day's share of circulation"), "0.001", 1)
    tank_m3 = _figure(_("open expansion tank, m³"), "0.01", 10_000)
    hours_a_day = _figure(
        _("hours a day after the cold water pumps"),
        "0.5",
        24,
        _("Usually 3 to 4. Leave empty if it draws from the mains."),
    )
    height_m = _figure(_("tallest building, m"), 0, 300)
    length_m = _figure(_("network to the farthest consumer, m"), 0, 20_000)
    inlet_head_m = _figure(_("head at its inlet, m"), 0, 300)
    local_head_m = _figure(_("head lost in a building, m"), 0, 100)
    loss_m_m = _figure(_("head lost on a metre of supply pipe, m"), "0.001", 1)
    circulation_loss_m_m = _figure(_("head lost on a metre of circulation pipe, m"), "0.001", 1)
    flow = _figure(
        _("flow by tests, t/h or m³/h"), "0.001", 10**6, _("Of all together. If empty, the method derives it.")
    )
    hours = _figure(_("hours a year"), 0, 8784)
    tested = models.CharField(_("what is tested"), max_length=20, choices=list(TESTED.items()), blank=True)
    size = _figure(_("its mass, t, or a mill's t/h"), "0.0001", 1000)
    energy_kwh = _figure(_("a test's electricity by its act, kWh"), 0, 10**6)

    class Meta:
        verbose_name = _("electrical equipment")
        verbose_name_plural = _("electrical equipment")
        ordering = ["site_id", "pk"]
        constraints = [models.UniqueConstraint(fields=["site", "name"], name="one_device_per_name")]

    def __str__(self) -> str:
        return f"{self.site}: {self.name}"

    def ranges(self) -> dict[str, Range]:
        """Without a boiler of its own, those that depend on one go by the largest."""
        boilers = (
            [self.boiler]
            if self.boiler
            else self.site.boilers.filter(state=Boiler.State.WORKING)
            if self.site_id
            else []
        )
        terms = [BoilerTerms.model_validate(each.terms(each.installed_in)) for each in boilers]
        return device_ranges(self.kind, max(terms, key=lambda each: each.rated_gcal_h, default=None))

    def as_input(self) -> schema.Device:
        values: dict[str, Any] = self.own_values() | {
            "name": self.name,
            "kind": self.kind,
            "count": self.count,
            "activity": self.activity or None,
        }
        if "curve" in values:
            values["curve"] = [
                (flow, head, share / 100 if share > 1 else share)
                for flow, head, share in read_points(self.curve, 3, "curve")
            ]
        return schema.Device.model_validate(values | ({"boiler": values["boiler"].name} if "boiler" in values else {}))

    def check_rules(self) -> None:
        self.check_kind()
        if self.boiler and self.boiler.site_id != self.site_id:
            raise ValidationError({"boiler": gettext("The boiler and its fans and pumps must be in one boiler house.")})
        with as_field_errors(self):
            self.as_input()
        for name, within in self.ranges().items():
            if (value := getattr(self, name)) is not None and not within.allows(float(value)):
                message = gettext("The method allows %(low)s to %(high)s.")
                raise ValidationError(
                    {name: message % {"low": format_number(within.low), "high": format_number(within.high)}}
                )
