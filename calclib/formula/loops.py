"""The passes of a loop or a comprehension, and whether a loop has ended or has only run out."""

import ast
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from calclib.errors import CalcError
from calclib.formula import doubts, lookups, syntax
from calclib.formula.names import Names, named, names_of
from calclib.formula.operators import entries_of, list_of
from calclib.formula.scope import Scope, Test
from calclib.formula.source import NO_COMMENT, Comment
from calclib.formula.statements import show_whole
from calclib.formula.steps import Assignment, Loop, Remark, SlipError, Step
from calclib.formula.tables import as_table
from calclib.formula.tree import (
    Comparison,
    Made,
    Node,
    Operand,
    is_thing,
    kept_value,
    met,
    name_of,
    replace,
)
from calclib.formula.values import is_mask, is_mixed, shape_of

_MOST_OF_WHILE, _MOST_OF_FOR = 1_000, 10_000

Pass = dict[str, tuple[Node, Made]]
_Tests = list[Callable[[Scope], Test]]


class Round(NamedTuple):
    """The passes, and the names of the entries that they take."""

    passes: Iterator[Pass]
    names: Names | None


def same_length(*lists: Any) -> None:
    if len({len(each) for each in lists if hasattr(each, "__len__")}) > 1:
        raise SlipError("The lists differ in length, and entries would be left out. Check each.")


def passes(s: Scope, target: ast.expr, lists: list[Node], is_zip: bool) -> Round:
    """For each pass, by the names that it sets: the entry that each takes."""
    if len(lists) > 1 and any(each.names or isinstance(each.value, dict) for each in lists[1:]):
        lists = [lookups.listed(each) for each in lists]
    lists, names = met(lists)
    if not isinstance(lists[0].value, dict) and (table := as_table(lists[0].value)) is not None:
        if len(lists) > 1:
            raise SlipError("Rows would meet by position. Go through the columns: zip(t.a, x).")
        names = table.names
    if len(lists) == 1 and isinstance(keys := lists[0].value, dict) and keys:
        names = Names.of(keys, is_picked=True) if all(type(n) is str for n in keys) else None
    columns = [entries_of(each) for each in lists]
    same_length(*(each.value for each in lists))
    for each in lists:
        s.require_whole(each)
    # It stands for the counter wherever that went, as the index of a sum or of a list.
    counter = Operand("bound", lists[0].native, syntax.text_of(target))
    counters = (counter,) * (isinstance(counter.value, range) and not is_zip)

    def bound(target: Any, item: Any) -> Pass:
        if isinstance(target, ast.Name):
            node = list_of(list(item), tuple) if isinstance(item, tuple) else item
            return {target.id: (node, Made(kept_value(node), (node, *counters)))}
        items = item if isinstance(item, tuple) else list(entries_of(item))
        if len(items) != len(target.elts):
            raise CalcError(f"Each pass has {len(items)} values. Give the loop as many names.")
        return {n: v for each in map(bound, target.elts, items) for n, v in each.items()}

    return Round((bound(target, n if is_zip else n[0]) for n in zip(*columns, strict=False)), names)


def each(s: Scope, over: Round, work: Callable[[Scope], list[Any]]) -> list[Any]:
    """What the passes give. It keeps their names, if none gave more than one."""
    found: list[Any] = []
    places: list[int] = []
    for place, names in enumerate(over.passes):
        symbols = {n: name_of(v) if v.kind == "variable" else "" for n, (v, _) in names.items()}
        found += work(s.within({name: made for name, (_, made) in names.items()}, symbols))
        places += [place] * (len(found) - len(places))
    is_named = over.names and places and len(set(places)) == len(places)
    return named(found, over.names[places]) if over.names and is_named else found


def listed(items: list[Node]) -> Node:
    flags, names, items = [each.value for each in items], names_of(items), list(items)
    node = Operand("thing", flags, sources=tuple(items)) if is_mask(flags) else list_of(items)
    if names is None or len(shape_of(node.value)) > 1 or (is_thing(node) and is_mixed(node.value)):
        return node
    if is_thing(node):
        return replace(node, value=named(node.value, names), names=names)
    kind = {"kind": "found"} if node.kind == "literal" else {}
    return replace(node, native=None, names=names, **kind)


