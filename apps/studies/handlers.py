from datetime import date

from django.utils.translation import gettext_lazy as _

from apps.calculation.audit.verification import Limits
from apps.core.jobs.queue import Progress, job_handler
from apps.core.models import Job
from apps.meters.models import Meter
from apps.networks.losses import LOAD_FINDERS
from apps.networks.models import Network
from apps.studies.audit.gathering import AuditRequest
from apps.studies.audit.running import run_audit
from apps.studies.consumers import node_loads
from apps.studies.regime.year import run_year

LOAD_FINDERS.append(node_loads)


@job_handler("audit", _("Loss audit"))
def audit_losses(job: Job, progress: Progress) -> str:
    given = job.arguments
    request = AuditRequest(
        network=Network.objects.get(pk=given["network"]),
        meter=Meter.objects.get(pk=given["meter"]),
        first_day=date.fromisoformat(given["first_day"]),
        last_day=date.fromisoformat(given["last_day"]),
        limits=Limits(**given["limits"]),
        terms=given["terms"],
    )
    return run_audit(request, job, progress).get_absolute_url()


@job_handler("hourly-year", _("A year hour by hour"))
def solve_year(job: Job, _progress: Progress) -> str:
    given = job.arguments
    return run_year(
        Network.objects.get(pk=given["network"]), given["year"], given["efficiency"], job
    ).get_absolute_url()
