import io
import zipfile
from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.db import transaction
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.boilerhouses.models import WeatherDay
from apps.contracts.models import Contract, Point, Price, Subscriber
from apps.contracts.models.annexes import VOLUME_FIELDS
from apps.core.models import Change
from apps.core.tabular import limits
from apps.core.tabular.kinds import importable_kinds
from apps.meters.models import Meter, Reading
from tests import spreadsheets as save
from tests.helpers import export, load, said
from tests.season import TABLES
from tests.tariff import load_plant

pytestmark = pytest.mark.usefixtures("season")

HEADERS = [
    ["tariff", "starts_on", "price"],
    ["ТАРИФ", "Действует с", "Цeна, руб./Гкал"],
    ["Тариф", "Дата початку", "Цiна"],
]
TEXT_WRITERS = [
    *(
        lambda rows, d=d, e=e: save.as_text(rows, d, e)
        for d in ",;\t"
        for e in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1251", "cp866")
    ),
    save.as_ruled_text,
    save.as_html,
    save.as_excel_xml,
]
WORKBOOK_WRITERS = [save.as_xlsx, save.as_xls, save.as_ods]
prices = st.dictionaries(
    st.tuples(
        st.sampled_from(["Основной", "Льготный, зимний", "0042", 'ООО "Ромашка"; опт']),
        st.dates(date(2000, 1, 1), date(2060, 1, 1)),
    ),
    st.decimals("0.01", 99999, places=2),
    min_size=1,
    max_size=6,
)


@st.composite
def price_files(draw):
    wanted, write = draw(prices), draw(st.sampled_from(TEXT_WRITERS) | st.sampled_from(WORKBOOK_WRITERS))
    mark, gap, pattern = (
        draw(st.sampled_from(choices)) for choices in (".,", ["", " "], ["%d.%m.%Y", "%Y-%m-%d", "%d/%m/%y"])
    )
    typed = write in WORKBOOK_WRITERS and draw(st.booleans())
    order, header = draw(st.permutations(range(3))), draw(st.sampled_from(HEADERS))
    header = [header[at] for at in order]
    rows = [*draw(st.sampled_from([[], [["Цены на тепловую энергию, 2026 год"], []]])), header]
    for (name, day), price in wanted.items():
        row = (
            [name, day, float(price)]
            if typed
            else [name, day.strftime(pattern), f"{price:,}".replace(",", gap).replace(".", mark)]
        )
        rows += [[row[at] for at in order], *draw(st.sampled_from([[], [], [[]], [header], [["Страница 2"], header]]))]
    total = [["Итого", "", "123"][at] for at in order]
    rows += draw(
        st.sampled_from([[], [total], [[], ["Исполнитель: экономист"]], [[], ["Месяц", "Объём"], ["1", "250"]]])
    )
    return write(rows), wanted


@settings(max_examples=250)
@given(price_files())
def test_a_table_in_any_dialect_reads_the_same(file):
    content, wanted = file
    with transaction.atomic():
        assert load("tariffs", content).errors == []
        stored = Price.objects.exclude(tariff__name="Main").values_list("tariff__name", "starts_on", "price")
        assert {(name, day): price for name, day, price in stored} == wanted
        transaction.set_rollback(True)


ROWS = [line.split(",") for line in TABLES["readings"].splitlines()]
SOUND_FILES = [write(ROWS) for write in (save.as_text, save.as_html, save.as_excel_xml, *WORKBOOK_WRITERS)]


@st.composite
def damaged_files(draw):
    content = bytearray(draw(st.sampled_from(SOUND_FILES)))
    for _ in range(draw(st.integers(1, 4))):
        at = draw(st.integers(0, len(content)))
        content[at : at + draw(st.sampled_from([0, 1, 9, 10**6]))] = draw(st.binary(max_size=4))
    return bytes(content)


@settings(max_examples=200)
@given(st.binary() | damaged_files(), st.sampled_from(sorted(importable_kinds())))
def test_random_bytes_never_crash_and_write_nothing_on_error(content, kind):
    changes = Change.objects.count()
    with transaction.atomic():
        report = load(kind, content)
        assert not report.errors or Change.objects.count() == changes
        transaction.set_rollback(True)


