"""Lines that may be meant, and more often are slips. A pass that rests on one is conditional.

A doubt is cast on a node. It counts if a check was worked from that node, through any number of
names and functions, and no check has taken the value that it left out.
"""

import ast
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from calclib.formula import maths
from calclib.formula.syntax import text_of
from calclib.formula.tree import (
    Comparison,
    Made,
    Node,
    Operation,
    ancestry,
    formula_behind,
    is_operation,
    is_thing,
    name_of,
    walk,
)
from calclib.formula.values import entry, is_negative, is_zero, shape_of
from calclib.units import Value, from_si, is_quantity, magnitude, si
from calclib.units.display import value_text
from calclib.units.unit_choice import simplified

_CONVERSIONS = ("1000", "1000.0", "1000000", "1000000.0", "1000000000.0", "10 ** 3", "10 ** 6")
_FACTORED = re.compile(r"(?:1\.\d+|gamma\w*) \* ([^\W\d]\w*)")
# The name of a limit, and then that of what it should limit, with the same stem.
_REVERSED = re.compile(
    r"([MVNTPF]|[Dd]elta|defl\w*|[uwq]|sigma|tau)(_\w+?)?_?(?:lim(?:it)?|all(?:ow\w*)?|adm|perm|Rd)"
    r" (?:abs\(|max\()*\1\2?(?:_?(?:Ed|Sd|max|act\w*|tot\w*))?\)*"
    r"|(\w+)_prov\w* \3_req\w*"
)
GUESS = re.compile(r"(?i)guess|starting value|(first|initial) estimate")


@dataclass
class Doubts:
    # The sides of the checks, by cell, so that running a cell again replaces its own.
    checked: dict[str, list[Node]] = field(default_factory=dict)
    is_any: bool = False
    _sound: set[Node] = field(default_factory=set)  # known to rest on no doubt
    _known: tuple[list[Node], list[str]] = ([], [])

    def cast(
        self,
        node: Node,
        text: str,
        takes: Callable[[list[Node]], bool] | None = None,
        side: int = 0,
    ) -> None:
        """`takes` tells whether the nodes behind the checks have what this one left out.

        `side` is 1 for a greatest value, and -1 for a least.
        """
        node.doubt, self.is_any = (text, takes, side), True
        if node in self._sound:
            self._sound, self._known = set(), ([], [])

    def check(self, cell: str, name: str, demand: Node, capacity: Node) -> None:
        sides = Operation("check", None, (demand, capacity), 0)
        self.checked.setdefault(cell, []).append(sides)
        limit = maths.plain(capacity.value)
        if isinstance(limit, int | float) and 0.5 <= limit <= 1.5 and _has_a_negative_term(demand):
            text = f"A negative term is meant to lower the sum in '{name}'. If it adds, write "
            self.cast(sides, f"{text}+ abs(term); if it relieves, - abs(term).")

    def conditions(self) -> list[str]:
        if not self.is_any:
            return []
        checks = [each for cell in self.checked.values() for each in cell]
        if checks == self._known[0]:  # every cell asks
            return self._known[1]
        behind = list(ancestry(checks, self._sound.__contains__))
        found = {each.doubt[0]: each.doubt[1] for each in behind if each.doubt}
        self._sound.update(() if found else behind)

        def is_dead_end(node: Node) -> bool:
            return bool(node.doubt and node.doubt[1]) or node.name == "len"

        taken = list(ancestry(checks * bool(found), is_dead_end))
        left = [text for text, takes in found.items() if not (takes and takes(taken))]
        self._known = checks, left
        return left


Rule = Callable[[Doubts, Node], Node]


def rule_on(source: ast.BinOp) -> Rule | None:
    """The source alone tells which operations need a look as they are worked out."""
    if isinstance(source.op, ast.Sub):
        return _of_a_combination if _FACTORED.fullmatch(text_of(source.right)) else None
    sides = {ast.Mult: [source.left, source.right], ast.Div: [source.right]}.get(
        type(source.op), []
    )
    typed = (each for each in sides if isinstance(getattr(each, "left", each), ast.Constant))
    return _of_a_scale if any(text_of(each) in _CONVERSIONS for each in typed) else None


