"""A migration step that makes the database itself refuse to change or delete a table's rows.

SQLite drops a table's triggers when a migration rebuilds it, so such a migration must freeze it again.
"""

from typing import Any

from django.db import connection, migrations
from django.db.migrations.loader import MigrationLoader

MESSAGE = "issued records are frozen"
# Filled as the migrations are loaded.
TABLES: set[str] = set()


def unguarded_tables() -> list[str]:
    """Those that should be frozen, and lack a trigger."""
    MigrationLoader(None)
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT tgname FROM pg_trigger WHERE tgenabled <> 'D'"
            if connection.vendor == "postgresql"
            else "SELECT name FROM sqlite_master WHERE type = 'trigger'"
        )
        triggers = {name for (name,) in cursor.fetchall()}
    return sorted(table for table in TABLES if not {f"{table}_no_update", f"{table}_no_delete"} <= triggers)


def freeze(table: str) -> migrations.RunPython:
    def thaw(_apps: Any, editor: Any) -> None:
        on_table = f" ON {table}" if editor.connection.vendor == "postgresql" else ""
        for action in ("update", "delete"):
            editor.execute(f"DROP TRIGGER IF EXISTS {table}_no_{action}{on_table}")

    def install(apps: Any, editor: Any) -> None:
        thaw(apps, editor)
        body = f"BEGIN SELECT RAISE(ABORT, '{MESSAGE}'); END"
        if editor.connection.vendor == "postgresql":
            body = "EXECUTE FUNCTION refuse_change()"
            editor.execute(
                "CREATE OR REPLACE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS "
                f"$$ BEGIN RAISE integrity_constraint_violation USING MESSAGE = '{MESSAGE}'; END $$"
            )
        for action in ("update", "delete"):
            editor.execute(f"CREATE TRIGGER {table}_no_{action} BEFORE {action} ON {table} FOR EACH ROW {body}")

    TABLES.add(table)
    return migrations.RunPython(install, thaw)
