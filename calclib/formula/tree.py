"""An expression as it was worked out: every operand and every operation, with its value."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache
from operator import attrgetter
from typing import Any, ClassVar, Literal, TypeVar

import numpy as np
import pint

from calclib.errors import CalcError
from calclib.formula import maths
from calclib.formula.names import Names, at_places, meeting, named
from calclib.formula.values import (
    as_number,
    entry,
    finite,
    is_reading,
    is_usual,
    shape_of,
)
from calclib.units import MPa, Quantity, Value, gravity, is_quantity, kN, m, magnitude
from calclib.units.display import value_text
from calclib.units.foreign import is_foreign
from calclib.units.unit_choice import is_fractional

ROOT_OF_A_UNIT = (
    "An empirical formula divides by the unit that its code assumes, and by no other: "
    "sqrt(f_c / psi) * psi, sqrt(f_c / MPa) * MPa, or sqrt(200 * mm / d)."
)
_MISSED = {"a length": m, "an area": m**2, "a volume": m**3, "a force": kN, "a stress": MPa}


# Nodes and steps are not frozen, since that makes them slow to build.
@dataclass(slots=True, eq=False)
class Operand:
    """What is not worked out on this line.

    A "literal" is a number as written (2, or 6 * ft). What is "found" has a value and no formula,
    and may be named by the Python that gave it. A "thing" is no number: a word, a table, a result.
    What is "bound" stands for every value of a range, as the x of an integral does.
    """

    kind: Literal["variable", "literal", "unit", "pi", "found", "thing", "bound"]
    value: Any
    name: str = ""
    # What Python itself has, where that is another library's quantity, a unit or a list.
    native: Any = None
    # Not printed: the formula that gave it, and then the tests and keys that chose that.
    sources: tuple["Node", ...] = field(default=(), repr=False)
    doubt: Any = None
    # Of its entries, if it is a list that has them.
    names: Names | None = None

    operands: ClassVar[tuple["Node", ...]] = ()
    function: ClassVar[None] = None


@dataclass(slots=True, eq=False)
class Operation:
    """With no `function`, it is a call whose working is not known, and is never made again."""

    name: str
    function: Callable[..., Value] | None
    operands: tuple["Node", ...]
    value: Value
    native: Any = None
    sources: tuple["Node", ...] = field(default=(), repr=False)
    doubt: Any = None
    names: Names | None = None

    kind: ClassVar[str] = ""


Node = Operand | Operation


@dataclass(slots=True)
class Made:
    """What a name holds, with the `sources` that it hands on to each use."""

    value: Any
    sources: tuple[Node, ...] = ()
    # What is only "read" was set elsewhere, as an input is.
    role: Literal["", "root", "guess", "read"] = ""
    # The name as a side of an operator or a test, if its value cannot be changed in place.
    node: Operand | None = None

    def chosen_by(self, tested: list[Node]) -> "Made":
        sources = (*self.sources, *tested)
        node = self.node and Operand(self.node.kind, self.value, self.node.name, None, sources)
        return Made(self.value, sources, "", node)


@dataclass(slots=True)
class Comparison:
    """A relation that holds. A test that came out false is kept as its opposite."""

    left: Node
    relation: str
    right: Node


# Why a branch was taken: a comparison of numbers, or a sentence about a text or a switch.
Fact = Comparison | str

ORDERS = {"<": {-1}, "<=": {-1, 0}, "==": {0}, "!=": {-1, 1}, ">=": {0, 1}, ">": {1}}
# A list by combination, and lists end to end. The first source of each has its entries' working.
COMBINED, JOINED = "by combination", "end to end"
_SEES_UNITS = ("radians", "list")
_NAMES = attrgetter("names")
_Plain = TypeVar("_Plain")


_fields_of = cache(lambda kind: attrgetter(*kind.__match_args__))


def replace(original: _Plain, **changes: Any) -> _Plain:
    """As that of dataclasses, in a quarter of its time. For nodes, steps and scopes."""
    kind: Any = type(original)
    copy = kind(*_fields_of(kind)(original))
    for name, value in changes.items():
        setattr(copy, name, value)
    return copy


def is_thing(node: Node) -> bool:
    """A list whose entries differ in kind is one too, though it may have a formula."""
    return node.kind == "thing" if type(node) is Operand else type(node.value) is list


def name_of(node: Node) -> str:
    return node.name if type(node) is Operand else ""


def is_operation(node: Node, *names: str) -> bool:
    return node.function is not None and node.name in names


def python_value(node: Node) -> Any:
    if node.native is not None:
        return node.native
    return node.value if node.names is None else named(node.value, node.names)


def kept_value(node: Node) -> Any:
    return node.native if is_foreign(node.native) else named(node.value, node.names)


def met(nodes: Iterable[Node]) -> tuple[list[Node], Names | None]:
    """With their lists in one order, by name; and the names in that order."""
    found = list(nodes)
    if not any(map(_NAMES, found)):
        return found, None
    lists = {p: n for p, n in enumerate(found) if _is_list(n)}
    known = [each.names for each in lists.values()]
    if any(known) and known.count(known[0]) == len(known):
        return found, known[0]
    names, orders = meeting(known, lambda place: _list_in([*lists.values()][place]))
    for (place, node), order in zip(lists.items(), orders, strict=True):
        found[place] = node if order is None else _reordered(node, order, names)
    return found, names


def _is_list(node: Node) -> bool:
    return isinstance(node.value, list) or bool(shape_of(node.value))


def _list_in(node: Node) -> str:
    lists = (n for n in walk(node) if n.names is node.names and _is_list(n))
    return next(filter(None, map(name_of, lists)), "the other list")


def _reordered(node: Node, order: Any, names: Names | None) -> Node:
    moved = replace(node, value=at_places(node.value, order), native=None, names=names)
    if isinstance(moved, Operand):
        return moved
    if moved.name in (COMBINED, JOINED):
        moved.sources = (_reordered(moved.sources[0], order, names), *moved.sources[1:])
    elif is_operation(moved, "list"):
        moved.operands = tuple(moved.operands[place] for place in order)
    elif is_entrywise(moved):
        parts = moved.operands
        moved.operands = tuple(
            _reordered(n, order, names) if shape_of(n.value) else n for n in parts
        )
    return moved


def apply(name: str, function: Callable[..., Value], *operands: Node) -> Operation:
    names = None
    if any(map(_NAMES, operands)):
        lists, names = met(operands)
        operands = tuple(lists)
    values = [each.value for each in operands]
    values = values if name in _SEES_UNITS else [*map(maths.plain, values)]
    try:
        if any(map(shape_of, values)):
            with np.errstate(all="ignore"):
                value = as_number(function(*values))
        else:
            value = finite(as_number(function(*values)), "The result")
    except ZeroDivisionError:
        raise CalcError("It divides by zero. Check the values in the denominator.") from None
    except OverflowError:
        raise CalcError("The result is too large for a number. Check the values.") from None
    except (pint.PintError, ValueError) as error:
        raise mismatch(*values) from error
    value = value if name in _SEES_UNITS else maths.plain(value)
    names = names if names and len(shape_of(value)) == 1 else None
    return Operation(name, function, operands, value, names=names)


def unchecked(name: str, *operands: Node) -> Operation:
    """For a solver's arrays, whose lines are looked at once they are worked out."""
    function = maths.OPERATORS.get(name) or maths.FUNCTIONS[name]
    value = function(*[maths.plain(each.value) for each in operands])
    return Operation(name, function, operands, value)


