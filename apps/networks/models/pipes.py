from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.boilerhouses.models import Source
from apps.calculation.losses.sections import SIDES
from apps.calculation.pipes import bore_mm, is_standard
from apps.core.models import Record
from apps.core.models.base import decimals, plausible_day

NOMINAL = [MinValueValidator(10), MaxValueValidator(1600)]
BORE = decimals(5, 1, 5, 1700)
LENGTH = decimals(9, 3, 0, 100_000)
FACTOR = decimals(5, 3, "0.1", 10)
FLUX = decimals(6, 2, "0.01", 5000)
BAR = decimals(5, 3, 0, 40)
PLACE = decimals(11, 2, -(10**8), 10**8)
# Two pipes in one trench may differ in length by their bends, and no more.
UNEQUAL_SHARE = Decimal("0.1")


class Laying(models.TextChoices):
    OVERHEAD = "overhead", _("Overhead")
    CHANNEL = "channel", _("In a channel")
    CHANNELLESS = "channelless", _("Channelless")
    TUNNEL = "tunnel", _("In a tunnel")
    INDOOR = "indoor", _("Indoors")


class Insulation(models.TextChoices):
    MINERAL = "mineral", _("Mineral wool or the like")
    FOAM = "foam", _("Polyurethane or phenolic foam")
    POLYMER_CONCRETE = "polymer-concrete", _("Polymer concrete")
    PREINSULATED_33 = "preinsulated-0.033", _("Pre-insulated, λ = 0.033")
    PREINSULATED_27 = "preinsulated-0.027", _("Pre-insulated, λ = 0.027")


class Support(models.TextChoices):
    MOVABLE = "movable", _("Metal, on movable supports")
    HANGING = "hanging", _("Metal, on hangers")
    NONMETAL = "nonmetal", _("Not metal, on supports or hangers")
    WITH_EQUIPMENT = "nonmetal-with-equipment", _("Not metal, insulated with the equipment")
    ON_DECK = "nonmetal-on-deck", _("Not metal, in a group on a solid deck")


class Network(Record):
    name = models.CharField(_("network"), max_length=200, unique=True)
    source = models.ForeignKey(Source, models.PROTECT, null=True, blank=True, verbose_name=_("source"))
    description = models.CharField(
        _("description"), max_length=500, blank=True, help_text=_("Printed in the loss report.")
    )
    inlet = models.ForeignKey(
        "Node",
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("source's node"),
        help_text=_("Where the source feeds the network."),
    )
    head_bar = models.DecimalField(
        _("source's head, bar"),
        null=True,
        blank=True,
        **BAR,
        help_text=_("Its supply pressure less its return. If empty, the least that serves all."),
    )
    return_bar = models.DecimalField(
        _("source's return pressure, bar"),
        null=True,
        blank=True,
        **BAR,
        help_text=_("If empty, the least that keeps the network full."),
    )

    class Meta:
        verbose_name = _("network")
        verbose_name_plural = _("networks")
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    def check_rules(self) -> None:
        if self.inlet and self.inlet.network_id != self.pk:
            raise ValidationError({"inlet": gettext("This node belongs to another network.")})


class Node(Record):
    network = models.ForeignKey(Network, models.PROTECT, related_name="nodes", verbose_name=_("network"))
    name = models.CharField(_("node"), max_length=200)
    x_m = models.DecimalField(
        _("east, m"),
        null=True,
        blank=True,
        **PLACE,
        help_text=_("On any flat grid. Without them the diagram is a scheme."),
    )
    y_m = models.DecimalField(_("north, m"), null=True, blank=True, **PLACE)
    height_m = models.DecimalField(_("ground level, m"), null=True, blank=True, **decimals(6, 2, -500, 6000))
    # What tables called it before it was merged or split.
    other_names = models.JSONField(_("other names"), default=list, editable=False)

    class Meta:
        verbose_name = _("node")
        verbose_name_plural = _("nodes")
        ordering = ["network_id", "name"]
        constraints = [models.UniqueConstraint(fields=["network", "name"], name="one_node_per_name")]

    def __str__(self) -> str:
        return self.name

    def sections(self) -> "models.QuerySet[Section]":
        return Section.objects.filter(models.Q(start=self) | models.Q(end=self))

    def check_rules(self) -> None:
        if self.pk and self.sections().exclude(network=self.network).exists():
            raise ValidationError({"network": gettext("The node has sections in its present network.")})
        if (self.x_m is None) != (self.y_m is None):
            raise ValidationError({"y_m": gettext("Give both coordinates, or neither.")})


