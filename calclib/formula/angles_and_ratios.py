"""Arithmetic that knows what pint does not: an angle, a percentage, a frequency, a temperature.

To pint, 45 is 45 radians, 4 is 400 % and 12 rad/s is 12 Hz. Where a line's meaning is plain it is
computed, and where it is not the line is refused.
"""

import math
import operator
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from calclib.errors import CalcError
from calclib.formula import maths
from calclib.formula.names import Names
from calclib.formula.steps import SlipError
from calclib.formula.tree import (
    Node,
    Operand,
    Operation,
    apply,
    formula_behind,
    is_operation,
    replace,
    walk,
)
from calclib.formula.values import (
    PLAIN,
    as_number,
    has_usual_unit,
    is_ordinary,
    is_usual,
    is_usual_unit,
    sense_of,
    shape_of,
)
from calclib.units import (
    Hz,
    Quantity,
    Value,
    deg,
    is_quantity,
    kg,
    magnitude,
    percent,
    quantity_of,
    rad,
    registry,
    s,
)
from calclib.units.display import RUNS, unit_text, value_text
from calclib.units.foreign import is_foreign
from calclib.units.shortcuts import by_identity

_SUMS, _LIMITS = ("+", "-"), ("min", "max", "compare", "list")
_KEEPING = ("min", "max", "abs", "negative", "sqrt")
_SAME_KIND = (*_SUMS, "min", "max", "abs", "negative", "sum", "mean", "if")
_LIKE_PI = (math.pi, 2 * math.pi, 1 / (2 * math.pi), 180 / math.pi, math.pi / 180)
# Of a beam's first mode: simply supported, fixed at one end too, and at both.
_BEAMS_IN_HERTZ = (math.pi / 2, 15.418 / (2 * math.pi), 22.373 / (2 * math.pi))
_TURNS = (90, 100, 180, 360)
IN_PYTHON: dict[str, Any] = {
    "+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv,
    "**": operator.pow, "@": operator.matmul, "//": operator.floordiv, "%": operator.mod,
    "negative": operator.neg, "min": min, "max": max, "abs": abs, "sqrt": lambda x: x**0.5,
}  # fmt: skip


_is_time = by_identity(lambda units: Quantity(1, units).check("[time]"))


class InDegrees(float):
    """A bare number that is known to count degrees, as degrees() and theta / deg give."""


@by_identity
def _plans(first: Any, second: Any) -> dict[str, tuple[Any, float, float, Any]]:
    """For numbers in two usual units, either of which may be None, and for each operator:

    its function, the factors on the second number and on the result, and the result's units.
    """
    a: Value = 1 if first is None else Quantity(1, first)
    b: Value = 1 if second is None else Quantity(1, second)
    plans: dict[str, tuple[Any, float, float, Any]] = {}
    if not (is_usual(a) and is_usual(b)):
        return plans
    for name in "*/":
        if not sense_of(result := maths.OPERATORS[name](a, b)):
            units = getattr(result := maths.plain(result), "_units", None)
            plans[name] = maths.OPERATORS[name], 1, result if units is None and first else 1, units
    if first is second or (first and second and a.is_compatible_with(b)):
        plans |= {n: (maths.OPERATORS[n], b.m_as(first) if first else 1, 1, first) for n in "+-"}
    return plans


def usual(name: str, left: Node, right: Node, takes_lists: bool = True) -> Operation | None:
    """Most arithmetic, for which the units alone show that no rule here applies."""
    a, b, first, second = left.value, right.value, None, None
    if type(a) is Quantity:
        a, first = a._magnitude, a._units
    if type(b) is Quantity:
        b, second = b._magnitude, b._units
    elif type(b) is int and b in _TURNS:
        return None
    is_single = type(a) in PLAIN and type(b) in PLAIN
    if not (is_single or (takes_lists and _are_in_step(a, b, left.names, right.names))):
        return None
    try:
        if plan := _plans(first, second).get(name):
            function, before, after, units = plan
            if is_single:
                number = function(a, b * before) * after
            else:
                number = _of_lists(function, a, b, before, after)
            value = number if units is None else quantity_of(number, units)
        elif name == "**" and second is None and type(b) in PLAIN and _plans(first, None):
            function = maths.power
            value = function(left.value, b) if is_single else _of_lists(function, left.value, b)
            if type(number := value) is Quantity:
                number = value._magnitude if is_usual_unit(value._units) else None
        else:
            return None
        if number is None or (is_single and not math.isfinite(number)):
            return None
    except (CalcError, ArithmeticError):  # the long way says what is wrong
        return None
    names = None if is_single else left.names or right.names
    return Operation(name, function, (left, right), value, None, (), None, names)


