import re
from datetime import date, datetime, time, timedelta
from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.core.tabular.cells import CellError, as_text, read_text, shield
from apps.core.tabular.dates import parse_date, parse_stamp, parse_time_of_day
from apps.core.tabular.headers import read_header
from apps.core.tabular.numbers import NumberReader
from apps.core.tabular.plain_numbers import parse_plain_decimals


@pytest.mark.parametrize(
    ("cell", "number"),
    [
        ("12,5", "12.5"),
        ("1 234,5", "1234.5"),
        ("1\u00a0234", "1234"),
        ("−7", "-7"),
        ("– 7,1", "-7.1"),
        ("1,234.5", "1234.5"),
        ("1.234.567", "1234567"),
        (",5", "0.5"),
        ("1,2E-3", "0.0012"),
        ("+3", "3"),
        (0.1 + 0.2, "0.3"),
    ],
)
def test_numbers(cell, number):
    assert NumberReader().read(cell) == Decimal(number)


@pytest.mark.parametrize(
    "cell", ["1 2", "1,2,3", "nan", "inf", "1_000", "12 кг", "٣", "1e999", True, date(2025, 1, 2), "5-6"]
)
def test_what_is_not_a_number(cell):
    with pytest.raises(CellError):
        NumberReader().read(cell)


@pytest.mark.parametrize("cell", ["22:57", "22:57:00", "22ч 57мин", "22,95", time(22, 57), timedelta(minutes=1377)])
def test_durations(cell):
    assert NumberReader().read_hours(cell) == Decimal("22.95")


@pytest.mark.parametrize(
    "cell",
    [
        "2026-02-03",
        "03.02.2026",
        "3/2/26",
        "03,02,26",
        "03.02.26г.",
        "3 февраля 2026 г.",
        "3 лютого 2026 року",
        "03-Feb-26",
        "February 3, 2026",
        "46056",
        46056.0,
        "20260203",
        "02.02.2026 24:00",
        "2026-02-03T10:00:00+03:00",
        datetime(2026, 2, 3, 9),
    ],
)
def test_dates(cell):
    assert parse_date(cell) == date(2026, 2, 3)


@pytest.mark.parametrize("cell", ["02/13/2026", "30.02.2026", "2026", "03.02", "1.2.3", "03.02.2026 25:00", "вчера"])
def test_what_is_not_a_date(cell):
    with pytest.raises(CellError, match="not a date"):
        parse_date(cell)


@pytest.mark.parametrize("cell", ["5", 5, 5.0, "05:00", "05-06", "05:00-06:00", time(5)])
def test_times_of_day(cell):
    assert parse_time_of_day(cell) == timedelta(hours=5)


@pytest.mark.parametrize(
    ("rows", "unit"),
    [
        (["Длина, км"], "km"),
        (["Q", "ГДж"], "GJ"),
        (["Навантаження (Гкал/год)"], "Gcal/h"),
        (["t1,\n°С"], "°C"),
        (["Цена, руб./ГДж"], "/GJ"),
        (["Год"], None),
    ],
)
def test_units_in_headers(rows, unit):
    assert getattr(read_header(rows).unit, "name", None) == unit


@given(
    st.decimals(-(10**9), 10**9, places=4),
    st.sampled_from(["", " ", "\u00a0"]),
    st.sampled_from(".,"),
    st.sampled_from("-−"),
)
def test_a_number_survives_any_spelling(number, gap, mark, minus):
    assert NumberReader().read(f"{number:,f}".replace(",", gap).replace(".", mark).replace("-", minus)) == number


@given(
    st.dates(date(1970, 1, 1), date(2069, 12, 31)),
    st.sampled_from(["%d.%m.%Y", "%d/%m/%y", "%Y-%m-%d", "%d %b %Y", "%d-%m-%y 00:00"]),
)
def test_a_date_survives_any_spelling(day, pattern):
    assert parse_date(day.strftime(pattern)) == day


@given(st.text("=+-@'ab ", min_size=1).map(as_text).filter(bool))
def test_shielded_text_comes_back_as_it_was(text):
    assert shield(text)[0] not in "=+-@"
    assert read_text(shield(text), from_text_file=True) == text


@given(st.text("0123456789.,:-/ TeE+г", max_size=24) | st.floats() | st.integers() | st.datetimes())
def test_any_cell_is_read_or_refused(cell):
    for read in (parse_stamp, parse_time_of_day, NumberReader().read_hours):
        try:
            assert read(cell) is not None
        except CellError as error:
            assert str(error)  # noqa: PT017


@given(
    st.lists(
        st.text("0123456789.,-", max_size=16) | st.decimals(-(10**6), 10**6, places=5).map(str), min_size=1, max_size=4
    )
)
@settings(max_examples=1000)
def test_numbers_in_bulk_are_exactly_what_float_gives_or_are_declined(texts):
    try:
        values = parse_plain_decimals("".join(f"{text}\n" for text in texts))
    except ValueError:
        assert not all(re.fullmatch(r"(-?\d{1,7}([.,]\d{1,5})?)?", text) for text in texts)
    else:
        assert np.array_equal(values, [float(text.replace(",", ".") or "nan") for text in texts], equal_nan=True)
