"""A sheet's LaTeX as maths trees, broken to fit the page. Each renderer asks for what it sets."""

from functools import lru_cache
from typing import Any, TypeVar

from calclib.export.maths.blanks import Form, blanked, stages_of
from calclib.export.maths.displayed import numbered_rows
from calclib.export.maths.line_breaks import equation_lines, plain_lines
from calclib.export.maths.mathml import Math, UnreadableMathError, operator, parse, row, space
from calclib.export.symbol_links import linked
from calclib.formula.symbols import text_latex
from calclib.sheet.content import Line

# In ems of the maths font, on A4, which is narrower than Letter.
WITH_MARGIN = 39.4  # an equation and what stands beside it
_MARGINS = (4.0, 8.9)  # the least, and the most that is kept clear for a margin
_LETTER_IN_MARGIN = 0.37
_PAGE, _TAG = 50.0, 6.0
INLINE, DESCRIPTION = 20.0, 11.0
_EQUALS = operator("=", form="infix")

_Content = TypeVar("_Content")


def readable(content: _Content, warnings: list[str]) -> _Content:
    """With maths that cannot be typeset turned into the text that was typed."""

    def checked(part: Any) -> Any:
        if type(part) is list:
            return [each if type(each) is str else checked(each) for each in part]
        if type(part) is not dict:
            return part
        try:
            if "math" in part:
                return inline_lines(part["math"]) and part
            if "latex" in part:
                displayed_rows(part["latex"])
        except UnreadableMathError:
            typed = part.get("math") or part["latex"]
            warnings.append(
                f"This maths could not be typeset, and is shown as it was typed: {typed}"
            )
            return {"code": typed} if "math" in part else {"type": "code", "text": typed}
        inner = part.keys() & ("description", "text") if "kind" in part else part
        return part | {key: checked(part[key]) for key in inner}

    return checked(content)


@lru_cache(maxsize=4096)
def inline_lines(latex: str, room: float = INLINE) -> list[Math]:
    return plain_lines(parse(latex), room)


@lru_cache(maxsize=256)
def displayed_rows(latex: str) -> list[tuple[list[Math], str]]:
    """The lines of each row, and its number."""
    rows = numbered_rows(latex)
    return [(plain_lines(parse(each), _PAGE - _TAG * bool(tag)), tag) for each, tag in rows]


def working_rows(line: Line) -> tuple[list[Math], list[str]]:
    """Its rows, and the numbers for their blanks.

    The less that stands in its margin, the further it runs before it breaks.
    """
    if line["kind"] == "text":
        return [], []
    links = tuple(map(tuple, line.get("links", ())))
    if line["kind"] == "condition":
        form, numbers = blanked([rf"\left( {line['numbers']} \right)"])
        return _condition(line["word"], line["symbols"], form, links), numbers
    letters = len(line["clause"]) + 7 * len(line.get("near", ())) + 11 * len(line["earlier"])
    letters += 8 * ("passed" in line) + 14 * len(line.get("governs", ()))
    room = WITH_MARGIN - min(max(_LETTER_IN_MARGIN * letters / 2, _MARGINS[0]), _MARGINS[1])
    stages, rest = line["stages"], (line.get("limit", ""), line.get("spare"), links, room)
    form, numbers = blanked([*stages[1:], line["result"]])
    return _equation(line["symbol"], tuple(stages[:1]), form, *rest), numbers


@lru_cache(maxsize=2048)
def _equation(
    symbol: str,
    formula: tuple[str, ...],
    form: Form,
    limit: str,
    spare: int | None,
    links: tuple[tuple[str, str], ...],
    room: float,
) -> list[Math]:
    *stages, result = stages_of(form)
    parts = [(_EQUALS, *stage) for stage in [*(linked(n, links) for n in formula), *stages]]
    if result:  # a list's values are in its table
        parts.append((_EQUALS, row(*result, **{"class": "result"}), *parse(limit)))
    rows = equation_lines(parse(symbol), parts, room)
    if spare is None or len(rows) == 1:
        return rows
    return equation_lines(parse(symbol), parts[:spare] + parts[spare + 1 :], room)


@lru_cache(maxsize=512)
def _condition(
    word: str, symbols: str, form: Form, links: tuple[tuple[str, str], ...]
) -> list[Math]:
    lead = (*parse(text_latex(word)), space(0.4)) if word else ()
    bracketed = (space(1), *stages_of(form)[0])
    return equation_lines(lead, [linked(symbols, links), bracketed], WITH_MARGIN - _MARGINS[1])
