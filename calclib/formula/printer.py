"""An equation as a checker reads it: symbols, then numbers, then the result.

Operands get more figures than usual where the usual ones would not give the printed result, as
in 1000.4 - 1000.1, or would hide the outcome of a comparison, as in 1.0004 > 1.
"""

import functools
import operator
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from calclib.errors import CalcError
from calclib.formula import latex, maths
from calclib.formula.matrices import by_entry
from calclib.formula.symbols import symbol_latex, text_latex
from calclib.formula.tree import (
    Comparison,
    Node,
    Operand,
    Operation,
    apply,
    compare,
    is_operation,
    is_thing,
    picked,
    reworked,
    walk,
)
from calclib.formula.values import is_reading, is_usual, shape_of
from calclib.units import (
    Quantity,
    Value,
    convert,
    deg,
    is_quantity,
    magnitude,
    quantity_of,
    registry,
)
from calclib.units.display import FIGURES, MOST_FIGURES, System, in_system, round_figures, unit_in
from calclib.units.shortcuts import by_identity
from calclib.units.unit_choice import simplified

_MOST_REPEATED = 5  # operands: a longer formula on lists is not written again with its numbers
_PLACES = ("first", "second", "third", "fourth")
_MOST_WORKED_TERMS, _MOST_TERMS = 8, 24
_LONGEST_NAMED = 7  # operands and operators in a term that governs
_LARGEST_MATRIX, _LONGEST_LIST = 6, 12
_VALUE = operator.attrgetter("value")


class Survey(NamedTuple):
    """What a formula holds. Most hold none of these, and are spared what looks for each."""

    parts: list[Node]
    has_list: bool
    has_thing: bool
    choices: int


@functools.lru_cache(maxsize=8)
def survey(node: Node) -> Survey:
    parts = list(walk(node))
    choices = sum(_is_choice(each) for each in parts if each.name in ("min", "max"))
    has_list = any(map(shape_of, map(_VALUE, parts)))
    return Survey(parts, has_list, any(map(is_thing, parts)), choices)


def is_small(value: Value) -> bool:
    """Whether it can be written out within a line."""
    shape = shape_of(value)
    return (
        len(shape) < 3 and max(shape, default=0) <= (_LONGEST_LIST, _LARGEST_MATRIX)[len(shape) > 1]
    )


def is_tabulated(node: Node) -> bool:
    """A formula on lists has a table. A short list as it was typed, or a matrix, is written out."""
    if not shape_of(node.value) or not is_small(node.value) or node.names:
        return bool(shape_of(node.value))
    is_matrix = any(len(shape_of(each.value)) > 1 or is_thing(each) for each in walk(node))
    is_typed = node.kind == "literal"
    is_written = isinstance(node, Operation) and not any(
        isinstance(each, Operand) and each.name and shape_of(each.value) for each in walk(node)
    )
    return not (is_typed or is_written or is_matrix)


