from datetime import date

import pytest
from django.utils import timezone

from apps.billing.closing import close_month
from apps.contracts.models import Membership, Subscriber
from apps.meters.models import Meter, Reading
from tests.helpers import text_of
from tests.season import FEBRUARY


@pytest.fixture
def submit(season, sign_in, monkeypatch):
    """Gamma's meter: GJ, four digits, last at 302.416 on 21 February."""
    monkeypatch.setattr(timezone, "localdate", lambda: date(2025, 3, 22))
    client = sign_in("subscriber")
    Membership.objects.create(user=client.user, subscriber=Subscriber.objects.get(name="Gamma"))
    url = f"/my/meters/{Meter.objects.get(serial='0043').pk}/"

    def post(energy, day="2025-03-21", **more):
        return client.post(url, {"energy": energy, "date": day, **more})

    post.client = client
    return post


def march():
    return [float(energy) for energy in Reading.objects.filter(date__gte="2025-03-01").values_list("energy", flat=True)]


def test_a_subscriber_sees_only_their_own_meters(submit):
    page = text_of(submit.client.get("/my/"))
    assert "3 Gamma Road" in page
    assert "Alpha" not in page


def test_a_decimal_comma_is_a_number_and_a_form_sent_twice_is_one_reading(submit):
    assert submit("402,5").status_code == submit("402,5").status_code == 302
    assert march() == [402.5]


def test_a_second_reading_in_the_month_corrects_the_first(submit):
    submit("402")
    submit("410", "2025-03-22")
    assert march() == [410]


@pytest.mark.parametrize(
    ("energy", "day", "cause"),
    [
        ("300", "2025-03-21", "a counter does not run back"),
        ("402500", "2025-03-21", "only 4 digits"),
        ("abc", "2025-03-21", "is not a number"),
        ("402", "2025-03-23", "has not come yet"),
        ("402", "2025-01-30", "must be after 21.02.2025"),
    ],
)
def test_an_impossible_reading_is_refused_even_if_confirmed(submit, energy, day, cause):
    assert cause in text_of(submit(energy, day, confirmed="on", questioned_value=f"{day} {energy}"))
    assert march() == []


def test_a_jump_stands_only_once_that_very_value_is_confirmed(submit):
    assert "far more than this building" in text_of(submit("4025"))
    assert submit("5025", confirmed="on", questioned_value="2025-03-21 4025").status_code == 200
    assert march() == []
    submit("4025", confirmed="on", questioned_value="2025-03-21 4025")
    assert march() == [4025]


def test_a_rollover_is_questioned_with_the_use_it_implies(submit):
    Reading.objects.filter(date="2025-02-21", meter__serial="0043").update(energy=9950)
    assert "If the counter passed zero, the use is 120 GJ" in text_of(submit("70"))


def test_a_billed_reading_cannot_be_corrected(submit, unsigned):
    close_month(FEBRUARY, None)
    assert "would change a closed month" in text_of(submit("310", "2025-02-21"))


def test_staff_see_who_has_submitted(submit, sign_in):
    submit("402")
    missing = text_of(sign_in("clerk").get("/submissions/?show=missing"))
    assert ("Alpha" in missing, "Gamma" in missing, "Submitted: 1" in missing) == (True, False, True)


def test_a_clerks_reading_is_questioned_in_the_same_way(season, sign_in):
    clerk = sign_in("clerk")
    data = {"meter": Meter.objects.get(serial="0043").pk, "date": "2025-03-21", "energy": "4025"}
    page = clerk.post("/readings/add/", data)
    assert "far more than this building" in text_of(page)
    clerk.post(
        "/readings/add/",
        data | {"confirmed": "on", "questioned_value": page.context["form"]["questioned_value"].value()},
    )
    assert march() == [4025]
