import django_tables2
from django.utils.translation import gettext_lazy as _

from apps.core import kinds
from apps.core.accounts.two_factor import device_of
from apps.core.crud.forms import PartyForm
from apps.core.crud.history import DifferenceColumn, ModelColumn
from apps.core.crud.register import Register
from apps.core.jobs.queue import JOB_TYPES, jobs_of
from apps.core.models import STAFF, CalendarDay, Change, Job, KeyRate, Role, SentMail, Supplier, User, VatRate
from apps.core.models.supplier import PARTY_FIELDS


class JobKindColumn(django_tables2.Column):
    def render(self, value: str) -> str:
        return str(JOB_TYPES[value].title)


SUPPLIER = Register(
    model=Supplier,
    prefix="supplier",
    viewers=STAFF,
    editors=kinds.SUPPLIER.roles,
    pages=["detail", "add", "edit", "history"],
    fields=[*PARTY_FIELDS, "city", "contacts"],
    form=PartyForm,
    kind=kinds.SUPPLIER,
)
USERS = Register(
    model=User,
    prefix="users",
    viewers=[],
    editors=[Role.ADMINISTRATOR],
    pages=["list", "detail", "add", "edit", "history", "options"],
    columns=["username", "name", "email", "role", "is_active", "last_login"],
    fields=["username", "name", "email", "role", "is_active"],
    search=["username", "name", "email"],
    filters=["role"],
    list_template="accounts/users.html",
    detail_template="accounts/user.html",
    detail_context=lambda _request, user: {"has_two_factor": bool(device_of(user))},
)
VAT_RATES = Register(
    model=VatRate,
    prefix="vat",
    viewers=[Role.CLERK],
    editors=[Role.ECONOMIST],
    pages=["list", "detail", "add", "edit", "delete", "history"],
    columns=["starts_on", "percent"],
    fields=["starts_on", "percent"],
)
KEY_RATES = Register(
    model=KeyRate,
    prefix="key-rates",
    viewers=[],
    editors=[Role.CLERK, Role.ECONOMIST],
    pages=VAT_RATES.pages,
    columns=["starts_on", "percent", "confirmed_until"],
    fields=["starts_on", "percent", "confirmed_until"],
    hint=_("The central bank's rate, for penalties."),
)

CALENDAR = Register(
    model=CalendarDay,
    prefix="calendar",
    viewers=[],
    editors=KEY_RATES.editors,
    pages=VAT_RATES.pages,
    columns=["date", "is_working"],
    fields=["date", "is_working"],
    hint=_("Weekends and public holidays are built in. Enter only the days that a new decree moves."),
)

SENT_MAIL = Register(
    model=SentMail,
    prefix="reminders",
    viewers=[Role.CLERK, Role.ECONOMIST],
    pages=["list"],
    columns=["sent_at", "subject", "recipients"],
    search=["subject", "recipients"],
    filters=["sent_at"],
    hint=_("Subscribers are reminded of readings, verifications and new documents."),
)

JOBS = Register(
    model=Job,
    prefix="jobs",
    viewers=STAFF,
    pages=["list"],
    columns=["subject", "kind", "state", "user", "created_at", "finished_at"],
    special_columns={"kind": JobKindColumn(verbose_name=_("Job"))},
    search=["subject"],
    filters=["state"],
    rows=jobs_of,
    hint=_("Month closes, loss runs and large imports appear here."),
)
CHANGES = Register(
    model=Change,
    prefix="changes",
    viewers=[Role.ADMINISTRATOR],
    pages=["list"],
    columns=["at", "user", "model", "record", "action", "fields", "origin"],
    special_columns={"model": ModelColumn(), "fields": DifferenceColumn()},
    search=["record", "origin"],
    filters=["user", "action", "at"],
)
