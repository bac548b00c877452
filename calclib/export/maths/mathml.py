"""LaTeX as a small MathML tree, from which both the HTML and the PDF are written."""

import html
import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import lru_cache, wraps
from typing import TypeVar
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element

from calclib.export.maths.displayed import TAG, tag_text

_LEAVES = ("mi", "mn", "mo", "mtext", "mspace")
_ARITY = {"mfrac": 2, "mroot": 2, "msub": 2, "msup": 2, "msubsup": 3}
_ARITY |= {"mover": 2, "munder": 2, "munderover": 3}
_GROUPS = ("msqrt", "mphantom", "mtable", "mtr", "mtd")
_ATTRIBUTES = {"mathvariant", "stretchy", "fence", "form", "accent", "columnalign", "width"}
_ATTRIBUTES |= {"linethickness"}
# latex2mathml gives keyboard characters, which a browser sets large and far above the letter.
_ACCENTS = {"^": "ˆ", "~": "˜", "¯": "¯", "―": "¯", "˙": "˙", "¨": "¨", "→": "→"}
_OF_ROWS = r"\{(aligned|split|gathered|(align|gather|eqnarray|multline)\*?)\}"
_UNKNOWN_ENVIRONMENT = re.compile(r"\\begin\{(?!\w*(matrix|array|cases|equation)\*?\})")

# The attribute of a row that holds a symbol: the anchor of the line that set it.
LINK = "data-to"

_Result = TypeVar("_Result")


class UnreadableMathError(Exception):
    """LaTeX that cannot be typeset faithfully."""


@dataclass
class Math:
    """It is never changed, though freezing it would make it twice as slow to build."""

    tag: str
    text: str = ""
    children: tuple["Math", ...] = ()
    attributes: dict[str, str] = field(default_factory=dict)

    @property
    def is_fenced(self) -> bool:
        return self.tag == "mrow" and any(
            child.attributes.get("fence") == "true" for child in self.children
        )

    def __html__(self) -> str:
        return _markup(self)


def once_a_tree(function: Callable[[Math], _Result]) -> Callable[[Math], _Result]:
    """Keeps the result on the tree. Trees never change, and most are shared by every case."""
    key = f"{function.__module__}.{function.__name__}"

    @wraps(function)
    def kept(item: Math) -> _Result:
        known = item.__dict__
        if key not in known:
            known[key] = function(item)
        return known[key]

    return kept


@once_a_tree
def _markup(item: Math) -> str:
    attributes = "".join(f' {k}="{html.escape(v)}"' for k, v in item.attributes.items())
    inner = html.escape(item.text) + "".join(map(_markup, item.children))
    if LINK in item.attributes:  # MathML has no links, so an empty one is laid over the symbol
        inner += f'<mtext><a href="#{item.attributes[LINK]}" tabindex="-1"></a></mtext>'
    return f"<{item.tag}{attributes}>{inner}</{item.tag}>"


def row(*children: Math, **attributes: str) -> Math:
    return Math("mrow", children=children, attributes=attributes)


def operator(text: str, **attributes: str) -> Math:
    return Math("mo", text, attributes=attributes)


def space(ems: float) -> Math:
    return Math("mspace", attributes={"width": f"{ems}em"})


def fenced(opening: str, inner: tuple[Math, ...], closing: str) -> Math:
    return row(
        operator(opening, stretchy="true", fence="true", form="prefix"),
        *inner,
        operator(closing, stretchy="true", fence="true", form="postfix"),
    )


