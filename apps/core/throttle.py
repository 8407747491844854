"""Limits on how often one visitor may ask for what costs much, or could be guessed at."""

import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from django.conf import settings
from django.core.cache import cache
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin

from apps.core.access import ANONYMOUS, View

WINDOW_S = 600


def posts_limited_as(kind: str) -> Callable[[View], View]:
    """A limit of its own in `settings.RATE_LIMITS`, for the view's POST requests."""

    def mark(view: View) -> View:
        view.rate_kind = kind  # type: ignore[attr-defined]
        return view

    return mark


def _kind_of(request: HttpRequest, view: Callable[..., Any]) -> str:
    if request.method == "POST" and hasattr(view, "rate_kind"):
        return str(view.rate_kind)
    if request.content_type == "multipart/form-data" and request.user.is_authenticated:
        return "upload"
    return "public" if ANONYMOUS in getattr(view, "allowed_roles", ()) and request.path != "/healthz" else ""


def _count(key: str) -> int:
    # A cache that is down must not take the pages with it.
    with suppress(Exception):
        cache.add(key, 0, WINDOW_S)
        return cache.incr(key)
    return 0


class RateLimitMiddleware(MiddlewareMixin):
    """Counts every upload and every public page, by user or else by address, before the body is parsed."""

    def process_view(self, request: HttpRequest, view: Callable[..., Any], *_: object) -> HttpResponse | None:
        if not (kind := _kind_of(request, view)):
            return None
        window, passed_s = divmod(int(time.time()), WINDOW_S)
        visitor = request.user.pk or request.META.get("REMOTE_ADDR")
        if _count(f"rate-{kind}-{visitor}-{window}") <= settings.RATE_LIMITS[kind]:
            return None
        response = render(request, "core/too_often.html", {"minutes": (WINDOW_S - passed_s) // 60 + 1}, status=429)
        response["Retry-After"] = WINDOW_S - passed_s
        return response
