from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from apps.billing import corrections
from apps.billing.closing import close_month, sign_acts, unsigned_acts
from apps.core.jobs.queue import Progress, job_handler, start_job
from apps.core.models import Job
from apps.core.periods import format_month, parse_month

SIGNED_IN_ONE_JOB = 100
# So many jobs at a time sign a month. Each queues its successor, so other work gets its turn in between.
LANES = 8


def _start_signing(job: Job, first: int) -> None:
    month = parse_month(job.arguments["month"])
    if unsigned_acts(month).filter(number__gte=first).exists():
        subject = f"{format_month(month)}: {first}–{first + SIGNED_IN_ONE_JOB - 1}"
        start_job("sign-acts", subject, job.arguments | {"first": first}, job.user)


@job_handler("close-month", _("Month close"))
def close(job: Job, progress: Progress) -> str:
    """A large month's PDFs are left to further jobs, so that all the workers share them."""
    month = parse_month(job.arguments["month"])
    close_month(month, job.user, progress, signs=False)
    if (
        len(numbers := unsigned_acts(month).values_list("number", flat=True)[: SIGNED_IN_ONE_JOB + 1])
        > SIGNED_IN_ONE_JOB
    ):
        for lane in range(LANES):
            _start_signing(job, numbers[0] + lane * SIGNED_IN_ONE_JOB)
    else:
        sign_acts(unsigned_acts(month), progress)
    return reverse("month-detail", args=[month])


@job_handler("sign-acts", _("Signing acts"))
def sign(job: Job, progress: Progress) -> str:
    month, first = parse_month(job.arguments["month"]), job.arguments["first"]
    sign_acts(unsigned_acts(month).filter(number__gte=first, number__lt=first + SIGNED_IN_ONE_JOB), progress)
    _start_signing(job, first + LANES * SIGNED_IN_ONE_JOB)
    return reverse("month-detail", args=[month])


@job_handler("finish-corrections", _("Corrections"))
def finish_corrections(job: Job, progress: Progress) -> str:
    corrections.finish_all(job.user, progress)
    return reverse("correction-list")
