"""What outsiders see: the regulator's account, and whoever holds a link. Only what was submitted or shown."""

from io import BytesIO
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import FileResponse, Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from apps.core.access import allow, public, signed_in_user
from apps.core.models import Role
from apps.documents.issuing import CONTENT_NAME, pdf_download, signed_file
from apps.networks.models import LossRun
from apps.networks.views import signed_report
from apps.tariffs import submitting, tables
from apps.tariffs.calculating import totals_of
from apps.tariffs.justification import WORKBOOK
from apps.tariffs.models import Case

SUBMITTED = Case.objects.exclude(submitted_at=None)
FILES = {"pdf": _("Download the signed PDF"), "workbook": _("Workbook"), "inputs": _("Inputs")}


class RemarkForm(forms.Form):
    text = forms.CharField(label=_("Remark"), max_length=5000, widget=forms.Textarea({"rows": 3}))


def shown_reports() -> QuerySet[LossRun]:
    return LossRun.objects.filter(shown_to_regulator=True).defer("outline")


def download(request: HttpRequest, case: Case, name: str) -> HttpResponseBase:
    """The workbook and the inputs are taken out of the signed file itself."""
    from apps.documents.attachments import attachment_of  # imported late: pyHanko takes a second

    if name not in FILES or not case.document:
        raise Http404
    response = pdf_download(case.document)
    if name == "pdf":
        return response
    file_name = WORKBOOK if name == "workbook" else CONTENT_NAME
    return FileResponse(
        BytesIO(attachment_of(response.getvalue(), file_name) or b""), as_attachment=True, filename=file_name
    )


def _case_context(case: Case, route: str, key: int | str) -> dict[str, Any]:
    assert case.document_id is not None
    found, build_up = totals_of(case, [])
    return {
        "case": case,
        "found": found,
        "build_up": build_up,
        "tables": [tables.costs(build_up), tables.by_month(found)],
        "signed": signed_file(case.document_id),
        "files": [(reverse(route, args=[key, name]), label) for name, label in FILES.items()],
    }


@allow(Role.REGULATOR)
def home(request: HttpRequest) -> HttpResponse:
    return render(
        request,
        "tariffs/reports.html",
        {"cases": SUBMITTED.defer("outline"), "runs": shown_reports().select_related("network")},
    )


@allow(Role.REGULATOR)
def report_pdf(request: HttpRequest, pk: int) -> HttpResponseBase:
    return signed_report(request, get_object_or_404(shown_reports(), pk=pk))


@allow(Role.REGULATOR)
def case_page(request: HttpRequest, pk: int) -> HttpResponse:
    case = get_object_or_404(SUBMITTED, pk=pk)
    context = {"remarks": case.remarks.select_related("user"), "remark_form": RemarkForm()}
    return render(request, "tariffs/submitted.html", _case_context(case, "regulator-case-file", case.pk) | context)


@allow(Role.REGULATOR)
def case_file(request: HttpRequest, pk: int, name: str) -> HttpResponseBase:
    return download(request, get_object_or_404(SUBMITTED, pk=pk), name)


@allow(Role.REGULATOR, Role.ECONOMIST)
@require_POST
def case_remark(request: HttpRequest, pk: int) -> HttpResponse:
    case, user, form = get_object_or_404(SUBMITTED, pk=pk), signed_in_user(request), RemarkForm(request.POST)
    if not form.is_valid():
        return render(request, "core/form.html", {"form": form, "title": case})
    submitting.add_remark(case, form.cleaned_data["text"], user)
    return redirect("regulator-case" if user.role == Role.REGULATOR else "case-detail", case.pk)


def _linked_case(token: str) -> Case:
    if not (link := submitting.find_link(token)):
        raise Http404
    return link.case


@public
def shared_page(request: HttpRequest, token: str) -> HttpResponse:
    return render(request, "tariffs/submitted.html", _case_context(_linked_case(token), "shared-case-file", token))


@public
def shared_file(request: HttpRequest, token: str, name: str) -> HttpResponseBase:
    return download(request, _linked_case(token), name)
