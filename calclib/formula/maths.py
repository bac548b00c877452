"""The arithmetic of formulas: aware of units, and an error where floats would give NaN.

Each function takes arrays too. An entry with no value is left as NaN, for the line to refuse:
it may lie in the branch that 'a if test else b' does not take.
"""

import builtins
import functools
import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
import pint

from calclib.errors import CalcError
from calclib.formula.values import PLAIN, entry, is_ordinary, is_reading, shape_of
from calclib.units import Quantity, Value, deg, is_quantity, magnitude, quantity_of, rad, registry
from calclib.units.display import value_text
from calclib.units.shortcuts import by_identity, identity

# Values this close are equal: the gap is what unit conversion leaves, as in 6 in against 0.5 ft.
_NOISE = 1e-12

pi = math.pi


def plain(value: Value) -> Value:
    """A ratio such as ft/in as a pure number. Degrees and real dimensions stay."""
    is_ratio = isinstance(value, pint.Quantity) and _is_ratio(value._units)
    return value.m_as("") if is_ratio else value


@by_identity
def _is_ratio(units: Any) -> bool:
    unit = registry.Unit(units)
    return bool(unit.dimensionless and unit != deg)


def _pure(value: Value, function: str) -> Value:
    if not is_quantity(value):
        return value
    if not value.dimensionless:
        raise CalcError(
            f"{function} needs a pure number, not {value_text(value)}. "
            "Divide by the unit that the formula assumes, as in ln(t / day)."
        )
    return value.m_as("")


def _like(value: Value, number: Value) -> Value:
    return Quantity(number, value.units) if is_quantity(value) else number


def add(a: Value, b: Value) -> Value:
    return _without_noise(a + b, a)


def _without_noise(total: Value, a: Value) -> Value:
    """`a` is the first term."""
    if type(total) is float:
        return 0 * total if abs(total) <= _NOISE * abs(a) else total
    if is_reading(total):
        return total
    # pint gives a sum the unit of its first term, unless that is a bare number.
    if type(a) is Quantity and (a._units is total._units or a._units == total._units):
        is_noise = abs(total._magnitude) <= _NOISE * abs(a._magnitude)
    else:
        is_noise = abs(total) <= _NOISE * abs(a)
    if isinstance(is_noise, np.ndarray):
        return total * ~is_noise if 1 in is_noise.tobytes() else total
    return 0 * total if is_noise else total


def subtract(a: Value, b: Value) -> Value:
    if not isinstance(a, pint.Quantity) and type(b) in (float, np.ndarray):
        return _without_noise(a - b, a)
    if not (readings := is_reading(a) + is_reading(b)):
        return add(a, -b)
    if readings == 1:
        return a - b
    change = (a - a).units
    return add(Quantity(a.magnitude, change), Quantity(-b.m_as(a.units), change))


def power(base: Value, exponent: Value) -> Value:
    exponent = _pure(exponent, "A power")
    if not (shape_of(base) or shape_of(exponent)) and magnitude(base) < 0 and exponent % 1:
        raise CalcError(
            f"{value_text(base)} is negative, so it has no real root. Check its sign, or use abs()."
        )
    return (1.0 * base) ** exponent  # floats overflow with an error; integers would grow for ever


def sqrt(x: Value) -> Value:
    return power(x, 0.5)


def _of_pure_number(name: str, of_numbers: Callable[[Any], Any]) -> Callable[[Value], Value]:
    """`of_numbers` takes the module whose functions it is to use: math, or NumPy for arrays."""
    of_one, of_array = of_numbers(math), of_numbers(np)
    is_rounding, is_of_an_angle = name in ("floor", "ceil", "trunc"), name in TRIGONOMETRY

    def function(x: Value) -> Value:
        if shape_of(number := _pure(x, f"{name}()")):
            with np.errstate(all="ignore"):
                result = of_array(number)
            if is_rounding:
                result = np.where(
                    abs(number - number.round()) <= _NOISE * abs(number), number.round(), result
                )
                return result.astype(int) if np.all(abs(result) < 1e18) else result
            result = np.where(abs(result) < (1e15 if is_of_an_angle else np.inf), result, np.nan)
            return np.where(abs(result) < 1e-15 * abs(number) * is_of_an_angle, 0.0, result)
        if is_rounding and math.isclose(number, round(number), rel_tol=_NOISE):
            return round(number)
        try:
            result = of_one(number)
        except ValueError:
            raise CalcError(f"{name}({number:g}) has no value. Check its argument.") from None
        if is_of_an_angle and abs(result) > 1e15:
            raise CalcError(f"{name}({value_text(x)}) is infinite. Check its angle.")
        return 0.0 if is_of_an_angle and abs(result) < 1e-15 * abs(number) else result

    return function


