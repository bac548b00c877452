import subprocess
import sys

import pytest

from tests.support.commands import calclib
from tests.support.notebooks import notebook_of, saved
from tests.support.reading import record_at


def test_list_and_inputs(tmp_path):
    assert "culvert_thrust" in calclib("list", cwd=tmp_path).text
    line = next(
        each
        for each in calclib("inputs", "starter", cwd=tmp_path).text.splitlines()
        if "6 m" in each
    )
    assert all(each in line for each in ("span", "Span", "at most 50 m"))


def test_the_help_of_lab_tells_jupyters_options_from_its_own(tmp_path):
    assert "lab [OPTIONS] [JUPYTER_OPTIONS]..." in calclib("lab", "-h", cwd=tmp_path).text


def test_a_new_copy_runs_and_p_overrides_f(tmp_path):
    assert calclib("new", "starter", "my beam", cwd=tmp_path).returncode == 0
    assert calclib("new", "starter", "my beam", cwd=tmp_path).returncode == 2
    (tmp_path / "case.yaml").write_text("span: 4 m\nload: 5 kN/m\n")
    options = (
        "-f",
        "case.yaml",
        "-p",
        "span",
        "12 m",
        "-p",
        "job_number",
        "007",
        "--format",
        "pdf",
    )
    done = calclib("run", "my beam.ipynb", *options, cwd=tmp_path)
    assert (done.returncode, "FAIL" in done.text) == (1, True)
    inputs = record_at(tmp_path / "outputs" / "my beam.json")["inputs"]
    assert [inputs[name]["value"] for name in ("span", "load", "job_number")] == [12, 5, "007"]
    assert {path.suffix for path in (tmp_path / "outputs").glob("[!.]*")} == {
        ".ipynb",
        ".json",
        ".pdf",
    }


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["run", "startr"], "Did you mean 'starter'"),
        (["run", "starter", "-p", "span", "-3 m"], "out of range"),
        (["run", "starter", "--format", "odt"], "Choose html"),
        (["batch", "starter", "missing.csv"], "Check the path"),
    ],
)
def test_bad_input_exits_with_2(tmp_path, arguments, words):
    done = calclib(*arguments, cwd=tmp_path)
    assert done.returncode == 2
    assert words in done.text


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        ("import sys; sys.exit(0)", "called exit"),
        ("1 / 0", "ZeroDivisionError"),
        ("import os; os._exit(0)", "Cell 3 (import os; os._exit(0)) ended its process"),
    ],
)
def test_a_calculation_that_cannot_finish_exits_with_3(tmp_path, cell, words):
    saved(
        notebook_of("sheet.check('A', 1, 2)", cell, "sheet.check('B', 3, 2)"), tmp_path / "a.ipynb"
    )
    done = calclib("run", "a.ipynb", cwd=tmp_path)
    assert done.returncode == 3
    assert words in done.text
    assert record_at(tmp_path / "outputs" / "a.json")["status"] == "error"


def test_any_notebook_is_a_template(tmp_path):
    cells = (
        "import pandas as pd, matplotlib.pyplot as plt",
        "plt.plot([1, 2])",
        "pd.DataFrame({'k': [42]})",
    )
    saved(notebook_of(*cells, setup=None), tmp_path / "plain.ipynb")
    done = calclib("run", "plain.ipynb", cwd=tmp_path)
    assert (done.returncode, "NOT CHECKED" in done.text) == (0, True)
    html = (tmp_path / "outputs" / "plain.html").read_text("utf-8")
    assert "<figure>" in html
    assert ">42</td>" in html


def test_the_help_loads_nothing_that_only_a_run_needs():
    heavy = "{'calclib.account', 'msgspec', 'nbformat', 'numpy'}"
    code = f"import sys, calclib.cli.group; sys.exit(sorted({heavy} & sys.modules.keys()) or None)"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
