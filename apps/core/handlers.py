from django.utils.translation import gettext_lazy as _

from apps.core.jobs.queue import Progress, job_handler
from apps.core.models import Job, Upload
from apps.core.uploads.services import process


@job_handler("import", _("Import"))
def read_upload(job: Job, progress: Progress) -> str:
    upload = Upload.objects.get(pk=job.arguments["upload"])
    process(upload, job.arguments["confirm"], progress)
    return upload.get_absolute_url()
