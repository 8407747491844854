import re
from datetime import timedelta

import pytest
from django.test import Client
from django.utils import timezone

from apps.contracts.models import Membership, Subscriber
from apps.core.models import AccessLink, User
from tests.helpers import PASSWORD, text_of

NEW = {"new_password1": "quite another phrase", "new_password2": "quite another phrase"}


def signs_in(username, password):
    return Client().post("/accounts/login/", {"username": username, "password": password}).status_code == 302


def link_in(text):
    return re.search(r"http://testserver(/accounts/\S+/)", text)[1]


@pytest.fixture
def invite(season, sign_in):
    def post(email="Ann@example.test", subscriber="Alpha"):
        return sign_in("clerk").post(
            f"/subscribers/{Subscriber.objects.get(name=subscriber).pk}/invite/", {"email": email}
        )

    return post


def test_five_failures_lock_the_name_however_it_is_capitalised(sign_in):
    sign_in("clerk")
    sign_in("engineer")
    assert signs_in("Clerk", PASSWORD)
    for name in ("clerk", "Clerk", "CLERK", "cLerk", "clerk"):
        assert not signs_in(name, "wrong")
    assert not signs_in("clerk", PASSWORD)
    assert signs_in("engineer", PASSWORD)


def test_a_password_is_changed(sign_in):
    sign_in("regulator").post("/accounts/password/", {"old_password": PASSWORD, **NEW})
    assert signs_in("regulator", NEW["new_password1"])


def test_a_reset_link_sets_the_password_and_lifts_the_lock(sign_in, client, mailoutbox):
    User.objects.filter(pk=sign_in("clerk").user.pk).update(email="clerk@example.test")
    for _ in range(5):
        signs_in("clerk", "wrong")
    client.post("/accounts/reset/", {"email": "clerk@example.test"})
    client.post(client.get(link_in(mailoutbox[0].body)).url, NEW)
    assert signs_in("clerk", NEW["new_password1"])


def test_an_invitation_works_once(invite, client):
    link = link_in(text_of(invite()))
    assert client.post(link, {"new_password1": "123", "new_password2": "123"}).status_code == 200
    assert "1 Alpha Road" in text_of(client.post(link, NEW, follow=True))
    assert Client().post(link, NEW).status_code == 404
    assert signs_in("ann@example.test", NEW["new_password1"])


def test_an_invitation_is_mailed_where_mail_is_set_up(invite, settings, mailoutbox):
    settings.EMAIL_URL = "smtp://mail.example.test"
    assert link_in(text_of(invite())) == link_in(mailoutbox[0].body)


def test_an_invitation_expires_and_a_new_one_replaces_it(invite, client):
    first, second = link_in(text_of(invite())), link_in(text_of(invite()))
    assert (client.get(first).status_code, client.get(second).status_code) == (404, 200)
    AccessLink.objects.update(expires_at=timezone.now() - timedelta(seconds=1))
    assert client.get(second).status_code == 404


def test_a_clerk_cannot_invite_their_way_into_a_staff_account(invite, sign_in):
    sign_in("administrator", "boss@example.test")
    assert "another role" in text_of(invite("boss@example.test"))
    assert not AccessLink.objects.exists()


def test_withdrawn_access_shows_nothing(invite, sign_in):
    invite()
    sign_in("clerk").post(f"/memberships/{Membership.objects.get().pk}/revoke/")
    assert "Alpha" not in text_of(sign_in("subscriber", "ann@example.test").get("/my/"))


def test_a_new_user_cannot_sign_in_until_given_a_link(sign_in, client):
    admin = sign_in("administrator")
    admin.post("/users/add/", {"username": "Watcher", "role": "regulator", "is_active": "on"})
    assert not signs_in("watcher", "")
    client.post(link_in(text_of(admin.post(f"/users/{User.objects.get(username='watcher').pk}/link/"))), NEW)
    assert signs_in("watcher", NEW["new_password1"])


def test_the_last_administrator_stays_one(sign_in):
    admin = sign_in("administrator")
    response = admin.post(
        f"/users/{admin.user.pk}/edit/", {"username": "administrator", "role": "clerk", "is_active": "on"}
    )
    assert "only administrator" in text_of(response)


def test_pages_are_guarded_by_default(installation):
    strict = Client(enforce_csrf_checks=True)
    page = strict.get("/accounts/login/")
    assert "default-src 'self'" in page["Content-Security-Policy"]
    assert strict.post("/accounts/login/", {"username": "x", "password": "y"}).status_code == 403


@pytest.mark.parametrize(("accepted", "word"), [("uk-UA,ru;q=0.8", "Увійти"), ("en-GB", "Sign in"), ("de", "Войти")])
def test_the_language_is_the_browsers_or_else_the_countrys(installation, client, accepted, word):
    assert word in text_of(client.get("/accounts/login/", headers={"Accept-Language": accepted}))
