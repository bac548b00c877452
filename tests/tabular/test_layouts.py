"""No row gets a verdict unless its table was understood, by any route and in any format.

Each layout is written as CSV. In a workbook, < merges a cell with the one to its left, and ^ with
the one above. Each holds a beam A of 20 ft under 2 kip/ft, and a beam B of 6 m under 10 kN/m.
"""

import csv
import re
import zipfile

import pandas as pd
import pytest
import xlsxwriter
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st

from calclib.batches.case_table import read_table
from calclib.errors import InputError
from calclib.inputs import declared_inputs
from calclib.inputs.declared import read_each
from calclib.inputs.sources import plain, sources_of
from calclib.inventories.maps import read_map
from calclib.runs.templates import load_template
from calclib.units.parser import quantity

INPUTS = load_template("starter").inputs
BEAMS = declared_inputs('beams: Table = ""  # Beams; columns span [m], load [kN/m]')["beams"]
MAP = {"case": "case", "inputs": {"span": "span", "load": "load"}}
A, B = ("A", 6.096, 29.188), ("B", 6, 10)
FORMATS = ["csv", "xlsx", "xls", "ods"]
US, SI = "A,20,2", "B,6,10"
BOTH = f"{US}|B,6 m,10 kN/m"

UNDERSTOOD = {
    "a title block": f"Project,Job number,Author,Date|Mill,7,AB,May||case,span,load|,ft,klf|{BOTH}",
    "a title block with no gap": f"Project,Author,Date|Mill,AB,May|case,span,load|,ft,klf|{BOTH}",
    "an upright title block": f"Project,Mill Lane|Date,2024-05-01|case,span,load|,ft,klf|{BOTH}",
    "units with a label": f"case,span,load|Units,[ft],(kip/ft)|{BOTH}",
    "units in words": f"case,span,load|-,in feet,in kip/ft|{BOTH}",
    "a header merged down": f"case,span,load|^,ft,kip/ft|{BOTH}",
    "symbols between": f"case,span,load|,L,w|,ft,kip/ft|{BOTH}",
    "other symbols between": f"case,span,load|Mark,l_eff,q|Unit,ft,kip/ft|{BOTH}",
    "symbols under": f"case,span,load|,ft,kip/ft|,L,w|{BOTH}",
    "symbols with units": f"case,span,load|,L [ft],w [kip/ft]|{BOTH}",
    "descriptions between": f"case,span,load|,Between bearings,All loads|,ft,kip/ft|{BOTH}",
    "units above": f",ft,kip/ft|case,span,load|{BOTH}",
    "units above, under a title": f"Beams,<,<|Unit,ft,kip/ft|case,span,load|{BOTH}",
    "units in the groups above": f",Geometry (ft),Loading (kip/ft)|case,span,load|{BOTH}",
    "names over two rows": f"case,Geometry,Loading|^,span,load|^,ft,kip/ft|{BOTH}",
    "names in both rows": f"case,span,Loading|^,^,load|,ft,kip/ft|{BOTH}",
    "a second row of units": f"case,span,load|,ft,kip/ft|{US}|,m,kN/m|{SI}",
    "units beside a sub-heading": f"case,span,load|Pier 1,ft,kip/ft|{US}|Pier 2,m,kN/m|{SI}",
    "a second header": f"case,span,load|,ft,kip/ft|{US}||case,span,load|,m,kN/m|{SI}",
    "another order": f"case,span,load|,ft,kip/ft|{US}|load,case,span|kN/m,,m|10,B,6",
    "units above a second header": f",ft,klf|case,span,load|{US}||,kN/m,m|case,load,span|B,10,6",
    "the header on each page": "case,span,load|,ft,klf|A,20,2|case,span,load|B,19.68504,0.68522",
    "a total": "case,span,load|,ft,klf|A,20,2|B,19.68504,0.68522|Total,39.685,2.685",
    "rules": f"case,span,load|---,---,---|,ft,klf|{US}|---,---,---|B,6 m,10 kN/m",
    "subtotals": "case,span,load|,ft,klf|A,20,2|B,19.68504,0.68522|Subtotal,39.685,|Sum,39.685,",
    "a heading across": f"case,span,load|,ft,kip/ft|North abutment,<,<|{BOTH}",
}
BY_NAME = {
    "a second header's own units": f"case,span [ft],load [klf]|{US}|case,span [m],load [kN/m]|{SI}",
    "both changed": f"case,span [ft],load [klf]|{US}|South,,|case,load [kN/m],span [m]|B,10,6",
    "L/n": f"case,span,load,deflection_ratio|,ft,kip/ft,L/n|{US},360|B,6 m,10 kN/m,360",
    "1 for no unit": f"case,span,load,deflection_ratio|,ft,kip/ft,1|{US},360|B,6 m,10 kN/m,360",
    "a ratio merged down": f"case,span,load,deflection_ratio|^,ft,klf,^|{US},360|B,6 m,10 kN/m,360",
    "notes": f"case,span,load|North abutment,,|,ft,klf|{BOTH}|1. Loads are unfactored,,",
    "signatures": f"case,span,load|,ft,klf|{BOTH}||Checked by,AB,",
    "a unit that no column has": f"Deflections in mm|case,span [ft],load [klf]|{BOTH}",
}
REFUSED = {
    "a unit that is not read": (f"case,span,load|,ft,ton/ft|{US}", "'ton/ft' is no unit"),
    "foreign units": (f"case,span,load|,pieds,kips par pied|{US}", "'pieds' is no unit"),
    "one foreign unit": (f"case,span,load|,Fuß,|{US}", "'Fuß' is no unit"),
    "the wrong kind": (f"case,span,load|,ft,kip|{US}", "'kip' is no unit"),
    "a scale": (f"case,span,load|,ft,10^3 lb/ft|{US}", r"'10\^3 lb/ft' is no unit"),
    "a factor": (f"case,span,load|,ft,klf|,,x1000|{US}", "'x1000' is no unit"),
    "a number among units": (f"case,span,load|,ft,1000 plf|{US}", "'1000 plf' is no unit"),
    "unread units above": (f",ft,ton/ft|case,span,load|{US}", "'ton/ft' is no unit"),
    "unread units lower": (f"case,span,load|,m,kN/m|{SI}|,ft,ton/ft|{US}", "'ton/ft' is no unit"),
    "two rows of units": (f"case,span,load|,m,kN/m|,ft,klf|{US}", "two units, m and, in row 3"),
    "another table": (f"case,span,load|,m,kN/m|{SI}|Pier,Height,Width|P1,8,2", "row 4 has words"),
    "a numbered table": (f"case,span,load|,m,kN/m|{SI}||Table 2,H,B|P1,8,2", "row 5 has words"),
    "other columns": (f"case,span,load|,m,kN/m|{SI}|case,Width,span|P1,8,2", "other columns"),
    "units left out": (f"case,span,load|,ft,klf|{US}|case,load,span|B,10,6", "in doubt"),
    "units in the title": (f"Spans in feet|case,span,load|,,klf|{US}", "row 1 names feet"),
    "units in a footnote": (f"case,span,load|{US}|All loads in kip/ft,,", "row 3 names kip/ft"),
    "units under the table": (f"case,span,load|{US}|,ft,klf", "row 3 names"),
    "units in a sub-heading": (f"case,span,load|,m,kN/m|{SI}|Old (ft),,|{US}", "row 4 names ft"),
    "a sub-heading in an earlier unit": (
        f"case,span,load|,ft,klf|{US}|,m,kN/m|{SI}|Old (ft),,|{US}|Not in ft,,",
        "row 6 names ft",
    ),
    "a column of units": ("case,span,Unit,load|,m,,klf|A,6,m,2|B,20,ft,2", "row 4 names ft"),
    "a labelled foreign unit": (f"case,span,load|Einheit,Fuß,|{US}", "'Fuß' is no unit"),
    "a system of units": (f"Units: US customary|case,span,load|{US}", "row 1 names ft"),
    "another table in metres": (
        f"case,span,load|,m,kN/m|{SI}|case,Height (m),Weight (kN/m)|P1,8,2",
        "row 4 is a header with other columns",
    ),
    "an input above": (f"span,8 m||case,span,load|,m,kN/m|{SI}", "row 1 gives span"),
}


