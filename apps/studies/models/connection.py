from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.contracts.models import Point
from apps.core.display import MoneyField
from apps.core.models import Record
from apps.core.models.base import between, decimals, plausible_day
from apps.documents.models import Document
from apps.networks.models import Network, Node

LOAD = decimals(10, 6, 0, 1000)
WATER = decimals(4, 1, 20, 200)
PRICE = between(0, 10**9)


class Connection(Record):
    """A scenario. Signing it freezes it, and only accepting it changes the network."""

    name = models.CharField(_("building"), max_length=200, help_text=_("Its address. The new node takes this name."))
    starts_on = models.DateField(_("first day of supply"), validators=[plausible_day])
    network = models.ForeignKey(Network, models.PROTECT, related_name="connections", verbose_name=_("network"))
    node = models.ForeignKey(Node, models.PROTECT, related_name="+", verbose_name=_("node"))
    heating_gcal_h = models.DecimalField(_("design heating load, Gcal/h"), **LOAD)
    hot_water_gcal_h = models.DecimalField(
        _("design hot water load, Gcal/h"), default=Decimal(0), **LOAD, help_text=_("What its heater is sized for.")
    )
    length_m = models.DecimalField(_("length of the new route, m"), **decimals(7, 2, "0.1", 20_000))
    short_leg_m = models.DecimalField(
        _("short leg of its bend, m"),
        null=True,
        blank=True,
        **decimals(5, 2, "0.1", 500),
        help_text=_("The long leg is the rest."),
    )
    dn = models.PositiveSmallIntegerField(
        _("DN, mm"),
        null=True,
        blank=True,
        validators=between(15, 1400),
        help_text=_("If empty, the least that loses no more than 80 Pa/m."),
    )
    height_m = models.DecimalField(
        _("ground level, m"), null=True, blank=True, **decimals(6, 2, -500, 6000), help_text=_("If empty, the node's.")
    )
    heating_supply_c = models.DecimalField(_("building's supply, °C"), default=Decimal(95), **WATER)
    heating_return_c = models.DecimalField(_("building's return, °C"), default=Decimal(70), **WATER)
    must_be_quiet = models.BooleanField(_("valves must be quiet, as in a dwelling"), default=True)
    insulation_w_m_k = models.DecimalField(
        _("conductivity of insulation, W/(m·°C)"), default=Decimal("0.025"), **decimals(5, 4, "0.005", 5)
    )
    norm_w_m = models.DecimalField(
        _("norm of loss for both pipes, W/m"),
        null=True,
        blank=True,
        **decimals(6, 2, 1, 5000),
        help_text=_("If empty, by the country's tables for a new pipe in a channel."),
    )
    ambient_c = models.DecimalField(
        _("surroundings for that norm, °C"),
        null=True,
        blank=True,
        **decimals(4, 1, -70, 40),
        help_text=_("If empty, the ground's annual mean."),
    )
    route_price_m = MoneyField(
        _("price of a metre of the route"), validators=PRICE, help_text=_("All prices and sums are without VAT.")
    )
    heat_price_gcal = MoneyField(_("price of a Gcal"), validators=PRICE)
    water_price_t = MoneyField(_("price of a tonne of make-up"), validators=PRICE)
    days_a_year = models.PositiveSmallIntegerField(_("days of work a year"), default=239, validators=between(1, 366))
    years = models.PositiveSmallIntegerField(_("years of service"), default=30, validators=between(1, 100))
    failures_km_year = models.DecimalField(
        _("failures on a kilometre a year"), default=Decimal("0.05"), **decimals(6, 4, 0, 10)
    )
    document = models.OneToOneField(Document, models.PROTECT, null=True, editable=False)
    point = models.OneToOneField(Point, models.SET_NULL, null=True, editable=False, verbose_name=_("supply point"))
    accepted_on = models.DateField(_("accepted"), null=True, editable=False)

    class Meta:
        verbose_name = _("connection study")
        verbose_name_plural = _("connection studies")
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name

    def check_rules(self) -> None:
        if self.node.network_id != self.network_id:
            raise ValidationError({"node": gettext("This node belongs to another network.")})
        if not (self.heating_gcal_h or self.hot_water_gcal_h):
            raise ValidationError({"heating_gcal_h": gettext("The building needs a load.")})


class Part(Record):
    class Kind(models.TextChoices):
        CONTROL_VALVE = "control-valve", _("Control valve")
        FLOWMETER = "flowmeter", _("Flow meter")
        MUD_TRAP = "mud-trap", _("Mud trap")
        STRAINER = "strainer", _("Strainer")
        HEAT_COMPUTER = "heat-computer", _("Heat computer with its sensors")
        THERMOMETER = "thermometer", _("Thermometer")
        GAUGE = "gauge", _("Pressure gauge")
        CONTROLLER = "controller", _("Temperature controller")
        BALL_VALVE = "ball-valve", _("Ball valve")
        BUTTERFLY_VALVE = "butterfly-valve", _("Butterfly valve")
        HEATING_EXCHANGER = "heating-exchanger", _("Heat exchanger for heating")
        HOT_WATER_EXCHANGER = "hot-water-exchanger", _("Heat exchanger for hot water")
        PUMP = "pump", _("Circulation pump")
        CHECK_VALVE = "check-valve", _("Check valve")
        SOLENOID_VALVE = "solenoid-valve", _("Solenoid valve")
        AIR_SENSOR = "air-sensor", _("Outdoor sensor")

    name = models.CharField(_("make"), max_length=200, unique=True)
    kind = models.CharField(_("kind"), max_length=20, choices=Kind)
    dn = models.PositiveSmallIntegerField(
        _("DN, mm"),
        null=True,
        blank=True,
        validators=between(5, 1600),
        help_text=_("If empty, it stands for any size."),
    )
    kvs = models.DecimalField(_("Kvs, m³/h"), null=True, blank=True, **decimals(8, 3, "0.01", 10_000))
    price = MoneyField(_("price of one"), null=True, blank=True, validators=PRICE)

    class Meta:
        verbose_name = _("substation's part")
        verbose_name_plural = _("catalogue of substation parts")
        ordering = ["kind", "dn", "kvs", "name"]

    def __str__(self) -> str:
        return self.name

    def check_rules(self) -> None:
        if self.kind == self.Kind.CONTROL_VALVE and not (self.dn and self.kvs):
            raise ValidationError({"kvs": gettext("A control valve needs its DN and its Kvs.")})