def mismatch(*values: Value) -> CalcError:
    try:
        np.broadcast_shapes(*map(shape_of, values))
    except ValueError:
        counts = " and ".join(str(len(each)) for each in values if shape_of(each))
        return CalcError(f"The lists have {counts} entries. Give each the same number.")
    shown = " and ".join(value_text(value) for value in values)
    if any(map(is_reading, values)):
        return CalcError(
            f"{shown}: a temperature on a scale can only be compared with another, or have a "
            "change added. Take the difference of two, or write a change as 20 * degC."
        )
    remedy = "Check the formula, and give each constant its unit, as in 6 * ft."
    if any(map(is_fractional, values)):
        remedy = ROOT_OF_A_UNIT
    elif all(map(is_quantity, values)) and any(
        (a * gravity).is_compatible_with(b) for a in values for b in values
    ):
        remedy = "A mass has a weight once it is multiplied by gravity, from calclib.units."
    elif all(map(is_quantity, values)) and len(values) == 2:
        ratio = values[0].units / values[1].units
        for words, unit in _MISSED.items():
            if Quantity(1, ratio).is_compatible_with(unit) or Quantity(1, ratio).is_compatible_with(
                unit**-1
            ):
                remedy = (
                    f"They differ by {words}: look on this line and above it for one that is "
                    "missing, or has no unit."
                )
    return CalcError(
        f"{shown} are different kinds of quantity, so they cannot be added or compared. {remedy}"
    )


