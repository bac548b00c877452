"""The warm worker gives what a fresh kernel gives, and nothing of one case reaches the next."""

import json
import shutil
import subprocess
import sys

import nbformat
import pandas as pd
import pdfplumber
import pytest

import calclib
from calclib.runs.templates import load_template
from calclib.workers import pool
from tests.support.commands import module
from tests.support.notebooks import ROOT, notebook_of, parameters, saved


def rounded(record):
    """A kernel's linear algebra runs on several threads, which moves the last bits."""
    return json.loads(json.dumps(record), parse_float=lambda text: f"{round(float(text), 7):z.8g}")


@pytest.mark.parametrize("name", calclib.list_templates())
def test_every_template_is_as_under_stock_papermill(name, tmp_path):
    done = module(
        "papermill", load_template(name).path, f"{name}.ipynb", "-p", "units", "US", cwd=tmp_path
    )
    assert done.returncode == 0, done.text
    stock = calclib.export_notebook(tmp_path / f"{name}.ipynb", formats="html")
    calclib.run(name, {"project": "the case before"}, tmp_path / "before", formats="")
    warm = calclib.run(name, {"units": "US"}, tmp_path / "warm", formats="html")
    assert [each["path"] for each in stock.pop("read") + warm.pop("read")] == [f"{name}.ipynb"]
    assert rounded(warm) == rounded(stock)
    warm_sheet, stock_sheet = (
        (folder / f"{name}.html").read_bytes() for folder in (tmp_path / "warm", tmp_path)
    )
    assert warm_sheet.partition(b"<body>")[2] == stock_sheet.partition(b"<body>")[2]
    nbformat.validate(nbformat.read(tmp_path / "warm" / f"{name}.ipynb", 4))
    calclib.batch(
        name,
        pd.DataFrame({"case": [name], "units": ["US"]}),
        output=tmp_path / "bare",
        results_only=True,
    )
    del warm["lines"], warm["origins"], warm["title"]  # the account of a printed sheet
    warm["read"] = []
    assert json.loads((tmp_path / "bare" / f"{name}.json").read_bytes()) == warm


def test_papermill_takes_the_engine_by_name(tmp_path):
    template = load_template("starter").path
    options = "--engine", "calclib", "-p", "span"
    assert (
        module("papermill", template, "out.ipynb", *options, "12 m", cwd=tmp_path).returncode == 0
    )
    assert calclib.export_notebook(tmp_path / "out.ipynb", formats="")["status"] == "fail"
    bad = module("papermill", template, "out.ipynb", *options, "12 kN", cwd=tmp_path)
    assert (bad.returncode != 0, "wrong dimension" in bad.text) == (True, True)


def test_the_engine_logs_the_cells_output(tmp_path):
    cells = "print('said', 6 * 7)", "import sys; print('moaned', file=sys.stderr)", "111 * 3"
    saved(notebook_of(*cells), tmp_path / "t.ipynb")
    options = "--engine", "calclib", "--log-output", "--stdout-file", "out.txt"
    done = module("papermill", "t.ipynb", "out.ipynb", *options, cwd=tmp_path)
    assert all(each in done.text for each in ("said 42", "moaned", "333")), done.text
    assert (tmp_path / "out.txt").read_text() == "said 42\n"


def test_a_worker_runs_its_parents_calclib_wherever_that_was_found(tmp_path):
    """Here in the working folder, as when the path to a checkout is misread from a .pth file."""
    home = tmp_path / "Ingénierie सेतु"
    shutil.copytree(ROOT / "calclib", home / "calclib")
    notebook = notebook_of("import calclib\nsheet.keep(home=calclib.__file__)")
    arguments = "run", saved(notebook, tmp_path / "t.ipynb"), "--format", "html"
    subprocess.run([sys.executable, "-m", "calclib", *arguments], cwd=home, check=True)
    record = json.loads((home / "outputs" / "t.json").read_bytes())
    assert (home / "calclib" / "__init__.py").samefile(record["values"]["home"]["value"])


