from django.core.exceptions import ValidationError
from django.utils.translation import gettext

from apps.core.records import changed_fields, guard
from apps.studies.models import Connection


@guard(Connection)
def keep_signed_studies(old: Connection | None, new: Connection | None) -> None:
    if old and old.document_id and (new is None or any(field.editable for field in changed_fields(old, new))):
        raise ValidationError(gettext("A signed study cannot be changed. Add another."))
