from collections.abc import Callable
from functools import partial

from django.http import HttpResponseBase
from django.urls import URLPattern, path

from apps.core.access import allow
from apps.core.crud import editing, viewing
from apps.core.crud.register import Register

# Page: its path, its view, and whether it writes.
PAGES: dict[str, tuple[str, Callable[..., HttpResponseBase], bool]] = {
    "list": ("", viewing.list_page, False),
    "options": ("options/", viewing.options, False),
    "detail": ("<int:pk>/", viewing.detail_page, False),
    "history": ("<int:pk>/history/", viewing.history_page, False),
    "add": ("add/", editing.edit_page, True),
    "edit": ("<int:pk>/edit/", editing.edit_page, True),
    "delete": ("<int:pk>/delete/", editing.delete_page, True),
}


def routes_of(*registers: Register) -> list[URLPattern]:
    found = []
    for register in registers:
        for page in register.pages:
            suffix, view, writes = PAGES[page]
            roles = register.editors if writes else [*register.viewers, *register.editors]
            opened = allow(*roles, *(register.choosers if page == "options" else ()))(partial(view, register=register))
            found.append(path(f"{register.prefix}/{suffix}", opened, name=register.routes[page]))
    return found
