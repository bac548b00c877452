"""A comparison as a test, which chooses a branch, or as a check, which counts in the verdict."""

import functools
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from calclib.errors import CalcError
from calclib.formula import lookups, matrices
from calclib.formula.angles_and_ratios import is_plain, operate, require_alike
from calclib.formula.operators import entries_of, negated, number
from calclib.formula.scope import Scope, Test
from calclib.formula.source import Comment
from calclib.formula.steps import Remark, Requirement, SlipError
from calclib.formula.tree import (
    ORDERS,
    Comparison,
    Fact,
    Node,
    Operand,
    Operation,
    compare,
    formula_behind,
    is_thing,
    met,
    name_of,
    picked,
    python_value,
    replace,
)
from calclib.formula.values import (
    Barred,
    Choice,
    finite,
    in_words,
    is_mask,
    is_reading,
    is_word,
    shape_of,
)
from calclib.units import kelvin, magnitude, si
from calclib.units.display import in_system, value_text

_OPPOSITE = {"<": ">=", "<=": ">", "==": "!=", "!=": "==", ">=": "<", ">": "<="}


def test(s: Scope, relation: str, left: Node, right: Node) -> Test:
    if relation in ("in", "not in"):
        found = _member(s, left, right)
        return found if relation == "in" else opposite(found)
    a, b, is_equality = left.value, right.value, relation in ("==", "!=")
    if is_equality and (a is None or b is None or (isinstance(a, str) and isinstance(b, str))):
        same = _are_same_words(left, right) if a is not None is not b else a is b
        return Test(same == (relation == "=="), _said(s, left) + _said(s, right), (left, right))
    if is_plain(left) and is_plain(right):
        return _of_numbers(relation, compare(a, b), left, right)
    if is_equality and (left.names or right.names or dict in (type(a), type(b))):
        if by_name := lookups.words_test(left, relation, right):
            return by_name
        left, right = lookups.listed(left), lookups.listed(right)
    if is_equality and (is_thing(left) or is_thing(right)):
        same = _is_same(left, right)
        if is_mask(same):
            return _of_words(
                same == (relation == "=="), left, "is" + " not" * (relation == "!="), right
            )
        return Test(same == (relation == "=="), _said(s, left) + _said(s, right), (left, right))
    (left, right), _ = met([number(left), number(right)])
    return _of_numbers(relation, _order(left, right), left, right)


def _of_numbers(relation: str, order: Any, left: Node, right: Node) -> Test:
    if isinstance(order, np.ndarray):
        finite(order, "A side of the test")
        return _on_a_list(relation, np.isin(order, list(ORDERS[relation])), left, right)
    holds = order in ORDERS[relation]
    fact = Comparison(left, relation if holds else _OPPOSITE[relation], right)
    return Test(holds, [fact], (left, right))


def _order(left: Node, right: Node) -> Any:
    require_alike("compare", (left, right))
    if shape_of(left.value):
        matrices.require_matching(left.value, right.value)
    return compare(left.value, right.value)


def _on_a_list(name: str, holds: Any, *operands: Node, facts: Iterable[Fact] = ()) -> Test:
    names = met(operands[:1] if name == "in" else operands)[1]
    return Test(holds, list(facts), (Operation(name, None, operands, 1 * holds, names=names),))


def _of_words(holds: Any, left: Node, relation: str, right: Node) -> Test:
    text = f" {relation} ".join(name_of(each) or str(each.value) for each in (left, right))
    node = Operand("found", 1 * holds, text, sources=(left, right), names=left.names)
    return Test(holds, [], (node,))


def _is_same(left: Node, right: Node) -> Any:
    """Where a side is no number. Two that could never be equal are a slip."""
    a, b = python_value(left), python_value(right)
    if a is None or b is None:
        return a is b
    if isinstance(a, str) and isinstance(b, str):
        return _are_same_words(left, right)
    for one, other in ((left, right), (right, left)):
        if type(one.value) is Barred or not is_thing(other):
            number(one)
        if isinstance(one.value, list | tuple) and isinstance(other.value, str):
            return np.array([_is_same(each, other) for each in entries_of(one)])
    if is_word(a) and is_word(b) and isinstance(a, str) != isinstance(b, str):
        raise SlipError("A yes-or-no value is never equal to a word. Write 'if braced:'.")
    return a == b


