"""The time of every page that a city has a record for."""

import gc
import json
import sys
from collections.abc import Iterator
from datetime import date, timedelta
from functools import partial
from typing import Any

from django.apps import apps
from django.test import Client
from django.urls import URLPattern, reverse

from apps.calculation.months import add_months
from apps.core import reports
from apps.core.access import may_open, routes
from apps.core.jobs.running import run_job
from apps.core.models import Job, User
from benchmarks.harness import seconds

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


def _opens(client: Client, url: str) -> bool:
    """After the first visit's jobs are done, as a worker would do them."""
    client.get(url)
    for key in Job.objects.filter(state=Job.State.QUEUED).values_list("pk", flat=True):
        run_job(key)
    return client.get(url).status_code == 200


def _pages(month: date) -> Iterator[tuple[str, tuple[Client, str]]]:
    clients = {
        user: Client(headers={"Host": "localhost"}) for user in User.objects.filter(username__in=["admin", "user1"])
    }
    for user, client in clients.items():
        client.force_login(user, "django.contrib.auth.backends.ModelBackend")
    for route in routes():
        for client in [each for user, each in clients.items() if may_open(user, str(route.name))][:1]:
            yield from ((name, (client, url)) for name, url in _addresses(route, month) if _opens(client, url))


def _read(client: Client, url: str) -> bytes:
    return client.get(url).getvalue()


def serve_times(month: date) -> None:
    """Prints the pages' names, then the seconds of each page that a line of input names."""
    # Preparing all of a large city's reports may outlast the first of them.
    reports.FRESH = timedelta(days=1)
    pages = dict(_pages(month))
    gc.collect()
    gc.freeze()
    print(json.dumps(list(pages)), flush=True)
    for name in sys.stdin:
        print(seconds(partial(_read, *pages[name.strip()])), flush=True)
