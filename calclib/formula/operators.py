"""Arithmetic, lists and tables, their entries, and text: each as a node."""

import ast
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from types import ModuleType
from typing import Any

import numpy as np

from calclib.errors import CalcError, suggestion
from calclib.formula import doubts, lookups, maths, matrices, syntax
from calclib.formula.angles_and_ratios import IN_PYTHON, is_plain, operate, require_alike, usual
from calclib.formula.scope import Scope, Target, Test
from calclib.formula.scope import operand_of as operand_of
from calclib.formula.steps import SlipError
from calclib.formula.symbols import LITERAL_DOLLAR
from calclib.formula.tree import (
    Node,
    Operand,
    Operation,
    apply,
    compare,
    formula_behind,
    is_operation,
    is_thing,
    kept_value,
    met,
    name_of,
    picked,
    python_value,
    replace,
    unchecked,
    walk,
)
from calclib.formula.values import (
    Barred,
    as_number,
    entry,
    in_words,
    is_mask,
    is_mixed,
    is_word,
    not_a_number,
    shape_of,
    stacked,
)
from calclib.units import Quantity, Unit, Value, is_quantity, magnitude, quantity_of
from calclib.units.display import in_system, per, unit_text, value_text
from calclib.units.unit_choice import is_fractional


def number(node: Node, text: str = "") -> Node:
    if is_thing(node) and is_thing(node := lookups.listed(node)):
        raise not_a_number(node.value, text or name_of(node) or "It")
    return node


def binary(s: Scope, name: str, left: Node, right: Node, source: ast.BinOp) -> Node:
    if left.native is None is right.native and left.kind != "unit" != right.kind:  # noqa: SIM102
        if plain := usual(name, left, right, not (s.is_plain or s.host.is_solver)):
            return plain
    if s.host.is_solver and name in maths.OPERATORS:
        return unchecked(name, number(left), number(right))
    is_typed = left.kind == "literal" and left.native is None and type(right.native) is Unit
    if is_typed and name in ("*", "/") and is_plain(left) and is_plain(right):
        return _constant(name, left, right, None)
    if is_thing(left) or is_thing(right):
        left, right = lookups.listed(left), lookups.listed(right)
        if is_thing(left) or is_thing(right):
            return _of_things(name, left, right, source)
    if left.names or right.names:
        (left, right), _ = met([left, right])
    if name in ("//", "%"):
        whole = operate("floor", operate("/", left, right))
        return whole if name == "//" else operate("-", left, operate("*", right, whole))
    if shape_of(left.value) or shape_of(right.value):
        _require_no_repeat(s, name, left, right)
        if (node := matrices.by_its_algebra(name, left, right)) is not None:
            return node
    if right.kind == "unit":
        return _with_unit(name, left, right)
    if name == "**" and left.kind == "unit" and right.kind == "literal":
        native = operate(name, left, right).native
        return Operand("unit", left.value**right.value, "", native)
    return operate(name, left, right)


def _of_things(name: str, left: Node, right: Node, source: ast.BinOp) -> Node:
    things = [each.value for each in (left, right) if is_thing(each)]
    if all(map(is_mixed, things)) and name in matrices.OF_MIXED:
        return matrices.of_mixed(name, left, right)
    is_text = len(things) == 2 and all(isinstance(each, str) for each in things)
    if not is_text and any(
        is_word(each) or is_mask(each) or isinstance(each, list | tuple | dict | Barred)
        for each in things
    ):
        number(left, syntax.text_of(source.left)), number(right, syntax.text_of(source.right))
    value = IN_PYTHON[name](python_value(left), python_value(right))  # a library's own objects
    return replace(operand_of(value, syntax.text_of(source), "found"), sources=(left, right))


def _require_no_repeat(s: Scope, name: str, *sides: Node) -> None:
    """Python's + joins lists, and its * repeats one."""
    lists = [isinstance(formula_behind(each).native, list | tuple) for each in sides]
    is_by_count = name == "*" and int in (type(each.value) for each in sides)
    if s.is_plain and (any(lists) if is_by_count else name == "+" and all(lists)):
        raise CalcError("Python joins or repeats these lists. Write join(a, b), or repeat(x, n).")
    written = (n for n in sides if n.kind == "literal" or is_operation(n, "list"))
    if is_by_count and any(shape_of(each.value)[:1] == (1,) for each in written):
        raise SlipError(
            "In Python this repeats the entry, and here it would multiply it. For like entries "
            "write repeat(50 * kN, 4), or zeros(4)."
        )


