"""Filling an empty installation with the demo, through the services that users' data go through."""

from django.contrib.auth.hashers import make_password
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone, translation

from apps.contracts.models import Contract, Membership
from apps.core.models import Change, Installation, Role, User
from apps.core.records import save_record
from apps.demo.engineering import DemoEngineering
from apps.demo.importing import import_rows
from apps.demo.regime import study_regimes
from apps.demo.sales import DemoSales
from apps.demo.tables import DemoTables
from apps.demo.tariff import DemoTariff

PASSWORD = "demo-heat"
ACCOUNTS = {
    "admin": Role.ADMINISTRATOR,
    "clerk": Role.CLERK,
    "engineer": Role.ENGINEER,
    "economist": Role.ECONOMIST,
    "subscriber": Role.SUBSCRIBER,
    "regulator": Role.REGULATOR,
}


@transaction.atomic
def load_demo() -> None:
    """Does nothing if the demo is there already. Never mixes it with real data."""
    installation = Installation.lock()
    if installation.is_demo:
        return
    if Change.objects.exists():
        raise ValidationError("This data folder already holds data. Set HEATPORTAL_HOME to a new folder for the demo.")
    installation.is_demo = True
    installation.save()
    today = timezone.localdate()
    with translation.override(installation.country.language):
        tables = DemoTables(installation.country_code, today)
        for kind, rows in tables:
            import_rows(kind, rows)
        users = _create_users()
        engineering = DemoEngineering(tables, users["engineer"])
        engineering.lay_networks()
        DemoSales(installation.country_code, today, users["clerk"], users["subscriber"]).load()
        engineering.study()
        study_regimes(engineering.village, today, users["engineer"])
        DemoTariff(tables, users["economist"], users["regulator"]).load()


def _create_users() -> dict[str, User]:
    password = make_password(PASSWORD)
    users = {name: User(username=name, role=role, password=password) for name, role in ACCOUNTS.items()}
    for user in users.values():
        save_record(user, None)
    save_record(Membership(user=users["subscriber"], subscriber=Contract.objects.earliest("pk").subscriber), None)
    return users
