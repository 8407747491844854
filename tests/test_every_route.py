"""Walks every route as every role. A new route fails here until it is given its roles."""

import pytest
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils.html import escape

from apps.billing.models import Act
from apps.contracts.models import Contract, Paper, Reply
from apps.core.access import routes
from apps.core.crud.register import REGISTERS
from apps.core.jobs.queue import start_job
from apps.core.tabular.kinds import importable_kinds
from apps.meters.models import Meter, Reading
from apps.networks.models import SectionLoss
from tests.accessibility import obstacles
from tests.helpers import text_of
from tests.sales import MARKUP
from tests.world import PORTAL_RECORDS, url_of

ADMIN = {"administrator"}
CLERK, ENGINEER, ECONOMIST = (ADMIN | {role} for role in ("clerk", "engineer", "economist"))
SALES, NETWORKS, STAFF = CLERK | ECONOMIST, ENGINEER | ECONOMIST, CLERK | ENGINEER | ECONOMIST
SIGNED_IN = STAFF | {"subscriber", "regulator"}
EVERYONE = SIGNED_IN | {"anonymous"}

# Written out by hand, not read from the code: who reads, and who writes.
AREAS = {
    "supplier": (STAFF, ADMIN),
    "user change signing checkup": (ADMIN, ADMIN),
    "vatrate": (SALES, ECONOMIST),
    "job import upload": (STAFF, STAFF),
    "source heatingseason climatemonth weatherday": (STAFF, CLERK | ENGINEER),
    "network section node lossrun sectionloss": (NETWORKS, ENGINEER),
    "consumer audit factors norm normtable feed pump hourlyyear connection": (NETWORKS, ENGINEER),
    "relayingprice part": (NETWORKS, NETWORKS),
    "site boiler device repair fuel certificate": (NETWORKS, ENGINEER),
    "planmonth boilermonth baseyear explanation sourcerun": (NETWORKS, NETWORKS),
    "case fuelprice costline sharelink": (NETWORKS, ECONOMIST),
    "document shared": (EVERYONE,) * 2,
    "heatbalance calculator": (STAFF, STAFF),
    "tariff price keyrate calendarday": (SALES, SALES),
    "contact contractyear ownsection addendum volumerequest readiness disconnection letter paper": (SALES, CLERK),
    "meteract seal fault metershare regime sentmail": (SALES, CLERK),
    "correction finding invoice payment account entry debt ceiling": (SALES, CLERK),
    "subscriber membership contract point meter reading archiveimport attachment submissions month act": (SALES, CLERK),
    "portal": ({"subscriber"},) * 2,
    "regulator": ({"regulator"},) * 2,
    "home password_change twofactor": (SIGNED_IN,) * 2,
    "health set_language login logout password_reset password_reset_confirm invitation": (EVERYONE,) * 2,
}
WRITING = {"add", "edit", "delete", "new", "invite", "link", "revoke", "close", "import", "merge", "split", "ring"}
WRITING |= {
    "sign",
    "answer",
    "replace",
    "correct",
    "finish",
    "undo",
    "match",
    "aside",
    "adopt",
    "return",
    "approve",
    "copy",
    "fit",
    "accept",
    "erase",
}
EXCEPTIONS = {
    "signing-certificate": SIGNED_IN,
    "case-remark": ECONOMIST | {"regulator"},
    "section-options": STAFF,
    "point-options": STAFF,
    **{f"upload-{page}": CLERK for page in ("new", "template", "detail", "confirm", "batch")},
}
# Pages that all of sales read, with a form that only a clerk sends.
CLERKS_FORMS = {"paper-detail", "act-detail", "month-source"}
QUERY_BUDGET = 40
# These work out a month's bills, in a number of queries that does not grow with the contracts.
LARGER_BUDGETS = {"home": 75, "month-detail": 75, "month-draft": 60, "correction-detail": 60, "contract-sign": 50}
LARGER_BUDGETS["heatbalance"] = 70  # a few for each month


def roles_of(name):
    area = next(roles for names, roles in AREAS.items() if name.split("-")[0] in names.split())
    return EXCEPTIONS.get(name, area[name.split("-")[-1] in WRITING])


