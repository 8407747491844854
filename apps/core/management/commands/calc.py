import json
from collections import Counter
from decimal import Decimal
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError, CommandParser
from pydantic import ValidationError

from apps.calculation.notes import CalculationError, Note
from apps.calculation.registry import CALCULATORS, describe_errors, find_calculator
from apps.core.commands import PortalCommand, read_limited

MOST_MB = 100
SHOWN_ERRORS = 20


class Command(PortalCommand):
    help = "Run a calculator on a JSON file and print JSON. Without arguments, list the calculators."
    needs_database = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("name", nargs="?")
        parser.add_argument("file", nargs="?", type=Path)

    def handle(self, name: str | None, file: Path | None, **_: Any) -> None:
        names = sorted({calculator.name for calculator in CALCULATORS})
        if name is None:
            for each in names:
                self.stdout.write(f"{each:20} {find_calculator(each).about}")
            return
        if name not in names:
            raise CommandError(f"There is no calculator {name!r}. Choose from: {', '.join(names)}.")
        if file is None:
            raise CommandError("Give the JSON file with the calculator's input.")
        calculator = find_calculator(name)
        try:
            result = calculator.run(_read_json(file))
        except ValidationError as error:
            raise CommandError(
                "\n".join(f"{file}: {line}" for line in describe_errors(error)[:SHOWN_ERRORS])
            ) from error
        except CalculationError as error:
            raise CommandError(f"{file}: {error}") from error
        printed = {"calculator": name, "version": calculator.version, **_with_texts(result.model_dump(mode="json"))}
        self.stdout.write(json.dumps(printed, ensure_ascii=False, indent=1))


def _read_json(file: Path) -> Any:
    try:
        return json.loads(read_limited(file, MOST_MB), parse_float=Decimal, object_pairs_hook=_without_twins)
    except json.JSONDecodeError as error:
        raise CommandError(f"{file}: line {error.lineno}, column {error.colno}: {error.msg}.") from error
    except UnicodeDecodeError as error:
        raise CommandError(f"{file}: the file is not in UTF-8 or UTF-16.") from error
    except RecursionError as error:
        raise CommandError(f"{file}: the JSON is nested too deeply.") from error
    except (ValueError, ArithmeticError) as error:
        raise CommandError(f"{file}: {error}") from error


def _without_twins(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        raise ValueError(f"the field {Counter(key for key, _ in pairs).most_common(1)[0][0]!r} is given twice.")
    return fields


def _with_texts(value: Any) -> Any:
    """Give each note its text beside its code."""
    if isinstance(value, list):
        return [_with_texts(item) for item in value]
    if not isinstance(value, dict):
        return value
    if value.keys() == Note.model_fields.keys():
        return {"code": value["code"], "text": Note(**value).text}
    return {key: _with_texts(item) for key, item in value.items()}
