"""A table on paper: the widths of its columns, and the arrangement that takes least room.

Estimating widths is many times quicker than measuring them.
"""

import math
import re
from bisect import bisect
from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import pairwise
from operator import itemgetter, le
from typing import Any

from calclib.export.maths.line_breaks import is_low, width
from calclib.export.typeset import inline_lines
from calclib.sheet.content import Inline, Table, Text
from calclib.units.shortcuts import by_identity

# In points, as layout/sheet.typ sets a table on A4.
ROOM, _GUTTER, _INSET, _TEXT = 510.0, 12.0, 7.0, 8.0
BLANK = 113.0  # of a Room
_WIDEST_GAP = 36.0  # in the tables that %%calc makes, which often have two columns
_LONGEST_WORD = 16.0  # ems; a longer one is broken
_WORTHWHILE = 0.8  # of its height, for a table to be set in another way
_MOST_ROWS_IN_HALVES, _LINES_IN_A_BAND = 130, 24
_BREAK: Inline = {"break": True}
_WORST_MISJUDGEMENT = 1.18
_NUMBER = re.compile(r"−?[\d.]{0,12}", re.ASCII)
_OF_UNKNOWN_WIDTH = re.compile("[^ -?A-~\xa0°²³·×α-ω⁰-⁻−–]")
_NARROW = (
    dict.fromkeys(" \xa0.,:;'|il·()[]", 0.28)
    | dict.fromkeys("fjrt-/²³⁴", 0.39)
    | dict.fromkeys("mwMW%", 0.9)
)


@lru_cache(maxsize=8192)
def _string_ems(text: str) -> tuple[float, float]:
    words = [
        sum(_NARROW.get(c) or (0.68 if c.isupper() else 0.59) for c in word)
        for word in text.split(" ")
    ]
    whole = sum(words) + _NARROW[" "] * (len(words) - 1)
    is_quantity = len(words) == 2 and words[0] and text.partition(" ")[0][-1].isdigit()
    return whole, min(whole if is_quantity else max(words), _LONGEST_WORD)


def _ems(text: Text) -> tuple[float, float]:
    """Of its longest line, and of its longest part that cannot break."""
    if isinstance(only := text[0] if len(text) == 1 else text, str):
        return _string_ems(only)
    lines, least = [0.0], 0.0
    for each in text:
        if isinstance(each, str):
            whole, part = _string_ems(each)
        elif "break" in each:
            lines.append(0)
            continue
        elif "math" in each:
            parts = [1.15 * width(line) for line in inline_lines(each["math"])]
            whole, part = sum(parts), max(parts)
        elif "text" in each:
            whole, part = (
                n * (0.9 if each.get("style") == "small" else 1.05) for n in _ems(each["text"])
            )
        elif "picture" in each:
            whole, part = each["width"] / _TEXT, min(each["width"] / _TEXT, _LONGEST_WORD)
        elif "code" in each:
            whole, part = 0.6 * len(each["code"]), min(0.6 * len(each["code"]), _LONGEST_WORD)
        else:
            whole = part = BLANK / _TEXT
        lines[-1] += whole
        least = max(least, part)
    return max(lines), least


def _row_ems(row: Sequence[Text]) -> list[tuple[float, float]]:
    return list(map(_ems, row))