def _with_unit(name: str, left: Node, unit: Node) -> Node:
    """120 * lbf / ft**3 is one constant to a reader, not three operations."""
    if name == "*" and isinstance(left, Operation) and left.name == "/":
        above, below = left.operands  # F / 1000 * mm**2; not 5 / 8 * inch, or sqrt(a) / 6 * MPa
        has_dimension = is_quantity(above.value) and not above.value.dimensionless
        is_empirical = is_fractional(
            above.value
        ) or any(  # as Manning's (R / m)**(2 / 3) / 0.03 * m / s
            each.name == "/" and each.operands[1].kind == "unit" and not is_quantity(each.value)
            for each in walk(above)
        )
        if (
            has_dimension
            and below.kind == "literal"
            and not (is_quantity(below.value) or is_empirical)
        ):
            raise SlipError(
                "This divides by the number and then multiplies by its unit. Put brackets round "
                "the two, as in F / (1000 * mm**2); or, if that is meant, write the unit first."
            )
    whole = operate(name, left, unit)
    if name not in ("*", "/"):
        return whole
    if isinstance(left, Operand):
        is_constant = left.kind in ("unit", "literal")
        return _constant(name, left, unit, whole.native) if is_constant else whole
    # k * 120 * lbf, which Python takes as (k * 120) * lbf
    rest, size = left.operands[0], left.operands[-1]
    if is_operation(left, "*") and size.kind == "literal":  # noqa: SIM102
        if name == "*" or is_quantity(size.value):
            operands = rest, _constant(name, size, unit, None)
            return replace(
                left, operands=operands, value=whole.value, native=whole.native, doubt=None
            )
    return whole


def _constant(name: str, left: Any, unit: Node, native: Any) -> Operand:
    a, b = left.value, unit.value
    if name == "*":
        return Operand(left.kind, a * b if is_quantity(a) else b * a, "", native)
    above = (a if is_quantity(a) else Quantity(a)).units
    joined = quantity_of(magnitude(a) / b._magnitude, per(above, b.units)._units)
    return Operand(left.kind, joined, "", native)


def negated(node: Node) -> Node:
    negative = operate("negative", node)
    if node.kind == "literal":
        return Operand("literal", -node.value, "", negative.native)
    return node.operands[0] if is_operation(node, "negative") else negative


def number_in(node: Node, unit: Value) -> Node:
    """Python's ways of dropping a unit are shown as what they are."""
    return operate("/", replace(node, native=None), Operand("unit", Quantity(1, unit)))


def chosen(
    s: Scope, test: Test, first: Callable[..., Node], second: Callable[..., Node], to: Target | None
) -> Node:
    """`a if test else b`. On a list, each entry takes its own."""
    if not isinstance(test.holds, np.ndarray):
        return (first if s.decide(test) else second)(s, to)
    s.explain(test.facts)
    branches = number(first(s, None)), number(second(s, None))
    require_alike("list", branches)
    matrices.require_matching(test.holds, *(each.value for each in branches))
    return apply("if", maths.where, test.nodes[0], *branches)


def attribute(s: Scope, owner: Node, name: str, to: Target | None) -> Node:
    if type(owner.value) is ModuleType:
        return s.named(member(owner, name), name, to)
    if is_thing(owner) and (column := lookups.attribute(s, owner, name)):
        return column
    if name == "T" and (is_mixed(owner.value) or not is_thing(owner)):
        return matrices.of_one("transpose", owner)
    if name in ("magnitude", "m", "value") and is_quantity(owner.value):
        unit = (owner.value.to_base_units() if name == "value" else owner.value).units
        return number_in(owner, unit)
    path = name_of(owner)
    path = f"{path}[{name}]" if path.endswith(("]", ")")) else f"{path}.{name}"
    node = s.named(member(owner, name), path, to)
    node.sources = (Operation(name, None, (owner,), node.value),)
    return node


def member(owner: Node, name: str) -> Any:
    if type(whole := owner.value) is not ModuleType:
        whole = python_value(number(owner) if type(whole) is Barred else owner)
    try:
        return getattr(whole, name)
    except AttributeError:
        near = suggestion(name, (each for each in dir(whole) if each[0] != "_"))
    raise CalcError(f"{name_of(owner) or 'It'} has no '{name}'.{near} Check the name.")


