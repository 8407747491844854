"""Closed unless opened: a view is served only to the roles that it names."""

from collections.abc import Callable, Iterable
from functools import cache
from typing import Any, TypeVar, cast

from django.contrib.auth.models import AnonymousUser
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.urls import URLPattern, URLResolver, get_resolver, reverse
from django.utils.deprecation import MiddlewareMixin
from django_htmx.http import HttpResponseClientRefresh

from apps.core.accounts.two_factor import missing_step
from apps.core.models import STAFF, Role, User

View = TypeVar("View", bound=Callable[..., Any])
ANONYMOUS = "anonymous"


def allow(*roles: str) -> Callable[[View], View]:
    """Open a view to these roles. An administrator may do whatever other staff may."""
    opened = {*roles, Role.ADMINISTRATOR} if set(roles) & set(STAFF) else set(roles)

    def mark(view: View) -> View:
        view.allowed_roles = frozenset(opened)  # type: ignore[attr-defined]
        return view

    return mark


def public(view: View) -> View:
    return allow(ANONYMOUS, *Role)(view)


def role_of(user: User | AnonymousUser) -> str:
    return user.role if isinstance(user, User) else ANONYMOUS


def signed_in_user(request: HttpRequest) -> User:
    return cast(User, request.user)


def routes(patterns: Iterable[URLPattern | URLResolver] | None = None) -> list[URLPattern]:
    found: list[URLPattern] = []
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        found += routes(pattern.url_patterns) if isinstance(pattern, URLResolver) else [pattern]
    return found


@cache
def _roles_by_route() -> dict[str | None, frozenset[str]]:
    return {route.name: getattr(route.callback, "allowed_roles", frozenset()) for route in routes()}


def may_open(user: User | AnonymousUser, route: str) -> bool:
    return role_of(user) in _roles_by_route().get(route, ())


class AccessMiddleware(MiddlewareMixin):
    def process_view(self, request: HttpRequest, view: Callable[..., Any], *_: object) -> HttpResponse | None:
        roles, step = getattr(view, "allowed_roles", ()), "login"
        if ANONYMOUS in roles:
            return None
        if isinstance(request.user, User):
            step = missing_step(request, request.user)
            if step and request.path == reverse(step):
                return None
            if not step and request.user.role not in roles:
                raise PermissionDenied
        if not step:
            return None
        if request.headers.get("HX-Request"):
            return HttpResponseClientRefresh()
        return redirect_to_login(request.get_full_path(), step)