CELLS = [
    "",
    "-",
    "0",
    "1",
    "5",
    "24",
    "-3,5",
    "1e9",
    "99999999999999",
    "01.02.2025",
    "01.02.2025 24:00",
    "31.12.9999",
    "North",
    "Main",
    "A",
    "A1",
    "0042",
    "channel",
    "Gcal",
    "да",
    "Итого",
    "a – b",
    "\0",
]


@pytest.fixture
def money(season):
    load("payments", "number,date,amount,contract\n7,2025-01-20,10.50,A\n")
    load("balances", "contract,date,amount\nA,2024-11-30,500\n")
    load("volumes", f"contract,year,{','.join(VOLUME_FIELDS)}\nA,2025{',1.5' * 12}\n")
    load("consumers", "network,node,point\nTown,K1,A1\n")
    load("relaying-prices", "dn,price\n100,5000\n")
    load("norms", "table,basis,laying,dn,difference_c,norm,unit\nMine,Tests,indoor,100,50,12.5,kcal\n")
    load("parts", "name,kind,dn,kvs,price\nV,control-valve,20,4,100\n")
    load_plant()


@pytest.mark.usefixtures("money")
@settings(max_examples=300)
@given(
    st.sampled_from(sorted(importable_kinds())),
    st.lists(st.tuples(st.integers(0, 30), st.sampled_from(CELLS)), max_size=4),
)
def test_odd_values_under_good_headers_never_crash(kind, changes):
    rows = [line.split(",") for line in export(kind).splitlines()[:2]]
    rows += [["0042", "2025-02-01", "1", "70", "40", "30", "30", "24", "24"]] if kind == "archive" else []
    for at, cell in changes:
        rows[1][at % len(rows[1])] = cell
    report = load(kind, save.as_text(rows), dry_run=True)
    assert report.errors or report.warnings or report.created + report.changed + report.unchanged


@pytest.mark.parametrize("kind", importable_kinds())
def test_export_then_import_changes_nothing(kind, sign_in, money):
    Subscriber.objects.filter(name="Alpha").update(name="=Alpha, «А»", address="'+1")
    load("archive", "meter,starts_at,energy_gcal,working_h\n0042,2025-03-01,2.5,23.5\n0043,2025-03-01T23:00,0.1,1\n")
    before, changes, admin = export(kind), Change.objects.count(), sign_in("administrator")
    files = [before]
    url = {
        "archive": f"/meters/{Meter.objects.get(serial='0043').pk}/archive/",
        "tariffs": "/prices/",
        "supplier": None,
        "balances": None,
    }.get(kind, f"/{kind}/")
    for language in ("ru", "uk", "en") if url else ():
        admin.cookies["django_language"] = language
        files += [admin.get(url, {"export": file_format}).getvalue() for file_format in ("csv", "xlsx")]
    for file in files:
        report = load(kind, file)
        assert (report.errors, report.created, report.changed) == ([], 0, 0)
        assert report.unchanged
        assert "not used" not in said(report.warnings)
    assert (export(kind), Change.objects.exclude(action="downloaded").count()) == (before, changes)


def test_a_template_is_read_by_its_own_import(sign_in):
    admin = sign_in("administrator")
    for kind in importable_kinds():
        assert (
            said(load(kind, admin.get(f"/import/{kind}/template/").getvalue()).warnings)
            == "The table has a header but no rows."
        )


def test_one_bad_row_stops_them_all_and_every_fault_is_placed():
    report = load("readings", "Прибор;Дата;Показание\n0042;21.03.2025;1400\n0042;32.03.2025;x\n9999;21.03.2025;1\n")
    assert [(error.place, error.column) for error in report.errors] == [
        ("row 3", "«Дата» (date)"),
        ("row 3", "«Показание» (energy)"),
        ("row 4", "«Прибор» (meter)"),
    ]
    assert not Reading.objects.filter(date="2025-03-21").exists()