def rows_of(layout):
    return list(csv.reader(layout.split("|")))


def merges(rows):
    """Each as (top, left, bottom, right)."""
    for top, row in enumerate(rows):
        for left, cell in enumerate(row):
            bottom, right = top, left
            while rows[bottom + 1 :] and rows[bottom + 1][left : left + 1] == ["^"]:
                bottom += 1
            while row[right + 1 : right + 2] == ["<"]:
                right += 1
            if cell not in ("<", "^", ""):
                yield top, left, bottom, right, float(cell) if is_number(cell) else cell


def is_number(cell):
    return re.fullmatch(r"\d+(\.\d+)?", cell)


def saved(layout, path, hidden=()):
    rows = rows_of(layout)
    if path.suffix == ".csv":
        with path.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows([c * (c not in "<^") for c in row] for row in rows)
    elif path.suffix == ".xlsx":
        with xlsxwriter.Workbook(path) as book:
            page = book.add_worksheet()
            for top, left, bottom, right, value in merges(rows):
                if (top, left) != (bottom, right):
                    page.merge_range(top, left, bottom, right, "")
                page.write(top, left, value)
            for column in hidden:
                page.set_column(column, column, options={"hidden": True})
    elif path.suffix == ".xls":
        page = (book := xlwt.Workbook()).add_sheet("A")
        for top, left, bottom, right, value in merges(rows):
            page.write_merge(top, bottom, left, right, value)
        for column in hidden:
            page.col(column).hidden = True
        book.save(path)
    else:
        saved_as_ods(rows, path, hidden)
    return path


