from typing import Any

from django.utils.translation import gettext_lazy as _

from apps.core.crud.forms import RecordForm
from apps.core.crud.register import Register
from apps.networks.kinds import EDITORS, VIEWERS
from apps.studies import kinds
from apps.studies.models import Audit, Consumer, RelayingPrice


class ConsumerForm(RecordForm):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.redraw_on("network")
        if network := self.chosen("network"):
            self.narrow("node", network=network)
            if network.source:
                self.narrow("point", source=network.source)


CONSUMERS = Register(
    model=Consumer,
    prefix="consumers",
    viewers=VIEWERS,
    editors=EDITORS,
    columns=["name", "network", "node", "point", "point__address"],
    fields=[
        "network",
        "node",
        "point",
        "name",
        "heating_gcal_h",
        "hot_water_gcal_h",
        "ventilation_gcal_h",
        "draws_all_day",
    ],
    search=["name", "node__name", "point__code", "point__address"],
    parents=["network", "node"],
    kind=kinds.CONSUMERS,
    form=ConsumerForm,
    hint=_("Audits need to know at which node each building stands."),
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