def _are_in_step(a: Any, b: Any, ours: Names | None, theirs: Names | None) -> bool:
    """A list and a number, or two lists whose entries meet as they stand."""
    if type(a) is not np.ndarray:
        a, b, ours, theirs = b, a, theirs, ours
    if type(a) is not np.ndarray or a.ndim != 1 or len(a) < 2 or a.dtype.kind not in "if":
        return False
    if type(b) is np.ndarray:
        return a.shape == b.shape and ours is theirs and b.dtype.kind in "if"
    return type(b) in PLAIN and theirs is None


@np.errstate(all="ignore")
def _of_lists(function: Any, a: Any, b: Any, before: float = 1, after: float = 1) -> Any:
    result = function(a, b if type(before) is int else b * before)
    return result if type(after) is int else result * after


def is_plain(node: Node) -> bool:
    if type(value := node.value) is Quantity:
        return type(value._magnitude) in PLAIN and is_usual_unit(value._units)
    return type(value) in PLAIN and not (node.operands and _is_scaled_share(node))


def _operated(name: str, operands: tuple[Node, ...]) -> Operation:
    if name in maths.OPERATORS and len(operands) == 2 and (plain := usual(name, *operands)):
        return plain
    function = maths.OPERATORS.get(name) or maths.FUNCTIONS[name]
    if name in _KEEPING and all(map(is_plain, operands)):
        try:
            return Operation(name, function, operands, function(*[n.value for n in operands]))
        except (TypeError, ValueError, OverflowError):
            pass  # the long way says why they cannot be compared
    if name in (*_SUMS, "min", "max"):
        require_alike(name, operands)
    elif name in maths.TRIGONOMETRY:
        _require_an_angle(name, operands[0])
    node = apply(name, function, *operands)
    if name in maths.INVERSE_TRIGONOMETRY:
        return replace(node, value=Quantity(node.value, rad))
    if name == "degrees":
        return _in_degrees(node)
    if name in ("*", "/"):
        is_odd = any(sense_of(n.value) or type(n.value) is InDegrees for n in (node, *operands))
        is_turn = type(operands[1].value) is int and operands[1].value in _TURNS
        return _product(node) if is_odd or is_turn else _over_a_width(node)
    return _same_kind(node) if name in _SAME_KIND and not has_usual_unit(node.value) else node


def operate(name: str, *operands: Node) -> Operation:
    """Another library's quantities give one of their own, for the user's ordinary cells."""
    node = _operated(name, operands)
    if any(map(is_foreign, [each.native for each in operands if each.native is not None])):
        with suppress(Exception):  # such as theirs with ours
            theirs = IN_PYTHON[name](
                *(n.native if is_foreign(n.native) else maths.plain(n.value) for n in operands)
            )
            if is_foreign(theirs) and abs(as_number(theirs) - node.value) <= 1e-9 * abs(node.value):
                return replace(node, native=theirs)
    return node


def _over_a_width(node: Operation) -> Operation:
    """A moment for each metre run, times a length, is a moment; and over a line load, a length."""
    a, b = (each.value for each in node.operands)
    if not (is_quantity(a) and is_quantity(b)):
        return node
    for own, other in ((a, b), (b, a)) if node.name == "*" else ((a, b),):
        runs = [length for length, run in RUNS.items() if own._units.get(run) == -1]
        if not (runs and own.check("[force]")):
            continue
        if node.name == "*" and other.check("[length]"):
            return replace(node, value=node.value.to(own.units * registry.Unit(RUNS[runs[0]])))
        # Not a stress times a depth, over which that moment is an area of steel a metre.
        is_on_the_run = -1 in (other._units.get(runs[0]), other._units.get(RUNS[runs[0]]))
        if node.name == "/" and is_on_the_run and other.check("[force] / [length]"):
            return replace(node, value=node.value.to(registry.Unit(runs[0])))
    return node


def _in_degrees(node: Operation) -> Operation:
    return node if shape_of(node.value) else replace(node, value=InDegrees(node.value))


