"""The functions that need no import, and calls that have no working to show."""

import ast
import builtins
import functools
import inspect
import math
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from calclib.errors import CalcError, InputError
from calclib.formula import calculus, doubts, lookups, maths, matrices
from calclib.formula.angles_and_ratios import operate, require_convertible
from calclib.formula.comparisons import flag
from calclib.formula.compiler import Call, Formula, formula_of
from calclib.formula.interpolation import interp, interpolated
from calclib.formula.loops import same_length
from calclib.formula.operators import chosen, entries_of, list_of, number, number_in, table_of
from calclib.formula.routines import is_known
from calclib.formula.scope import KNOWN, Scope, operand_of
from calclib.formula.steps import Caution, SlipError, refusal
from calclib.formula.tree import (
    Node,
    Operand,
    Operation,
    compare,
    is_operation,
    is_thing,
    met,
    name_of,
    python_value,
    replace,
    unchecked,
)
from calclib.formula.values import as_number, entry, is_mask, is_mixed, shape_of
from calclib.units import Quantity, Value, convert, define, is_quantity, magnitude, standard
from calclib.units.display import unit_text
from calclib.units.foreign import is_foreign, is_physical
from calclib.units.unit_choice import asked_unit

_MOST_TERMS = 100  # of a sum that is written out
_COUNTS = {"atan2": (2,), "round": (1, 2), "log": (1, 2)}
_OF_WHOLE_LISTS = "sum mean len cumsum diff argmax argmin sorted reversed all any".split()  # noqa: SIM905


def join(*parts: Any) -> Any:
    """Lists and single values, end to end."""
    is_list = [isinstance(n, list | tuple | range) or bool(shape_of(n)) for n in parts]
    pieces = (part if own else [part] for part, own in zip(parts, is_list, strict=True))
    return matrices.listed(*(each for piece in pieces for each in piece))


def repeat(value: Any, count: int) -> Any:
    return matrices.listed(*[value] * count)


def _log(x: Value, base: Value = None) -> Value:
    if base is None:
        raise SlipError("log has base 10 in a spreadsheet, and e in Python. Write log10 or ln.")
    return maths.log(x) / maths.log(base)


def _zip(*lists: Any, strict: bool = True) -> list[tuple[Any, ...]]:
    same_length(*lists)
    return list(zip(*lists, strict=False))


def _of_flags(function: Callable[..., Any]) -> Callable[[Any], bool]:
    def of_flags(flags: Any) -> bool:
        if not (is_mask(flags) or isinstance(flags, bool | np.bool_) or flags == []):
            raise CalcError(f"{function.__name__} takes a test. Write {function.__name__}(x > 0).")
        return bool(function(flags))

    return of_flags


KNOWN |= {"interp": interp, "log_10": maths.FUNCTIONS["log10"], "join": join, "repeat": repeat}
KNOWN |= {"log": _log, "zip": _zip, "all": _of_flags(np.all), "any": _of_flags(np.any)}
KNOWN |= {name: getattr(np, name) for name in ("linspace", "cumsum", "diff", "argmax", "argmin")}
KNOWN |= {n.__name__: n for n in (matrices.zeros, matrices.eigenvalues, matrices.each, np.identity)}


@functools.lru_cache(maxsize=2048)
def implied(name: str) -> Formula:
    return formula_of(ast.Name(name, ast.Load()))


def bound(signature: inspect.Signature, site: Call) -> dict[str, Formula]:
    """In f(a, ...), each argument that is not given is the caller's value of the same name."""
    known = vars(site)  # kept with the code, which every case shares
    if known.get("bound", (None,))[0] is signature:
        return known["bound"][1]
    listed, keywords = [each for each in site.arguments if each.text != "..."], dict(site.keywords)
    if site.has_dots:
        keywords = {n: implied(n) for n in list(signature.parameters)[len(listed) :]} | keywords
    try:
        if ast.Starred in map(type, site.source.args):
            raise TypeError
        known["bound"] = signature, signature.bind(*listed, **keywords).arguments  # type: ignore[arg-type]
    except TypeError:
        wanted = ", ".join(signature.parameters) or "no values"
        raise CalcError(f"{site.name} takes {wanted}. Give one value for each.") from None
    return known["bound"][1]


def method(s: Scope, site: Call, owner: Node) -> Node:
    """Of a number or a list. One that only changes the unit leaves nothing to show."""
    name, theirs = site.name, is_foreign(owner.native)
    if name in ("sum", "min", "max", "mean", "sqrt") and not site.arguments and not site.keywords:
        return _usual(s, site, maths.FUNCTIONS[name], name, [owner])
    if name in ("to", "m_as") and len(site.arguments) == 1 and not theirs:
        unit = python_value(site.arguments[0].run(s))
        with suppress(InputError):
            unit = asked_unit(unit) if isinstance(unit, str) else unit
        unit = getattr(unit, "units", Quantity(1, unit).units if isinstance(unit, str) else unit)
        require_convertible(owner.value, unit)
        if name == "m_as":
            return number_in(owner, unit)
        return _revalued(owner, convert(owner.value, unit), None)
    function = getattr(owner.native if theirs else owner.value, name, None)
    if function is None or name in ("sort", "fill", "put", "resize"):  # those change it in place
        raise refusal(site.source, f"It has no '{name}' here. Try sorted(x), or join(x, y).")
    result = _opaque(s, site, function, _arguments(s, site), owner)
    if theirs and is_foreign(result.native):
        with suppress(CalcError):
            if compare(result.value, owner.value) == 0:
                return _revalued(owner, result.value, result.native)
    node = replace(operand_of(python_value(result), site.text, "found"), sources=(result, owner))
    return replace(node, names=lookups.of_unknown_order(node, name, owner.names))


