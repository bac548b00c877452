"""A pass that rests on something the user has not said."""

import pytest

from calclib.export.exporter import exported
from tests.support.notebooks import parameters, run_cells

THICK = "The wall is at least 3 mm thick."


def wall(names='"thickness"', **inputs):
    declared = "load: float = 1\nthickness: Optional[float] = None\nice: bool = False"
    stated = f"sheet.condition({names}, {THICK!r})"
    check = "sheet.check('Wall', load, 2)"
    return run_cells(parameters(declared), stated, check, "sheet.verdict()", **inputs)


def test_a_condition_is_recorded_and_shown():
    run = wall()
    assert run.status == "conditional"
    assert run.record["conditions"] == [{"input": "thickness", "text": THICK}]
    shown = str(run.notebook.cells[-1].outputs)
    assert "CONDITIONAL PASS" in shown
    assert THICK in shown


@pytest.mark.parametrize(
    ("names", "inputs", "left"),
    [
        ('"thickness"', {"thickness": 3}, []),
        ('"thickness"', {"thickness": None}, ["thickness"]),
        ('"thickness"', {"load": 3}, []),
        ('"ice"', {"ice": False}, []),
        ('""', {"thickness": 3}, [""]),
        ('"thickness, ice"', {"thickness": 3}, ["thickness, ice"]),
        ('["thickness", "ice"]', {"thickness": 3, "ice": True}, []),
    ],
)
def test_giving_the_inputs_or_failing_leaves_no_condition(names, inputs, left):
    run = wall(names, **inputs)
    assert not run.message
    assert [each["input"] for each in run.record["conditions"]] == left


def test_a_condition_must_name_an_input():
    assert "'thicknes' is not an input" in wall('"thicknes"').message


def test_a_strict_run_refuses_only_a_conditional_pass():
    def strictly(**inputs):
        return exported(wall(**inputs).notebook, "wall", "a", ["html"], [], strict=True)

    record, sheets = strictly()
    assert (record["status"], record["conditions"], sheets) == ("invalid", [], {})
    assert f"thickness: {THICK}" in record["message"]
    assert strictly(thickness=3)[0]["status"] == "pass"
    assert strictly(load=3)[0]["status"] == "fail"