def _is_like_pi(node: Node) -> bool:
    if not isinstance(node, Operand) or is_quantity(node.value) or shape_of(node.value):
        return False
    is_typed = node.kind == "literal"
    return node.kind == "pi" or (
        is_typed and any(math.isclose(node.value, each, rel_tol=1.1e-3) for each in _LIKE_PI)
    )


def _is_computed(node: Node) -> bool:
    """From π or by a function, and so in radians if it is an angle at all."""
    return any(
        _is_like_pi(each) or is_operation(each, *maths.TRIGONOMETRY, "sqrt", "log", "exp")
        for each in walk(node)
    )


def _is_round(number: float) -> bool:
    return float(f"{number:.6g}") == number


def _factors(node: Node, power: int = 1) -> list[tuple[Node, int]]:
    if node.function is None or node.name not in ("*", "/"):
        return [(node, power)]
    left, right = node.operands
    return _factors(left, power) + _factors(right, power if node.name == "*" else -power)


def _constants(factors: Iterable[tuple[Node, float]]) -> list[tuple[float, float]]:
    """The bare numbers among them that were typed, with their powers."""
    typed = ((n.value, power) for n, power in factors if n.kind in ("literal", "pi"))
    return [
        (number, power) for number, power in typed if isinstance(number, int | float) and number
    ]


def _product(node: Operation) -> Operation:
    factors = _factors(node)
    net = {
        sense: sum(power for each, power in factors if sense_of(each.value) == sense)
        for sense in ("angle", "circular", "cycles", "share")
    }
    pis = sum(power for each, power in factors if _is_like_pi(each))
    has_pi = any(_is_like_pi(each) for each, _ in factors)
    constants = [float(number) ** power for number, power in _constants(factors)]

    def has(*numbers: float) -> bool:
        return any(math.isclose(a, b, rel_tol=3e-3) for a in constants for b in numbers)

    is_deg = node.operands[1].kind == "unit" and node.operands[1].value.units == deg
    is_times_deg = is_deg and node.name == "*" and net["angle"] > 1
    if is_times_deg or (net["angle"] == 1 and has(1 / 90, 1 / 180, 1 / 360, math.pi / 180)):
        raise SlipError(
            "This angle has its unit already, and the line takes it for a number of degrees. "
            "Use it as it is, or give the constant its unit: theta / (180 * deg)."
        )
    if net["share"] > 0 and has(0.01):
        raise SlipError(
            "A percentage is a hundredth already, and this line divides it by 100 again. Leave "
            "out the 100: 1 - loss."
        )
    if net["circular"] * net["cycles"] < 0 and not has_pi:
        raise _two_frequencies()
    value = node.value
    if sense_of(value) in ("circular", "cycles", "rate"):
        if not has_pi:
            return node
        if net["circular"] == 1 and net["cycles"] == 0 and pis > 0 and math.prod(constants) > 1:
            raise _two_frequencies()  # omega / 2 * pi
        is_turns = math.isclose(math.prod(constants), 2 * math.pi, rel_tol=3e-3)
        is_circular = net["circular"] < 1 and (is_turns or (net["cycles"] > 0 and pis > 0))
        unit = rad / s if is_circular else Hz if pis < 0 or net["circular"] > 0 else s**-1
        return replace(node, value=Quantity(value.m_as(s**-1), unit))
    if is_quantity(value) and not value.dimensionless:
        return node
    if net["angle"] == 1 and has_pi:
        pure = replace(node, value=Quantity(value).m_as(""))
        return _in_degrees(pure) if has(180, 180 / math.pi) else pure
    if net["angle"] == 1:
        return node if is_quantity(value) else replace(node, value=Quantity(value, rad))
    is_scaled = not has_pi and any(type(n.value) is InDegrees and p > 0 for n, p in factors)
    is_count = (is_deg and node.name == "/") or is_scaled
    return _in_degrees(node) if is_count and not is_quantity(value) else node


def _same_kind(node: Operation) -> Operation:
    """A sum of angles is an angle, and of percentages a percentage."""
    operands = node.operands[node.name == "if" :]
    odd = [each for each in operands if sense_of(each.value) in ("angle", "share")]
    if not odd:
        is_count = any(type(each.value) is InDegrees for each in operands)
        return _in_degrees(node) if is_count and not is_quantity(node.value) else node
    sense = sense_of(odd[0].value)
    is_alike = all(
        sense_of(each.value) == sense
        or not np.any(magnitude(each.value))
        or (sense == "angle" and any(map(_is_like_pi, walk(each))))
        for each in operands
    )
    value = Quantity(node.value)
    return replace(node, value=value.to(odd[0].value.units) if is_alike else value.m_as(""))


