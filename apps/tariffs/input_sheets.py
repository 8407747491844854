"""A justification's inputs as sheets, under the names that they have in `inputs.json`."""

from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext

MOST_CELL_CHARS = 30_000


def _cell(value: Any) -> Any:
    return str(value)[:MOST_CELL_CHARS] if isinstance(value, list) else value


def _flat(value: Any, path: str) -> Iterator[list[Any]]:
    if isinstance(value, dict):
        for key in sorted(value.keys() - {"table"}):
            yield from _flat(value[key], f"{path}/{key}")
    elif isinstance(value, list) and any(isinstance(each, dict) for each in value):
        for at, each in enumerate(value, start=1):
            yield from _flat(each, f"{path}/{each.get('name') or at}")
    else:
        yield [path[1:], _cell(value)]


def _sections(data: dict[str, Any]) -> Iterator[list[Any]]:
    networks = [(each["name"], each["losses"]["table"]) for source in data["sources"] for each in source["networks"]]
    names = ["name", *sorted({name for _network, table in networks for name in table} - {"name"})]
    yield ["network", *names]
    for network, table in networks:
        for at in range(len(table["name"])):
            yield [network, *(_cell(table[name][at]) if name in table else None for name in names)]


def input_sheets(data: dict[str, Any]) -> dict[str, Any]:
    return {gettext("Inputs"): [["input", "value"], *_flat(data, "")], gettext("Sections"): _sections(data)}