def _are_same_words(left: Node, right: Node) -> bool:
    if (a := left.value) == (b := right.value):
        return True
    for one, other in ((left, b), (right, a)):
        options = getattr(one.value, "options", ()) if type(other) is str else ()
        if options and other not in options:
            raise SlipError(
                f"{name_of(one)} is never '{other}'. Write one of {', '.join(options)}."
            )
    if Choice not in (type(a), type(b)) and a.strip().casefold() == b.strip().casefold():
        raise SlipError(f"'{a}' and '{b}' differ only in capitals or spaces. Spell them alike.")
    return False


def _member(s: Scope, item: Node, whole: Node) -> Test:
    is_of_words = type(whole.value) is tuple and {*map(type, whole.value)} == {str}
    if is_of_words and isinstance(item.value, str | None):
        words = () if item.value is None else whole.value
        found = [_are_same_words(item, Operand("thing", each)) for each in words]
        return Test(any(found), _said(s, item), (item, whole))
    if (is_named := lookups.has_name(item, whole)) is not None:
        return Test(is_named, _said(s, item), (item, whole))
    item = lookups.listed(item)
    if isinstance(whole.value, str) and type(item.value) is str:
        return Test(item.value in whole.value, _said(s, item), (item, whole))
    options = [whole] if isinstance(whole.value, str) else list(entries_of(whole))
    tests = [test(s, "==", item, n).holds for n in options if is_thing(n) == is_thing(item)]
    if options and not tests and item.value is not None:
        _is_same(item, options[0])  # words against numbers
    holds = functools.reduce(np.logical_or, tests, False)
    if isinstance(holds, np.ndarray):
        if is_thing(item):
            return _of_words(holds, item, "is in", whole)
        return _on_a_list("in", holds, item, whole)
    if is_thing(item):
        return Test(bool(holds), _said(s, item), (item, whole))
    own, *listed = (
        value_text(in_system(n.value, s.host.system)) for n in (item, *options) if not is_thing(n)
    )
    own = f"{name_of(item).replace('_', ' ')} = {own}".removeprefix(" = ")
    return Test(bool(holds), [f"{own} is {'one' if holds else 'none'} of {', '.join(listed)}"])


def _said(s: Scope, node: Node) -> list[Fact]:
    """What a name holds, unless it is an input, which the sheet has listed."""
    name, value = name_of(node), node.value
    if not name or isinstance(value, Choice) or "(" in name or s.host.is_choice(name):
        return []
    state = in_words(value) if is_word(value) else "given"
    return [
        f"{name} is {value_text(value) if type(value) in (int, float) else state}".replace("_", " ")
    ]


def flag(s: Scope, node: Node, text: str) -> Test:
    if type(node.value) is Barred:
        number(node)
    if isinstance(node.value, bool | np.bool_ | None):  # a switch that was left blank is off
        return Test(bool(node.value), _said(s, node), (node,))
    if not is_mask(node.value):
        raise CalcError(
            f"'{text}' is no test. Write a comparison, such as x > 0 or x is not None, or use a "
            "yes-or-no value."
        )
    holds = np.asarray(node.value)
    made = formula_behind(node)  # the comparison that set it, if %%calc saw that
    is_seen = made.name in (*ORDERS, "and", "or", "not") and np.array_equal(made.value, holds)
    shown = made if is_seen else Operand("found", 1 * holds, text, names=node.names)
    return Test(holds, [], (shown,))


def opposite(inner: Test) -> Test:
    if isinstance(inner.holds, np.ndarray):
        return _on_a_list("not", ~inner.holds, *inner.nodes, facts=inner.facts)
    return Test(not inner.holds, inner.facts, inner.nodes)


