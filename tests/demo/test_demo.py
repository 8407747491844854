from datetime import date
from io import StringIO

import pytest
from django.utils import translation

from apps.billing.closing import next_month_to_close
from apps.billing.models import Act
from apps.billing.sharing import draft_month
from apps.calculation.months import add_months
from apps.core.installation import create_installation
from apps.core.tabular.exporting import labelled_rows
from apps.core.tabular.kinds import KINDS
from apps.core.tabular.writing import write_csv
from apps.demo.loading import load_demo
from apps.studies.models import Audit
from apps.tariffs.models import Case
from tests.helpers import load, said


@pytest.mark.parametrize(
    ("day", "country"), [(date(2027, 1, 1), "RU"), (date(2027, 7, 31), "UA"), (date(2028, 10, 22), "RU")]
)
def test_on_any_day_the_demo_has_acts_and_last_month_to_close(db, unsigned, today, day, country):
    today(day)
    create_installation(country)
    load_demo()
    load_demo()
    assert (Act.objects.count(), next_month_to_close()) == (13 * 6 + 1, add_months(day, -1))
    # Its water was made to cool by a rough model at 1.6 times the norms.
    assert 1.3 < Audit.objects.get().ratio < 1.9
    assert [draft.contract.number for draft in draft_month(next_month_to_close()) if draft.blockers] == ["Т-005"]
    assert list(Case.objects.values_list("version", "state")) == [(2, "calculated"), (1, "returned")]


def test_what_the_demo_exports_in_any_language_imports_unchanged(db, unsigned):
    create_installation("UA")
    load_demo()
    for language in ("ru", "uk", "en"):
        for name in (
            "subscribers",
            "contracts",
            "points",
            "volumes",
            "meters",
            "readings",
            "payments",
            "consumers",
            "nodes",
            "sections",
            "relaying-prices",
            *("sites", "fuels", "boilers", "repairs", "equipment", "plan", "actuals", "parts"),
        ):
            text = StringIO()
            with translation.override(language):
                write_csv(text, labelled_rows(KINDS[name], KINDS[name].queryset()), decimal_comma=language != "en")
            report = load(name, text.getvalue())
            assert (report.errors, report.created, report.changed) == ([], 0, 0), (language, name)
            assert "not used" not in said(report.warnings), (language, name)
