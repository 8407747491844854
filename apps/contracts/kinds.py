from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.boilerhouses.kinds import source_column, source_of
from apps.contracts.models import Contract, ContractYear, Point, Price, Subscriber, Tariff
from apps.contracts.models.annexes import VOLUME_FIELDS
from apps.contracts.models.terms import TERM_FIELDS
from apps.contracts.roles import EDITORS
from apps.core.kinds import TAX_ID_HEADERS, party_columns
from apps.core.models import Role
from apps.core.tabular.cells import quoted
from apps.core.tabular.kinds import Column, Kind, Row
from apps.core.tabular.session import ImportSession

CONTRACT_HEADERS = "номер договора | № договора | договор № | номер договору | № договору | contract number"
ANNEX_FIELDS = [
    "building_m3",
    "flow_m3_h",
    "leak_m3_h",
    "capacity_m3",
    "system_pipes",
    "is_open_system",
    "has_regulator",
    "boundary",
]
SUBSCRIBER_HEADERS = "потребитель | контрагент | наименование абонента | споживач | назва абонента | customer"
POINT_HEADERS = "точка | точка учета | объект | код точки | точка обліку | об'єкт"
TARIFF_HEADERS = "название тарифа | наименование тарифа | назва тарифу"
START_HEADERS = (
    "начало | дата начала | начало действия | действует с | с | "
    "початок | дата початку | початок дії | діє з | з | start date"
)
END_HEADERS = (
    "окончание | конец | дата окончания | действует до | действует по | "
    "по | кінець | закінчення | дата закінчення | діє до | end date"
)


def load_price(session: ImportSession, row: Row) -> None:
    tariff = session.upsert(Tariff, {"name": row.values["tariff"]}, {})
    session.upsert(Price, {"tariff": tariff, "starts_on": row.values["starts_on"]}, {"price": row.values["price"]})


def _subscriber_of(session: ImportSession, row: Row, contract: Contract | None) -> Subscriber:
    """The contract's own subscriber is corrected if the row changes only its name or only its tax number."""
    name, present = row.values["subscriber"], contract.subscriber if contract else None
    tax_id = row.values.get("tax_id", present.tax_id if present else "") or ""
    if present and tax_id and present.tax_id.lstrip("0") == tax_id:
        tax_id = present.tax_id  # a spreadsheet dropped the zeros
    details = {
        field: row.values[f"subscriber_{field}"]
        for field in ("address", "signer")
        if f"subscriber_{field}" in row.values
    }
    if not tax_id and len(namesakes := Subscriber.objects.filter(name=name)[:2]) == 1 and "tax_id" not in row.values:
        tax_id = namesakes[0].tax_id
    is_known = Subscriber.objects.filter(name=name, tax_id=tax_id).exists()
    if present and not is_known and (present.name == name or (tax_id and present.tax_id == tax_id)):
        session.warn(
            gettext("The details of subscriber %(name)s are changed in all its contracts.")
            % {"name": quoted(present.name)}
        )
        return session.upsert(Subscriber, {"pk": present.pk}, {"name": name, "tax_id": tax_id, **details})
    if tax_id and not is_known and (namesake := Subscriber.objects.filter(tax_id=tax_id).first()):
        session.warn(
            gettext("%(other)s has the same tax number. They are kept as two subscribers.")
            % {"other": quoted(namesake.name)}
        )
    return session.upsert(Subscriber, {"tax_id": tax_id, "name": name}, details)


def load_contract(session: ImportSession, row: Row) -> None:
    key = session.identifier(Contract, "number", row.values["contract"])
    tariff = session.find(Tariff, "name", row.values["tariff"], "tariff")
    subscriber = _subscriber_of(session, row, Contract.objects.filter(**key).select_related("subscriber").first())
    session.upsert(Contract, key, row.values | {"subscriber": subscriber, "tariff": tariff})


def load_subscriber(session: ImportSession, row: Row) -> None:
    key = {"name": row.values["subscriber"], "tax_id": row.values.get("tax_id") or ""}
    # A spreadsheet may have dropped the tax number's zeros, or the file may lack the column.
    for namesake in Subscriber.objects.filter(name=key["name"]):
        if "tax_id" not in row.values or namesake.tax_id.lstrip("0") == key["tax_id"]:
            key["tax_id"] = namesake.tax_id
    session.upsert(Subscriber, key, row.values)


def load_volumes(session: ImportSession, row: Row) -> None:
    contract = session.find(Contract, "number", row.values["contract"], "contract")
    session.upsert(ContractYear, {"contract": contract, "year": row.values["year"]}, row.values)


