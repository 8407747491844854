"""The tables of the equipment register."""

from django.core.exceptions import ValidationError
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.boilerhouses.kinds import source_column, source_of
from apps.boilerhouses.models import Boiler, Certificate, Device, Fuel, Repair, Site
from apps.core.models import Role
from apps.core.tabular.cells import quoted
from apps.core.tabular.kinds import Column, Kind, Row, plain_columns
from apps.core.tabular.session import ImportSession

EDITORS = [Role.ENGINEER]
SITE_HEADERS = "котельная | котельня | объект | об'єкт | boiler house"
BOILER_HEADERS = "номер котла | ст. № | станционный номер | станційний номер"


def site_column(path: str = "site__name") -> Column:
    return Column("site", path, required=True, headers=SITE_HEADERS)


def site_of(session: ImportSession, row: Row) -> Site:
    return session.find(Site, "name", row.values["site"], "site")


def boiler_of(session: ImportSession, row: Row) -> Boiler:
    if boiler := site_of(session, row).boilers.filter(name=row.values["boiler"]).first():
        return boiler
    raise ValidationError(
        {"boiler": gettext("The boiler house has no boiler %(name)s.") % {"name": quoted(row.values["boiler"])}}
    )


def load_site(session: ImportSession, row: Row) -> None:
    session.upsert(Site, {"name": row.values["site"]}, row.values | {"source": source_of(session, row)})


def load_fuel(session: ImportSession, row: Row) -> None:
    fuel = session.upsert(Fuel, {"name": row.values["fuel"]}, row.values)
    certificate = {name: row.values.get(name) for name in ("number", "date", "calorific_kcal")}
    lacking = [name for name, value in certificate.items() if value is None]
    if 0 < len(lacking) < len(certificate):
        raise ValidationError({lacking[0]: gettext("The value is missing.")})
    if not lacking:
        session.upsert(
            Certificate, {"fuel": fuel, "number": certificate["number"], "date": certificate["date"]}, row.values
        )


def load_boiler(session: ImportSession, row: Row) -> None:
    fuel = session.find(Fuel, "name", row.values["fuel"], "fuel")
    session.upsert(Boiler, {"site": site_of(session, row), "name": row.values["boiler"]}, row.values | {"fuel": fuel})


def load_repair(session: ImportSession, row: Row) -> None:
    session.upsert(Repair, {"boiler": boiler_of(session, row), "starts_on": row.values["starts_on"]}, row.values)


def load_device(session: ImportSession, row: Row) -> None:
    boiler = {"boiler": boiler_of(session, row)} if row.values.get("boiler") else {}
    session.upsert(Device, {"site": site_of(session, row), "name": row.values["name"]}, row.values | boiler)


SITES = Kind(
    name="sites",
    model=Site,
    roles=EDITORS,
    list_route="site-list",
    hint=_("A source has one boiler house, and any substations and pumping stations."),
    load_row=load_site,
    columns=[
        Column("site", "name", required=True, headers="наименование | название | назва | объект | об'єкт"),
        source_column(),
        Column(
            "kind",
            required=True,
            synonyms=[("substation", "цтп"), ("building-substation", "итп | ітп"), ("pumping-station", "пнс | насос")],
        ),
        *plain_columns(Site, "name", "source", "kind"),
    ],
)
FUELS = Kind(
    name="fuels",
    model=Fuel,
    roles=EDITORS,
    list_route="fuel-list",
    hint=_("A row for each certificate of each fuel."),
    load_row=load_fuel,
    export_order=["pk", "certificates__date", "certificates__number"],
    columns=[
        Column("fuel", "name", required=True),
        Column("kind", required=True, synonyms=[("gas", "газ"), ("liquid", "мазут | дизел")]),
        *plain_columns(Fuel, "name", "kind"),
        *(Column(name, f"certificates__{name}") for name in ("number", "date", "calorific_kcal", "quantity")),
    ],
)
BOILERS = Kind(
    name="boilers",
    model=Boiler,
    roles=EDITORS,
    list_route="boiler-list",
    hint=_("Import the boiler houses and the fuels first."),
    load_row=load_boiler,
    columns=[
        site_column(),
        Column("boiler", "name", required=True, headers=BOILER_HEADERS),
        Column("kind", synonyms=[("steam", "пар"), ("hot-water", "водогр")]),
        Column("type", required=True, headers="марка | марка котла | модель | model"),
        Column("fuel", "fuel__name", required=True),
        Column("installed_in", required=True, headers="год ввода | рік введення | год | рік"),
        *plain_columns(Boiler, "site", "name", "kind", "type", "fuel", "installed_in"),
    ],
)
REPAIRS = Kind(
    name="repairs",
    model=Repair,
    roles=EDITORS,
    list_route="repair-list",
    hint=_("Past overhauls, and the repairs of the planned year."),
    load_row=load_repair,
    columns=[
        site_column("boiler__site__name"),
        Column("boiler", "boiler__name", required=True, headers=BOILER_HEADERS),
        *plain_columns(Repair, "boiler"),
    ],
)
DEVICES = Kind(
    name="equipment",
    model=Device,
    roles=EDITORS,
    list_route="device-list",
    hint=_("Fans, pumps, lighting, instruments and tests. Each kind uses some of the columns."),
    load_row=load_device,
    columns=[
        site_column(),
        Column("boiler", "boiler__name", headers=BOILER_HEADERS),
        *plain_columns(Device, "site", "boiler"),
    ],
)
