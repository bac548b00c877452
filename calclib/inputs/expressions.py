"""A test or a formula in an input's comment: its value, and how it reads in words.

Only the template's text is evaluated. What a user typed enters as a value, already read.
"""

import ast
import re
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import Any

from calclib.errors import CalcError, InputError
from calclib.formula.compiler import Formula, formula_of
from calclib.formula.scope import KNOWN, Scope
from calclib.formula.shadowed_units import UNITS
from calclib.formula.steps import Host, is_slip
from calclib.formula.syntax import is_comparison, is_test, loaded_names
from calclib.formula.tree import is_thing, python_value
from calclib.formula.values import Choice, in_words, is_reading
from calclib.inputs.kinds import as_reading
from calclib.units import Quantity, is_quantity
from calclib.units.parser import quantity, read_quantity, read_unit

BUILT_IN = {*UNITS, *KNOWN, "len", "bool", "lb"}
GIVEN = "given"
UNCHANGING, _MOST_KEPT = {Choice, str, bool, int, float, type(None)}, 200
_RELATIONS: dict[type, str] = {
    **dict.fromkeys((ast.Eq, ast.Is, ast.In), "is"),
    **dict.fromkeys((ast.NotEq, ast.IsNot, ast.NotIn), "is not"),
    ast.Lt: "is below", ast.LtE: "is at most", ast.Gt: "is above", ast.GtE: "is at least",
}  # fmt: skip
# A number with its unit, as a range has it: 6 m, 2.5 kN/m2, 30°, 5 %. Not within quotes.
_QUANTITY = re.compile(
    r""""[^"]*"|'[^']*'|(?<![\w.])(\d[\d.]*(?:e[-+]?\d+)?) ?([^\W\d][\w/²³-]*|[°%](?! ?\w))"""
)


class _UndecidedError(Exception):
    """It turns on an input that is blank, and that the notebook may yet fill in."""


def parsed(text: str) -> ast.expr | None:
    """papermill cannot list a line with a second "=", so words may stand for >= and <=."""
    text = re.sub(r"\b(?:is )?at (least|most)\b", lambda m: ">=" if m[1] == "least" else "<=", text)
    for each in (text, _QUANTITY.sub(_with_its_unit, text)):
        with suppress(SyntaxError, ValueError):
            return ast.parse(each.replace("≤", "<=").replace("≥", ">="), mode="eval").body
    return None


def _with_its_unit(found: re.Match[str]) -> str:
    """As text, which `_Rule` reads as an input's value is read."""
    if found[1] and (found[2] != "in" or not re.match(r" ?[(\[]", found.string[found.end() :])):
        with suppress(InputError):
            read_unit(found[2])
            return f'"{found[0]}"'
    return found[0]


def asks_if_given(node: ast.AST) -> str:
    """The name in `name is given` or `name is not given`."""
    match node:
        case ast.Compare(ast.Name(name), [ast.Is() | ast.IsNot()], [ast.Name("given")]):
            return name
    return ""


