"""What a submission still lacks, each with the page where it is entered. The queries do not grow with the sources."""

from collections.abc import Iterator
from dataclasses import dataclass
from urllib.parse import urlencode

from django.db.models import Exists, OuterRef, Prefetch, QuerySet
from django.urls import reverse
from django.utils.translation import gettext

from apps.boilerhouses.models import Boiler, Device, Fuel, Site, Source
from apps.boilerhouses.planning import missing_for_plan
from apps.calculation.tariff import catalogue
from apps.core.models import Supplier
from apps.networks.models import Section
from apps.tariffs.models import BaseYear, Case, PlanMonth
from apps.tariffs.sales import planned_points


@dataclass(frozen=True)
class Gap:
    text: str
    url: str
    subject: str = ""


def link(route: str, *args: int, **query: object) -> str:
    return reverse(route, args=args) + (f"?{urlencode(query)}" if query else "")


def covered_sources() -> QuerySet[Source]:
    return Source.objects.filter(in_tariff=True)


def _sources(year: int) -> list[Source]:
    here = OuterRef("pk")
    boilers = Boiler.objects.filter(state=Boiler.State.WORKING, installed_in__lte=year).select_related("fuel")
    houses = Site.objects.filter(kind=Site.Kind.BOILER_HOUSE).annotate(
        has_devices=Exists(Device.objects.filter(site=here))
    )
    return list(
        covered_sources()
        .annotate(
            has_points=Exists(planned_points(year).filter(source=here)),
            has_pipes=Exists(Section.objects.filter(network__source=here)),
            has_base=Exists(BaseYear.objects.filter(source=here, year=year - 1)),
        )
        .prefetch_related(
            "seasons",
            "climate",
            Prefetch("plan_months", PlanMonth.objects.filter(year=year)),
            Prefetch("sites", houses.prefetch_related(Prefetch("boilers", boilers))),
        )
    )


def _source_gaps(source: Source, year: int) -> Iterator[tuple[str, str]]:
    flags, house, months = vars(source), next(iter(source.sites.all()), None), source.plan_months.all()
    for note in missing_for_plan(source):
        yield note.text, source.get_absolute_url()
    if not flags["has_points"] and sum(month.sales_gcal is not None for month in months) < 12:
        yield (
            gettext("It has no contracts. Enter its sales for each month."),
            link("planmonth-grid", source.pk, year=year),
        )
    if not (flags["has_pipes"] or (house and house.has_no_network)):
        yield (
            gettext("No network with sections has it as its source. Edit or add one, or mark that it needs none."),
            link("network-list"),
        )
    if not (flags["has_base"] or (house and house.is_new)):
        text = gettext("The actual figures of %(year)d are missing.") % {"year": year - 1}
        yield text, link("baseyear-add", source=source.pk, year=year - 1)
    if house is None and not any(month.purchased_gcal for month in months):
        yield (
            gettext("It has neither a boiler house nor purchased heat."),
            link("site-add", source=source.pk, name=source.name),
        )
    if house and not house.boilers.all():
        yield gettext("Its boiler house has no working boilers."), link("boiler-add", site=house.pk)
    if house and not vars(house)["has_devices"]:
        yield gettext("Its boiler house has no electrical equipment."), link("device-add", site=house.pk)


def _fuel_gaps(fuel: Fuel, case: Case, priced: set[int]) -> Iterator[tuple[str, str]]:
    if fuel.calorific_kcal(case.year - 1) is None and fuel.kind not in catalogue.tables()["calorific"]:
        yield (
            gettext("It has no certificate of %(year)d.") % {"year": case.year - 1},
            link("certificate-add", fuel=fuel.pk),
        )
    if vars(fuel)["has_fans"] and not (fuel.air_m3 and fuel.flue_gas_m3):
        yield gettext("Fans need the air and flue gas of a unit of it."), link("fuel-edit", fuel.pk)
    if fuel.pk not in priced:
        yield gettext("It has no price."), link("fuelprice-add", case=case.pk, fuel=fuel.pk)


def find_gaps(case: Case) -> list[Gap]:
    sources, edit = _sources(case.year), link("case-edit", case.pk)
    buys = any(month.purchased_gcal for source in sources for month in source.plan_months.all())
    general = [
        (not Supplier.objects.exists(), gettext("Enter the supplier's details"), link("supplier")),
        (not sources, gettext("Add a source and its heating season"), link("source-list")),
        (case.electricity_price is None, gettext("Electricity has no price."), edit),
        (buys and case.purchased_price is None, gettext("Purchased heat has no price."), edit),
    ]
    gaps = [Gap(text, url) for lacks, text, url in general if lacks]
    burnt = {boiler.fuel_id for source in sources for house in source.sites.all() for boiler in house.boilers.all()}
    fans = Device.objects.filter(
        boiler__fuel=OuterRef("pk"), boiler__state=Boiler.State.WORKING, kind__in=["fan", "exhauster"], flow=None
    )
    priced = set(case.fuel_prices.values_list("fuel", flat=True))
    for fuel in Fuel.objects.filter(pk__in=burnt).annotate(has_fans=Exists(fans)).prefetch_related("certificates"):
        gaps += [Gap(text, url, fuel.name) for text, url in _fuel_gaps(fuel, case, priced)]
    return gaps + [Gap(text, url, source.name) for source in sources for text, url in _source_gaps(source, case.year)]
