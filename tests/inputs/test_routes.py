"""One record, whether a value is typed into the parameters cell or given for the run."""

import re

import nbformat
import papermill
import pytest

import calclib
from calclib.export.exporter import exported
from calclib.inputs.apply_rules import Settling
from calclib.inputs.declaration import declared_inputs, typed_in_cell
from calclib.inputs.origins import originals
from calclib.inputs.settings import SETTINGS
from calclib.runs.single import Case, job_for
from calclib.runs.templates import load_template
from calclib.units import Quantity
from calclib.units.display import unit_text
from calclib.workers.warm_shell import WarmShell
from tests.support.notebooks import (
    Run,
    executed,
    notebook_of,
    parameters,
    run_cells,
    run_template,
    saved,
    v4,
)

RELEASED = {f"{n.name} {n.release}": n.parameters.split("\n") for n in originals() if n.release}


def declaration(notebook):
    return next(cell for cell in notebook.cells if "parameters" in cell.metadata.get("tags", []))


def with_value(source, name, value):
    changed, count = re.subn(
        rf"(?m)^({name}: .*? = ).*?(  #|$)", lambda found: f"{found[1]}{value!r}{found[2]}", source
    )
    assert count == 1
    return changed


def with_line(source, name, line):
    return re.sub(rf"(?m)^{name}: .*", lambda _: line, source)


def results(record):
    return {key: each for key, each in record.items() if key != "provenance"} | {
        "inputs_sha256": record["provenance"].get("inputs_sha256")
    }


def record_of(cells, **inputs):
    """For results alone, with the inputs injected unchecked."""
    cells = [v4.new_code_cell(cell.source, metadata=cell.metadata) for cell in cells]
    if inputs:
        source = "# Parameters\n" + "".join(f"{n} = {value!r}\n" for n, value in inputs.items())
        place = cells.index(declaration(nbformat.NotebookNode(cells=cells))) + 1
        cells.insert(place, v4.new_code_cell(source, metadata={"tags": ["injected-parameters"]}))
    shell = WarmShell.afresh(rendering=False)
    all(map(shell.run_notebook_cell, cells))
    notebook = nbformat.NotebookNode(cells=cells)
    return results(exported(notebook, "t", "c", (), [], rendered=False)[0])


def code_of(name, edit=lambda source: source):
    notebook = load_template(name).unexecuted()
    declaration(notebook).source = edit(declaration(notebook).source)
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def another_value(declared):
    """One that is allowed, and is not the default. A quantity is in another unit."""
    if declared.choices:
        return next(each for each in declared.choices if each != declared.default)
    if declared.kind == "Table":
        return [{column.name: 1 for column in declared.columns}]
    if not declared.is_numeric:
        others = {"bool": not declared.default, "list": [1], "dict": {}}
        return others.get(declared.kind, "typed")
    limits = [limit for _, limit in declared.bounds]
    if declared.default is not None:
        value = declared.read_default()
        limits = [value, next((each for each in limits[::-1] if each != value), 2 * value)]
    limits = limits or [Quantity(100, declared.unit)]
    value = 0.9 * limits[0] + 0.1 * (limits[1] if len(limits) > 1 else 2 * limits[0])
    if declared.kind == "int":
        return int(limits[0]) + (1 if limits[-1] > limits[0] else -1)
    if declared.unit is None:
        return float(value)
    value = value if value.m else Quantity(1, declared.unit)
    for unit in ("cm", "cm**2", "kPa", "N/mm", "N", "N*m", "N/m**3", "hour", declared.unit):
        if value.is_compatible_with(unit):
            return f"{value.m_as(unit):.6g} {unit_text(Quantity(1, unit).units)}"


