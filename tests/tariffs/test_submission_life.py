import json
import re
from datetime import date, timedelta
from decimal import Decimal
from io import BytesIO

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone
from openpyxl import load_workbook

from apps.boilerhouses.models import Boiler, Device, Source
from apps.contracts.models import Contract, Price, Tariff
from apps.core.models import Change, Job
from apps.core.records import delete_record, save_record
from apps.documents import keys
from apps.documents.models import Document
from apps.documents.rendering import render_pdf
from apps.documents.signing import sign_pdf
from apps.documents.verification import verify_pdf
from apps.networks.models import LossRun, Network
from apps.tariffs import submitting
from apps.tariffs.completeness import find_gaps
from apps.tariffs.models import Case, CostLine, PlanMonth, ShareLink
from apps.tariffs.sales import contracted
from tests.helpers import assert_wholly_signed, load, pdf_text, refusal_of, run_queued_jobs, said, text_of
from tests.season import TABLES
from tests.tariff import PLANT, calculate, explain, load_plant, priced_case


@pytest.fixture
def case(season):
    Network.objects.update(source=Source.objects.get())
    load_plant()
    return priced_case()


@pytest.fixture
def economist(sign_in):
    return sign_in("economist")


@pytest.fixture
def submitted(case, unsigned):
    calculate(case)
    explain(case)
    submitting.submit(case, None)
    return case


def test_sales_come_from_the_contracts_and_the_climate(season):
    gcal, loads = contracted(Source.objects.get(), 2025)
    # 0.6 Gcal/h at −30 °C and 20 °C indoors, and 0.01 of hot water. January is −20 °C.
    assert (gcal[0], gcal[6]) == pytest.approx((744 * (0.6 * 40 / 50 + 0.01), 744 * 0.01))
    assert loads["heating_gcal_h"] == Decimal("0.6")
    Contract.objects.filter(number="A").update(status="terminated", ends_on="2025-01-10")
    assert contracted(Source.objects.get(), 2025)[0][0] == pytest.approx(744 * (0.3 * 0.8 + 0.01) + 240 * 0.3 * 0.8)


def test_each_missing_input_links_to_a_page_that_takes_it(season, sign_in):
    admin, case = sign_in("administrator"), Case.objects.create(name="Heat", year=2025)
    assert len(find_gaps(case)) == 4
    for kind in ("sites", "boilers"):
        load("fuels", "fuel,kind\nGas,gas\n")
        load(kind, PLANT[kind])
        assert {admin.get(gap.url).status_code for gap in find_gaps(case)} == {200}
    assert "It has no certificate of 2024." in text_of(admin.get(case.get_absolute_url()))


def test_a_source_that_fails_is_named_and_loses_no_other(case, economist):
    for kind in ("sources", "climate"):
        load(kind, TABLES[kind].replace("North", "South"))
    load("plan", "source,year,month,sales_gcal\nSouth,2025,3,900\n")
    for _twice in range(2):
        economist.post(f"/cases/{case.pk}/calculate/")
    assert Job.objects.count() == 2
    run_queued_jobs()
    assert re.search(
        r"South: In March 2025 the boilers must produce 900.000", text_of(economist.get(case.get_absolute_url()))
    )
    kept = case.runs.get(source__name="North").result
    PlanMonth.objects.filter(source__name="South").update(purchased_gcal=900)
    economist.post(f"/cases/{case.pk}/calculate/", {"failed": ""})
    run_queued_jobs()
    assert (Case.objects.get().state, case.runs.get(source__name="North").result) == ("calculated", kept)
    assert "Purchased heat has no price" in text_of(economist.get(case.get_absolute_url()))


def test_the_plan_takes_the_loss_runs_figure_and_makes_no_twin_run(case, unsigned):
    for _twice in range(2):
        calculate(case)
    assert case.runs.get().figures["year"]["losses"] == pytest.approx(
        LossRun.objects.get().outline["result"]["total_gcal"]
    )


def test_nothing_is_signed_with_an_unexplained_overrun_or_outdated_inputs(case, economist, unsigned):
    assert "Only a calculated" in refusal_of(economist.post(f"/cases/{case.pk}/sign/", {}))
    calculate(case)
    assert "without a cause and a measure: 1" in refusal_of(economist.post(f"/cases/{case.pk}/sign/", {}))
    explain(case)
    Device.objects.filter(name="Pump").update(head=31)
    with pytest.raises(ValidationError, match="changed after the calculation: North"):
        submitting.submit(case, None)
    assert not Document.objects.filter(kind="tariff").exists()


def test_submitting_freezes_the_case_whatever_the_registers_do(submitted, economist):
    before = text_of(economist.get(submitted.get_absolute_url()))
    submitted.electricity_price = 6
    for change in (
        lambda: save_record(submitted, None),
        lambda: delete_record(submitted.lines.get(), None),
        lambda: save_record(CostLine(case=submitted, activity="supply", name="More", amount=1), None),
        lambda: calculate(submitted),
    ):
        with pytest.raises(ValidationError, match="signed submission cannot be changed"):
            change()
    Boiler.objects.update(installed_in=1990)
    submitting.submit(Case.objects.get(), None)
    assert text_of(economist.get(submitted.get_absolute_url())) == before
    assert Document.objects.filter(kind="tariff").count() == 1


