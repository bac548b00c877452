"""What the language keeps from one line to the next never outlives the value that it came from."""

import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from calclib.formula import formula
from calclib.units import Quantity
from tests.support.calculating import calc, number, words
from tests.support.notebooks import parameters, run_cells

UNITS = st.sampled_from(["m", "mm", "ft", "inch"])
SIZES = st.lists(st.sampled_from([-2.5, 0.0, 0.3048, 1.0, 12.0, 304.8]), min_size=3, max_size=3)


@formula
def mixture(a, b, c):
    return max(a - b, c) * (a + c) / c - min(b, 0 * c) + abs(b) ** 2 / c


@settings(max_examples=30, derandomize=True, deadline=None)
@given(SIZES, SIZES, UNITS, UNITS, UNITS)
def test_a_list_gives_what_each_of_its_entries_gives(a, b, first, second, third):
    a, b, c = Quantity(np.array(a), first), Quantity(np.array(b), second), Quantity(3.0, third)
    pairs = zip(a.m.tolist(), b.m.tolist(), strict=True)
    singly = [mixture(Quantity(p, first), Quantity(q, second), c).m_as("m") for p, q in pairs]
    assert mixture(a, b, c).m_as("m") == pytest.approx(singly, rel=1e-11, abs=1e-11)


@pytest.mark.parametrize(
    ("start", "change", "total"),
    [
        ("x = [1.0, 2.0] * m", "x.ito(mm)", 6),
        ("x = [1.0, 2.0] * m", "x *= 2", 12),
        ("x = [1.0, 2.0] * m", "x[0] = 5 * m", 14),
        ("x = 3 * m", "x = 4 * m", 8),
    ],
)
def test_a_value_that_an_ordinary_cell_changed_is_read_again(start, change, total):
    result = run_cells(f"%%calc\n{start}\ny = x + x", change, "%%calc\ny = sum(x + x)")
    assert number(result, "y", "m") == pytest.approx(total)


def test_a_typed_table_that_was_changed_in_place_is_read_again():
    table, total = 't = {"A": {"h": 1 * m}, "B": {"h": 2 * m}}', "%%calc\ny = sum(t.h)"
    assert number(run_cells(table, total, 't["B"]["h"] = 7 * m', total), "y", "m") == 8


@pytest.mark.parametrize(
    ("lines", "entries", "unit"),
    [
        ("y = [1 * m]\ny.append(500 * mm)\ny.append(0)", [1, 0.5, 0], "m"),
        ("y = [0, 0]\ny.append(2 * kN)", [0, 0, 2], "kN"),
        ("y = [1, 2]\ny.append(2.5)", [1, 2, 2.5], ""),
        ("y = [1, 2] * 2\ny[1] = 2.5", [2, 2.5], ""),
    ],
)
def test_a_list_that_grows_or_is_filled_keeps_its_entries(lines, entries, unit):
    assert number(calc(lines), "y", unit) == pytest.approx(entries)


def test_each_call_in_a_comprehension_has_a_symbol_of_its_own():
    lines = "def f(a):\n    return 2 * a\nf_3 = 1\ny = [f(n) for n in [1, 2, 3, 4]]"
    result = calc(lines)
    assert number(result, "y", "") == pytest.approx([2, 4, 6, 8])
    assert "y=[f,f2,f4,f5]" in words(result)


@pytest.mark.parametrize("line", ["y[i] = i * m", "y.append(i * m)"])
def test_filling_a_list_keeps_no_copy_for_each_pass(line):
    passes, entries = 200, 20_000
    calc(f"y = zeros(2) * m\nfor i in range(2):\n    {line}")
    tracemalloc.start()
    try:
        run = calc(f"y = zeros({entries}) * m\nfor i in range({passes}):\n    {line}\nz = max(y)")
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert number(run, "z", "m") == passes - 1
    assert peak < passes * entries * 8 / 2


def test_an_input_that_was_read_is_barred_once_it_no_longer_applies():
    declared = """\
kind: Optional[str] = None  # Kind; one of plain, ribbed
rib: Length = "1 m"  # Rib; only if kind is not "plain"
"""
    cells = "sheet.inputs()", "%%calc\na = 2 * rib", 'sheet.assume(kind="plain")'
    run = run_cells(parameters(declared), *cells, "%%calc\nb = 3 * rib")
    assert "rib applies only when" in run.record["message"]


@pytest.mark.parametrize(
    ("made", "change"),
    [
        ("np.where(True, 1.0, 2.0) * 1", "k *= 3"),
        ("np.array(1.0)", "k *= 3"),
        ("Quantity(np.array(1.0), '')", "k += 2"),
        ("Quantity(np.float64(7), '')", "k %= 4"),
    ],
)
def test_a_number_that_is_changed_in_place_is_read_afresh(made, change):
    first = f"import numpy as np\nfrom calclib.units import Quantity\nk = {made}"
    run = run_cells(first, "%%calc\na = 10 * k", change, "%%calc\nb = 10 * k\nb <= 20")
    assert (run.record["values"]["b"]["value"], run.record["status"]) == (30, "fail")


def test_a_call_that_takes_one_entry_at_a_time_prints_its_arguments_in_order():
    over = "def over(a, b):\n    if a > b:\n        return a - b\n    return 0\n"
    assert "over(3,P)" in words(calc(over + "P = [1, 5]\ny = over(3, P)"))


def test_a_table_that_holds_no_number_is_kept_out_of_the_record():
    run = run_cells("loads = {'a': 1.0, 'b': float('nan')}", "%%calc\nP = loads\nP['a'] <= 2")
    assert run.record["status"] == "error"
    assert "not a finite number" in run.record["message"]


def test_a_loop_casts_no_doubt_on_a_check_within_its_function():
    checked = "def f(a):\n    r = 2 * a\n    r <= 100\n    return r\n"
    assert calc(checked + "k = 2\nfor i in [1, 2]:\n    y = f(k)").record["status"] == "pass"


def test_a_long_whole_number_keeps_its_digits():
    assert run_cells("sheet.results(n=2**70 + 1)").record["values"]["n"]["value"] == 2**70 + 1
