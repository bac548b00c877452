"""The HTML sheet: one file, with its fonts and pictures inside it and no script."""

import html
import re
from collections.abc import Callable
from functools import cache, lru_cache
from operator import add

from markupsafe import Markup, escape

from calclib.export import typeset
from calclib.export.document import Document
from calclib.export.fonts import font_faces
from calclib.export.html.layouts import layouts
from calclib.export.images import address_of
from calclib.export.maths.blanks import filled
from calclib.export.maths.mathml import Math, once_a_tree
from calclib.sheet.content import Image, Inline, Line, Table, Text

_STYLES = ("strong", "em", "del", "u", "sub", "sup", "small")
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


def _image(item: Image, alt: str) -> Markup:
    width = round(item["width"] / 8.5, 2)
    return Markup(f'<img src="{address_of(item)}" alt="{escape(alt)}" style="width: {width}rem">')


def _inlines(text: Text, room: float = typeset.INLINE) -> str:
    """Here and not in the layout, since a long sheet has thousands."""
    if isinstance(only := text[0] if len(text) == 1 else text, str):
        return html.escape(only)
    return "".join([_inline(each, room) for each in text])


def _inline(item: Inline, room: float) -> str:
    if isinstance(item, str):
        return html.escape(item)
    if "break" in item:
        return "<br>"
    if "math" in item:
        return _maths(item["math"], room)
    if "code" in item:
        return f"<code>{html.escape(item['code'])}</code>"
    if "picture" in item:
        return _image(item, item["alt"])
    if "link" in item:
        return f'<a href="{escape(item["link"])}">{_inlines(item["text"], room)}</a>'
    if "ink" in item:
        look = f"color: {item['ink']}; background: {item['ground'] or 'none'}"
        return f'<span style="{escape(look)}">{_inlines(item["text"])}</span>'
    if "style" in item and item["style"] in _STYLES:
        return f"<{item['style']}>{_inlines(item['text'])}</{item['style']}>"
    return ""


def _table_rows(table: Table) -> Markup:
    rows, openings = [], [f'<td class="{escape(side)}">' for side in table["align"]]
    anchors, changed = table.get("anchors"), table.get("changed_rows", ())
    for place, row in enumerate(table["rows"]):
        if len(row) < len(openings):
            rows.append(f'    <tr><th colspan="{len(openings)}">{_inlines(row[0])}</th></tr>\n')
            continue
        marks = f' id="{escape(anchors[place])}"' if anchors and anchors[place] else ""
        marks += ' class="changed"' * (place in changed)
        cells = "</td>".join(map(add, openings, map(_inlines, row)))
        rows.append(f"    <tr{marks}>{cells}</td></tr>\n")
    return Markup("".join(rows))


@cache
def _page() -> Callable[..., str]:
    layouts().filters |= {
        "css_string": _css_string,
        "maths": _maths,
        "rows": _rows,
        "working": _working,
        "table_rows": _table_rows,
        "displayed_rows": typeset.displayed_rows,
    }
    layouts().globals |= {
        "DESCRIPTION": typeset.DESCRIPTION,
        "image": _image,
        "inlines": lambda *text: Markup(_inlines(*text)),
    }
    return layouts().get_template("sheet.html").render


def html_sheet(document: Document) -> str:
    page = _page()(sheet=document, fonts=Markup(font_faces(document["characters"])))
    # Put in last, so that a formula's markup is the same for every case.
    titles = {anchor: escape(words) for anchor, words in document["meanings"].items()}
    return _SYMBOL_LINK.sub(lambda link: f'{link[0]} title="{titles[link[1]]}"', page)
