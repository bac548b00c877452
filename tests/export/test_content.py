"""What a notebook shows reaches the sheet, or the sheet says what did not."""

import base64
import io

import pytest
from nbformat import v4
from PIL import Image

from calclib.export.exporter import exported
from tests.support.notebooks import markdown, run_cells
from tests.support.reading import pdf_text

IMPORTS = "import sys, warnings, numpy as np, pandas as pd\nfrom IPython.display import *"
# pytest catches a warning before it is printed.
WARN = "print(warnings.formatwarning('Slow', UserWarning, 'a', 1, 'f()'), file=sys.stderr)"


def shown(source):
    return run_cells(IMPORTS, source)


def texts(run, selector):
    return [each.get_text(" ", strip=True) for each in run.page.main.select(selector)]


def bundle(data):
    return f"display({data!r}, raw=True)"


@pytest.mark.parametrize(
    ("source", "maths", "words"),
    [
        ("It is 0.85$f_c$ deep over $a$.", ["f c", "a"], "It is 0.85 deep over ."),
        ("$a$2 and $ b $", ["a", "b"], "2 and"),
        ("$2 x$ or $0.5 f_y $", ["2 x", "0.5 f y"], "or"),
        ("$5 and $6, or $7-$8", [], "$5 and $6, or $7-$8"),
        ("Pay $6. Then f_c is $x$", ["x"], "Pay $6. Then f_c is"),
        (r"\$a and \\$b", [], "$a and $b"),
        (r"\(a_1\) \\(b\\) \[c^2\] \\[d\\] \[1\]", ["a 1", "b", "c 2", "d"], "[1]"),
        ("$M^*$ and $N^*$", ["M ∗", "N ∗"], "and"),
        ("`$a$` $b<c$ @@0@@", ["b < c"], "$a$ @@0@@"),
        ("> $$\n> a = 1\n> $$", ["a = 1"], ""),
        ("| x |\n|---|\n| $|a|$ |", ["| a |"], "x"),
        ("<div>At <site name>, $a$<!-- draft --></div>", ["a"], "At <site name>,"),
    ],
)
def test_maths_is_told_from_words(source, maths, words):
    run = run_cells(markdown(source))
    assert texts(run, "math") == maths
    for each in run.page.select("math"):
        each.decompose()
    assert " ".join(run.page.main.text.split()) == words
    assert run.record["warnings"] == []


def test_html_in_markdown_keeps_its_pictures_tables_and_formatting():
    picture = io.BytesIO()
    Image.new("RGB", (4, 2)).save(picture, "PNG")
    source = (
        f'<center><img width="68" src="data:image/png;base64,'
        f'{base64.b64encode(picture.getvalue()).decode()}"></center>\n\n'
        '<svg width="9" height="9"><circle r="4"/></svg>\n\n'
        "<b>Bold</b> <u>under</u> <s>void</s> <font color=red>hot</font> m<sup>2</sup>\n\n"
        "<ol start=3><li>third<li>fourth</ol>\n\n"
        "<table><caption>Factors</caption>stray<tr><th rowspan=2>Case<th colspan=2>Load"
        "<tr><th>D<th>L<tr><td>ULS<td>1.25<td><ul><li>1.7<li>1.4</ul></table>"
    )
    run = run_cells(markdown(source))
    assert run.page.main.img["style"] == "width: 6.0rem"  # 68 px is 51 pt, and a rem is 8.5 pt
    assert len(run.page.main.select("img")) == 2
    assert texts(run, "strong, u, del, [style*='#ff0000'], sup") == [
        "Bold",
        "under",
        "void",
        "hot",
        "2",
    ]
    assert texts(run, "ol[start='3'] li") == ["third", "fourth"]
    assert texts(run, "caption, th") == ["Factors", "Case", "Load D", "Load L"]
    assert texts(run, "td") == ["ULS", "1.25", "• 1.7 • 1.4"]
    text = pdf_text(run.pdf)
    assert all(each in text for each in ("hot", "4. fourth", "stray", "Factors", "ULS 1.25"))
    assert "<" not in text
    assert run.record["warnings"] == []


def test_a_table_taller_than_a_page_loses_nothing():
    rows = "".join(f"<tr><td>{'word<br>' * 30}end{n}</td></tr>" for n in range(5))
    assert "end4" in pdf_text(run_cells(markdown(f"<table>{rows}</table>")).pdf, 2)


