from apps.contracts.models import Contract
from tests.helpers import load
from tests.season import TABLES


def test_the_checklist_ticks_each_step_as_it_is_done(sign_in):
    admin = sign_in("administrator")

    def left():
        return [route for route, _text, is_done in admin.get("/").context["steps"] if not is_done]

    assert len(left()) == 9
    for kind in ("supplier", "sources", "weather", "tariffs", "contracts", "points", "meters"):
        load(kind, TABLES[kind])
    assert left() == ["meter-list", "month-list"]
    load("readings", TABLES["readings"])
    Contract.objects.update(status="draft")
    assert left() == ["contract-list", "month-list"]
