"""Creating and upgrading the data folder."""

import os
from pathlib import Path
from tempfile import NamedTemporaryFile

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.management import call_command
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor

from apps.core.countries import COUNTRIES, DEFAULT_COUNTRY
from apps.core.models import Installation, KeyRate, ReportPart, VatRate


def write_private_file(path: Path, content: bytes, replace: bool = False) -> None:
    """Readable by its owner only, and never seen half written. Without `replace`, the first writer wins."""
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    with NamedTemporaryFile(dir=path.parent, delete=False) as draft:
        draft.write(content)
        draft.flush()
        os.fsync(draft.fileno())
    try:
        if replace:
            Path(draft.name).replace(path)
        else:
            os.link(draft.name, path)
    except FileExistsError:
        pass
    finally:
        Path(draft.name).unlink(missing_ok=True)


def initialise(country_code: str | None) -> Installation:
    """Safe to repeat. The country is chosen once."""
    settings.DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
    for name in ("messages", "control"):
        (settings.QUEUE_DIR / name).mkdir(parents=True, exist_ok=True)
    if not os.environ.get("HEATPORTAL_SECRET_KEY"):
        write_private_file(settings.SECRET_KEY_FILE, settings.SECRET_KEY.encode())
    call_command("migrate", verbosity=0, interactive=False, skip_checks=True)
    # Another release may have prepared them.
    ReportPart.objects.all().delete()
    installation = Installation.objects.first() or create_installation(country_code or DEFAULT_COUNTRY)
    if country_code not in (None, installation.country_code):
        raise ValidationError(
            f"This installation's country is {installation.country_code} and cannot change. "
            "Set HEATPORTAL_HOME to a new folder for another one."
        )
    return installation


@transaction.atomic
def create_installation(country_code: str) -> Installation:
    country = COUNTRIES[country_code]
    key_rates = [KeyRate(starts_on=day, percent=percent) for day, percent in country.key_rates.items()]
    for latest in key_rates[-1:]:
        latest.confirmed_until = country.key_rates_until
    KeyRate.objects.bulk_create(key_rates)
    VatRate.objects.bulk_create(VatRate(starts_on=day, percent=percent) for day, percent in country.vat_percent.items())
    return Installation.objects.create(pk=1, country_code=country_code)


def is_initialised() -> bool:
    if connection.vendor == "sqlite" and not settings.DATA_DIR.is_dir():
        return False
    executor = MigrationExecutor(connection)
    return not executor.migration_plan(executor.loader.graph.leaf_nodes()) and Installation.objects.exists()
