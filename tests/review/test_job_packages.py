"""A job's package serves a checker who has nothing else."""

import io
import re
import shutil
from itertools import combinations

import pdfplumber
import pikepdf
import pypdf
import pytest
from PIL import Image, ImageDraw

import calclib
from calclib.review import Part, Revision
from tests.support.commands import invoked as command
from tests.support.notebooks import markdown, notebook_of, parameters, saved
from tests.support.reading import pdf_text

GROUND = "The ground is firm."
SPAN = 'span: Length = "5 m"  # Clear span; symbol L'
RESULT = "sheet.results(ratio=(300, 'Limit on deflection'))"
NOTEBOOKS = {
    "basis": (markdown("# Design basis"), parameters(SPAN), "sheet.inputs()", RESULT),
    "deck": (
        markdown("# Deck loads"),
        parameters(SPAN),
        f"sheet.inputs()\nfrom office import factored\nsheet.condition('', {GROUND!r})",
        markdown("## Widths"),
        "%%calc\n" + "\n".join(f"b_{n} = {n} * L" for n in range(1, 50)),
        markdown("## Loads"),
        "%%calc\nw = 2 * kN / m * L / m  # Load on the beam\nW = factored(L)\nL <= 9 * m  # Length",
    ),
}
OFFICE = "def factored(x):\n    w = 3 * x\n    return 2 * w\n"


def built(job, span, revision, **more):
    out = job / "outputs"
    title = {"revision": revision, "project": "Mill Lane"}
    links = {"span": f"from {out}/basis.json"}
    calclib.run(job / "basis.ipynb", title | {"span": span}, out, formats="pdf")
    calclib.run(job / "deck.ipynb", title | links, out, formats="pdf")
    links |= {"load": f"w from {out}/deck.json", "deflection_ratio": f"ratio from {out}/basis.json"}
    calclib.run("starter", title | links, out, case="beam", formats="pdf")
    parts = [Part(name, out / f"{name}.json") for name in ("basis", "beam", "deck")]
    parts.insert(1, Part("log", job / "log.pdf", "Borehole log", is_document=True))
    return calclib.package(parts, out / "package.pdf", "Mill Lane", **more)


def marked(path, page, subtype, box, **entries):
    with pikepdf.open(path, allow_overwriting_input=True) as pdf:
        mark = pikepdf.Dictionary(Subtype=pikepdf.Name(f"/{subtype}"), Rect=list(box), **entries)
        pdf.pages[page].Annots = [*pdf.pages[page].get("/Annots", ()), pdf.make_indirect(mark)]
        pdf.save()


def box_of(path, page, words):
    with pdfplumber.open(path) as pdf:
        found, height = pdf.pages[page].search(words)[0], pdf.pages[page].height
    return found["x0"], height - found["bottom"], found["x1"], height - found["top"]


@pytest.fixture(scope="module")
def issued(tmp_path_factory):
    """Revision B, in which the beam fails. A scanned log lies on its side, and bears a stamp."""
    job = tmp_path_factory.mktemp("job")
    (job / "job.yaml").touch()
    (job / "office.py").write_text(OFFICE)
    for name, cells in NOTEBOOKS.items():
        saved(notebook_of(*cells), job / f"{name}.ipynb")
    ImageDraw.Draw(scan := Image.new("RGB", (600, 400), "white")).text(
        (50, 50), "Clay, N = 12", "black"
    )
    scan.save(job / "log.pdf")
    with pikepdf.open(job / "log.pdf", allow_overwriting_input=True) as log:
        log.pages[0].Rotate = 90
        log.save()
    marked(job / "log.pdf", 0, "Stamp", (40, 330, 90, 360), Contents="Logged")
    built(job, "5 m", "A")
    shutil.move(job / "outputs", job / "A")
    shutil.move(job / "A" / "package.pdf", job / "A.pdf")
    shutil.rmtree(job / "A")
    history = [Revision("A", "2027-01-02", "First issue"), Revision("B", "2027-01-09", "Longer")]
    built(job, "8 m", "B", history=history, previous=job / "A.pdf")
    return job


@pytest.fixture
def job(issued, tmp_path):
    return shutil.copytree(issued, tmp_path / "moved")


@pytest.fixture(scope="module")
def pages(issued):
    raw = (issued / "outputs" / "package.pdf").read_bytes()
    return [pdf_text(raw, page) for page in range(len(pypdf.PdfReader(io.BytesIO(raw)).pages))]


def page_of(pages, words):
    return next(n for n, text in enumerate(pages) if n > 2 and text.startswith(words))