@dataclass(frozen=True)
class Expression:
    """`source` calls inputs by their names, and not by their symbols."""

    source: str
    switches: frozenset[str] = frozenset()  # the inputs that are yes or no

    @cached_property
    def _tree(self) -> ast.expr:
        return ast.parse(self.source, mode="eval").body

    @cached_property
    def names(self) -> list[str]:
        """Those whose values it needs."""
        return sorted(n for n in loaded_names(_formula(self.source).source) if n[:2] != "__")

    def value(
        self, values: Mapping[str, Any], given: Collection[str], is_final: bool, as_test: bool
    ) -> Any:
        own = {name: values[name] for name in self.names if name in values}
        # Most of what a rule reads is much the same for every case.
        key = (
            is_final,
            as_test,
            *map(_as_key, own.values()),
            *map(given.__contains__, self._asked),
        )
        if ... in key:
            return self._value(own, given, is_final, as_test)
        if key not in (answers := self._answers):
            if len(answers) > _MOST_KEPT:
                answers.clear()
            answers[key] = self._value(own, given, is_final, as_test)
        return answers[key]

    @cached_property
    def _answers(self) -> dict[tuple[Any, ...], Any]:
        return {}

    @cached_property
    def _asked(self) -> list[str]:
        return list(filter(None, map(asks_if_given, ast.walk(self._tree))))

    def _value(
        self, own: dict[str, Any], given: Collection[str], is_final: bool, as_test: bool
    ) -> Any:
        """None if it is not yet known. Once `is_final`, a blank is unequal to all but None."""

        def known(value: Any, beside: Any = None) -> Any:
            if value is None and not is_final:
                raise _UndecidedError
            return as_reading(value) if is_reading(beside) and is_quantity(value) else value

        helpers = {"__known": known, "__given": given.__contains__, "__read": quantity}
        try:
            node = _formula(self.source, as_test).run(Scope(own | helpers, Host(), (UNITS,)))
        except Exception as error:
            if not is_slip(error) and any(each is None for each in own.values()):
                return None
            raise CalcError(f"'{self.source}' cannot be worked out: {error}") from None
        return python_value(node) if is_thing(node) else node.value

    @cached_property
    def words(self) -> str:
        is_yes_or_no = isinstance(self._tree, ast.Compare)
        return f"yes when {self.as_test}" if is_yes_or_no else self._words(self._tree)

    def _words(self, node: ast.expr, *, as_test: bool = False) -> str:
        match node:
            case ast.BoolOp(op, parts):
                return (" and " if isinstance(op, ast.And) else " or ").join(
                    f"({self._test(n)})" if isinstance(n, ast.BoolOp) else self._test(n)
                    for n in parts
                )
            case ast.UnaryOp(ast.Not(), ast.Name(name)):
                return f"{name} is {'no' if name in self.switches else 'blank or 0'}"
            case ast.UnaryOp(ast.Not(), inner):
                return f"it is not so that {self._test(inner)}"
            case ast.Name(name) if as_test:
                return f"{name} is {'yes' if name in self.switches else 'given'}"
            case ast.Compare(ast.Name(name), [ast.IsNot() | ast.NotEq()], [ast.Constant(None)]):
                return f"{name} has a value"
            case ast.Compare(first, ops, others):
                return " and ".join(
                    f"{self._words(left)} {_RELATIONS[type(op)]} {self._words(right)}"
                    for op, (left, right) in zip(ops, pairwise([first, *others]), strict=True)
                )
            case ast.IfExp(test, chosen, other):
                first_words = f"{self._words(chosen)} when {self._test(test)}"
                return f"{first_words}, otherwise {self._words(other)}"
            case ast.Tuple(items) | ast.List(items) | ast.Set(items) if items:
                *most, last = map(self._words, items)
                return f"{', '.join(most)} or {last}" if most else last
            case ast.Constant(value):
                return "blank" if value is None else in_words(value)
            case ast.Call(ast.Name("min" | "max" as which), [_, _, *_] as items):
                *most, last = (
                    f"({self._words(n)})" if isinstance(n, ast.Call) else self._words(n)
                    for n in items
                )
                size = "least" if which == "min" else "greatest"
                return f"the {size} of {', '.join(most)} and {last}"
        text = re.sub(
            r"(?<=\d) \* (\w+)", lambda m: f" {m[1]}" if m[1] in UNITS else m[0], ast.unparse(node)
        )
        return text.replace("'", "").replace(" ** ", "^").replace(" * ", " × ")

    def _test(self, node: ast.expr) -> str:
        return self._words(node, as_test=True)

    @property
    def as_test(self) -> str:
        return self._test(self._tree)


def _as_key(value: Any) -> Any:
    """`...` for a value that may be changed in place."""
    if type(value) is Quantity and type(value._magnitude) in UNCHANGING:
        return type(value._magnitude), value._magnitude, value._units
    return (type(value), value) if type(value) in UNCHANGING else ...


@lru_cache(maxsize=2048)
def _formula(source: str, as_test: bool = False) -> Formula:
    tree = _Rule().visit(ast.parse(source, mode="eval").body)
    return formula_of(_yes_or_no(tree) if as_test else tree)


def _called(name: str, *arguments: ast.expr) -> ast.expr:
    return ast.Call(ast.Name(name, ast.Load()), list(arguments), [])


def _yes_or_no(node: ast.expr) -> ast.expr:
    """In a rule, a bare name asks whether the input has a value other than 0."""
    return node if is_test(node) else _called("bool", node)


class _Rule(ast.NodeTransformer):
    """What a rule may say beyond %%calc, in the terms of %%calc."""

    def visit_Constant(self, node: ast.Constant) -> ast.expr:
        with suppress(InputError):
            if isinstance(node.value, str) and read_quantity(node.value)[1]:
                quantity(node.value)
                return _called("__read", node)
        return node

    def visit_Compare(self, node: ast.Compare) -> ast.expr:
        if name := asks_if_given(node):
            given = _called("__given", ast.Constant(name))
            return ast.UnaryOp(ast.Not(), given) if isinstance(node.ops[0], ast.IsNot) else given
        self.generic_visit(node)
        if getattr(node.comparators[0], "value", 0) is None:
            return node
        first, *others = node.left, *node.comparators
        others = [n if is_comparison(n) else _called("__known", n, first) for n in others]
        return ast.Compare(_called("__known", first), node.ops, others)

    def generic_visit(self, node: ast.AST) -> ast.AST:
        match super().generic_visit(node):
            case ast.BoolOp():
                node.values = list(map(_yes_or_no, node.values))  # type: ignore[attr-defined]
            case ast.UnaryOp(ast.Not(), operand):
                node.operand = _yes_or_no(operand)  # type: ignore[attr-defined]
            case ast.IfExp(test):
                node.test = _yes_or_no(test)  # type: ignore[attr-defined]
        return node
