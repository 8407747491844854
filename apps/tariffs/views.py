"""The regulator's pages: only what staff have chosen to show."""

from django.db.models import QuerySet
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from apps.core.access import allow
from apps.core.models import Role
from apps.documents.issuing import pdf_download
from apps.networks.models import LossRun


def shown_reports() -> QuerySet[LossRun]:
    return LossRun.objects.filter(shown_to_regulator=True, document__signed__isnull=False).defer("outline")


@allow(Role.REGULATOR)
def reports(request: HttpRequest) -> HttpResponse:
    return render(request, "tariffs/reports.html", {"runs": shown_reports().select_related("network")})


@allow(Role.REGULATOR)
def report_pdf(_request: HttpRequest, pk: int) -> FileResponse:
    return pdf_download(get_object_or_404(shown_reports(), pk=pk).document)