@pytest.mark.parametrize("cell", [markdown, lambda source: f"HTML({source!r})"])
def test_markup_never_runs(cell):
    source = (
        '<p onclick="go()" style="color: red; background: url(remote.png)">#panic()</p>'
        "<script>go()</script><style>p { display: none }</style><link href=remote.css>"
        '<a href="javascript:go()">here</a><img src=x onerror="go()"><iframe src=remote></iframe>'
        "<font color='red\" onclick=\"go()'>there</font>"
    )
    run = shown(cell(source))
    assert {each.name for each in run.page.main.find_all()} <= {"p", "span", "em"}
    assert not any(each in str(run.page.main) for each in ("go()", "remote"))
    assert all(each in pdf_text(run.pdf) for each in ("#panic()", "here", "there"))


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (v4.new_raw_cell("Props <b>stay</b> $5"), "Props <b>stay</b> $5"),
        ("np.array([22.5, 26.5]) * kN", "Magnitude [22.5 26.5] Units kN"),
        ("[3 * kN, 2 * kN]", "[<Quantity(3, 'kilonewton')>, <Quantity(2, 'kilonewton')>]"),
        ("2.5 * kN / m", "2.5 kN/m"),
        ("np.array([1.5, 2])", "array([1.5, 2. ])"),
        ("[]", "[]"),
        ("Latex('The area $A$ is enough')", "The area A is enough"),
        (r"Latex(r'\alpha_1')", "α 1"),
        ("Math('2 ab')", "2 a b"),
        ("Markdown('**Use** $4$ bars')", "Use 4 bars"),
        ("HTML('<h3>Bars</h3>4 &times; 20')", "Bars 4 × 20"),
        ("JSON({'a': 1})", '{ "a": 1 }'),
        ("pd.Series([7.5], ['dead'])", "dead 7.5 dtype: float64"),
        ("pd.DataFrame({'x': [1], 'M': [7.5]}).set_index('x')", "x M 1 7.5"),
        ("pd.DataFrame({('M', 'a'): {('u', 1): 7, ('u', 2): 8}})", "M a u 1 7 u 2 8"),
        ("pd.DataFrame({'M': [7.54]}).style.format('{:.1f}').hide().set_caption('C')", "C M 7.5"),
        (WARN, "UserWarning: Slow"),
        ("print('1%\\r99%\\rdone', file=sys.stderr)", "done"),
        (bundle({"text/plain": "[<matplotlib.lines.Line2D at 0x1>,\n <Axes: >]"}), ""),
        (bundle({"text/plain": "Text(0.5, 1.0, 'Moment')"}), ""),
        # As sympy and forallpeople show themselves.
        (
            bundle({"text/latex": r"$\displaystyle \left[\begin{matrix}x\\y\end{matrix}\right]$"}),
            "[ x y ]",
        ),
        (bundle({"text/html": "3 m<sup>2</sup>", "text/latex": r"3\ \mathrm{m}^{2}"}), "3 m 2"),
    ],
)
def test_an_output_reaches_the_sheet(source, expected):
    run = shown(source)
    assert run.page.main.get_text(" ").split() == expected.split()
    assert run.record["warnings"] == []


def test_a_styled_table_keeps_its_colours_and_no_word_is_white_on_white():
    run = shown("pd.DataFrame({'U': [0.5, 1.2]}).style.format('{}').highlight_max(color='red')")
    assert texts(run, "[style*='#ff0000']") == ["1.2"]
    assert texts(shown(markdown("<font color=white>pale</font>")), "[style]") == []


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("import ipywidgets; ipywidgets.IntSlider()", "a widget"),
        (bundle({"application/vnd.plotly.v1+json": {}}), "plotly"),
        ("HTML('<div id=plot></div><script>draw()</script>')", "interactive"),
        ("Javascript('1')", "javascript"),
        ("IFrame('plan.pdf', 9, 9)", "iframe"),
        (bundle({"image/png": "bm90"}), "image/png"),
        (bundle({"text/plain": "<Figure size 640x480 with 1 Axes>"}), "Figure"),
        (markdown(f"<img src='{'x' * 300}.png'>"), "is missing"),
        (r"Latex(r'\begin{tabular}{ll} 1 & 2 \end{tabular}')", "as it was typed"),
        ("pd.DataFrame({'x': range(100)})", "cut short"),
        ("pd.Series(range(100))", "cut short"),
        ("np.arange(2000) * m", "cut short"),
    ],
)
def test_the_sheet_says_what_it_lacks(source, words):
    (warning,) = shown(source).record["warnings"]
    assert words in warning


DECORATED = """from handcalcs.decorator import handcalc
@handcalc({})
def f(P):
    Q = P * 2
    return Q
"""


@pytest.mark.parametrize(
    "source",
    [
        "%%tex\ny = 2",
        "%%capture\n%%render\ny = 2",
        "get_ipython().run_cell_magic('render', '', 'y = 2')",
        DECORATED.format("jupyter_display=True") + "f(1)",
        DECORATED.format("") + "Math(f(1)[0])",
        DECORATED.format("") + "print(f(1)[0])",
    ],
)
def test_working_from_handcalcs_alone_is_warned_of(source):
    run = shown(source)
    results_only, _ = exported(run.notebook, "template", "case", (), [], rendered=False)
    assert ["handcalcs alone" in each for each in run.record["warnings"]] == [True]
    assert results_only["warnings"] == run.record["warnings"]


@pytest.mark.parametrize("layout", ["", "long", "short", "params", "symbolic"])
def test_and_so_is_that_from_a_module(layout, tmp_path):
    path = tmp_path / "loads.py"
    path.write_text(DECORATED.format(f"{layout!r}, jupyter_display=True"))
    run = shown(f"import runpy; runpy.run_path({str(path)!r})['f'](1)")
    assert "handcalcs alone" in " ".join(run.record["warnings"])


def test_but_not_an_import_a_comment_or_typed_latex():
    typed = r"Latex(r'\begin{aligned} a &= 1 \end{aligned}')"
    assert shown(f"import handcalcs.render\n# %%render\n{typed}").record["warnings"] == []
