from typing import Any

from django.http import HttpRequest
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.calculation.months import add_months
from apps.calculation.notes import CalculationError
from apps.contracts import forms, kinds, models
from apps.contracts.models.annexes import VOLUME_FIELDS
from apps.contracts.models.terms import TERM_GROUPS
from apps.contracts.papers.views import PAPERS
from apps.contracts.roles import EDITORS, VIEWERS
from apps.contracts.volumes import cost_of
from apps.core import display
from apps.core.crud.forms import PartyForm
from apps.core.crud.register import YES_OR_NO, Register
from apps.core.crud.tables import FigureColumn
from apps.core.models import Role
from apps.core.models.supplier import PARTY_FIELDS
from apps.networks.daily_losses import daily_losses

BY_CONTRACT = ["contract__number", "contract__subscriber__name"]
BY_POINT = ["point__code", "point__address", "point__contract__number"]
YEAR_TOTAL = {"total_gcal": FigureColumn(_("Gcal a year"), 3, orderable=False)}


def contract_context(_request: HttpRequest, contract: models.Contract) -> dict[str, Any]:
    def shown(name: str) -> tuple[str, str]:
        field = display.field_at(models.Contract, name)
        return display.label_of(field), display.as_text(field, getattr(contract, name))

    return {"terms": [(title, list(map(shown, names))) for title, names in TERM_GROUPS.items()]}


def year_context(_request: HttpRequest, year: models.ContractYear) -> dict[str, Any]:
    try:
        amount, vat = cost_of(year.contract, year.year, year)
    except CalculationError as error:
        return {"no_cost": error}
    return {"cost": amount + vat, "vat": vat}


def own_section_context(_request: HttpRequest, own: models.OwnSection) -> dict[str, Any]:
    january = timezone.localdate().replace(month=1, day=1)
    try:
        loss = daily_losses(own.point.source, january.year, [own.section])[own.section_id]
    except CalculationError as error:
        return {"no_losses": error}
    months = [(add_months(january, count), add_months(january, count + 1)) for count in range(12)]
    return {
        "year": january.year,
        "volumes": [loss.over(*month) * own.percent / 100 for month in months],
        "warnings": loss.warnings,
    }


SUBSCRIBERS = Register(
    model=models.Subscriber,
    prefix="subscribers",
    viewers=VIEWERS,
    editors=EDITORS,
    columns=["name", "tax_id", "address", "is_protected"],
    fields=[*PARTY_FIELDS, "is_protected"],
    search=["name", "tax_id", "address"],
    filters=["is_protected"],
    kind=kinds.SUBSCRIBERS,
    form=PartyForm,
    hint=_("Add a subscriber, then its contract. An import of contracts creates their subscribers too."),
    detail_template="contracts/subscriber.html",
    detail_context=lambda _request, subscriber: {"memberships": subscriber.memberships.select_related("user")},
)

TARIFFS = Register(
    model=models.Tariff,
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
    model=models.Price,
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
    model=models.Contract,
    prefix="contracts",
    viewers=VIEWERS,
    editors=EDITORS,
    columns=["number", "subscriber", "status", "tariff", "starts_on", "ends_on"],
    fields=[
        "number",
        "subscriber",
        "status",
        "tariff",
        "starts_on",
        "ends_on",
        "signed_on",
        "first_billed_on",
        "procurement",
    ],
    search=["number", "subscriber__name", "subscriber__tax_id"],
    filters=["status", "tariff", "ends_on"],
    parents=["subscriber"],
    kind=kinds.CONTRACTS,
    form=forms.ContractForm,
    hint=kinds.CONTRACTS.hint,
    detail_template="contracts/contract.html",
    detail_context=contract_context,
)

CONTACTS = Register(
    model=models.Contact,
    prefix="contacts",
    viewers=VIEWERS,
    editors=EDITORS,
    columns=["name", "subscriber", "post", "duty", "phone", "email"],
    fields=["subscriber", "name", "post", "duty", "phone", "email"],
    search=["name", "subscriber__name", "email", "phone"],
    parents=["subscriber"],
)

POINTS = Register(
    model=models.Point,
    prefix="points",
    viewers=VIEWERS,
    editors=EDITORS,
    columns=["code", "address", "contract", "source", "heating_gcal_h", "hot_water_gcal_h"],
    fields=[
        "code", "contract", "source", "address", "heating_gcal_h", "hot_water_gcal_h", "indoor_c", "building_m3",
        "starts_on", "ends_on", "flow_m3_h", "leak_m3_h", "capacity_m3", "system_pipes", "is_open_system",
        "has_regulator", "boundary",
    ],
    search=["code", "address", "contract__number", "contract__subscriber__name"],
    filters=["source"],
    parents=["contract"],
    choosers=[Role.ENGINEER],
    kind=kinds.POINTS,
    hint=_("A supply point is a building, or a part of one, that has its own line in the act."),
)  # fmt: skip