@lru_cache(maxsize=4096)
def parse(latex: str) -> tuple[Math, ...]:
    """The items of a line of maths, left to right."""
    latex = re.sub(r"\\label\s*\{[^}]*\}|\\(notag|nonumber)\b", "", latex)
    if not latex.strip():
        return ()
    latex = re.sub(r"\\\\\s*\[[\d.\s-]+[a-z]{2}\]", r"\\\\", latex)
    latex = TAG.sub(lambda tag: rf"\qquad \text{{{tag_text(tag)}}}", latex)
    latex = re.sub(rf"\\begin{_OF_ROWS}", r"\\begin{array}{llll}", latex)
    latex = re.sub(rf"\\end{_OF_ROWS}", r"\\end{array}", latex)
    # latex2mathml spells out in italics a name that holds a digit or a space.
    latex = re.sub(r"\\operatorname\*?\s*\{(\w*\d\w*)\}", r"\\text{\1}\\,", latex)
    if _UNKNOWN_ENVIRONMENT.search(latex):  # latex2mathml would run its cells together
        raise UnreadableMathError(latex)
    try:
        element = convert_to_element(latex)
    except Exception as error:  # latex2mathml's errors share no base class
        raise UnreadableMathError(latex) from error
    return _items(element)


def _items(element: Element) -> tuple[Math, ...]:
    """An element's children, with groups that mean nothing opened out."""
    items: list[Math] = []
    for node in map(_node, element):
        for item in node.children if node.tag == "mrow" and not node.is_fenced else [node]:
            last = items[-1] if items else row()
            if last.tag == item.tag == "mtext":
                items[-1] = replace(last, text=last.text + item.text)
            elif last.tag == "mtable" and item.tag == "mo" and _closes_a_matrix(items, item):
                items[-2:] = [fenced(items[-2].text, (last,), item.text)]
            else:
                items.append(item)
    return tuple(items)


def _closes_a_matrix(items: list[Math], item: Math) -> bool:
    is_pair = len(items) > 1 and items[-2].text + item.text in ("()", "[]", "{}", "||", "‖‖")
    return is_pair and "fence" not in item.attributes


def _node(element: Element) -> Math:
    tag = element.tag
    attributes = {name: value for name, value in element.attrib.items() if name in _ATTRIBUTES}
    if element.get("linebreak"):  # within a line, what it parts must not read as a product
        return space(2)
    if tag in _LEAVES:
        return _leaf(tag, element.text or "", attributes)
    if tag in _ARITY:
        if len(element) != _ARITY[tag]:
            raise UnreadableMathError(tag)
        parts = tuple(map(_node, element))
        if tag == "mover" and parts[1].text in _ACCENTS:
            mark = _ACCENTS[parts[1].text]
            attributes = {"accent": "true"} | ({"class": "overline"} if mark == "¯" else {})
            parts = (parts[0], operator(mark, stretchy="false"))
        return Math(tag, children=parts, attributes=attributes)
    if tag in _GROUPS:
        return Math(tag, children=_items(element), attributes=attributes)
    if tag not in ("mrow", "mstyle", "mpadded") and element.get("notation") != "box":
        raise UnreadableMathError(tag)
    items = _items(element)
    return items[0] if len(items) == 1 and items[0].tag != "mo" else row(*items)


def _leaf(tag: str, text: str, attributes: dict[str, str]) -> Math:
    if tag == "mtext":  # latex2mathml leaves text as it was typed, but for its spaces
        return Math(tag, re.sub(r"\\([#$%&_{}])", r"\1", text.replace("&#x000A0;", "\xa0")))
    text = html.unescape(text).replace("*", "∗")
    if text.startswith("\\") and len(text) > 1:
        raise UnreadableMathError(text)
    if tag == "mi" and (attributes.get("mathvariant") == "normal" or text == "%"):
        return Math("mtext", text)
    if tag == "mi" and "Α" <= text <= "Ω":
        return Math(tag, text, attributes={"mathvariant": "normal"})
    if tag in ("mi", "mo") and len(text) > 1 and text.isalpha():  # sin, min
        gap = "0.25em" if text == "mod" else "0.1em"
        return operator(text, lspace=gap, rspace=gap, movablelimits="false")
    if tag == "mspace" and not re.fullmatch(r"-?[\d.]+(em|pt|mm|cm)", attributes.get("width", "")):
        return space(0.3)
    return Math(tag, text, attributes=attributes)
