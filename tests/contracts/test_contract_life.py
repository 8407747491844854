from decimal import Decimal

import pytest
from django.core import mail

from apps.billing.closing import close_month
from apps.billing.models import Act
from apps.contracts.models import (
    Contact,
    Contract,
    ContractYear,
    Disconnection,
    Letter,
    Paper,
    Point,
    Subscriber,
    Tariff,
)
from apps.contracts.models.annexes import VOLUME_FIELDS
from apps.contracts.wording import PLACEHOLDER, placeholders
from apps.core.banks import is_russian_account, is_ukrainian_account
from apps.core.reminders import send_due_reminders
from tests.helpers import billed, key_of, load, refusal_of, said, text_of
from tests.processes import ROOT
from tests.season import DECEMBER, JANUARY

pytestmark = pytest.mark.usefixtures("season", "unsigned")
TEN_A_MONTH = dict.fromkeys(VOLUME_FIELDS, 10)


def addendum(clerk, kind, contract="B", **fields):
    return clerk.post(
        "/addenda/add/", {"contract": key_of(contract), "kind": kind, "signed_on": "2024-11-01", **fields}
    )


def test_check_digits_of_accounts():
    # The example in the Bank of Russia's rules for the check key, and that of Ukraine in the IBAN registry.
    assert is_russian_account("40602810700000000025", "049805746")
    assert not is_russian_account("40602810700000000052", "049805746")
    assert is_ukrainian_account("UA213223130000026007233566001", "322313")
    assert not is_ukrainian_account("UA213223130000026007233566001", "322314")


def test_a_form_refuses_wrong_details_and_an_import_warns(clerk):
    details = {
        "name": "Delta",
        "tax_id": "0000000026",
        "bank_code": "049805746",
        "bank_account": "40602810700000000052",
    }
    assert set(clerk.post("/subscribers/add/", details).context["form"].errors) == {"tax_id", "bank_account"}
    report = load("subscribers", "subscriber,tax_id,is_protected\nDelta,0000000026,yes\nAlpha,25,yes\n")
    assert "0000000026 is not valid" in said(report.warnings)
    assert sorted(Subscriber.objects.filter(is_protected=True).values_list("tax_id", flat=True)) == [
        "0000000025",
        "0000000026",
    ]


def test_a_draft_is_billed_only_once_it_is_signed(clerk):
    Contract.objects.filter(number="B").update(status="draft")
    assert close_month(DECEMBER, None).issued == 2
    assert "still drafts, and so are not billed: 1" in text_of(clerk.get("/months/2024-12/"))
    url = f"/contracts/{key_of('B')}/sign/"
    assert clerk.post(url).url == clerk.post(url).url
    assert close_month(DECEMBER, None).issued == 1


def test_the_contract_prints_its_own_terms_in_the_suppliers_text_and_keeps_it(clerk):
    Contract.objects.update(pay_by_day=19)
    assert "stand for nothing: pay_day" in refusal_of(clerk.post("/contract-text/", {"text": "{pay_day}"}))
    clerk.post("/contract-text/", {"text": "# <b>Money</b>\n{subscriber} pays by day {pay_by_day}. {% now 'Y' %"})
    page = clerk.post(f"/contracts/{key_of('B')}/sign/").url
    clerk.post("/contract-text/", {"text": "Something else"})
    assert "<b>Money</b> Beta pays by day 19. {% now 'Y' %" in text_of(clerk.get(page))


@pytest.mark.parametrize("language", ["ru", "uk"])
def test_the_built_in_text_names_only_known_values(language):
    names = set(PLACEHOLDER.findall((ROOT / f"templates/contracts/text/{language}.txt").read_text()))
    assert {"pay_by_day", "mean_days", "penalty"} <= names <= set(placeholders())


def test_annex_2_is_proposed_from_the_loads_and_the_climate(clerk):
    form = clerk.get("/volumes/add/", {"contract": key_of("B"), "year": 2025}).context["form"]
    # January at −20 °C: 31 × (24 × 0.1 × 40 / 50 + 0.24). July has hot water alone.
    assert (form["gcal_01"].value(), form["gcal_07"].value()) == ("66.96", "7.44")


