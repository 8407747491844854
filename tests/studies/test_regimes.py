from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError

from apps.boilerhouses.models import Source
from apps.contracts.models import Contact, Contract, Point, Subscriber, Tariff
from apps.core.records import save_record
from apps.documents.verification import verify_pdf
from apps.networks.models import Network, Section
from apps.studies.connection import services
from apps.studies.models import Connection, Consumer, HourlyYear, Pump
from tests.engineering import new_house
from tests.helpers import load, pdf_text, refusal_of, rows_of, run_queued_jobs, text_of


@pytest.fixture
def network(season):
    load("consumers", "network,node,point,building_m\nTown,K1,A1,15\nTown,K1,B1,\nTown,K2,C1,9\n")
    found = Network.objects.get()
    found.source, found.inlet = Source.objects.get(), found.nodes.get(name="S")
    found.save()
    return found


@pytest.fixture
def engineer(sign_in):
    return sign_in("engineer")


@pytest.fixture
def regime(network, engineer):
    return lambda **query: engineer.get(f"/networks/{network.pk}/regime/", query)


def test_the_design_regime_needs_nothing_but_the_register(regime):
    result = regime().context["result"]
    # 0.6 Gcal/h over 60 °C, and 0.01 of hot water over 30 °C.
    assert sum(each.flow_t_h for each in result.consumers) == pytest.approx(10 + 1 / 3)
    assert (result.consumed_gcal_h, result.consumers[2].head_bar) == pytest.approx((0.61, 1.471), abs=1e-3)
    assert "the ground is taken as flat" in text_of(regime())
    assert regime(mode="weather", air_c="-6").context["result"].consumed_gcal_h == pytest.approx(0.31, abs=1e-4)
    assert regime(mode="summer").context["result"].consumed_gcal_h == pytest.approx(0.01, abs=1e-5)
    assert len(rows_of(regime(table="nodes", export="csv").getvalue().decode("utf-8-sig"))) == 4


def test_heights_valves_pumps_and_insulation_come_from_the_register(regime, network):
    before = regime().context["result"]
    load("nodes", "network,node,height_m\nTown,S,100\nTown,K2,104\n")
    Pump.objects.create(section=Section.objects.get(name="S – K1"), head_m=10)
    Section.objects.filter(name="S – K1").update(insulation_mm=300, insulation_w_m_k="0.02")
    after = regime().context["result"]
    assert [after.nodes[name].height_m for name in ("K1", "H")] == [104, 104]
    assert after.needed_head_bar == pytest.approx(before.needed_head_bar - 0.98, abs=0.03)
    assert after.sections["S – K1"].supply_loss_w < before.sections["S – K1"].supply_loss_w / 2
    Section.objects.filter(name="K1 – K2").update(is_closed=True)
    assert "C1 is cut off" in text_of(regime())


def test_a_regime_that_cannot_exist_says_so(regime):
    Network.objects.update(head_bar="0.001")
    assert "This regime cannot exist" in text_of(regime())
    Network.objects.update(inlet=None)
    assert "source node is not chosen" in text_of(regime())


def test_fitted_orifices_give_the_design_flows_and_a_lower_head_starves(regime, network, engineer):
    assert "enter the source's head" in text_of(regime(mode="fitted"))
    Network.objects.update(head_bar=4)
    engineer.post(f"/networks/{network.pk}/regime/fit/", {"day": "2025-01-01"})
    result = regime(mode="fitted").context["result"]
    assert [each.flow_t_h for each in result.consumers] == pytest.approx([5, 2, 10 / 3], rel=3e-3)
    assert "low-head" not in {each.kind for each in result.findings}
    Network.objects.update(head_bar=1)
    starved = regime(mode="fitted").context["result"]
    assert starved.consumers[0].flow_t_h == pytest.approx(2.5, rel=0.01)
    assert [each.kind for each in starved.findings].count("low-head") == 3