def load_point(session: ImportSession, row: Row) -> None:
    related = {
        "contract": session.find(Contract, "number", row.values["contract"], "contract"),
        "source": source_of(session, row),
    }
    session.upsert(Point, session.identifier(Point, "code", row.values["point"]), row.values | related)


TARIFFS = Kind(
    name="tariffs",
    model=Price,
    label=_("tariffs"),
    roles=[Role.CLERK, Role.ECONOMIST],
    list_route="tariff-list",
    hint=_("A row for each price of each tariff."),
    load_row=load_price,
    export_order=["tariff_id", "starts_on"],
    columns=[
        Column("tariff", "tariff__name", required=True, headers=TARIFF_HEADERS),
        Column("starts_on", required=True, headers=f"{START_HEADERS} | дата | date"),
        Column("price", required=True, unit="/Gcal", headers="цена | цена без НДС | ціна | ціна без ПДВ | ставка"),
    ],
)
CONTRACTS = Kind(
    name="contracts",
    model=Contract,
    roles=EDITORS,
    list_route="contract-list",
    hint=_("Subscribers are created with their contracts. Import the tariffs first."),
    load_row=load_contract,
    columns=[
        Column("contract", "number", required=True, headers=CONTRACT_HEADERS),
        Column(
            "subscriber",
            "subscriber__name",
            required=True,
            headers=SUBSCRIBER_HEADERS,
        ),
        Column("tax_id", "subscriber__tax_id", headers=TAX_ID_HEADERS),
        Column("starts_on", required=True, headers=START_HEADERS),
        Column("ends_on", headers=END_HEADERS),
        Column("tariff", "tariff__name", required=True, headers=TARIFF_HEADERS),
        Column("signed_on", headers="дата договора | дата заключения | дата договору"),
        Column("subscriber_address", "subscriber__address"),
        Column("subscriber_signer", "subscriber__signer"),
        Column("first_billed_on"),
        Column("status", headers="статус"),
        Column("procurement"),
        *(Column(name) for name in TERM_FIELDS),
    ],
)
POINTS = Kind(
    name="points",
    model=Point,
    roles=EDITORS,
    list_route="point-list",
    hint=_("Import the sources and contracts first."),
    load_row=load_point,
    # A misspelt header must not pass for a building without hot water.
    also_missing=lambda present: [] if "hot_water_gcal_h" in present else ["hot_water_gcal_h"],
    columns=[
        Column("point", "code", required=True, headers=POINT_HEADERS),
        Column("contract", "contract__number", required=True, headers=CONTRACT_HEADERS),
        source_column(),
        Column("address", headers="адрес объекта | адреса об'єкта"),
        Column(
            "heating_gcal_h",
            required=True,
            unit="Gcal/h",
            headers="отопление | нагрузка отопления | нагрузка на отопление | отопительная нагрузка | Qот | Qо | "
            "опалення | навантаження опалення | навантаження на опалення | heating load",
        ),
        Column(
            "hot_water_gcal_h",
            unit="Gcal/h",
            headers="ГВС | нагрузка ГВС | нагрузка на ГВС | горячая вода | Qгвс | ГВП | навантаження ГВП | "
            "навантаження на ГВП | гаряча вода | hot water load",
        ),
        Column(
            "indoor_c",
            required=True,
            unit="°C",
            headers="внутренняя температура | температура в помещении | температура внутри | "
            "tвн | внутрішня температура | температура в приміщенні",
        ),
        Column("starts_on", headers=START_HEADERS),
        Column("ends_on", headers=END_HEADERS),
        *(Column(name) for name in ANNEX_FIELDS),
    ],
)

SUBSCRIBERS = Kind(
    name="subscribers",
    model=Subscriber,
    roles=EDITORS,
    list_route="subscriber-list",
    hint=_("Their tax and bank details. A subscriber is known by its name and tax number together."),
    load_row=load_subscriber,
    columns=[
        Column("subscriber", "name", required=True, headers=SUBSCRIBER_HEADERS),
        Column("tax_id", headers=TAX_ID_HEADERS),
        *party_columns(),
        Column("is_protected"),
    ],
)

VOLUMES = Kind(
    name="volumes",
    model=ContractYear,
    roles=EDITORS,
    list_route="contractyear-list",
    hint=_("A row for each year of each contract, with a column of Gcal for each month."),
    load_row=load_volumes,
    columns=[
        Column("contract", "contract__number", required=True, headers=CONTRACT_HEADERS),
        Column("year", required=True),
        *(Column(name, required=True, unit="Gcal") for name in VOLUME_FIELDS),
        Column("ceiling"),
    ],
)
