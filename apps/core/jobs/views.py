from datetime import timedelta

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRedirect

from apps.core.access import allow, signed_in_user
from apps.core.jobs.queue import JOB_TYPES, jobs_of, retry_job
from apps.core.jobs.running import live_percent
from apps.core.models import STAFF, Job

LONG_WAIT = timedelta(seconds=30)


@allow(*STAFF)
def job_detail(request: HttpRequest, pk: int) -> HttpResponse:
    job = get_object_or_404(jobs_of(signed_in_user(request)), pk=pk)
    polled = bool(request.headers.get("HX-Request"))
    if job.state == Job.State.DONE:
        return HttpResponseClientRedirect(job.result_url) if polled else redirect(job.result_url)
    context = {
        "job": job,
        "title": JOB_TYPES[job.kind].title,
        "percent": live_percent(job),
        "waited_long": job.state == Job.State.QUEUED and timezone.now() - job.created_at > LONG_WAIT,
    }
    return render(request, "core/job_state.html" if polled else "core/job.html", context)


@allow(*STAFF)
@require_POST
def job_retry(request: HttpRequest, pk: int) -> HttpResponse:
    job = get_object_or_404(jobs_of(signed_in_user(request)), pk=pk)
    retry_job(job)
    return redirect(job)
