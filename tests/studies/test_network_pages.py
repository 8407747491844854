"""The heat balance, own norms and factors, the methods side by side, relaying, and the calculators."""

from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from hypothesis import given
from hypothesis import strategies as st

from apps.billing.closing import close_month
from apps.boilerhouses.models import Source
from apps.documents.verification import verify_pdf
from apps.networks.losses import LossRequest, run_losses
from apps.networks.models import Factors, Network, Node, NormTable, Section
from apps.networks.nodes import merge_nodes
from apps.networks.own_norms import parse_grid
from apps.studies.balance import heat_balance
from apps.studies.models import Consumer
from tests.helpers import load, refusal_of, text_of
from tests.sales import MARKUP
from tests.season import DECEMBER, FEBRUARY, JANUARY


@pytest.fixture
def town(season, unsigned):
    Network.objects.update(source=Source.objects.get(), inlet=Node.objects.get(name="S"))
    return Network.objects.get()


@pytest.fixture
def engineer(sign_in):
    return sign_in("engineer")


def by_section(town, method="nkrekp-1188", year=2025):
    return {each.name: each.insulation_gcal for each in run_losses(LossRequest(town, year, method, {})).sections.all()}


def test_the_balance_moves_billed_heat_to_the_calendar_month(town, engineer):
    load("meters", "meter,source,unit,digits,admitted_on,verified_until\nout,North,Gcal,6,2024-01-01,2090-01-01\n")
    load("readings", "meter,date,energy\nout,2025-01-01,1000\nout,2025-02-01,1400\n")
    load("archive", "meter,starts_at,energy_gcal\n" + "".join(f"out,2025-02-{day:02},10\n" for day in range(1, 29)))
    for month in (DECEMBER, JANUARY, FEBRUARY):
        close_month(month, None)
    (january, february, march), causes = heat_balance(town.source, 2025, date(2025, 4, 2))
    # A day weighs the loads' 0.6 × (18 − air) / 48 + 0.01. The air is −10 in December, −20 in January, −5 in February.
    cold, colder, mild = 0.36, 0.485, 0.2975
    used = 163 * 20 * colder / (11 * cold + 20 * colder) + 137.5 * 11 * colder / (11 * colder + 20 * mild) + 66.96
    report = run_losses(LossRequest(town, 2025, "order-325", {}))
    lost = report.outline["result"]["periods"][0]["total_gcal"]
    assert (causes, january.billed_gcal) == ([], Decimal("229.96"))
    assert float(january.rest_gcal) == pytest.approx(400 - used - lost, abs=0.002)
    assert january.rest_money == january.rest_gcal * 1000
    assert float(february.use_gcal) == pytest.approx(137.5 * 28 * mild / (11 * colder + 20 * mild) + 40.32, abs=0.001)
    assert (february.output_gcal, [note.code for note in february.notes]) == (
        280,
        ["balance.from-archive", "balance.provisional"],
    )
    assert (march.output_gcal, march.rest_gcal) == (None, None)
    assert "needs readings dated 01.03.2025" in text_of(engineer.get("/heat-balance/", {"year": 2025}))
    assert b"229.96" in engineer.get("/heat-balance/", {"year": 2025, "export": "csv"}).getvalue()


def test_a_pasted_norm_table_stands_in_for_the_methods(town, engineer):
    before = by_section(town)
    terms = {"name": "Mine", "basis": "Tests", "laying": "indoor", "first_year": 1990, "last_year": 2000, "unit": "W/m"}
    engineer.post("/norm-tables/add/", terms | {"is_used": "on"})
    table = NormTable.objects.get()
    assert "in use but incomplete" in text_of(engineer.get(table.get_absolute_url()))
    assert "overlaps" in refusal_of(engineer.post("/norm-tables/add/", terms | {"name": "Twin", "is_used": "on"}))
    url = f"/norm-tables/{table.pk}/norms/"
    assert "Line 3 needs" in refusal_of(engineer.post(url, {"grid": "DN;10;90\n25;1;1\n75;3"}))
    engineer.post(url, {"grid": "Ду\t10 °C\t90 °C\r\n25\t10,5\t10,5\r\n75\t30,5\t30,5\r\n\r\n"})
    expected = pytest.approx(Decimal(20.5 * 1.2 * 30 * 8760 / 1162200), abs=Decimal("0.001"))
    assert by_section(town) == before | {"K2 – H": expected}


@given(st.text("0123456789,.;\t\n -DN°C", max_size=60))
def test_any_pasted_text_is_a_whole_grid_or_a_refusal(text):
    try:
        cells = parse_grid(text)
    except ValidationError:
        return
    assert len(cells) == len({dn for dn, _ in cells}) * len({difference for _, difference in cells}) >= 4


def test_field_test_factors_come_with_their_act_and_leave_own_factors_alone(town, engineer):
    Section.objects.filter(name="K2 – H").update(correction=2)
    before = by_section(town)
    factors = {"underground": "1,5", "overhead_supply": 1.25, "overhead_return": 1.25, "indoors": 3}
    terms = {"network": town.pk, "first_year": 2025, "method": "nkrekp-1188", "tested_on": "2024-06-01", **factors}
    assert "required" in refusal_of(engineer.post("/factors/add/", terms))
    engineer.post("/factors/add/", terms | {"act": "No. 7", "file": SimpleUploadedFile("акт.pdf", b"scan")})
    ratios = [float(gcal / before[name]) for name, gcal in by_section(town).items()]
    assert ratios == pytest.approx([1.5, 1.25, 1], rel=1e-3)
    assert engineer.get(f"/factors/{Factors.objects.get().pk}/act/").getvalue() == b"scan"
    assert "Correction factors by No. 7" in text_of(engineer.get(f"/networks/{town.pk}/methods/"))


