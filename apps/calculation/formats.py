"""Numbers and dates as the active language writes them."""

from datetime import date
from decimal import ROUND_HALF_UP, Decimal

from django.utils.dates import MONTHS
from django.utils.translation import get_language

NO_BREAK_SPACE = "\u00a0"


def round_half_up(value: Decimal, places: int) -> Decimal:
    # Adding zero turns a negative zero into a plain one.
    return value.quantize(Decimal(1).scaleb(-places), rounding=ROUND_HALF_UP) + 0


def format_number(value: Decimal | float | str, places: int | None = None) -> str:
    """Group thousands by spaces, which no language reads as a decimal mark."""
    number = Decimal(str(value))
    number = round_half_up(number, 6).normalize() if places is None else round_half_up(number, places)
    text = f"{number:,f}".replace(",", NO_BREAK_SPACE).replace("-", "−")
    return text if (get_language() or "en").startswith("en") else text.replace(".", ",")


def format_date(value: date | str) -> str:
    day = date.fromisoformat(value) if isinstance(value, str) else value
    return f"{day.day:02}.{day.month:02}.{day.year}"


def month_in_sentence(month: date) -> str:
    """Only English keeps its capital letter there."""
    name = str(MONTHS[month.month])
    return f"{name if (get_language() or 'en').startswith('en') else name.lower()} {month.year}"
