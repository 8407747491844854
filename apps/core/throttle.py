"""Limits on how often one visitor may ask for what costs much, or could be guessed at."""

import time
from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from typing import Any

from django.conf import settings
from django.core.cache import cache
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render

from apps.core.access import View

WINDOW_S = 600


def _count(key: str) -> int:
    # A cache that is down must not take the pages with it.
    with suppress(Exception):
        cache.add(key, 0, WINDOW_S)
        return cache.incr(key)
    return 0


def throttled(kind: str, only_posts: bool = False) -> Callable[[View], View]:
    """By user, or else by address. `settings.RATE_LIMITS` has the requests of each kind in ten minutes."""

    def wrap(view: View) -> View:
        @wraps(view)
        def limited(request: HttpRequest, *args: Any, **options: Any) -> HttpResponseBase:
            window, passed_s = divmod(int(time.time()), WINDOW_S)
            visitor = request.user.pk or request.META.get("REMOTE_ADDR")
            counts = request.method == "POST" or not only_posts
            if counts and _count(f"rate-{kind}-{visitor}-{window}") > settings.RATE_LIMITS[kind]:
                response = render(
                    request, "core/too_often.html", {"minutes": (WINDOW_S - passed_s) // 60 + 1}, status=429
                )
                response["Retry-After"] = WINDOW_S - passed_s
                return response
            return view(request, *args, **options)  # type: ignore[no-any-return]

        return limited  # type: ignore[return-value]

    return wrap
