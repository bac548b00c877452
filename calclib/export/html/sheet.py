"""The HTML sheet: one file, with its fonts and pictures inside it and no script."""

import html
import re
from collections.abc import Callable, Sequence
from functools import cache, lru_cache

from markupsafe import Markup, escape

from calclib.export import typeset
from calclib.export.document import Document
from calclib.export.fonts import font_faces
from calclib.export.html.layouts import layouts
from calclib.export.images import address_of
from calclib.export.maths.blanks import filled
from calclib.export.maths.mathml import Math, once_a_tree
from calclib.sheet.content import Line, Text

_SYMBOL_LINK = re.compile(r'<mtext><a href="#([\w-]+)"')


def _css_string(text: str) -> Markup:
    return Markup('"' + "".join(f"\\{ord(character):06x}" for character in text) + '"')


@lru_cache(maxsize=4096)
def _maths(latex: str, room: float = typeset.INLINE) -> Markup:
    lines = typeset.inline_lines(latex, room)
    return Markup(" ".join(f"<math>{each.__html__()}</math>" for each in lines))


def _rows(lines: list[Math]) -> Markup:
    return Markup("".join(map(_row, lines)))


@once_a_tree
def _row(line: Math) -> str:
    return f'<div><math displaystyle="true">{line.__html__()}</math></div>'


def _working(line: Line) -> Markup:
    rows, numbers = typeset.working_rows(line)
    return Markup("".join([filled(_row(each), numbers) for each in rows]))


def _cells(row: Sequence[Text], sides: str, inlines: Callable[[Text], str]) -> Markup:
    """Most cells are a number, and a long sheet has thousands."""
    texts = (
        html.escape(n[0]) if len(n) == 1 and isinstance(n[0], str) else inlines(n) for n in row
    )
    return Markup("".join(f'<td class="{a}">{b}</td>' for a, b in zip(sides, texts, strict=False)))


@cache
def _page() -> Callable[..., str]:
    layouts().filters |= {
        "css_string": _css_string,
        "maths": _maths,
        "rows": _rows,
        "working": _working,
        "cells": _cells,
    }
    layouts().filters |= {n.__name__: n for n in (address_of, typeset.displayed_rows)}
    layouts().globals |= {"INLINE": typeset.INLINE, "DESCRIPTION": typeset.DESCRIPTION}
    return layouts().get_template("sheet.html").render


def html_sheet(document: Document) -> str:
    page = _page()(sheet=document, fonts=Markup(font_faces(document["characters"])))
    # Put in last, so that a formula's markup is the same for every case.
    titles = {anchor: escape(words) for anchor, words in document["meanings"].items()}
    return _SYMBOL_LINK.sub(lambda link: f'{link[0]} title="{titles[link[1]]}"', page)
