from io import BytesIO

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import FileResponse, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.dates import MONTHS
from django.utils.translation import gettext
from django.views.decorators.http import require_POST

from apps.calculation.losses.explanation import explain_section
from apps.calculation.losses.schema import LossInput
from apps.core.access import allow, signed_in_user
from apps.core.charts import svg_response
from apps.core.crud.viewing import list_page
from apps.core.forms import errors_on
from apps.core.jobs.queue import start_job
from apps.core.models import Installation
from apps.core.records import save_record
from apps.documents.issuing import ensure_signed, pdf_download, require_supplier, signed_file
from apps.networks import report
from apps.networks.forms import LossRunForm
from apps.networks.kinds import EDITORS, VIEWERS
from apps.networks.losses import show_to_regulator
from apps.networks.models import LossMethod, LossRun, Network, Section, SectionLoss
from apps.networks.registers import SECTION_LOSSES


@allow(*EDITORS)
def run_new(request: HttpRequest, pk: int) -> HttpResponse:
    network, user = get_object_or_404(Network, pk=pk), signed_in_user(request)
    initial = {
        "source": network.source_id,
        "year": timezone.localdate().year + 1,
        "method": Installation.current().country.loss_method,
    }
    form = LossRunForm(request.POST or None, initial=initial)
    if form.is_valid():
        with errors_on(form):
            require_supplier()
            network.source, year = form.cleaned_data["source"], form.cleaned_data["year"]
            save_record(network, user)
            arguments = {
                "network": network.pk,
                "year": year,
                "method": form.cleaned_data["method"],
                "terms": form.terms(),
            }
            return redirect(start_job("losses", f"{network}, {year}", arguments, user))
    return render(request, "networks/run_new.html", {"network": network, "form": form})


@allow(*VIEWERS)
def run_detail(request: HttpRequest, pk: int) -> HttpResponseBase:
    run = get_object_or_404(LossRun, pk=pk)
    context = {"run": run, "signed": signed_file(run.document_id), **report.outline_context(run.outline)}
    return list_page(request, SECTION_LOSSES, run.sections.all(), context)


@allow(*VIEWERS)
def run_chart(_request: HttpRequest, pk: int) -> HttpResponse:
    return svg_response(report.monthly_chart(get_object_or_404(LossRun, pk=pk).outline))


def signed_report(request: HttpRequest, run: LossRun) -> HttpResponseBase:
    """A run that a tariff submission made is signed when it is first asked for."""
    try:
        ensure_signed(run.document, report.LOSS_REPORT)
    except ValidationError as error:
        messages.warning(request, " ".join(error.messages))
        return redirect("home")
    return pdf_download(run.document)


@allow(*VIEWERS)
def run_pdf(request: HttpRequest, pk: int) -> HttpResponseBase:
    return signed_report(request, get_object_or_404(LossRun, pk=pk))


@allow(*VIEWERS)
def run_workbook(_request: HttpRequest, pk: int) -> FileResponse:
    document = get_object_or_404(LossRun, pk=pk).document
    return FileResponse(BytesIO(report.workbook(document.content)), as_attachment=True, filename=f"{document}.xlsx")


@allow(*VIEWERS)
@require_POST
def run_share(request: HttpRequest, pk: int) -> HttpResponse:
    run = get_object_or_404(LossRun, pk=pk)
    show_to_regulator(run, request.POST.get("shown") == "yes", signed_in_user(request))
    messages.success(request, gettext("Saved."))
    return redirect(run)


@allow(*VIEWERS)
def section_working(request: HttpRequest, pk: int) -> HttpResponse:
    loss = get_object_or_404(SectionLoss.objects.select_related("run__network"), pk=pk)
    content = loss.run.document.content
    cells = {name: column[loss.row] for name, column in content["input"]["table"].items()}
    data = LossInput.model_validate(report.settled_terms(loss.run.outline) | {"sections": [cells]})
    working, ageing = explain_section(data, data.sections[0]), content["result"]["ageing"]
    context = {
        "loss": loss,
        "run": loss.run,
        "working": working,
        "section": Section.objects.filter(pk=loss.section_key).first(),
        "ageing": ageing
        and [(label, ageing["sections"][name][loss.row]) for name, label in report.ageing_labels().items()],
        "periods": [(MONTHS[report.period_month(row.period.name)], row) for row in working.periods],
        "norm_unit": gettext("W/m") if loss.run.method == LossMethod.NKREKP_1188 else gettext("kcal/(m·h)"),
    }
    return render(request, "networks/working.html", context)