@pytest.mark.parametrize(
    "role", [pytest.param("administrator", marks=pytest.mark.postgres_in_ci), *sorted(EVERYONE - ADMIN)]
)
def test_every_route_opens_to_its_roles_and_no_others(world, role):
    client = world[role]
    for route in routes():
        if route.name == "logout":
            continue
        url = url_of(route, getattr(client, "user", None))
        allowed = role in roles_of(route.name)
        with CaptureQueriesContext(connection) as queries:
            responses = [client.get(url)]
        assert len(queries) <= LARGER_BUDGETS.get(route.name, QUERY_BUDGET), url
        with transaction.atomic():
            responses.append(client.post(url))
            transaction.set_rollback(True)
        for page in (each for each in responses if not each.streaming and b"<main" in each.content):
            assert obstacles(page.content.decode()) == [], url
        if role == "economist" and route.name in CLERKS_FORMS:
            assert responses.pop().status_code == 403, url
        for response in responses:
            if allowed:
                assert response.status_code in ((404,) if route.name == "invitation" else (200, 302, 405)), url
                assert "/accounts/login/?next" not in response.get("Location", ""), url
            elif role == "anonymous":
                assert response.url.startswith("/accounts/login/?next"), url
            else:
                assert response.status_code == (405 if response.get("Allow") == "POST" else 403), url


@pytest.mark.parametrize("language", ["ru", pytest.param("uk", marks=pytest.mark.postgres_in_ci)])
def test_every_list_sorts_and_exports_in_every_language(world, language):
    admin = world["administrator"]
    admin.cookies["django_language"] = language
    start_job("close-month", "January", {"month": "2025-01"}, admin.user)
    lists = [reverse(register.routes["list"]) for register in REGISTERS.values() if "list" in register.pages]
    for url in [*lists, "/submissions/2024-12/", SectionLoss.objects.first().run.get_absolute_url()]:
        for column in admin.get(url).context["table"].columns:
            assert admin.get(url, {"sort": f"-{column.name}"}).status_code == 200, (url, column.name)
        assert admin.get(url, {"export": "csv"}).getvalue().count(b"\n") > 1, url
        assert admin.get(url, {"export": "xlsx"}).getvalue().startswith(b"PK"), url


def test_a_subscriber_reaches_nothing_of_another(world):
    alpha = world["subscriber"]
    gammas = {
        Meter: Meter.objects.get(serial="0043"),
        Reading: Reading.objects.filter(meter__serial="0043").first(),
        Contract: Contract.objects.get(number="C"),
        Act: Act.objects.get(contract__number="C"),
        Paper: Paper.objects.filter(contract__number="C").first(),
        Reply: Reply.objects.get(paper__contract__number="C"),
    }
    foreign = {name: gammas[model] for name, model in PORTAL_RECORDS.items()}
    with_keys = [route.name for route in routes() if route.name.startswith("portal") and route.pattern.converters]
    assert sorted(with_keys) == sorted(foreign)
    for name, record in foreign.items():
        url = reverse(
            name,
            args=[record.pk, "2025-02"]
            if name.startswith(("portal-meter-chart", "portal-meter-regime"))
            else [record.pk],
        )
        assert alpha.get(url).status_code == alpha.post(url, {"energy": 400, "date": "2025-03-21"}).status_code == 404
    for url in ("/my/", "/my/documents/"):
        assert not any(name in text_of(alpha.get(url)) for name in ("Beta", "Gamma", "0043", "Act no. 3"))


def test_an_import_is_open_to_those_who_may_edit_its_records(world):
    for name, kind in importable_kinds().items():
        editors = CLERK if name in ("archive", "balances") else roles_of(f"{kind.model._meta.model_name}-add")
        assert {role for role in STAFF if world[role].get(f"/import/{name}/").status_code == 200} == editors, name


def test_every_document_has_a_page_in_every_language_that_keeps_markup_as_text(world):
    clerk = world["clerk"]
    assert set(Paper.objects.values_list("kind", flat=True)) == set(Paper.Kind.values)
    for language in ("ru", "uk", "en"):
        clerk.cookies["django_language"] = language
        pages = [clerk.get(paper.get_absolute_url()).content.decode() for paper in Paper.objects.all()]
        assert not any(MARKUP in page for page in pages)
        assert sum(escape(MARKUP) in page for page in pages) >= 6
