from dataclasses import dataclass, field

ENCODINGS = ["utf-8", "utf-16", "cp1251", "cp866", "koi8-r", "cp1252"]


@dataclass(frozen=True)
class Options:
    """What the user says about a file that it does not say itself."""

    # Column to the value for every row.
    given: dict[str, str] = field(default_factory=dict)
    # A header's text, or "#3" for the third, to its column. An empty column ignores it.
    mapping: dict[str, str] = field(default_factory=dict)
    encoding: str = ""
    decimal: str = ""
    sheet: str = ""
    # For a user who may write only so much: a file cannot overrule what is given, or be longer.
    given_only: bool = False
    most_rows: int = 0
