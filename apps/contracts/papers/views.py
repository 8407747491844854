"""The staff's side of the documents."""

import django_tables2
from django.http import FileResponse, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_lazy as _

from apps.contracts.models import Paper, Reply
from apps.contracts.papers import pages
from apps.contracts.papers.replies import with_states
from apps.contracts.roles import VIEWERS
from apps.core.access import allow
from apps.core.crud.register import Register
from apps.core.crud.tables import MonthColumn


class StateColumn(django_tables2.Column):
    def __init__(self) -> None:
        super().__init__(_("State"))

    def render(self, value: str) -> str:
        return str(Paper.State(value).label)


PAPERS = Register(
    model=Paper,
    prefix="documents",
    viewers=VIEWERS,
    pages=["list"],
    columns=["kind", "number", "issued_on", "contract", "subscriber", "month", "total", "state"],
    special_columns={"month": MonthColumn(), "state": StateColumn()},
    search=["number", "contract__number", "subscriber__name"],
    filters=["kind", "issued_on"],
    choice_filters={"state": (_("State"), Paper.State.choices)},
    parents=["contract"],
    rows=lambda _user: with_states(Paper.objects.all()),
    hint=_("Every act, invoice and notice of a contract is listed here."),
    is_minor=True,
)


@allow(*VIEWERS)
def paper_detail(request: HttpRequest, pk: int) -> HttpResponse:
    return pages.paper_page(request, get_object_or_404(Paper, pk=pk))


@allow(*VIEWERS)
def paper_pdf(request: HttpRequest, pk: int) -> HttpResponseBase:
    return pages.paper_pdf(request, get_object_or_404(Paper, pk=pk))


@allow(*VIEWERS)
def reply_file(_request: HttpRequest, pk: int) -> FileResponse:
    return pages.reply_file(get_object_or_404(Reply.objects.exclude(file=""), pk=pk))