def saved_as_ods(rows, path, hidden):
    cells = [["<table:table-cell/>"] * len(row) for row in rows]
    for top, left, bottom, right, value in merges(rows):
        kind = f'"float" office:value="{value}"' if isinstance(value, float) else '"string"'
        cells[top][left] = (
            f'<table:table-cell office:value-type={kind} table:number-rows-spanned="'
            f'{bottom - top + 1}" table:number-columns-spanned="{right - left + 1}">'
            f"<text:p>{value}</text:p></table:table-cell>"
        )
    states = ["collapse" if n in hidden else "visible" for n in range(20)]
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr(
            "content.xml",
            f'<office:document-content {spaces}><office:body><table:table table:name="A">'
            + "".join(f'<table:table-column table:visibility="{each}"/>' for each in states)
            + "".join(f"<table:table-row>{''.join(row)}</table:table-row>" for row in cells)
            + "</table:table></office:body></office:document-content>",
        )


def cases(path, plan=None, shared=None, **options):
    return list(read_table(path, INPUTS, shared, plan and read_map(plan, INPUTS), **options).cases)


def beams(path, plan=None):
    """Of each row that would be run. Any other row must be skipped."""
    found = []
    for case in cases(path, plan):
        assert not case.faults
        if case.refusal:
            assert case.refusal.status == "skipped", case.refusal
            continue
        values = read_each(INPUTS, plain(case.typed))
        found.append((case.name, values["span"].m_as("m"), values["load"].m_as("kN/m")))
    return [(name, round(span, 3), round(load, 3)) for name, span, load in found]


@pytest.fixture(params=FORMATS)
def path(request, tmp_path):
    return tmp_path / f"cases.{request.param}"


def in_formats(layouts):
    """The workbooks' readers differ only in how they give merged cells."""
    return pytest.mark.parametrize(
        ("layout", "extension"),
        [(n, f) for n, text in layouts.items() for f in FORMATS[: 4 if "^," in text else 2]],
    )


@in_formats(UNDERSTOOD)
def test_a_layout_is_understood_by_every_route(tmp_path, layout, extension):
    path = saved(UNDERSTOOD[layout], tmp_path / f"a.{extension}")
    assert beams(path) == beams(path, MAP) == [A, B]
    if path.suffix != ".csv" or layout not in ("a heading across", "names over two rows"):
        columns = BEAMS.read(path).columns
        assert columns["span"].m_as("m") == pytest.approx([6.096, 6], abs=1e-3)
        assert columns["load"].m_as("kN/m") == pytest.approx([29.188, 10], abs=1e-3)


@in_formats(BY_NAME)
def test_a_layout_is_understood_without_a_map(tmp_path, layout, extension):
    assert beams(saved(BY_NAME[layout], tmp_path / f"a.{extension}")) == [A, B]


@in_formats(REFUSED)
def test_a_layout_in_doubt_is_refused_by_every_route(tmp_path, layout, extension):
    text, words = REFUSED[layout]
    path = saved(text, tmp_path / f"a.{extension}")
    for read in (cases, lambda path: cases(path, MAP)):
        with pytest.raises(InputError, match=words):
            read(path)
    with pytest.raises(InputError):
        BEAMS.read(path)


def test_a_unit_merged_over_two_columns(path):
    saved("case,elastic_modulus,allowable_stress|,ksi,<|A,29000,24", path)
    if path.suffix == ".csv":  # which does not say that the cells were merged
        with pytest.raises(InputError, match="unit of column allowable_stress in doubt"):
            cases(path)
    else:
        assert cases(path)[0].typed["allowable_stress"] == "24 ksi"


