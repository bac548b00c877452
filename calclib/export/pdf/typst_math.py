"""A MathML tree as Typst maths. Each character is escaped or quoted, so none can act as markup."""

import re

from calclib.export.maths.mathml import Math, once_a_tree

_SCRIPTS = {"msub": "b", "msup": "t", "msubsup": "bt", "munder": "b", "mover": "t"}
_SCRIPTS |= {"munderover": "bt"}
_RUNS = ("mrow", "msqrt", "mphantom", "mtd")
_ACCENTS = {"¯": "overline", "ˆ": "hat", "˜": "tilde", "˙": "dot"}
_ACCENTS |= {"¨": "dot.double", "→": "arrow", "⏞": "overbrace"}
_UNDERLINES = {"―": "underline", "⏟": "underbrace"}
_QUANTITY, _ARITHMETIC = re.compile("nu"), re.compile("nu?(snu?)+|nu")


def _escaped(text: str) -> str:
    return "".join(f"\\u{{{ord(character):x}}}" for character in text)


def _string(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


def _holds_fraction(item: Math) -> bool:
    return item.tag == "mfrac" or any(map(_holds_fraction, item.children))


def _kind(item: Math) -> str:
    """A number, a unit, a sign or something else, by its initial."""
    if item.tag == "mtext":
        return "u" if item.text.startswith("\xa0") else "e"
    return "n" if item.tag == "mn" else "s" if item.text in ("+", "−", "×") else "e"


def _joined(item: Math, parts: list[str], in_script: bool) -> str:
    """Numbers, their units and the signs between go as one string, which Typst sets far sooner."""
    kinds, parts = "".join(map(_kind, item.children)), parts.copy()
    for run in (_QUANTITY if in_script else _ARITHMETIC).finditer(kinds):
        own = zip(run[0], item.children[run.start() : run.end()], strict=True)
        text = "".join(f"\xa0{n.text}\xa0" if kind == "s" else n.text for kind, n in own)
        parts[run.start() : run.end()] = _string(text), *[""] * (len(run[0]) - 1)
    return "".join(parts)


@once_a_tree
def typst_math(item: Math) -> str:
    return _source(item, in_script=False)


def _source(item: Math, in_script: bool) -> str:
    parts = [
        (
            _source(child, True)
            if in_script or (item.tag in _SCRIPTS and position)
            else typst_math(child)
        )
        or '""'
        for position, child in enumerate(item.children)
    ]
    joined = (item.tag in _RUNS and _joined(item, parts, in_script)) or '""'
    match item.tag:
        case "mspace":
            # After a space alone, an operator would be set tight, as if it were a sign.
            return f'#h({item.attributes["width"]});""'
        case "mtext" | "mn":
            return _string(item.text)
        case "mo" if len(item.text) > 1 and item.text.isalpha():
            return f"op({_string(item.text)})"
        case "mi" | "mo":
            return _escaped(item.text)
        case "mfrac" if item.attributes.get("linethickness") == "0":
            return f"vec(delim: #none, {', '.join(parts)})"
        case "mfrac" if not in_script and any(map(_holds_fraction, item.children)):
            # The inner fraction keeps its size, or its numbers could not be read.
            return f"frac(display({parts[0]}), display({parts[1]}))"
        case "mfrac":
            return f"frac({', '.join(parts)})"
        case "msqrt":
            return f"sqrt({joined})"
        case "mroot":
            return f"root({parts[1]}, {parts[0]})"
        case "mphantom":
            return f"std.hide({joined})"
        case "mover" if item.children[1].text in _ACCENTS:
            return f"{_ACCENTS[item.children[1].text]}({parts[0]})"
        case "munder" if item.children[1].text in _UNDERLINES:
            return f"{_UNDERLINES[item.children[1].text]}({parts[0]})"
        case tag if tag in _SCRIPTS:
            scripts = [f"{at}: {part}" for at, part in zip(_SCRIPTS[tag], parts[1:], strict=True)]
            base = parts[0] if tag.startswith("ms") else f"limits({parts[0]})"
            return f"attach({base}, {', '.join(scripts)})"
        case "mtable":
            is_aligned = any(cell.attributes for row in item.children for cell in row.children)
            side = "left" if is_aligned else "center"
            return f"mat(delim: #none, align: #{side}, column-gap: #0.9em, {'; '.join(parts)})"
        case "mtr":
            return ", ".join(parts)
    if item.attributes.get("class") == "result":
        return f"result({joined})"
    return f"lr({joined})" if item.is_fenced else joined
