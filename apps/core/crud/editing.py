"""The pages that write, through `apps.core.records`."""

from functools import cache
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.text import capfirst
from django.utils.translation import gettext

from apps.core.access import signed_in_user
from apps.core.crud.register import Register
from apps.core.forms import errors_on, form_field
from apps.core.records import delete_record, version_of


@cache
def form_class(register: Register) -> Any:
    editable = [name for name in register.fields if "__" not in name and register.model._meta.get_field(name).editable]
    return forms.modelform_factory(register.model, register.form, fields=editable, formfield_callback=form_field)


def edit_page(request: HttpRequest, register: Register, pk: int | None = None) -> HttpResponse:
    user = signed_in_user(request)
    record = None if pk is None else get_object_or_404(register.queryset(user), pk=pk)
    if record:
        title, back_url = str(record), record.get_absolute_url()
        initial: dict[str, Any] = {"seen_version": version_of(record)}
    else:
        title = gettext("%(record)s: new record") % {"record": capfirst(register.singular)}
        back_url = reverse(register.routes["list"] if "list" in register.pages else "home")
        initial = {name: value for name in form_class(register).base_fields if (value := request.GET.get(name))}

    form = form_class(register)(request.POST or None, request.FILES or None, instance=record, initial=initial)
    if form.is_valid():
        with errors_on(form):
            form.write(user)
            messages.success(request, gettext("Saved."))
            return redirect(request.get_full_path() if "another" in request.POST else form.instance)
    if record and form.has_error("__all__", "stale"):
        # The user has now been told, so saving again is deliberate.
        form.data = {**request.POST.dict(), "seen_version": version_of(record)}
    context = {
        "register": register,
        "form": form,
        "title": title,
        "back_url": back_url,
        "offers_another": not record and "list" in register.pages,
    }
    return render(request, "core/edit.html", context)


def delete_page(request: HttpRequest, register: Register, pk: int) -> HttpResponse:
    user = signed_in_user(request)
    record = get_object_or_404(register.queryset(user), pk=pk)
    form = forms.Form(request.POST if request.method == "POST" else None)
    if form.is_valid():
        with errors_on(form):
            delete_record(record, user)
            messages.success(request, gettext("Deleted."))
            return redirect(register.routes["list"])
    return render(request, "core/delete.html", {"register": register, "record": record, "form": form})
