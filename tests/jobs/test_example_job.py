"""The example job passes, and the manual's page on lists runs as written among its files."""

import re
from pathlib import Path

import pandas as pd
import pypdfium2
import pytest

import calclib
from tests.formula.test_manual import examples
from tests.support.notebooks import parameters, run_cells
from tests.support.proofreading import true_in_numbers
from tests.support.reading import record_at


@pytest.fixture
def job(tmp_path, monkeypatch):
    monkeypatch.chdir(calclib.new("job", tmp_path / "job"))


def test_a_new_job_replaces_nothing(tmp_path):
    (tmp_path / ".gitignore").write_text("*.bak")
    calclib.new("job", tmp_path)
    assert (tmp_path / ".gitignore").read_text().startswith("*.bak\n/outputs/\n")
    assert "*.pdf binary" in (tmp_path / ".gitattributes").read_text()
    with pytest.raises(calclib.InputError, match="already has"):
        calclib.new("job", tmp_path)


@pytest.mark.slow
def test_it_passes_with_no_condition(job):
    done = calclib.build(jobs=1)
    assert (done.exit_status, done.remarks, calclib.status()) == (0, [], {})
    assert set((done.verdicts | {"basis": "pass"}).values()) == {"pass"}
    records = {name: record_at(Path("outputs", f"{name}.json")) for name in done.verdicts}
    assert records["lifting"]["inputs"]["span"]["value"] == 31
    pile_loads = records["piles"]["values"]["P"]["value"]
    assert sum(pile_loads) == pytest.approx(records["abutment"]["values"]["N_sls"]["value"])
    special = records["girder"]["values"]["support_special"]["value"]
    assert records["abutment"]["inputs"]["R_P"]["value"] == pytest.approx(special)
    with pypdfium2.PdfDocument(done.package) as package:
        text = " ".join(page.get_textpage().get_text_bounded() for page in package)
    assert "its sheet," not in text and text.count(", package page") > 40
    rows = pd.read_csv("forces.csv").merge(pd.read_csv("members.csv").rename(columns=str.title))
    rows = rows.merge(pd.read_csv("sections.csv"), left_on="Section", right_on="name")
    U = abs(rows["N [kN]"]) / (rows["A [cm2]"] * 35.5)
    U += abs(rows["M [kNm]"]) / (rows["W_pl [cm3]"] * 0.355)
    [check] = records["members"]["checks"]
    assert check["utilisation"] == pytest.approx(U.max())
    assert "({}, {}, {:g} m)".format(*rows.loc[U.idxmax()]) in check["name"]
    assert "forces.csv" in str(records["members"]["read"])


def test_the_page_on_lists(job):
    [declared] = examples("lists", "sections: Table")
    cells = examples("lists", "(?:%%calc|import numpy)")
    run = run_cells(parameters(declared), "sheet.inputs()", *cells)
    assert (run.status, run.record["warnings"]) == ("pass", []), run.message
    assert true_in_numbers(run.page) > 20
    names = [each["name"] for each in run.record["checks"]]
    assert {"Lifting (Stem)", "Main beam: Bending"} < set(names)
    assert any(re.fullmatch(r"Bending \(B\d+, ULS\d, [\d.]+ m\)", each) for each in names)
