from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import IntegrityError, transaction

from apps.billing.closing import close_month
from apps.billing.models import Act, Correction, Entry, Invoice
from apps.billing.money.ledger import Account
from apps.contracts.models import Paper, Reply
from tests.helpers import billed, export, load, refusal_of, rows_of, run_queued_jobs, said, text_of
from tests.season import DECEMBER, FEBRUARY, JANUARY, TABLES

pytestmark = pytest.mark.usefixtures("season", "unsigned")


@pytest.fixture
def act(today):
    today("2025-01-03")
    close_month(DECEMBER, None)
    return Act.objects.get(contract__number="A")


def status():
    return rows_of(export("acts"))[0]["status"]


def test_three_days_of_silence_accept_an_act(act, alpha, clerk, today):
    today("2025-01-06")
    assert status() == "issued"
    today("2025-01-07")
    assert status() == "accepted"
    assert "no longer be given" in text_of(alpha.post(f"/my/acts/{act.pk}/", {"state": "disputed", "text": "No."}))
    on_paper = {"state": "disputed", "text": "No.", "received_on": "2025-01-07"}
    assert "were due by 06.01.2025" in refusal_of(clerk.post(act.get_absolute_url(), on_paper))
    clerk.post(act.get_absolute_url(), on_paper | {"received_on": "2025-01-06"})
    assert status() == "disputed"


def test_an_objection_needs_reasons_and_stands_until_it_is_answered(act, alpha, clerk, sign_in, today):
    url = f"/my/acts/{act.pk}/"
    assert "Give the reasons" in refusal_of(alpha.post(url, {"state": "disputed"}))
    alpha.post(url, {"state": "disputed", "text": "Too much.", "file": SimpleUploadedFile("log.html", b"<script>")})
    alpha.post(url, {"state": "upheld", "text": "I decide."})
    today("2025-02-01")
    assert (status(), "Objections to answer 1" in text_of(clerk.get("/"))) == ("disputed", True)
    assert clerk.get(f"/replies/{Reply.objects.get().pk}/file/")["Content-Type"] == "application/octet-stream"
    assert sign_in("economist").post(act.get_absolute_url(), {"state": "upheld", "text": "No."}).status_code == 403
    clerk.post(act.get_absolute_url(), {"state": "upheld", "text": "The archive agrees."})
    assert (status(), "The archive agrees." in text_of(alpha.get(url))) == ("upheld", True)


def test_a_corrected_reading_gives_new_linked_acts_for_its_month_and_the_next(clerk):
    for month in (DECEMBER, JANUARY):
        close_month(month, None)
    old = Act.objects.get(contract__number="C", month=DECEMBER)
    page = clerk.post(f"/acts/{old.pk}/correct/", {"reason": "Misread."}).url
    assert load("readings", TABLES["readings"].replace("9967.472", "9925.604")).errors == []
    assert "closed month" in said(
        load("readings", TABLES["readings"].replace("9967.472", "9925.604").replace("1080", "1081")).errors
    )
    assert "correction of this contract is open" in said(close_month(FEBRUARY, None).blocked["C"])
    assert "48 000.00 30.000 36 000.00" in text_of(clerk.get(page))
    assert not Act.objects.exclude(corrects=None).exists()

    for _twice in range(2):
        clerk.post(f"{page}finish/")
    close_month(FEBRUARY, None)
    assert billed("C") == [30, 60, 30]
    assert [(row["status"], row["corrects"]) for row in rows_of(export("acts")) if row["contract"] == "C"][::2] == [
        ("corrected", ""),
        ("issued", str(old.number)),
        ("issued", ""),
    ]
    assert list(Entry.objects.filter(kind="correction").values_list("amount", flat=True)) == [-12_000, 12_000]
    assert Account.of(old.contract).settlement.balance == sum(act.total for act in old.contract.acts.standing())
    assert "closed month" in said(load("readings", TABLES["readings"]).errors)


def test_correcting_the_weather_reissues_only_the_acts_that_change(clerk):
    close_month(DECEMBER, None)
    clerk.post("/months/2024-12/correct/", {"reason": "Wrong station."})
    assert load("weather", TABLES["weather"].replace("2024-12-05,-10", "2024-12-05,-20")).errors == []
    clerk.post("/corrections/finish/")
    run_queued_jobs()
    assert Act.objects.exclude(corrects=None).get().quantity_gcal == Decimal("52.08") + Decimal("0.48")
    assert not Correction.objects.filter(finished_at=None).exists()


def test_a_month_that_turns_out_not_to_have_been_supplied_is_corrected_to_nothing(clerk):
    for month in (DECEMBER, JANUARY):
        close_month(month, None)
    page = clerk.post(
        f"/acts/{Act.objects.get(contract__number='B', month=JANUARY).pk}/correct/", {"reason": "Left."}
    ).url
    assert (
        load("contracts", "contract,subscriber,starts_on,ends_on,tariff\nB,Beta,2024-01-01,2024-12-31,Main\n").errors
        == []
    )
    clerk.post(f"{page}finish/")
    assert billed("B") == [Decimal("52.08"), 0]
    assert "debt falls by" in text_of(clerk.get(Invoice.objects.first().get_absolute_url()))


def test_the_invoices_export_has_what_a_vat_invoice_needs(act):
    load("contracts", TABLES["contracts"].replace("Alpha", "Omega"))
    row = rows_of(export("invoices"))[0]
    names = [
        "buyer",
        "buyer_tax_id",
        "seller_tax_id",
        "quantity_gcal",
        "vat_percent",
        "vat",
        "due_on",
        "vat_invoice_by",
    ]
    # The first five working days of 2025 in Russia are 9, 10, 13, 14 and 15 January.
    assert [row[name] for name in names] == [
        "Alpha",
        "0000000025",
        "0000000018",
        "80.000",
        "20",
        "16000.00",
        "2025-01-27",
        "2025-01-15",
    ]


@pytest.mark.parametrize(
    ("model", "change"), [(Entry, {"amount": 0}), (Invoice, {"total": 0}), (Paper, {"reply_by": None})]
)
def test_the_database_refuses_to_alter_the_ledger_and_the_papers(act, model, change):
    with pytest.raises(IntegrityError, match="frozen"), transaction.atomic():
        model.objects.update(**change)