def _require_an_angle(name: str, node: Node) -> None:
    is_radians = any(is_quantity(each.value) or _is_like_pi(each) for each in walk(node))
    if is_radians and type(node.value) is not InDegrees:
        return
    for number in np.ravel(node.value):
        size = abs(float(number))
        is_typed = size > 2 * math.pi and _is_round(size)
        if type(node.value) is InDegrees or is_typed or (size >= 2 and size.is_integer()):
            raise SlipError(
                f"{name} would take {value_text(float(number))} as radians. Give the angle its "
                f"unit, as in {number:g} * deg, or * rad if that is meant."
            )


def require_alike(name: str, operands: Sequence[Node]) -> None:
    """For the terms of a sum, of min or max, or of a comparison ("compare")."""
    if all(has_usual_unit(each.value) or is_plain(each) for each in operands):
        return
    senses = [sense_of(each.value) for each in operands]
    for each in operands if name == "compare" else ():
        require_whole_turns(each)
    if name in _LIMITS:
        senses = [
            "circular" if is_root_frequency(n) else "share" if _is_scaled_share(n) else sense
            for n, sense in zip(operands, senses, strict=True)
        ]
    if not any(senses):
        return
    is_typed = any(
        formula_behind(n).kind == "literal" and own == "rate"
        for n, own in zip(operands, senses, strict=True)
    )
    if name == "compare" and "circular" in senses and is_typed:
        raise SlipError("A limit in 1/s may be in Hz or in rad/s. Give it one of those.")
    if {"circular", "cycles"} <= set(senses):
        raise _two_frequencies()
    scales = {n.value.units for n, sense in zip(operands, senses, strict=True) if sense == "change"}
    if len(scales) > 1 and name != "+":
        raise SlipError(
            "degC and degF are changes of temperature: 80 * degF is a change of 44.4 °C, and not "
            "a temperature of 26.7 °C. Write both on one scale, or give a temperature as "
            'Quantity(80, "degF").'
        )
    for odd, sense in zip(operands, senses, strict=True):
        for bare, other in zip(operands, senses, strict=True) if sense else ():
            if other or is_quantity(bare.value):
                continue
            for number in np.ravel(bare.value):
                if _may_lack_a_unit(abs(float(number)), bare, odd, sense, name in _LIMITS):
                    unit = "percent" if sense == "share" else "deg"
                    if sense == "share" and is_quantity(odd.value):
                        unit = "microstrain" if unit_text(odd.value.units) == "µε" else unit
                    raise SlipError(
                        f"{number:g} has no unit, and stands beside {value_text(odd.value)}. Write "
                        f"{number:g} * {unit}, or divide the other by the unit that is meant."
                    )


def _may_lack_a_unit(size: float, bare: Node, odd: Node, sense: str, is_limit: bool) -> bool:
    if size == 0 or sense not in ("angle", "share"):
        return False
    if sense == "share":
        if not is_limit:
            return size >= 10  # 1 - loss is sound, and 100 - loss is not
        # Between 0.1 and 2 it may be either: 0.8 beside 70 % is sound, and beside 1.2 % is not.
        in_percent = 100 * float(np.max(abs(maths.plain(odd.value))))
        return size >= 2 or (size > 0.1 and size != 1 and 0 < in_percent < 5 * size)
    if type(bare.value) is InDegrees:
        return True
    if _is_computed(bare):
        return False
    if odd.value.units == deg and not _is_computed(odd):
        return size > 2 * math.pi or _is_round(size)
    return size > 2 * math.pi or (is_limit and size.is_integer())


def _is_scaled_share(node: Node) -> bool:
    """2 * rho is a percentage still; 100 * rho is its number."""
    if node.name not in ("*", "/") or is_quantity(node.value) or node.function is None:
        return False
    factors = _factors(node)
    others = [
        (each, power)
        for each, power in factors
        if each.kind not in ("literal", "pi") or is_quantity(each.value)
    ]
    if len(others) != 1 or others[0][1] < 0 or sense_of(others[0][0].value) != "share":
        return False
    return sum(0 < each < 10 for each, _ in _constants(factors)) == len(factors) - 1


