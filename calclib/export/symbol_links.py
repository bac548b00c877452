"""Joins each symbol to the line or the row that set it, and each check to its working."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from textwrap import shorten
from typing import Any, NamedTuple

from calclib.export.maths.mathml import LINK, Math, parse, row
from calclib.formula.symbols import text_latex
from calclib.sheet.blocks import Json
from calclib.sheet.content import Block, LineParts, Origin, Table, Text

_WITHIN_SIGHT = 25  # lines, which is about a page


class _Origin(NamedTuple):
    anchor: str
    step: str
    # What a reader of paper looks for. An input has none: it is in the table of inputs.
    place: str
    # How many lines and rows were set before it.
    before: int
    words: str
    # The place in the body of the table or the run of lines that holds it.
    piece: int


def plain(text: Text) -> str:
    return text if isinstance(text, str) else "".join(map(_plain, text))


def _plain(each: Any) -> str:
    if isinstance(each, str):
        return each
    if "break" in each:
        return " "
    return each.get("math") or each.get("code") or plain(each.get("text", []))


def trace(body: list[Block]) -> dict[str, str]:
    """Gives lines their `anchor`, `links` and `earlier`. Returns the words for each anchor used."""
    origins: dict[str, _Origin] = {}
    about: dict[str, str] = {}
    used: set[str] = set()
    step = worked = ""

    def anchored(symbols: Iterable[str], words: str, shown: str, place: str) -> str:
        anchor = f"at-{len(about)}"
        about[anchor] = ": ".join(filter(None, [words, shown])) + f" ({place or 'input'})"
        origin = _Origin(anchor, step, place, len(about), words, position)
        origins.update(dict.fromkeys(symbols, origin))
        return anchor

    for position, piece in enumerate(body):
        if piece["type"] == "heading" and piece["level"] == 2:
            step = piece.get("number") or plain(piece["text"])
            piece["anchor"] = f"step-{position}"
        here = f"step {step.removeprefix('Step ').split()[0].rstrip('.):')}" if step else "above"
        if piece["type"] == "table" and "defines" in piece:
            place = "" if piece.get("is_inputs") else here
            piece["anchors"] = [
                anchored(symbols, *_described(piece, cells), place) if symbols else ""
                for symbols, cells in zip(piece["defines"], piece["rows"], strict=True)
            ]
        for line in piece["lines"] if piece["type"] == "lines" else ():
            if worked != (worked := line.pop("row", worked)):  # entry i is now another
                for each in [n for n in origins if n.endswith(r"\text{i}}")]:
                    del origins[each]
            line["links"], earlier = [], dict[str, Origin]()
            near: dict[tuple[str, int], tuple[str, Origin]] = {}
            for symbol, *wholes in line.pop("uses", ()):
                if origin := next(filter(None, map(origins.get, (symbol, *wholes))), None):
                    line["links"].append([symbol, origin.anchor])
                    used.add(origin.anchor)
                    is_far = origin.place != here and len(about) - origin.before > _WITHIN_SIGHT
                    if origin.place and (origin.step != step or is_far):
                        earlier[symbol] = {"place": origin.place, "anchor": origin.anchor}
                    else:  # a PDF has no link on a symbol, so its margin refers to these too
                        place = "table" if origin.place == here else origin.place or "inputs"
                        to: Origin = {"place": place, "anchor": origin.anchor}
                        near.setdefault((place, origin.piece), (symbol, to))
            if (tables := [each for each in near if each[0] == "table"])[1:]:
                earlier.update(map(near.pop, tables))  # a symbol of each tells them apart
            for symbol, is_words in line.pop("chosen_by", ()):
                if key := origins.get(symbol):
                    words = key.words.partition(", ")[0]
                    called = text_latex(shorten(words, 30, placeholder="…").rstrip(":"))
                    to = {"place": key.place or "input", "anchor": key.anchor}
                    earlier[called if is_words and called else symbol] = to
            line["earlier"] = [each | {"symbol": n} for n, each in earlier.items()]
            line["near"] = [to for _, to in near.values()]
            words = plain(line["description"] or line.get("text", ""))
            symbols = [line["sets"]] if "sets" in line else []
            line["anchor"] = anchored(symbols, words, line.get("shown", ""), line["number"] or here)
    return {anchor: words for anchor, words in about.items() if anchor in used}


def _described(table: Table, cells: Sequence[Text]) -> tuple[str, str]:
    return ("A look-up table", "") if table.get("role") else (plain(cells[0]), plain(cells[:3][-1]))


def working_of(checks: list[Json], body: list[Block]) -> list[LineParts]:
    """For each check of the record, its line; or {} if the sheet does not show it."""
    lines: dict[tuple[object, ...], list[LineParts]] = {}
    for piece in body:
        for line in piece["lines"] if piece["type"] == "lines" else ():
            if "check" in line:
                lines.setdefault(tuple(line["check"]), []).append(line)
    keys = (tuple(n.get("line") or (n["name"], n["utilisation"])) for n in checks)
    return [(lines.get(key) or [{}]).pop(0) for key in keys]


@lru_cache(maxsize=4096)
def linked(latex: str, links: tuple[tuple[str, str], ...]) -> tuple[Math, ...]:
    """As `parse`, with each of these symbols in a row that names its anchor."""
    anchors = {tuple(map(Math.__html__, parse(n))): anchor for n, anchor in links}
    return _linked(parse(latex), anchors) if anchors else parse(latex)


def _linked(items: tuple[Math, ...], anchors: dict[tuple[str, ...], str]) -> tuple[Math, ...]:
    found: list[Math] = []
    marked, position = [_without_power(each).__html__() for each in items], 0
    while position < len(items):
        item = items[position]
        # ΔH is two items, and L² is a symbol with its power.
        keys = [tuple(marked[position : position + 2]), (marked[position],), (item.__html__(),)]
        key = next((each for each in keys if each in anchors), ())
        if key:
            found.append(row(*items[position : position + len(key)], **{LINK: anchors[key]}))
        elif item.tag in ("msub", "msubsup"):  # another symbol, whose letters mean nothing alone
            found.append(item)
        else:
            is_run = item.tag in ("mrow", "msqrt", "mtd")
            runs = [item.children] if is_run else [(each,) for each in item.children]
            children = tuple(each for run in runs for each in _linked(run, anchors))
            found.append(Math(item.tag, item.text, children, item.attributes))
        position += len(key) or 1
    return tuple(found)


def _without_power(item: Math) -> Math:
    if item.tag == "msubsup":
        return Math("msub", children=item.children[:2])
    return item