YEARS = Register(
    model=models.ContractYear,
    prefix="volumes",
    viewers=VIEWERS,
    editors=EDITORS,
    columns=["year", "contract", "total_gcal", "ceiling"],
    special_columns=YEAR_TOTAL,
    fields=["contract", "year", *VOLUME_FIELDS, "ceiling"],
    search=BY_CONTRACT,
    parents=["contract"],
    kind=kinds.VOLUMES,
    form=forms.ContractYearForm,
    hint=_("Annex 2. The months are proposed from the loads and the source's climate."),
    detail_template="contracts/year.html",
    detail_context=year_context,
)

OWN_SECTIONS = Register(
    model=models.OwnSection,
    prefix="own-sections",
    viewers=VIEWERS,
    editors=EDITORS,
    columns=["section__name", "point", "percent", "before_meter", "starts_on", "ends_on"],
    fields=["point", "section", "starts_on", "ends_on", "percent", "before_meter"],
    search=["section__name", *BY_POINT],
    parents=["point"],
    hint=_("Annex 3. The normative losses of these sections are billed to the subscriber."),
    detail_template="contracts/own_section.html",
    detail_context=own_section_context,
    is_minor=True,
)

ADDENDA = Register(
    model=models.Addendum,
    prefix="addenda",
    viewers=VIEWERS,
    editors=EDITORS,
    pages=["list", "add"],
    columns=[
        "kind", "contract", "signed_on", "starts_on", "point", "heating_gcal_h", "hot_water_gcal_h", "tariff", "year",
        "ends_on",
    ],
    fields=[
        "contract", "kind", "signed_on", "starts_on", "point", "heating_gcal_h", "hot_water_gcal_h", "tariff", "year",
        *VOLUME_FIELDS, "ceiling", "ends_on", "remark",
    ],
    search=BY_CONTRACT,
    filters=["kind"],
    parents=["contract"],
    form=forms.AddendumForm,
    hint=_("An addendum is issued at once, and only a later one changes it."),
    is_minor=True,
)  # fmt: skip

REQUESTS = Register(
    model=models.VolumeRequest,
    prefix="volume-requests",
    viewers=VIEWERS,
    editors=EDITORS,
    pages=["list", "detail", "add", "history"],
    columns=["year", "contract", "sent_on", "total_gcal", "state"],
    special_columns=YEAR_TOTAL,
    fields=["contract", "year", "sent_on", "state", *VOLUME_FIELDS, "reason", "answer"],
    search=BY_CONTRACT,
    filters=["state"],
    parents=["contract"],
    form=forms.VolumeRequestForm,
    hint=_("Subscribers send these from their own pages. Add one that came on paper."),
    detail_template="contracts/request.html",
    is_minor=True,
)

READINESS = Register(
    model=models.Readiness,
    hint=_("Add one for each supply point that is inspected before the season."),
    prefix="readiness-acts",
    viewers=VIEWERS,
    editors=EDITORS,
    pages=["list", "add"],
    columns=["date", "point", "point__address", "year", "is_ready"],
    fields=["point", "date", "year", "is_ready", "after_repair", "remark"],
    search=BY_POINT,
    filters=["is_ready", "date"],
    parents=["point"],
    form=forms.ReadinessForm,
    is_minor=True,
)

DISCONNECTIONS = Register(
    model=models.Disconnection,
    prefix="disconnections",
    viewers=VIEWERS,
    editors=EDITORS,
    columns=["starts_on", "ends_on", "point", "source", "cause", "heating_percent", "hot_water_percent"],
    fields=[
        "point",
        "source",
        "cause",
        "seals",
        "starts_on",
        "ends_on",
        "heating_percent",
        "hot_water_percent",
        "paper",
    ],
    search=[*BY_POINT, "source__name"],
    filters=["cause", "starts_on"],
    parents=["point", "source"],
    form=forms.DisconnectionForm,
    hint=_("A load that is shut off is not charged."),
    is_minor=True,
)

LETTERS = Register(
    model=models.Letter,
    prefix="letters",
    viewers=VIEWERS,
    editors=EDITORS,
    pages=["list", "detail", "add", "edit", "history"],
    columns=["kind", "contract", "from_subscriber", "sent_on", "event_on", "answered_on"],
    fields=["contract", "kind", "sent_on", "event_on", "text", "answer", "from_subscriber", "answered_on", "paper"],
    search=[*BY_CONTRACT, "text"],
    filters=["kind"],
    choice_filters={"is_open": (_("Awaits an answer"), YES_OR_NO)},
    rows=lambda _user: models.Letter.objects.annotate(is_open=models.Letter.AWAITS_ANSWER),
    parents=["contract"],
    form=forms.LetterForm,
    hint=_("Subscribers send these from their own pages. Add one that came on paper."),
    is_minor=True,
)

ALL = [
    SUBSCRIBERS, CONTACTS, TARIFFS, PRICES, CONTRACTS, POINTS, YEARS, OWN_SECTIONS, ADDENDA, REQUESTS, READINESS,
    DISCONNECTIONS, LETTERS, PAPERS,
]  # fmt: skip
