"""What an input's comment can say of when it applies, and of what a blank means."""

from types import SimpleNamespace as Namespace

import openpyxl
import pytest
from click.testing import CliRunner
from papermill.translators import PythonTranslator

import calclib
from calclib.cli import start_commands
from calclib.errors import CalcError, InputError
from calclib.inputs.declaration import declared_inputs
from calclib.runs.single import Case, job_for
from calclib.runs.templates import load_template
from calclib.shipped import shipped
from tests.support.notebooks import Run, executed, notebook_of, parameters, run_cells, saved

CELL = """\
basis: str = "lrfd"  # Basis; one of lrfd, chbdc
edge: Optional[Length] = None  # Edge; else b_o / 2; unit m; at most 1 m
overhang: Optional[Length] = None  # Overhang; symbol b_o; else s / 2; unit m
spacing: Length = "2 m"  # Spacing; symbol s
method: Optional[str] = None  # Method; else "ontario" if basis is "chbdc" else "lrfd"
ratio: Optional[float] = None  # Ratio; only if method is "ontario"; else 2
arching: Optional[float] = None  # Arching factor; only if basis is "chbdc"; needed
rise: Optional[Length] = None  # Rise; requires rise at most s; unit m
wall: Optional[str] = None  # Wall; one of plate, pipe
seam: Optional[str] = None  # Seam; only if wall is "plate"; a blank is a condition: Under {P}.
earth: Optional[float] = None  # Earth factor; replaces gamma_EV
axle: Optional[Force] = None  # Axle; replaces W_truck; unit kN
code_overrides: Optional[dict] = None  # Code values replaced
"""
IMPORT = "from calclib.codes import aashto_lrfd as lrfd"
STEPS = """\
%%calc
gamma_EV = lrfd.SPREAD_FACTOR
P = gamma_EV * 10 * kN
P <= 100 * kN  # Thrust
"""


def run(*last, cell=CELL, assumed="plate", **inputs):
    first = f"{IMPORT}\nsheet.inputs()\nsheet.assume(wall={assumed!r})"
    return run_cells(parameters(cell), first, STEPS, *last, **inputs)


def test_a_rules_answer_is_shared_only_by_cases_that_are_alike_in_all_that_it_reads():
    for rise, basis in [("1 m", "lrfd"), ("3 m", "lrfd"), ("1.5 m", "lrfd"), ("1.5 m", "chbdc")]:
        is_refused = rise == "3 m" or basis == "chbdc"
        assert (run(rise=rise, basis=basis).status == "invalid") == is_refused


def values(record, *names):
    return [record["inputs"][name]["value"] for name in names]


def test_defaults_chain_in_any_order_and_only_where_they_apply():
    assert values(run().record, "edge", "overhang", "method", "ratio") == [0.5, 1, "lrfd", None]
    record = run(basis="chbdc", arching=1.2, overhang="600 mm").record
    assert values(record, "edge", "method", "ratio") == [0.3, "ontario", 2]
    assert record["given"] == ["basis", "overhang", "arching"]


def test_a_default_is_recorded_and_listed_as_sheet_assume_does_it():
    line = 'x: Length = "3 m"  # X\ny: Optional[Length] = None  # Y; symbol y_1; unit mm'
    ruled = run_cells(parameters(f"{line}; else x / 2"), "sheet.inputs()")
    assumed = run_cells(parameters(line), "sheet.inputs()\nsheet.assume(y=x / 2)")
    assert ruled.record["inputs"] == assumed.record["inputs"]
    assert ruled.document["body"] == assumed.document["body"]


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"basis": "chbdc"}, "Give arching: it is needed when basis is chbdc."),
        ({"rise": "3 m"}, "rise: it is accepted only when rise is at most spacing."),
        ({"spacing": "8 m"}, "at most 1 m. It was left blank, so it is overhang / 2."),
        ({"earth": 2, "code_overrides": {"gamma_EV": 1.5}}, "and so does code_overrides"),
    ],
)
def test_a_broken_rule_is_refused_in_words(inputs, message):
    result = run(**inputs)
    assert result.status == "invalid"
    assert message in result.message


@pytest.mark.parametrize("last", [(), ("sheet.verdict()",)])
def test_conditions_and_warnings_follow_what_is_assumed_later(last):
    record = run(*last, earth=2).record
    assert record["conditions"] == [{"input": "seam", "text": "Under 20 kN."}]
    assert record["warnings"] == []
    assert run(*last, assumed="pipe").record["conditions"] == []
    assert run(*last, seam="bolted").record["warnings"] == []
    assert run(*last, seam="bolted", assumed="pipe", axle="9 kN").record["warnings"] == [
        "seam was given, but is not used: it applies only when wall is plate.",
        "axle was given, but is not used: this case takes no code value W_truck.",
    ]


@pytest.mark.parametrize(
    "part",
    [
        "needed for shear",
        "else the code's",
        "replaces the table",
        "replaces tables",
        "only if skewed",
        "only if bolted or riveted",
        "only if skew is large",
        "requires care",
        "elsewhere",
    ],
)
def test_prose_stays_a_description(part):
    cell = f"skew: float = 0  # Skew\nx: Optional[float] = None  # Width; {part}"
    declared = declared_inputs(cell)["x"]
    assert (declared.description, declared.rules.words) == (f"Width; {part}", "")


