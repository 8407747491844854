from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from apps.core.jobs.queue import Progress, job_handler
from apps.core.models import Job
from apps.tariffs.calculating import calculate_source
from apps.tariffs.models import Case, SourceRun
from apps.tariffs.submitting import submit


@job_handler("tariff-source", _("A source's plan"))
def plan_source(job: Job, progress: Progress) -> str:
    # A later calculation may have replaced it.
    if run := SourceRun.objects.filter(pk=job.arguments["run"], job=job).select_related("case", "source").first():
        calculate_source(run, job.user, progress)
    return reverse("case-detail", args=[job.arguments["case"]])


@job_handler("tariff-submit", _("Signing a submission"))
def submit_case(job: Job, progress: Progress) -> str:
    case = Case.objects.get(pk=job.arguments["case"])
    submit(case, job.user, progress)
    return case.get_absolute_url()
