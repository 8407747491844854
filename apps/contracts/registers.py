from django.utils.translation import gettext_lazy as _

from apps.contracts import kinds
from apps.contracts.models import Contract, Point, Price, Subscriber, Tariff
from apps.core.crud.register import Register
from apps.core.models import Role

VIEWERS = [Role.CLERK, Role.ECONOMIST]

SUBSCRIBERS = Register(
    model=Subscriber,
    prefix="subscribers",
    viewers=VIEWERS,
    editors=kinds.EDITORS,
    columns=["name", "tax_id", "address"],
    fields=["name", "tax_id", "address", "signer"],
    search=["name", "tax_id", "address"],
    kind=kinds.CONTRACTS,
    hint=kinds.CONTRACTS.hint,
    detail_template="contracts/subscriber.html",
    detail_context=lambda _request, subscriber: {"memberships": subscriber.memberships.select_related("user")},
)
TARIFFS = Register(
    model=Tariff,
    prefix="tariffs",
    viewers=VIEWERS,
    editors=kinds.TARIFFS.roles,
    columns=["name"],
    fields=["name"],
    search=["name"],
    kind=kinds.TARIFFS,
    hint=_("Add a tariff, then its prices with the dates from which they apply."),
)
PRICES = Register(
    model=Price,
    prefix="prices",
    viewers=VIEWERS,
    editors=kinds.TARIFFS.roles,
    columns=["starts_on", "tariff", "price"],
    fields=["tariff", "starts_on", "price"],
    search=["tariff__name"],
    parents=["tariff"],
    kind=kinds.TARIFFS,
)
CONTRACTS = Register(
    model=Contract,
    prefix="contracts",
    viewers=VIEWERS,
    editors=kinds.EDITORS,
    columns=["number", "subscriber", "tariff", "starts_on", "ends_on"],
    fields=[
        "number",
        "subscriber",
        "tariff",
        "starts_on",
        "ends_on",
        "signed_on",
        "first_billed_on",
        "reading_day",
        "submit_by_day",
        "objection_days",
    ],
    search=["number", "subscriber__name", "subscriber__tax_id"],
    filters=["tariff"],
    parents=["subscriber"],
    kind=kinds.CONTRACTS,
    hint=kinds.CONTRACTS.hint,
)
POINTS = Register(
    model=Point,
    prefix="points",
    viewers=VIEWERS,
    editors=kinds.EDITORS,
    columns=["code", "address", "contract", "source", "heating_gcal_h", "hot_water_gcal_h"],
    fields=[
        "code",
        "contract",
        "source",
        "address",
        "heating_gcal_h",
        "hot_water_gcal_h",
        "indoor_c",
        "starts_on",
        "ends_on",
    ],
    search=["code", "address", "contract__number", "contract__subscriber__name"],
    filters=["source"],
    parents=["contract"],
    kind=kinds.POINTS,
    hint=_("A supply point is a building, or a part of one, that has its own line in the act."),
)