@pytest.mark.parametrize(("price", "warnings"), [("7.900", 1), ("7.90", 0), ("7,900", 0)])
def test_a_point_that_may_part_thousands_among_semicolons_is_warned_of(price, warnings):
    report = load("tariffs", f"tariff;starts_on;price\nNew;2026-01-01;{price}\n")
    assert (report.created, len(report.warnings)) == (1, warnings)


def test_a_dry_run_writes_nothing():
    assert load("tariffs", "tariff,starts_on,price\nNew,2026-01-01,5\n", dry_run=True).created == 1
    assert Price.objects.count() == 2


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('meter,date,energy\n0042,2025-03-21,"1,400"\n', "thousands or decimals"),
        ("meter;date;energy\n0042;2025-03-21;1.400\n0042;2025-04-21;1500,5\n", "thousands or decimals"),
        ("meter,date,energy\n0042,2025-03-21,1400,5\n", "more cells than the header"),
        ("meter,date,energy\n0042,2025-03-21,1400\n0042,2025-03-21,1401\n", "also at row 2"),
        ("meter,date,energy\n0042,2025-03-21,1400\n0043\n", "row 3, column date: The value is missing"),
        ("meter,date,energy\n0042,2025-03-21,1200\n", "does not run back"),
        ("meter;date;Показание, ГДж\n0042;2025-03-21;1400\n", "counts in Gcal"),
        ("meter;date;energy;Показание\n0042;2025-03-21;1400;1500\n", "Say which one"),
        ('meter,date,energy\n"0042,2025-03-21,1400\n0043,2025-03-21,400\n', "Row 2: a quotation mark"),
        ("meter,date,energy\n1.2E+11,2025-03-21,1\n", "has shortened this number"),
        ("meter,date,energy\n0042,2025-03-21,#REF!\n", "not a number"),
        ("meter,date,energy\n\nx,y,z\n1,2,\n0042,2025-03-21,1400\n", "looks like data"),
        ("meter,when\n0042,2025-03-21\n", "date (Date), energy (Reading)"),
        ("Прибор;Дата;Показание\n".encode() + b"\xff0042;21.03.2025;1400\n", "not all in utf-8"),
        (b"", "is empty"),
        (b"%PDF-1.7", "not a table"),
        (SOUND_FILES[3][:-40], "damaged"),
    ],
)
def test_what_is_ambiguous_or_broken_is_refused_with_the_cause(content, cause):
    assert cause in said(load("readings", content).errors)


@pytest.mark.parametrize(("decimal", "energy"), [(".", 1400), (",", None)])
def test_the_user_settles_the_decimal_mark(decimal, energy):
    load("readings", 'meter,date,energy\n0042,2025-03-21,"1,400"\n', decimal=decimal)
    # As 1.4 it is below the last reading, and refused for that.
    assert Reading.objects.filter(date="2025-03-21").values_list("energy", flat=True).first() == energy


def test_units_are_converted_from_a_row_of_their_own():
    rows = [
        ["Точка", "Договор", "Котельная", "Нагрузка", "", "tвн"],
        ["", "", "", "отопления", "ГВС", ""],
        ["", "", "", "кВт", "ГДж/ч", "°С"],
        [1, 2, 3, 4, 5, 6],
        ["X", "A", "North", 232.6, 0.41868, 18],
    ]
    assert load("points", save.as_xlsx(rows)).errors == []
    assert Point.objects.values_list("heating_gcal_h", "hot_water_gcal_h").get(code="X") == (
        Decimal("0.2"),
        Decimal("0.1"),
    )
    rows[2][3] = "м"
    assert "cannot be converted" in said(load("points", save.as_xlsx(rows)).errors)


def test_leading_zeros_survive_a_spreadsheet():
    def pad(workbook):
        workbook.active["A2"].number_format = "000000"

    load(
        "contracts",
        save.as_xlsx([["contract", "subscriber", "starts_on", "tariff"], [77, "Delta", 45658, "Main"]], adjust=pad),
    )
    assert Contract.objects.get(number="000077").starts_on == date(2025, 1, 1)
    report = load("readings", save.as_xlsx([ROWS[0], [42, date(2025, 3, 21), 1400]]))
    assert (report.created, "without its leading zeros" in said(report.warnings)) == (1, True)


