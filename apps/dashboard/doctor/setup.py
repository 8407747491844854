"""Whether the machine, the settings and the workers are fit for real data."""

import os
import shutil
from collections.abc import Iterator
from datetime import timedelta

from django.conf import settings
from django.core import checks
from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext_noop

from apps.billing.models import Act
from apps.calculation.notes import Note, Phrase
from apps.core.frozen import unguarded_tables
from apps.core.models import Installation, Job, Role, Supplier, User

LEAST_FREE_MB = 500
LONG_WAIT = timedelta(minutes=30)

OPEN_KEY = Phrase("doctor.open-key", gettext_noop("Others than its owner can read {name}. Run: chmod 600 on it."))
BAD_KEY = Phrase("doctor.bad-key", gettext_noop("The signing key cannot be used: {cause}"))
NO_PDF = Phrase("doctor.no-pdf", gettext_noop("PDFs cannot be made: {cause}"))
READ_ONLY = Phrase("doctor.read-only", gettext_noop("The folder {name} cannot be written to."))
UNGUARDED = Phrase("doctor.unguarded", gettext_noop("The database no longer guards the table {name} against changes."))
NO_REDIS = Phrase("doctor.no-redis", gettext_noop("Redis does not answer, so no job can start."))
DEBUG = Phrase("doctor.debug", gettext_noop("HEATPORTAL_DEBUG is on, and shows visitors the portal's insides."))
LITTLE_ROOM = Phrase("doctor.little-room", gettext_noop("The data folder's disk has {megabytes} MB left."))
NO_SUPPLIER = Phrase("doctor.no-supplier", gettext_noop("The supplier's details are not entered."))
NO_ADMINISTRATOR = Phrase(
    "doctor.no-administrator", gettext_noop("There is no administrator. Run: heatportal create-admin NAME")
)
DEMO = Phrase("doctor.demo", gettext_noop("This is the demo, whose password is public."))
NO_TLS = Phrase(
    "doctor.no-tls", gettext_noop("HEATPORTAL_URL is not an https address. The portal is fit for this machine only.")
)
DEPLOYMENT = Phrase("doctor.deployment", gettext_noop("Django's deployment check: {cause}"))
NO_MAIL = Phrase(
    "doctor.no-mail", gettext_noop("EMAIL_URL is not set, so reminders are written to files and not sent.")
)
WAITING = Phrase(
    "doctor.waiting", gettext_noop("Jobs that have waited over half an hour: {count}. Is a worker running?")
)
FAILED = Phrase("doctor.failed", gettext_noop("Failed jobs: {count}. The list of jobs has their causes."))
UNSIGNED = Phrase("doctor.unsigned", gettext_noop("Acts without a signed PDF yet: {count}."))


def _signing_faults() -> Iterator[Note]:
    from apps.documents import keys, rendering  # imported late: they are slow to load

    yield from (OPEN_KEY(name=str(path)) for path in settings.KEYS_DIR.glob("*") if path.stat().st_mode & 0o077)
    try:
        if key := keys.stored_key():
            key.check_dates()
    except (ValidationError, ValueError, OSError) as error:
        yield BAD_KEY(cause=" ".join(getattr(error, "messages", [str(error)])))
    try:
        rendering.render_pdf("<p>Тест</p>", {})
    except ValidationError as error:
        yield NO_PDF(cause=error.messages[0])


def _redis_answers() -> bool:
    import redis

    try:
        return bool(redis.Redis.from_url(settings.REDIS_URL, socket_timeout=3, socket_connect_timeout=3).ping())
    except (redis.RedisError, ValueError):
        return False


def faults() -> Iterator[Note]:
    yield from _signing_faults()
    for folder in (settings.DATA_DIR, settings.MEDIA_ROOT):
        if os.access(folder, os.F_OK) and not os.access(folder, os.W_OK):
            yield READ_ONLY(name=str(folder))
    yield from (UNGUARDED(name=table) for table in unguarded_tables())
    if settings.REDIS_URL and not _redis_answers():
        yield NO_REDIS()
    if settings.DEBUG:
        yield DEBUG()


def advice() -> Iterator[Note]:
    from apps.documents.keys import expiry_warning

    is_behind_tls, free_mb = settings.PUBLIC_URL.startswith("https://"), shutil.disk_usage(settings.DATA_DIR).free >> 20
    waiting = Job.objects.filter(state=Job.State.QUEUED, created_at__lt=timezone.now() - LONG_WAIT).count()
    failed = Job.objects.filter(state=Job.State.FAILED).count()
    unsigned = Act.objects.filter(document__signed=None, corrects=None).count()
    found = {
        LITTLE_ROOM(megabytes=free_mb): free_mb < LEAST_FREE_MB,
        NO_SUPPLIER(): not Supplier.objects.exists(),
        NO_ADMINISTRATOR(): not User.objects.filter(role=Role.ADMINISTRATOR, is_active=True).exists(),
        DEMO(): Installation.current().is_demo,
        NO_TLS(): not is_behind_tls,
        NO_MAIL(): not settings.EMAIL_URL,
        WAITING(count=waiting): waiting,
        FAILED(count=failed): failed,
        UNSIGNED(count=unsigned): unsigned,
    }
    yield from filter(None, [expiry_warning(), *(note for note, holds in found.items() if holds)])
    if is_behind_tls:
        warnings = checks.run_checks(tags=[checks.Tags.security], include_deployment_checks=True)
        yield from (DEPLOYMENT(cause=str(each.msg)) for each in warnings if not each.is_silenced())