def list_of(items: list[Node], kind: Callable[..., Any] = list) -> Node:
    if kind is list and len({shape_of(each.value) for each in items}) == 1:  # the rows of a matrix
        items = items if any(map(is_thing, items)) else met(items)[0]
    native = kind(map(python_value, items))
    is_even = len({shape_of(each.value) for each in items}) == 1 and not any(map(is_thing, items))
    if not is_even or (array := stacked([each.value for each in items])) is None:
        if is_mixed(mixed := [each.value for each in items]):
            return Operation("list", matrices.listed, tuple(items), matrices.listed(*mixed), native)
        return Operand("thing", native, sources=(Operation("list", None, tuple(items), native),))
    require_alike("list", items)
    if all(each.kind == "literal" for each in items):
        return Operand("literal", array, "", native)
    return Operation("list", matrices.listed, tuple(items), array, native)


def entries_of(node: Node) -> Iterator[Node]:
    if rows := lookups.entries_of(node):
        return rows
    if shape := () if is_thing(node) else shape_of(node.value):
        return (_entry(node, (place,)) for place in range(shape[0]))
    if not isinstance(node.value, Iterable) or is_quantity(node.value) or is_word(node.value):
        raise CalcError(
            f"{name_of(node) or 'It'} is no list. Give one, or range(5) for five passes."
        )
    return (_taken(node, each) for each in node.value)


def _taken(owner: Node, value: Any, name: str = "", kind: str = "found") -> Operand:
    """It rests on the formula of its list, but is no use of the list as a whole."""
    node = operand_of(value, name, kind)
    node.sources = owner.sources if owner.kind == "variable" else (owner,)
    return node


def _entry(owner: Node, at: tuple[int, ...]) -> Node:
    shape, name = shape_of(owner.value), name_of(owner)
    if len(at) == len(shape) and not (name and owner.kind == "found"):
        return picked(owner, at, shape)
    kind = "variable" if name and owner.kind == "variable" else "found"
    return _taken(owner, entry(owner.value, at), name and f"{name}{list(at)}", kind)


def subscript(s: Scope, owner: Node, keys: list[Any], source: ast.Subscript) -> Node:
    """An index or a key is shown by its value, so t[i + 1] and t[i - 1] never look alike."""
    if by_name := lookups.subscript(s, owner, keys, source):
        return by_name
    shape = () if is_thing(owner) or hasattr(type(owner.native), "iloc") else shape_of(owner.value)
    written, name = getattr(source.slice, "elts", [source.slice]), name_of(owner)
    if shape or isinstance(owner.value, list | tuple):
        s.require_whole(owner)
        sizes = shape or np.shape(np.array(owner.value, object))
        if len(keys) > len(sizes):
            raise CalcError(f"{name or 'The list'} takes {len(sizes)} index(es). Check it.")
        at = tuple(map(index_in, keys, written, sizes, [name or "The list"] * len(keys)))
    else:
        at = tuple(_plain_key(each) for each in keys)
    is_single = all(type(each) is int for each in at)
    if shape and is_single:
        node = _entry(owner, at)
    elif shape:
        node = _part(owner, at, syntax.text_of(source))
    else:
        words = ", ".join(_key_text(each) for each in at)
        name = name.removesuffix(".loc").removesuffix(".at")
        value = _looked_up(owner, at, name or syntax.text_of(source.value), words)
        node = s.named(value, f"{name or 'table'}[{words}]")
        node.sources = (Operation("entry", None, (owner,), value),)
    chose = tuple(each for each in keys if not isinstance(each, slice))
    node.sources = (*(node.sources or (Operand("found", node.value),)), *chose)
    if shape and node.kind == "found" and not node.name and owner.kind != "variable":
        node.name = syntax.text_of(source)  # of a call that has no working
    if shape and not s.is_trial:
        doubts.of_an_entry(s.host.doubts, node, owner, keys[0], bool(s.loops))
    return node


def index_in(key: Any, written: ast.expr, size: int, name: str) -> Any:
    """Python counts a negative index from the end, which only a written minus sign asks for."""
    if isinstance(key, slice):
        assert isinstance(written, ast.Slice)
        ends = zip((key.start, key.stop), (written.lower, written.upper), strict=True)
        start, stop = (n and _whole(n.value, typed, size + 1, name) for n, typed in ends)
        return slice(start, stop, key.step and int(key.step.value))
    if is_mask(key.value):
        return np.asarray(key.value)
    if shape_of(number(key).value):
        return np.array([_whole(each, None, size, name) for each in key.value])
    return _whole(key.value, written, size, name) % size