@dataclass
class Passes:
    """One running loop. It takes over the scope's steps, and leaves them there as one."""

    s: Scope
    comment: Comment
    has_aim: bool
    ends_its_pass: bool
    has_else: bool
    is_carried: bool
    # By a `break` or a `return`.
    is_left: bool = False
    _is_met: bool = False
    _names: Names | None = None
    _done: list[tuple[list[Step], dict[str, Any]]] = field(default_factory=list)
    _closing: list[Step] = field(default_factory=list)

    def __enter__(self) -> "Passes":
        self._outer, self._earlier = self.s.steps, self.s.assigned
        self.s.steps, self.s.assigned = [], {}
        self.s.loops.append({})
        return self

    def _next(self, most: int) -> None:
        self._note_values()
        if len(self._done) == most:
            raise _ran_out(most)
        self.s.steps = []
        self._done.append((self.s.steps, {}))

    def _note_values(self) -> None:
        symbols = self.s.symbols
        for _, left in () if self.s.host.is_brief else self._done[-1:]:
            for name, each in self.s.assigned.items():  # a list is not tabled, so none is kept
                left[symbols.get(name, name)] = np.zeros(0) if shape_of(each) else each

    def over(self, over: Round) -> Iterator[None]:
        self._names = over.names
        for names in over.passes:
            self._next(_MOST_OF_FOR)
            for name, (node, made) in names.items():
                shown = Operand("thing" if is_thing(node) else "found", node.value)
                symbol = self.s.symbols.get(name, name)
                self.s.steps.append(Assignment(symbol, shown, node.value, NO_COMMENT))
                self.s.keep(name, made)
            yield

    def goes_on(self, test: Callable[[Scope], Test], aims: _Tests) -> bool:
        with self.s.aside(is_trial=False) as steps:
            holds = self.s.decide(test(self.s))
        if holds:
            self._next(_MOST_OF_WHILE)
        else:
            self._closing, self._is_met = steps, self._any_is(False, aims)
        return holds

    def leave(self, aims: _Tests | None) -> None:
        self.is_left, self._is_met = True, aims is None or self._any_is(True, aims)
        self.s.steps.append(Remark("the loop ends here."))

    def _any_is(self, outcome: bool, tests: _Tests) -> bool:
        with self.s.aside(), suppress(CalcError):  # such as an entry past the last
            return any(each(self.s).for_all() == outcome for each in tests)
        return False

    def __exit__(self, kind: type | None, *_: object) -> None:
        self._note_values()
        s, changed = self.s, self.s.loops.pop()
        self._earlier |= (assigned := s.assigned)
        s.steps, s.assigned = self._outer, self._earlier
        if kind:
            return
        if self.has_aim and not self._is_met and (self.is_left or not self.has_else):
            raise _ran_out(len(self._done))
        loop = Loop(self._done, self.comment, self.is_left and not self.ends_its_pass, self._names)
        s.steps += [loop] * bool(self._done) + self._closing
        ending = self._closing or [n for own, _ in self._done[-1:] for n in own if self.is_left]
        facts = [n for each in ending for n in getattr(each, "facts", ()) if type(n) is Comparison]
        is_carried = self.is_carried or len(self._done) < 2
        if text := doubts.of_a_loop(is_carried, facts[-1] if facts else None):
            for node in (n for name in assigned for n in s.made[name].sources[:1]):
                s.host.doubts.cast(node, text)
        for name in changed:
            show_whole(s, name)


def _ran_out(passes: int) -> SlipError:
    return SlipError(
        f"The loop was stopped after {passes} passes, without meeting the test that ends it. "
        "It has not converged, or nothing that it tried will do. Check the formula and the "
        "starting value, or allow more passes. Give a search an 'else:' to go on all the same."
    )
