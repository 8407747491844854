from io import BytesIO

import openpyxl
import pytest

from apps.contracts.models import Contract, Point, Subscriber
from apps.core.records import version_of
from tests.helpers import load, text_of

pytestmark = pytest.mark.usefixtures("season")


@pytest.fixture
def clerk(sign_in):
    return sign_in("clerk")


def edit_point(client, **changes):
    point = Point.objects.get(code="A1")
    data = {
        "code": "A1",
        "contract": point.contract_id,
        "source": point.source_id,
        "address": point.address,
        "heating_gcal_h": "0.3",
        "hot_water_gcal_h": "0",
        "indoor_c": "20",
        "seen_version": version_of(point),
    }
    return client.post(f"/points/{point.pk}/edit/", data | changes)


def test_an_edit_is_logged_with_who_and_what(clerk):
    url = edit_point(clerk, heating_gcal_h="0,35").url
    assert "clerk Changed Design heating load, Gcal/h: 0.3 → 0.35" in text_of(clerk.get(f"{url}history/"))


def test_an_error_stands_beside_its_field_and_the_input_stays(clerk):
    response = edit_point(clerk, address="typed with care", starts_on="02.03.2025", ends_on="01.03.2025")
    assert response.context["form"].errors == {"ends_on": ["The end is before the start."]}
    assert b"typed with care" in response.content


def test_the_second_of_two_editors_is_told(clerk):
    seen = version_of(Point.objects.get(code="A1"))
    edit_point(clerk, address="first")
    response = edit_point(clerk, address="second", seen_version=seen)
    assert "Someone else changed" in text_of(response)
    assert Point.objects.get(code="A1").address == "first"
    assert (
        edit_point(clerk, address="second", seen_version=response.context["form"]["seen_version"].value()).status_code
        == 302
    )


def test_a_twin_is_refused(clerk):
    assert "already exists" in text_of(edit_point(clerk, code="B1"))
    assert "already exists" in text_of(clerk.post("/subscribers/add/", {"name": "Alpha", "tax_id": "0000000025"}))


def test_a_record_in_use_is_not_deleted(clerk):
    response = clerk.post(f"/contracts/{Contract.objects.get(number='A').pk}/delete/")
    assert "while these refer to it: supply points" in text_of(response)
    clerk.post(f"/points/{Point.objects.get(code='B1').pk}/delete/")
    assert not Point.objects.filter(code="B1").exists()


@pytest.mark.parametrize("words", ["ЁЛКА", "елка ооо", "(№1)"])
def test_search_ignores_case_in_cyrillic(clerk, words):
    Subscriber.objects.create(name="ООО «Ёлка» (№1)")
    assert [row.record.name for row in clerk.get("/subscribers/", {"q": words}).context["table"].rows] == [
        "ООО «Ёлка» (№1)"
    ]


def test_a_list_filters_sorts_and_pages(clerk):
    page = clerk.get("/weather/", {"date_from": "01.12.2024", "sort": "air_c", "page": 2})
    assert "51–100 of 121" in text_of(page)
    assert page.context["table"].page.object_list[0].record.air_c == -10


@pytest.mark.parametrize(
    "query", ["page=x", "page=999", "sort=nonsense", "source=x", "source=1e99", "date_from=x", "q=%00"]
)
def test_a_mangled_address_is_no_crash(clerk, query):
    assert clerk.get(f"/weather/?{query}").status_code == 200


def test_exports_hold_the_filtered_rows_and_text_stays_text(clerk):
    Subscriber.objects.create(name="=1+1", address="{=2+2}")
    sheet = openpyxl.load_workbook(BytesIO(clerk.get("/subscribers/?q=1%2B1&export=xlsx").getvalue())).active
    assert [(cell.value, cell.data_type) for cell in sheet[2] if cell.value] == [("=1+1", "s"), ("{=2+2}", "s")]
    assert sheet.max_row == 2
    assert b"'=1+1" in clerk.get("/subscribers/?export=csv").getvalue()


def test_markup_in_a_name_is_shown_as_text(clerk):
    Subscriber.objects.filter(name="Alpha").update(name="<i>x</i>")
    for url in ("/subscribers/", "/contracts/", "/contracts/add/", "/submissions/", "/months/2024-12/"):
        assert b"&lt;i&gt;x&lt;/i&gt;" in clerk.get(url).content


def test_a_form_does_not_list_every_subscriber(clerk):
    load(
        "contracts",
        "contract,subscriber,starts_on,tariff\n" + "".join(f"N{n},Zed {n:03},2024-01-01,Main\n" for n in range(80)),
    )
    assert "Zed 079" not in text_of(clerk.get("/contracts/add/"))
    assert "Zed 079" in text_of(clerk.get(f"/contracts/{Contract.objects.get(number='N79').pk}/edit/"))
    assert "Zed 079" in text_of(clerk.get("/subscribers/options/?lookup=079"))