def test_an_addendum_changes_the_load_from_its_day(clerk):
    point = Point.objects.get(code="B1").pk
    addendum(clerk, "load", starts_on="2024-12-22", point=point, heating_gcal_h="0,2", hot_water_gcal_h="0")
    close_month(DECEMBER, None)
    assert billed("B") == [21 * Decimal("1.68") + 10 * Decimal("2.88")]
    late = addendum(clerk, "load", starts_on="2024-12-30", point=point, heating_gcal_h="1", hot_water_gcal_h="0")
    assert "Open a correction" in refusal_of(late)
    assert Paper.objects.filter(kind="addendum").count() == 1


def test_an_addendum_changes_the_tariff_within_a_month_and_that_price_is_then_kept(clerk):
    load("tariffs", "tariff,starts_on,price\nDear,2024-01-01,2000\n")
    addendum(clerk, "price", starts_on="2024-12-22", tariff=Tariff.objects.get(name="Dear").pk)
    close_month(DECEMBER, None)
    assert Act.objects.get(contract__number="B").amount == Decimal("1.68") * (21 * 1000 + 10 * 2000)
    assert "closed month" in said(load("tariffs", "tariff,starts_on,price\nDear,2024-01-01,2001\n").errors)


def test_termination_ends_the_charge_and_renewal_resumes_it(clerk):
    assert "already runs" in refusal_of(addendum(clerk, "renewal", ends_on="2026-01-01"))
    addendum(clerk, "termination", ends_on="2024-12-10")
    close_month(DECEMBER, None)
    assert (billed("B"), Contract.objects.get(number="B").status) == ([Decimal("16.8")], "terminated")
    assert "Open a correction" in refusal_of(addendum(clerk, "termination", ends_on="2024-12-05"))
    addendum(clerk, "renewal", ends_on="2025-12-31")
    assert Contract.objects.get(number="B").status == "renewed"


def test_the_ceiling_warns_as_it_nears(clerk, today):
    ContractYear.objects.create(contract_id=key_of("B"), year=2024, ceiling=69_000)
    ContractYear.objects.create(contract_id=key_of("C"), year=2024, ceiling=54_000)
    # B's 62 496 is 90.6 % of its ceiling, and C's 48 000 is 88.9 %.
    assert list(close_month(DECEMBER, None).warnings) == ["B"]
    today("2024-12-31")
    assert [row.record.contract for row in clerk.get("/ceilings/").context["table"].rows] == ["B"]


def test_use_above_the_years_volume_is_surcharged_once_and_given_back_if_the_volume_is_raised(clerk):
    Contract.objects.update(excess_factor="1.1")
    addendum(clerk, "volume", year=2025, **dict.fromkeys(VOLUME_FIELDS, 5))
    close_month(JANUARY, None)
    addendum(clerk, "volume", year=2025, **TEN_A_MONTH)
    close_month(JANUARY.replace(month=2), None)
    assert list(
        Act.objects.filter(contract__number="B").order_by("month").values_list("surcharged_gcal", flat=True)
    ) == [
        Decimal("6.96"),
        Decimal("-6.96"),
    ]
    assert Act.objects.get(contract__number="B", month=JANUARY).amount == 66_960 + 696


def test_next_years_volumes_can_be_requested_through_30_september(alpha, clerk, today):
    url = f"/my/contracts/{key_of('A')}/volumes/"
    today("2025-10-01")
    assert "had to be requested by 30.09.2025" in refusal_of(alpha.post(url, TEN_A_MONTH))
    today("2025-09-30")
    alpha.post(url, TEN_A_MONTH)
    alpha.post(url, TEN_A_MONTH | {"gcal_01": 40})
    answer = f"/volume-requests/{Contract.objects.get(number='A').requests.get().pk}/answer/"
    assert "Give the reasons" in refusal_of(clerk.post(answer, {"answer": ""}))
    clerk.post(answer, {"agree": ""})
    assert "already answered" in refusal_of(clerk.post(answer, {"agree": ""}))
    assert (ContractYear.objects.get(year=2026).total_gcal, Paper.objects.get().kind) == (150, "addendum")