def compare(left: Value, right: Value) -> Value:
    try:
        if type(left) is Quantity is type(right) and left._units is right._units:
            return maths.order(left._magnitude, right._magnitude)
        if is_usual(left) and is_usual(right):
            return maths.order(left, right)
        if is_reading(left) != is_reading(right):
            raise mismatch(left, right)
        return maths.order(maths.plain(left), maths.plain(right))
    except (pint.PintError, ValueError) as error:
        raise mismatch(left, right) from error


def reworked(node: Node, value_of: Callable[[Operand], Value]) -> Node:
    """The same expression worked out again from other values of its operands."""
    if isinstance(node, Operand):
        value = value_of(node)
        return (
            node if value is node.value else Operand(node.kind, value, node.name, names=node.names)
        )
    operands = tuple([reworked(each, value_of) for each in node.operands]) if node.function else ()
    if node.function is None or operands == node.operands:
        return node
    return apply(node.name, node.function, *operands)


def is_entrywise(node: Node) -> bool:
    """Whether each entry of an array follows from the same entry of its operands."""
    is_mixing = is_operation(node, "@", "inv", "transpose", "list")
    return isinstance(node, Operation) and node.function is not None and not is_mixing


def _entry_name(node: Operand, at: tuple[int, ...]) -> str:
    """An entry of a slice has the number that it has in the whole list."""
    if node.names:
        return f"{node.name}[{node.names.label(at[0])}]"
    if part := re.fullmatch(r"(.*)\[(?:(\d+) to (\d+)(?: by \d+)?|reversed)\]", node.name):
        last = len(node.value) - 1
        first, end = (int(part[2]), int(part[3])) if part[2] else (last, 0)
        return f"{part[1]}[{first + (end - first) * at[0] // max(last, 1)}]"
    return f"{node.name}[{', '.join(map(str, at))}]"


def picked(node: Node, index: tuple[int, ...], shape: tuple[int, ...]) -> Node:
    """The working of one entry of an expression on arrays of this shape."""
    if not (own := shape_of(node.value)):
        return node
    at = index[-len(own) :]
    if 1 in own:
        at = tuple(0 if size == 1 else n for n, size in zip(at, own, strict=True))
    value = entry(node.value, at)
    if isinstance(node, Operand):
        if node.kind == "variable" and node.name:
            return Operand("variable", value, _entry_name(node, at), None, node.sources, node.doubt)
        return Operand("literal" if node.kind == "literal" else "found", value, sources=(node,))
    if node.name in (COMBINED, JOINED) and isinstance(node, Operation):
        return picked(node.sources[0], index, shape)
    if is_operation(node, "list"):
        return picked(node.operands[at[0]], at[1:], own[1:])
    if is_operation(node, "if"):
        test, *branches = node.operands
        holds = np.broadcast_to(magnitude(test.value), shape)[index]
        return picked(branches[0 if holds else 1], index, shape)
    if not is_entrywise(node):
        return Operand("found", value, sources=(node,))
    operands = tuple(picked(each, index, shape) for each in node.operands)
    return replace(node, operands=operands, value=value, native=None, names=None)


def walk(*nodes: Node) -> list[Node]:
    """All that is printed of them, from left to right."""
    found, waiting = [], [*nodes[::-1]]
    while waiting:
        found.append(node := waiting.pop())
        if node.operands:
            waiting += node.operands[::-1]
    return found


def ancestry(nodes: Iterable[Node], stops: Callable[[Node], bool] | None = None) -> Iterator[Node]:
    """All that they were worked from, on any line, each once."""
    waiting, seen = list(nodes), set()
    while waiting:
        if (node := waiting.pop()) not in seen:
            seen.add(node)
            yield node
            if not (stops and stops(node)):
                waiting += node.operands + node.sources


def formula_behind(node: Node, stops: Callable[[Node], bool] | None = None) -> Node:
    """What a name stands for, so that a rule holds whether or not a part was named first."""
    while type(node) is Operand and node.sources and not (stops and stops(node)):
        node = node.sources[0]
    return node


def has_unit_of_an_operand(node: Node) -> bool:
    unit = getattr(node.value, "units", None)
    values = [each.value for each in walk(node) if type(each) is Operand]
    return unit in [each.units for each in values if is_quantity(each)]
