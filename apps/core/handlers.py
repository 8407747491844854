from django.utils.translation import gettext_lazy as _

from apps.core.jobs.queue import Progress, job_handler
from apps.core.models import Job, Upload
from apps.core.uploads.services import process_all


@job_handler("import", _("Import"))
def read_upload(job: Job, progress: Progress) -> str:
    uploads = Upload.objects.filter(pk__in=job.arguments["uploads"]).order_by("pk")
    return process_all(list(uploads), job.arguments["confirm"], progress)
