"""What a cell leaves in the notebook: plain JSON from which the sheet and the record are made.

A block has `content` to print, and lists that the record gathers: `checks`, `values`,
`warnings`, `conditions`, `code_values`, `clauses` and `not_checked`. content.py has the shapes
of what it prints.
"""

import platform
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from importlib.metadata import version
from typing import Any

import numpy as np
import pint

from calclib.files import digest
from calclib.formula.symbols import symbol_latex
from calclib.formula.values import PLAIN
from calclib.sheet.content import Inline, Table, Text
from calclib.units import Quantity, Value, standard, without_noise
from calclib.units.display import unit_code
from calclib.units.shortcuts import by_identity

MIME_TYPE = "application/vnd.calclib+json"
FORMAT = 1

Json = dict[str, Any]


@cache
def versions() -> dict[str, str]:
    packages = ("calclib", "handcalcs", "pint", "numpy")
    return {name: version(name) for name in packages} | {"python": platform.python_version()}


@lru_cache(maxsize=512)
def source_digest(source: str) -> str:
    return digest(source.strip())[:16]


def stored(value: Value) -> Json:
    """A value as the record holds it."""
    if not isinstance(value, pint.Quantity):
        return {"value": value.tolist() if hasattr(value, "tolist") else value, "unit": ""}
    if (unit := _code_of(value._units)) is None:
        return stored(standard(value))
    number = value._magnitude
    return {
        "value": without_noise(number) if type(number) in PLAIN else _plain(number),
        "unit": unit,
    }


@by_identity
def _code_of(units: Any) -> str | None:
    """None for a unit that only our own registry knows."""
    return unit_code(one.units) if standard(one := Quantity(1, units)) is one else None


def _plain(numbers: Any) -> Any:
    if not (depth := np.ndim(numbers)):
        return without_noise(numbers)
    return list(map(_plain if depth > 1 else without_noise, np.asarray(numbers).tolist()))


def symbol_cell(name: str) -> list[Inline]:
    return [{"math": symbol_latex(name)}] if name else []


def anchor_of(kind: str, name: str) -> str:
    """Of a result's row, or of the blank on which a package `cites` a linked input's line."""
    return f"{kind}-{name.encode().hex()}"


def defining(names: Iterable[Sequence[str]]) -> list[list[str]]:
    """For a table: the symbols that each of its rows sets, so that a formula can link to it."""
    return [[symbol_latex(name) for name in row if name] for row in names]


def table(
    header: list[str], rows: Sequence[Sequence[Text]], align: str, caption: Text = ""
) -> Table:
    """`align` has l, c or r for each column. A row of one cell is the heading of a group."""
    return {
        "type": "table",
        "caption": caption,
        "header": [[title] for title in header],
        "rows": rows,
        "align": align,
    }
