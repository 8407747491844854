"""The pages of core that are not part of a register."""

from django.db import DatabaseError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render

from apps.core.access import allow, may_open, public
from apps.core.models import STAFF, Installation, Supplier


@public
def health(_request: HttpRequest) -> HttpResponse:
    try:
        Installation.objects.exists()
    except DatabaseError:
        return JsonResponse({"status": "the database does not answer"}, status=503)
    return JsonResponse({"status": "ok"})


@allow(*STAFF)
def supplier(request: HttpRequest) -> HttpResponse:
    if found := Supplier.objects.first():
        return redirect(found)
    return (
        redirect("supplier-add") if may_open(request.user, "supplier-add") else render(request, "core/no_supplier.html")
    )