def rule_on_check(demand: ast.expr, capacity: ast.expr) -> Rule | None:
    lesser, greater = text_of(demand), text_of(capacity)

    def is_reversed(doubts: Doubts, node: Node) -> Node:
        text = f"{lesser} is meant to be the demand, and {greater} its limit. If not, turn the "
        doubts.cast(node, f"{text}check round; if so, write {greater} - {lesser} >= 0.")
        return node

    return is_reversed if _REVERSED.fullmatch(f"{lesser} {greater}") else None


def _of_a_combination(doubts: Doubts, node: Node) -> Node:
    """0.9 * G - 1.5 * W, where W has come with its sign."""
    if node.name != "-" or not (term := node.operands[1]).operands:
        return node
    first, load = node.operands[0].value, term.operands[-1]
    is_force = "[mass]" in getattr(load.value, "dimensionality", ())
    if is_force and is_negative(load.value) and not is_negative(first) and not shape_of(node.value):
        name, other = load.name, first + term.value
        text = (
            f"{name} is negative, and is meant to add where it is subtracted. If it acts against "
            f"the rest, subtract abs({name}); if with them, add abs({name})."
        )
        doubts.cast(node, text, lambda nodes: any(_has(each, other) for each in nodes))
    return node


def _of_a_scale(doubts: Doubts, node: Node) -> Node:
    """A spreadsheet's conversion, left in. L / 1000 is a tolerance, and 1000 * f_k a modulus."""
    if len(node.operands) != 2:
        return node
    scaled, number = sorted(node.operands, key=lambda each: not is_quantity(each.value))
    if (
        not is_quantity(scaled.value)
        or scaled.value.dimensionless
        or scaled.kind in ("unit", "literal")
    ):
        return node
    quantities = [each.value for each in walk(scaled) if is_quantity(each.value)]
    is_tolerance = node.name == "/" and all(each.check("[length]") for each in quantities)
    if not (is_tolerance or (node.operands[0] is number and scaled.value.check("[pressure]"))):
        doubts.cast(
            node,
            f"The {number.value:.0f} that scales {value_text(simplified(scaled.value))} is meant, "
            "and is no conversion: units convert themselves. Leave it out; or, if it is a factor, "
            "give it a name.",
        )
    return node


def of_stations(doubts: Doubts, name: str, node: Node) -> None:
    """Even steps from 0 that end one short of a length that made them, or of its middle."""
    x = magnitude(node.value)
    if x.ndim != 1 or len(x) < 3 or x[0] or not x[1] or not node.value.check("[length]"):
        return
    if np.count_nonzero(abs(x[1:] - x[:-1] - x[1]) > 1e-9 * abs(x[1])):
        return
    end = entry(node.value, 1) * len(x)

    def takes(nodes: list[Node]) -> bool:
        lists = (n.operands[0].value for n in nodes if n.name in ("max", "check") and n.operands)
        sizes = (abs(magnitude(each)) for each in lists if shape_of(each) == x.shape)
        return not any(each[-1] > each[:-1].max() for each in sizes)

    spans = (n for n in ancestry([node]) if n.kind == "variable" and not shape_of(n.value))
    if any(_has(each, end) or _has(each, 2 * end) for each in spans):
        text = f"{name} is meant to stop one step short of {value_text(end)}, though its last "
        doubts.cast(
            node, f"{text}entry governs. range(n) ends at n - 1: write linspace(a, b, n).", takes
        )


def of_guesses(
    doubts: Doubts, unknown: str, root: Value, made: dict[str, Made], sides: list[Node]
) -> None:
    """A guess for the unknown itself, or one like it that the equation was worked from."""
    guesses = {n: each for n, each in made.items() if each.role == "guess" or n == unknown}
    for name, guess in ((n, each.sources[0]) for n, each in guesses.items() if each.sources):
        if name == unknown and guess.kind == "literal":
            text = f"A value that was worked from the guess for {name} is meant to keep it. "
            doubts.cast(guess, f"{text}To follow the root, put its line after solve.")
        elif guess.kind == "literal" and _is_like(guess, root) and guess in ancestry(sides):
            text = f"The equation for {unknown} is meant to keep the guess {name}, which does not "
            doubts.cast(guess, f"{text}follow the root. Write the equation in {unknown} alone.")


