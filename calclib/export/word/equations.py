"""A MathML tree as Word's own equations (OMML)."""

import re
from collections.abc import Iterable, Sequence
from itertools import groupby

from calclib.export.maths.blanks import BLANK
from calclib.export.maths.line_breaks import width
from calclib.export.maths.mathml import Math, once_a_tree
from calclib.export.word.xml import escaped, setting, shading

_FONT = '<w:rFonts w:ascii="Cambria Math" w:hAnsi="Cambria Math"/>'
_RESULT = shading("EAF0F5")
_SIZE = 9.5  # points, as the style Calc Equation has it
_BREADTH = 1.08  # of Cambria Math, over the font in which widths are reckoned
_NOTHING = "\u200b"
_SCRIPTS = {
    "msub": ("sSub", "e", "sub"),
    "msup": ("sSup", "e", "sup"),
    "msubsup": ("sSubSup", "e", "sub", "sup"),
    "munder": ("limLow", "e", "lim"),
    "mover": ("limUpp", "e", "lim"),
    "mfrac": ("f", "num", "den"),
}
_ACCENTS = {"ˆ": "\u0302", "˜": "\u0303", "˙": "\u0307", "¨": "\u0308", "→": "\u20d7"}
_BARS = {("mover", "¯"): "top", ("munder", "―"): "bot"}
_BETWEEN_OPERANDS = set("=<>≤≥≠≈+−×·⋅÷/±")
_SIGNS = set("+−±")


def inline_equation(lines: Iterable[Math]) -> str:
    """Word breaks it where it must."""
    return f"<m:oMath>{_sequence([item for line in lines for item in _items(line)])}</m:oMath>"


def displayed_equation(lines: Sequence[Math], room: float) -> str:
    """Several lines are one matrix, in which what follows the symbol is a column of its own.

    Word would cut off what is wider than `room`, in points, so that is set smaller.
    """
    rows = [_items(line) for line in lines]
    if len(rows) < 2:
        body = _sequence(rows[0] if rows else ())
    elif rows[1] and rows[1][0].tag == "mphantom" and (count := len(rows[1][0].children)):
        cells = [(rows[0][:count], rows[0][count:]), *(((), row[1:]) for row in rows[1:])]
        body = _matrix(cells, "left", gap=40)
    else:
        body = _matrix([[row] for row in rows], "left")
    size = room / (_BREADTH * max([1, *map(width, lines)]))
    if size < _SIZE:
        body = body.replace(_FONT, _FONT + setting("sz", max(int(2 * size), 2)))
    left = '<m:oMathParaPr><m:jc m:val="left"/></m:oMathParaPr>'
    return f"<m:oMathPara>{left}<m:oMath>{body}</m:oMath></m:oMathPara>"


def _items(item: Math) -> tuple[Math, ...]:
    is_plain = item.tag == "mrow" and not item.is_fenced and "class" not in item.attributes
    return item.children if is_plain else (item,)


def _run(text: str, kind: str = "", look: str = "") -> str:
    own = f"<m:rPr>{kind}</m:rPr>" if kind else ""
    words = f'<m:t xml:space="preserve">{escaped(text)}</m:t>'
    return f"<m:r>{own}<w:rPr>{_FONT}{look}</w:rPr>{words}</m:r>"


def _text(text: str, look: str = "") -> str:
    return _run(text, "<m:nor/>", look)


def _sequence(items: Sequence[Math], look: str = "") -> str:
    """LibreOffice prints an error mark for an empty argument, or an operator with no operand."""
    items = [each for each in items if each.tag != "mphantom"]
    if len(items) == 1 and items[0].text in _BETWEEN_OPERANDS:
        return _text(items[0].text, look)
    body = "".join(_omml(each, look) if look else _plain(each) for each in items)
    needs_left = not items or items[0].text in _BETWEEN_OPERANDS - _SIGNS
    needs_right = bool(items) and items[-1].text in _BETWEEN_OPERANDS
    return _text(_NOTHING) * needs_left + body + _text(_NOTHING) * needs_right


