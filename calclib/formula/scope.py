"""What compiled code runs in: the names that it sees, and the steps that it leaves."""

import ast
import builtins
from collections.abc import Iterator, MutableMapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from math import isfinite, pi
from types import FunctionType, ModuleType
from typing import Any

import numpy as np
import pint

from calclib.errors import CalcError, suggestion
from calclib.formula import maths
from calclib.formula.names import named, names_of
from calclib.formula.references import CodeValue
from calclib.formula.result_units import converted
from calclib.formula.shadowed_units import UNITS, spells
from calclib.formula.source import NO_COMMENT, Comment
from calclib.formula.steps import (
    Branch,
    Given,
    Host,
    ManyWaysError,
    Requirement,
    SlipError,
    Step,
    with_line,
)
from calclib.formula.tree import Comparison, Fact, Made, Node, Operand, is_entrywise, replace
from calclib.formula.values import PLAIN, Barred, Choice, as_number, finite, shape_of
from calclib.units import Quantity, Unit, gravity, is_unit, lbf, quantity_of
from calclib.units.foreign import is_foreign, is_physical

# What needs no import. The modules that define the others add them.
KNOWN: dict[str, Any] = maths.FUNCTIONS | {"ln": maths.log, "pi": maths.pi, "π": maths.pi}
_NO_NUMBERS = {str, bool, type(None), Choice, ModuleType, FunctionType}
# lb is after forallpeople's, which are among Python's built-in names.
_LAST = (KNOWN, vars(builtins), {"lb": lbf})
_UNSET, _RESULT = object(), "The result"
_OTHER_HABITS = {"e": "Write exp(x) for e to a power.", "if_": "Write 'a if test else b'."}
_OTHER_HABITS |= {"g": "Set it, or import gravity from calclib.units."}
_OTHER_HABITS |= {"ton": "Import tonne, or kip."}


@dataclass(slots=True)
class Test:
    """Its outcome, and the true statements that settle it. On a list, also how it is printed."""

    holds: Any
    facts: list[Fact]
    nodes: tuple[Node, ...] = ()

    def for_all(self) -> bool:
        if isinstance(self.holds, np.ndarray):
            raise ManyWaysError(self.holds.shape)
        return self.holds


@dataclass(slots=True)
class Target:
    """The line that takes a result. What prints that line by itself leaves its values in `made`."""

    symbols: list[str]  # none, if the line is only a call
    comment: Comment = NO_COMMENT
    names: list[str] | None = None  # if it is an assignment
    made: list[Made] | None = None


def operand_of(value: Any, name: str, kind: Any = "variable") -> Operand:
    number = value._magnitude if isinstance(value, Quantity) else value
    if type(number) in PLAIN and isfinite(number) and value is not gravity and value is not pi:
        return Operand(kind, value, name)
    if type(value) in _NO_NUMBERS:
        return Operand("thing", value, name)
    if type(value) is Unit:
        return Operand("unit", quantity_of(1, value._units), "", value)
    if isinstance(number, np.ndarray) and number.ndim and number.dtype.kind in "iuf":
        bare = np.asarray(number)
        bare = finite(bare if number is value else quantity_of(bare, value._units), name or _RESULT)
        return Operand(kind, bare, name, names=names_of(value))
    if is_unit(value):
        return Operand("unit", as_number(value), "", value)
    if (number := as_number(value)) is None:
        native = value.value if type(value) is Barred else None
        return Operand("thing", value, name, native, names=names_of(value))
    finite(number, name or _RESULT)
    own = name.rpartition(".")[2]
    if value is gravity:
        return Operand("literal", value)
    if is_physical(value) and spells(own, number):
        return Operand("unit", UNITS[own] * 1, "", value)
    if own in ("pi", "π") and value is maths.pi:
        return Operand("pi", number)
    is_kept = is_foreign(value) or isinstance(value, list | tuple | range)
    native = value if is_kept or hasattr(type(value), "iloc") else None
    return Operand(kind, number, name, native, names=names_of(value))


