from apps.core.jobs import queue, running
from apps.core.reminders import send_due_reminders
from apps.core.repeats import forget_old_forms
from heatportal.celery import app


@app.task(name="heatportal.run_job")
def run_job(job_id: int) -> None:
    running.run_job(job_id)


@app.task(name="heatportal.revive_jobs")
def revive_jobs() -> None:
    queue.revive_stalled_jobs()


@app.task(name="heatportal.remind")
def remind() -> None:
    forget_old_forms()
    send_due_reminders()