def test_only_a_sealed_disconnection_stops_the_charge(clerk):
    shut = {"point": Point.objects.get(code="B1").pk, "cause": "request", "starts_on": "2024-12-22"}
    shut |= {"heating_percent": 100, "hot_water_percent": 0}
    assert "Without seals" in refusal_of(clerk.post("/disconnections/add/", shut))
    clerk.post("/disconnections/add/", shut | {"seals": "17"})
    close_month(DECEMBER, None)
    assert billed("B") == [21 * Decimal("1.44") + 31 * Decimal("0.24")]
    edit = f"/disconnections/{Disconnection.objects.get().pk}/edit/"
    assert "Open a correction" in refusal_of(clerk.post(edit, shut | {"seals": "17", "ends_on": "2024-12-30"}))
    clerk.post(edit, shut | {"seals": "17", "ends_on": "2024-12-31"})
    assert Disconnection.objects.get().paper.replaces.number == 1


def test_a_point_may_be_connected_with_an_act_and_without_overdue_debt(clerk, today):
    today("2025-09-01")
    close_month(DECEMBER, None)
    load("payments", "number,date,amount,contract\n1,2025-01-20,96000,A\n2,2025-01-20,48000,C\n")
    for code in ("A1", "B1"):
        clerk.post(
            "/readiness-acts/add/",
            {"point": Point.objects.get(code=code).pk, "date": "2025-08-30", "year": 2025, "is_ready": "on"},
        )
    assert {row.point: row.may_connect for row in clerk.get("/readiness/").context["page"]} == {
        "A1": True,
        "B1": False,
        "C1": False,
    }


@pytest.mark.parametrize(
    ("kind", "in_time", "late"),
    [
        ("details", "2025-03-05", "2025-03-04"),
        ("force-majeure", "2025-03-03", "2025-03-02"),
        ("leaving", "2025-03-20", "2025-03-19"),
        ("new-meter", "2025-03-24", "2025-03-23"),
    ],
)
def test_each_notice_has_its_time_limit(alpha, today, kind, in_time, late):
    today("2025-03-10")
    for day in (in_time, late, late):
        alpha.post(f"/my/contracts/{key_of('A')}/letter/", {"kind": kind, "event_on": day, "text": "Please note."})
    assert [len(letter.doubts()) for letter in Letter.objects.order_by("pk")] == [0, 1]


def test_a_letter_is_answered_but_never_rewritten_and_a_claim_needs_the_post(alpha, clerk):
    url = f"/my/contracts/{key_of('A')}/"
    assert alpha.post(f"{url}letter/", {"kind": "claim", "text": "Pay."}).status_code == 200
    alpha.post(f"{url}letter/", {"kind": "billing", "text": "Too dear."})
    assert "Letters to answer 1" in text_of(clerk.get("/"))
    clerk.post(f"/letters/{Letter.objects.get().pk}/edit/", {"text": "All is well.", "answer": "We checked."})
    assert "Too dear. Answer" in (page := text_of(alpha.get(url)))
    assert "We checked." in page


def test_a_new_document_is_announced_once(today, settings):
    settings.PUBLIC_URL = "https://heat.example.test"
    Contact.objects.create(subscriber=Subscriber.objects.get(name="Beta"), name="N", email="beta@example.test")
    today("2025-01-03")
    close_month(DECEMBER, None)
    assert [send_due_reminders(), send_due_reminders()] == [(1, 0), (0, 0)]
    assert (mail.outbox[0].to, mail.outbox[0].subject) == (["beta@example.test"], "B: Акт № 2")
    assert "06.01.2025" in mail.outbox[0].body
    assert "https://heat.example.test/my/documents/" in mail.outbox[0].body
