import base64
import hmac
import re
import struct
import time

import pytest
from django.core.management import call_command
from django.test import Client
from django_otp.plugins.otp_totp.models import TOTPDevice

from apps.core.models import Change
from tests.helpers import PASSWORD, refusal_of, text_of

SET_UP, CODE = "/accounts/two-factor/", "/accounts/code/"


def code_of(secret, steps_ahead=0):
    """RFC 6238, as a phone would."""
    digest = hmac.digest(base64.b32decode(secret), struct.pack(">Q", int(time.time()) // 30 + steps_ahead), "sha1")
    return f"{(struct.unpack_from('>I', digest, digest[-1] & 15)[0] & 0x7FFFFFFF) % 10**6:06}"


def shown_secret(client):
    return re.search(r'id="secret">([^<]+)', client.get(SET_UP).content.decode())[1].replace(" ", "")


def enrol(client):
    secret = shown_secret(client)
    assert client.post(SET_UP, {"code": code_of(secret)}).status_code == 302
    return secret


def with_password(name):
    client = Client(headers={"Accept-Language": "en"})
    assert client.post("/accounts/login/", {"username": name, "password": PASSWORD}).status_code == 302
    return client


def test_a_password_alone_opens_nothing(clerk):
    secret, client = enrol(clerk), with_password("clerk")
    for url in ("/acts/", SET_UP, "/accounts/password/", "/users/"):
        assert client.get(url).url == client.post(url).url == f"{CODE}?next={url}"
    code = code_of(secret, 1)
    assert client.post(f"{CODE}?next=/acts/", {"code": f"{code[:3]} {code[3:]}"}).url == "/acts/"
    assert (client.get("/acts/").status_code, client.get("/users/").status_code) == (200, 403)
    assert "already used" in refusal_of(with_password("clerk").post(CODE, {"code": code}))


def test_guessing_is_slowed_down(clerk):
    secret, client = enrol(clerk), with_password("clerk")
    client.post(CODE, {"code": "wrong"})
    assert TOTPDevice.objects.get().throttling_failure_count == 1
    TOTPDevice.objects.update(throttling_failure_count=10)
    assert "Too many wrong codes" in refusal_of(client.post(CODE, {"code": code_of(secret, 1)}))


@pytest.mark.parametrize("target", ["https://elsewhere.test/", "//elsewhere.test/", "acts"])
def test_the_code_page_leads_nowhere_else(clerk, target):
    assert clerk.post(f"{SET_UP}?next={target}", {"code": code_of(shown_secret(clerk))}).url == "/"


def test_two_sessions_are_not_shown_the_same_secret(clerk):
    assert shown_secret(clerk) == shown_secret(clerk) != shown_secret(with_password("clerk"))


def test_an_administrator_requires_it_of_staff_only_and_resets_it(sign_in):
    admin, clerk, subscriber = map(sign_in, ("administrator", "clerk", "subscriber"))
    admin.post("/users/rules/", {"required": "on"})
    assert [client.get("/").url for client in (admin, clerk, subscriber)] == [f"{SET_UP}?next=/"] * 2 + ["/my/"]
    enrol(admin)
    enrol(clerk)
    assert clerk.get("/acts/").status_code == 200
    admin.post(f"/users/{clerk.user.pk}/reset-two-factor/")
    assert clerk.get("/acts/").url.startswith(SET_UP)
    assert "Two-factor sign-in: Yes → No" in text_of(admin.get(f"/users/{clerk.user.pk}/history/")).replace(" :", ":")
    assert Change.objects.get(model="sign-in rules").user == admin.user
    call_command("reset_two_factor", "Administrator")
    assert not TOTPDevice.objects.exists()


def test_turning_it_off_takes_a_code(clerk):
    secret = enrol(clerk)
    assert clerk.post(SET_UP, {}).status_code == 200
    clerk.post(SET_UP, {"code": code_of(secret, 1)})
    assert with_password("clerk").get("/acts/").status_code == 200