def columns_of(
    table: Table, room: float = ROOM, measured: Callable[..., Any] = _row_ems
) -> tuple[list[float], float]:
    """Their widths, which pass `room` if they must, and the height that the table then has."""
    rows = list(map(measured, (table["header"], *table["rows"])))
    whole = [row for row in rows if len(row) == len(table["align"])]
    columns = [sorted(column, reverse=True) for column in zip(*whole, strict=True)]
    least = [max(map(itemgetter(1), column)) for column in columns]

    def wrapping(count: int) -> list[float]:
        """With so many cells of each column wrapped."""
        ems = (column[count][0] if count < len(whole) else 0 for column in columns)
        return [_INSET + _TEXT * max(pair) for pair in zip(ems, least, strict=True)]

    most, height = wrapping(0), len(rows) + 1.5 * any(table["header"])
    if (spare := (room - sum(most)) / len(most)) >= 0:
        # Spare room is shared out, so that a value does not end up a page's width from its label.
        return [
            each + (min(spare, _WIDEST_GAP) if "role" in table else spare) for each in most
        ], height
    widths = wrapping(bisect(range(len(whole)), 0, key=lambda count: sum(wrapping(count)) <= room))
    share = max(room - sum(widths), 0) / max(sum(most) - sum(widths), 1)
    widths = [a + share * (b - a) for a, b in zip(widths, most, strict=True)]
    inner = [(each - _INSET) / _TEXT + 0.01 for each in widths]
    breaks = (max(n[0] // w for n, w in zip(row, inner, strict=True)) for row in whole)
    return widths, height + sum(breaks)


def counted_lines(table: Table, widths: list[float]) -> list[int]:
    """Of the header and each row; 0 if a cell is tall, or might wrap were its width misjudged."""
    rooms = [
        min(each - _INSET + 0.1, min(each, moved) / _WORST_MISJUDGEMENT) / _TEXT
        for each, moved in zip(widths, padded(table["align"], widths)[0], strict=True)
    ]

    def fits(row: Sequence[Text]) -> bool:
        return len(row) == len(rooms) and all(map(le, map(_unwrapped, row), rooms))

    def lines_of(title: Text, room: float) -> float:
        is_known = all(n == _BREAK or _is_low(n) for n in title) and _ems(title)[0] <= room
        return list(title).count(_BREAK) + 1 if is_known else math.inf

    lines = max(map(lines_of, table["header"], rooms), default=1)
    return [int(lines) if lines < 3 else 0, *map(int, map(fits, table["rows"]))]


def _unwrapped(text: Text) -> float:
    """The ems that keep it to one line of the usual height."""
    if isinstance(only := text[0] if len(text) == 1 else text, str):
        return _string_unwrapped(only)
    return _ems(text)[0] if all(map(_is_low, text)) else math.inf


@lru_cache(maxsize=8192)
def _string_unwrapped(text: str) -> float:
    if _NUMBER.fullmatch(text):
        return 0.0
    return _string_ems(text)[0] if _is_low(text) else math.inf


def _is_low(item: Inline) -> bool:
    if isinstance(item, str):
        return not _OF_UNKNOWN_WIDTH.search(item)
    if "break" in item:
        return False
    if "math" in item:
        return all(map(is_low, inline_lines(item["math"])))
    return "text" in item and all(map(_is_low, item["text"]))


def padded(align: str, widths: list[float]) -> tuple[list[float], list[list[float]]]:
    """The widths, and the insets at the left and right of each column.

    Between columns of numbers the whole gap is given to the second, so that most cells need none.
    """
    half = _INSET / 2
    moved = [0.0, *(half * (pair == ("r", "r")) for pair in pairwise(align)), 0.0]
    sides = list(pairwise(moved))
    return (
        [round(each) + left - right for each, (left, right) in zip(widths, sides, strict=True)],
        [[half + left, half - right] for left, right in sides],
    )


def arranged(table: Table) -> list[list[tuple[Table, list[float]]]]:
    """Whole, turned, or in parts side by side; each part with the widths of its columns.

    Parts stand in bands, which no page may break, or they would be read out of order.
    """
    measured = by_identity(_row_ems)  # each arrangement has the same rows
    widths, height = columns_of(table, ROOM, measured)
    best, count = [[(table, widths)]], len(table["rows"])
    if "is_tall" in table or not 1 < count <= _MOST_ROWS_IN_HALVES:  # as it was typed, or long
        return best
    options = [
        (across, _split(table, across * math.ceil(height / across / _LINES_IN_A_BAND)))
        for across in (2, 3)
        if count >= across * (1 + 2 * any(table["header"]))
    ]
    is_of_lists = table.get("role") == "entries" and len(table["align"]) > 1
    if is_of_lists and not table.keys() & ("anchors", "changed_rows"):
        options.append((1, [_turned(table)]))
    for across, parts in options:
        room = (ROOM + _GUTTER) / across - _GUTTER
        columns, heights = zip(*(columns_of(each, room, measured) for each in parts), strict=True)
        bands = [slice(start, start + across) for start in range(0, len(parts), across)]
        own = sum(max(heights[each]) for each in bands)
        fits = max(map(sum, columns)) < room + 0.1 and max(heights) < 2 * _LINES_IN_A_BAND
        if fits and own < _WORTHWHILE * height:
            best, height = [list(zip(parts[n], columns[n], strict=True)) for n in bands], own
    return best


def _split(table: Table, count: int) -> list[Table]:
    rows, size = table["rows"], math.ceil(len(table["rows"]) / count)
    # The heading of a group goes with its rows.
    starts = [
        n - (n > 1 and len(rows[n - 1]) < len(table["align"])) for n in range(0, len(rows), size)
    ]
    return [
        table
        | {
            "rows": rows[start:end],
            "anchors": table.get("anchors", [])[start:end],
            "changed_rows": [each - start for each in table.get("changed_rows", ())],
        }
        for start, end in zip(starts, [*starts[1:], len(rows)], strict=True)
    ]


def _turned(table: Table) -> Table:
    """A row for each quantity, with its unit beside its symbol."""
    titles = [
        [", " if isinstance(each, dict) and "break" in each else each for each in title]
        for title in table["header"]
    ]
    header, *rows = zip(titles, *table["rows"], strict=False)
    return table | {"header": header, "rows": rows, "align": "l" + "r" * len(table["rows"])}
