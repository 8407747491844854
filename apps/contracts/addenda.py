"""Addenda, and the subscriber's requests that lead to one."""

from collections.abc import Callable

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext, gettext_noop

from apps.calculation.formats import format_date
from apps.calculation.notes import Note, Phrase
from apps.contracts.models import Addendum, Contract, ContractYear, Paper, VolumeRequest
from apps.contracts.papers.issuing import PaperIssuer, currency_code, protocol_type, statements
from apps.core.models import Installation, User
from apps.core.records import check_record, save_record

ADDENDUM = protocol_type(Paper.Kind.ADDENDUM)

AGREED = Phrase("addendum.agreed", gettext_noop("On {day:date} the parties agreed to change the contract as follows."))
LOAD = Phrase(
    "addendum.load",
    gettext_noop(
        "From {day:date}, supply point {point} has a design heating load of {heating:n} Gcal/h "
        "and a mean hot water load of {hot_water:n} Gcal/h."
    ),
)
VOLUME = Phrase("addendum.volume", gettext_noop("The volume for {year} is {gcal:3} Gcal, by months as in the table."))
CEILING = Phrase(
    "addendum.ceiling", gettext_noop("The contract's price for {year} is at most {amount:2} {currency:note} with VAT.")
)
TARIFF = Phrase("addendum.tariff", gettext_noop("From {day:date}, heat is priced by the tariff «{tariff}»."))
RENEWAL = Phrase("addendum.renewal", gettext_noop("The contract is renewed through {day:date}."))
TERMINATION = Phrase(
    "addendum.termination",
    gettext_noop("The contract is terminated. The last day of supply is {day:date}. What is owed remains due."),
)
REST_STANDS = Phrase("addendum.rest-stands", gettext_noop("The other terms of the contract stand."))


def _load(addendum: Addendum, _user: User | None) -> list[Note]:
    values = {"point": addendum.point, "heating": addendum.heating_gcal_h, "hot_water": addendum.hot_water_gcal_h}
    return [LOAD(day=str(addendum.starts_on), **{name: str(value) for name, value in values.items()})]


def _price(addendum: Addendum, _user: User | None) -> list[Note]:
    return [TARIFF(day=str(addendum.starts_on), tariff=str(addendum.tariff))]


def _volume(addendum: Addendum, user: User | None) -> list[Note]:
    assert addendum.year is not None
    key = {"contract": addendum.contract, "year": addendum.year}
    year = ContractYear.objects.filter(**key).first() or ContractYear(**key)
    for name, value in {**addendum.volumes, "ceiling": addendum.ceiling or year.ceiling}.items():
        setattr(year, name, value)
    save_record(year, user)
    ceiling = [CEILING(year=year.year, amount=addendum.ceiling, currency=currency_code())] if addendum.ceiling else []
    return [VOLUME(year=year.year, gcal=year.total_gcal), *ceiling]


def _new_end(addendum: Addendum, user: User | None) -> list[Note]:
    contract, last_day = addendum.contract, addendum.ends_on
    assert last_day is not None
    renews = addendum.kind == Addendum.Kind.RENEWAL
    if renews and (contract.ends_on is None or last_day <= contract.ends_on):
        raise ValidationError({"ends_on": gettext("The contract already runs through this day.")})
    if not renews and contract.ends_on and last_day > contract.ends_on:
        raise ValidationError({"ends_on": gettext("The contract ends before this day.")})
    contract.ends_on, contract.status = last_day, Contract.Status.RENEWED if renews else Contract.Status.TERMINATED
    save_record(contract, user)
    return [(RENEWAL if renews else TERMINATION)(day=last_day)]


# Loads and tariffs are read from the addenda by date. The others change a record.
EFFECTS: dict[str, Callable[[Addendum, User | None], list[Note]]] = {
    Addendum.Kind.LOAD: _load,
    Addendum.Kind.PRICE: _price,
    Addendum.Kind.VOLUME: _volume,
    Addendum.Kind.RENEWAL: _new_end,
    Addendum.Kind.TERMINATION: _new_end,
}


@transaction.atomic
def sign_addendum(addendum: Addendum, user: User | None) -> Addendum:
    issuer = PaperIssuer(ADDENDUM, user)
    addendum.contract.refresh_from_db()
    check_record(None, addendum)
    notes = EFFECTS[addendum.kind](addendum, user)
    closing = None if addendum.kind == Addendum.Kind.TERMINATION else REST_STANDS()
    details = {
        "statements": statements(AGREED(day=addendum.signed_on), *notes, addendum.remark, closing),
        "two_party": True,
        "volumes": list(map(str, addendum.volumes.values())) if addendum.kind == Addendum.Kind.VOLUME else None,
    }
    addendum.paper = issuer.issue(addendum.contract, details)
    save_record(addendum, user)
    return addendum


@transaction.atomic
def request_volumes(request: VolumeRequest, user: User | None) -> VolumeRequest:
    """A second request for a year takes the place of an unanswered first."""
    Installation.lock()
    if request.sent_on > (deadline := request.contract.request_deadline(request.year)):
        message = gettext("Other volumes for %(year)d had to be requested by %(day)s.")
        raise ValidationError(message % {"year": request.year, "day": format_date(deadline)})
    waiting = request.contract.requests.filter(year=request.year, state=VolumeRequest.State.OPEN)
    if earlier := waiting.first():
        request.pk, request._state.adding = earlier.pk, False
    save_record(request, user)
    return request


@transaction.atomic
def answer_request(request: VolumeRequest, agrees: bool, answer: str, user: User) -> None:
    Installation.lock()
    request.refresh_from_db()
    if request.state != VolumeRequest.State.OPEN:
        raise ValidationError(gettext("This request is already answered."))
    if not (agrees or answer):
        raise ValidationError({"answer": gettext("Give the reasons.")})
    request.state, request.answer = VolumeRequest.State.AGREED if agrees else VolumeRequest.State.DECLINED, answer
    save_record(request, user)
    if agrees:
        sign_addendum(
            Addendum(contract=request.contract, kind=Addendum.Kind.VOLUME, year=request.year, **request.volumes), user
        )
