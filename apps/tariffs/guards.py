"""Submitting freezes a case's inputs."""

from django.core.exceptions import ValidationError
from django.utils.translation import gettext

from apps.core.records import changed_fields, guard
from apps.tariffs.calculating import refuse_if_frozen
from apps.tariffs.models import Case, CostLine, FuelPrice


@guard(Case)
def keep_signed_cases(old: Case | None, new: Case | None) -> None:
    if old and (new is None or any(field.editable for field in changed_fields(old, new))):
        refuse_if_frozen(old)
    if old and new and old.year != new.year and old.runs.exists():
        raise ValidationError({"year": gettext("It is calculated for this year already. Add another submission.")})


def keep_signed_prices(old: CostLine | FuelPrice | None, new: CostLine | FuelPrice | None) -> None:
    for case in Case.objects.filter(pk__in=[each.case_id for each in (old, new) if each]).defer("outline"):
        refuse_if_frozen(case)


guard(CostLine)(keep_signed_prices)
guard(FuelPrice)(keep_signed_prices)