def _revalued(node: Node, value: Value, native: Any) -> Node:
    if isinstance(node, Operand) and not node.name:
        return Operand("literal", value, "", native)
    return replace(node, value=value, native=native)


def _arguments(s: Scope, site: Call) -> list[Node]:
    nodes: list[Node] = []
    for place, formula in enumerate(site.arguments):
        node = formula.run(s)
        nodes += entries_of(node) if type(site.source.args[place]) is ast.Starred else [node]
    return nodes


def call(s: Scope, site: Call, function: Any, *owner: Node) -> Node:
    if not callable(function):
        typed = ast.unparse(site.source.func)
        raise CalcError(
            f"{typed} is a value, and not a function. To multiply, write {typed} * (...)."
        )
    if site.has_dots:
        given = bound(inspect.signature(function), site)
        node = _opaque(s, replace(site, keywords=dict(given.items())), function, [], *owner)
        return node if is_thing(node) else replace(node, name="")
    nodes, name = _arguments(s, site), maths.name_of(function)
    if s.host.is_solver and name and name not in _OF_WHOLE_LISTS and not site.keywords:
        return unchecked(name, *map(number, nodes))
    if name in ("min", "max") and len(nodes) > 1 and not site.keywords:
        return _extreme(s, name, list(map(number, nodes)))
    if (name or function in (np.array, np.asarray, np.diff, np.dot)) and not site.keywords:
        nodes = list(map(lookups.listed, nodes))
    is_one, name = len(nodes) == 1, "log" if function is _log and len(nodes) == 2 else name
    if is_one and (name or site.name) in (*_OF_WHOLE_LISTS, "min", "max"):
        s.require_whole(nodes[0])
    if name in ("min", "max") and list(site.keywords) == ["key"]:
        if maths.name_of(site.keywords["key"].run(s).value) == "abs":
            return _by_size(name, number(nodes[0] if is_one else list_of(nodes)))
        function = getattr(builtins, name)
    if function is dict and not nodes and all(site.keywords):
        return table_of([(Operand("thing", n), each.run(s)) for n, each in site.keywords.items()])
    if site.keywords and function in maths.FUNCTIONS.values():
        raise refusal(site.source, f"Give {site.name} its values alone, with no names.")
    if not site.keywords and (shown := _printable(s, site, function, name, nodes)):
        return shown
    if by_name := lookups.function(s, site, function, nodes):
        return by_name
    node = _opaque(s, site, function, nodes, *owner)
    if is_one and function in (np.argmax, np.argmin):
        doubts.of_an_extreme(s.host.doubts, function.__name__, node, nodes)
    return node


def _printable(
    s: Scope, site: Call, function: Any, name: str | None, nodes: list[Node]
) -> Node | None:
    if name in ("inv", "det", "transpose") and len(nodes) == 1:
        return matrices.of_one(name, nodes[0] if is_mixed(nodes[0].value) else number(nodes[0]))
    if name == "sum" and [each.value for each in nodes if is_thing(each)] == [[]] == [
        nodes[0].value
    ]:
        return Operand("literal", 0)
    if name:
        return _usual(s, site, function, name, list(map(number, nodes)))
    if function in (interp, np.interp):
        if len(nodes) != 3:
            raise refusal(site.source, "Write interp(x, known_x, known_y).")
        return interpolated(s, *map(number, nodes), holds_ends=function is np.interp)
    if function is np.where and len(nodes) == 3:
        test = flag(s, nodes[0], site.arguments[0].text)
        return chosen(s, test, lambda *_: nodes[1], lambda *_: nodes[2], None)
    if function is matrices.each and len(nodes) == 1:
        return Operation(
            "each", function, (only := number(nodes[0]),), only.value, names=only.names
        )
    if function in (np.array, np.asarray) and len(nodes) == 1 and not is_thing(nodes[0]):
        return replace(nodes[0], native=None) if shape_of(nodes[0].value) else nodes[0]
    if function is float and len(nodes) == 1:
        if is_physical((node := number(nodes[0])).native):
            return _as_it_shows(s, node)
        if is_quantity(node.value) and not node.value.dimensionless:
            raise refusal(site.source, "To take the number in a unit, divide by it: f_c / MPa.")
        return node
    if function in (pow, math.pow, np.power) and len(nodes) == 2:
        base, exponent = map(number, nodes)
        whole = matrices.by_its_algebra("**", base, exponent)
        return whole or operate("**", base, exponent)
    if function is dict and len(nodes) == 1 and isinstance(nodes[0].value, list):
        return table_of([tuple(entries_of(pair)) for pair in entries_of(nodes[0])])
    if function in (math.hypot, np.hypot):
        squares = [operate("**", number(each), Operand("literal", 2)) for each in nodes]
        return operate("sqrt", functools.reduce(functools.partial(operate, "+"), squares))
    return None