def test_the_cover_has_the_worst_verdict_each_condition_once_and_the_revisions(pages):
    cover, contents, changes = pages[:3]
    assert re.search(r"FAIL 1 with no checks.*Fails: Simply supported beam \(beam\)", cover)
    assert "NOT CHECKED" in contents  # as its sheet says
    assert sum(text.count(GROUND) for text in pages[:2]) == 1
    assert "A 2027-01-02 First issue B 2027-01-09 Longer" in cover
    titles = "Design basis", "Borehole log", "Simply supported beam", "Deck loads"
    assert re.search(".*".join(titles), contents)
    assert re.search(rf"Deck loads.*Condition 1 {page_of(pages, 'Deck loads') + 1} ", contents)
    assert all(
        words in changes
        for words in ("since revision A", "Clear span 5 m 8 m", "Unchanged: Borehole log.")
    )
    assert "Span (follows from a link) 5 m 8 m" in changes
    assert "Result: Load on the beam 10 kN/m 16 kN/m" in changes
    assert re.search(r"Verdict CONDITIONAL PASS, 0\.\d+ \(\w+\) FAIL", changes)
    assert not any(".json" in text for text in pages)


def test_an_inherited_condition_stands_once(issued):
    cover = pdf_text((issued / "A.pdf").read_bytes(), 0)
    assert (cover.count(GROUND), f"{GROUND} beam, deck" in cover) == (1, True)
    assert "CONDITIONAL PASS 1 with no checks" in cover


def test_a_linked_value_cites_its_line_and_page_and_leads_there(issued, pages):
    path, beam = issued / "outputs" / "package.pdf", page_of(pages, "Simply supported beam")
    assert "Load on the beam, from Deck loads" in pages[beam]
    cited = dict(re.findall(r"(line [\d.]+|inputs|results), package page (\d+)", pages[beam]))
    assert cited.keys() == {"inputs", "line 2.1", "results"}
    reader = pypdf.PdfReader(path)
    for place, words in {"inputs": "Clear span", "line 2.1": "Load on the beam"}.items():
        x, y, *_ = box_of(path, beam, f"{place}, package")
        links = [each.get_object() for each in reader.pages[beam].annotations]
        [link] = [
            each
            for each in links
            for left, bottom, right, top in [each["/Rect"]]
            if left < x + 5 < right and bottom < y + 4 < top
        ]
        page, _, _, top, _ = link["/Dest"]
        assert reader.get_page_number(page.get_object()) + 1 == int(cited[place])
        assert 0 < top - box_of(path, int(cited[place]) - 1, words)[3] < 40
    assert int(cited["line 2.1"]) > page_of(pages, "Deck loads") + 1


def test_a_source_that_is_not_bound_is_said_to_be_absent(issued, tmp_path):
    calclib.package([issued / "outputs" / "beam.pdf", issued / "log.pdf"], tmp_path / "p.pdf")
    text = pdf_text((tmp_path / "p.pdf").read_bytes())
    assert (text.count("not in this package"), "log DOCUMENT" in text) == (3, True)


def test_a_doubt_of_the_cover_is_no_part_of_the_record(job):
    (job / "office.py").rename(job / "kept")
    assert len(calclib.package(job / "outputs", job / "p.pdf")[2]["conditions"]) == 2
    (job / "kept").rename(job / "office.py")
    assert calclib.recheck(job / "p.pdf").same
    assert "not in this package" not in pdf_text((job / "p.pdf").read_bytes())


def test_a_sheet_that_lost_its_record_is_no_document(issued, tmp_path):
    with pikepdf.open(issued / "outputs" / "beam.pdf") as sheet:
        sheet.attachments.clear()
        sheet.save(tmp_path / "printed.pdf")
    with pytest.raises(calclib.InputError, match="holds no calclib record"):
        calclib.package(
            [issued / "outputs" / "deck.pdf", tmp_path / "printed.pdf"], tmp_path / "p.pdf"
        )


def test_no_column_overprints_and_only_a_fault_is_red(issued, tmp_path):
    out, long = issued / "outputs", "Abutment_east_wing_wall_WWWWWWWWWWWW " * 3
    parts = [Part(long, out / "deck.json", long), Part("basis", out / "basis.json")]
    for more, is_red in (([], False), ([Part("W" * 19, out / "absent.json")], True)):
        calclib.package(parts + more, tmp_path / "p.pdf", long)
        with pdfplumber.open(tmp_path / "p.pdf") as pdf:
            for page in pdf.pages[:2]:
                inks = [each["non_stroking_color"] for each in page.rects + page.chars]
                assert any(len(n) == 3 and n[0] > n[1] + n[2] + 0.3 for n in inks) == is_red
                assert max(each["x1"] for each in page.chars) < page.width - 40
                assert not any(
                    abs(a["top"] - b["top"]) < 6
                    and min(a["x1"], b["x1"]) - max(a["x0"], b["x0"]) > 1.5
                    for a, b in combinations(page.chars, 2)
                )


