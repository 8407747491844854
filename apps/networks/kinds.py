from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.core.models import Role
from apps.core.models.base import between
from apps.core.tabular.kinds import Column, Kind
from apps.networks.importing import headers
from apps.networks.importing.loading import load_sections
from apps.networks.models import Section

EDITORS = [Role.ENGINEER]
# Zero stands for an absent pipe in some exports. Whether a size is nominal is settled later, over the whole column.
DIAMETER: "models.DecimalField[object, object]" = models.DecimalField(
    max_digits=5, decimal_places=1, validators=between(0, 1700)
)

# A channel that a person can walk through counts as a tunnel, so the order matters.
LAYINGS = [
    ("channelless", "бесканал | безканал | без канал | в грунте | у ґрунті | buried | ductless | channelless"),
    ("channel", "непроходн | непрохідн | не проходн"),
    ("tunnel", "тоннел | туннел | тунел | проходн | полупроходн | прохідн | напівпрохідн | коллектор | tunnel"),
    ("indoor", "подвал | підвал | помещен | приміщен | техподпол | внутри | basement | indoor"),
    ("overhead", "надзем | назем | воздушн | повітрян | эстакад | естакад | открыт | відкрит | overhead | above"),
    ("channel", "канал | лотк | channel | duct"),
]
INSULATIONS = {
    "preinsulated-0.033": "предизол | предварительно изол | попередньо ізол | "
    "попередньо теплоізол | pre insulated | preinsulated",
    "polymer-concrete": "полимербетон | полімербетон",
    "foam": "ппу | пенополиуретан | пінополіуретан | фенольн | pur | polyurethane",
    "mineral": "минерал | минват | мінерал | мінват | мат | стеклов | "
    "склов | шлаков | базальт | урса | ursa | isover | "
    "диатом | діатом | армопенобетон | битумоперлит | бітумоперліт | ппм | mineral | glass wool",
}

SECTIONS = Kind(
    name="sections",
    model=Section,
    roles=EDITORS,
    list_route="network-list",
    hint=_("A pipe table. Diameters may be nominal, inner or outer. A new network is created by its name."),
    load_rows=load_sections,
    recognise=headers.recognise,
    also_missing=headers.also_missing,
    columns=[
        Column("network", "network__name", required=True, headers="тепловая сеть | теплосеть | теплова мережа"),
        Column(
            "name",
            headers="наименование участка | название участка | наименование | название | "
            "назва ділянки | найменування ділянки | назва | section name",
        ),
        Column("from", "start__name", label=_("Start node"), headers="от | откуда | від | з | start"),
        Column("to", "end__name", label=_("End node"), headers="до | куда | end"),
        Column("supply_dn", unit="mm", model_field=DIAMETER, label=_("Supply DN, mm")),
        Column("supply_length_m", unit="m"),
        Column("return_dn", unit="mm", model_field=DIAMETER, label=_("Return DN, mm")),
        Column("return_length_m", unit="m"),
        Column("laying", required=True, synonyms=LAYINGS),
        Column("year", required=True),
        Column("supply_inner_mm", unit="mm", model_field=DIAMETER, label=_("Supply inner diameter, mm")),
        Column("return_inner_mm", unit="mm", model_field=DIAMETER, label=_("Return inner diameter, mm")),
        Column(
            "insulation",
            synonyms=list(INSULATIONS.items()),
            headers="теплоизоляция | изоляция | тип изоляции | материал изоляции | "
            "теплоизоляционный материал | теплоізоляція | ізоляція | тип ізоляції",
        ),
        Column("year_round"),
        Column("correction"),
        Column("return_correction"),
        Column("in_service_from"),
        Column("in_service_until"),
        Column("closes_ring"),
        *(
            Column(name, unit="mm", model_field=DIAMETER, label=label, exported=False)
            for name, label in {
                "supply_outer_mm": _("Supply outer diameter, mm"),
                "return_outer_mm": _("Return outer diameter, mm"),
                "dn": _("DN of both pipes, mm"),
                "inner_mm": _("Inner diameter of both pipes, mm"),
                "outer_mm": _("Outer diameter of both pipes, mm"),
            }.items()
        ),
        Column("length_m", "supply_length_m", unit="m", label=_("Length of each pipe, m"), exported=False),
    ],
)
