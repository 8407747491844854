from decimal import Decimal

import pytest
from django.db.models import Sum

from apps.demo.engineering import REAL_PIPES as PIPES
from apps.networks.models import Node, Section
from apps.networks.names import node_key, split_name
from tests.helpers import export, load, said

pytestmark = pytest.mark.usefixtures("installation")
GIVEN = {"network": "Town", "year": "2005"}

HEADER = "Наименование участка\tПодающая труба\t\tОбратная труба\t\tТип прокладки\n\t{d}, мм\tL, м\t{d}, мм\tL, м\t\n"
# Invented, with the faults of tables copied out of printed reports.
PRINTED = (
    "Таблица 7. Трубопроводы\n\n"
    + HEADER.format(d="$d_n$ ")
    + "Котельная № 3-УТ-3-1\t309\t1 200,5\t309\t1 200,5\tПодземная в непроходном канале\n"
    + "УТ-3-1 – УТ2\t207\t88,2 5\t207\t88.25\tнадземная\n\nПродолжение таблицы 7\n"
    + HEADER.format(d="dH")
    + "УТ-2- дом 5\t82\t305\t69\t30,5\tБесканальная\n"
    + "ут2 – дом 6\t\t\t259\t40\tв подвале\n"
    + "ут2 – дом 6\t259\t41\t\t\tв проходном канале\n"
    + "Итого\t\t1634,75\t\t1359,25\t\n"
)


def sections(*fields):
    return list(Section.objects.values_list(*fields))


def test_a_table_from_a_printed_report_is_read_with_warnings():
    report = load("sections", PRINTED, given=GIVEN)
    assert report.errors == []
    assert sections(
        "start__name", "end__name", "supply_dn", "supply_length_m", "return_dn", "return_length_m", "laying"
    ) == [
        ("Котельная № 3", "УТ-3-1", 300, Decimal("1200.5"), 300, Decimal("1200.5"), "channel"),
        ("УТ-3-1", "УТ2", 200, Decimal("88.25"), 200, Decimal("88.25"), "overhead"),
        ("УТ-2", "дом 5", 80, 305, 65, Decimal("30.5"), "channelless"),
        ("УТ2", "дом 6", None, None, 250, 40, "indoor"),
        ("УТ2", "дом 6", 250, 41, None, None, "tunnel"),
    ]
    for expected in (
        "read as inner diameters",
        "looks wrapped",
        "differ in length",
        "one pipe only: 2",
        "do not join",
        "УТ-2 = УТ2",
    ):
        assert expected in said(report.warnings)


def test_importing_it_again_or_its_export_changes_nothing():
    load("sections", PRINTED, given=GIVEN)
    for again in (load("sections", PRINTED, given=GIVEN), load("sections", export("sections"))):
        assert (again.errors, again.unchanged, Section.objects.count(), Node.objects.count()) == ([], 5, 5, 6)


def test_a_zuluthermo_export_is_in_metres():
    text = (
        "Sys;Наименование начала участка;Наименование конца участка;Длина участка, м;"
        "Внутpенний диаметp подающего тpубопpовода, м;Внутренний диаметр обратного трубопровода, м;"
        "Толщина изоляции подающего тр-да, м;Год ввода в эксплуатацию;Вид прокладки тепловой сети\n"
        "7;ЦТП;К-4;250,5;0,207;0,15;0,06;1991;Подземная бесканальная\n"
    )
    assert load("sections", text.encode("cp1251"), given={"network": "Z"}).errors == []
    assert sections("name", "supply_dn", "return_dn", "return_length_m", "year") == [
        ("ЦТП – К-4", 200, 150, Decimal("250.5"), 1991)
    ]


@pytest.mark.parametrize(
    ("header", "sizes"),
    [
        ("Ду", "200 80"),
        ("Диаметр наружный, мм", "219 89"),
        ("Внутрішній діаметр", "207 82"),
        ("Діаметр", "219 89"),
        ("DN", "219 89"),
    ],
)
def test_any_of_the_three_diameters_gives_the_nominal_one(header, sizes):
    rows = "".join(f"A – B{size};{size};10;channel\n" for size in sizes.split())
    assert load("sections", f"Участок;{header};Длина, м;Прокладка\n{rows}", given=GIVEN).errors == []
    assert sections("supply_dn", "return_dn") == [(200, 200), (80, 80)]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("A – B,100,,,,channel", "needs both a diameter and a length"),
        ("A – B,,,,,channel", "at least one pipe"),
        ("A – B,100,-5,,,channel", "greater than or equal to 0"),
        ("A – B,100,5,,,подземная", "is not one of"),
        ("A – B,0.1,5,,,channel", "not a whole number"),
        ("A – B,5,5,,,channel", "greater than or equal to 10"),
    ],
)
def test_a_faulty_row_is_refused_with_its_cause(row, cause):
    report = load("sections", f"name,supply_dn,supply_length_m,return_dn,return_length_m,laying\n{row}\n", given=GIVEN)
    assert cause in said(report.errors)
    assert "row 2" in said(report.errors)


@pytest.mark.parametrize(
    ("name", "nodes"),
    [
        ("ТК-1 – склад «Сбыт -2»", ("ТК-1", "склад «Сбыт -2»")),
        ("ТК-1 - ТК-2", ("ТК-1", "ТК-2")),
        ("ТК1-ТК2", ("ТК1", "ТК2")),
        ("ТК-1-2-ТК-1-3", ("ТК-1-2", "ТК-1-3")),
        ("ЦТП-Школа", ("ЦТП", "Школа")),
        ("ТК-1-2", None),
        ("Участок 5", None),
    ],
)
def test_a_name_is_split_only_where_it_tells(name, nodes):
    assert split_name(name, {node_key("ЦТП"), node_key("школа")}) == nodes


def test_the_demo_network_has_the_studys_lengths():
    assert load("sections", PIPES.read_bytes(), given=GIVEN).created == 165
    totals = Section.objects.aggregate(Sum("supply_length_m"), Sum("return_length_m"))
    assert [round(total, 2) for total in totals.values()] == [Decimal("12024.33"), Decimal("12839.80")]
