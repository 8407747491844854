from collections.abc import Sequence
from dataclasses import asdict
from datetime import timedelta

from django.core.files import File
from django.db import transaction
from django.urls import reverse
from django.utils import timezone

from apps.core.jobs.queue import Progress, no_progress, start_job
from apps.core.models import Installation, SavedHeader, Upload, User
from apps.core.tabular.headers import fold
from apps.core.tabular.importing import import_table
from apps.core.tabular.kinds import KINDS, Kind
from apps.core.tabular.options import Options

# A larger file is read by a worker, so that the page does not hang.
INLINE_BYTES = 64 * 1024
KEPT_FOR = timedelta(days=7)


def store_uploads(kind: Kind, files: Sequence["File[bytes]"], user: User) -> list[Upload]:
    for stale in Upload.objects.filter(created_at__lt=timezone.now() - KEPT_FOR).exclude(file=""):
        stale.file.delete()
    uploads = [Upload(kind=kind.name, name=(file.name or "")[-255:], user=user) for file in files]
    for upload, file in zip(uploads, files, strict=True):
        upload.file.save("table", file)
    if len(uploads) > 1:
        Upload.objects.filter(pk__in=[upload.pk for upload in uploads]).update(batch=uploads[0])
    return uploads


def set_options(upload: Upload, options: Options) -> None:
    upload.options, upload.report = asdict(options), {}
    upload.save(update_fields=["options", "report"])


def remember_headers(upload: Upload) -> None:
    for header, column in Options(**upload.options).mapping.items():
        if not header.startswith("#"):
            SavedHeader.objects.update_or_create(
                kind=upload.kind, header=fold(header)[:300], defaults={"column": column}
            )


def process(upload: Upload, confirm: bool, progress: Progress = no_progress) -> None:
    """Preview the file or import it. A second confirmation does nothing."""
    with transaction.atomic():
        Installation.lock()
        upload.refresh_from_db()
        if upload.imported_at:
            return
        with upload.file.open("rb") as file:
            kind, options = KINDS[upload.kind], Options(**upload.options)
            report = import_table(kind, file.file, upload.name, options, upload.user, not confirm, progress)
        upload.report = report.as_json()
        upload.imported_at = timezone.now() if confirm and not report.errors else None
        upload.save()


def process_all(uploads: Sequence[Upload], confirm: bool, progress: Progress = no_progress) -> str:
    """Returns the address of the outcome."""
    for done, upload in enumerate(uploads):
        process(upload, confirm, lambda share: progress((done + share) / len(uploads)))  # noqa: B023
    first = uploads[0]
    return (
        reverse("upload-batch", args=[first.batch_id])
        if first.batch_id and (confirm or len(uploads) > 1)
        else first.get_absolute_url()
    )


def process_now_or_later(uploads: Sequence[Upload], confirm: bool) -> str:
    """Returns the address to go to."""
    if sum(upload.file.size for upload in uploads) <= INLINE_BYTES:
        return process_all(uploads, confirm)
    arguments = {"uploads": [upload.pk for upload in uploads], "confirm": confirm}
    return start_job("import", ", ".join(map(str, uploads)), arguments, uploads[0].user).get_absolute_url()
