"""Pages of a supplier's own norm tables and correction factors."""

from pathlib import PurePath
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.calculation.notes import CalculationError
from apps.core.access import allow, signed_in_user
from apps.core.crud.forms import RecordForm
from apps.core.models import User
from apps.core.pages import form_page, posted
from apps.core.tabular import limits
from apps.networks.kinds import EDITORS, VIEWERS
from apps.networks.models import Factors, NormTable
from apps.networks.own_norms import Cells, as_input, grid_of, parse_grid, replace_norms

MOST_SCAN_MB = 10


class GridForm(forms.Form):
    grid = forms.CharField(
        label=_("Norms"),
        max_length=20_000,
        strip=False,
        widget=forms.Textarea({"rows": 16, "placeholder": "DN\t45\t70\t95\n50\t24\t35\t46\n100\t36\t50\t64"}),
        help_text=_(
            "Copy the table from a spreadsheet. The first line has the differences between the water's temperature and "
            "that around the pipe. Each other line has a nominal diameter and its norms."
        ),
    )

    def clean_grid(self) -> Cells:
        return parse_grid(self.cleaned_data["grid"])


class FactorsForm(RecordForm):
    file = forms.FileField(label=_("A copy of the act"), required=False)

    def clean_file(self) -> Any:
        if file := self.cleaned_data["file"]:
            limits.check_size(file.size, MOST_SCAN_MB)
        return file

    def write(self, user: User) -> None:
        if self.instance.evidence_id:
            raise ValidationError(gettext("These factors are an audit's. Delete them, or enter another set."))
        if file := self.cleaned_data["file"]:
            self.instance.scan.save(f"act{PurePath(file.name).suffix[:8]}", file, save=False)
        super().write(user)


def table_context(_request: HttpRequest, table: NormTable) -> dict[str, Any]:
    differences, rows = grid_of(table)
    try:
        as_input(table)
    except CalculationError as error:
        return {"differences": differences, "rows": rows, "fault": error if table.is_used else None}
    return {"differences": differences, "rows": rows}


@allow(*EDITORS)
def norms_replace(request: HttpRequest, pk: int) -> HttpResponse:
    table = get_object_or_404(NormTable, pk=pk)
    differences, rows = grid_of(table)
    lines: list[list[Any]] = [["DN", *differences], *([dn, *norms] for dn, norms in rows)] if rows else []
    text = "\n".join("\t".join("" if cell is None else str(cell) for cell in line) for line in lines)

    def replace(data: dict[str, Any]) -> NormTable:
        replace_norms(table, data["grid"], signed_in_user(request))
        return table

    form = GridForm(posted(request), initial={"grid": text})
    return form_page(request, form, replace, title=table, back_url=table.get_absolute_url())


@allow(*VIEWERS)
def factors_scan(_request: HttpRequest, pk: int) -> FileResponse:
    scan = get_object_or_404(Factors.objects.exclude(scan=""), pk=pk).scan
    return FileResponse(scan.open("rb"), as_attachment=True)
