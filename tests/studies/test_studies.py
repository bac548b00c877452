import pytest

import calclib
from tests.support.commands import calclib as command
from tests.support.notebooks import notebook_of, parameters, saved

# The starter's deflection limit, solved for the span.
LONGEST_SPAN = (384 * 200e9 * 8356e-8 / (5 * 12e3 * 360)) ** (1 / 3)


def test_the_answer_is_the_closed_form_rounded_to_the_safe_side():
    found = calclib.seek("starter", "span", greatest=True)
    assert LONGEST_SPAN - 0.001 < float(found.value.removesuffix(" m")) <= LONGEST_SPAN
    assert (found.record["status"], found.record["governing"]) == ("pass", "Deflection")


@pytest.fixture
def windows(tmp_path):
    """It passes from 2.49 to 2.51, which is narrower than a step, and from 7 to 8."""
    check = "sheet.check('A', 1 + min(abs(x - 2.5) - 0.01, abs(x - 7.5) - 0.5) + abs(n - 40), 1)"
    cell = parameters("x: float = 7.5  # x; 0 to 11\nn: int = 40  # n; 1 to 500")
    return saved(notebook_of(cell, check), tmp_path / "t.ipynb")


def test_passing_need_not_be_monotonic(windows):
    assert [calclib.seek(windows, "x", greatest=each).value for each in (False, True)] == [2.49, 8]
    assert calclib.seek(windows, "n").value == 40
    assert calclib.seek(windows, "x", [9, 7.2, 1, 7.9]).value == 7.2
    at_once = calclib.seek(windows, "x", "7.2 to 9", jobs=1)
    assert "end of the range" in at_once.message and len(at_once.tried) == 2


def test_when_nothing_passes_it_says_so(tmp_path):
    done = command("seek", "starter", "span", "10 to 20 m", cwd=tmp_path)
    assert (done.returncode, "No span passes" in done.text, "nearest is 10 m" in done.text) == (
        1,
        True,
        True,
    )


def test_a_sweep_against_the_closed_form_and_its_plot():
    table = calclib.sweep("starter", {"span": "4000 mm to 8 m", "load": ["12 kN/m", 6]}, steps=5)
    expected = (table["span [m]"] / LONGEST_SPAN) ** 3 * table["load [kN/m]"] / 12
    deflected = table["governing"] == "Deflection"
    assert table["utilisation"][deflected].tolist() == pytest.approx(expected[deflected].tolist())
    assert len(table) == 10
    legend = [text.get_text() for text in calclib.plot_sweep(table).legends[0].texts]
    assert sorted(legend) == ["Bending", "Deflection", "Pass boundary"]


def test_a_capacity_of_nothing_is_plotted_as_the_worst(tmp_path):
    cells = parameters("a: float = 1\nb: float = 1"), "sheet.check('A', a, b)"
    template = saved(notebook_of(*cells), tmp_path / "t.ipynb")
    figure = calclib.plot_sweep(calclib.sweep(template, {"a": [1, 3], "b": [0, 4]}))
    assert figure.axes[0].collections[0].get_array().tolist() == [[2, 2], [0.25, 0.75]]
    assert calclib.plot_sweep(calclib.sweep(template, {"b": [0, 4]})).axes[0].get_ylim()[1] < 2


def test_a_sweep_from_the_command_line_keeps_its_bad_cases(tmp_path):
    done = command("sweep", "culvert_thrust", "-v", "span", "10 ft; 20 ft; 40 ft", cwd=tmp_path)
    assert (done.returncode, "long-span" in done.text) == (2, True)
    assert (tmp_path / "outputs" / "sweep.csv").read_text("utf-8-sig").count("\n") == 4
    assert (tmp_path / "outputs" / "sweep.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("name", "values", "words"),
    [
        ("spam", "1 to 2", "Did you mean 'span'"),
        ("span", "1 kN to 2 kN", "wrong dimension"),
        ("load", None, "declares no range"),
    ],
)
def test_bad_input_is_named(name, values, words):
    with pytest.raises(calclib.InputError, match=words):
        calclib.seek("starter", name, values)
