from collections.abc import Iterator

from django.utils.translation import gettext_lazy as _

from apps.contracts.kinds import POINT_HEADERS
from apps.contracts.models import Point
from apps.core.models import Role
from apps.core.tabular.kinds import Column, Kind, Row, plain_columns
from apps.core.tabular.session import ImportSession
from apps.networks.kinds import EDITORS, LAYINGS, NETWORK_HEADERS, NODE_HEADERS, node_finder
from apps.studies.models import Consumer, Part, RelayingPrice

PRICE_EDITORS = [Role.ENGINEER, Role.ECONOMIST]


def load_consumers(session: ImportSession, rows: Iterator[Row]) -> None:
    find_node = node_finder(session)
    for row in rows:
        with session.loading(row):
            node, code = find_node(row), row.values.get("point")
            point = session.find(Point, "code", code, "point") if code else None
            known = point and Consumer.objects.filter(point=point, network=node.network).first()
            key = {"network": node.network, "name": row.values.get("consumer") or str(known or point or node)}
            session.upsert(
                Consumer, key, row.values | {"node": node} | ({"point": point} if "point" in row.values else {})
            )


def load_relaying_price(session: ImportSession, row: Row) -> None:
    session.upsert(RelayingPrice, {"laying": row.values.get("laying") or "", "dn": row.values["dn"]}, row.values)


def load_part(session: ImportSession, row: Row) -> None:
    session.upsert(Part, {"name": row.values["name"]}, row.values)


PARTS = Kind(
    name="parts",
    model=Part,
    roles=PRICE_EDITORS,
    list_route="part-list",
    hint=_("A connection study picks its control valves here, and prices its other equipment."),
    load_row=load_part,
    columns=[
        Column("name", required=True, headers="наименование | название | назва"),
        Column("dn", unit="mm", headers="Ду | Dу"),
        *plain_columns(Part, "name", "dn"),
    ],
)
CONSUMERS = Kind(
    name="consumers",
    model=Consumer,
    roles=EDITORS,
    list_route="consumer-list",
    hint=_("Where each building stands on its network. Give its supply point, or else its loads."),
    load_rows=load_consumers,
    also_missing=lambda present: [] if {"point", "heating_gcal_h"} & set(present) else ["point"],
    columns=[
        Column("network", "network__name", required=True, headers=NETWORK_HEADERS),
        Column("node", "node__name", required=True, headers=NODE_HEADERS),
        Column("consumer", "name", headers="наименование | название | назва | name"),
        Column("point", "point__code", headers=POINT_HEADERS),
        Column("heating_gcal_h", unit="Gcal/h", headers="отопление | нагрузка отопления | опалення | heating load"),
        Column("hot_water_gcal_h", unit="Gcal/h", headers="ГВС | нагрузка ГВС | ГВП | hot water load"),
        Column("ventilation_gcal_h", unit="Gcal/h"),
        Column("draws_all_day"),
        *(Column(name, unit="m") for name in ("building_m", "needed_head_m")),
        *(Column(name) for name in ("most_bar", "flow_t_h", "orifices")),
        Column("orifice_mm", unit="mm"),
    ],
)
RELAYING_PRICES = Kind(
    name="relaying-prices",
    model=RelayingPrice,
    roles=PRICE_EDITORS,
    list_route="relayingprice-list",
    hint=_("Prices between the diameters given are interpolated."),
    load_row=load_relaying_price,
    columns=[
        Column("dn", required=True, unit="mm", headers="Ду | Dу | диаметр | діаметр"),
        Column("laying", synonyms=LAYINGS),
        Column("price", required=True, headers="цена | стоимость | ціна | вартість"),
    ],
)
