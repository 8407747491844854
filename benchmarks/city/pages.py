"""The time of every page that a city has a record for."""

import gc
from collections.abc import Iterator
from datetime import date
from statistics import median
from typing import Any

from django.apps import apps
from django.test import Client
from django.urls import URLPattern, reverse

from apps.calculation.months import add_months
from apps.core.access import may_open, routes
from apps.core.jobs.running import run_job
from apps.core.models import Job, User
from benchmarks.harness import seconds

REPEATS = 5
# Routes whose key is not that of the model in their name.
KEYS_OF = {"month": "contract", "account": "contract", "portal": "contract", "portal-act": "act"}
KEYS_OF |= {
    "portal-paper-detail": "paper",
    "portal-act-pdf": "",
    "portal-paper-pdf": "",
    "act-pdf": "",
    "paper-pdf": "",
}


def _addresses(route: URLPattern, month: date) -> Iterator[tuple[str, str]]:
    name, values = str(route.name), dict[str, Any](kind_name="contracts")
    wanted = set(route.pattern.converters)
    if "pk" in wanted:
        area = KEYS_OF.get(name, KEYS_OF.get(name.split("-")[0], name.split("-")[0]))
        model: Any = next((each for each in apps.get_models() if each._meta.model_name == area), None)
        # The first contract's latest document is one that the product issued.
        own = model and model.objects.filter(**{"contract": 1} if area in ("act", "paper") else {}).order_by("pk")
        if record := own is not None and (own.last() if area in ("act", "paper") else own.first()):
            values["pk"] = record.pk
    months = {"": month, ", closed": add_months(month, -1)} if "month" in wanted else {"": month}
    for label, values["month"] in months.items():
        if wanted <= set(values):
            yield name + label, reverse(name, kwargs={key: values[key] for key in wanted})


def _seconds_of(client: Client, url: str) -> float | None:
    """After the first visit's jobs are done, as a worker would do them."""
    client.get(url)
    for key in Job.objects.filter(state=Job.State.QUEUED).values_list("pk", flat=True):
        run_job(key)
    if client.get(url).status_code != 200:
        return None
    gc.collect()
    return median(seconds(lambda: client.get(url).getvalue()) for _ in range(REPEATS))


def time_pages(month: date) -> Iterator[tuple[str, float]]:
    clients = {
        user: Client(headers={"Host": "localhost"}) for user in User.objects.filter(username__in=["admin", "user1"])
    }
    for user, client in clients.items():
        client.force_login(user, "django.contrib.auth.backends.ModelBackend")
    for route in routes():
        client = next((each for user, each in clients.items() if may_open(user, str(route.name))), None)  # type: ignore[assignment]
        for name, url in _addresses(route, month) if client else ():
            if taken := _seconds_of(client, url):
                yield name, taken
