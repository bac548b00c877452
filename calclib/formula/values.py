"""What a formula can work on: a finite number, an array or a matrix, with or without a unit."""

import math
import numbers
from collections.abc import KeysView, ValuesView
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache, partial
from itertools import takewhile
from operator import is_not
from typing import Any

import numpy as np
import pint

from calclib.errors import CalcError
from calclib.units import (
    Quantity,
    Value,
    is_quantity,
    magnitude,
    quantity_of,
    rad,
    registry,
    s,
    standard,
)
from calclib.units.display import RUNS, value_text
from calclib.units.foreign import as_ours, is_foreign
from calclib.units.shortcuts import by_identity
from calclib.units.unit_choice import is_fractional

PLAIN = frozenset((float, int))
_LISTS = (list, tuple, range, KeysView, ValuesView)


class SlipError(CalcError):
    """Python would run the line, and give a number that was not meant."""


def is_word(value: object) -> bool:
    return value is None or isinstance(value, (str, bool, np.bool_))


class Choice(str):
    """An option as it is typed and compared, with the words that a sheet has for it."""

    words = ""
    options: tuple[str, ...] = ()


@dataclass(frozen=True)
class Barred:
    """The value of an input that does not apply. It may be handed on, but not worked with."""

    value: Any
    reason: str


def in_words(value: object) -> str:
    if isinstance(value, Choice):
        return value.words or str(value)
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    return "not given" if value is None else str(value)


def is_mask(value: object) -> bool:
    """A yes or no for each entry."""
    if isinstance(value, list):
        return bool(value) and all(isinstance(each, bool | np.bool_) for each in value)
    return isinstance(value, np.ndarray) and value.dtype == np.bool_ and value.ndim > 0


def is_mixed(value: object) -> bool:
    """A list or a matrix of numbers that are not all of one kind."""
    if type(value) is not list or not value or as_number(value) is not None:
        return False
    is_flat = all(as_number(n) is not None and not shape_of(as_number(n)) for n in value)
    rows = [n for n in value if is_mixed(n) or len(shape_of(as_number(n))) == 1]
    return is_flat or (len(rows) == len(value) and len(set(map(len, rows))) == 1)


def is_ordinary(value: object) -> bool:
    """One finite number, with or without a unit."""
    number = value._magnitude if type(value) is Quantity else value  # type: ignore[attr-defined]
    return type(number) in PLAIN and math.isfinite(number)  # type: ignore[arg-type]


def is_zero(value: Value) -> bool:
    """In every entry."""
    return not (number if type(number := magnitude(value)) in PLAIN else np.count_nonzero(number))


def is_negative(value: Value) -> bool:
    """In any entry."""
    return bool(
        number < 0 if type(number := magnitude(value)) in PLAIN else np.count_nonzero(number < 0)
    )


def shape_of(value: Value) -> tuple[int, ...]:
    number = value._magnitude if isinstance(value, pint.Quantity) else value
    return getattr(number, "shape", ())


def is_reading(value: Value) -> bool:
    """A temperature on a thermometer's scale, and not a change."""
    return isinstance(value, pint.Quantity) and _is_scale(value._units)


@by_identity
def _is_scale(units: Any) -> bool:
    return any(name.startswith("degree_") for name in units)


def sense_of(value: Value) -> str:
    """What pint does not tell apart: "angle", "share", "circular", "cycles", "rate", "change"."""
    return _sense(value._units) if isinstance(value, pint.Quantity) else ""


@by_identity
def _sense(units: Any) -> str:
    one = standard(Quantity(1.0, units))
    root = registry.get_root_units(one.units, check_nonmult=False)[1]
    if root == rad:
        return "angle"
    if root == rad / s:
        return "circular"
    if root == s**-1:
        return "cycles" if "hertz" in one._units else "rate"
    if one.unitless and len(units) == 1:
        return "share"
    return "change" if len(units) == 1 and next(iter(one._units), "").startswith("delta_") else ""


def is_usual(value: Any) -> bool:
    """One number, in a unit of which no rule on slips has anything to say. Most are."""
    if type(value) is Quantity:
        return type(value._magnitude) in PLAIN and is_usual_unit(value._units)
    return type(value) in PLAIN


def has_usual_unit(value: Any) -> bool:
    return type(value) is Quantity and is_usual_unit(value._units)


