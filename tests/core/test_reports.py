"""A large installation's pages show what a small one's do, from prepared reports."""

import re
from datetime import timedelta

import pytest
from django.db.models import F
from hypothesis import given
from hypothesis import strategies as st

from apps.billing import handlers
from apps.billing.closing import close_month
from apps.billing.models import Act
from apps.contracts.models import Contract
from apps.core.models import Job, ReportPart
from apps.core.reports import REPORTS, Report
from tests.helpers import run_queued_jobs, text_of
from tests.season import DECEMBER, JANUARY

PAGES = [
    "/months/", "/months/2024-12/", "/months/2025-01/", "/debts/", "/debts/?q=alp", "/debts/?sort=-contract",
    "/ceilings/", "/readiness/", "/readiness/?show=waiting", "/regime/2025-02/",
]  # fmt: skip
AS_OF = r"These figures are as of .*? Refresh "


@pytest.fixture
def grow(monkeypatch):
    monkeypatch.setattr("apps.core.reports.PART_ROWS", 2)
    return lambda: monkeypatch.setattr("apps.contracts.size.FEW_CONTRACTS", 1)


def prepared(client, url, method="get"):
    response = getattr(client, method)(url)
    if response.status_code == 302:
        run_queued_jobs()
        assert client.get(response.url).url == url
    return text_of(client.get(url))


def test_prepared_pages_equal_live_ones(world, grow):
    clerk = world["clerk"]
    Job.objects.all().delete()
    live = {url: text_of(clerk.get(url)) for url in [*PAGES, "/"]}
    grow()
    assert "being counted" in text_of(clerk.get("/"))
    for url, text in live.items():
        assert re.subn(AS_OF, "", prepared(clerk, url)) == (text, 1), url
    assert re.search(r"Not submitted: 1 Submitted: 1", prepared(clerk, "/submissions/2025-01/"))


def test_a_report_is_renewed_on_request_by_age_and_by_a_close(season, clerk, unsigned, grow):
    close_month(DECEMBER, None)
    grow()
    assert "206 496.00" in prepared(clerk, "/debts/").replace(",", " ")  # 96 000 + 62 496 + 48 000
    Contract.objects.filter(number="A").update(number="Renamed")
    assert "Renamed" not in prepared(clerk, "/debts/")
    assert "Renamed" in prepared(clerk, "/debts/", "post")
    Contract.objects.filter(number="B").update(number="Aged")
    ReportPart.objects.update(as_of=F("as_of") - timedelta(hours=1))
    assert not any("Aged" in text_of(clerk.get("/debts/")) for _ in range(3))
    assert Job.objects.filter(state="queued").count() == 1
    run_queued_jobs()
    assert "Aged" in text_of(clerk.get("/debts/"))
    close_month(JANUARY, None)
    assert clerk.get("/debts/").status_code == 302


@given(count=st.integers(0, 9), start=st.integers(-10, 10), stop=st.integers(-10, 10))
def test_stored_rows_slice_as_a_list_does(installation, grow, count, start, stop):
    report = Report("trial", "Trial", int, int, lambda _argument: (0, list(range(count))), lambda: False)
    del REPORTS["trial"]
    report.prepare("")
    rows = report.glance().rows
    assert (rows[start:stop], list(rows)) == (list(range(count))[start:stop], list(range(count)))


def test_a_long_list_is_counted_only_some_way_ahead(season, clerk, monkeypatch):
    monkeypatch.setattr("apps.core.crud.tables.COUNTED_ROWS", 100)
    # From 1 October through 31 March.
    for page, shown in {
        "": "1–50 of over 100",
        "2": "51–100 of over 150",
        "3": "of 182",
        "9999999": "151–182 of 182",
    }.items():
        assert shown in text_of(clerk.get("/weather/", {"page": page}))


def test_a_large_month_is_signed_by_jobs_that_hand_on(season, clerk, monkeypatch):
    signed = []
    monkeypatch.setattr(handlers, "SIGNED_IN_ONE_JOB", 1)
    monkeypatch.setattr(handlers, "LANES", 2)
    monkeypatch.setattr("apps.billing.closing.ensure_signed", lambda document, _type: signed.append(document.number))
    clerk.post("/months/2024-12/close/")
    for expected in ([], [1, 2], [1, 2, 3]):
        run_queued_jobs()
        assert (Act.objects.count(), signed) == (3, expected)
    assert set(Job.objects.values_list("state", flat=True)) == {"done"}
