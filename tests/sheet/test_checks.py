import json

import pint
import pytest
from hypothesis import given
from hypothesis import strategies as st

from calclib.sheet.checks import utilisation_text
from calclib.sheet.design_check import Check
from calclib.units import ft, inch, m
from tests.support.notebooks import run_cells, run_template
from tests.support.proofreading import proofread
from tests.support.reading import pdf_text


def checked(demand, capacity, relation="<="):
    return run_cells(f"%%calc\nD = {demand}\nC = {capacity}\nD {relation} C  # Bending; 5.1")


def test_a_check_in_the_record():
    run = checked("30 * kN", "40000 * N")
    assert run.status == "pass"
    assert run.check("Bending") == {
        "name": "Bending",
        "clause": "5.1",
        "utilisation": 0.75,
        "passed": True,
        "demand": {"value": 30, "unit": "kN"},
        "capacity": {"value": 40000, "unit": "N"},
        "shown": ["30 kN", "40 kN"],
    }


@pytest.mark.parametrize("demand", ["1.0004", "1.00000002"])
def test_a_failure_by_a_hair_never_looks_like_a_pass(demand):
    run = checked(demand, "1.0")
    assert run.status == "fail"
    assert run.check("Bending")["shown"] == [demand, "1"]
    assert proofread(run.page) == 3
    for text in (run.page.body.get_text(), pdf_text(run.pdf)):
        assert f"utilisation of {demand}." in text
        assert "PASS" not in text


@pytest.mark.parametrize(
    ("demand", "relation", "capacity", "status", "utilisation"),
    [
        ("6 * inch", "<=", "0.5 * ft", "pass", 1),
        ("6 * inch", "<", "0.5 * ft", "fail", 1),
        ("2", ">=", "3", "fail", 1.5),
        ("0 * kN", "<=", "3 * kN", "pass", 0),
        ("1 * kN", "<=", "0 * kN", "fail", None),
        ("1 * kN", "<=", "-2 * kN", "fail", None),
        ("-5 * kN", "<=", "2 * kN", "error", None),
        ("1 * kN", "<=", "2 * m", "error", None),
    ],
)
def test_edges(demand, relation, capacity, status, utilisation):
    record = checked(demand, capacity, relation).record
    assert (record["status"], record["utilisation"]) == (status, utilisation)


def test_nan_is_an_error_and_not_a_pass():
    assert run_cells("sheet.check('A', float('nan'), 1)").status == "error"


def test_a_sheet_without_checks_is_no_pass():
    run = run_cells("%%calc\ny = 2")
    assert run.status == "unchecked"
    assert run.page.select_one(".verdict strong").get_text() == "NOT CHECKED"


def test_one_failure_among_passes_governs():
    run = run_cells("sheet.check('A', 1, 2); sheet.check('B', 3, 2); sheet.check('A', 1, 3)")
    assert (run.status, run.record["governing"], len(run.record["checks"])) == ("fail", "B", 3)


def test_warnings_reach_the_record_and_page_one():
    run = run_cells("sheet.warn('Mind the gap.')")
    assert run.record["warnings"] == ["Mind the gap."]
    assert "Mind the gap." in pdf_text(run.pdf, page=0)


@given(st.floats(0, 1e3), st.floats(1e-3, 1e3), st.sampled_from([m, ft, inch]))
def test_a_check_does_not_depend_on_its_units(demand, capacity, unit):
    one = Check("", demand * m, capacity * m)
    other = Check("", (demand * m).to(unit), capacity * m)
    assert one.passed == other.passed
    assert other.utilisation == pytest.approx(demand / capacity)


@given(st.floats(1, 2, exclude_min=True))
def test_a_utilisation_past_one_is_printed_past_one(utilisation):
    assert float(utilisation_text(utilisation)) > 1


def test_the_record_is_strict_json_with_units_that_stock_pint_reads():
    record = json.loads(json.dumps(run_template("culvert_thrust").record, allow_nan=False))
    stock = pint.UnitRegistry()
    for entry in (*record["inputs"].values(), *record["values"].values()):
        stock.Unit(entry["unit"])
    assert record["format"] == 1
    assert record["inputs"]["span"] == {"value": 15.0, "unit": "ft"}
    thrust = {"value": pytest.approx(14.124, abs=5e-4), "unit": "kip/ft"}
    assert record["values"]["thrust_factored"] == thrust
    assert record["checks"][0]["clause"] == "AASHTO LRFD 12.7.2.3"
    assert {"calclib", "template_sha256", "inputs_sha256"} <= record["provenance"].keys()