def _element(name: str, properties: str = "", **parts: str) -> str:
    own = f"<m:{name}Pr>{properties}</m:{name}Pr>" if properties else ""
    inner = "".join(f"<m:{part}>{content}</m:{part}>" for part, content in parts.items())
    return f"<m:{name}>{own}{inner}</m:{name}>"


def _value(name: str, value: object) -> str:
    return f'<m:{name} m:val="{escaped(str(value))}"/>'


def _matrix(rows: Sequence[Sequence[Sequence[Math]]], side: str, gap: int = 180) -> str:
    count = max(map(len, rows), default=1) or 1
    columns = f"<m:mc><m:mcPr>{_value('count', count)}{_value('mcJc', side)}</m:mcPr></m:mc>"
    spacing = _value("plcHide", 1) + _value("cGpRule", 3) + _value("cGp", gap)
    body = "".join(
        "<m:mr>"
        + "".join(f"<m:e>{_sequence(each)}</m:e>" for each in [*row, *[()] * (count - len(row))])
        + "</m:mr>"
        for row in rows or [[]]
    )
    return f"<m:m><m:mPr>{spacing}<m:mcs>{columns}</m:mcs></m:mPr>{body}</m:m>"


def _space(length: str) -> str:
    size = float(length[:-2]) / (1 if length.endswith("em") else 10)
    return "\u2003" * round(size) or "\u2009" * (size > 0)


@once_a_tree
def _plain(item: Math) -> str:
    return _omml(item, "")


def _leaf(item: Math, look: str) -> str:
    if item.tag == "mspace":
        return _text(_space(item.attributes["width"]) or _NOTHING, look)
    if item.tag == "mi" and item.text.isalpha():
        is_upright = item.attributes.get("mathvariant") == "normal"
        return _run(item.text, _value("sty", "p") * is_upright, look)
    is_number = item.tag == "mn" and re.fullmatch(rf"[\d.]+|{BLANK.pattern}", item.text)
    if is_number or item.text in _BETWEEN_OPERANDS:
        return _run(item.text, look=look)
    # Any other sign is text, since LibreOffice takes many for commands of its own.
    return _text(item.text or _NOTHING, look)


def _omml(item: Math, look: str) -> str:
    if item.tag in ("mi", "mn", "mo", "mtext", "mspace"):
        return _leaf(item, look)
    if item.tag == "mtable":
        is_aligned = any(cell.attributes for row in item.children for cell in row.children)
        cells = [[cell.children for cell in row.children] for row in item.children]
        return _matrix(cells, "left" if is_aligned else "center")
    if item.tag == "msqrt":  # without its empty degree, a root loses its contents
        return _element("rad", _value("degHide", 1), deg="", e=_sequence(item.children, look))
    if item.tag == "mrow":
        return _group(item, _RESULT if item.attributes.get("class") == "result" else look)
    if item.tag not in (*_SCRIPTS, "mroot", "munderover"):
        return _sequence(item.children, look)
    parts = [_sequence(_items(child), look) for child in item.children]
    mark = item.children[1].text
    if item.tag == "mroot":
        return _element("rad", deg=parts[1], e=parts[0])
    if item.tag == "munderover":
        return _element("limUpp", e=_element("limLow", e=parts[0], lim=parts[1]), lim=parts[2])
    if side := _BARS.get((item.tag, mark)):
        return _element("bar", _value("pos", side), e=parts[0])
    if item.tag == "mover" and mark in _ACCENTS:
        return _element("acc", _value("chr", _ACCENTS[mark]), e=parts[0])
    name, *names = _SCRIPTS[item.tag]
    no_bar = _value("type", "noBar") * (item.attributes.get("linethickness") == "0")
    return _element(name, no_bar, **dict(zip(names, parts, strict=True)))


def _group(item: Math, look: str) -> str:
    is_fence = [each.attributes.get("fence") == "true" for each in item.children]
    if [key for key, _ in groupby(is_fence)] != [True, False, True] or sum(is_fence) != 2:
        return _sequence(item.children, look)
    opening, *inner, closing = item.children
    ends = _value("begChr", opening.text) + _value("endChr", closing.text)
    return _element("d", ends, e=_sequence(inner, look))
