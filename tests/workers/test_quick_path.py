"""Results alone take shortcuts through pint and IPython. They change nothing."""

import json
import operator
import os
import random
import subprocess
import sys

import nbformat
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import calclib
from calclib.export.exporter import exported
from calclib.runs.templates import load_template
from calclib.threads import VARIABLES
from calclib.units import SHORTCUTS, Quantity, define, kg, registry
from calclib.workers.results_run import ResultsRun
from calclib.workers.warm_shell import WarmShell
from tests.support.cases import sample
from tests.support.notebooks import ROOT, notebook_of, parameters, v4
from tests.verification.test_print_is_true import LENGTHS, NUMBERS, VALUES


def record_of(notebook, inputs, *, is_plain):
    cells = [v4.new_code_cell(n.source, metadata=n.metadata) for n in notebook.cells
             if n.cell_type == "code"]  # fmt: skip
    source = "# Parameters\n" + "".join(f"{n} = {each!r}\n" for n, each in (inputs or {}).items())
    if inputs:
        place = next(n for n, c in enumerate(cells) if "parameters" in c.metadata.get("tags", []))
        injected = v4.new_code_cell(source, metadata={"tags": ["injected-parameters"]})
        cells.insert(place + 1, injected)
    notebook, run = nbformat.NotebookNode(cells=cells), None
    shell = WarmShell.afresh(rendering=is_plain)
    if is_plain or not (quick := ResultsRun(notebook)).cells:
        all(map(shell.run_notebook_cell, cells))
    else:
        try:
            run = quick(shell, source * bool(inputs), lambda label: None)
        except calclib.CalcError as error:
            run = error
    record = exported(notebook, "t", "c", (), [], rendered=False, run=run)[0]
    return json.loads(json.dumps(record))


def assert_same(notebook, inputs=None):
    quick = record_of(notebook, inputs, is_plain=False)
    with SHORTCUTS.left_out():
        assert quick == record_of(notebook, inputs, is_plain=True)
    return quick


@pytest.fixture
def undrawn(monkeypatch):
    monkeypatch.setattr("calclib.sheet.calls.svg_of", lambda *_: "")


def test_random_culverts(undrawn):
    chance, notebook = random.Random(1), load_template("culvert_thrust").unexecuted()
    statuses = set()
    for _ in range(30):
        inputs = {
            "span": chance.choice([f"{chance.uniform(5, 28)} ft", f"{chance.uniform(2, 7)} m"]),
            "cover": f"{chance.uniform(1, 40)} ft",
            "basis": chance.choice(["lrfd", "lrfd", "load_factor", "service_load"]),
            "shape": chance.choice(["round", "round", "pipe_arch", "arch"]),
            "remaining_thickness": chance.choice([1, chance.uniform(0.3, 1)]),
            "units": chance.choice(["SI", "US"]),
        }
        statuses.add(assert_same(notebook, inputs)["status"])
    assert statuses == {"conditional", "fail", "invalid"}


@pytest.mark.parametrize("name", calclib.list_templates())
def test_every_template_after_another_case(name, undrawn):
    notebook = load_template(name).unexecuted()
    record_of(notebook, {}, is_plain=False)
    assert assert_same(notebook, sample(name))["checks"] or name == "culvert_methods"


@settings(max_examples=60)
@given(NUMBERS | LENGTHS, st.lists(st.tuples(*[VALUES] * 4), min_size=2, max_size=3))
def test_random_formulas_with_a_users_own_units(source, cases):
    for turn, (a, b, L, d_w) in enumerate(cases):
        own = 'rod = define("rod", 16.5 * ft)\n'
        own += f"a, b, c, L, d_w = {a}, {b}, 2, {L} * rod, {d_w} * mm\n"
        own += f"h = 3 * {'ft' if turn == 2 else 'm'}"
        assert_same(notebook_of(own, f"%%calc\ny = {source}\nif {source} > y / 2:\n    z = y"))