def test_an_approved_price_bills_from_its_day(submitted, economist):
    form = {"decision": "No. 5", "tariff": Tariff.objects.get().pk, "starts_on": "2025-07-01", "price": "1 777,70"}
    economist.post(f"/cases/{submitted.pk}/approve/", form)
    assert Price.objects.get(starts_on=date(2025, 7, 1)).price == Decimal("1777.70")
    assert "no decision yet" in refusal_of(economist.post(f"/cases/{submitted.pk}/return/", {"decision": "No. 6"}))


def test_a_returned_case_is_copied_and_the_two_compared(submitted, economist):
    economist.post(f"/cases/{submitted.pk}/return/", {"decision": "No. 6"})
    economist.post(f"/cases/{submitted.pk}/copy/")
    later = Case.objects.get(version=2)
    later.lines.update(amount=150_000)
    calculate(later)
    page = economist.get("/cases/compare/", {"earlier": submitted.pk, "later": later.pk})
    sold = sum(contracted(Source.objects.get(), 2025)[0])
    assert page.context["moves"][0][1] == "Wages"
    assert float(page.context["change"]) == pytest.approx(50_000 / sold, abs=0.01)


def test_the_regulator_sees_submitted_cases_only_and_leaves_remarks(submitted, sign_in, economist):
    regulator, draft = sign_in("regulator"), Case.objects.create(name="Secret", year=2025)
    assert "Secret" not in text_of(regulator.get("/regulator/"))
    assert regulator.get(f"/regulator/cases/{draft.pk}/").status_code == 404
    assert regulator.post(f"/cases/{draft.pk}/remark/", {"text": "x"}).status_code == 404
    for _twice in range(2):
        regulator.post(f"/cases/{submitted.pk}/remark/", {"text": "<b>Why</b>"})
    assert text_of(economist.get(submitted.get_absolute_url())).count("<b>Why</b>") == 1


def test_a_link_works_until_it_expires_or_is_revoked(submitted, economist, client):
    urls = [economist.post(f"/cases/{submitted.pk}/link/", {"label": "A", "days": 1}).context["url"] for _ in range(3)]
    expired, revoked, _live = ShareLink.objects.order_by("pk")
    ShareLink.objects.filter(pk=expired.pk).update(expires_at=timezone.now() - timedelta(seconds=1))
    economist.post(f"/case-links/{revoked.pk}/revoke/")
    assert [client.get(url).status_code for url in urls] == [404, 404, 200]


def test_the_justification_is_signed_recomputes_and_carries_its_workbook(case, economist, client, tmp_path):
    calculate(case)
    explain(case, cause="=1+1 <b>soot</b>")
    submitting.submit(case, None)
    url = economist.post(f"/cases/{case.pk}/link/", {"label": "A", "days": 1}).context["url"]
    pdf, book, inputs = (client.get(f"{url}{name}/").getvalue() for name in ("pdf", "workbook", "inputs"))
    (path := tmp_path / "case.pdf").write_bytes(pdf)
    assert_wholly_signed(path)
    assert verify_pdf(pdf, []).faults == []
    for expected in ("Содержание", "Приказ № 325", "=1+1 <b>soot</b>", "пункт 4.7, формула 21", "КПД двигателя: 0,885"):
        assert expected in pdf_text(path)
    cells = [cell for sheet in load_workbook(BytesIO(book)) for row in sheet for cell in row]
    assert {"=1+1 <b>soot</b>", "S – K1", float(case.price)} <= {cell.value for cell in cells}
    assert "f" not in {cell.data_type for cell in cells}
    assert Change.objects.filter(action="downloaded", user=None).count() == 3
    content = json.loads(inputs)
    content["input"]["sources"][0]["fuels"][0]["calorific_kcal"] = 8000
    forged = sign_pdf(render_pdf("<p>x", {"inputs.json": json.dumps(content).encode()}), keys.stored_key())
    assert "result/build_up" in verify_pdf(forged, []).faults[0]


@pytest.mark.parametrize(
    ("kind", "text", "cause"),
    [
        ("boilers", "site,boiler,type,fuel,installed_in\nHouse,9,Home-made,Gas,2020", "Enter the passport's"),
        ("boilers", "site,boiler,type,fuel,installed_in,rated_gcal_h\nHouse,9,X,Gas,2020,1", "no rate for X"),
        ("equipment", "site,name,kind,curve\nHouse,P,network-pump,10 20; 30 15", "must be 3 numbers"),
        ("equipment", "site,name,kind,curve\nHouse,P,network-pump,10 20 70", "two points or more"),
        ("equipment", "site,name,kind,power_kw,hours,use_factor\nHouse,P,other-pump,1,9,0.95", "allows 0.7 to 0.8"),
        ("equipment", "site,name,kind,boiler\nHouse,F,fan,7", "has no boiler «7»"),
        ("sites", "site,source,kind\nSecond,North,boiler-house", "already has its boiler house"),
        ("fuels", "fuel,kind,calorific_kcal\nGas,gas,8000", "The value is missing"),
    ],
)
def test_the_register_refuses_what_the_method_cannot_use(case, kind, text, cause):
    assert cause in said(load(kind, text).errors)
