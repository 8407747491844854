"""Writing an archive while the portal is in use."""

import json
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile, is_zipfile

from django.apps import apps
from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.files.storage import default_storage
from django.db import connection, models
from django.db.migrations.loader import MigrationLoader
from django.utils import timezone

from apps.core.backup.archive import FILES, FORMAT, KEYS, MANIFEST, Manifest, Table, records_name
from apps.core.bulk import snapshot
from apps.core.models import ReportPart, SentForm


@dataclass
class Saved:
    rows: int = 0
    files: int = 0
    # Named by a record, but not in the storage.
    missing: list[str] = field(default_factory=list)


def kept_models() -> list[type[models.Model]]:
    """Not sessions, nor counts of failed sign-ins."""
    own = [model for model in apps.get_models() if model.__module__.startswith(("apps.", "django_otp."))]
    return [model for model in own if model not in (ReportPart, SentForm)]


def _write_table(archive: ZipFile, model: type[models.Model], files: set[str]) -> Table:
    fields, count = model._meta.concrete_fields, 0
    holds_file = [at for at, each in enumerate(fields) if isinstance(each, models.FileField)]
    columns, encode = [each.attname for each in fields], json.JSONEncoder(ensure_ascii=False, default=str).encode
    with archive.open(records_name(model._meta.label_lower), "w", force_zip64=True) as target:
        for row in model._base_manager.order_by("pk").values_list(*columns).iterator(500):
            target.write(encode(row).encode() + b"\n")
            files.update(row[at] for at in holds_file if row[at])
            count += 1
    return Table(columns=columns, rows=count)


def _is_backup(path: Path) -> bool:
    if not is_zipfile(path):
        return False
    with ZipFile(path) as archive:
        return MANIFEST in archive.namelist()


@contextmanager
def _replacing(path: Path) -> Iterator[Any]:
    """An earlier backup stays whole until the new one is."""
    if not path.parent.is_dir():
        raise ValidationError(f"{path}: there is no folder {path.parent}.")
    if path.exists() and not (path.is_file() and (not path.stat().st_size or _is_backup(path))):
        raise ValidationError(f"{path} exists, and is not a backup. Choose another name.")
    with NamedTemporaryFile(dir=path.parent, prefix=f".{path.name}.", delete=False) as draft:
        try:
            yield draft
            draft.flush()
            os.fsync(draft.fileno())
            Path(draft.name).replace(path)
        finally:
            Path(draft.name).unlink(missing_ok=True)


def save_backup(path: Path) -> Saved:
    saved, files, kept = Saved(), set[str](), kept_models()
    labels = {model._meta.app_label for model in kept}
    with _replacing(path) as draft, ZipFile(draft, "w", ZIP_DEFLATED, compresslevel=1) as archive:
        with snapshot():
            made_at = timezone.now()
            migrations = sorted(key for key in MigrationLoader(connection).applied_migrations if key[0] in labels)
            tables = {model._meta.label_lower: _write_table(archive, model, files) for model in kept}
        # A file is stored before its record is, and never changes.
        for name in sorted(files):
            try:
                with default_storage.open(name) as source, archive.open(FILES + name, "w", force_zip64=True) as target:
                    shutil.copyfileobj(source, target)
            except FileNotFoundError:
                saved.missing.append(name)
        for key in sorted(Path(settings.KEYS_DIR).glob("*")):
            archive.writestr(KEYS + key.name, key.read_bytes())
        manifest = Manifest(format=FORMAT, made_at=made_at, migrations=migrations, tables=tables)
        archive.writestr(MANIFEST, manifest.model_dump_json(indent=1))
    saved.rows, saved.files = sum(table.rows for table in tables.values()), len(files) - len(saved.missing)
    return saved