def test_every_visible_sheet_with_the_table_is_read():
    def hide_last(workbook):
        workbook.worksheets[-1].sheet_state = "hidden"

    sheets = [[["Пояснения"]], *([HEADERS[0], [name, "2026-01-01", 5]] for name in "XYZ")]
    content = save.as_xlsx(*sheets, adjust=hide_last)
    assert load("tariffs", content, dry_run=True, sheet="Лист3").created == 1
    report = load("tariffs", content)
    assert (report.created, len(report.warnings)) == (2, 2)


def test_a_name_that_starts_like_a_total_is_data():
    assert (
        load("contracts", "subscriber,contract,starts_on,ends_on,tariff\nTotal Service,7,2025-01-01,,Main\n").created
        == 1
    )


def zip_of(name, content):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/workbook.xml", "")
        archive.writestr(name, content)
    return file.getvalue()


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: zip_of("xl/sharedStrings.xml", bytes(41 * limits.MB)), "too large when unpacked"),
        (lambda: zip_of("xl/worksheets/sheet1.xml", b"<c/>" * 10**6), "too much besides its rows"),
        (lambda: b"<table>" + b" " * limits.MARKUP_MB * limits.MB, "the limit is 10 MB"),
        (lambda: b"a," * 2**21, "line is longer"),
        (lambda: b"a," * 600 + b"a\n", "more than 500 columns"),
        (lambda: b"tariff,starts_on,price\n" + b"x,y,z\n" * 300_000, "more than 100000 rows"),
        (lambda: b"<table><tr><td colspan=999999999>x", "more than 500 columns"),
        (lambda: b"tariff,starts_on,price\n" + b"x,1,z\n" * 500, "too many errors"),
    ],
)
def test_a_file_past_a_limit_is_refused(make, cause):
    assert cause in said(load("tariffs", make()).errors)


def station(hours):
    rows = [
        f'"{date(2025, 4, 2) + timedelta(days=hour // 24):%d.%m.%Y} {hour % 24:02}:00";"{air_c}";"750.1";"-9";'
        for hour, air_c in hours
    ]
    return "\n".join(
        [
            "# Метеостанция Тест, выборка с 01.04.2025, все дни",
            "#",
            '"Местное время в Тесте";"T";"Po";"Tn"',
            *reversed(rows),
        ]
    )


def test_a_stations_archive_is_averaged_to_days_and_incomplete_ones_are_flagged():
    report = load(
        "weather",
        station([(hour, "" if hour == 27 else hour / 10) for hour in range(0, 51, 3)]),
        given={"source": "North"},
    )
    assert "03.04.2025, 04.04.2025" in said(report.warnings)
    days = WeatherDay.objects.filter(date__gt="2025-04-01").order_by("date").values_list("air_c", "incomplete")
    # 8.4 / 8; then 27.6 less the missing 2.7, over 7; then one observation.
    expected = [(Decimal("1.05"), False), (Decimal("3.56"), True), (Decimal("4.8"), True)]
    assert list(days) == expected
    load("weather", station([(18, 9), (21, 9)]), given={"source": "North"})
    assert list(days.all()) == expected


def test_slashed_dates_that_could_be_month_first_are_pointed_out():
    text = "tariff,starts_on,price\nNew,7/1/2026,5\n"
    assert "read day first" in said(load("tariffs", text).warnings)
    assert load("tariffs", f"{text}New,13/1/2026,6\n").warnings == []


def test_a_western_code_page_is_asked_about():
    content = "tariff,starts_on,price\nRésumé,2026-01-01,5\n".encode("cp1252")
    assert "encoding is not clear" in said(load("tariffs", content).errors)
    load("tariffs", content, encoding="cp1252")
    assert Price.objects.filter(tariff__name="Résumé").exists()


def test_wednesday_is_not_a_mean():
    assert load("archive", "День;Дата;Q;t1\nСр;05.03.25;2;\n", given={"meter": "0042"}).created == 1


def test_a_table_without_tax_numbers_finds_the_subscriber_by_name():
    load("contracts", "contract,subscriber,starts_on,tariff\nA2,Alpha,2025-01-01,Main\n")
    assert Subscriber.objects.get(name="Alpha").contracts.count() == 2
