from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.contracts.models import Point
from apps.core.models import Record
from apps.core.models.base import between, decimals
from apps.networks.models import Network, Node

LOAD = decimals(10, 6, 0, 5000)


class Consumer(Record):
    """A building on the network: a supply point, or one that is not billed here and has loads of its own."""

    network = models.ForeignKey(Network, models.PROTECT, related_name="consumers", verbose_name=_("network"))
    node = models.ForeignKey(Node, models.PROTECT, related_name="consumers", verbose_name=_("node"))
    name = models.CharField(
        _("consumer"), max_length=200, blank=True, help_text=_("If empty, the name of its supply point or its node.")
    )
    point = models.OneToOneField(
        Point,
        models.PROTECT,
        null=True,
        blank=True,
        verbose_name=_("supply point"),
        help_text=_("It gives the loads and the meters."),
    )
    heating_gcal_h = models.DecimalField(
        _("design heating load, Gcal/h"), null=True, blank=True, help_text=_("Only without a supply point."), **LOAD
    )
    hot_water_gcal_h = models.DecimalField(_("mean hot water load, Gcal/h"), null=True, blank=True, **LOAD)
    ventilation_gcal_h = models.DecimalField(
        _("ventilation, Gcal/h"), default=Decimal(0), help_text=_("Its part of the heating load."), **LOAD
    )
    draws_all_day = models.BooleanField(
        _("draws network water day and night"),
        default=False,
        help_text=_("In an open system, its night draw is then not taken for a leak."),
    )
    building_m = models.DecimalField(
        _("building's height, m"),
        null=True,
        blank=True,
        **decimals(4, 1, 0, 500),
        help_text=_("Leave empty if a heat exchanger parts its heating from the network."),
    )
    needed_head_m = models.DecimalField(
        _("head that it needs, m"),
        null=True,
        blank=True,
        **decimals(5, 2, "0.1", 200),
        help_text=_("If empty, 15, as for a jet pump."),
    )
    most_bar = models.DecimalField(
        _("pressure that its heaters bear, bar"),
        null=True,
        blank=True,
        **decimals(4, 2, 1, 40),
        help_text=_("If empty, 6 for a building with a height."),
    )
    flow_t_h = models.DecimalField(
        _("design flow, t/h"),
        null=True,
        blank=True,
        **decimals(9, 3, "0.001", 100_000),
        help_text=_("If empty, by its loads."),
    )
    orifice_mm = models.DecimalField(_("orifice, mm"), null=True, blank=True, **decimals(5, 2, 1, 999))
    orifices = models.PositiveSmallIntegerField(
        _("orifices in a row"), null=True, blank=True, validators=between(1, 1000)
    )

    class Meta:
        verbose_name = _("consumer")
        verbose_name_plural = _("consumers")
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name

    def check_rules(self) -> None:
        self.name = self.name or str(self.point or self.node)
        if self.node.network_id != self.network_id:
            raise ValidationError({"node": gettext("This node belongs to another network.")})
        if self.network.consumers.filter(name=self.name).exclude(pk=self.pk).exists():
            raise ValidationError({"name": gettext("The network already has a consumer of this name.")})
        has_loads = self.heating_gcal_h is not None or self.hot_water_gcal_h is not None
        if bool(self.point) == has_loads:
            raise ValidationError({"point": gettext("Give either a supply point or the loads.")})
        if self.point and self.network.source_id not in (None, self.point.source_id):
            raise ValidationError({"point": gettext("This point is fed by another source.")})
        if self.point and (twin := Consumer.objects.filter(point=self.point).exclude(pk=self.pk).first()):
            raise ValidationError({"point": gettext("This point is already consumer %(name)s.") % {"name": twin}})
        if self.ventilation_gcal_h > ((self.point or self).heating_gcal_h or 0):
            raise ValidationError({"ventilation_gcal_h": gettext("It cannot exceed the heating load.")})