def test_closing_a_section_names_whom_to_notify_unless_a_ring_serves_them(network, engineer):
    Contact.objects.create(subscriber=Subscriber.objects.get(name="Gamma"), name="=Duty desk", phone="000")
    url = f"/networks/{network.pk}/outage/?section={Section.objects.get(name='K1 – K2').pk}"
    (row,) = rows_of(engineer.get(f"{url}&export=csv").getvalue().decode("utf-8-sig"))
    assert (row["Subscriber"], row["What happens"], row["Contact persons"]) == ("Gamma", "Cut off", "'=Duty desk, 000")
    for dn, expected in ((200, "No consumer loses heat"), (40, "C1 3 Gamma Road Too little head")):
        assert not load("sections", f"network,name,dn,length_m,laying,year\nTown,S – K2,{dn},100,channel,2020\n").errors
        assert expected in text_of(engineer.get(url))
    assert not Section.objects.filter(is_closed=True).exists()


def test_a_year_of_the_climates_weather_comes_close_to_the_norm(network, engineer):
    Section.objects.filter(name="K2 – H").delete()
    engineer.post(f"/networks/{network.pk}/year/", {"year": 2027, "efficiency": "0,7"})
    run_queued_jobs()
    page = engineer.get(HourlyYear.objects.get().get_absolute_url())
    winter = page.context["table"].rows[0]
    assert winter[-2] == pytest.approx(winter[-1], rel=0.1)
    assert "take their month's climate: 365" in text_of(page)
    assert engineer.get(page.request["PATH_INFO"], {"export": "csv"}).getvalue().count(b"\n") == 8761


def accept(client, study, **changes):
    form = {
        "subscriber": "Delta",
        "number": "D",
        "tariff": Tariff.objects.get().pk,
        "code": "D1",
        "hot_water_gcal_h": "0,1",
    }
    return client.post(f"/connections/{study.pk}/accept/", form | changes)


def test_a_study_changes_nothing_until_it_is_accepted(network, engineer, regime, tmp_path):
    study = new_house(network, name="<b>New</b>")
    assert "The building can be connected" in text_of(engineer.get(study.get_absolute_url()))
    assert accept(engineer, study).status_code == 404
    for _twice in range(2):
        engineer.post(f"/connections/{study.pk}/sign/")
    (path := tmp_path / "study.pdf").write_bytes(engineer.get(f"/connections/{study.pk}/pdf/").getvalue())
    assert verify_pdf(path.read_bytes(), []).faults == []
    assert "<b>New</b>" in pdf_text(path)
    study.refresh_from_db()
    study.length_m = 19
    with pytest.raises(ValidationError, match="signed study cannot be changed"):
        save_record(study, None)
    assert "already exists" in refusal_of(accept(engineer, study, code="A1"))
    assert (Section.objects.count(), Contract.objects.count(), Subscriber.objects.count()) == (3, 3, 3)

    accept(engineer, study)
    assert "only once" in refusal_of(accept(engineer, study, number="E", code="E1"))
    section, point = Section.objects.latest("pk"), Point.objects.get(code="D1")
    assert (section.supply_dn, section.return_length_m, section.in_service_from) == (80, 18, date(2030, 9, 1))
    assert (point.contract.status, point.heating_gcal_h, Consumer.objects.get(point=point).node) == (
        "draft",
        Decimal("0.1429"),
        section.end,
    )
    assert len(regime(day="2030-08-31").context["result"].consumers) == 3
    promised = Connection.objects.get().document.content["result"]["after"]["source"]["flow_t_h"]
    assert regime(day="2030-09-01").context["result"].source.flow_t_h == pytest.approx(promised, rel=1e-3)
    # An earlier house must leave room for it.
    assert services.calculate(new_house(network, starts_on=date(2028, 1, 1)))[
        1
    ].before.source.flow_t_h == pytest.approx(promised, rel=1e-3)


def test_acceptance_checks_the_findings_and_todays_network(network, engineer):
    study = new_house(network, dn=65)
    services.sign(study, None)
    assert "The study has findings" in refusal_of(accept(engineer, study))
    Section.objects.filter(name="S – K1").update(supply_dn=80)
    assert "network has changed" in refusal_of(accept(engineer, study, despite_findings="on"))
