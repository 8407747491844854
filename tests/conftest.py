from datetime import datetime

import pytest
from django.test import Client
from django.utils import timezone, translation
from hypothesis import HealthCheck, settings

from apps.contracts.models import Membership, Subscriber
from apps.core.installation import create_installation
from apps.core.models import User
from tests import season as invented
from tests.helpers import PASSWORD, load
from tests.processes import Portal
from tests.world import fill_world

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=100, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """The two databases add up money differently."""
    for item in items:
        if item.path.parent.name in ("billing", "dashboard"):
            item.add_marker("both_databases")


@pytest.fixture(autouse=True)
def english():
    with translation.override("en"):
        yield


@pytest.fixture
def installation(db):
    return create_installation("RU")


@pytest.fixture
def season(installation):
    """The invented supplier of tests/season.py, with no month closed."""
    for kind, text in invented.TABLES.items():
        assert load(kind, text).errors == []


@pytest.fixture
def unsigned(monkeypatch):
    """For tests of figures, which need not wait for PDFs."""
    for module in (
        "apps.billing.closing",
        "apps.networks.losses",
        "apps.studies.audit.running",
        "apps.tariffs.submitting",
    ):
        monkeypatch.setattr(f"{module}.ensure_signed", lambda *_: None)


@pytest.fixture
def today(monkeypatch):
    """Call it to set the portal's date."""

    real = timezone.localtime

    def set_day(day):
        # Models' defaults hold the function localdate itself, so the one that it calls is replaced.
        noon = datetime.fromisoformat(f"{day}T12:00+00:00")
        monkeypatch.setattr(
            timezone, "localtime", lambda value=None, timezone=None: real(value, timezone) if value else noon
        )

    return set_day


@pytest.fixture
def clerk(sign_in):
    return sign_in("clerk")


@pytest.fixture
def alpha(season, sign_in):
    """Signed in for the subscriber of contract A."""
    client = sign_in("subscriber")
    Membership.objects.create(user=client.user, subscriber=Subscriber.objects.get(name="Alpha"))
    return client


@pytest.fixture
def sign_in(installation):
    def client_of(role, username=None):
        user, _ = User.objects.get_or_create(username=username or role, defaults={"role": role})
        user.set_password(PASSWORD)
        user.save()
        client = Client(headers={"Accept-Language": "en"})
        client.force_login(user, "django.contrib.auth.backends.ModelBackend")
        client.user = user
        return client

    return client_of


@pytest.fixture
def portal(tmp_path):
    """An installation of its own, used through the command line."""
    with Portal(tmp_path) as running:
        yield running


@pytest.fixture
def world(season, sign_in, unsigned):
    return fill_world(sign_in)
