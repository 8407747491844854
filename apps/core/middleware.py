from collections.abc import Callable
from email.message import Message

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.middleware.locale import LocaleMiddleware
from django.utils import translation
from django.utils.translation.trans_real import parse_accept_lang_header

from apps.core.models import Change, Installation, User

Handler = Callable[[HttpRequest], HttpResponse]


def security_headers(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        response.setdefault("Content-Security-Policy", settings.CONTENT_SECURITY_POLICY)
        # Pages hold subscribers' data, and office computers are shared.
        response.setdefault("Cache-Control", "no-store")
        return response

    return middleware


def log_downloads(get_response: Handler) -> Handler:
    """Who took which file, or else from which address."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        header = Message()
        header["Content-Disposition"] = response.get("Content-Disposition", "")
        if response.status_code == 200 and (name := header.get_filename()):
            user = request.user if isinstance(request.user, User) else None
            about = {"model": "download", "record_id": 0, "record": name[:300], "action": Change.Action.DOWNLOADED}
            Change.objects.create(user=user, origin="" if user else request.META.get("REMOTE_ADDR", ""), **about)
        return response

    return middleware


class LanguageMiddleware(LocaleMiddleware):
    """The visitor's choice, else the browser's, else the language of the supplier's country."""

    def process_request(self, request: HttpRequest) -> None:
        accepted = parse_accept_lang_header(request.headers.get("Accept-Language", ""))
        wishes = [request.COOKIES.get(settings.LANGUAGE_COOKIE_NAME), *(code[:2] for code, _weight in accepted)]
        language = next((wish for wish in wishes if wish in dict(settings.LANGUAGES)), None)
        if language is None:
            # The health check must answer when the database does not.
            language = "en" if request.path == "/healthz" else Installation.current().country.language
        translation.activate(language)
        request.LANGUAGE_CODE = language