@dataclass(frozen=True)
class Printer:
    system: System = None
    figures: int = FIGURES

    def result(self, value: Value) -> str:
        if isinstance(value, list):
            return latex.value_latex(by_entry(self._in_system, value), self.figures)
        return latex.value_latex(self._in_system(value), self.figures)

    def _in_system(self, value: Value) -> Value:
        if is_quantity(value) and _stays(self.system)(value._units):
            return value
        return in_system(value, self.system)

    def stages(self, node: Node, value: Value) -> list[str]:
        """What stands between the symbol and the result, without repeats."""
        if isinstance(node, Operand) and not node.name:
            is_zero = node.kind == "literal" and not np.any(magnitude(node.value))
            if is_zero or node.kind in ("found", "variable") or _is_as_typed(node, value):
                return []  # zero is zero in any unit
        forms = [latex.in_symbols(node)]
        if survey(node).has_thing:  # a matrix of mixed units stands above, or is the result
            return [each for each in forms if each != self.result(value)]
        if is_tabulated(node):
            if sum(isinstance(each, Operand) for each in walk(node)) <= _MOST_REPEATED:
                forms.append(self._written(node, self.figures + 1, lists_by_name=True))
        elif isinstance(node, Operation):
            forms.append(self._numbers(whole := expanded(node)))
            if survey(whole).choices:
                forms.append(self._numbers(_with_candidates(whole, value)))
        stages = {form.replace(r"\cdot", r"\times"): form for form in forms}
        if len(stages) == 1 and shape_of(value):
            return (
                forms[:1]
                if is_tabulated(node)
                else [n for n in forms[:1] if n != self.result(value)]
            )
        if is_small(value):
            stages.pop(self.result(value), None)
        return list(stages.values())

    def in_degrees(self, node: Node, value: Value) -> str:
        """The angle that an inverse function gave in radians, if it is one; else ""."""
        is_inverse = is_operation(node, *maths.INVERSE_TRIGONOMETRY) and not shape_of(value)
        return self.result(convert(value, deg)) if is_inverse and value.units != deg else ""

    def _numbers(self, node: Node) -> str:
        true, share = maths.plain(node.value), 10.0 ** (1 - self.figures)

        def gives_the_result(value: Value) -> bool:
            if is_usual(true) and getattr(value, "_units", 0) is getattr(true, "_units", 0):
                return bool(abs(magnitude(value) - magnitude(true)) <= share * abs(magnitude(true)))
            size = maths.subtract(true, Quantity(0, true.units)) if is_reading(true) else true
            return bool(np.all(abs(maths.subtract(value, true)) <= share * abs(size)))

        is_over = any(each.name in ("integral", "sum over") for each in survey(node).parts)
        return self._written(node, self._figures_for([node], gives_the_result) + is_over)

    def comparison(self, fact: Comparison) -> tuple[str, str]:
        """The relation in symbols, and in numbers of one unit."""
        relation = latex.RELATIONS[fact.relation]
        left, right = self.side_by_side(fact.left.value, fact.right.value)
        symbols = f"{latex.in_symbols(fact.left)} {relation} {latex.in_symbols(fact.right)}"
        return symbols, f"{left} {relation} {right}"

    def side_by_side(self, left: Value, right: Value) -> tuple[str, str]:
        """Two values in one unit, with enough figures to show which is the greater."""
        pair, figures = self.comparable(left, right)
        return latex.value_latex(pair[0], figures), latex.value_latex(pair[1], figures)

    def comparable(self, left: Value, right: Value) -> tuple[list[Value], int]:
        pair = [in_system(each, self.system) for each in _in_one_unit([left, right])]
        a, b = map(magnitude, pair)
        if (
            is_usual(pair[0])
            and is_usual(pair[1])
            and abs(a - b) > 10.0 ** (1 - self.figures) * (abs(a) + abs(b))
        ):
            return pair, self.figures  # rounding cannot bring them together
        nodes: list[Node] = [Operand("variable", each) for each in pair]
        order = compare(left, right)
        return pair, self._figures_for(nodes, lambda a, b: compare(a, b) == order)

    def _figures_for(self, nodes: list[Node], is_enough: Callable[..., bool]) -> int:
        for figures in range(self.figures, MOST_FIGURES):
            printer = self if figures == self.figures else Printer(self.system, figures)
            try:
                if is_enough(*(reworked(node, printer._as_printed).value for node in nodes)):
                    return figures
            except (CalcError, ValueError):
                continue  # rounding made a zero denominator or a negative root
        return MOST_FIGURES

    def _is_rounded(self, operand: Operand) -> bool:
        if operand.kind != "literal" or not is_quantity(operand.value):
            return operand.kind in ("variable", "found")
        return not _stays(self.system)(operand.value._units)

    def _as_printed(self, operand: Operand) -> Value:
        if not self._is_rounded(operand):
            return operand.value
        shown = self._in_system(operand.value)
        number = magnitude(shown)
        if shape_of(number):
            number = np.vectorize(_to_figures)(1.0 * number, self.figures)
        elif (number := _to_figures(number, self.figures)) == magnitude(shown):
            return shown
        return quantity_of(number, shown._units) if is_quantity(shown) else number

    def _written(self, node: Node, figures: int, *, lists_by_name: bool = False) -> str:
        # An integrand that has no one formula is named as it was typed.
        typed = [
            id(n.operands[0])
            for n in survey(node).parts
            if n.name == "integral" and isinstance(n, Operation)
        ]
        result = Printer(self.system, figures).result

        def operand(each: Operand) -> str:
            if each.kind == "found" and each.name and id(each) in typed:
                return text_latex(each.name)
            if each.name and shape_of(each.value) and (lists_by_name or not is_small(each.value)):
                return text_latex(each.name) if each.kind == "found" else symbol_latex(each.name)
            return result(each.value) if self._is_rounded(each) else latex.constant_latex(each)

        return latex.in_numbers(node, operand)


@functools.cache
def _stays(system: System) -> Callable[[Value], bool]:
    """Whether a quantity with these units is shown in them."""
    return by_identity(lambda units: unit_in(registry.Unit(units), system)._units == units)


