from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from apps.calculation.demand import PEAK_TO_MEAN
from apps.contracts.models import Tariff
from apps.core.access import allow, signed_in_user
from apps.core.forms import NumberField, errors_on
from apps.core.pages import form_page, posted
from apps.documents.issuing import ensure_signed, pdf_download, signed_file
from apps.networks.kinds import EDITORS, VIEWERS
from apps.studies.connection import services
from apps.studies.connection.report import STUDY, chapters
from apps.studies.models import Connection

SIGNED = Connection.objects.exclude(document=None)


class AcceptanceForm(forms.Form):
    subscriber = forms.CharField(
        label=_("Subscriber"),
        max_length=200,
        help_text=_("A new one is added unless its name and tax number are known."),
    )
    tax_id = forms.CharField(label=_("Tax number"), max_length=12, required=False)
    number = forms.CharField(label=_("Contract"), max_length=60)
    tariff = forms.ModelChoiceField(Tariff.objects.all(), label=_("Tariff"))
    code = forms.CharField(label=_("Supply point"), max_length=60)
    hot_water_gcal_h = NumberField(
        label=_("Mean hot water load, Gcal/h"), min_value=0, max_value=1000, decimal_places=6
    )
    despite_findings = forms.BooleanField(label=_("Accept it despite its findings"), required=False)


def connection_context(_request: HttpRequest, study: Connection) -> dict[str, Any]:
    """As it was signed, or else on today's register."""
    if study.document:
        return {
            "content": study.document.content,
            "signed": signed_file(study.document.pk),
            **chapters(study.document.content),
        }
    form = forms.Form({})
    with errors_on(form):
        data, result, notes = services.calculate(study)
        content = {"input": data.model_dump(exclude={"network"}), "result": result, **services.details(study, notes)}
        return {"content": content, **chapters(content)}
    return {"causes": form.non_field_errors()}


@allow(*EDITORS)
@require_POST
def connection_sign(request: HttpRequest, pk: int) -> HttpResponse:
    study, form = get_object_or_404(Connection, pk=pk), forms.Form({})
    with errors_on(form):
        services.sign(study, signed_in_user(request))
    for error in form.non_field_errors():
        messages.warning(request, str(error))
    return redirect(study)


@allow(*VIEWERS)
def connection_pdf(request: HttpRequest, pk: int) -> FileResponse | HttpResponse:
    study = get_object_or_404(SIGNED, pk=pk)
    assert study.document is not None
    try:
        ensure_signed(study.document, STUDY)
    except ValidationError as error:
        messages.warning(request, " ".join(error.messages))
        return redirect(study)
    return pdf_download(study.document)


@allow(*EDITORS)
def connection_accept(request: HttpRequest, pk: int) -> HttpResponse:
    study = get_object_or_404(SIGNED, pk=pk)
    form = AcceptanceForm(
        posted(request), initial={"hot_water_gcal_h": round(study.hot_water_gcal_h / Decimal(str(PEAK_TO_MEAN)), 4)}
    )
    if study.document and study.document.content["result"]["is_feasible"]:
        del form.fields["despite_findings"]

    def accept(data: dict[str, Any]) -> Connection:
        services.accept(study, signed_in_user(request), data)
        return study

    intro = gettext("This adds the section, the supply point and a draft contract, all from the first day of supply.")
    return form_page(
        request, form, accept, title=study, intro=intro, action=gettext("Accept"), back_url=study.get_absolute_url()
    )
