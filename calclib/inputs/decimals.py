"""Whether 40.000 in a table is forty or forty thousand."""

import math
from collections.abc import Collection, Mapping
from contextlib import suppress
from functools import cached_property
from typing import Literal, NamedTuple

from calclib.errors import InputError
from calclib.inputs.declared import Input
from calclib.inputs.unit_words import is_same_unit
from calclib.tabular import Grid
from calclib.units import magnitude
from calclib.units.numbers import DecimalMark, decimal_mark, either_mark
from calclib.units.parser import read_quantity

_FAR = math.log(3)  # a default further from a reading than this is no evidence for it
# In these, thousands are more usual than three decimals.
_SMALL_UNITS = "mm mm2 mm3 mm4 cm2 cm3 cm4 N N/m Nm Nmm kg kg/m kg/m3 Pa lb plf psf psi"


class Sample(NamedTuple):
    """A column of numbers, with a text of each shape that is in it."""

    declared: Input
    unit: str
    texts: Collection[str]


class Decimals:
    """Any number that shows the file's decimal mark settles it.

    Otherwise the separator is only a hint, since a spreadsheet saves with any separator in any
    language. It is followed unless the other reading is the likelier value of that input.
    """

    def __init__(self, grid: Grid, columns: Mapping[int, Sample]) -> None:
        texts = [text for each in columns.values() for text in each.texts]
        self.mark = decimal_mark(texts, grid.separator)
        self._is_settled = grid.is_list or decimal_mark(texts) is not None
        self._columns, self._is_of_any_language = columns, grid.separator in ("\t", "|")
        self._judged: dict[tuple[str, str, str], DecimalMark] = {}

    def spelled_out(self, declared: Input, place: int, cell: str, unit: str) -> str:
        """As text that reads the same without its header and its neighbours."""
        if self._is_settled or not declared.is_numeric or not (digits := either_mark(cell)):
            return declared.spelled_out(cell, unit, self.mark)
        # Numbers with one whole part are judged together, or a long table would be slow.
        alike = cell.replace(digits, digits[:-3] + ("000" if digits.endswith("0") else "001"), 1)
        if (key := (declared.name, alike, unit)) not in self._judged:
            self._judged[key] = self._likely(declared, place, alike, unit)
        return declared.spelled_out(cell, unit, self._judged[key])

    @cached_property
    def _shown_by_range(self) -> set[DecimalMark]:
        """The marks of numbers such as 6.500 m, which as thousands would be out of range."""
        return {
            _mark_in(text)
            for declared, unit, texts in self._columns.values()
            for text in filter(either_mark, texts)
            for small, large in [_readings(declared, text, unit)]
            if small and not large
        }

    def _likely(self, declared: Input, place: int, cell: str, unit: str) -> DecimalMark:
        own, hint = _mark_in(cell), self.mark or "."
        if hint == "mixed" or (self.mark is None and own == ","):  # the separator says nothing
            hint = own if own in self._shown_by_range else "mixed"
        small, large = _readings(declared, cell, unit)
        if not (small and large):  # with neither, the run says what is wrong
            return "mixed" if (large if hint == own else small) else hint
        plain = [
            _size(declared, n, unit, ".") for n in self._columns[place].texts if not either_mark(n)
        ]
        is_formatted = either_mark(cell).endswith("0")  # with thousands, or to three decimals
        default = _size(declared, str(declared.default), "", ".")
        is_far = default > 0 and _distance(small if hint == own else large, [default]) > _FAR
        if self._is_of_any_language:
            is_open = is_far or is_formatted
        else:
            is_open = is_far and is_formatted and own == "."
        if is_open and not (any(plain) or self._shown_by_range):
            return "mixed"
        is_small = [
            _distance(small, known) < _distance(large, known)
            for known in (list(filter(None, plain)), [default])
            if any(known)
        ]
        if hint == own and (not is_small or is_formatted):
            unit = read_quantity(cell, own)[1] or unit or f"{declared.unit or ''}"
            is_small.append(not any(is_same_unit(unit, each) for each in _SMALL_UNITS.split()))
        return hint if all(each == (hint == own) for each in is_small) else "mixed"


def _mark_in(cell: str) -> Literal[".", ","]:
    return "." if "." in either_mark(cell) else ","


def _readings(declared: Input, cell: str, unit: str) -> tuple[float, float]:
    """With its mark for decimals, and for thousands."""
    point, comma = _size(declared, cell, unit, "."), _size(declared, cell, unit, ",")
    return (point, comma) if _mark_in(cell) == "." else (comma, point)


def _size(declared: Input, cell: str, unit: str, mark: DecimalMark) -> float:
    """0 if the input would not take it."""
    with suppress(InputError, TypeError, ValueError):
        return abs(float(magnitude(declared.read(declared.spelled_out(cell, unit, mark)))))
    return 0


def _distance(size: float, others: Collection[float]) -> float:
    return min(abs(math.log(size / each)) for each in others)
