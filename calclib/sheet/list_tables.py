"""The tables that %%calc makes by itself: of lists, of a loop's passes, and of a look-up's rows."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from calclib.formula.names import Names, bare
from calclib.formula.symbols import symbol_latex
from calclib.formula.values import as_number, entry, is_word, shape_of
from calclib.sheet import blocks, prose
from calclib.sheet.content import Inline, Table
from calclib.sheet.tables import NOISE, shown
from calclib.units import Value, is_quantity, magnitude
from calclib.units.display import System, in_system, unit_text, value_text

MOST_COLUMNS = 11
MOST_ROWS = 60
_WORD = re.compile(r"\\text\{[a-z]{4}")


class Column(NamedTuple):
    header: list[Inline]
    cells: list[str]
    align: str = "l"


@dataclass(frozen=True, eq=False)
class Along(Names):
    """Rows that have no names go by their values in one list, such as x. That is the one part."""

    system: System = None

    def label(self, place: int) -> str:
        [(symbol, values)] = self.parts.items()
        return f"${symbol_latex(symbol)}$ = {shown(entry(values, place), self.system)}"


def column(title: list[Inline], values: Any, system: System, figures: int) -> Column:
    """Each number keeps its own figures, so that it can be reworked. None is a blank cell."""
    is_list = isinstance(values, list)
    array = as_number([each for each in values if each is not None] if is_list else values)
    if array is None or len(shape_of(array)) > 1:
        cells = ["" if each is None else cell_text(each, system, figures) for each in values]
        return Column(title, cells, "l" if all(isinstance(n, str | None) for n in values) else "r")
    array = in_system(array, system)
    unit = unit_text(array.units) if is_quantity(array) else ""
    header: list[Inline] = [*title, {"break": True}, unit] if unit else title
    numbers = magnitude(array)
    numbers = numbers * (abs(numbers) > NOISE * abs(numbers[np.isfinite(numbers)]).max(initial=0))
    texts = (value_text(each, figures) for each in numbers.tolist())
    cells = ["" if each is None else next(texts) for each in values] if is_list else list(texts)
    return Column(header, cells, "r")


def cell_text(value: Any, system: System, figures: int) -> str:
    return (
        shown(value, system, figures)
        if is_word(value) or as_number(value) is not None
        else str(value)
    )


def keys_of(names: Names) -> list[Column]:
    return [Column([title], list(part)) for title, part in names.parts.items()]


def of_columns(
    keys: Sequence[Column], columns: Sequence[Column], caption: str | list[Inline], role: str
) -> list[Table]:
    """As many tables as the width needs, each with the `keys` at its left."""
    most = max(MOST_COLUMNS + 1 - len(keys), 3)
    width = -(-len(columns) // -(-len(columns) // most)) if columns else 1
    tables = []
    for start in range(0, len(columns) or 1, width):
        part = [*keys, *columns[start : start + width]]
        cells: list[list[list[Inline]]] = [
            [[cell] for cell in row] for row in zip(*(each.cells for each in part), strict=True)
        ]
        table = blocks.table([], cells, "".join(each.align for each in part))
        tables.append(
            table | {"header": [n.header for n in part], "caption": caption, "role": role}
        )
        caption = ""
    return tables


def _cut(count: int, wanted: Sequence[int], names: Names | None, sizes: Any) -> tuple[Any, str]:
    """The rows of a long table that are printed, with a sentence that says which they are.

    Of rows that have names, those whose `sizes` are greatest, and one alone for each member.
    """
    if count <= MOST_ROWS:
        return np.arange(count), ""
    if names is None or sizes is None:
        spread = np.linspace(0, count - 1, MOST_ROWS // 3).round().astype(int).tolist()
        rows = sorted({*spread, *wanted, 1, count - 2})
        return np.array(
            rows
        ), f"{len(rows)} of {count} rows, with the extremes. The record has the rest."
    ranked = np.argsort(-abs(sizes), kind="stable")
    worst: dict[str, int] = {}
    for row in ranked.tolist():
        worst.setdefault(names.first[row], row)
    title = next(iter(names.parts)).lower() or "name"
    if 1 < len(worst) < count:
        rows, which = list(worst.values())[:MOST_ROWS], f"that govern, one for each {title}"
        which += f" of the {len(rows)} worst in {len(worst)}" * (len(rows) < len(worst))
    else:
        rows, which = ranked[: MOST_ROWS // 3].tolist(), "that govern"
    return np.array(sorted(rows)), f"Of {count} rows, the {len(rows)} {which}, by the last column."


def _title(name: str) -> list[Inline]:
    return prose.listed(name) if " " in name.partition("[")[0] else [{"math": symbol_latex(name)}]


def _caption(*sentences: str) -> str | list[Inline]:
    said = list(filter(None, sentences))
    return prose.inlines(" ".join([*(f"{n.rstrip('.')}." for n in said[:-1]), *said[-1:]]))


def of_arrays(
    arrays: Mapping[str, Value],
    names: Names,
    caption: str,
    system: System,
    figures: int,
) -> list[Table]:
    """By their symbols, or by titles of several words."""
    lists = {
        f"{name}[i, {', '.join(map(str, at))}]" if at else name: entry(array, (slice(None), *at))
        for name, array in zip(arrays, map(bare, arrays.values()), strict=True)
        for at in np.ndindex(shape_of(array)[1:])
    }
    numbers = list(map(magnitude, lists.values()))
    wanted = [int(find(each)) for each in numbers for find in (np.argmin, np.argmax)]
    rows, said = _cut(len(names), wanted, None if isinstance(names, Along) else names, numbers[-1])
    lead = names.parts if isinstance(names, Along) else {}
    columns = [
        column(_title(symbol), each[rows], system, figures)
        for symbol, each in (lead | lists).items()
    ]
    keys = [columns.pop(0)] if lead else keys_of(names[rows])
    is_read = names.file and any("." in name or "[" in name for name in arrays)
    file = f"Rows of {names.file}" if is_read else ""
    return of_columns(keys, columns, _caption(caption, file, said), "entries")


def of_passes(
    passes: Sequence[Mapping[str, Any]],
    wanted: Sequence[int],
    names: Names | None,
    caption: str,
    system: System,
    figures: int,
) -> list[Table]:
    ratios = [[n for title, n in each.items() if title.startswith("U: ")] for each in passes]
    sizes = np.array([max((np.inf if n == "∞" else n for n in own), default=0) for own in ratios])
    rows, said = _cut(len(passes), wanted, names, sizes if any(ratios) else None)
    columns = []
    for name in dict.fromkeys(name for each in passes for name in each):
        values = [passes[row].get(name) for row in rows]
        numbers = [as_number(each) for each in values]
        if all(type(each) is int and each == row for row, each in zip(rows, values, strict=True)):
            continue  # the counter
        if any(shape_of(each) for each in numbers) or not all(
            is_word(value) or number is not None
            for value, number in zip(values, numbers, strict=True)
        ):
            continue
        columns.append(column(_title(name), values, system, figures))
    keys = keys_of(names[rows]) if names else [Column(["Pass"], [str(n + 1) for n in rows])]
    file = f"Rows of {names.file}" if names and names.file else ""
    said = said.replace("the last column", "utilisation")
    return of_columns(keys, columns, _caption(caption, file, said), "passes")


def of_rows(
    name: str, rows: Mapping[Any, Any], caption: str, system: System, figures: int
) -> list[Table]:
    """A look-up, whose rows hold one value, a list, or values by name."""
    cells = [
        each
        if isinstance(each, Mapping)
        else {f"{name}[{n}]": v for n, v in enumerate(each)}
        if isinstance(each, list | tuple) or shape_of(each)
        else {name: each}
        for each in rows.values()
    ]
    columns = [
        column(
            [{"math": symbol_latex(str(title))}],
            [each.get(title) for each in cells],
            system,
            figures,
        )
        for title in dict.fromkeys(title for each in cells for title in each)
    ]
    keys = [cell_text(each, None, 9).replace("_", " ") for each in rows]
    lead, title = "For", prose.listed(caption) if caption else []
    if _WORD.match(symbol_latex(name)):  # as "trucks" is, which says what its rows are
        lead = name.replace("_", " ").capitalize()
    else:
        title = [{"math": symbol_latex(name)}, *[": "] * bool(title), *title]
    first, *others = of_columns([Column([lead], keys)], columns, title, "look-up")
    return [
        first | {"defines": blocks.defining([name * (not n)] for n in range(len(keys)))},
        *others,
    ]
