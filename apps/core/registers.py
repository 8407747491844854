import django_tables2
from django.utils.translation import gettext_lazy as _

from apps.core import kinds
from apps.core.crud.history import DifferenceColumn, ModelColumn
from apps.core.crud.register import Register
from apps.core.jobs.queue import JOB_TYPES, jobs_of
from apps.core.models import STAFF, Change, Job, Role, Supplier, User, VatRate


class JobKindColumn(django_tables2.Column):
    def render(self, value: str) -> str:
        return str(JOB_TYPES[value].title)


SUPPLIER = Register(
    model=Supplier,
    prefix="supplier",
    viewers=STAFF,
    editors=kinds.SUPPLIER.roles,
    pages=["detail", "add", "edit", "history"],
    fields=["name", "tax_id", "address", "city", "bank_name", "bank_code", "bank_account", "signer"],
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
    detail_template="accounts/user.html",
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