def _by_size(name: str, values: Node) -> Node:
    sizes = abs(np.atleast_1d(magnitude(values.value)))
    at = np.unravel_index((np.argmax if name == "max" else np.argmin)(sizes), sizes.shape)
    return Operation(f"{name} by size", None, (values,), entry(values.value, at))


def _as_it_shows(s: Scope, node: Node) -> Node:
    """forallpeople gives Python's math the number that it would print, whatever its prefix."""
    unit = as_number(node.native).units
    s.steps.append(
        Caution(
            f"A function of Python's math took a quantity as its number in {unit_text(unit)}, "
            "a unit that forallpeople picks by size. Divide by the unit that is meant."
        )
    )
    return number_in(node, unit)


def _usual(s: Scope, site: Call, function: Any, name: str, operands: list[Node]) -> Node:
    if name == "sum" and operands:
        terms = [n for each in operands for n in _spread(each)]
        terms = [operate("sum", each) if shape_of(each.value) else each for each in terms]
        whole = functools.reduce(functools.partial(operate, "+"), terms)
        return calculus.with_sigma(site, operands[0], whole)
    if name in ("min", "max") and operands:
        if len(operands) == 1 and not shape_of(operands[0].value):
            raise refusal(site.source, f"{name} takes several values, or a list of them.")
        return _extreme(s, name, operands)
    if len(operands) not in _COUNTS.get(name, (1,)):
        wanted = {"atan2": "two values", "mean": "one list"}.get(name, "one value")
        raise refusal(site.source, f"{name} takes {wanted}.")
    if name == "log" and len(operands) == 2:
        return operate("/", *(operate("log", each) for each in operands))
    if is_physical(operands[0].native):
        if function is builtins.round:  # which only sets the decimals that it prints
            return operands[0]
        if function is int or getattr(math, name, None) is function:
            operands = [_as_it_shows(s, each) for each in operands]
    value = operands[0].value
    is_rounding = name in ("round", "floor", "ceil", "trunc")
    if is_rounding and is_quantity(value) and (not value.dimensionless or "degree" in value._units):
        raise refusal(site.source, f"Say to what it is rounded: {name}(h / (25 * mm)) * 25 * mm.")
    return operate(name, *operands)


def _extreme(s: Scope, name: str, operands: list[Node]) -> Node:
    operands, _ = met(operands)
    matrices.require_matching(*[each.value for each in operands])
    terms = _spread(operands[0]) if len(operands) == 1 else operands
    if len(terms) == 1 and not shape_of(terms[0].value):
        return terms[0]
    node = operate(name, *terms)
    doubts.of_an_extreme(s.host.doubts, name, node, operands)
    return node


def _spread(node: Node) -> list[Node]:
    """A list that is written out, as its entries."""
    shape, name = shape_of(node.value), name_of(node)
    if name and isinstance(node.native, list | tuple) and all(map(is_foreign, node.native)):
        return [operand_of(each, f"{name}[{n}]") for n, each in enumerate(node.native)]
    is_written = (is_operation(node, "list") or node.kind == "literal") and not node.names
    return (
        list(entries_of(node))
        if is_written and len(shape) == 1 and shape[0] <= _MOST_TERMS
        else [node]
    )


def _opaque(s: Scope, site: Call, function: Any, nodes: list[Node], *owner: Node) -> Node:
    """Shown by its name, its arguments and its result."""
    if not is_known(function):
        s.steps.append(
            Caution(
                f"The working of {site.name}() is hidden: the sheet shows only what goes in and "
                "comes out. To show it, write the function with 'def' in a %%calc cell."
            )
        )
    is_numpy = str(getattr(function, "__module__", "")).startswith("numpy")

    def given(node: Node) -> Any:
        return node.value if is_numpy and is_quantity(node.value) else python_value(node)

    named = {name: each.run(s) for name, each in site.keywords.items()}
    lists, names = lookups.for_python([*nodes, *named.values()])
    nodes, named = lists[: len(nodes)], dict(zip(named, lists[len(nodes) :], strict=True))
    keywords = {name: given(node) for name, node in named.items() if name}
    value = function(*map(given, nodes), **keywords, **(named[None].value if None in named else {}))
    if function in (reversed, map, filter):
        value = list(value)
    result = operand_of(value, site.text, "found")
    result.names = lookups.of_unknown_order(result, site.name, names)
    if function is define:
        return Operand("literal", standard(result.value), "", value)
    if function is Quantity and nodes and nodes[0].kind == "literal":
        return Operand("literal", result.value)
    if named or is_thing(result) or any(is_thing(n) and not is_mixed(n.value) for n in nodes):
        result.sources = (Operation(site.name, None, (*nodes, *named.values(), *owner), value),)
        return result
    return Operation(
        site.name, None, tuple(nodes), result.value, result.native, owner, names=result.names
    )
