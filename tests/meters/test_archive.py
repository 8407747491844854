"""The reports here are invented, in the manner of real makes."""

from datetime import date, datetime, time, timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.billing.closing import close_month
from apps.contracts.models import Membership, Subscriber
from apps.core.tabular import window
from apps.meters.archive.days import archive_days, gaps
from apps.meters.models import ArchiveRow, Attachment, Meter, Reading
from tests import spreadsheets as save
from tests.helpers import export, load, rows_of, said, text_of
from tests.season import DECEMBER

pytestmark = pytest.mark.usefixtures("season")
DAYS = [("01.03.2025", "2,5", "90", "40", "50", "49,5", "24"), ("02.03.2025", "2", "80", "40", "50", "49,5", "22:30")]
STORED = [["2025-03-01", 2.5, 90, 40, 50, 49.5, 24], ["2025-03-02", 2, 80, 40, 50, 49.5, 22.5]]


def read(content, **options):
    return load("archive", content, **{"given": {"meter": "0042"}} | options)


def stored():
    rows = (list(row.values())[1:8] for row in rows_of(export("archive")))
    return [[start, *(float(value) if value else None for value in values)] for start, *values in rows]


@pytest.mark.parametrize(
    "header",
    [
        "Дата;Q, Гкал;t1, °C;t2, °C;M1, т;M2, т;Траб, ч",
        ";Qо;T1;T2;G1;G2;ВНР",
        "Сутки;ТС1 Qтс;ТС1 tпод;ТС1 tобр;ТС1 Mпод;ТС1 Mобр;Tнар, ч",
        "Время;Тепловая энергия;Температура в подающем трубопроводе;Температура "
        "в обратном;Масса подача;Масса обратка;Время наработки",
        "Доба;Теплова енергія, Гкал;t подавальний, °С;t зворотний, °С;Маса подача, т;Маса зворотна, т;Час роботи, год",
        "Дата;Qсут;t1ср;t2ср;M1сут;M2сут;Время счета, ч",
        "Период;Q1-Q2;Трубопровод 1 t, °C;Трубопровод 2 t, °C;Трубопровод 1 M, т;Трубопровод 2 M, т;Tи, ч",
        "Date;Heat (Gcal);Supply temperature;Return temperature;Supply mass;Return mass;Operating time",
        "Дата;Ввод 1;;;;;\n;Е1;t 1;t 2;М 1;М 2;Тнорм\n;Гкал;°C;°C;тонн;тонн;час",
    ],
)
def test_columns_are_recognised_by_meaning(header):
    assert read("\n".join([header, *map(";".join, DAYS)])).errors == []
    assert stored() == STORED


@pytest.mark.parametrize(
    "other",
    [
        "Qг, Гкал",
        "Qгвс",
        "Q ГВС, Гкал",
        "Q нарастающим итогом, Гкал",
        "Q1, Гкал",
        "Qот",
        "dt",
        "M1-M2, т",
        "tхв",
        "t3",
        "V1, м3",
        "G1, т/ч",
        "ВОС, ч",
        "Время нештатной работы, ч",
        "P1",
    ],
)
def test_a_neighbouring_column_is_not_mistaken_for_ours(other):
    rows = [f"Дата;{other};Q;t1;t2;M1;M2;Траб", *(";".join([day[0], "7", *day[1:]]) for day in DAYS)]
    assert read("\n".join(rows)).errors == []
    assert stored() == STORED


@pytest.mark.parametrize(("header", "value"), [("Q, ГДж", "10,467"), ("Q, МВт·ч", "2,9075"), ("Q, Мкал", "2 500")])
def test_energy_is_converted(header, value):
    read(f"Дата;{header}\n01.03.2025;{value}\n")
    assert stored()[0][1] == 2.5


def test_the_periods_heat_is_preferred_to_a_counter_beside_it():
    read("Дата;Q, Гкал;Q за сутки, Гкал\n01.03.2025 Сб;902,5;2,5\n")
    assert stored()[0][:2] == ["2025-03-01", 2.5]


def test_heat_with_no_unit_is_in_the_meters_own():
    assert "GJ" in said(read("Дата;Q\n01.03.2025;10,467\n", given={"meter": "0043"}).warnings)
    assert stored()[0][1] == 2.5