def is_lasting(node: Operand, value: Any) -> bool:
    """Whether the node stays true of its value, whatever an ordinary cell does to that in place."""
    if node.kind != "variable":
        return type(value) in _NO_NUMBERS or type(value) is Unit
    is_the_value = node.value is value and not shape_of(value)
    return node.native is None and (is_the_value or names_of(value) is not None)


def made_as(symbol: str, value: Any, sources: tuple[Node, ...] = ()) -> Made:
    """With its node at once, if it is one finite number, as most are."""
    number = value._magnitude if type(value) is Quantity else value
    if type(number) in PLAIN and isfinite(number) and value is not gravity and value is not pi:
        return Made(value, sources, "", Operand("variable", value, symbol, None, sources))
    return Made(value, sources)


@dataclass(slots=True)
class Scope:
    """One cell, one call of a function, or one pass of a comprehension."""

    names: MutableMapping[str, Any]
    host: Host
    outer: tuple[MutableMapping[str, Any], ...] = ()
    made: dict[str, Made] = field(default_factory=dict)
    steps: list[Step] = field(default_factory=list)
    assigned: dict[str, Any] = field(default_factory=dict)
    # Within a function, the caller's symbols for its names.
    symbols: dict[str, str] = field(default_factory=dict)
    # For each loop that is running, the lists that it has changed.
    loops: list[dict[str, None]] = field(default_factory=list)
    # What the tests that led to the line in hand compared.
    tested: list[Node] = field(default_factory=list)
    # Within a function, the caller's symbols that take its results.
    targets: list[str] | None = None
    is_discarded: bool = False
    is_plain: bool = False  # it was written for Python
    depth: int = 0
    # The entries that stand for lists, while a function is run on one entry at a time.
    entries: tuple[Node, ...] = ()
    # Its steps will be thrown away, as those of a guess at a root are.
    is_trial: bool = False

    def blamed(self, error: Exception, statement: ast.AST) -> Exception:
        is_retried = isinstance(error, ManyWaysError) and self.targets is not None  # entry by entry
        return error if is_retried else with_line(error, statement)

    def within(self, made: dict[str, Made], symbols: dict[str, str]) -> "Scope":
        names = {name: each.value for name, each in made.items()}
        outer, made = (self.names, *self.outer), self.made | made
        return replace(self, names=names, outer=outer, made=made, symbols=self.symbols | symbols)

    @contextmanager
    def aside(self, *, is_trial: bool = True) -> Iterator[list[Step]]:
        """Gathers the steps of a block apart from the others."""
        steps, was_trial, tested = self.steps, self.is_trial, len(self.tested)
        self.steps, self.is_trial = [], is_trial or was_trial
        try:
            yield self.steps
        finally:
            self.steps, self.is_trial = steps, was_trial
            del self.tested[tested:]

    def has(self, name: str) -> bool:
        return any(name in home for home in (self.names, *self.outer))

    def value_of(self, name: str) -> Any:
        if name in self.names:
            value = self.names[name]
        else:
            for home in self.outer + _LAST:
                if name in home:
                    value = home[name]
                    break
            else:
                raise self._undefined(name)
        if self.host.dependence:
            self.host.dependence.read(name, value)
        return self.host.barred(name, value) if name in self.host.not_applying else value

    def _undefined(self, name: str) -> CalcError:
        if name in UNITS:
            advice = f" If it is the unit, import it: from calclib.units import {name}."
        elif not (advice := _OTHER_HABITS.get(name, "")):
            homes = (self.names, *self.outer)
            known = [n for home in homes for n, each in home.items() if as_number(each) is not None]
            known = [each for each in (*known, *KNOWN) if each[0] != "_" and len(each) > 1]
            advice = suggestion(name, known) if len(name) > 1 else ""
        return CalcError(
            f"'{name}' is not defined. Set it in an earlier line. {advice.strip()}".strip()
        )

    def load(self, name: str, to: Target | None = None) -> Operand:
        value, symbol = self.value_of(name), self.symbols.get(name, name)
        node = (
            self.named(value, symbol, to) if type(value) is CodeValue else operand_of(value, symbol)
        )
        if (made := self.made.get(name) or self.host.made.get(name)) and made.value is value:
            node.sources = made.sources
        return node

    def side(self, name: str) -> Operand:
        """No doubt is cast on a side of an operator or a test, so one node serves for each."""
        made = self.made.get(name)
        if made and made.node and made.value is self.names.get(name, _UNSET):
            if self.host.dependence:
                self.host.dependence.read(name, made.value)
            return made.node
        node, value = self.load(name), self.names.get(name, _UNSET)
        if value is _UNSET or not is_lasting(node, value):
            return node
        if made and made.value is value:
            made.node = node
        elif made is None and name not in self.host.not_applying:
            self.made[name] = Made(value, node.sources, "read", node)
        return node

    def named(self, value: Any, name: str, to: Target | None = None) -> Operand:
        if type(value) is not CodeValue:
            return operand_of(value, name)
        if to is None or len(to.symbols) != 1:
            return self.code_value(name.rpartition(".")[2], value)
        node = self.code_value(to.symbols[0], value, to.comment)
        to.made = [made_as(node.name, node.value)]
        return node

    def code_value(self, symbol: str, value: CodeValue, comment: Comment | None = None) -> Operand:
        used, own = self.host.code_value(symbol, value), comment or NO_COMMENT
        if (number := used.value if used.is_plain else as_number(used.value)) is None:
            return Operand("thing", used.value, symbol)
        if not used.is_plain:
            finite(number, symbol)
        number = converted(number, own.unit, self.unit_named(own.unit)) if own.unit else number
        if comment or self.is_trial or not self.host.has_printed(symbol, number):
            if not self.host.is_brief:
                about, clause = own.description or used.description, own.marking(used.citation)
                own = Comment(about, own.unit, own.figures, clause)
            node = Operand("found" if used.is_plain or not shape_of(number) else "literal", number)
            self.steps.append(Given(symbol, node, number, own))
        return Operand("variable", number, symbol)

    def unit_named(self, text: str) -> Any:
        """A unit of the notebook's own, if what follows '->' is one."""
        for home in (self.names, *self.outer):
            if text in home:
                return home[text] if isinstance(home[text], pint.Unit) else None
        return None

    def keep(self, name: str, made: Made) -> None:
        self.names[name] = self.assigned[name] = made.value
        self.made[name] = made

    def made_by(self, value: Any, *nodes: Node) -> Made:
        return Made(value, (*nodes, *self.tested) if nodes and self.tested else nodes)

    def require_whole(self, node: Node) -> None:
        """Where a function takes a list one entry at a time, a sum of it would be that entry."""
        waiting = [node] if self.entries else []
        while waiting:
            node = waiting.pop()
            if any(node is each for each in self.entries):
                raise SlipError(
                    "The function has an 'if' on this list, so it takes one entry at a time, and "
                    "here it needs them all. Work this out first, and pass it in."
                )
            if type(node) is Operand:
                waiting += node.sources[:1]
            elif is_entrywise(node):
                waiting += node.operands

    def explain(self, facts: list[Fact], comment: Comment | None = None) -> None:
        if facts or comment:
            self.steps.append(Branch(list(facts), comment or NO_COMMENT))

    def decide(self, test: Test, *, is_said: bool = True) -> bool:
        holds = test.for_all()
        self.tested += test.nodes
        if is_said and test.facts:
            self.explain(test.facts)
        return holds

    def takes(self, test: Test, facts: list[Fact], comment: Comment) -> bool:
        """For an `if` or an `elif`. `facts` gathers why those before it were not taken."""
        for each in test.facts:
            if type(each) is Comparison or each not in facts:
                facts.append(each)
        self.tested += test.nodes
        if holds := test.for_all():
            self.steps.append(Branch(facts, comment))
        return holds

    def answer(self, test: Test) -> Operand:
        self.explain(test.facts)
        names = test.nodes[0].names if isinstance(test.holds, np.ndarray) else None
        return Operand("thing", named(test.holds, names), sources=test.nodes, names=names)

    def require(self, checks: list[Requirement]) -> None:
        if not self.host.takes_checks:
            raise SlipError("A check counts only if its function is called from %%calc.")
        self.steps += map(self.host.with_inputs, checks)
