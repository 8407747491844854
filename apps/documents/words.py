from decimal import Decimal

from num2words import num2words

from apps.core.countries import Country


def sum_in_words(amount: Decimal, country: Country) -> str:
    """In the country's language, with the kopecks in figures, as accounting documents have it."""
    words: str = num2words(
        amount, to="currency", lang=country.language, currency=country.currency, cents=False, separator=""
    )
    return words[0].upper() + words[1:]
