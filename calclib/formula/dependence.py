"""Which inputs each of a notebook's values rests on, as its lines run.

A value rests on all that its line read, and on the tests of the branches around it. What a solver
or an ordinary cell gives rests on all that it was handed.
"""

import ast
import re
from collections.abc import Iterable, Mapping
from functools import lru_cache
from types import FunctionType, ModuleType
from typing import Any

_SET = re.compile(r"(?m)^\s*(\w+) *[-+*/]?=(?!=)")
_CHANGED_IN_PLACE = re.compile(r"(?m)^\s*(\w+)(?:\[|\.\w)")


class Dependence:
    def __init__(self, names: Mapping[str, Any]) -> None:
        self._names = names
        self._inputs_of: dict[str, frozenset[str]] = {}
        # What the running cell has read, and then each statement that is open within it.
        self._reading: list[set[str]] = [set()]
        self._before: dict[str, Any] | None = None

    @property
    def reading(self) -> set[str]:
        return self._reading[-1]

    def declare(self, input: str, symbol: str, made_from: Iterable[str] = ()) -> None:
        found = frozenset(
            self.reading.union([input], *(self._inputs_of.get(n, ()) for n in made_from))
        )
        self._inputs_of[input] = self._inputs_of[symbol or input] = found

    def sets(self, name: str) -> None:
        """The open statement sets a name that its source does not show."""
        self._inputs_of[name] = frozenset(self.reading)

    def read(self, name: str, value: Any) -> None:
        """Unless it is a function's own name, which only looks like one of the notebook's."""
        if self._names.get(name) is not value:
            return
        if type(value) is FunctionType:
            self.read_all([name])
        elif name in self._inputs_of:
            self._reading[-1] |= self._inputs_of[name]

    def read_all(self, names: Iterable[str]) -> None:
        waiting, seen = list(names), set()
        while waiting:
            seen.add(name := waiting.pop())
            self.reading.update(self._inputs_of.get(name, ()))
            value = self._names.get(name)
            if isinstance(value, FunctionType) and value.__globals__ is self._names:
                waiting += {*value.__code__.co_names} - seen

    def open(self) -> None:
        """A statement begins."""
        self._reading.append(set(self.reading))

    def close(self, statement: ast.AST) -> None:
        replaced, kept = _stored_by(statement)
        if isinstance(statement, ast.For | ast.While):  # one pass feeds the next
            self.read_all(kept)
        found = frozenset(self._reading.pop())
        for name in replaced:
            self._inputs_of[name] = found
        self._add(kept, found)

    def _add(self, names: Iterable[str], found: Iterable[str]) -> None:
        for name in names:
            self._inputs_of[name] = self._inputs_of.get(name, frozenset()).union(found)

    def cell_starts(self, source: str) -> None:
        is_calc = source.lstrip().startswith("%%calc")
        self._reading, self._before = [set()], None if is_calc else dict(self._names)
        self.read_all(_words(source.lstrip().partition("\n")[0] if is_calc else source))

    def cell_ends(self, source: str) -> None:
        if self._before is None:  # even if its test skipped it, that settled these values
            changed = [*_SET.findall(source)] if self.reading else []
        else:
            changed = [n for n, each in self._names.items() if self._before.get(n) is not each]
            changed += _CHANGED_IN_PLACE.findall(source)
        self._add(
            (n for n in changed if not isinstance(self._names.get(n), ModuleType)), self.reading
        )


@lru_cache(maxsize=512)
def _words(source: str) -> frozenset[str]:
    return frozenset(re.findall(r"(?<![\w.])\w+", re.sub(r"(?m)(^|\s)#.*", "", source)))


@lru_cache(maxsize=4096)
def _stored_by(statement: ast.AST) -> tuple[set[str], set[str]]:
    """The names that it sets anew, and those that it may leave or only add to."""
    replaced, kept = set(), set()
    for node in ast.walk(statement) if not isinstance(statement, ast.FunctionDef) else ():
        match node:
            case ast.Name(name, ast.Store()):
                replaced.add(name)
            case ast.Subscript(ast.Name(name), _, ast.Store()) | ast.Attribute(
                ast.Name(name), "append"
            ):
                kept.add(name)
    is_anew = isinstance(statement, ast.Assign | ast.AnnAssign)
    return (replaced, kept) if is_anew else (set(), replaced | kept)