def test_the_ageing_estimate_takes_loads_from_the_consumers_and_explains_a_section(town, engineer):
    Source.objects.get().climate.update(air_c=4)
    load("consumers", "network,node,point,heating_gcal_h\nTown,K1,A1,\nTown,K2,,0.2\n")
    run = run_losses(LossRequest(town, 2025, "sumy-2019", {}))
    ageing, share = run.document.content["result"]["ageing"], 14 / 48 * 212 * 24
    assert ageing["sections"]["demand_gcal"] == pytest.approx([0.5 * share, 0.2 * share, 0])
    assert ageing["sections"]["ageing_factor"] == pytest.approx([1.2, 1.9, 1.6])
    assert "Losses, % of output" in text_of(engineer.get(run.get_absolute_url()))
    for loss in run.sections.all():
        periods = engineer.get(loss.get_absolute_url()).context["working"].periods
        assert sum(each.insulation_gcal + each.leakage_gcal for each in periods) == pytest.approx(
            float(loss.total_gcal), abs=1e-3
        )


def test_methods_stand_side_by_side_and_one_that_fails_says_why(town, engineer):
    Source.objects.get().climate.update(air_c=-1)
    response = engineer.get(f"/networks/{town.pk}/methods/", {"year": 2025})
    totals = [sum(by_section(town, method).values()) for method in ("order-325", "nkrekp-1188")]
    assert [each["total"] for each in response.context["shown"]] == pytest.approx(list(map(float, totals)), abs=0.002)
    assert "at or below 0 °C" in text_of(response)


def test_sections_are_ranked_by_payback_and_chosen_for_the_budget(town, engineer):
    load("relaying-prices", "dn,laying,price\n80,,1000\n200,,2200\n")
    query = {"year": 2025, "method": "order-325", "insulation": "mineral", "channels": "keep", "gcal_price": 2000}
    before = by_section(town, "order-325")
    response = engineer.get(f"/networks/{town.pk}/diagram/", query | {"budget": "300 000", "colour": "payback"})
    Section.objects.update(year=2025)
    saving = float(before["K1 – K2"] - by_section(town, "order-325")["K1 – K2"])
    best, *others = response.context["table"].data
    assert (best["name"], best["cost"], best["is_chosen"]) == ("K1 – K2", 120 * (1200 + 1000), True)
    assert best["payback_years"] == pytest.approx(264_000 / saving / 2000, abs=0.002)
    assert [(each["payback_years"], each["is_chosen"]) for each in others] == [(None, False)] * 2
    assert "that have relaying prices: 1" in text_of(response)
    assert engineer.get(f"/networks/{town.pk}/diagram/", query | {"export": "xlsx"}).getvalue().startswith(b"PK")


@pytest.mark.parametrize("colour", ["loss", "age", "payback", "chosen"])
def test_the_diagram_links_each_section_and_keeps_names_as_text(town, engineer, colour):
    Node.objects.filter(name="K1").update(name=MARKUP)
    engineer.cookies["django_language"] = "ru"
    response = engineer.get(f"/networks/{town.pk}/diagram/", {"colour": colour})
    assert {line["url"] for line in response.context["diagram"].lines} == {
        each.get_absolute_url() for each in Section.objects.all()
    }
    assert MARKUP not in response.content.decode()
    part = engineer.get(f"/networks/{town.pk}/diagram/", {"root": Node.objects.get(name="K2").pk}).context["diagram"]
    assert (len(part.lines), part.is_map) == (1, False)
    load("nodes", "network,node,x,y\nTown,S,0,0\nTown,K2,600,0\n")
    assert engineer.get(f"/networks/{town.pk}/diagram/").context["diagram"].is_map


def test_merging_nodes_moves_their_consumers_and_the_inlet(town):
    load("consumers", "network,node,point\nTown,S,A1\n")
    merge_nodes(Node.objects.get(name="S"), Node.objects.get(name="H"), None)
    assert Consumer.objects.get().node.name == Network.objects.get().inlet.name == "H"


@pytest.mark.parametrize(
    ("name", "query", "figure"),
    [
        (
            "temperature-graph",
            "supply_design_c=110&return_design_c=70&mixed_design_c=95&design_air_c=-24&air_c=-7,9",
            "78.8",
        ),
        (
            "heat-demand",
            "heating_gcal_h=0,123&design_air_c=-24&heating_air_c=-2.5&heating_hours=4680&summer_hours=4080"
            "&supply_design_c=110&return_design_c=70",
            "280.97",
        ),
        (
            "bare-pipe",
            "outer_diameter_mm=57&length_m=9000&water_c=40&air_c=-30&wind_m_s=5&terrain=open&days=1&flow_t_h=1",
            "freezes",
        ),
    ],
)
def test_a_calculators_page_explains_and_signs(season, clerk, name, query, figure):
    url = f"/calculators/{name}/?{query}"
    assert figure in text_of(clerk.get(url))
    assert verify_pdf(clerk.post(url).getvalue(), []).faults == []
    assert refusal_of(clerk.get(f"{url}&return_design_c=150&length_m=0"))
