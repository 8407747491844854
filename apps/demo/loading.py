"""Filling an empty installation with the demo, through the services that users' data go through."""

from io import BytesIO, StringIO
from pathlib import Path

from django.contrib.auth.hashers import make_password
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone, translation

from apps.boilerhouses.models import Source
from apps.contracts.models import Contract, Membership
from apps.core.models import Change, Installation, Role, User
from apps.core.records import save_record
from apps.core.tabular.importing import import_table
from apps.core.tabular.kinds import KINDS
from apps.core.tabular.options import Options
from apps.core.tabular.writing import write_csv
from apps.demo.sales import DemoSales
from apps.demo.tables import DemoTables
from apps.networks.losses import LossRequest, run_losses, show_to_regulator
from apps.networks.models import LossMethod, Network

PASSWORD = "demo-heat"
ACCOUNTS = {
    "admin": Role.ADMINISTRATOR,
    "clerk": Role.CLERK,
    "engineer": Role.ENGINEER,
    "economist": Role.ECONOMIST,
    "subscriber": Role.SUBSCRIBER,
    "regulator": Role.REGULATOR,
}
PIPES = Path(__file__).with_name("krasnoyarsk.csv")
# The study gives no years. Its own loss figures fit the norms for 2004 and later.
PIPES_YEAR = "2005"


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
        for kind, rows in DemoTables(installation.country_code, today):
            text = StringIO()
            write_csv(text, [list(rows[0]), *(list(row.values()) for row in rows)])
            _import(kind, text.getvalue().encode(), Options())
        users = _create_users()
        network = _create_network()
        DemoSales(installation.country_code, today, users["clerk"], users["subscriber"]).load()
    for method in sorted(LossMethod.values, key=lambda each: each == installation.country.loss_method):
        run = run_losses(LossRequest(network, today.year + 1, method, {}))
    show_to_regulator(run, True, users["engineer"])


def _import(kind: str, content: bytes, options: Options) -> None:
    report = import_table(KINDS[kind], BytesIO(content), "demo", options, None)
    if report.errors:
        raise ValidationError([f"The demo's {kind}: {error}" for error in report.errors])


def _create_users() -> dict[str, User]:
    password = make_password(PASSWORD)
    users = {name: User(username=name, role=role, password=password) for name, role in ACCOUNTS.items()}
    for user in users.values():
        save_record(user, None)
    save_record(Membership(user=users["subscriber"], subscriber=Contract.objects.earliest("pk").subscriber), None)
    return users


def _create_network() -> Network:
    network = Network(
        name=translation.gettext("Network of boiler house 12"),
        source=Source.objects.get(),
        description=translation.gettext(
            "Pipe sizes and lengths are those of a real network in Krasnoyarsk, from a 2023 study by Siberian Federal "
            "University. The year of laying and the climate are assumed."
        ),
    )
    save_record(network, None)
    _import("sections", PIPES.read_bytes(), Options(given={"network": network.name, "year": PIPES_YEAR}))
    return network
