import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.networks.checks import check_network, likely_joints
from apps.networks.models import Network, Node, Section
from tests.helpers import load, text_of

pytestmark = pytest.mark.usefixtures("installation")
# ТК1 is ТК-1, and the two УТ are different places.
LINKS = [("К", "ТК-1"), ("ТК1", "Дом 1"), ("ТК-1", "УТ"), ("К", "ТК-2"), ("ТК-2", "УТ"), ("УТ", "Дом 2")]


def import_links(links=LINKS, network="N"):
    text = "from,to,dn,length_m\n" + "".join(f"{start},{end},100,10\n" for start, end in links)
    return load("sections", text, given={"network": network, "year": "2000", "laying": "channel"})


def check():
    return check_network(Network.objects.get(name="N"))


def node(name):
    return Node.objects.get(name=name).pk


def test_the_check_names_each_doubt():
    import_links()
    found = check()
    assert [[str(each) for each in twins] for twins in found.twins] == [["ТК-1", "ТК1"]]
    assert [tuple(map(str, joint)) for joint in likely_joints(found.detached[0], found)] == [("ТК1", "ТК-1")]
    assert sorted(map(str, found.loops[0].nodes)) == ["К", "ТК-1", "ТК-2", "УТ"]


def test_merging_and_splitting_settle_them_and_survive_the_old_table(sign_in):
    import_links()
    engineer = sign_in("engineer")
    engineer.post(f"/nodes/{node('ТК1')}/merge/", {"into": node("ТК-1")})
    moved = Section.objects.get(name="ТК-2 – УТ")
    page = engineer.post(f"/nodes/{node('УТ')}/split/", {"name": "УТ (юг)", "sections": [moved.pk]}, follow=True)
    assert "nothing to doubt" in text_of(page)
    assert "УТ → УТ (юг)" in text_of(engineer.get(f"/sections/{moved.pk}/history/"))
    assert (import_links().unchanged, check().count) == (6, 0)


def test_a_real_ring_is_no_longer_doubted(sign_in):
    import_links()
    sign_in("engineer").post(f"/sections/{check().loops[0].closing.pk}/ring/")
    assert check().loops == []


def test_a_merge_or_split_that_would_spoil_the_network_is_refused(sign_in):
    import_links()
    engineer = sign_in("engineer")
    assert "runs between these nodes" in text_of(engineer.post(f"/nodes/{node('К')}/merge/", {"into": node("ТК-1")}))
    own = [section.pk for section in Node.objects.get(name="УТ").sections()]
    assert "but not all" in text_of(engineer.post(f"/nodes/{node('УТ')}/split/", {"name": "X", "sections": own}))
    assert "already has a node" in text_of(
        engineer.post(f"/nodes/{node('УТ')}/split/", {"name": "дом 1", "sections": own[:1]})
    )


def test_single_pipes_side_by_side_are_no_loop():
    text = "name,supply_dn,supply_length_m,return_dn,return_length_m\nA – B,100,10,,\nA – B,,,100,10\n"
    load("sections", text, given={"network": "N", "year": "2000", "laying": "channel"})
    assert check().loops == []


@settings(max_examples=25)
@given(st.lists(st.tuples(*[st.sampled_from("UVWFGJ")] * 2), min_size=1, max_size=9))
def test_loops_and_parts_obey_eulers_formula(links):
    name = f"N{Network.objects.count()}"
    import_links(links, name)
    found = check_network(Network.objects.get(name=name))
    assert len(found.loops) == len(links) - len(found.nodes) + len(found.detached) + 1
    assert all(len(set(loop.nodes)) == len(loop.sections) for loop in found.loops)