@pytest.mark.parametrize("template", calclib.list_templates())
def test_every_input_is_read_alike_typed_or_given(template, monkeypatch):
    """All that a later cell can know of an input is settled by the cell that reads them."""
    for rules in ("fill", "faults", "conditions"):  # these values are not chosen to suit each other
        monkeypatch.setattr(Settling, rules, lambda *_, **__: {})
    loaded = load_template(template)
    cells = code_of(template)[:3]
    assert "\nsheet.inputs()" in f"\n{cells[2].source}"
    source = cells[1].source
    assert record_of(cells)["given"] == []
    values = {n: another_value(loaded.inputs[n]) for n in re.findall(r"(?m)^(\w+):", source)}
    values.pop("inputs_from", None)  # it needs a record, and test_links.py tries its routes
    # A quarter of the inputs at a time, so that the others are seen to stay as shipped.
    for start in range(4):
        some = dict(list(values.items())[start::4])
        given = record_of(cells, **job_for(loaded, Case("c", some)).parameters)
        assert given["given"] == list(some)
        typed = retyped = source
        for name, value in some.items():
            typed = with_value(typed, name, value)
            retyped = with_line(retyped, name, f"{name} = {value!r}")
        for edited in (typed, retyped):
            assert record_of([cells[0], parameters(edited), cells[2]]) == given


@pytest.mark.parametrize("release", RELEASED)
def test_a_released_cell_is_known_though_lines_are_renamed_added_and_removed(release):
    lines = RELEASED[release]
    places = {line.partition(":")[0]: n for n, line in enumerate(lines)}
    edited = [*lines, "mine: float = 2  # My own"]
    inputs = declared_inputs("\n".join(lines))
    # Two that no rule names.
    words = re.findall(r"\w+", " ".join(part for n in inputs.values() for part in n.rule_parts))
    free = [n for n in places if n in inputs and {n, inputs[n].symbol}.isdisjoint(words)]
    first, second = [places[n] for n in free if n not in SETTINGS][-2:]
    edited[first], edited[second] = "old_" + lines[first], ""
    name = next(name for name, each in inputs.items() if each.default)
    value = another_value(inputs[name])
    source = with_value("\n".join(edited), name, value)
    assert typed_in_cell(declared_inputs(source)) == {name: value}


@pytest.mark.parametrize(
    ("line", "given"),
    [
        ('span: Length = "3.6 m"  # Span; symbol S; at least 6 in', "3.6 m"),
        ("span: Length = 12  # Span; symbol S; at least 6 in", 12),
        ("span = 12", 12),
        ('span = "15 ft"', "15 ft"),
        ('span = "12 ft"  # as surveyed', "12 ft"),
        ('span: Length = "12 ft"  # as surveyed', "12 ft"),
        ("span = 12 * ft", "12 ft"),
        ('span: Length = "15 ft"  # Span; symbol S; at least 6 in\nspan = "3.6 m"', "3.6 m"),
        ('span: Length = "4 kN"  # Span; symbol S; at least 6 in', "4 kN"),
        ('span = "2 in"', "2 in"),
    ],
)
def test_ways_of_typing_a_value(line, given):
    typed = code_of("culvert_thrust", lambda source: with_line(source, "span", line))
    one, other = record_of(typed), record_of(code_of("culvert_thrust"), span=given)
    assert one == other


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ('spna = "12 ft"', "Did you mean 'span'"),
        ("spna = 12 * ft", "Did you mean 'span'"),
        ("gamma_EV = 2.5", "code_overrides"),
        ("gamma_EV: float = 2.5  # Earth factor", "code_overrides"),
        ("H_min = 4 * ft", "its own value"),
        ("S = 12 * ft", "symbol of span"),
        ("span = 2 * 6 * ft", "plain value"),
        ("code_overrides = {'gamma_EB': 2}", "Did you mean 'gamma_EV'"),
    ],
)
def test_a_typed_line_that_cannot_be_used_is_refused(line, advice):
    record = record_of(code_of("culvert_thrust", lambda source: f"{source}\n{line}"))
    assert record["status"] == "invalid"
    assert advice in record["message"]


def test_a_value_that_nothing_reads_is_warned_of():
    record = record_of(code_of("starter", lambda source: f"{source}\npoint_force = 5"))
    assert "nothing uses it" in record["warnings"][0]


