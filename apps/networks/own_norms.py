"""A supplier's own norm tables: as the calculator takes them, and as a grid pasted from a spreadsheet."""

import re
from decimal import Decimal

import pydantic
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext, gettext_noop

from apps.calculation.losses.schema import OwnTable
from apps.calculation.norms.tables import WATTS_PER_KCAL_H
from apps.calculation.notes import CalculationError, Phrase
from apps.core.models import User
from apps.core.records import delete_record, save_record
from apps.core.tabular.cells import CellError
from apps.core.tabular.numbers import NumberReader
from apps.networks.models import Norm, NormTable

MOST_ROWS, MOST_COLUMNS = 60, 30

INCOMPLETE = Phrase(
    "run.incomplete-table",
    gettext_noop(
        "Norm table {table} is in use but incomplete. It needs 2 to 60 diameters and 2 to 30 temperature differences, "
        "with a norm in every cell."
    ),
)

Cells = dict[tuple[int, Decimal], Decimal]


def grid_of(table: NormTable) -> tuple[list[Decimal], list[tuple[int, list[Decimal | None]]]]:
    """The temperature differences, and each diameter with its row."""
    cells = {(norm.dn, norm.difference_c): norm.value for norm in table.norms.all()}
    differences = sorted({difference for _dn, difference in cells})
    return differences, [
        (dn, [cells.get((dn, each)) for each in differences]) for dn in sorted({dn for dn, _ in cells})
    ]


def as_input(table: NormTable) -> OwnTable:
    differences, rows = grid_of(table)
    to_w_m = WATTS_PER_KCAL_H if table.unit == NormTable.Unit.KCAL_M_H else 1
    fields = {
        name: getattr(table, name) or None for name in ("name", "laying", "insulation", "first_year", "last_year")
    }
    norms = [[value and float(value) * to_w_m for value in row] for _dn, row in rows]
    try:
        return OwnTable.model_validate(
            fields | {"differences_c": differences, "dn": [dn for dn, _row in rows], "norms_w_m": norms}
        )
    except pydantic.ValidationError as error:
        raise CalculationError(INCOMPLETE(table=table.name)) from error


def tables_in_use() -> list[OwnTable]:
    return [as_input(table) for table in NormTable.objects.filter(is_used=True).prefetch_related("norms")]


def _numbers(line: str, number: int, is_header: bool) -> list[Decimal]:
    cells = [cell.strip() for cell in (re.split(r"[\t;]", line) if re.search(r"[\t;]", line) else line.split())]
    while cells and not cells[-1]:
        cells.pop()
    # The header's corner is a label, or is empty.
    while is_header and cells and not re.match(r"\d", cells[0]):
        cells.pop(0)
    try:
        return [NumberReader().read(cell.removesuffix("°C").strip()) for cell in cells]
    except CellError as error:
        raise ValidationError(gettext("Line %(line)d: %(error)s") % {"line": number, "error": error}) from error


def parse_grid(text: str) -> Cells:
    """The first line has the temperature differences. Each other has a diameter and its norms."""
    lines = [(number, line) for number, line in enumerate(text.splitlines(), start=1) if line.strip(" \t;")]
    rows = [(number, _numbers(line, number, at == 0)) for at, (number, line) in enumerate(lines[: MOST_ROWS + 2])]
    differences = rows[0][1] if rows else []
    if not (2 < len(rows) <= MOST_ROWS + 1 and 2 <= len(set(differences)) == len(differences) <= MOST_COLUMNS):
        raise ValidationError(gettext("Give 2 to 30 different temperature differences, then 2 to 60 diameters."))
    cells: Cells = {}
    for number, (dn, *norms) in rows[1:]:
        if len(norms) != len(differences) or dn % 1 or (int(dn), differences[0]) in cells:
            message = gettext("Line %(line)d needs a diameter of its own, then %(count)d norms.")
            raise ValidationError(message % {"line": number, "count": len(differences)})
        cells |= {(int(dn), difference): norm for difference, norm in zip(differences, norms, strict=True)}
    return cells


@transaction.atomic
def replace_norms(table: NormTable, cells: Cells, user: User) -> None:
    held = {(norm.dn, norm.difference_c): norm for norm in table.norms.all()}
    for key in held.keys() - cells.keys():
        delete_record(held[key], user)
    for (dn, difference_c), value in cells.items():
        norm = held.get((dn, difference_c)) or Norm(table=table, dn=dn, difference_c=difference_c)
        norm.value = value
        try:
            norm.clean_fields(exclude=["table"])
        except ValidationError as error:
            raise ValidationError({"grid": f"{norm}: {' '.join(error.messages)}"}) from error
        save_record(norm, user)