def _is_like(node: Node, value: Value) -> bool:
    is_number = isinstance(magnitude(node.value), int | float | np.ndarray) and not is_thing(node)
    kinds = (getattr(each, "dimensionality", {}) for each in (node.value, value))
    return is_number and next(kinds) == next(kinds)


def _has(node: Node, value: Value) -> bool:
    """Whether it is that value, or has it as an entry."""
    return _is_like(node, value) and bool(np.isclose(si(node.value), si(value), 1e-6, 0).any())


def _has_a_negative_term(node: Node, depth: int = 0) -> bool:
    """In an interaction formula, a hogging moment with its sign would lower the sum."""
    node = formula_behind(node)
    if not isinstance(node, Operation) or depth > 30:
        return False
    terms = node.operands
    if node.name in ("+", "sum") and any(is_negative(each.value) for each in terms):
        return True
    if node.name in ("*", "/", "**"):  # only a sum that is scaled as a whole
        is_scaled = sum(each.kind != "literal" for each in terms) == 1
        terms = terms if is_scaled and node.name != "**" else ()
    elif node.name not in ("+", "-", "sum", "max", "abs", "list", "if", "filled"):
        terms = ()
    return any(
        _has_a_negative_term(each, depth + 1) for each in terms if not is_quantity(each.value)
    )


def _is_a_bound(node: Node) -> bool:
    """-f_y, or a difference, which is negative where nothing is needed."""
    node = formula_behind(node)
    if isinstance(node, Operation) and node.name in ("*", "/"):
        return any(_is_a_bound(n) for n in node.operands if not is_operation(n, "negative"))
    return is_operation(node, "-", "negative", "min", "max")


def of_an_extreme(doubts: Doubts, name: str, node: Node, operands: list[Node]) -> None:
    """A max that passes over a larger negative, or a negative min over a larger positive."""
    sign, is_of_a_list = 1 if "max" in name else -1, len(operands) == 1
    values = [each.value for each in operands]
    if not is_of_a_list and any(map(is_zero, values)):  # one sign is meant
        for each in operands if doubts.is_any else ():
            _of_one_sign(each, sign)
        return
    if (sign < 0 and not is_of_a_list) or (sign > 0 and not any(map(is_negative, values))):
        return
    numbers = [sign * si(each) for each in values]
    if not is_of_a_list:
        if any(each.kind == "literal" for each in operands):
            return
        numbers = [
            np.maximum(own, 0) if _is_a_bound(each) and np.any(own < 0) else own
            for own, each in zip(numbers, operands, strict=True)
        ]
    spread = np.ravel(numbers[0]) if is_of_a_list else np.array(np.broadcast_arrays(*numbers))
    kept, least = spread.max(0), spread.min()
    if -least > np.max(abs(kept)) * (1 + 1e-9) and (sign > 0 or kept > 0):
        size = sign * float(least)
        unit = getattr(operands[0].value, "units", None)
        of_a_sign(doubts, name, node, size if unit is None else from_si(size, unit))


def _of_one_sign(node: Node, sign: int, depth: int = 0) -> None:
    """Lifts the doubt from an extreme on that side, as in max(-1.5 * f[argmin(f)], 0)."""
    for each in (node, *map(formula_behind, node.sources[1:])):  # or the key that chose it
        each.doubt = None if each.doubt and each.doubt[2] == sign else each.doubt
    if node.kind and node.sources and depth < 9:
        _of_one_sign(node.sources[0], sign, depth + 1)
    elif is_operation(node, "negative"):
        _of_one_sign(node.operands[0], -sign, depth)
    elif is_operation(node, "*", "/") and depth < 9:
        for own, other in (node.operands, node.operands[::-1])[: 2 if node.name == "*" else 1]:
            _of_one_sign(own, -sign if is_negative(other.value) else sign, depth + 1)


