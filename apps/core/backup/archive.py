"""What the writer and the reader of an archive agree on."""

from datetime import datetime

from pydantic import BaseModel

FORMAT = 1
MANIFEST = "heatportal-backup.json"
RECORDS, FILES, KEYS = "records/", "files/", "keys/"


class Table(BaseModel):
    columns: list[str]
    rows: int


class Manifest(BaseModel):
    format: int
    made_at: datetime
    # The schema that the records have.
    migrations: list[tuple[str, str]]
    # By model label.
    tables: dict[str, Table]


def records_name(label: str) -> str:
    return f"{RECORDS}{label}.jsonl"
