from typing import Any

from django.http import HttpRequest

from apps.core.models import User


def attempted_username(request: HttpRequest, credentials: dict[str, Any] | None) -> str:
    """Failures count against the name that would sign in, however it was capitalised."""
    return User.normalize_username(str((credentials or request.POST).get("username") or ""))
