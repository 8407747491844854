from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from apps.billing import corrections
from apps.billing.closing import close_month
from apps.core.jobs.queue import Progress, job_handler
from apps.core.models import Job
from apps.core.periods import parse_month


@job_handler("close-month", _("Month close"))
def close(job: Job, progress: Progress) -> str:
    month = parse_month(job.arguments["month"])
    close_month(month, job.user, progress)
    return reverse("month-detail", args=[month])


@job_handler("finish-corrections", _("Corrections"))
def finish_corrections(job: Job, progress: Progress) -> str:
    corrections.finish_all(job.user, progress)
    return reverse("correction-list")