def joined(s: Scope, is_or: bool, parts: list[Callable[[Scope], Test]]) -> Test:
    """A part that settles it for every entry is the last to be worked out."""
    found: list[Test] = []
    for part in parts:
        found.append(last := part(s))
        if not isinstance(last.holds, np.ndarray) and last.holds == is_or:
            return last
    facts = [fact for each in found for fact in each.facts]
    if not (lists := [each for each in found if isinstance(each.holds, np.ndarray)]):
        return Test(not is_or, facts, tuple(node for each in found for node in each.nodes))
    if len(lists) == 1:
        return replace(lists[0], facts=facts)
    nodes, _ = met(each.nodes[0] for each in lists)
    matrices.require_matching(*(each.value for each in nodes))
    holds = functools.reduce(np.logical_or if is_or else np.logical_and, (n.value for n in nodes))
    return _on_a_list("or" if is_or else "and", holds, *nodes, facts=facts)


def requirement(
    demand: Node, capacity: Node, strict: bool, comment: Comment, limit: str = ""
) -> Requirement:
    """Where a side is known to be the `limit`, negative values are turned into a demand."""
    if comment.is_for_information:
        raise SlipError("A check always counts. For information, write U = demand / capacity.")
    for side in (demand, capacity):
        finite(side.value, f"A side of '{comment.description}'")
    (demand, capacity), names = met([demand, capacity])
    if names and names.lacking:
        raise SlipError(
            f"{names.lacking} has no value here, so it would go unchecked. Give it one, or pick "
            'the rows first: t[t.is_given("M")].'
        )
    _order(demand, capacity)
    if is_reading(demand.value):  # a ratio of two readings has a meaning only in kelvins
        demand, capacity = (
            Operand("found", each.value.to(kelvin), sources=(each,), names=each.names)
            for each in (demand, capacity)
        )
    elif limit and np.any(magnitude(demand.value) < 0):
        if limit == "lower" or np.all(magnitude(capacity.value) <= 0):
            demand, capacity = negated(capacity), negated(demand)
        if np.any(magnitude(demand.value) < 0) and np.all(magnitude(capacity.value) > 0):
            first = capacity.value.flatten()[0] if shape_of(capacity.value) else capacity.value
            demand = operate("max", demand, Operand("literal", 0 * first))
    return Requirement(demand, capacity, strict, comment)


def either(s: Scope, text: str, *options: list[Requirement]) -> list[Requirement]:
    """The option that is best met. On lists each entry has its own, and the worst is checked."""
    s.steps.append(Remark(f"It is enough that one of these holds: {text}."))
    nodes, names = met(n for each in options for one in each for n in (one.demand, one.capacity))
    sides, aligned = [each.value for each in nodes], iter(nodes)
    options = tuple(
        [replace(check, demand=next(aligned), capacity=next(aligned)) for check in each]
        for each in options
    )
    matrices.require_matching(*sides)
    shape = np.broadcast_shapes(*map(shape_of, sides))

    def of_entry(check: Requirement, at: tuple[int, ...]) -> Requirement:
        demand, capacity = (picked(n, at, shape) for n in (check.demand, check.capacity))
        return replace(
            check, demand=demand, capacity=capacity, row=names.label(at[0]) if names else ""
        )

    best = (
        min(([of_entry(check, at) for check in each] for each in options), key=_shortfall)
        for at in np.ndindex(shape)
    )
    return max(best, key=_shortfall)


def _shortfall(checks: list[Requirement]) -> tuple[int, float]:
    """A negative demand is refused, so it neither lets an option pass nor hides behind another."""

    def of_one(check: Requirement) -> tuple[int, float]:
        demand, capacity = check.demand.value, check.capacity.value
        fails = compare(demand, capacity) >= (0 if check.strict else 1)
        ratio = float(si(demand) / si(capacity)) if magnitude(capacity) > 0 else np.inf
        return 2 if fails else int(magnitude(demand) < 0), ratio

    return max(map(of_one, checks), default=(0, 0.0))