@functools.lru_cache(maxsize=4096)
def _to_figures(number: float, figures: int) -> float:
    return float(round_figures(number, figures))


def expanded(node: Node) -> Node:
    """With each sum, min and max of a list written out term by term, as far as there is room."""
    return _expanded(node) if survey(node).has_list else node


def _expanded(node: Node) -> Node:
    if isinstance(node, Operand) or node.function is None:
        return node
    shape = shape_of(node.operands[0].value)
    if not (node.name in ("sum", "mean", "min", "max") and len(node.operands) == 1 and shape):
        operands = tuple(map(_expanded, node.operands))
        is_same = all(map(operator.is_, operands, node.operands))
        return node if is_same else replace(node, operands=operands)
    count = int(np.prod(shape))
    if count > _MOST_WORKED_TERMS and node.name in ("min", "max") and len(shape) == 1:
        find = np.argmax if node.name == "max" else np.argmin
        return picked(node.operands[0], (int(find(magnitude(node.operands[0].value))),), shape)
    if not 1 < count <= _MOST_TERMS:
        return Operand("found", node.value)
    terms = [_expanded(picked(node.operands[0], at, shape)) for at in np.ndindex(shape)]
    if count > _MOST_WORKED_TERMS:
        terms = [
            n if isinstance(n, Operand) else Operand("found", simplified(n.value)) for n in terms
        ]
    if node.name in ("min", "max"):
        return replace(node, operands=tuple(terms))
    whole = functools.reduce(lambda a, b: apply("+", maths.add, a, b), terms)
    if node.name == "mean":
        return apply("/", maths.OPERATORS["/"], whole, Operand("literal", count))
    return whole


def governing(node: Node) -> list[str]:
    """For each min and max, the candidate that it chose: in symbols, or by its place."""
    node = expanded(node)
    count = survey(node).choices
    named = []
    for chosen, place in _choices(node) if count else ():
        if isinstance(chosen, Operation) and count == 1 and place < len(_PLACES):
            named.append(text_latex(f"the {_PLACES[place]} term"))
        elif len(list(walk(chosen))) <= _LONGEST_NAMED:  # a long one is not written twice
            named.append(latex.in_symbols(chosen))
    return list(dict.fromkeys(named))


def _is_as_typed(node: Operand, value: Value) -> bool:
    """A list need not be written twice, unless its unit changes."""
    is_converted = is_quantity(value) and value.units != getattr(node.value, "units", None)
    return bool(shape_of(value)) and not (is_converted and is_small(value))


def _is_choice(node: Node) -> bool:
    return is_operation(node, "min", "max") and not shape_of(node.value)


def _choices(node: Node) -> Iterator[tuple[Node, int]]:
    """Those that bear on the result. Of a max round a min, the innermost says it all."""
    if isinstance(node, Operand) or node.function is None:
        return
    followed = node.operands
    if _is_choice(node):
        place = [compare(each.value, node.value) for each in node.operands].index(0)
        followed = node.operands[place : place + 1]
        if not _is_choice(followed[0]):
            yield followed[0], place
    for operand in followed:
        yield from _choices(operand)


def _in_one_unit(values: list[Value], preferred: Value = None) -> list[Value]:
    if not all(is_quantity(value) for value in values):
        return [maths.plain(value) for value in values]
    fits = is_quantity(preferred) and preferred.is_compatible_with(values[0])
    first = values[0].units
    if not fits and all(each.units == first for each in values) and _reads_well(first):
        return values
    options = [preferred.units] if fits else [simplified(value).units for value in values]
    unit = min(options, key=lambda each: not 0.5 <= abs(convert(values[-1], each).magnitude) < 1e4)
    return [convert(value, unit) for value in values]


@by_identity
def _reads_well(unit: Value) -> bool:
    """One unit, or a usual one, or an area to a length, as bars are given."""
    powers = sorted(unit._units.values())
    return len(powers) == 1 or powers == [-1, 2] or simplified(1 * unit).units == unit


def _with_candidates(node: Node, result: Value) -> Node:
    """The expression with the candidates of each min and max worked out."""
    if isinstance(node, Operand) or node.function is None:
        return node
    if not _is_choice(node):
        return replace(node, operands=tuple(_with_candidates(n, result) for n in node.operands))
    values = _in_one_unit([each.value for each in node.operands], result)
    return replace(node, operands=tuple(Operand("variable", value) for value in values))