@pytest.mark.parametrize(
    ("layout", "words"),
    [
        (f"Project,Job number,Author|Mill,7,AB|case,Spn,Lod|{SI}", "Did you mean 'span'"),
        (f"Project,Job number,Author|Mill,7,AB|Mark,Length,UDL|{SI}", "sets no input"),
        (f"allowable_stress,inertia|100,900||case,span,load|{SI}", "row 1 gives allowable_stress"),
        ("case,span,,load,30|B,6,,,", "column 30: there is no such input"),
        (f"case,span,load|{SI}||allowable_stress,40,", "row 4 gives allowable_stress"),
    ],
)
def test_a_block_beside_the_table_is_not_taken_for_it(tmp_path, layout, words):
    with pytest.raises(InputError, match=words):
        cases(saved(layout, tmp_path / "a.csv"))


@pytest.mark.parametrize("row", ["bad,abc,10", "bad,abc,", "B2,six,ten", "bad,tbc,n/a", "B2,m,10"])
@pytest.mark.parametrize("place", range(3))
def test_a_bad_row_stops_no_other(tmp_path, row, place):
    rows = [SI, SI]
    rows.insert(place, row)
    found = cases(saved("|".join(["case,span,load", *rows]), tmp_path / "a.csv"))
    assert [bool(each.faults) for each in found] == [n == place for n in range(3)]


@pytest.mark.parametrize(
    "layout",
    [
        "case,span,load|North abutment,,|B,6,10",
        "case,span,load|North abutment|B,6,10",
        "case,span,author,Remarks|A,,AB,to follow|B,6,,",
        "span,load|North abutment,|6,10",
        "span,load|1. North abutment,<|6,10",
    ],
)
def test_a_row_that_sets_no_input_is_skipped(path, layout):
    first, second = cases(saved(layout, path), shared={"inertia": "9000 cm4"})
    assert (first.refusal.status, second.refusal) == ("skipped", None)


def test_a_case_called_total_that_is_no_sum_is_run(tmp_path):
    layout = "case,span,load|dead,6,10|live,6,20|Total,6,30"
    assert beams(saved(layout, tmp_path / "a.csv"))[-1] == ("Total", 6, 30)


def test_a_blank_among_values_takes_the_example_on_condition(tmp_path):
    path = saved("case,span,load,inertia,author|A,,10,,|B,6,10,,AB", tmp_path / "a.csv")
    first, second = cases(path)
    [(name, source)] = sources_of(first.typed).items()
    assert (name, "6 m" in source["condition"], sources_of(second.typed)) == ("span", True, {})
    assert cases(path, shared={"span": "8 m"})[0].typed["span"] == "8 m"


@pytest.mark.parametrize(
    ("plan", "words"),
    [
        (MAP | {"keep": {"case": "Beam"}}, "matches no row.*case holds 'A', 'B'"),
        ({"inputs": {"span": {"column": "span", "unit": "m"}}}, "two units, m and, in row 2, ft"),
        ({"first_row": 3, "inputs": {"span": {"column": "span", "unit": "m"}}}, "two units"),
    ],
)
def test_a_map_that_does_not_fit_its_table(path, plan, words):
    with pytest.raises(InputError, match=words):
        cases(saved(f"case,span,load|,ft,klf|{BOTH}", path), plan)


@pytest.mark.parametrize("extension", FORMATS[1:])
def test_hidden_columns_are_left_out_unless_they_are_named(tmp_path, extension):
    layout = "case,span,load,Road,Owner,Lat,Long,|B,6 m,10 kN/m,Mill,Jones,45.5,-72.25,secret"
    path = saved(layout, tmp_path / f"a.{extension}", hidden=[2, 4, 5, 6, 7])
    for plan, carry in ((None, []), (None, ["*"]), (MAP, [])):
        found = read_table(path, INPUTS, {}, plan and read_map(plan, INPUTS), None, carry)
        [case] = found.cases
        assert not re.search("Jones|Owner|45.5|secret", f"{case} {found.notes} {found.shown}")
        assert (case.carried["Road"], plain(case.typed)["load"]) == ("Mill", "10 kN/m")
        assert (case.faults, found.has_places) == ([], False)
    assert cases(path, MAP | {"show": "Owner"})[0].carried["Owner"] == "Jones"
    assert cases(path, carry=["Owner"])[0].carried["Owner"] == "Jones"


