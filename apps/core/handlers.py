from importlib import import_module

from django.conf import settings
from django.utils.translation import gettext_lazy as _

from apps.core.jobs.queue import Progress, job_handler
from apps.core.models import Job, Upload
from apps.core.reports import REPORTS
from apps.core.uploads.services import process_all


@job_handler("import", _("Import"))
def read_upload(job: Job, progress: Progress) -> str:
    uploads = Upload.objects.filter(pk__in=job.arguments["uploads"]).order_by("pk")
    return process_all(list(uploads), job.arguments["confirm"], progress)


@job_handler("report", _("Report"))
def prepare_report(job: Job, _progress: Progress) -> str:
    # The pages' modules define the reports.
    import_module(settings.ROOT_URLCONF)
    REPORTS[job.arguments["report"]].prepare(job.arguments["argument"])
    Job.objects.filter(kind=job.kind, user=None, state=Job.State.DONE).delete()
    return str(job.arguments["page"])
