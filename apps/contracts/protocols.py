"""Readiness acts, disconnections and letters, each with its document."""

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone, translation
from django.utils.translation import gettext, gettext_noop

from apps.calculation.notes import Note, Phrase
from apps.contracts.models import Disconnection, Letter, Paper, Point, Readiness
from apps.contracts.papers.issuing import AT_POINT, issue_protocol, protocol_type
from apps.core.models import Installation, User
from apps.core.records import changed_fields, check_record, save_record

READINESS = protocol_type(Paper.Kind.READINESS)
DISCONNECTION = protocol_type(Paper.Kind.DISCONNECTION)
LETTER = protocol_type(Paper.Kind.LETTER)

READY = Phrase(
    "readiness.ready",
    gettext_noop(
        "On {day:date} the supplier inspected the point's pipes and systems, and found them ready "
        "for the heating season of {year}/{next_year}. They may be connected."
    ),
)
NOT_READY = Phrase(
    "readiness.not-ready",
    gettext_noop(
        "On {day:date} the supplier inspected the point's pipes and systems, and found them not ready "
        "for the heating season of {year}/{next_year}. They may not be connected until this is put right:"
    ),
)
AFTER_REPAIR = Phrase("readiness.after-repair", gettext_noop("The inspection follows a repair."))
SHUT_OFF = Phrase(
    "disconnection.shut-off",
    gettext_noop(
        "From {day:date}, {heating:n} % of the heating load and {hot_water:n} % of the hot water load are shut off, "
        "and are not charged by load."
    ),
)
SEALS = Phrase("disconnection.seals", gettext_noop("Seals: {seals}."))
RECONNECTED = Phrase("disconnection.reconnected", gettext_noop("The last day off is {day:date}. Then supply resumes."))
ABOUT = Phrase("letter.about", gettext_noop("Subject: {subject}."))
EVENT_DAY = Phrase("letter.event-day", gettext_noop("Day of the event: {day:date}."))


def at_point(point: Point) -> Note:
    return AT_POINT(point=point.code, address=point.address or "—")


@transaction.atomic
def record_readiness(act: Readiness, user: User | None) -> Readiness:
    check_record(None, act)
    verdict = (READY if act.is_ready else NOT_READY)(day=act.date, year=act.year, next_year=act.year + 1)
    notes = [at_point(act.point), AFTER_REPAIR() if act.after_repair else None, verdict, act.remark]
    act.paper = issue_protocol(READINESS, act.point.contract, notes, user)
    save_record(act, user)
    return act


@transaction.atomic
def record_disconnection(row: Disconnection, user: User | None, seen_version: int | None = None) -> None:
    """Each change to a point's disconnection, such as its end, gives a new act in place of the last."""
    Installation.lock()
    old = Disconnection.objects.filter(pk=row.pk).first()
    if Disconnection.Cause.DEBT in (row.cause, old and old.cause):
        raise ValidationError(
            {"cause": gettext("Supply is restricted or resumed for debt on the contract's debt page.")}
        )
    check_record(old, row)
    if row.point and (old is None or changed_fields(old, row)):
        notes = [
            at_point(row.point),
            SHUT_OFF(day=row.starts_on, heating=row.heating_percent, hot_water=row.hot_water_percent),
            SEALS(seals=row.seals) if row.seals else None,
            RECONNECTED(day=row.ends_on) if row.ends_on else None,
        ]
        earlier = row.paper if row.paper and row.paper.contract_id == row.point.contract_id else None
        row.paper = issue_protocol(DISCONNECTION, row.point.contract, notes, user, replaces=earlier)
    save_record(row, user, seen_version)


@transaction.atomic
def record_letter(letter: Letter, user: User | None, seen_version: int | None = None) -> Letter:
    """Only its answer can be added afterwards."""
    country = Installation.lock().country
    old = Letter.objects.filter(pk=letter.pk).first()
    if old and {field.name for field in changed_fields(old, letter)} - {"answer"}:
        raise ValidationError(gettext("A letter cannot be changed, only answered."))
    check_record(old, letter)
    letter.answered_on = (letter.answered_on or timezone.localdate()) if letter.answer else None
    if old is None and not letter.from_subscriber:
        with translation.override(country.language):
            about = ABOUT(subject=str(letter.get_kind_display()))
        notes = [about, EVENT_DAY(day=letter.event_on) if letter.event_on else None, letter.text]
        letter.paper = issue_protocol(LETTER, letter.contract, notes, user, two_party=False)
    save_record(letter, user, seen_version)
    return letter