@pytest.mark.parametrize("between", ",;\t")
@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        ("span [m]", ["6.500"], 6.5),
        ("span [mm]", ["12'000"], 12),
        ("span [mm]", ["12’000.5"], 12.0005),
        ("span [mm]", ["12\u202f000"], 12),
        ("span", ["12'6"], 3.81),
        ("span [mm]", ["6.500"], "could mean 6.5 or 6500"),
        ("load [N/m]", ["40.000"], "could mean 40 or 40000"),
        ("load", ["40.000 N/m"], "could mean 40 or 40000"),
        ("load [kN/m]", ["1.200", "950"], "could mean 1.2 or 1200"),
        ("load [N/m]", ["500.000"], "could mean"),
        ("inertia [cm4]", ["8.356"], "could mean"),
        ("load [N/m]", ["40.000", "950,5"], 40),
        ("load [N/m]", ["40.000", "950.5"], 0.04),
        ("load [N/m]", ["1,40,000"], 140),
    ],
)
def test_a_number_is_the_one_meant_or_its_doubt_is_named(
    tmp_path, between, header, cells, expected
):
    with (path := tmp_path / "a.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, delimiter=between).writerows(
            [["case", header], *(["A", n] for n in cells)]
        )
    name = header.split()[0]
    for plan in (None, {"inputs": {name: header}}):
        case = cases(path, plan)[0]
        if isinstance(expected, str):
            assert expected in case.faults[0]
        else:
            assert read_each(INPUTS, plain(case.typed))[name].magnitude == pytest.approx(expected)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("case,load [kN/m]\nA,12.500", "12.500 kN/m"),
        ('case,load [N/m]\nA,"40,000"', "40000 N/m"),
        ("case;load [kN/m]\nA;12,500", "12.5 kN/m"),
        ("case\tspan [m]\nA\t6,500", "6.5 m"),
        ('case,section_modulus [cm3]\nA,"557,000"', "could mean"),
        ("case;load [N/m]\nA;40,000", "could mean"),
        ("case;load [kN/m]\nA;1.200", "could mean"),
        ("case\tload [kN/m]\nA\t1.200", "could mean"),
        ("case,load [kN/m]\nA,1.200", "could mean"),
        ("case\tload [kN/m]\nA\t1.234", "could mean"),
        ("case\tload [kN/m]\nA\t12.125", "12.125 kN/m"),
        ("case,load [kN/m]\nA,2.125", "2.125 kN/m"),
        ("load [kN/m]\tspan [m]\n1.200\t6.500", "1.200 kN/m"),
        ("load [kN/m];span [m]\n12.500;6.500", "12.500 kN/m"),  # as LibreOffice saves in de-CH
        ("load [kN/m]\tspan [m]\n12,500\t6,500", "12.5 kN/m"),  # and in fr-FR
        ("load [N/m];span [m]\n40.000;6.500", "could mean"),
    ],
)
def test_the_separator_is_followed_where_its_reading_is_the_likelier(tmp_path, text, expected):
    (tmp_path / "a.csv").write_text(text)
    [case] = cases(tmp_path / "a.csv")
    assert expected in [*case.faults, *case.typed.values()][0]


def test_a_table_input_says_what_it_leaves_out_and_drops_no_row(tmp_path):
    layout = "Mark,span,load,Remarks|North,<,<,<|A,6,10,rust|B,7,10,"
    rows = BEAMS.read(saved(layout, tmp_path / "a.xlsx", hidden=[2]))
    for words in ("names them: Mark, Remarks", "read all the same: load", "only 'North'"):
        assert words in rows.note
    with pytest.raises(InputError, match="row 3, span is empty"):
        BEAMS.read(saved("Mark,span,load|A,6,10|Beam B,,|C,7,10", tmp_path / "a.csv"))


ROWS = ["case,span,load", "case,load,span", ",m,kN/m", ",L,w", "North,,", ",-,-", "", "x,y,z", "<"]


@settings(max_examples=80, derandomize=True, deadline=None)
@given(*[st.lists(st.sampled_from(ROWS), max_size=3)] * 3)
def test_whatever_stands_around_them_feet_are_never_metres(tmp_path_factory, above, between, under):
    layout = "|".join([*above, "case,span,load", *between, ",ft,klf", US, *under])
    path = saved(layout, tmp_path_factory.mktemp("a") / "a.csv")
    for plan in (None, MAP):
        try:
            run = [plain(n.typed) for n in cases(path, plan) if not (n.faults or n.refusal)]
        except InputError:
            continue
        assert run == [{"span": "20 ft", "load": "2 klf"}]


def test_a_dataframe_is_made_out_as_its_file_is(tmp_path):
    path = saved(UNDERSTOOD["a title block"], tmp_path / "a.csv")
    assert beams(pd.read_csv(path)) == [A, B]
    with pytest.raises(InputError, match="sets no input"):
        cases(pd.DataFrame({"case": ["A"], "span": [None]}))
    assert not cases(pd.DataFrame({"span": [quantity("20 ft")]}))[0].faults
