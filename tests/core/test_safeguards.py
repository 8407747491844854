"""Rate limits, forms sent twice, and what is logged."""

import io

import pytest
from django.core.cache import cache
from django.test import Client

from apps.contracts.models import Contact, Subscriber
from apps.core import repeats
from apps.core.models import Change, SentForm, SentMail
from tests.helpers import text_of


@pytest.fixture
def limits(settings, monkeypatch):
    cache.clear()
    monkeypatch.setattr("apps.core.throttle.WINDOW_S", 10**10)
    settings.RATE_LIMITS = dict.fromkeys(settings.RATE_LIMITS, 2)


def test_public_pages_are_limited_by_address(installation, limits):
    one, other = Client(REMOTE_ADDR="192.0.2.1"), Client(REMOTE_ADDR="192.0.2.2")
    assert [one.get("/accounts/login/").status_code for _ in range(3)] == [200, 200, 429]
    assert one.get("/accounts/invitation/guess/")["Retry-After"]
    assert (one.get("/healthz").status_code, other.get("/accounts/login/").status_code) == (200, 200)
    assert [other.post("/accounts/reset/", {"email": "a@example.test"}).status_code for _ in range(3)] == [
        302,
        302,
        429,
    ]


def test_uploads_are_limited_by_user(clerk, sign_in, limits):
    def upload(client):
        file = io.BytesIO(b"tariff,starts_on,price\nMain,2024-01-01,1\n")
        file.name = "prices.csv"
        return client.post("/import/tariffs/", {"files": file}).status_code

    assert [upload(clerk) == 429 for _ in range(3)] == [False, False, True]
    assert upload(sign_in("clerk", "colleague")) != 429
    assert clerk.get("/acts/").status_code == 200


@pytest.fixture
def contact(season):
    values = {"name": "Invented Name", "phone": "000-11-22", "email": "invented@example.test", "duty": "head"}
    return values | {"subscriber": Subscriber.objects.get(name="Alpha").pk}


def test_a_form_is_carried_out_once_and_a_new_page_is_a_new_form(clerk, contact):
    first, second = (clerk.post("/contacts/add/", contact | {"csrfmiddlewaretoken": "one"}) for _ in range(2))
    assert (first.url, Contact.objects.count()) == (second.url, 1)
    assert "sent twice" in text_of(clerk.get(second.url))
    clerk.post("/contacts/add/", contact | {"csrfmiddlewaretoken": "another"})
    assert Contact.objects.count() == 2


def test_a_refused_form_can_be_sent_again_but_not_one_that_was_cut_short(clerk, contact, monkeypatch):
    monkeypatch.setattr(repeats, "WAIT_S", 0.05)
    contact["csrfmiddlewaretoken"] = "one"
    assert [clerk.post("/contacts/add/", contact | {"name": ""}).status_code for _ in range(2)] == [200, 200]
    clerk.post("/contacts/add/", contact)
    SentForm.objects.update(led_to="")
    assert (clerk.post("/contacts/add/", contact).status_code, Contact.objects.count()) == (409, 1)


def test_contact_persons_are_exported_and_erased_without_a_trace(clerk, contact):
    url = clerk.post("/contacts/add/", contact | {"phone": "000-33-44"}).url
    clerk.post(f"{url}edit/", contact)
    SentMail.objects.create(key="a", recipients="invented@example.test, not-invented@example.test")
    page = f"/subscribers/{contact['subscriber']}/contacts/"
    assert "Invented Name,,Head,000-11-22,invented@example.test" in clerk.get(page).getvalue().decode()
    clerk.post(f"{page}erase/")
    log = Change.objects.filter(model="contracts.contact")
    assert (Contact.objects.count(), [each.action for each in log]) == (0, ["deleted", "changed", "created"])
    assert not any(secret in str(list(log.values())) for secret in ("Invented", "000-", "invented@"))
    assert SentMail.objects.get().recipients == "•••, not-invented@example.test"


def test_downloads_and_role_changes_are_logged(season, clerk, sign_in):
    admin = sign_in("administrator")
    clerk.get("/contracts/?export=xlsx")
    admin.post(f"/users/{clerk.user.pk}/edit/", {"username": "clerk", "role": "economist", "is_active": "on"})
    role, download = Change.objects.all()[:2]
    assert (download.user, download.action, download.record) == (clerk.user, "downloaded", "contracts.xlsx")
    assert (role.user, role.fields) == (admin.user, {"role": ["clerk", "economist"]})


@pytest.mark.process
def test_the_deployment_check_is_clean_behind_a_tls_proxy(portal):
    portal.env["HEATPORTAL_URL"] = "https://heat.example.test"
    assert "no issues" in portal.run("check", "--deploy", "--fail-level=WARNING").stdout