def _bases(node: Node, power: float = 1) -> Iterator[tuple[Node, float]]:
    """Its factors, within roots and powers too, and behind the names of numbers and roots."""
    for each, own in _factors(node):
        behind = formula_behind(each)
        is_open = is_operation(behind, "sqrt") or (
            not is_quantity(each.value) and is_ordinary(behind.value)
        )
        exponent = 0.5 if each.name == "sqrt" else (each.operands or [each])[-1].value
        if behind is not each and is_open:
            yield from _bases(behind, power * own)
        elif is_operation(each, "sqrt", "**") and isinstance(exponent, int | float):
            yield from _bases(each.operands[0], power * own * exponent)
        else:
            yield each, power * own


def _coefficient(bases: list[tuple[Node, float]]) -> tuple[float, float]:
    """The pure numbers outside any root: their product, or 0 if one divides. And the power of π."""
    pure = [(n.value, p) for n, p in bases if not is_quantity(n.value) and p % 1 == 0]
    size = math.prod(
        float(np.min(np.abs(n))) ** p if p > 0 else n == 1 for n, p in pure if np.ndim(n) or n
    )
    return size, sum(power for each, power in bases if _is_like_pi(each))


def is_root_frequency(node: Node) -> bool:
    """sqrt(k / m) is in radians a second, unless its coefficient has been divided by 2π."""
    if sense_of(node.value) != "rate":
        return False
    bases = list(_bases(node))
    size, pis = _coefficient(bases)
    is_in_hertz = any(math.isclose(size, each, rel_tol=4e-3) for each in _BEAMS_IN_HERTZ)
    is_root = any(power % 1 and is_quantity(each.value) for each, power in bases)
    # Of a mass on a spring, 1 / 2 * pi * sqrt(k / m) is a slip of brackets.
    is_spring = sum(is_quantity(each.value) for each, _ in bases) == 2
    is_by_pi = any(each.kind == "pi" and power > 0 for each, power in bases) and pis > 0
    return is_root and (
        (is_spring and is_by_pi) or (pis in (0, 2) and size >= 1 and not is_in_hertz)
    )


def require_whole_turns(node: Node) -> None:
    """1 / omega and sqrt(m / k) are the time for a radian, and no period."""
    if not (is_quantity(node.value) and _is_time(node.value._units)):
        return
    bases = list(_bases(node))
    is_per_radian = any(
        (sense_of(n.value) == "circular" and p == -1)
        or (p == 0.5 and is_quantity(n.value) and n.value.is_compatible_with(kg))
        for n, p in bases
    )
    if _coefficient(bases)[1] > 0 and any(
        sense_of(n.value) == "cycles" and p < 0 for n, p in bases
    ):
        raise SlipError("A frequency in Hz has had its 2π. Its period is 1 / f.")
    is_said = any(sense_of(each.value) == "angle" for each, _ in bases)
    if is_per_radian and not is_said and _coefficient(bases) == (1, 0):
        raise SlipError(
            "This is the time for one radian, and a period is 2π times it. Write 2 * pi / omega; "
            "or, if this is meant, rad / omega."
        )


def require_unscaled(node: Node, unit: Value) -> None:
    """For a result that '->' is to give in this unit."""
    if unit == percent and node.operands and (100, 1) in _constants(_factors(node)):
        raise SlipError("'-> %' multiplies by 100, and so does the formula. Leave out its 100.")


def require_convertible(value: Value, unit: Value) -> None:
    senses = {sense_of(value), sense_of(Quantity(1, unit))}
    if senses == {"circular", "cycles"}:
        raise _two_frequencies()
    if type(value) is InDegrees and "angle" in senses:
        raise SlipError(
            "This is already a number of degrees, and '->' would convert it again. "
            "Leave out the conversion in the formula, and keep '-> deg'."
        )
    if senses == {"angle", "share"}:
        raise SlipError("An angle is no percentage. For a slope, take tan(theta).")


def _two_frequencies() -> SlipError:
    return SlipError(
        "A circular frequency, in rad/s, is 2π times a frequency in Hz, and this line takes one "
        "for the other. Write omega / (2 * pi), or 2 * pi * f. A root such as sqrt(k / m) is in "
        "rad/s, whatever its name."
    )
