from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from apps.core.access import allow, signed_in_user
from apps.core.downloads import table_download
from apps.core.models import STAFF, Upload
from apps.core.tabular.exporting import exported_columns, labelled_rows
from apps.core.tabular.kinds import Kind, importable_kinds
from apps.core.uploads import services
from apps.core.uploads.forms import FileForm, OptionsForm


def _permitted_kind(request: HttpRequest, name: str) -> Kind:
    if name not in importable_kinds():
        raise Http404
    kind = importable_kinds()[name]
    if not kind.may_import(signed_in_user(request)):
        raise PermissionDenied
    return kind


def _own_upload(request: HttpRequest, pk: int) -> tuple[Upload, Kind]:
    upload = get_object_or_404(Upload.objects.exclude(file=""), pk=pk, user=request.user)
    return upload, _permitted_kind(request, upload.kind)


@allow(*STAFF)
def import_index(request: HttpRequest) -> HttpResponse:
    kinds = [kind for kind in importable_kinds().values() if kind.may_import(signed_in_user(request))]
    return render(request, "uploads/index.html", {"kinds": kinds})


@allow(*STAFF)
def upload_template(request: HttpRequest, kind_name: str) -> HttpResponseBase:
    kind = _permitted_kind(request, kind_name)
    return table_download(kind.name, labelled_rows(kind, kind.queryset().none()), "xlsx")


@allow(*STAFF)
def upload_new(request: HttpRequest, kind_name: str) -> HttpResponse:
    kind = _permitted_kind(request, kind_name)
    form = FileForm(request.POST, request.FILES) if request.method == "POST" else FileForm()
    if form.is_valid():
        uploads = services.store_uploads(kind, form.cleaned_data["file"], signed_in_user(request))
        return redirect(services.process_now_or_later(uploads, confirm=False))
    return render(request, "uploads/new.html", {"kind": kind, "form": form, "columns": exported_columns(kind)})


@allow(*STAFF)
def upload_detail(request: HttpRequest, pk: int) -> HttpResponse:
    upload, kind = _own_upload(request, pk)
    form = OptionsForm(upload, request.POST or None)
    if form.is_valid() and not upload.imported_at:
        services.set_options(upload, form.options())
        if form.cleaned_data["remember"]:
            services.remember_headers(upload)
        return redirect(services.process_now_or_later([upload], confirm=False))
    preview = upload.report.get("preview", [])
    columns = [column for column in kind.columns if any(column.name in row for row in preview)]
    context = {
        "upload": upload,
        "kind": kind,
        "report": upload.report,
        "form": form,
        "columns": columns,
        "preview": [[row.get(column.name, "") for column in columns] for row in preview],
    }
    return render(request, "uploads/done.html" if upload.imported_at else "uploads/preview.html", context)


@allow(*STAFF)
@require_POST
def upload_confirm(request: HttpRequest, pk: int) -> HttpResponse:
    upload, _kind = _own_upload(request, pk)
    return redirect(services.process_now_or_later([upload], confirm=True))


@allow(*STAFF)
def upload_batch(request: HttpRequest, pk: int) -> HttpResponse:
    first, kind = _own_upload(request, pk)
    uploads = list(first.members.order_by("pk")) or [first]
    ready = [upload for upload in uploads if upload.report and not upload.report["errors"] and not upload.imported_at]
    if request.method == "POST" and ready:
        return redirect(services.process_now_or_later(ready, confirm=True))
    return render(request, "uploads/batch.html", {"kind": kind, "uploads": uploads, "ready": ready})
