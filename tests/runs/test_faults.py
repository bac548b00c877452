"""A batch under cases that go wrong, interruptions and a disk that will not take a file."""

import errno
import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

import calclib
from calclib.runs.single import Case, job_for
from calclib.runs.templates import load_template
from calclib.workers.pool import shared_worker
from tests.support.notebooks import notebook_of, parameters, saved

DECLARATION = 'act: str = "none"\nload: float = 1\ndata: File = ""'
ACTS = """\
import os, time
with open("ran.txt", "a") as log:
    log.write(f"{load} ")
if act == "raise":
    1 / 0
if act == "hang" or (act == "wait" and not os.path.exists("../go")):
    time.sleep(600)
if act == "pause":
    time.sleep(0.2)
if act == "die":
    os._exit(9)
sheet.check("Load", load, 5)""".replace('"ran.txt"', '"../ran" + ".log"')


@pytest.fixture
def template(tmp_path):
    (tmp_path / "own").mkdir()
    return saved(notebook_of(parameters(DECLARATION), ACTS), tmp_path / "own" / "t.ipynb")


def ran(tmp_path):
    log = tmp_path / "ran.log"
    loads = sorted(map(float, log.read_text().split())) if log.exists() else []
    log.unlink(missing_ok=True)
    return loads


def test_each_fault_names_its_cell_and_the_rest_finish(template, tmp_path):
    cases = pd.DataFrame(
        {"act": ["none", "raise", "hang", "die", "none", "none"], "load": [1, 1, 1, 1, 6, "x"]}
    )
    order = []
    summary = calclib.batch(
        template,
        cases,
        output=tmp_path / "out",
        timeout=2,
        results_only=True,
        progress=lambda r, _: order.append(r["status"]),
    )
    assert summary["status"].tolist() == ["pass", "error", "error", "error", "fail", "invalid"]
    assert order[0] == "invalid"
    for row, words in {1: "ZeroDivisionError", 2: "after 2 s", 3: "exit code 9"}.items():
        assert summary["message"][row].startswith("Cell 4 (import os, time)")
        assert words in summary["message"][row]


def test_jobs_that_are_sent_together_outlive_one_that_dies_or_hangs(
    template, tmp_path, monkeypatch
):
    monkeypatch.setattr("calclib.workers.pool.SPELL", 1e9)
    acts = ["none", "none", "die", "none", "none", "hang", "none", "none"]
    cases = pd.DataFrame({"act": acts, "load": range(8)})
    summary = calclib.batch(
        template, cases, output=tmp_path / "out", timeout=3, results_only=True, jobs=1
    )
    expected = [0, 0.2, -1, 0.6, 0.8, -1, 1.2, 1.4]
    assert summary["utilisation"].fillna(-1).tolist() == pytest.approx(expected)
    runs = ran(tmp_path)
    assert (runs.count(2), runs.count(5)) == (2, 1)  # one that dies is tried twice


def test_a_job_is_not_stopped_for_the_time_that_those_sent_with_it_took(template):
    acts = ("none", "pause", "hang")
    first, *jobs = (job_for(load_template(template), Case("a", {"act": n})) for n in acts)
    with shared_worker() as worker:
        worker.perform(first)
        start = time.monotonic()
        while not isinstance(worker.perform_some(jobs, 2).get(1), calclib.CalcError):
            start = time.monotonic()  # on a busy machine, the spell may end before the second
    assert time.monotonic() - start > 2.2


def test_only_what_changed_is_run_again(template, tmp_path):
    out, data = tmp_path / "out", tmp_path / "data.txt"
    data.write_text("a")
    cases = pd.DataFrame({"load": [1, 2, 3, 4], "data": [None, None, str(data), None]})

    def again(**options):
        calclib.batch(template, cases, output=out, formats="html", jobs=1, **options)
        return ran(tmp_path)

    assert (again(), again()) == ([1, 2, 3, 4], [])
    cases.loc[0, "load"] = 0
    (out / "case_2.html").write_text("tampered")
    data.write_text("b")
    assert again() == [0, 2, 3]
    assert len(again(fresh=True)) == 4
    saved(notebook_of(parameters(DECLARATION), ACTS, "1 / (load - 4)"), template)
    assert len(again()) == 4
    assert {path.suffix for path in out.glob("case_4.*")} == {".json", ".ipynb"}
    assert again() == [4]


@pytest.mark.skipif(os.name == "nt", reason="sends POSIX signals")
@pytest.mark.parametrize("name", ["SIGINT", "SIGKILL"])
def test_the_same_command_resumes_after_an_interruption(template, tmp_path, name):
    (tmp_path / "cases.csv").write_text("act,load\nnone,1\nwait,2\nnone,3\n")
    command = [sys.executable, "-m", "calclib", "batch", template, "cases.csv", "--jobs", "1"]
    process, out = subprocess.Popen(command, cwd=tmp_path), tmp_path / "outputs"
    deadline = time.monotonic() + 120
    while not (out / ".calclib-journal").exists() and time.monotonic() < deadline:
        time.sleep(0.05)
    time.sleep(0.3)
    process.send_signal(getattr(signal, name))
    assert process.wait(30) == {"SIGINT": 130, "SIGKILL": -9}[name]
    assert {path.stem for path in out.glob("[!.]*")} == {"case_1"}
    ran(tmp_path)
    (tmp_path / "go").touch()
    assert subprocess.run(command, cwd=tmp_path, check=False).returncode == 0
    assert ran(tmp_path) == [2, 3]


@pytest.mark.parametrize(
    ("code", "words"), [(errno.ENOSPC, "has room"), (errno.EACCES, "has it open")]
)
def test_a_file_that_cannot_be_written(template, tmp_path, monkeypatch, code, words):
    replace, out, cases = Path.replace, tmp_path / "out", pd.DataFrame({"load": [1, 2]})

    def refusing(self, target):
        if Path(target).name == "case_1.pdf":
            raise OSError(code, os.strerror(code))
        return replace(self, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", refusing)
        summary = calclib.batch(template, cases, output=out, jobs=1)
    assert (summary["status"].tolist(), words in summary["message"][0]) == (["error", "pass"], True)
    assert [*out.glob("case_1*"), *out.glob(".*.part")] == []
    assert calclib.batch(template, cases, output=out, jobs=1).attrs["resumed"] == 1


def test_awkward_names_and_carried_columns(template, tmp_path):
    names = ["a", "A", "a", "../x", "CON", "{y}", "summary", "a~2"]
    cases = pd.DataFrame({"case": names, "load": 1, "Route": "=1+1", "status": "open"})
    summary = calclib.batch(
        template, cases, output=tmp_path / "out", results_only=True, carry=["route", "status"]
    )
    records = [json.loads(path.read_bytes()) for path in (tmp_path / "out").glob("*.json")]
    assert sorted(record["case"] for record in records) == sorted(names)
    assert list(summary.columns[6:8]) == ["Route", "status (carried)"]
    page = openpyxl.load_workbook(tmp_path / "out" / "summary.xlsx").active
    assert (page["G2"].data_type, page["I2"].hyperlink.target, page.freeze_panes) == (
        "s",
        "a.json",
        "B2",
    )
    assert "'=1+1" in (tmp_path / "out" / "summary.csv").read_text()