@pytest.mark.parametrize(
    ("stamps", "starts"),
    [
        (["01.03.25 23", "02.03.25 23"], ["2025-03-01", "2025-03-02"]),
        (["01.03.25 24:00", "02.03.25 24:00"], ["2025-03-01", "2025-03-02"]),
        ([datetime(2025, 3, 1), datetime(2025, 3, 2)], ["2025-03-01", "2025-03-02"]),
        (["01.03.25 23:00", "02.03.25 00:00"], ["2025-03-01T23:00:00", "2025-03-02T00:00:00"]),
        (["01.03.25 23:00", "01.03.25 24:00"], ["2025-03-01T22:00:00", "2025-03-01T23:00:00"]),
    ],
)
def test_hours_are_told_from_days(stamps, starts):
    read(save.as_xlsx([["Дата", "Q"], [stamps[0], 0.2], [stamps[1], 0.1]]))
    assert [row[0] for row in stored()] == starts


def test_the_hour_may_stand_in_a_column_of_its_own():
    read(save.as_xlsx([["Дата", "Время", "Q"], [date(2025, 3, 1), time(5), 0.2], [date(2025, 3, 1), time(6), "---"]]))
    assert [row[:2] for row in stored()] == [["2025-03-01T05:00:00", 0.2], ["2025-03-01T06:00:00", None]]


def test_the_counters_under_a_report_are_not_its_rows():
    rows = [
        "Дата|Q|t1",
        "01.03.25|2.5|90",
        "02.03.25|2|80",
        "Среднее|2.25|85",
        "Итого|4.5|",
        "Показания на конец периода",
        "Дата|Q|t1",
        "03.03.25|904.5|80",
    ]
    assert "own total" not in said(read("\n".join(rows)).warnings)
    assert [row[1] for row in stored()] == [2.5, 2]


def test_a_total_that_the_rows_do_not_reach_is_pointed_out():
    assert "total is 6.500, but its rows add up to 4.500" in said(
        read("Дата;Q\n01.03.25;2,5\n02.03.25;2\nИтого:;6,5\n").warnings
    )


def test_one_file_may_hold_several_meters_reports():
    text = "".join(
        f"Заводской номер {serial}\nДата;Q, Гкал\n01.03.25;{gcal}\nИтого;{gcal}\n\n"
        for serial, gcal in (("42", 1), ("43", 2))
    )
    assert load("archive", text).warnings == []
    assert list(ArchiveRow.objects.order_by("energy_gcal").values_list("meter__serial", flat=True)) == ["0042", "0043"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("Дата;Q\n01.03.25;901,5\n02.03.25;904\n03.03.25;906\n", "running total"),
        ("Дата;Q;t1;t2;M1\n01.03.25;901,5;90;40;50\n02.03.25;904;90;40;49\n", "running total"),
        ("Дата;Q нарастающим\n01.03.25;901,5\n", "energy_gcal"),
        ("Дата;Q1;Q2\n01.03.25;5;3\n", "Say which one"),
        ("Дата;Q\n01.03.25;2\n01.03.25;3\n", "also at row 2"),
        ("Дата;Q\n01.01.25;70\n01.02.25;60\n01.03.25;50\n", "rows are months"),
        ("Дата;Q;t1\n01.03.25;2;900\n", "less than or equal to 400"),
    ],
)
def test_a_doubtful_report_is_refused(content, cause):
    assert cause in said(read(content).errors)
    assert stored() == []


def test_a_wrong_unit_shows_against_mass_and_temperatures():
    assert "4.19 times" in said(read("Дата;Q;t1;t2;M1\n01.03.25;10,467;90;40;50\n").warnings)


def test_a_later_report_fills_gaps_but_does_not_rewrite_a_closed_month(unsigned):
    read("Дата;Q;t1\n01.12.24;2;90\n02.12.24;-;-\n")
    close_month(DECEMBER, None)
    assert "closed month" in said(read("Дата;Q\n01.12.24;2,1\n").errors)
    report = read("Дата;Q\n01.12.24;2\n02.12.24;1,5\n03.12.24;1\n")
    assert (report.unchanged, report.changed, report.created) == (1, 1, 1)
    assert [row[1:3] for row in stored()] == [[2, 90], [1.5, None], [1, None]]


