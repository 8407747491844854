import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "heatportal.settings")
app = Celery("heatportal", include=["apps.core.jobs.tasks"])
app.config_from_object("django.conf:settings", namespace="CELERY")
