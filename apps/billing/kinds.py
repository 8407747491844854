from datetime import date

from django.core.files.storage import default_storage
from django.db import models

from apps.billing.models import Act
from apps.core.periods import parse_month
from apps.core.tabular.cells import Cell, CellError
from apps.core.tabular.kinds import Column, Kind


def read_month(cell: Cell) -> date:
    try:
        return parse_month(str(cell))
    except ValueError as error:
        raise CellError("Write the month as YYYY-MM.") from error


def stored_path(name: str) -> str:
    try:
        return default_storage.path(name)
    except NotImplementedError:  # a remote storage has names, not paths
        return name


ACTS = Kind(
    name="acts",
    model=Act,
    export_order=["number"],
    annotations={"status": models.Value("issued")},
    columns=[
        Column("number"),
        Column("month", read=read_month, write=lambda month: f"{month:%Y-%m}"),
        Column("contract", "contract__number"),
        Column("quantity_gcal"),
        Column("amount"),
        Column("vat"),
        Column("total"),
        Column("status", model_field=models.CharField(max_length=20)),
        Column("pdf", "document__signed__file", write=stored_path),
    ],
)
