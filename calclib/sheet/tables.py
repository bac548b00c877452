"""Columns of values as a printed table."""

import math
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from calclib.errors import CalcError
from calclib.formula.symbols import symbol_latex
from calclib.formula.values import as_number, in_words, is_word, numeric, shape_of
from calclib.sheet import blocks
from calclib.sheet.content import Inline, Table
from calclib.units import Quantity, Value, is_quantity, magnitude
from calclib.units.display import FIGURES, System, in_system, unit_text, value_text

NOISE = 1e-12  # of a column's largest value: what rounding leaves of a zero
_HALF_UP = 1 + 1e-12  # so that 0.9525 rounds as it does by hand


def shown(value: Any, system: System, figures: int = FIGURES) -> str:
    """A value as text. An array is a list with one unit at its end."""
    if is_word(value):
        return "–" if value is None else in_words(value)
    value = in_system(numeric(value, "A value"), system)
    if len(shape_of(value)) != 1:
        return value_text(value, figures)
    *others, last = 1.0 * value if magnitude(value).dtype.kind in "iu" else value
    return ", ".join(
        [*(value_text(magnitude(n), figures) for n in others), value_text(last, figures)]
    )


def with_symbols(text: str) -> list[Inline]:
    """A symbol between dollar signs, as in "$M_Ed$", is set as it is in the equations."""
    parts = re.split(r"\$([^\W\d]\w*)\$", text)
    return [{"math": symbol_latex(p)} if n % 2 else p for n, p in enumerate(parts) if p]


def table_of(
    columns: Mapping[str, Any], caption: str, system: System, figures: int, symbols: bool = False
) -> Table:
    def inlines(text: str) -> list[Inline]:
        return with_symbols(text) if symbols else [text]

    header, cells, align = [], [], ""
    for title in columns:
        column, heading = columns[title], inlines(str(title))
        listed = column if isinstance(column, list | tuple) else ()
        blanks = [place for place, each in enumerate(listed) if each is None]
        filled = [each for each in column if each is not None] if blanks else column
        if is_quantity(number := as_number(filled)) and len(shape_of(number)) == 1:
            column = in_system(number, system)
            heading += [{"break": True}, unit_text(column.units)] * bool(unit_text(column.units))
            cells.append(_aligned(column.magnitude, str(title), figures))
            for place in blanks:
                cells[-1].insert(place, shown(None, system))
        else:
            cells.append([shown(each, system, figures) for each in column])
        header.append(heading)
        align += "l" if all(isinstance(each, str) for each in magnitude(column)) else "r"
    if len(set(map(len, cells))) != 1:
        raise CalcError("sheet.table needs columns of one length. Check each column.")
    rows = [[inlines(cell) for cell in row] for row in zip(*cells, strict=True)]
    return blocks.table([], rows, align, caption) | {"header": header}


def _aligned(numbers: Value, title: str, figures: int) -> list[str]:
    """With the decimals that give a typical number its significant figures."""
    if not np.isfinite(numbers).all():
        raise CalcError(f"Column {title} holds a number that is not finite. Check its formula.")
    largest = float(np.max(np.abs(numbers), initial=0))
    if largest < 1e-9 and largest:
        return [value_text(each, figures) for each in numbers]
    typical = max(float(np.median(np.abs(numbers))), largest / 3) if largest else 1
    decimals = max(figures - 1 - math.floor(math.log10(typical)), 0)
    while decimals and np.allclose(numbers, np.round(numbers, decimals - 1), 0, 1e-10 * largest):
        decimals -= 1
    return [
        value_text(float(each), 2)  # which the column's decimals would show as 0
        if NOISE * largest < abs(each) < 0.5 * 10.0**-decimals
        else f"{each * _HALF_UP:z.{decimals}f}".replace("-", "−")
        for each in numbers
    ]


def as_column(values: Value) -> Value:
    """So that pure numbers too get common decimals."""
    return values if is_quantity(values) else Quantity(np.asarray(values, dtype=float))
