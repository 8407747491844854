from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.contracts.models import Contract, Papered, Point
from apps.core.display import MoneyField, QuantityField
from apps.core.models.base import between, decimals, past_day


class Terrain(models.TextChoices):
    OPEN = "open", _("Open: coast, steppe, tundra")
    BROKEN = "broken", _("Broken: town or forest, obstacles up to 10 m")
    URBAN = "urban", _("Urban: buildings over 20 m")


class Finding(Papered):
    """A two-party act that adds to a month's bill or takes from it."""

    class Kind(models.TextChoices):
        BARE_PIPE = "bare-pipe", _("Excess losses of a bare pipe")
        LEAK = "leak", _("Excess losses by a leak")
        UNACCOUNTED = "unaccounted", _("Unaccounted use")
        BREACH = "breach", _("Surcharge for a breach of the regime")
        INTERRUPTION = "interruption", _("Interruption of supply")
        POOR_QUALITY = "poor-quality", _("Reduction for poor quality")
        AGREED = "agreed", _("Agreed change of quantity")

    point = models.ForeignKey(Point, models.PROTECT, related_name="findings", verbose_name=_("supply point"))
    kind = models.CharField(_("subject"), max_length=15, choices=Kind)
    starts_on = models.DateField(_("first day"), validators=[past_day])
    ends_on = models.DateField(_("last day"), validators=[past_day])
    hours = models.DecimalField(
        _("hours"),
        null=True,
        blank=True,
        help_text=_("If it lasted less than those whole days."),
        **decimals(6, 2, "0.01", 8784),
    )
    outer_diameter_mm = models.DecimalField(_("outer diameter, mm"), null=True, blank=True, **decimals(5, 1, 5, 2000))
    length_m = models.DecimalField(_("length, m"), null=True, blank=True, **decimals(8, 2, "0.01", 100_000))
    water_c = models.DecimalField(_("water temperature, °C"), null=True, blank=True, **decimals(4, 1, 1, 200))
    air_c = models.DecimalField(
        _("mean air temperature, °C"),
        null=True,
        blank=True,
        help_text=_("If empty, the mean of the source's weather."),
        **decimals(4, 2, -49, 49),
    )
    wind_m_s = models.DecimalField(_("mean wind, m/s"), null=True, blank=True, **decimals(4, 2, 0, 60))
    terrain = models.CharField(_("terrain"), max_length=10, choices=Terrain, blank=True)
    wind_angle_deg = models.PositiveSmallIntegerField(
        _("wind's angle to the pipe, °"),
        null=True,
        blank=True,
        validators=between(0, 90),
        help_text=_("Empty if it is not known."),
    )
    emissivity = models.DecimalField(
        _("emissivity"), null=True, blank=True, help_text=_("If empty, 0.9."), **decimals(3, 2, "0.01", 1)
    )
    flow_t_h = models.DecimalField(
        _("flow in the pipe, t/h"),
        null=True,
        blank=True,
        help_text=_("With it, the water's cooling and freezing are worked out."),
        **decimals(9, 3, "0.001", 100_000),
    )
    leak_m3_h = models.DecimalField(
        _("leak, m³/h"),
        null=True,
        blank=True,
        help_text=_("The point's leak norm is taken off."),
        **decimals(9, 4, 0, 10_000),
    )
    cold_water_c = models.DecimalField(_("cold water temperature, °C"), null=True, blank=True, **decimals(4, 1, 0, 35))
    gcal = QuantityField(_("heat, Gcal"), null=True, blank=True, validators=between(-(10**7), 10**7))
    percent = models.DecimalField(_("reduction of the price, %"), null=True, blank=True, **decimals(5, 2, "0.01", 100))
    refused_to_sign = models.BooleanField(
        _("the subscriber refused to sign"), default=False, help_text=_("That does not free it from paying.")
    )
    remark = models.TextField(_("circumstances"), max_length=5000, blank=True)

    contract = models.ForeignKey(
        Contract, models.PROTECT, editable=False, related_name="findings", verbose_name=_("contract")
    )
    month = models.DateField(_("billed in"), editable=False)
    amount = MoneyField(_("amount"), editable=False)
    cancels = models.OneToOneField("self", models.PROTECT, null=True, editable=False, related_name="cancelled_by")

    class Meta:
        verbose_name = _("two-party act")
        verbose_name_plural = _("two-party acts")
        ordering = ["-pk"]

    def check_rules(self) -> None:
        self.check_order("starts_on", "ends_on")
