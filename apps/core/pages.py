"""The page of a form that calls a service."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext

from apps.core.forms import errors_on


def posted(request: HttpRequest) -> Any:
    """A form's data. Unlike `request.POST or None`, it binds a form that has no fields."""
    return request.POST if request.method == "POST" else None


def form_page(
    request: HttpRequest,
    form: forms.BaseForm,
    act: Callable[[dict[str, Any]], Any],
    template: str = "core/form.html",
    done: str = "",
    **context: Any,
) -> HttpResponse:
    """`act` takes the cleaned data, and returns the record or the address to go to."""
    if form.is_valid():
        with errors_on(form):
            target = act(form.cleaned_data)
            messages.success(request, done or gettext("Saved."))
            return redirect(target)
    return render(request, template, {"form": form, **context})
