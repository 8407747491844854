"""What a regime needs besides pipes and consumers, and a stored year of regimes."""

from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.core.models import Job, Record
from apps.core.models.base import decimals
from apps.networks.models import Network, Node, Section
from apps.networks.models.pipes import BAR

FLOW = decimals(9, 3, "0.001", 100_000)


class Feed(Record):
    """The network's own source makes up the leaks, so this one holds no pressure of its own."""

    network = models.ForeignKey(Network, models.PROTECT, related_name="feeds", verbose_name=_("network"))
    node = models.OneToOneField(Node, models.PROTECT, verbose_name=_("node"))
    name = models.CharField(_("source"), max_length=200)
    flow_t_h = models.DecimalField(
        _("flow, t/h"), null=True, blank=True, **FLOW, help_text=_("Give its flow or its head.")
    )
    head_bar = models.DecimalField(_("source's head, bar"), null=True, blank=True, **BAR)
    supply_c = models.DecimalField(
        _("design supply, °C"),
        null=True,
        blank=True,
        **decimals(4, 1, 30, 200),
        help_text=_("If empty, and in other weather, as the network's own source."),
    )

    class Meta:
        verbose_name = _("further source")
        verbose_name_plural = _("further sources")
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name

    def check_rules(self) -> None:
        if self.node.network_id != self.network_id:
            raise ValidationError({"node": gettext("This node belongs to another network.")})
        if (self.flow_t_h is None) == (self.head_bar is None):
            raise ValidationError({"flow_t_h": gettext("Give its flow or its head.")})


class Pump(Record):
    class Side(models.TextChoices):
        SUPPLY = "supply", _("On the supply pipe")
        RETURN = "return", _("On the return pipe")

    section = models.ForeignKey(Section, models.PROTECT, related_name="pumps", verbose_name=_("section"))
    side = models.CharField(_("pump"), max_length=10, choices=Side, default=Side.SUPPLY)
    head_m = models.DecimalField(_("head at no flow, m"), **decimals(5, 2, "0.1", 400))
    most_t_h = models.DecimalField(
        _("flow at no head, t/h"),
        null=True,
        blank=True,
        **FLOW,
        help_text=_("If empty, the head is the same at any flow."),
    )
    is_reversed = models.BooleanField(_("the section is fed from its end node"), default=False)

    class Meta:
        verbose_name = _("pump on a section")
        verbose_name_plural = _("pumps on sections")
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["section", "side"], name="one_pump_per_pipe")]

    def __str__(self) -> str:
        return f"{self.section}: {self.get_side_display()}"

    def check_rules(self) -> None:
        if not getattr(self.section, f"{self.side}_dn"):
            raise ValidationError({"side": gettext("Each pump needs a pipe of its own.")})


class HourlyYear(Record):
    job = models.OneToOneField(Job, models.PROTECT, null=True)
    network = models.ForeignKey(Network, models.PROTECT, related_name="hourly_years", verbose_name=_("network"))
    year = models.PositiveSmallIntegerField(_("year"))
    created_at = models.DateTimeField(_("calculated"), default=timezone.now)
    # The calculator's result, with each hour's air, the months' normative losses and the assumptions.
    result = models.JSONField()

    class Meta:
        verbose_name = _("year hour by hour")
        verbose_name_plural = _("years hour by hour")
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"{self.network}, {self.year}"
