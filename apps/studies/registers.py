from typing import Any

from django.utils.translation import gettext_lazy as _

from apps.core.crud.forms import RecordForm
from apps.core.crud.register import Register, all_fields
from apps.networks.kinds import EDITORS, VIEWERS
from apps.studies import kinds
from apps.studies.connection.views import connection_context
from apps.studies.models import Audit, Connection, Consumer, Feed, HourlyYear, Part, Pump, RelayingPrice


class AtNodeForm(RecordForm):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.redraw_on("network")
        if network := self.chosen("network"):
            self.narrow("node", network=network)
            if network.source and "point" in self.fields:
                self.narrow("point", source=network.source)


CONSUMERS = Register(
    model=Consumer,
    prefix="consumers",
    viewers=VIEWERS,
    editors=EDITORS,
    columns=["name", "network", "node", "point", "point__address"],
    fields=["network", "node", "point", *all_fields(Consumer, "network", "node", "point")],
    search=["name", "node__name", "point__code", "point__address"],
    parents=["network", "node"],
    kind=kinds.CONSUMERS,
    form=AtNodeForm,
    hint=_("Audits and regimes need to know at which node each building stands."),
)
AUDITS = Register(
    model=Audit,
    prefix="audits",
    viewers=VIEWERS,
    pages=["list", "history"],
    columns=["first_day", "last_day", "network", "variant", "number", "ratio", "annual_gcal", "created_at"],
    search=["network__name"],
    filters=["network"],
    rows=lambda _user: Audit.objects.defer("outline"),
    hint=_("Open a network and choose «Loss audit»."),
)
RELAYING_PRICES = Register(
    model=RelayingPrice,
    prefix="relaying-prices",
    viewers=VIEWERS,
    editors=kinds.PRICE_EDITORS,
    columns=["dn", "laying", "price"],
    fields=["dn", "laying", "price"],
    kind=kinds.RELAYING_PRICES,
    hint=kinds.RELAYING_PRICES.hint,
)
FEEDS = Register(
    model=Feed,
    prefix="feeds",
    viewers=VIEWERS,
    editors=EDITORS,
    columns=["name", "network", "node", "flow_t_h", "head_bar"],
    fields=all_fields(Feed),
    parents=["network"],
    is_minor=True,
    form=AtNodeForm,
)
PUMPS = Register(
    model=Pump,
    prefix="pumps",
    viewers=VIEWERS,
    editors=EDITORS,
    columns=["side", "section", "head_m", "most_t_h"],
    fields=all_fields(Pump),
    parents=["section"],
    is_minor=True,
)
HOURLY_YEARS = Register(
    model=HourlyYear,
    prefix="hourly-years",
    viewers=VIEWERS,
    pages=["list", "history"],
    columns=["year", "network", "created_at"],
    filters=["network"],
    rows=lambda _user: HourlyYear.objects.defer("result"),
)
CONNECTIONS = Register(
    model=Connection,
    prefix="connections",
    viewers=VIEWERS,
    editors=EDITORS,
    columns=["name", "network", "node", "heating_gcal_h", "starts_on", "point"],
    fields=all_fields(Connection),
    search=["name"],
    parents=["network"],
    is_minor=True,
    form=AtNodeForm,
    hint=_("A study leaves the network as it is until it is accepted."),
    detail_template="studies/connection.html",
    detail_context=connection_context,
)
PARTS = Register(
    model=Part,
    prefix="parts",
    viewers=VIEWERS,
    editors=kinds.PRICE_EDITORS,
    columns=["name", "kind", "dn", "kvs", "price"],
    fields=all_fields(Part),
    search=["name"],
    filters=["kind"],
    kind=kinds.PARTS,
    hint=kinds.PARTS.hint,
)
ALL = [CONSUMERS, AUDITS, RELAYING_PRICES, FEEDS, PUMPS, HOURLY_YEARS, CONNECTIONS, PARTS]
