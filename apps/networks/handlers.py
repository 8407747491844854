from django.utils.translation import gettext_lazy as _

from apps.core.jobs.queue import Progress, job_handler
from apps.core.models import Job
from apps.networks.losses import LossRequest, run_losses
from apps.networks.models import Network


@job_handler("losses", _("Annual losses"))
def calculate_losses(job: Job, progress: Progress) -> str:
    request = LossRequest(**job.arguments | {"network": Network.objects.get(pk=job.arguments["network"])})
    return run_losses(request, job, progress).get_absolute_url()