@pytest.mark.parametrize("line", ['span = "8 m"', 'span: Length = "8 m"'])
def test_a_value_in_a_later_cell_is_used_before_the_inputs_are_read_and_refused_after(line):
    cells, later = code_of("starter"), v4.new_code_cell(line)
    early = [*cells[:2], later, *cells[2:]]
    assert record_of(early) == record_of(cells, span="8 m")
    assert "sets it again" in record_of(early, span="7 m")["message"]
    assert "after the inputs were read" in record_of([*cells[:3], later, *cells[3:]])["message"]


def test_a_bare_number_for_a_copy_is_in_the_unit_that_its_cell_shows(tmp_path):
    cells = code_of("starter", lambda source: with_value(source, "span", "20 ft"))
    assert record_of(cells, span=10)["inputs"]["span"] == {"value": 3.048, "unit": "m"}
    copy = saved(notebook_of(*cells, setup=None), tmp_path / "copy.ipynb")
    swept = calclib.sweep(copy, {"span": "10 ft to 20 ft"}, steps=2)
    assert list(swept["span [ft]"]) == pytest.approx([10, 20])


def notes(run):
    rows = [row.select("td") for row in run.page.select("tr")]
    return {row[0].get_text(): row[3].get_text() for row in rows if len(row) == 4}


OWN = 'width: Length = "2 m"  # Width\ndepth: Length = "1 m"  # Depth\ngap: Optional[Length] = None  # Gap; 0 mm to 90 mm'  # noqa: E501


def test_with_no_origin_nothing_typed_is_called_a_default():
    cells = parameters(with_value(OWN, "gap", "2 cm")), "sheet.inputs()"
    run = run_cells(*cells)
    assert (notes(run)["Width"], run.record["given"]) == ("", ["gap"])
    assert run.record["inputs"]["gap"] == {"value": 20, "unit": "mm"}
    assert notes(run_cells(*cells, depth="3 m"))["Width"] == "default"


def test_a_copy_of_ones_own_template_knows_what_was_typed(tmp_path):
    own = saved(notebook_of(parameters(OWN), "sheet.inputs()"), tmp_path / "own.ipynb")
    copy = nbformat.read(calclib.new(own, tmp_path / "copy.ipynb"), 4)
    declaration(copy).source = with_value(declaration(copy).source, "width", "10 ft")
    again = calclib.new(saved(copy, tmp_path / "copy.ipynb"), tmp_path / "again.ipynb")
    run = Run(executed(nbformat.read(again, 4)))
    given = Run(executed(nbformat.read(own, 4), width="10 ft"))
    assert (results(run.record), notes(run)) == (results(given.record), notes(given))
    assert (run.record["given"], notes(run)["Depth"]) == (["width"], "default")


def test_a_notebook_that_only_shares_names_with_a_template_is_no_copy():
    run = run_cells(
        parameters("span = 20\nload = 3\ninertia = 4\nelastic_modulus = 5"), "sheet.inputs()"
    )
    assert run.record["inputs"]["span"] == {"value": 20, "unit": ""}


def test_text_that_yaml_read_as_no_is_warned_of():
    assert "-r project" in run_template("starter", project=False).record["warnings"][0]


def test_a_typed_jacking_ratio_under_stock_papermill(tmp_path):
    notebook = load_template("girder_stress").unexecuted()
    cell = declaration(notebook)
    cell.source = with_value(with_value(cell.source, "jacking_ratio", 0.85), "strands", 45)
    source, output = saved(notebook, tmp_path / "g.ipynb"), tmp_path / "out.ipynb"
    paths = {"PAPERMILL_INPUT_PATH": str(source), "PAPERMILL_OUTPUT_PATH": str(output)}
    papermill.execute_notebook(source, output, paths, progress_bar=False)
    record = exported(nbformat.read(output, 4), "t", "c", (), [], rendered=False)[0]
    assert (record["status"], round(record["utilisation"], 3)) == ("fail", 1.086)
    assert results(record) == record_of(code_of("girder_stress"), jacking_ratio=0.85, strands=45)