class Section(Record):
    """Names need not differ: real tables list parallel pipes between the same nodes."""

    network = models.ForeignKey(Network, models.PROTECT, related_name="sections", verbose_name=_("network"))
    name = models.CharField(_("section"), max_length=420)
    start = models.ForeignKey(
        Node, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("start node")
    )
    end = models.ForeignKey(Node, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("end node"))
    supply_dn = models.PositiveSmallIntegerField(
        _("supply DN, mm"),
        null=True,
        blank=True,
        validators=NOMINAL,
        help_text=_("Leave a pipe's fields empty if the section lacks that pipe."),
    )
    supply_length_m = models.DecimalField(_("supply length, m"), null=True, blank=True, **LENGTH)
    supply_inner_mm = models.DecimalField(
        _("supply inner diameter, mm"),
        null=True,
        blank=True,
        **BORE,
        help_text=_("If empty, that of a standard steel pipe."),
    )
    return_dn = models.PositiveSmallIntegerField(_("return DN, mm"), null=True, blank=True, validators=NOMINAL)
    return_length_m = models.DecimalField(_("return length, m"), null=True, blank=True, **LENGTH)
    return_inner_mm = models.DecimalField(_("return inner diameter, mm"), null=True, blank=True, **BORE)
    laying = models.CharField(_("laying"), max_length=20, choices=Laying)
    year = models.PositiveSmallIntegerField(
        _("year"),
        validators=[MinValueValidator(1900), MaxValueValidator(2099)],
        help_text=_("When it was laid or last relaid. It decides which norms apply."),
    )
    insulation = models.CharField(_("insulation"), max_length=20, choices=Insulation, default=Insulation.MINERAL)
    support = models.CharField(_("pipes and supports"), max_length=30, choices=Support, default=Support.MOVABLE)
    supply_design_w_m = models.DecimalField(
        _("supply's design loss, W/m"),
        null=True,
        blank=True,
        **FLUX,
        help_text=_("From the project, at the mean annual temperatures. It stands in place of the norm tables."),
    )
    return_design_w_m = models.DecimalField(_("return's design loss, W/m"), null=True, blank=True, **FLUX)
    steam_c = models.DecimalField(
        _("steam, °C"),
        null=True,
        blank=True,
        **decimals(4, 1, 100, 450),
        help_text=_("Only for a steam line. Its return pipe then carries the condensate."),
    )
    condensate_c = models.DecimalField(_("condensate, °C"), default=Decimal(100), **decimals(4, 1, 20, 200))
    year_round = models.BooleanField(_("works all year"), default=True)
    correction = models.DecimalField(
        _("test factor"), default=Decimal(1), **FACTOR, help_text=_("K from heat loss tests; 1 without them.")
    )
    return_correction = models.DecimalField(
        _("return pipe's test factor"),
        null=True,
        blank=True,
        **FACTOR,
        help_text=_("If empty, the same for both pipes."),
    )
    in_service_from = models.DateField(_("in service from"), null=True, blank=True, validators=[plausible_day])
    in_service_until = models.DateField(_("in service until"), null=True, blank=True, validators=[plausible_day])
    is_closed = models.BooleanField(
        _("its valves are closed"), default=False, help_text=_("For regimes only. Normative losses still count it.")
    )
    roughness_mm = models.DecimalField(
        _("roughness, mm"), null=True, blank=True, **decimals(5, 3, 0, 20), help_text=_("If empty, 0.5.")
    )
    local_resistance = models.DecimalField(
        _("local resistances, Σξ"), null=True, blank=True, **decimals(8, 2, 0, 100_000), help_text=_("Of each pipe.")
    )
    insulation_mm = models.DecimalField(
        _("thickness of insulation, mm"),
        null=True,
        blank=True,
        **decimals(4, 1, 0, 500),
        help_text=_("With its conductivity, it gives the loss in regimes. If empty, the norms do."),
    )
    insulation_w_m_k = models.DecimalField(
        _("conductivity of insulation, W/(m·°C)"), null=True, blank=True, **decimals(5, 4, "0.005", 5)
    )
    closes_ring = models.BooleanField(
        _("closes a real ring"), default=False, help_text=_("The network check does not doubt its loop.")
    )

    class Meta:
        verbose_name = _("section")
        verbose_name_plural = _("sections")
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name

    def serves_on(self, day: date) -> bool:
        return (self.in_service_from or date(self.year, 1, 1)) <= day <= (self.in_service_until or day)

    @property
    def has_unequal_pipes(self) -> bool:
        there, back = self.supply_length_m, self.return_length_m
        return bool(there and back and abs(there - back) > UNEQUAL_SHARE * max(there, back))

    def check_rules(self) -> None:
        for side in SIDES:
            dn, length_m, inner_mm = (getattr(self, f"{side}_{name}") for name in ("dn", "length_m", "inner_mm"))
            if bool(dn) != bool(length_m):
                lacking = f"{side}_length_m" if dn else f"{side}_dn"
                raise ValidationError({lacking: gettext("A pipe needs both a diameter and a length.")})
            if dn and inner_mm and not 0.6 < float(inner_mm) / bore_mm(dn) < 1.4:
                raise ValidationError(
                    {f"{side}_inner_mm": gettext("This is not the inner diameter of a DN %(dn)d pipe.") % {"dn": dn}}
                )
        if not (self.supply_dn or self.return_dn):
            raise ValidationError({"supply_dn": gettext("A section needs at least one pipe.")})
        for name, node in (("start", self.start), ("end", self.end)):
            if node and node.network_id != self.network_id:
                raise ValidationError({name: gettext("This node belongs to another network.")})
        if (self.insulation_mm is None) != (self.insulation_w_m_k is None):
            raise ValidationError(
                {"insulation_w_m_k": gettext("Give both the thickness and the conductivity, or neither.")}
            )
        self.check_order("in_service_from", "in_service_until")

    def doubts(self) -> list[str]:
        found = [
            gettext("DN %(dn)d is not a standard size.") % {"dn": dn}
            for dn in {self.supply_dn, self.return_dn}
            if dn and not is_standard(dn, "nominal")
        ]
        if self.has_unequal_pipes:
            found.append(
                gettext(
                    "The supply and return pipes of %(name)s differ in length by over 10 %%. Both lengths are kept."
                )
                % {"name": self}
            )
        return found
