"""A signed-in user of a real server, without a browser."""

import re
from http.cookiejar import CookieJar
from urllib.error import HTTPError
from urllib.parse import urlencode
from urllib.request import HTTPRedirectHandler, Request, build_opener

SESSIONS = """
from django.test import Client
for user in User.objects.all():
    client = Client()
    client.force_login(user, "django.contrib.auth.backends.ModelBackend")
    print(user, client.cookies["sessionid"].value)
"""


class _Stay(HTTPRedirectHandler):
    def redirect_request(self, *_):
        return None


class Visitor:
    def __init__(self, address, session):
        self.address, self.cookies = address, {"sessionid": session, "django_language": "en"}

    def open(self, path, values=None):
        """The status, and the page or where it leads."""
        headers = {"Cookie": "; ".join(map("=".join, self.cookies.items()))}
        request = Request(self.address + path, values and urlencode(values).encode(), headers)
        try:
            response = build_opener(_Stay).open(request, timeout=120)
        except HTTPError as error:
            response = error
        with response:
            self.cookies |= {each.name: each.value for each in CookieJar().make_cookies(response, request)}
            return response.status, response.headers["Location"] or response.read().decode()

    def form(self, path, **values):
        """The page's hidden fields, with these."""
        status, page = self.open(path)
        assert status == 200, page
        return dict(re.findall(r'<input type="hidden" name="(\w+)" value="([^"]*)"', page)) | values


def visitors(portal, address):
    return {name: Visitor(address, session) for name, session in map(str.split, portal.python(SESSIONS).splitlines())}