@pytest.mark.parametrize(
    ("part", "message"),
    [
        ('only if bassis is "lrfd"', "no input bassis. Did you mean 'basis'"),
        ('only if code == "lrfd"', "no input code"),
        ('only if basis is "lfrd"', "basis is never 'lfrd'"),
        ("needed if spaceing > 2 * m", "Did you mean 'spacing'"),
        ("else L/2", "reads as a rule"),
        ("required if spacing > 2 m", "reads as a rule"),
        ("at most spacing / 2", "reads as a rule"),
        ("needed if spacing over 2", "reads as a rule"),
        ("else x + 1", "circle: x needs x"),
    ],
)
def test_an_authors_slip_is_named(part, message):
    with pytest.raises(CalcError, match=message):
        declared_inputs(f"{CELL}x: Optional[float] = None  # X; {part}")


@pytest.mark.parametrize("name", shipped())
def test_papermill_lists_every_input_of_a_shipped_template(name):
    """It drops a line with a second "=", so a test there says `is` and `at least`."""
    cell = next(
        c for c in load_template(name).notebook.cells if "parameters" in c.metadata.get("tags", [])
    )
    listed = {each.name for each in PythonTranslator.inspect(cell)}
    assert listed >= {n for n, each in declared_inputs(cell.source).items() if each.origin}


def test_a_rule_that_waits_for_an_assumption_is_settled_by_it():
    cell = f"""{CELL}bolts: Optional[int] = None  # Bolts; needed if wall is not "plate"
laps: Optional[int] = None  # Laps; only if wall is not "plate"; else 2
rows: Optional[int] = None  # Rows; only if wall is "plate"; else 3
"""
    assert values(run(cell=cell).record, "laps", "rows") == [None, 3]
    message = run(cell=cell, assumed="pipe").message
    assert message == "Give bolts: it is needed when wall is not plate."


def test_a_default_that_a_later_assumption_would_change_is_the_authors_error():
    cell = f'{CELL}laps: Optional[int] = None  # Laps; else 1 if wall is "plate" else 2'
    assert "Set laps with sheet.assume too" in run(cell=cell).message


def test_a_symbol_that_is_a_plain_word_is_still_replaced():
    result = run_cells(
        parameters("mine: Optional[float] = None  # Mine; replaces spread"),
        f"{IMPORT}\nsheet.inputs()",
        "%%calc\nspread = lrfd.SPREAD_FACTOR",
        mine=1.5,
    )
    assert result.value("spread") == 1.5


def test_what_a_user_types_is_never_evaluated():
    cell = 'a: str = ""  # A\nb: Optional[str] = None  # B; else a'
    record = run_cells(parameters(cell), "sheet.inputs()", a="1 / 0").record
    assert values(record, "b") == ["1 / 0"]


@pytest.fixture
def template(tmp_path):
    notebook = notebook_of(parameters(CELL), f"{IMPORT}\nsheet.inputs()", STEPS)
    return saved(notebook, tmp_path / "ruled.ipynb")


def test_a_bad_row_is_refused_before_any_cell_runs(template):
    with pytest.raises(InputError, match="Row 3, Give arching: it is needed when basis is chbdc"):
        job_for(load_template(template), Case("c", {"basis": "chbdc"}, origin="Row 3"))


def test_a_needed_input_may_be_set_in_a_cell_above_sheet_inputs(tmp_path):
    notebook = notebook_of(parameters(CELL), "arching = 1.2", "sheet.inputs()")
    loaded = load_template(saved(notebook, tmp_path / "own.ipynb"))
    job = job_for(loaded, Case("c", {"basis": "chbdc"}))
    assert values(Run(executed(notebook, **job.parameters)).record, "arching") == [1.2]


@pytest.mark.parametrize("remark", ["", "  # as surveyed"])
def test_a_line_retyped_in_a_copy_keeps_its_rules(monkeypatch, remark):
    monkeypatch.setattr("calclib.inputs.origins.originals", lambda: [Namespace(parameters=CELL)])
    lines = [f"arching = 1.2{remark}" if n[:7] == "arching" else n for n in CELL.splitlines()]
    assert run(cell="\n".join(lines)).record["warnings"] == [
        "arching was given, but is not used: it applies only when basis is chbdc."
    ]


def test_the_lists_and_the_blank_workbook_say_it_in_words(template, tmp_path):
    rules = {row["name"]: row["rules"] for row in calclib.describe_inputs(template)}
    assert rules["arching"] == "Needed when basis is chbdc, and used only then."
    assert rules["method"] == "If blank: ontario when basis is chbdc, otherwise lrfd."
    listed = CliRunner().invoke(start_commands.inputs, [str(template)]).output
    assert "Replaces the code value W_truck." in " ".join(listed.split())
    book = openpyxl.load_workbook(calclib.blank_workbook(template, tmp_path / "blank.xlsx"))
    colours = {cell.value: cell.fill.fgColor.rgb for cell in book["Cases"][1]}
    assert [title for title in colours if colours[title] != colours["case"]] == ["arching"]
    assert {row[0]: row[4] for row in book["Help"].values}["arching"] == rules["arching"]
