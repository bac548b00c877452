"""Room on the page is saved, and nothing is lost by it."""

import io
import re

import pikepdf
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from calclib.export import fonts
from calclib.export.maths.blanks import blanked, filled, stages_of
from calclib.export.maths.line_breaks import width
from calclib.export.maths.mathml import parse, row
from calclib.export.table_layout import ROOM, arranged, counted_lines
from calclib.sheet.blocks import table
from tests.support.notebooks import markdown, parameters, run_cells
from tests.support.reading import pdf_text

NUMBERS = st.from_regex(r"\A[0-9]{1,5}(\.[0-9]{1,3})?\Z")
STAGES = [
    r"\frac{ # \text{ kN} - # }{ \left( -# \right)^{ # } } \times 10^{#}",
    r"\sqrt[ 3 ]{ # } + x^{ # }_{ # }",
    r"\left[ \begin{matrix} # & # \\ # & 1 \end{matrix} \right]",
    r"\text{gauge # plate} + # + 9090.0",
]


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.sampled_from(STAGES), st.lists(NUMBERS, min_size=5, max_size=5))
def test_a_stage_that_is_filled_in_is_the_one_that_is_read_whole(form, numbers):
    latex = re.sub("#", lambda _: numbers.pop(), form)
    blanks, taken = blanked([latex])
    [blank], whole = stages_of(blanks), parse(latex)
    assert filled(row(*blank).__html__(), taken) == row(*whole).__html__()
    assert width(*blank) == pytest.approx(width(*whole))


def numbered(rows, columns):
    cells = [[[f"{a}.{b}"] for b in range(columns)] for a in range(rows)]
    return table([f"c{n}" for n in range(columns)], cells, "r" * columns)


def test_a_narrow_table_stands_in_parts_that_keep_their_anchors_and_marks():
    listed = numbered(20, 2) | {"anchors": [f"at-{n}" for n in range(20)], "changed_rows": [15]}
    [band] = arranged(listed)
    parts = [part for part, _ in band]
    assert len(parts) == 3
    for key in ("rows", "anchors"):
        assert [each for part in parts for each in part[key]] == listed[key]
    marked = [row for n in parts for at, row in enumerate(n["rows"]) if at in n["changed_rows"]]
    assert marked == [listed["rows"][15]]


def test_parts_too_long_for_a_band_read_in_order():
    bands = arranged(listed := numbered(120, 2))
    assert list(map(len, bands)) == [3, 3]
    assert [row for band in bands for part, _ in band for row in part["rows"]] == listed["rows"]


def test_only_rows_that_cannot_wrap_are_given_a_height():
    texts = ["Span", "words " * 9, "橋", [{"math": r"\frac{a}{b}"}], [{"math": "a_b^2"}], "OO " * 5]
    listed = table(["a", "b"], [[each, "1.5"] for each in texts] + [["A group"]], "lr")
    assert counted_lines(listed, [75, 40]) == [1, 1, 0, 0, 0, 1, 0, 0]


def test_a_look_up_that_is_named_by_a_word_is_headed_by_it():
    run = run_cells('%%calc\ntrucks = {"A": {"W": 3}, "B": {"W": 4}}  # Axle loads')
    assert (run.page.caption.get_text(), run.page.main.th.get_text()) == ("Axle loads", "Trucks")


def test_a_table_of_entries_turns_where_that_is_shorter():
    [[(turned, _)]] = arranged(numbered(12, 2) | {"role": "entries"})
    assert turned["rows"] == [(["c1"], *([f"{n}.1"] for n in range(12)))]


def test_long_cells_wrap_and_numbers_keep_their_room():
    rows = [[["words " * 60], ["123456.789"], ["more words " * 9]]]
    [[(_, widths)]] = arranged(table(["a", "b", "c"], rows, "lrl"))
    assert sum(widths) == pytest.approx(ROOM)
    assert widths[1] > 45


def test_a_sketch_stands_once_and_takes_a_heading_that_has_nothing_else():
    drawn = (
        "from calclib.sheet.session import current\n"
        'svg = \'<svg xmlns="http://www.w3.org/2000/svg" width="90" height="400"/>\'\n'
        "figure = dict(type='figure', svg=svg, caption='To scale.', sketch=True)\n"
        "current().emit({'content': [figure]})"
    )
    run = run_cells(markdown("## Plan"), drawn, markdown("## Loads\nNone."))
    assert [each.get_text() for each in run.page("figure")] == ["Plan. To scale."]
    assert [each.get_text() for each in run.page.main("h2")] == ["1Loads"]


def test_every_link_of_a_pdf_jumps_to_a_named_place():
    run = run_cells(parameters("x: float = 2"), "sheet.inputs()", "%%calc\na = x\na <= 3  # Small")
    with pikepdf.open(io.BytesIO(run.pdf)) as pdf:
        assert pdf.check_pdf_syntax() == []
        places = {name: float(place[3]) for name, place in pdf.Root.Dests.items()}
        assert places["/at-0"] > places["/at-1"] > places["/at-2"]
        assert {float(each.Dest[3]) for each in pdf.pages[0].Annots} == set(places.values())


@pytest.mark.parametrize(
    "html",
    ["<b>" * 400 + "deep", "a</body></html><p>deep", "<wbr>\x00<source><embed>deep", "a<![deep"],
)
def test_broken_html_loses_no_word(html):
    run = run_cells(f"from IPython.display import HTML\nHTML({html!r})")
    assert "deep" in pdf_text(run.pdf)


def test_the_fonts_have_the_characters_that_are_not_looked_up():
    usual = {n for n in range(0xFFFF) if chr(n).isprintable() and not fonts.UNUSUAL.match(chr(n))}
    assert usual <= fonts._shipped_characters()


def test_only_what_no_font_draws_is_missing():
    unassigned = "".join(map(chr, range(0x40000, 0x40020)))
    assert fonts.missing_glyphs(f"a Ж ∑ {unassigned}") == unassigned[:12]
