"""The report that a subscriber attaches to a reading (the contract's clause 4.4)."""

import hashlib
from datetime import timedelta
from io import BytesIO

from django.core.exceptions import ValidationError
from django.core.files.base import ContentFile
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext

from apps.core.models import User
from apps.core.records import save_record
from apps.core.tabular import limits
from apps.core.tabular.importing import import_table
from apps.core.tabular.options import Options
from apps.meters.archive.kind import ARCHIVE
from apps.meters.models import Attachment, Meter

MOST_MB = 5
MOST_A_DAY = 10
# Two years of hours. The report is read while the subscriber waits.
MOST_ROWS = 20_000
KEPT_REMARKS = 5


def check_attachment(meter: Meter, size: int) -> None:
    limits.check_size(size, MOST_MB)
    if meter.attachments.filter(sent_at__gt=timezone.now() - timedelta(days=1)).count() >= MOST_A_DAY:
        raise ValidationError(
            gettext("At most %(limit)d reports a day can be sent for one meter.") % {"limit": MOST_A_DAY}
        )


@transaction.atomic
def attach_report(meter: Meter, name: str, content: bytes, user: User) -> Attachment:
    """It can write to this meter's archive and no other. One that cannot be read is kept for staff."""
    sha256 = hashlib.sha256(content).hexdigest()
    if earlier := meter.attachments.filter(sha256=sha256).first():
        return earlier
    options = Options(given={"meter": meter.serial}, given_only=True, most_rows=MOST_ROWS)
    report = import_table(ARCHIVE, BytesIO(content), name, options, user)
    remarks = "\n".join(map(str, (report.errors or report.warnings)[:KEPT_REMARKS]))
    attachment = Attachment(
        meter=meter, name=name[-255:], sha256=sha256, user=user, is_read=not report.errors, remarks=remarks
    )
    attachment.file.save("report", ContentFile(content), save=False)
    save_record(attachment, user)
    return attachment
