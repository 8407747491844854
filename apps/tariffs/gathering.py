"""A source's registers as the calculator `source-plan` takes them."""

from dataclasses import replace
from datetime import date
from typing import Any

from apps.boilerhouses.models import Boiler, Site, Source
from apps.boilerhouses.planning import planned_periods
from apps.calculation.losses.network import calculate_network
from apps.calculation.losses.schema import LossInput
from apps.calculation.tariff import schema
from apps.calculation.tariff.electricity.schema import Site as SiteInput
from apps.core.models import Installation
from apps.networks.forms import ORDER_325_TERMS
from apps.networks.losses import LossRequest, build_input
from apps.networks.models import LossRun, Network
from apps.tariffs.sales import contracted

LOADS = ("heating_gcal_h", "ventilation_gcal_h", "hot_water_gcal_h")
RUN_TERMS = ("leak_percent_h", "base_leak_m3_h", *ORDER_325_TERMS)


def latest_run(network: Network, year: int, method: str) -> LossRun | None:
    return LossRun.objects.filter(network=network, year=year, method=method).first()


def loss_requests(source: Source, year: int) -> list[tuple[LossRequest, LossInput]]:
    """With the terms of each network's latest run for the year. The base year's leak is shared by volume."""
    method, requests = Installation.current().country.loss_method, []
    for network in Network.objects.filter(source=source, sections__isnull=False).distinct():
        earlier = run.outline["input"] if (run := latest_run(network, year, method)) else {}
        requests.append(
            LossRequest(network, year, method, {name: earlier[name] for name in RUN_TERMS if name in earlier})
        )
    base = source.base_years.filter(year=year - 1).first()
    if base and base.leak_m3_h is not None:
        volumes = [
            calculate_network(build_input(each)[0]).volume_m3.sum() if len(requests) > 1 else 1 for each in requests
        ]
        leaks = [round(float(base.leak_m3_h) * float(volume / (sum(volumes) or 1)), 6) for volume in volumes]
        requests = [
            replace(each, terms=each.terms | {"base_leak_m3_h": leak})
            for each, leak in zip(requests, leaks, strict=True)
        ]
    return [(request, build_input(request)[0]) for request in requests]


def _boiler(boiler: Boiler, year: int, days: list[list[date]]) -> dict[str, Any]:
    repairs = list(boiler.repairs.all())
    available = [
        sum(not any(each.starts_on <= day <= each.ends_on for each in repairs) for day in own) / len(own)
        for own in days
    ]
    return boiler.terms(year) | {
        "name": boiler.name,
        "fuel_name": boiler.fuel.name,
        "available": available if min(available) < 1 else None,
        "fixed_gcal": {each.month: each.production_gcal for each in boiler.fixed_months.all() if each.year == year},
    }


def _site(site: Site, boilers: list[Boiler], loads: dict[str, Any]) -> SiteInput:
    """The fans and pumps of a boiler that is out of use are left out with it."""
    devices = [
        each.as_input()
        for each in site.devices.select_related("boiler")
        if "boiler" not in each.own_values() or each.boiler in boilers
    ]
    takes_contracts = site.kind == Site.Kind.BOILER_HOUSE and all(getattr(site, name) is None for name in LOADS)
    return site.as_input(devices=devices, **(loads if takes_contracts else {}))


def source_input(source: Source, year: int, losses: list[tuple[LossRequest, LossInput]]) -> schema.SourcePlanInput:
    """Raises CalculationError if the source lacks its graph, seasons or climate."""
    planned, _notes = planned_periods(source, year)
    sales, loads = contracted(source, year)
    months: list[dict[str, Any]] = [{"sales_gcal": gcal} for gcal in sales]
    for entered in source.plan_months.filter(year=year):
        months[entered.month - 1] |= {
            name: value for name in schema.PlanMonth.model_fields if (value := getattr(entered, name)) is not None
        }
    working = Boiler.objects.filter(site__source=source, state=Boiler.State.WORKING, installed_in__lte=year)
    boilers = list(working.select_related("fuel").prefetch_related("repairs", "fixed_months"))
    season = source.seasons.filter(heating_from__year__lte=year).first() or source.seasons.earliest("heating_from")
    base = source.base_years.filter(year=year - 1).first()
    return schema.SourcePlanInput.model_validate(
        {
            "name": source.name,
            "year": year,
            "graph": source.graph(float(season.design_air_c), 0),
            "periods": [period.model_dump() | {"month": days[0].month} for period, days in planned],
            "months": months,
            "networks": [{"name": request.network.name, "losses": data} for request, data in losses],
            "sites": [_site(site, boilers, loads) for site in source.sites.all()],
            "fuels": [
                {name: getattr(fuel, name) for name in ("name", "kind", "air_m3", "flue_gas_m3")}
                | {"calorific_kcal": fuel.calorific_kcal(year - 1)}
                for fuel in dict.fromkeys(boiler.fuel for boiler in boilers)
            ],
            "boilers": [_boiler(boiler, year, [days for _period, days in planned]) for boiler in boilers],
            "base_year": base and {name: getattr(base, name) for name in schema.BaseYear.model_fields},
        }
    )