@pytest.mark.parametrize(
    ("cell", "status", "is_quick"),
    [
        ("for _ in range(2):\n    print(1)\nsheet.check('a', 1, 2);", "pass", True),
        ("def f(x):\n    x <= 1  # Limit\nf", "fail", True),
        ("try:\n    sheet.check('a', 1 * m, 2)\nexcept Exception:\n    pass", "error", True),
        ("sheet.refuse('n', 'It is odd.', 'Change it.')", "invalid", True),
        ("raise SystemExit", "error", True),
        ("n = 5", "invalid", True),
        ("%matplotlib inline\nsheet.keep(a=[1.5])", "unchecked", True),
        ("sheet.check('a', len(In), 2)", "fail", False),
        ("%%capture\n1 / 0", "error", False),
        ("pwd", "unchecked", False),
        ("x = = 1", "error", False),
    ],
)
def test_cells_of_every_kind(cell, status, is_quick):
    last = "%%calc\nf(n)" if "def f" in cell else "%%calc\ny = n"
    hidden = v4.new_code_cell("sheet.results(z=2)", metadata={"tags": ["notebook-only"]})
    notebook = notebook_of(parameters("n: int = 1"), "sheet.inputs()", cell, last, hidden)
    assert assert_same(notebook, {"n": 2})["status"] == status
    assert bool(ResultsRun(notebook).cells) == is_quick


def test_a_formula_is_judged_afresh_when_its_operands_change_in_kind():
    cell = "%%calc\ny = max(2 * x, 45)"
    values = ["3", "30.5", "30 * deg", "2 * m", "[1, 50]", "float('inf')", "True", "4 * percent"]
    statuses = [assert_same(notebook_of(f"x = {each}", cell))["status"] for each in values]
    assert statuses == ["unchecked"] * 2 + ["error"] * 2 + ["unchecked"] + ["error"] * 3


UNITS = st.sampled_from(
    [registry.Unit(each) for each in ("", "m", "ft", "kN/m", "kip/in", "deg", "%", "ft/in", "K")]
    + [registry.degC, registry.degF, registry.delta_degC, registry.delta_degF, kg]
    + [define("sack", 25 * kg)]
)
SIZES = VALUES | st.sampled_from([0, 3, np.array([1.5, -2])])
OPERATIONS = [operator.add, operator.sub, operator.mul, operator.truediv, operator.lt, operator.ge]
OPERATIONS += [lambda a, b: a.to(b.units), lambda a, b: a * b.units, lambda a, b: b.m * a / b.m]
OPERATIONS += [lambda a, _: a**2, lambda a, b: (a.units / b.units == a.units, a.dimensionless)]


@settings(max_examples=1000)
@given(st.sampled_from(OPERATIONS), SIZES, UNITS, SIZES, UNITS)
def test_quantities_give_what_pint_gives_to_the_last_bit(operation, a, unit, b, other):
    def outcome():
        try:
            with np.errstate(all="ignore"):
                value = operation(Quantity(a, unit), Quantity(b, other))
        except Exception as error:
            return type(error)
        number = np.asarray(getattr(value, "magnitude", value), dtype=float)
        return number.tobytes(), list(getattr(value, "_units", {}).items())

    quick = outcome()
    with SHORTCUTS.left_out():
        assert quick == outcome()


@pytest.mark.parametrize(("asked", "expected"), [({}, 1), ({"OPENBLAS_NUM_THREADS": "2"}, 2)])
def test_a_kernel_takes_one_thread_unless_the_user_asked_for_more(asked, expected):
    code = (
        "import numpy, IPython\n"
        "IPython.InteractiveShell.instance().run_cell('%load_ext calclib')\n"
        "import scipy.linalg, threadpoolctl\n"
        "print(max(each['num_threads'] for each in threadpoolctl.threadpool_info()))"
    )
    environment = {n: each for n, each in os.environ.items() if n not in VARIABLES} | asked
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=ROOT, env=environment, capture_output=True, check=True
    )
    assert int(done.stdout) == min(expected, os.cpu_count())
