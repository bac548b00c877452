"""The form's side in the kernel, driven with the messages that its page sends."""

import time
import uuid

import pytest

import calclib
from calclib.form.marks import Reading
from calclib.runs.templates import load_template
from tests.support.commands import calclib as command
from tests.support.notebooks import notebook_of, parameters, saved
from tests.support.reading import record_at

LOADS = 'loads: Optional[Table] = None  # Loads; columns P [kN] as "Force", x [m]? as "Place"'
SUMMED = "sheet.inputs()", "sheet.check('Pad', loads.columns['P'].sum(), 10 * kN)"


def until(condition):
    deadline = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return found


@pytest.fixture
def opened(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    forms = []
    yield lambda *arguments: forms.append(calclib.Form(*arguments)) or forms[-1]
    for form in forms:
        form.close()


def enter(form, **typed):
    form.set_state({"typed": form.typed | typed})


def press(form, action):
    form.set_state({"request": {"action": action, "id": uuid.uuid4().hex}})
    return form.said["words"]


def verdict(form):
    return until(lambda: (word := form.state["verdict"]["word"]) != "WORKING" and word)


def mark(form, name, part):
    return form.state["marks"][name][part]


def test_quick_typing_never_leaves_an_earlier_result_standing(opened):
    form, seen = opened("starter"), []
    verdict(form)
    form.observe(lambda change: seen.append((change.new, form.record)), "state")
    for step in range(60):
        enter(form, span=f"{4 + step / 10:g} m")
        time.sleep(0.003 * (step % 7))
    until(lambda: {"sheet", "sketch"} <= set(form.state["fresh"]))
    for state, record in seen:
        assert ("checks" in state["fresh"]) == bool(record)
        assert not record or f"{record['inputs']['span']['value']:g} m" == state["typed"]["span"]
    assert ("9.9 m" in form.sheet, verdict(form)) == (True, "FAIL")
    enter(form, span="9 m")
    enter(form, span="9 kN")
    time.sleep(1)
    assert (form.record, verdict(form), form.state["fresh"]) == (None, "NO VERDICT", ["remarks"])
    assert "wrong dimension" in mark(form, "span", "fault")
    assert "Nothing was exported" in press(form, "export")


def test_edit_cables_save_load_and_get_the_same_from_the_command_line(opened, tmp_path):
    form = opened("girder_stress", {"project": "007: <b>$x$", "congestion": "yes", "strands": 50})
    verdict(form)
    before, rows = form.record, mark(form, "cables", "blank")
    assert [row["strands"] for row in rows] == ["19", "19", "12"]
    enter(form, cables={"rows": [*rows[:2], rows[2] | {"strands": "7"}], "path": ""})
    edited = until(lambda: form.record)
    assert (
        edited["values"]["final_prestress"]["value"] < before["values"]["final_prestress"]["value"]
    )
    assert (form.typed["strands"], mark(form, "strands", "tag")) == ("50", "not used")

    assert "left out: Strands" in press(form, "save")
    command("run", "girder_stress", "-f", "girder_stress.yaml", "--format", "html", cwd=tmp_path)
    stored = record_at(tmp_path / "outputs" / "girder_stress.json")
    assert [stored[part] for part in ("inputs", "checks")] == [edited["inputs"], edited["checks"]]

    enter(form, web_width="0.9 m")
    until(lambda: "wider than a flange" in mark(form, "web_width", "fault"))
    press(form, "load")
    press(form, "agree")
    assert until(lambda: form.record) == edited


def test_nothing_is_replaced_until_the_user_agrees(opened, tmp_path):
    (case_file := tmp_path / "starter.yaml").write_text("span: 4 m")
    form = opened("starter")
    enter(form, span="5 m")
    for action, question in (("save", "Already in"), ("load", "not saved")):
        for meanwhile in (
            lambda: press(form, "decline"),
            lambda: enter(form, load=uuid.uuid4().hex),
        ):
            form.typed = {"span": "5 m"}
            assert question in press(form, action)
            meanwhile()
            press(form, "agree")
            assert (case_file.read_text(), form.typed["span"]) == ("span: 4 m", "5 m")
    press(form, "load")
    press(form, "agree")
    assert form.inputs == {"span": "4 m"}
    assert press(form, "load") == f"Loaded {case_file}."

    case_file.write_text("load: 3 kN/m\nspam: 4 m")
    assert ("Did you mean" in press(form, "load"), form.inputs) == (True, {"span": "4 m"})


def test_a_file_that_would_be_lost_is_set_aside_and_the_form_says_where(opened, tmp_path):
    (case_file := tmp_path / "B1.yaml").write_text(theirs := "case: North  # agreed\nspan: 4 m")
    form = opened("starter")
    form.file = "B1"
    press(form, "load")
    for span in ("5 m", "6 m"):  # its own last copy is not set aside
        enter(form, span=span)
        press(form, "save")
        assert ("Set aside in" in press(form, "agree")) == (span == "5 m")
    assert [each.read_text() for each in tmp_path.glob("superseded/*/*")] == [theirs]
    assert calclib.read_case("starter", case_file) == {"case": "North", "span": "6 m"}

    calclib.run("starter", case="B1", formats="docx")
    word_sheet = (tmp_path / "outputs" / "B1.docx").read_bytes()
    assert "B1.docx" in press(form, "export")
    press(form, "agree")
    until(lambda: "Exported" in form.said["words"])
    (kept,) = tmp_path.glob("outputs/superseded/*/B1.docx")
    assert (kept.read_bytes(), str(kept.parent) in form.said["later"]) == (word_sheet, True)


def test_the_case_files_of_this_template_are_listed(opened, tmp_path):
    (tmp_path / "old").mkdir()
    files = {
        "B1.yaml": "case: B1\nspan: 4 m",
        "old/B2.json": '{"span": 5}',
        "pipe.yaml": "cover: 1",
    }
    for name, text in (files | {"broken.yaml": "[", "list.json": "[1]"}).items():
        (tmp_path / name).write_text(text)
    form = opened("starter")
    assert until(lambda: form.case_files) == ["B1.yaml"]
    assert str(tmp_path) in form.setup["folders"]
    form.file = "old/"
    until(lambda: form.case_files == ["B1.yaml", "old/B2.json"])


def test_the_verdict_follows_the_files_that_it_rests_on(opened, tmp_path):
    path = saved(notebook_of(parameters(LOADS), *SUMMED), tmp_path / "pad.ipynb")
    form = opened(path)
    enter(form, loads={"rows": [{"P": "1"}], "path": "loads.csv"})
    assert verdict(form) == "NO VERDICT"
    (tmp_path / "loads.csv").write_text("P [kN]\n4\n")
    until(lambda: verdict(form) == "PASS")
    assert "Not used: the rows of Loads" in form.remarks
    (tmp_path / "loads.csv").write_text("P [kN]\n40\n")
    until(lambda: verdict(form) == "FAIL")

    (capacity := tmp_path / "capacity.txt").write_text("2")
    check = "sheet.check('Pad', n, float(open('capacity.txt').read()))"
    saved(notebook_of(parameters("n: int = 1"), check), path)
    until(lambda: "no such input" in form.problem)
    assert list(form.typed) == ["loads"]
    form.typed = {}
    assert (verdict(form), form.groups[0]["fields"][0]["name"]) == ("PASS", "n")
    for text, word in (("0.5", "FAIL"), ("3", "PASS")):
        capacity.write_text(text)
        until(lambda word=word: verdict(form) == word)


def test_an_empty_field_shows_the_value_that_a_link_gave_it(opened, tmp_path):
    calclib.run("starter", {"span": "4 m"}, formats=())
    form = opened("starter", {"inputs_from": "outputs/starter.json"})
    verdict(form)
    assert [mark(form, name, "blank") for name in ("span", "load")] == ["4 m", "12 kN/m"]
    calclib.run("starter", {"span": "5 m"}, formats=())
    until(lambda: mark(form, "span", "blank") == "5 m")


def test_filling_in_the_default_settles_a_condition_and_is_saved(opened, tmp_path):
    declared = "links: float = 2  # Links\nice: bool = False  # Ice"
    stated = "sheet.condition('links', 'Two <links>.'); sheet.condition(['links', 'ice'], 'Dry.')"
    notebook = notebook_of(parameters(declared), stated, "sheet.check('Shear', 1, links)")
    form = opened(saved(notebook, tmp_path / "own.ipynb"))
    assert (verdict(form), mark(form, "ice", "tag")) == ("CONDITIONAL PASS", "condition")
    assert 'Two &lt;links&gt;. <button data-field="links">Links</button>' in form.remarks
    assert mark(form, "ice", "blank") == "no"
    enter(form, links="2")
    assert verdict(form) == "CONDITIONAL PASS"
    assert (mark(form, "links", "tag"), mark(form, "ice", "tag")) == ("", "condition")
    enter(form, ice=False)
    assert (verdict(form), mark(form, "ice", "tag")) == ("PASS", "")
    press(form, "save")
    form.fill({})
    press(form, "load")
    assert until(lambda: form.record)["given"] == ["links", "ice"]


def template_of(cell, folder):
    return load_template(saved(notebook_of(parameters(cell), "sheet.inputs()"), folder / "t.ipynb"))


def test_the_marks_follow_the_rules_of_the_inputs(tmp_path):
    cell = """\
basis: str = "lrfd"  # Basis; one of lrfd, chbdc
wall: Optional[str] = None  # Wall; one of plate, pipe
seam: Optional[str] = None  # Seam; only if wall is "plate"; a blank is a condition: Bolted.
method: Optional[str] = None  # Method; else "ontario" if basis is "chbdc" else "lrfd"
arching: Optional[float] = None  # Arching factor; only if basis is "chbdc"; needed
"""
    template = template_of(cell, tmp_path)

    def of(name, chosen=(), **typed):
        found = Reading(template, typed).marks(None, "", dict(chosen))[name]
        return found["tag"] or found["blank"] if found["is_shown"] else None

    assert (of("basis"), of("method", basis="chbdc")) == ("lrfd", "ontario")
    assert (of("arching"), of("arching", arching="1.2")) == (None, "not used")
    assert of("arching", basis="chbdc") == "needed"
    assert of("arching", basis="chbdc", arching="1.2") == ""
    assert of("arching", basis="chbdc", arching="k from A.json") == ""
    assert (of("seam", {"wall": "pipe"}), of("seam", wall="plate")) == (None, "condition")

    calclib.run(template.path, {"basis": "chbdc", "arching": 1}, tmp_path / "out", formats=())
    assert of("arching", inputs_from=str(tmp_path / "out" / "t.json"), arching="1.2") == ""


@pytest.mark.parametrize(
    ("rows", "cells", "words"),
    [
        ([{"P": "1"}, {}, {"P": "2 m"}], [(2, "P")], "row 3, Force: '2 m' has the wrong dimension"),
        ([{"P": " ", "x": "1"}], [(0, "P")], "row 1, Force: it is empty"),
        ([{"P": "1", "x": "1"}, {"P": "two"}], [(1, "P"), (1, "x")], "row 2, Force"),
        ([{"P": "1"}, {"P": "ten"}, {"P": "1"}], [(1, "P")], "row 2, Force"),
        ([{"P": "1"}, {}], [], ""),
    ],
)
def test_only_the_bad_cells_of_a_table_are_marked(rows, cells, words, tmp_path):
    reading = Reading(template_of(LOADS, tmp_path), {"loads": {"rows": rows, "path": ""}})
    found = reading.marks(None, "\n".join(reading.faults.values()), {})["loads"]
    assert (found["cells"], found["fault"][: len(words) or None]) == (cells, words)
