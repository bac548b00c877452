from calclib.sheet.tables import table_of
from calclib.units import kN, m


def test_a_column_with_a_blank_has_its_unit_once():
    table = table_of({"P": [None, 1.5 * kN, None, 20 * kN]}, "", "SI", 4)
    assert table["header"] == [["P", {"break": True}, "kN"]]
    assert table["rows"] == [[["–"]], [["1.5"]], [["–"]], [["20.0"]]]


def test_a_cell_may_hold_a_list():
    table = table_of({"Spacings": [[1, 2] * m, None]}, "", "SI", 4)
    assert table["rows"] == [[["1, 2 m"]], [["–"]]]