@settings(max_examples=40)
@given(
    st.lists(st.sampled_from(["0,25", "0,1", "0", "0,125", "", "-", " 0,2", "1e-1"]), min_size=20, max_size=60),
    st.sampled_from(["%Y-%m-%dT%H:%M:00", "%d.%m.%y %H:%M"]),
)
def test_blocks_of_rows_are_read_as_single_rows_are(cells, pattern):
    hours = [datetime(2025, 3, 1) + timedelta(hours=hour) for hour in range(len(cells))]
    text = "meter;Дата;Q, Гкал\n" + "".join(
        f"0042;{hour:{pattern}};{cell}\n" for hour, cell in zip(hours, ["0,3", *cells[1:]], strict=True)
    )
    values = [0.3, *(float(cell.replace(",", ".")) if cell.strip("-") else None for cell in cells[1:])]
    with transaction.atomic(), pytest.MonkeyPatch.context() as patch:
        patch.setattr(window, "BLOCK_LINES", 3)
        assert load("archive", text).errors == []
        assert [row[:2] for row in stored()] == [
            [hour.isoformat(), value] for hour, value in zip(hours, values, strict=True)
        ]
        transaction.set_rollback(True)


@pytest.mark.parametrize(
    "bad",
    [
        "0042,2025-06-01T00:00,nan",
        "0042,2025-06-31T00:00,1",
        "9,2025-06-01T00:00,1",
        "0042,2025-06-01T00:00,1,2",
        "0042,2025-06-01T00:00,999999",
    ],
)
def test_a_fault_deep_in_a_long_file_is_placed(bad):
    rows = [f"0042,{datetime(2025, 1, 1) + timedelta(hours=hour):%Y-%m-%dT%H:%M},0.{hour % 3}" for hour in range(1500)]
    assert [
        error.place for error in load("archive", "\n".join(["meter,starts_at,energy_gcal", *rows, bad])).errors
    ] == ["row 1502"]


def test_days_show_gaps_and_abnormal_time(sign_in):
    read("Дата;Q;Траб\n01.03.25;2;21:30\n04.03.25;2;24\n")
    read("Дата;Q;t1;M1;Траб\n03.03.25 00:00;0,2;90;3;1\n03.03.25 01:00;0,1;70;1;0,5\n")
    meter = Meter.objects.get(serial="0042")
    days = archive_days(meter, date(2025, 3, 1), date(2025, 3, 5))
    assert [(day.missing_h, day.abnormal_h) for day in days] == [(0, 2.5), (24, 0), (22, 0.5), (0, 0)]
    assert (days[2].supply_c, gaps(days)) == (85, [(date(2025, 3, 2), date(2025, 3, 3), 46)])
    assert "02.03.2025 – 03.03.2025 (46 h)" in text_of(sign_in("clerk").get(meter.get_absolute_url()))


@pytest.fixture
def attach(sign_in):
    client = sign_in("subscriber")
    Membership.objects.create(user=client.user, subscriber=Subscriber.objects.get(name="Alpha"))

    def post(text):
        data = {"energy": "1400", "date": "2025-03-21", "report": SimpleUploadedFile("отчёт.xls", text.encode())}
        return text_of(client.post(f"/my/meters/{Meter.objects.get(serial='0042').pk}/", data, follow=True))

    return post


def test_a_subscribers_report_goes_into_their_archive(attach):
    assert "attached and read" in attach("Дата;Q\n01.03.25;2,5\n")
    assert ArchiveRow.objects.get().meter.serial == "0042"


@pytest.mark.parametrize(
    "text", ["meter;Дата;Q\n0043;01.03.25;2,5\n", "Зав. № 0043\nДата;Q\n01.03.25;2,5\n", "<html>a scan"]
)
def test_a_report_that_is_foreign_or_unreadable_is_kept_and_the_reading_stands(attach, sign_in, text):
    assert "could not be read" in attach(text)
    assert (ArchiveRow.objects.count(), Reading.objects.filter(date="2025-03-21").count()) == (0, 1)
    download = sign_in("clerk").get(f"/attachments/{Attachment.objects.get().pk}/file/")
    assert (download.getvalue().decode(), download["Content-Type"]) == (text, "application/octet-stream")


def test_reports_are_limited_in_size_and_number(attach):
    assert "the limit is 5 MB" in attach("x" * (5 * 2**20 + 1))
    pages = [attach(f"report {number}") for number in range(11)]
    assert ("At most 10" in pages[-2], "At most 10" in pages[-1], Attachment.objects.count()) == (False, True, 10)
