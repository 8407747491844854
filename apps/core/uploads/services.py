from dataclasses import asdict
from datetime import timedelta

from django.core.files import File
from django.db import transaction
from django.utils import timezone

from apps.core.jobs.queue import Progress, no_progress, start_job
from apps.core.models import Installation, Job, SavedHeader, Upload, User
from apps.core.tabular.headers import fold
from apps.core.tabular.importing import import_table
from apps.core.tabular.kinds import KINDS, Kind
from apps.core.tabular.options import Options

# A larger file is read by a worker, so that the page does not hang.
INLINE_BYTES = 64 * 1024
KEPT_FOR = timedelta(days=7)


def store_upload(kind: Kind, file: "File[bytes]", user: User) -> Upload:
    for stale in Upload.objects.filter(created_at__lt=timezone.now() - KEPT_FOR).exclude(file=""):
        stale.file.delete()
    upload = Upload(kind=kind.name, name=(file.name or "")[-255:], user=user)
    upload.file.save("table", file)
    return upload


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


def process_now_or_later(upload: Upload, confirm: bool) -> Upload | Job:
    """Returns the page to go to."""
    if upload.file.size > INLINE_BYTES:
        return start_job("import", upload.name, {"upload": upload.pk, "confirm": confirm}, upload.user)
    process(upload, confirm)
    return upload