def _named(name: str) -> Callable[[Any], Any]:
    return lambda home: getattr(home, f"arc{name[1:]}", None) or getattr(home, name)


def _over(name: str) -> Callable[[Any], Any]:
    return lambda home: lambda x: 1 / getattr(home, name)(x)


TRIGONOMETRY = ("sin", "cos", "tan", "cot", "sec", "csc")
INVERSE_TRIGONOMETRY = ("asin", "acos", "atan", "acot", "atan2")
_FROM_MATH = "sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh exp log log10 log2"
_OF_ONE = {name: _named(name) for name in [*_FROM_MATH.split(), "floor", "ceil", "trunc"]}
_OF_ONE |= {"cot": _over("tan"), "sec": _over("cos"), "csc": _over("sin"), "coth": _over("tanh")}
_OF_ONE |= {"acot": lambda home: lambda x: pi / 2 - _named("atan")(home)(x)}
FUNCTIONS: dict[str, Callable[..., Value]] = {
    name: _of_pure_number(name, each) for name, each in _OF_ONE.items()
}
sin, cos, tan, exp, log = (FUNCTIONS[name] for name in ("sin", "cos", "tan", "exp", "log"))


def _extreme(of_numbers: Callable[..., Value], of_arrays: np.ufunc) -> Callable[..., Value]:
    def function(*values: Value) -> Value:
        """Of one array, its extreme entry. Of several values, entry by entry."""
        if len(values) == 1:
            return _reduced(of_arrays.reduce, values[0])
        if any(map(shape_of, values)):
            return functools.reduce(of_two, values)
        return of_numbers(values)

    def of_two(a: Value, b: Value) -> Value:
        if type(a) is Quantity and (
            type(b) is Quantity or (type(b) is int and b == 0 and not is_reading(a))
        ):
            number = b.m_as(a._units) if type(b) is Quantity else b  # as pint does, more slowly
            return quantity_of(of_arrays(a._magnitude, number), a._units)
        return of_arrays(a, b)

    return function


def _reduced(function: Callable[..., Any], value: Value) -> Value:
    return entry(_like(value, np.array([function(np.ravel(magnitude(value)))])), 0)


def total(value: Value) -> Value:
    result = _reduced(np.sum, value)
    return 0 * result if abs(result) <= _NOISE * _reduced(np.max, abs(value)) else result


def rounded(x: Value, places: Value = 0) -> Value:
    """Halves go away from zero, as by hand and in a spreadsheet. Python's go to the even."""
    number = _pure(x, "round()")
    scale = 10.0**places
    result = np.sign(number) * np.floor(abs(number) * scale * (1 + _NOISE) + 0.5) / scale
    return result if shape_of(result) else float(result) if places > 0 else int(result)


def atan2(y: Value, x: Value) -> Value:
    unit = next((each.units for each in (y, x) if is_quantity(each)), None)
    return np.arctan2(*(each.m_as(unit) if is_quantity(each) else add(0 * Quantity(1, unit), each).m
                        for each in (y, x)))  # fmt: skip


def radians(x: Value) -> Value:
    """An angle that has its unit is the same angle. Only a bare number is taken as degrees."""
    return Quantity(_pure(x if is_quantity(x) else Quantity(x, deg), "radians()"), rad)


