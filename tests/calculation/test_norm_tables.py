import numpy as np
import pytest

from apps.calculation.norms.tables import read_document, read_table

TABLES = [
    (name, number) for name in ("order-325", "nkrekp-1188", "method-2004") for number in read_document(name)["tables"]
]


@pytest.mark.parametrize(("document", "number"), TABLES)
def test_norms_grow_with_diameter_and_temperature(document, number):
    table = read_table(document, number)
    for column in table.values():
        assert (np.diff(column.dn) > 0).all()
        assert (np.diff(column.norms) >= 0).all()
    for group in () if number == "3.8 condensate" else ("long", "short", "supply"):
        columns = [column.norms for name, column in table.items() if group in name or " " not in name]
        assert len(columns) < 2 or (np.diff(columns, axis=0) > 0).all()


# The two documents were transcribed apart and print the same norms in different units.
@pytest.mark.parametrize(
    ("order_table", "order_columns", "other_table", "other_columns"),
    [
        ("1.2", "50|75|100|125", "3.2", "45|70|95|120"),
        ("1.3", "65|90|110", "3.1", "52.5|65|75"),
        ("2.1", "20 long|50 long|100 long|150 long", "3.4", "20|50|100|150"),
        ("2.1", "20 short|50 short|100 short|150 short", "3.5", "20|50|100|150"),
        ("2.2", "50 long|100 long|150 long", "3.6", "50|100|150"),
        ("2.2", "50 short|100 short|150 short", "3.7", "50|100|150"),
        ("2.5", "50 short|65 short|90 short", "3.9", "return 65|supply 65|supply 90"),
        ("2.5", "50 long|65 long|90 long", "3.10", "return 65|supply 65|supply 90"),
        ("2.3", "50 short|65 short|90 short", "3.11", "return 65|supply 65|supply 90"),
        ("2.3", "50 long|65 long|90 long", "3.12", "return 65|supply 65|supply 90"),
    ],
)
def test_the_two_methods_print_the_same_older_norms(order_table, order_columns, other_table, other_columns):
    for ours, theirs in zip(order_columns.split("|"), other_columns.split("|"), strict=True):
        kcal, watts = read_table("order-325", order_table)[ours], read_table("nkrekp-1188", other_table)[theirs]
        shared = np.intersect1d(kcal.dn, watts.dn)
        assert len(shared) > 15
        assert kcal.at(shared) == pytest.approx(watts.at(shared) / 1.163, abs=1.7)
