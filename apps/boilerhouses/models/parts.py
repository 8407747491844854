"""What the equipment's records share."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, ClassVar

import pydantic
from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.utils.translation import gettext

from apps.core.models import Record
from apps.core.tabular.cells import CellError
from apps.core.tabular.numbers import NumberReader


def read_points(text: str, width: int, field: str) -> list[list[float]]:
    """`40: 160,5; 60: 158` is two points of two numbers."""
    points = []
    for part in filter(None, (each.strip() for each in text.split(";"))):
        try:
            points.append([float(NumberReader().read(cell)) for cell in re.split(r"[\s:/]+", part)])
        except CellError as error:
            raise ValidationError({field: str(error)}) from error
        if len(points[-1]) != width:
            message = gettext("«%(point)s» must be %(count)d numbers. Part the points by semicolons.")
            raise ValidationError({field: message % {"point": part[:40], "count": width}})
    return sorted(points)


@contextmanager
def as_field_errors(record: Record) -> Iterator[None]:
    """A calculator's refusal of its input, beside the record's field of the same name."""
    try:
        yield
    except pydantic.ValidationError as error:
        fault, fields = error.errors()[0], {field.name for field in record._meta.fields}
        if not fault["loc"]:
            raise ValidationError(fault["msg"].removeprefix("Value error, ")) from error
        name = str(fault["loc"][0]) if fault["loc"][0] in fields else NON_FIELD_ERRORS
        raise ValidationError({name: gettext("This value is out of the method's range.")}) from error


class Kinded(Record):
    """Which fields count depends on its kind. One marked with `?` may stay empty."""

    by_kind: ClassVar[Mapping[str, Sequence[str]]]
    kind: Any

    class Meta:
        abstract = True

    def own_values(self) -> dict[str, Any]:
        values = {name.rstrip("?"): getattr(self, name.rstrip("?")) for name in self.by_kind[self.kind]}
        return {name: value for name, value in values.items() if value is not None and value != ""}

    def check_kind(self) -> None:
        if lacking := [name for name in self.by_kind[self.kind] if "?" not in name and name not in self.own_values()]:
            raise ValidationError(dict.fromkeys(lacking, gettext("The value is missing.")))

    @property
    def unused_fields(self) -> set[str]:
        own = {name.rstrip("?") for name in self.by_kind[self.kind]}
        return {name.rstrip("?") for names in self.by_kind.values() for name in names} - own

    def doubts(self) -> list[str]:
        others = self.unused_fields
        unused = [
            str(field.verbose_name)
            for field in self._meta.fields
            if field.name in others and getattr(self, field.attname) not in (None, "", field.get_default())
        ]
        return (
            [gettext("This kind does not use these values: %(names)s.") % {"names": "; ".join(unused)}]
            if unused
            else []
        )
