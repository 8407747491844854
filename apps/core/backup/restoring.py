"""Filling an empty installation from an archive, which may come from an earlier release or the other database."""

import json
import shutil
import zlib
from contextlib import ExitStack, nullcontext
from itertools import islice
from pathlib import Path, PurePosixPath
from typing import Any
from zipfile import BadZipFile, ZipFile

from django.conf import settings
from django.core.exceptions import FieldDoesNotExist, ValidationError
from django.core.files import File
from django.core.files.storage import default_storage
from django.db import DataError, IntegrityError, connection, models, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader

from apps.core.backup.archive import FILES, FORMAT, KEYS, MANIFEST, Manifest, Table, records_name
from apps.core.bulk import insert_columns, reset_sequences
from apps.core.installation import initialise, write_private_file

BATCH = 2000
MOST_MANIFEST_BYTES, MOST_ROW_BYTES = 2**20, 2**29
DAMAGE = (BadZipFile, zlib.error, EOFError, LookupError, ValueError, TypeError, FieldDoesNotExist, NotImplementedError)


def _read_manifest(archive: ZipFile) -> Manifest:
    with archive.open(MANIFEST) as file:
        content = json.loads(file.read(MOST_MANIFEST_BYTES))
    manifest = Manifest.model_validate(content) if content["format"] <= FORMAT else None
    if manifest is None or set(manifest.migrations) - set(MigrationLoader(None).graph.nodes):
        raise ValidationError("a later release made this backup. Upgrade heatportal first.")
    for name in archive.namelist():
        if name.startswith("/") or ".." in PurePosixPath(name).parts:
            raise ValueError(f"the name {name} leads out of the folder")
    return manifest


def _database_file() -> Path | None:
    return Path(connection.settings_dict["NAME"]) if connection.vendor == "sqlite" else None


def _check_room(archive: ZipFile) -> None:
    file, folders = _database_file(), (settings.KEYS_DIR, settings.MEDIA_ROOT)
    if any(path.is_file() for folder in folders for path in Path(folder).rglob("*")) or (file and file.exists()):
        raise ValidationError(f"the data folder {settings.DATA_DIR} is not empty. Set HEATPORTAL_HOME to a new one.")
    if not file and connection.introspection.table_names():
        raise ValidationError("the database is not empty. Set DATABASE_URL to a new one.")
    nearest = next(folder for folder in (settings.DATA_DIR, *settings.DATA_DIR.parents) if folder.exists())
    needed = sum(each.file_size for each in archive.infolist() if file or each.filename.startswith(FILES))
    if needed > shutil.disk_usage(nearest).free:
        raise ValidationError(f"it holds {needed >> 20} MB, and the disk of {settings.DATA_DIR} has less room.")


def _stored(field: Any, values: tuple[Any, ...]) -> list[Any]:
    database = transaction.get_connection()
    read = values if isinstance(field, models.JSONField) else map(field.to_python, values)
    return [field.get_db_prep_save(value, database) for value in read]


def _load_table(archive: ZipFile, model: Any, table: Table) -> None:
    label, count = model._meta.label_lower, 0
    fields = [model._meta.get_field(name) for name in table.columns]
    with archive.open(records_name(label)) as source:
        lines = iter(lambda: source.readline(MOST_ROW_BYTES), b"")
        while rows := [json.loads(line) for line in islice(lines, BATCH)]:
            columns = zip(fields, zip(*rows, strict=True), strict=True)
            insert_columns(model, {field.column: _stored(field, values) for field, values in columns})
            count += len(rows)
    if count != table.rows:
        raise ValueError(f"{label} has {count} of its {table.rows} rows")


def _load_files(archive: ZipFile, undo: ExitStack) -> None:
    for name in (each.filename for each in archive.infolist() if not each.is_dir()):
        if name.startswith(FILES):
            undo.callback(default_storage.delete, own := name.removeprefix(FILES))
            with archive.open(name) as source:
                default_storage.save(own, File(source))
        elif name.startswith(KEYS):
            undo.callback((path := Path(settings.KEYS_DIR) / PurePosixPath(name).name).unlink, missing_ok=True)
            write_private_file(path, archive.read(name))


def _load(archive: ZipFile, manifest: Manifest) -> None:
    """All or nothing. SQLite cannot change its schema inside a transaction, so there the file is removed."""
    settings.DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
    with ExitStack() as undo:
        if file := _database_file():
            undo.callback(file.unlink, missing_ok=True)
            undo.callback(connection.close)
        with nullcontext() if file else transaction.atomic():
            last_of_each_app = list(dict(sorted(manifest.migrations)).items())
            schema = MigrationExecutor(connection).migrate(last_of_each_app).apps
            with transaction.atomic():
                if not file:
                    # A migration that adds a reference has it checked at once, until the transaction ends.
                    connection.cursor().execute("SET CONSTRAINTS ALL DEFERRED")
                for label, table in manifest.tables.items():
                    _load_table(archive, schema.get_model(label), table)
                reset_sequences([schema.get_model(label) for label in manifest.tables])
                _load_files(archive, undo)
        undo.pop_all()


def restore_backup(path: Path) -> Manifest:
    try:
        with ZipFile(path) as archive:
            manifest = _read_manifest(archive)
            _check_room(archive)
            _load(archive, manifest)
    except (*DAMAGE, DataError, IntegrityError) as error:
        raise ValidationError(f"{path}: this is not a whole heatportal backup ({error}).") from error
    except ValidationError as error:
        raise ValidationError(f"{path}: {' '.join(error.messages)}") from error
    initialise(None)
    return manifest
