from datetime import date

import pytest
from django.utils import timezone

from apps.billing.closing import next_month_to_close
from apps.billing.models import Act
from apps.billing.sharing import draft_month
from apps.calculation.months import add_months
from apps.core.installation import create_installation
from apps.demo.loading import load_demo


@pytest.mark.parametrize(
    ("today", "country"), [(date(2027, 1, 1), "RU"), (date(2027, 7, 31), "UA"), (date(2028, 10, 22), "RU")]
)
def test_on_any_day_the_demo_has_acts_and_last_month_to_close(db, unsigned, monkeypatch, today, country):
    monkeypatch.setattr(timezone, "localdate", lambda: today)
    create_installation(country)
    load_demo()
    load_demo()
    assert (Act.objects.count(), next_month_to_close()) == (13 * 6 + 1, add_months(today, -1))
    assert [draft.contract.number for draft in draft_month(next_month_to_close()) if draft.blockers] == ["Т-005"]
