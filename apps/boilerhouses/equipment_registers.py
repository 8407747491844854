from typing import Any

from django.http import HttpRequest
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.boilerhouses import equipment_forms as forms
from apps.boilerhouses import equipment_kinds as kinds
from apps.boilerhouses.models import Boiler, Certificate, Device, Fuel, Repair, Site
from apps.calculation.tariff.boiler import TABLE_LOADS
from apps.core.crud.register import Register, all_fields
from apps.core.models import Role

ROLES: dict[str, Any] = {"viewers": [Role.ECONOMIST], "editors": kinds.EDITORS}


def boiler_context(_request: HttpRequest, boiler: Boiler) -> dict[str, Any]:
    year = timezone.localdate().year + 1
    rates = boiler.rates(year)
    rows = [(load, float(rates.k1(load)), *rates.worked(rates.work.on(""), load)) for load in (*TABLE_LOADS, 100)]
    return {"year": year, "rates": rates, "rows": rows}


SITES = Register(
    model=Site,
    prefix="sites",
    columns=["name", "kind", "source"],
    fields=["name", "source", "kind", *all_fields(Site, "name", "source", "kind")],
    search=["name", "source__name"],
    filters=["kind"],
    parents=["source"],
    kind=kinds.SITES,
    form=forms.SiteForm,
    hint=kinds.SITES.hint,
    **ROLES,
)
BOILERS = Register(
    model=Boiler,
    prefix="boilers",
    columns=["name", "site", "type", "fuel", "installed_in", "state"],
    fields=all_fields(Boiler),
    search=["name", "type", "site__name"],
    filters=["state"],
    parents=["site"],
    kind=kinds.BOILERS,
    form=forms.BoilerForm,
    detail_template="boilerhouses/boiler.html",
    detail_context=boiler_context,
    **ROLES,
)
DEVICES = Register(
    model=Device,
    prefix="equipment",
    columns=["name", "site", "kind", "count", "power_kw"],
    fields=all_fields(Device),
    search=["name", "site__name"],
    filters=["kind"],
    parents=["site"],
    kind=kinds.DEVICES,
    form=forms.DeviceForm,
    hint=_("Fans, pumps, lighting, instruments and tests."),
    **ROLES,
)
REPAIRS = Register(
    model=Repair,
    prefix="repairs",
    columns=["starts_on", "ends_on", "boiler", "is_overhaul", "description"],
    fields=all_fields(Repair),
    search=["boiler__site__name", "description"],
    parents=["boiler"],
    related=["boiler__site"],
    kind=kinds.REPAIRS,
    hint=kinds.REPAIRS.hint,
    **ROLES,
)
FUELS = Register(
    model=Fuel,
    prefix="fuels",
    columns=["name", "kind"],
    fields=all_fields(Fuel),
    search=["name"],
    kind=kinds.FUELS,
    hint=_("Add each fuel that the boilers burn, then its certificates."),
    **ROLES,
)
CERTIFICATES = Register(
    model=Certificate,
    prefix="certificates",
    columns=["number", "fuel", "date", "calorific_kcal", "quantity"],
    fields=all_fields(Certificate),
    search=["number", "fuel__name"],
    parents=["fuel"],
    kind=kinds.FUELS,
    hint=_("A plan takes the mean of the year before it."),
    **ROLES,
)
ALL = [SITES, BOILERS, DEVICES, REPAIRS, FUELS, CERTIFICATES]
