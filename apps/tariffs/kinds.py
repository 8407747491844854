from django.utils.translation import gettext_lazy as _

from apps.boilerhouses.kinds import read_month, source_column, source_of
from apps.core.models import Role
from apps.core.tabular.kinds import Column, Kind, Row, plain_columns
from apps.core.tabular.session import ImportSession
from apps.tariffs.models import BaseYear, PlanMonth

PLANNERS = [Role.ENGINEER, Role.ECONOMIST]


def load_plan_month(session: ImportSession, row: Row) -> None:
    session.upsert(
        PlanMonth,
        {"source": source_of(session, row), "year": row.values["year"], "month": row.values["month"]},
        row.values,
    )


def load_base_year(session: ImportSession, row: Row) -> None:
    session.upsert(BaseYear, {"source": source_of(session, row), "year": row.values["year"]}, row.values)


PLAN_MONTHS = Kind(
    name="plan",
    model=PlanMonth,
    roles=PLANNERS,
    list_route="planmonth-list",
    hint=_("Only what the contracts do not give: other sales, own use, purchased and transit heat."),
    load_row=load_plan_month,
    also_missing=lambda present: [] if any(name.endswith("_gcal") for name in present) else ["sales_gcal"],
    columns=[
        source_column(),
        Column("month", required=True, read=read_month),
        *plain_columns(PlanMonth, "source", "month"),
    ],
)
BASE_YEARS = Kind(
    name="actuals",
    model=BaseYear,
    roles=PLANNERS,
    list_route="baseyear-list",
    hint=_("A row for each source and year."),
    load_row=load_base_year,
    columns=[source_column(), *plain_columns(BaseYear, "source")],
)