def where(holds: Value, a: Value, b: Value) -> Value:
    holds, zero = np.asarray(holds, bool), 0 * (a if is_quantity(a) else b)
    unit = zero.units if is_quantity(zero) else None
    a, b = (
        n if unit is None or not np.any(magnitude(n)) else Quantity(n).m_as(unit) for n in (a, b)
    )
    numbers = np.where(holds, magnitude(a), magnitude(b))
    return numbers if unit is None else Quantity(numbers, unit)


def require_regular(numbers: Value) -> None:
    if np.linalg.cond(numbers) > 1e13:
        raise CalcError("The matrix is singular. If it is a stiffness, check the supports.")


def _of_matrix(function: Callable[..., Any], power: Callable[[int], int]) -> Callable[..., Value]:
    def of_matrix(matrix: Value) -> Value:
        numbers = magnitude(matrix)
        if np.ndim(numbers) != 2 or len(numbers) != len(numbers[0]):
            raise CalcError("This needs a square matrix. Write one as [[a, b], [c, d]].")
        if function is np.linalg.inv:
            require_regular(numbers)
        return function(numbers) * _like(matrix, 1) ** power(len(numbers))

    return of_matrix


def _product(a: Value, b: Value) -> Value:
    if not shape_of(a) or not shape_of(b) or shape_of(a)[-1] != shape_of(b)[0]:
        raise CalcError("'@' needs as many columns on its left as rows on its right. Check both.")
    return (magnitude(a) @ magnitude(b)) * (_like(a, 1) * _like(b, 1))


FUNCTIONS |= {
    "min": _extreme(min, np.minimum), "max": _extreme(max, np.maximum), "abs": abs, "sqrt": sqrt,
    "sum": total, "mean": lambda x: total(x) / np.size(magnitude(x)), "round": rounded,
    "sign": lambda x: np.sign(magnitude(x)), "atan2": atan2, "radians": radians,
    "degrees": lambda x: _pure(x, "degrees()") * 180 / pi,
    "inv": _of_matrix(np.linalg.inv, lambda _: -1), "det": _of_matrix(np.linalg.det, int),
    "transpose": lambda x: _like(x, np.transpose(magnitude(x))),
}  # fmt: skip
OPERATORS: dict[str, Callable[..., Value]] = {
    "+": add, "-": subtract, "*": operator.mul, "/": operator.truediv, "**": power,
    "negative": operator.neg, "@": _product,
}  # fmt: skip

_NUMPY_NAMES = {name: f"arc{name[1:]}" for name in FUNCTIONS if hasattr(np, f"arc{name[1:]}")}
_TWINS: dict[int, str] = {
    identity(twin): name
    for name, function in FUNCTIONS.items()
    for twin in [
        function,
        *(getattr(home, name, None) for home in (builtins, math, np, np.linalg)),
        getattr(np, _NUMPY_NAMES.get(name, ""), None),
    ]
    if twin is not None
}
_TWINS |= {
    identity(np.minimum): "min",
    identity(np.maximum): "max",
    identity(np.amin): "min",
    identity(np.amax): "max",
}
_TWINS |= {identity(np.deg2rad): "radians", identity(np.rad2deg): "degrees", identity(int): "trunc"}
_TWINS |= {identity(math.fabs): "abs", identity(math.fsum): "sum"}


def name_of(function: Any) -> str | None:
    """What a function is, whatever it is called: math.sqrt and numpy.sqrt are both "sqrt"."""
    return _TWINS.get(identity(function))


def order(a: Value, b: Value) -> Value:
    """-1, 0 or 1 as a is less than, equal to or greater than b."""
    if type(a) is Quantity and type(b) is Quantity and is_ordinary(a) and is_ordinary(b):
        a, b = a._magnitude, b.m_as(a._units)
    if type(a) in PLAIN and type(b) in PLAIN:
        return 0 if abs(a - b) <= _NOISE * abs(a) else (a > b) - (a < b)
    difference = magnitude(subtract(a, b))
    if isinstance(difference, np.ndarray):
        return np.sign(difference)
    return int(difference > 0) - int(difference < 0)
