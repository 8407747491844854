from io import BytesIO

from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext

from apps.boilerhouses.planning import missing_for_plan
from apps.core.access import allow, signed_in_user
from apps.core.charts import svg_response
from apps.core.forms import errors_on
from apps.core.jobs.queue import start_job
from apps.core.models import Installation
from apps.core.pages import form_page, posted
from apps.core.records import save_record
from apps.documents.issuing import pdf_download, require_supplier, signed_file
from apps.networks.kinds import EDITORS, VIEWERS
from apps.networks.models import Network
from apps.studies.audit import report
from apps.studies.audit.forms import AdoptionForm, AuditForm
from apps.studies.audit.running import adopt
from apps.studies.models import Audit

WITH_RESULT = Audit.objects.exclude(document=None)


@allow(*EDITORS)
def audit_new(request: HttpRequest, pk: int) -> HttpResponse:
    network, user = get_object_or_404(Network, pk=pk), signed_in_user(request)
    form = AuditForm(network, posted(request))
    if form.is_valid():
        with errors_on(form):
            require_supplier()
            network.inlet = form.cleaned_data["inlet"]
            save_record(network, user)
            return redirect(start_job("audit", str(network), {"network": network.pk, **form.arguments()}, user))
    context = {
        "network": network,
        "form": form,
        "action": gettext("Run the audit"),
        "missing": missing_for_plan(network.source) if network.source else [],
        "has_consumers": network.consumers.exists(),
    }
    return render(request, "studies/audit_new.html", context)


@allow(*VIEWERS)
def audit_detail(request: HttpRequest, pk: int) -> HttpResponse:
    audit = get_object_or_404(Audit.objects.select_related("network"), pk=pk)
    context = {"audit": audit, **report.outline_context(audit.outline)}
    if audit.document_id:
        context |= {
            "signed": signed_file(audit.document_id),
            "adopted": audit.network.factors.filter(evidence=audit.document_id),
        }
    return render(request, "studies/audit.html", context)


@allow(*VIEWERS)
def audit_chart(_request: HttpRequest, pk: int) -> HttpResponse:
    return svg_response(report.monthly_chart(get_object_or_404(WITH_RESULT, pk=pk).outline))


@allow(*VIEWERS)
def audit_pdf(request: HttpRequest, pk: int) -> FileResponse:
    document = get_object_or_404(WITH_RESULT, pk=pk).document
    assert document is not None
    return pdf_download(document)


@allow(*VIEWERS)
def audit_workbook(_request: HttpRequest, pk: int) -> FileResponse:
    audit = get_object_or_404(Audit, pk=pk)
    content = audit.document.content if audit.document else audit.outline
    return FileResponse(BytesIO(report.workbook(content)), as_attachment=True, filename="audit.xlsx")


@allow(*EDITORS)
def audit_adopt(request: HttpRequest, pk: int) -> HttpResponse:
    audit = get_object_or_404(WITH_RESULT, pk=pk)
    initial = {"method": Installation.current().country.loss_method, "first_year": audit.last_day.year + 1}
    return form_page(
        request,
        AdoptionForm(posted(request), initial=initial),
        lambda data: adopt(audit, data["method"], data["first_year"], signed_in_user(request)),
        title=audit,
        intro=gettext(
            "The method's tables differ a little from the audit's, so the factors are set to give the audit's annual "
            "loss. They change later plans, and no bills."
        ),
        action=gettext("Adopt as correction factors"),
        back_url=audit.get_absolute_url(),
    )
