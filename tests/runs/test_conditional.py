"""A pass with conditions says so wherever it is shown, and a strict run refuses it."""

import openpyxl
import pandas as pd
import pytest
from bs4 import BeautifulSoup
from click.testing import CliRunner

import calclib
from calclib.cli.group import commands
from calclib.export.record_file import exit_status
from tests.support.notebooks import notebook_of, parameters, saved

SENTENCE = "The wall is at least 3 mm <thick>."


@pytest.fixture
def command(tmp_path, monkeypatch):
    cells = (
        parameters('span: Length = "4 m"\nwall: Length = "3 mm"'),
        f"sheet.condition('wall', {SENTENCE!r})",
        "%%calc\nspan <= 5 * m  # Length",
    )
    saved(notebook_of(*cells), tmp_path / "own.ipynb")
    (tmp_path / "a.csv").write_text(
        "case,span,wall,x,Remarks\nguess,2,,-83.1,=1+1\nknown,4,4,007,-a\nlong,6,,2,\n"
    )
    monkeypatch.chdir(tmp_path)

    def invoked(name, *arguments):
        done = CliRunner().invoke(commands, [name, *arguments], standalone_mode=False)
        assert done.exception is None
        return done.return_value, done.output

    return invoked


def test_run_and_export(command):
    for arguments in ("run", "own.ipynb"), ("export", "outputs/own.ipynb"):
        status, text = command(*arguments, "--format", "html")
        assert (status, "own: CONDITIONAL PASS." in text, SENTENCE in text) == (4, True, True)
    status, text = command("run", "own.ipynb", "--strict")
    assert (status, "INVALID" in text, SENTENCE in text) == (2, True, True)
    assert calclib.run("own.ipynb", {"wall": 4}, formats="", strict=True)["status"] == "pass"


def test_a_batch_and_its_summaries(command, tmp_path):
    batch = "batch", "own.ipynb", "a.csv", "--results-only", "--carry", "x", "--jobs", "1"
    _, text = command(*batch)
    assert text.startswith("Inputs from columns: span, wall.\nCarried to the summary")
    assert all(each in text for each in (SENTENCE, "1 conditional", "1 pass", "1 fail"))
    table = pd.read_csv("outputs/summary.csv", dtype=str, keep_default_na=False)
    assert list(table.columns[5:8]) == ["conditions", "x", "Remarks"]
    assert table["status"].tolist() == ["conditional", "pass", "fail"]
    assert table["conditions"].tolist() == [f"CONDITIONAL PASS: {SENTENCE}", "", ""]
    assert table.iloc[:2, 6:8].to_numpy().tolist() == [["-83.1", "'=1+1"], ["007", "'-a"]]
    page = openpyxl.load_workbook("outputs/summary.xlsx").active
    assert (SENTENCE in page["F2"].value, page["G2"].value, page["G3"].value) == (
        True,
        -83.1,
        "007",
    )
    index = BeautifulSoup((tmp_path / "outputs/index.html").read_text("utf-8"), "html.parser")
    row = index.select_one(".badge.conditional").find_parent("tr")
    assert ("CONDITIONAL PASS" in row.text, SENTENCE in row.text) == (True, True)
    assert row["data-status"] in [each.text for each in index.select("option")]
    for flags, status in (["--strict"], "invalid"), ([], "conditional"):
        command(*batch, *flags)
        assert pd.read_csv("outputs/summary.csv")["status"].tolist() == [status, "pass", "fail"]


def test_sweep_and_seek(command):
    for arguments in ("sweep", "own.ipynb", "-v"), ("seek", "own.ipynb"):
        status, text = command(*arguments, "span", "4; 4.5", "--jobs", "1")
        assert (status, SENTENCE in text, "as passing" in text) == (4, True, True)


def test_the_exit_status_of_several_is_the_first_present():
    order = ["error", "invalid", "fail", "conditional", "pass"]
    assert [exit_status(order[n:][::-1]) for n in range(5)] == [3, 2, 1, 4, 0]
