"""A notebook that runs again with other values. Expected numbers are w L² / 8, by hand."""

import nbformat
import numpy as np
import papermill
import pytest
from nbformat.v4 import new_code_cell

from calclib import remembered
from calclib.units import m
from tests.support.notebooks import Kernel, Run, notebook_of, parameters, run_cells, saved

INPUTS = """beam: int = 1  # Beam
span: Length = "4 m"  # Span; symbol L
strength: float = 100.0  # Strength"""
WORKING = """%%calc
w = 10 * beam * kN / m
M = w * L**2 / 8
M <= strength * kN * m  # Bending
L <= 10 * m  # Length"""
EACH = 'others = sheet.for_each("Beam {}", beam=[1, 2, 3])'
LATER = "%%calc\nV = w * L / 2\nV <= 50 * kN  # Shear"


def cells(*more):
    return parameters(INPUTS), "sheet.inputs()", WORKING, *more


def used(run):
    assert not run.message
    assert len({each["name"] for each in run.record["checks"]}) == len(run.record["checks"])
    return {each["name"]: round(each["utilisation"], 6) for each in run.record["checks"]}


def test_each_check_counts_at_its_worst_wherever_it_stands():
    run = run_cells(
        *cells(EACH, LATER, "if others:\n    sheet.keep(third=others[3]['V'])", "sheet.verdict()")
    )
    assert used(run) == {"Bending (Beam 3)": 0.6, "Length": 0.4, "Shear (Beam 3)": 1.2}
    assert (run.status, run.value("M"), run.value("third")) == ("fail", 20, 60)
    assert "Shear (Beam 3) governs" in str(run.notebook.cells[-1].outputs)
    assert all(each["number"] for each in run.document["checks"])
    assert "60 kN" in run.page.get_text().replace("\xa0", " ")


def test_a_check_in_a_function_of_an_ordinary_cell_counts_for_each():
    own = "def crushing(w):\n    w <= 25 * kN / m  # Crushing"
    run = run_cells(*cells(EACH, own, "%%calc\ncrushing(w)"))
    assert (run.status, used(run)["Crushing (Beam 3)"]) == ("fail", 1.2)


def test_the_sheets_own_value_is_named_where_it_is_the_worst():
    assert "Bending (Beam 3)" in used(run_cells(*cells(EACH), beam=3))


def test_a_check_or_a_condition_that_only_another_has_counts():
    only = (
        "%%calc if beam == 2\nw <= 40 * kN / m  # Crushing\nsheet.condition('', 'It is propped.')"
    )
    run = run_cells(*cells(EACH, only))
    assert used(run)["Crushing (Beam 2)"] == 0.5
    assert [each["text"] for each in run.record["conditions"]] == ["Beam 2: It is propped."]


@pytest.mark.parametrize("is_below", [False, True])
def test_an_error_in_another_is_never_a_pass(is_below):
    order = ["1 / (beam - 2)", EACH][:: -1 if is_below else 1]
    run = run_cells(*cells(*order))
    assert run.status == "error"
    assert "Beam 2: ZeroDivisionError" in run.message


def test_two_inputs_are_tried_in_every_pair():
    run = run_cells(*cells(EACH, 'sheet.for_each("{} span", span=["4 m", "6 m"]);'))
    assert max(used(run).values()) == 1.35
    assert "Beam 3" in run.record["governing"] and "6" in run.record["governing"]


@pytest.mark.parametrize(
    ("more", "inputs", "status"),
    [
        ((), {}, "pass"),
        ((LATER.replace("50", "25"),), {}, "conditional"),
        ((LATER.replace("50", "25"),), {"span": "4 m"}, "pass"),
        ((EACH,), {}, "conditional"),
    ],
)
def test_a_what_if_that_would_fail_is_a_condition(more, inputs, status):
    ask = "sheet.what_if(lambda t: f'Not 6 m: {t.utilisation:.2f}', 'span', L='6 m')"
    for order in ([ask, *more], [*more, ask]):
        run = run_cells(*cells(*order), **inputs)
        assert run.status == status
        assert status == "pass" or run.record["conditions"][0]["text"][-4:] in ("1.20", "1.35")


def test_again_gives_values_and_leaves_the_notebook_as_it_was(tmp_path):
    file = tmp_path / "moment.txt"
    writes = f"from pathlib import Path\nPath({str(file)!r}).write_text(str(beam))\nprint('once')"
    reads = f"def moment(): return M\nread = int(Path({str(file)!r}).read_text())"
    trial = "t = sheet.again(span=2 * L, beam=2)"
    kept = "sheet.keep(a=t['M'], b=moment(), c=t['read'], u=t.utilisation, ok=t.passed)"
    run = run_cells(*cells(writes, reads, trial, kept))
    assert [run.value(each) for each in ("a", "b", "c", "u", "ok")] == [160, 20, 2, 1.6, False]
    assert (run.status, file.read_text(), str(run.notebook).count("once\\n")) == ("pass", "1", 1)


def test_a_trial_that_is_refused_has_not_passed_and_has_no_values():
    run = run_cells(*cells("t = sheet.again(span='4 kN')\nassert not t.passed\nt['M']"))
    assert "The trial has no M, since it stopped: span" in run.message


def test_only_an_input_can_be_changed():
    assert (
        "'spam' is not an input. Did you mean 'span'?"
        in run_cells(*cells("sheet.again(spam=1)")).message
    )


def test_in_jupyterlab_a_cell_that_runs_again_replaces_what_it_said():
    notebook, kernel = notebook_of(*cells(EACH, LATER, "sheet.verdict()")), Kernel()
    for cell in [
        *notebook.cells,
        *notebook.cells,
        new_code_cell("a_slip", id=notebook.cells[-2].id),
    ]:
        kernel.run(cell)
    notebook.cells[-2].source = LATER.replace("50", "75")
    assert all(map(kernel.run, notebook.cells[-3:]))
    kernel.run(last := new_code_cell("print(sheet.utilisations())"))
    assert last.outputs[0].text.endswith("('Length', 0.4), ('Shear (Beam 3)', 0.8)]\n")


@pytest.mark.slow
def test_under_stock_papermill(tmp_path):
    source = saved(notebook_of(*cells(EACH, LATER)), tmp_path / "in.ipynb")
    papermill.execute_notebook(source, tmp_path / "out.ipynb", {"span": "2 m"}, progress_bar=False)
    assert used(Run(nbformat.read(tmp_path / "out.ipynb", 4)))["Shear (Beam 3)"] == 0.6


def test_a_solver_is_remembered_by_its_arguments_and_each_caller_has_a_copy():
    calls = []
    solver = remembered(lambda x, f=None: calls.append(x) or [x * 2])
    solver(np.ones(2) * m).clear()
    assert solver(np.ones(2) * m)[0].magnitude.tolist() == [2, 2] and len(calls) == 1
    solver(np.ones(2)), solver(1, lambda: 1), solver(1, lambda: 2)
    assert len(calls) == 4


def test_runs_pair_a_check_whatever_is_in_the_name_of_its_row():
    rows = (
        '%%calc\nV = {"Left (fixed)": 3 * kN, "Right (free)": 2 * beam * kN}\nV <= 10 * kN  # Shear'
    )
    run = run_cells(*cells(EACH, rows))
    assert [n["utilisation"] for n in run.record["checks"] if n["name"][:5] == "Shear"] == [0.6]
    assert "Shear (Beam 3, Right (free))" in used(run)