def test_the_whole_job_rechecks_from_its_package_or_its_folder(job):
    for source in (job / "outputs" / "package.pdf", job / "outputs"):
        status, said = command("recheck", source)
        assert (status, "3 of 3 calculations were run again. The results agree." in said) == (
            0,
            True,
        )
    assert calclib.recheck(job / "outputs" / "deck.pdf").same


def test_a_package_alone_runs_only_what_is_shipped(job, tmp_path):
    shutil.copy(job / "outputs" / "package.pdf", tmp_path)
    alone = job / ".." / "package.pdf"
    shutil.copy(job / "basis.ipynb", tmp_path)  # as if it had come in the same message
    status, said = command("recheck", alone)
    assert (status, "1 of 3 calculations" in said, "It reads as it did" in said) == (4, True, True)
    assert re.search(r"Not run:\n  basis: .*\n  deck: .*--template", said)
    assert command("recheck", alone, "--template", job)[0] == 0


@pytest.mark.parametrize("file", ["deck.ipynb", "office.py"])
def test_code_that_is_not_as_it_was_is_not_run(job, file):
    (job / file).write_text((job / file).read_text().replace("2 * ", "4 * "))
    found = calclib.recheck(job / "outputs" / "package.pdf")
    assert [each.partition(":")[0] for each in found.not_run] == ["deck"]
    assert [(each.case, each.after) for each in found.changes] == [("deck", f"{file} has changed")]


def test_an_altered_page_or_record_of_a_package_is_named(job, pages):
    path, page = job / "outputs" / "package.pdf", page_of(pages, "Deck loads")
    with pikepdf.open(path, allow_overwriting_input=True) as pdf:
        for each in (0, page):
            pdf.pages[each].contents_add(b"1 g 40 600 500 90 re f")
        carried = pdf.attachments["calclib-package.json"].get_file().read_bytes()
        pdf.attachments["calclib-package.json"] = carried.replace(b'"fail"', b'"pass"', 1)
        pdf.save()
    assert [(each.case, each.name) for each in calclib.recheck(path).changes] == [
        ("beam", "status"),
        ("the package", "page 1"),
        ("deck", f"page {page + 1}"),
    ]


def test_a_folder_names_the_sheet_that_was_altered_or_damaged(job):
    out = job / "outputs"
    (out / "basis.pdf").write_bytes(b"%PDF-1.7 torn")
    marked(out / "beam.pdf", 0, "Stamp", box_of(out / "beam.pdf", 0, "FAIL"))
    assert sorted(each.name for each in calclib.recheck(out).changes) == [
        "basis.pdf",
        "beam.pdf, page 1",
    ]


def test_comments_are_listed_and_only_those_that_cover_words_alter(job, pages):
    path = job / "outputs" / "package.pdf"
    page = next(n for n, text in enumerate(pages) if "2.1 Load on the beam" in text)
    left, bottom, right, top = words = box_of(path, page, "Load on the beam")
    corners = [left, top, right, top, left, bottom, right, bottom]
    marked(path, page, "Highlight", words, QuadPoints=corners, C=[1, 1, 0], T="AB", Contents="Why?")
    marked(path, page, "Square", (left - 3, bottom - 3, right + 3, top + 3), C=[1, 0, 0])
    marked(path, page, "FreeText", (2, bottom, 38, top), Contents="Agreed\x1b")
    marked(path, 0, "Stamp", (300, 20, 500, 60), Name=pikepdf.Name.Approved)
    marked(path, log := page_of(pages, "Package page"), "Stamp", (300, 100, 400, 200))
    status, said = command("recheck", path)
    line = f"deck, page {page + 1}, line 2.1: "
    listed = f'{line}highlight by AB: "Why?"', f"{line}drawing", f'{line}text box: "Agreed"\n'
    assert (status, all(each in said for each in listed)) == (0, True), said
    assert 'the package, page 1: stamp: "Approved"' in said

    marked(path, log, "Stamp", (80, 330, 120, 360))
    marked(path, page, "Square", words, IC=[1, 1, 1], C=[1, 1, 1])
    covered = {(each.case, each.before) for each in calclib.recheck(path).changes}
    assert covered == {("deck", '"Load on the beam"'), ("log", '"part of a picture"')}