def _whole(key: Any, written: ast.expr | None, size: int, name: str) -> int:
    if is_quantity(key) or abs(key - round(key)) > 1e-9 or not -size <= key < size:
        raise CalcError(f"{name} has no entry {key}. Its entries are counted from 0 to {size - 1}.")
    if key < 0 and not (written and syntax.text_of(written).startswith("-")):
        raise SlipError(
            f"An index of {name} comes to {key}, which Python counts from the far end. Treat the "
            f"first entry apart; or, to go round a ring, write (i - 1) % {size}."
        )
    return round(key)


def _part(owner: Node, at: tuple[Any, ...], text: str) -> Node:
    """A slice, the entries that meet a test, or those of a list of places."""
    value, name = owner.value[at], name_of(owner)
    if not np.size(magnitude(value)):
        raise CalcError(f"{text} has no entries. Test for that first, as with any(x > 0).")
    if len(shape_of(owner.value)) > 1 or not isinstance(at[0], slice):
        how = Operation("entries of", None, (owner,), value)
        return Operand("found", as_number(value), text, sources=(how,))
    every = range(len(owner.value))
    taken = every[at[0]]
    span = f"{taken[0]} to {taken[-1]}" + f" by {abs(taken.step)}" * (abs(taken.step) > 1)
    span = "reversed" if taken == every[::-1] else span
    how = Operation(span if span == "reversed" else f"entries {span} of", None, (owner,), value)
    return Operand("variable", value, f"{name}[{span}]", sources=(how,)) if name else how


def _plain_key(key: Any) -> Any:
    if isinstance(key, slice):
        return slice(*(each and each.value for each in (key.start, key.stop, key.step)))
    return python_value(number(key) if type(key.value) is Barred else key)


def _key_text(key: Any) -> str:
    return str(key) if as_number(key) is None else value_text(as_number(key), 9)


def _looked_up(owner: Node, at: tuple[Any, ...], name: str, words: str) -> Any:
    table = python_value(owner) if hasattr(type(owner.native), "iloc") else owner.value
    if not hasattr(table, "__getitem__") or is_quantity(table):
        raise CalcError(f"{name} is one value, so it has no entries. Take the brackets off.")
    if isinstance(table, list) and len(at) == 2:
        return table[at[0]][at[1]]
    key = at[0] if len(at) == 1 else at
    with suppress(KeyError, IndexError, TypeError):
        return table[key]
    keys = list(table) if isinstance(table, Mapping) else []
    for each in filter(lambda each: _is_same(each, key), keys):
        return table[each]
    listed = ", ".join(map(_key_text, keys[:30]))
    raise CalcError(
        f"{name} has no entry for {words}. " + (f"Choose from {listed}." if keys else "Check it.")
    )


def _is_same(a: Any, b: Any) -> bool:
    """20 mm, though it came as 0.02 m."""
    if as_number(a) is None or as_number(b) is None:
        return bool(a == b)
    with suppress(CalcError):
        return bool(np.all(compare(as_number(a), as_number(b)) == 0))
    return False


def table_of(pairs: list[tuple[Node, ...]]) -> Operand:
    table: dict[Any, Any] = {}
    for key, item in pairs:
        own = python_value(key)
        if own in table or (is_quantity(own) and any(_is_same(own, each) for each in table)):
            raise SlipError(f"The key {_key_text(own)} is written twice. Give each row its own.")
        table[own] = kept_value(item)
    how = Operation("table", None, tuple(item for _, item in pairs), table)
    return Operand("thing", table, sources=(how,))


def text_of(words: str) -> Operand:
    return Operand("thing", words.replace(LITERAL_DOLLAR, "$"))


def in_text(s: Scope, node: Node, form: str) -> str:
    """A value within text, in the sheet's units."""
    value = python_value(node) if is_thing(node) else in_system(node.value, s.host.system)
    if is_thing(node):
        shown = format(value, form) if form else in_words(value)
    elif form and is_quantity(value):
        digits = format(value.magnitude, form.rstrip("~PLH"))
        shown = f"{digits} {unit_text(value.units)}".replace(" °", "°", value.unitless)
    else:
        shown = format(value, form) if form else value_text(value)
    return shown.replace("$", LITERAL_DOLLAR)