LOOKING = """\
import builtins, os, sys, handcalcs, helper, matplotlib.pyplot as plt, numpy as np, pandas as pd
from calclib.codes import irc6
sheet.code_values(W=irc6.LANE_WIDTHS)
sheet.keep(seen=repr([
    "left" in globals(), hasattr(builtins, "left"), os.environ.get("LEFT"), os.getcwd(),
    helper.calls, plt.rcParams["lines.linewidth"], plt.get_fignums(),
    np.get_printoptions()["precision"],
    pd.get_option("display.max_rows"), handcalcs.global_config._config["display_precision"],
    irc6.GUST_FACTOR.value, W[0].m, len(sys.path),
]))"""
MEDDLING = """\
if meddle:
    left = builtins.left = os.environ["LEFT"] = "behind"
    os.chdir("..")
    helper.calls += 1
    plt.rcParams["lines.linewidth"] = 9
    plt.figure()
    np.set_printoptions(precision=1)
    pd.set_option("display.max_rows", 3)
    handcalcs.set_option("display_precision", 1)
    irc6.GUST_FACTOR = irc6.LIFT_COEFFICIENT
    W *= 2
    sys.path.append("x")
    sheet.check("Left behind", 2, 1)"""


def test_nor_does_a_unit_that_it_defines_or_a_change_to_an_installed_package(tmp_path):
    cells = (
        parameters("feet: int = 1"),
        "import psutil\nfrom calclib.units import registry\nregistry.define(f'bay = {feet} ft')",
        "sheet.results(L=(1 * registry.bay).m_as('ft'), left=psutil.POSIX == 7)\npsutil.POSIX = 7",
    )
    template, cases = saved(notebook_of(*cells), tmp_path / "t.ipynb"), {"feet": [20, 20, 30]}
    summary = calclib.batch(template, pd.DataFrame(cases), {}, tmp_path, jobs=1, results_only=True)
    assert summary["L"].tolist() == pytest.approx([20, 20, 30])
    assert not summary["left"].any()


@pytest.mark.parametrize(
    "meddling",
    ["_, irc6.GUST_FACTOR = 1, None", "setattr(irc6, 'GUST_FACTOR', None)", "import helper"],
)
def test_a_code_value_is_put_back_however_it_was_replaced(meddling, tmp_path):
    (tmp_path / "helper.py").write_text("from calclib.codes import irc6\nirc6.GUST_FACTOR = None")
    looking = "from calclib.codes import irc6\nsheet.results(is_lost=irc6.GUST_FACTOR is None)"
    template = saved(notebook_of(parameters("n: int = 1"), looking, meddling), tmp_path / "t.ipynb")
    cases = pd.DataFrame({"n": [1, 2]})
    summary = calclib.batch(template, cases, {}, tmp_path, jobs=1, results_only=True)
    assert summary["is_lost"].tolist() == [False, False]


def test_nothing_of_one_case_reaches_the_next(tmp_path):
    (tmp_path / "helper.py").write_text("calls = 0")
    template = saved(
        notebook_of(parameters("meddle: bool = False"), LOOKING, MEDDLING), tmp_path / "t.ipynb"
    )
    summary = calclib.batch(
        template,
        pd.DataFrame({"meddle": [False, True, False]}),
        output=tmp_path / "out",
        jobs=1,
        formats="html",
    )
    assert summary["status"].tolist() == ["unchecked", "fail", "unchecked"], summary["message"]
    assert summary["seen"][2] == summary["seen"][0]


def test_a_pdf_holds_nothing_of_the_sheet_before(tmp_path):
    """Typst reuses layouts from one sheet to the next, and their pictures share names."""

    def pages(path):
        with pdfplumber.open(path) as pdf:
            return [page.to_image(72).original.tobytes() for page in pdf.pages]

    calclib.run("culvert_thrust", {"cover": "9 ft", "project": "Before"}, tmp_path / "before")
    calclib.run("culvert_thrust", {"cover": "2 ft"}, tmp_path / "warm")
    module("calclib", "run", "culvert_thrust", "-p", "cover", "2 ft", "-o", "cold", cwd=tmp_path)
    before, warm, cold = (
        pages(tmp_path / each / "culvert_thrust.pdf") for each in ("before", "warm", "cold")
    )
    assert warm == cold != before


def test_a_worker_is_renewed_after_many_sheets_and_not_for_results(tmp_path, monkeypatch):
    monkeypatch.setattr(pool, "_SHEETS_A_PROCESS", 2)
    monkeypatch.setattr(pool, "_MOST_AT_ONCE", 1)
    cells = parameters("n: int = 1"), "import os\nsheet.inputs()", "%%calc\npid = os.getpid()"
    template, cases = (
        saved(notebook_of(*cells), tmp_path / "t.ipynb"),
        pd.DataFrame({"n": range(5)}),
    )

    def processes(**options):
        pool.close_idle()
        pids = calclib.batch(template, cases, output=tmp_path / "out", jobs=1, **options)["pid"]
        return pd.factorize(pids)[0].tolist()

    assert processes(formats="html") == [0, 0, 1, 1, 2]
    assert processes(results_only=True, fresh=True) == [0] * 5
