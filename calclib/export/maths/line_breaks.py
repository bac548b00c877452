"""Breaks an equation into lines that fit: at "=" first, then at an operator. Widths are in ems."""

import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import zip_longest

from calclib.export.maths.blanks import BLANK
from calclib.export.maths.mathml import Math, fenced, once_a_tree, operator, row, space

_RELATIONS = set("=<>≤≥≠≈")
_OPERATORS = set("+−×·⋅÷") | _RELATIONS
_LOW = ("mrow", "mi", "mn", "mo", "mtext", "mspace", "msub", "msup", "msubsup")
_SCRIPT_SIZE = 0.72
_INDENT = 1.5


def width(*items: Math) -> float:
    """A slight overestimate, in STIX Two Math."""
    return sum(map(_width, items))


@once_a_tree
def _width(item: Math) -> float:
    if item.tag == "mspace":
        size = item.attributes["width"]
        return float(size[:-2]) if size.endswith("em") else 1.0
    if item.text in _OPERATORS:
        return 0.75 if item.text in "·⋅" else 1.25
    if not item.children:
        text = BLANK.sub(r"\2", item.text)
        return sum(map(_letter_width, text)) + (0.1 if item.tag in ("mi", "mo") else 0)
    if item.tag == "mtable":
        cells = (map(_width, line.children) for line in item.children)
        return sum(map(max, zip_longest(*cells, fillvalue=0.0)))
    widths = [_width(child) for child in item.children]
    if item.tag in ("mfrac", "mover", "munder", "munderover"):
        return max(widths) + 0.3
    if item.tag in ("msub", "msup", "msubsup"):
        return widths[0] + _SCRIPT_SIZE * max(widths[1:])
    return sum(widths) + (1.1 if item.tag in ("msqrt", "mroot", "mtd") else 0)


@cache
def _letter_width(letter: str) -> float:
    if letter in " \xa0.,il":
        return 0.27
    if letter in "∑∏":
        return 1.5
    if unicodedata.east_asian_width(letter) in "WF":
        return 1.2
    return 0.76 if letter.isupper() or letter in "mw" else 0.5


@once_a_tree
def is_low(item: Math) -> bool:
    """Whether it stays within a line of text."""
    return item.tag in _LOW and all(map(is_low, item.children))


def equation_lines(
    symbol: Sequence[Math], stages: Sequence[Sequence[Math]], room: float
) -> list[Math]:
    """Each stage begins with its "=", and all of these line up under the first."""
    if width(*symbol, *(item for stage in stages for item in stage)) <= room:
        return [row(*symbol, *(item for stage in stages for item in stage))]
    is_short = width(*symbol) < room / 3
    margin = Math("mphantom", children=tuple(symbol)) if is_short else space(_INDENT)
    room -= width(margin)
    lines: list[list[Math]] = [] if is_short else [[]]
    for position, stage in enumerate(stages, 1):
        # The last numbers take the result with them, so that it does not stand on a line alone.
        result = stages[-1] if position == len(stages) - 1 else ()
        if position > 1 and width(*lines[-1], *stage, *result) <= room:
            lines[-1] += stage
        else:
            lines += _wrapped(stage, room)
    return [row(*symbol, *lines[0]), *(row(margin, *line) for line in lines[1:])]


def plain_lines(items: Sequence[Math], room: float) -> list[Math]:
    return [row(*line) for line in _wrapped(items, room)]


def _wrapped(items: Sequence[Math], room: float) -> list[list[Math]]:
    lines: list[list[Math]] = [[]]
    for piece in _whole_products(_pieces(items, room - _INDENT - 1.25, room), room - _INDENT):
        if lines[-1] and width(*lines[-1], *piece) > room:
            lines.append([space(_INDENT)])
        lines[-1] += piece
    return lines


def _whole_products(pieces: Iterable[list[Math]], room: float) -> Iterator[list[Math]]:
    """A product is broken only if it is too long for a line of its own."""
    products: list[list[list[Math]]] = []
    for piece in pieces:
        if not (products and piece and piece[0].text in ("×", "·", "⋅", "÷")):
            products.append([])
        products[-1].append(piece)
    for factors in products:
        whole = [item for factor in factors for item in factor]
        yield from [whole] if width(*whole) <= room else factors


def _pieces(items: Sequence[Math], widest: float, room: float) -> Iterator[list[Math]]:
    """Runs that must stay together. An operator goes with what follows it."""
    if width(*items) <= room:
        yield list(items)
        return
    piece: list[Math] = []
    opened = [part for item in items for part in _opened(item, widest)]
    for position, item in enumerate(opened):
        previous = piece[-1].text if piece else "("
        is_sign = previous in _OPERATORS or previous in ("(", ",", "\xa0", "⌊", "⌈")
        following = opened[position + 1 : position + 2]
        scales = item.text == "×" and following and _is_power_of_ten(following[0])
        if previous == "," or (item.text in _OPERATORS and not is_sign and not scales):
            yield piece
            piece = []
        piece.append(item)
    yield piece


def _is_power_of_ten(item: Math) -> bool:
    return item.tag == "msup" and item.children[0].text == "10"


def _opened(item: Math, widest: float) -> list[Math]:
    """Something too wide for any line, rewritten so that it can break inside."""
    if _width(item) <= widest:
        return [item]
    if item.tag == "mrow" and not any(child.tag == "mtable" for child in item.children):
        return [
            part
            for child in item.children
            for part in (
                [operator(child.text, stretchy="false", form=child.attributes["form"])]
                if child.attributes.get("fence") == "true"
                else _opened(child, widest)
            )
        ]
    if item.tag == "mfrac":
        above, below = (fenced("(", (part,), ")") for part in item.children)
        return [*_opened(above, widest), operator("÷"), *_opened(below, widest)]
    if item.tag == "msqrt":
        half = Math("mn", "0.5")
        return _opened(Math("msup", children=(fenced("(", item.children, ")"), half)), widest)
    if item.tag == "msup" and item.children[0].is_fenced:
        *inner, closing = _opened(item.children[0], widest)
        return [*inner, Math("msup", children=(closing, item.children[1]))]
    return [item]