@by_identity
def is_usual_unit(units: Any) -> bool:
    one = Quantity(1, units)
    is_odd = one.dimensionless or _sense(units) or _is_scale(units) or one.check("[time]")
    return not (is_odd or is_fractional(one)) and set(RUNS.values()).isdisjoint(units)


@lru_cache(maxsize=512)
def _may_be_a_number(kind: Any) -> bool:
    kinds = (*_LISTS, np.ndarray, np.generic, pint.Quantity, pint.Unit, numbers.Real, Decimal)
    return kind is not bool and (issubclass(kind, kinds) or kind.__name__ in ("Series", "Physical"))


def as_number(value: Any) -> Value:
    """The value as a number or an array in our own units; None if it is something else."""
    kind: Any = type(value)
    if kind in PLAIN or (kind is Quantity and type(value._magnitude) in PLAIN):
        return value
    if not _may_be_a_number(kind):
        return None
    if isinstance(value, (np.ndarray, np.generic)):
        if value.ndim and value.dtype.kind in "iuf":
            return np.asarray(value)
        return as_number(value.tolist()) if value.ndim == 0 or value.dtype == object else None
    if isinstance(value, Quantity):
        number = as_number(value._magnitude)
        return None if number is None else quantity_of(number, value._units)
    if is_foreign(value):
        return as_number(as_ours(value))
    if isinstance(value, pint.Unit):
        return Quantity(1, value)
    if kind.__name__ == "Series":
        return as_number(value.to_numpy())
    if isinstance(value, _LISTS):
        items = list(takewhile(partial(is_not, None), map(as_number, value)))
        is_even = len(items) == len(value) and len(set(map(shape_of, items))) == 1
        return stacked(items) if is_even else None
    if not isinstance(value, numbers.Real | Decimal):
        return None
    return value if isinstance(value, int | float) else float(value)


def stacked(values: list[Value]) -> Value | None:
    """Values as one array in the first one's unit; None if they are of different kinds."""
    unit = next((value.units for value in values if is_quantity(value)), None)
    if unit is None:
        return np.array(values)
    if any(not is_quantity(value) and np.any(value) for value in values):
        return None  # only a zero may go without its unit
    try:
        return Quantity(np.array([v.m_as(unit) if is_quantity(v) else v for v in values]), unit)
    except pint.DimensionalityError:
        return None


def entry(value: Value, index: Any) -> Value:
    if isinstance(value, pint.Quantity):
        return quantity_of(entry(value._magnitude, index), value._units)
    return number if (number := value[index]).ndim else number.item()


def finite(value: Value, name: str) -> Value:
    number = value._magnitude if isinstance(value, pint.Quantity) else value
    is_list = isinstance(number, np.ndarray)  # .all() is several times slower on a short one
    if (0 in np.isfinite(number).tobytes()) if is_list else not math.isfinite(number):
        raise CalcError(
            f"{name} is {value_text(value) if shape_of(value) else number}, not a finite number. "
            "Look for a division by zero, or the root of a negative number, in what made it."
        )
    return value


def not_a_number(value: object, name: str) -> CalcError:
    if isinstance(value, Barred):
        return SlipError(value.reason)
    if isinstance(value, str):
        return CalcError(
            f"{name} is the text '{value}', not a number. Declare it in the parameters cell with "
            "a type such as Length, or write it as a number times a unit."
        )
    if value is None:
        return CalcError(f"{name} is blank. Give it a value, or test 'if {name} is None' first.")
    if isinstance(value, list) and (words := [each for each in value if isinstance(each, str)]):
        word = next((each for each in words if not each.replace(".", "").isdecimal()), words[0])
        return CalcError(f"{name} holds words, such as '{word}'. Give each entry a number.")
    if isinstance(value, dict | list | tuple):
        return CalcError(
            f"{name} is not a list of like quantities. Give it at least one entry, each entry a "
            "unit of the same kind, and each row the same length."
        )
    return CalcError(
        f"{name} is {str(value)[:60]}, not a real number. Give it a number or a quantity; "
        "use a yes-or-no value only as a condition, as in '1.5 if flag else 1'."
    )


def numeric(value: object, name: str) -> Value:
    """The value as finite numbers, or an error that says what it is instead."""
    number = as_number(value)
    if number is None:
        raise not_a_number(value, name)
    return finite(number, name)


def single_number(value: object, name: str) -> Value:
    if shape_of(number := numeric(value, name)):
        raise CalcError(f"{name} holds several values, where one is needed. Pick it, as in x[0].")
    return number