def of_a_sign(doubts: Doubts, name: str, node: Node, lost: Value) -> None:
    def takes(other: Node) -> bool:
        is_turned = other.name in ("abs", "negative")
        is_whole = is_turned or other.name == "min" or not shape_of(other.value)
        return is_whole and _has(other, -lost if is_turned else lost)

    text = (
        f"{name}() is meant to pass over {value_text(simplified(lost))}, which no check takes. To "
        f"take it, put abs() within {name}(); if only one sign counts, write "
        f"{'min(min' if 'min' in name else 'max(peak' if name == 'peak' else 'max(max'}(...), 0)."
    )
    doubts.cast(node, text, lambda nodes: any(map(takes, nodes)), -1 if "min" in name else 1)


def _left_out(key: Any, count: int, is_in_loop: bool) -> int | None:
    """The end that an index misses, if it counts from 1 as other programs do, or stops short."""
    if isinstance(key, slice):
        return 0 if [each and each.value for each in (key.start, key.stop)] == [1, count] else None
    for part in () if shape_of(key.value) or is_thing(key) else walk(key):
        for own in (n.value for n in part.sources if n.kind == "bound" and n.value):
            if own.step == 1 and own.start == 1 and part is key:
                return 0
            if own.step == 1 and len(own) == count - 1 and key.value == part.value - own.start:
                return count - 1
    is_set = is_in_loop and key.sources and (start := formula_behind(key)).kind == "literal"
    return 0 if is_set and np.array_equal(start.value, 1) else None


def of_an_entry(doubts: Doubts, node: Node, owner: Node, key: Any, is_in_loop: bool) -> None:
    """The top of a sorted list, or a list that is gone through but for one end."""
    made, name = formula_behind(owner).name, name_of(owner)
    if made == "sorted" and np.all(node.value == owner.value.max()):
        of_an_extreme(doubts, "max", node, [owner])
    if not name or made == "filled" or node.doubt:
        return
    sizes, count = abs(magnitude(owner.value)), len(owner.value)
    end, others = _left_out(key, count, is_in_loop), range(0)
    if end is None and sizes.ndim == 1 and not shape_of(node.value):
        if node.name == f"{name}[1]" and any(n.name == "eigenvalues" for n in ancestry([owner])):
            end = 0  # the first mode
        elif count > 2 and sizes[0] > sizes[1:].max():  # if the rest are taken one by one
            end, others = 0, range(1, count)
    if end is None or not np.any(sizes[end]):
        return

    def takes(nodes: list[Node]) -> bool:
        names, own = set(map(name_of, nodes)), re.compile(rf"{re.escape(name)}($|\[{end}\b)")
        return any(map(own.match, names)) or any(f"{name}[{n}]" not in names for n in others)

    which, rest = ("last", ":-1") if end else ("first", "1:")
    text = (
        f"The {which} entry of {name}, {value_text(entry(owner.value, end))}, is meant to be left "
        f"out. Entries count from 0: range(len({name})) has them all, and {name}[{rest}] the rest."
    )
    doubts.cast(node, text, takes)


def of_a_loop(is_carried: bool, last: Comparison | None) -> str:
    """Whether each pass replaces the one before, or the `last` test was met by a sign alone."""
    if not is_carried:
        return (
            "Only the last pass of a loop is meant to count, since each replaces the one before. "
            "Indent the check, add up with +=, or work on the list itself."
        )
    if last is None or last.relation not in ("<", "<=", ">", ">="):
        return ""
    change, limit = (last.left, last.right)[:: 1 if "<" in last.relation else -1]
    made = formula_behind(change)
    parts = [each for each in walk(made) if is_operation(each, "-")]
    is_new = not change.name or all(name_of(each) != change.name for each in walk(made))
    if parts and (is_new or change is made) and 0 < si(limit.value) < -si(change.value):
        return (
            f"A loop is meant to end on a change of {value_text(change.value)}, which is small "
            "only by its sign. To test its size, write abs(change)."
        )
    return ""
