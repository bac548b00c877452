"""A %%calc cell in its notebook: what it is told of the sheet, and what it leaves there."""

import builtins
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import chain, compress
from operator import attrgetter
from typing import Any

import numpy as np

from calclib.errors import InputError
from calclib.formula import Answer, CodeValue, Source
from calclib.formula.compiler import program_of, test_of
from calclib.formula.names import names_of
from calclib.formula.notebook_rules import overlooked
from calclib.formula.printer import Printer
from calclib.formula.scope import Scope
from calclib.formula.shadowed_units import ALWAYS_UNITS, imported_units
from calclib.formula.source import Comment, listing, read_figures
from calclib.formula.steps import Assignment, Host, Requirement, Step, every_step, of_kinds
from calclib.formula.symbols import symbol_latex
from calclib.formula.tables import as_result
from calclib.formula.tree import Node, Operand
from calclib.formula.values import Barred, as_number, finite, is_ordinary, is_word, shape_of
from calclib.inputs.apply_rules import OVERRIDES
from calclib.inputs.cell_lines import INJECTED_HEADING
from calclib.inputs.declared import by_symbol
from calclib.sheet import blocks, prose
from calclib.sheet.equations import Page
from calclib.sheet.lists import Lists
from calclib.sheet.record_entries import recorded
from calclib.sheet.session import Session, replaced_value
from calclib.sheet.tables import shown
from calclib.units import Value, magnitude
from calclib.units.display import FIGURES

_MOST_NAMES_KEPT = 2_000  # in a record, with each list
_NAME, _KIND = attrgetter("name"), attrgetter("kind")


@dataclass
class CellHost(Host):
    session: Session
    figures: int = FIGURES
    takes_checks = True
    code_values: list[blocks.Json] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.system, self.dependence = self.session.system, self.session.dependence
        self.is_brief = not self.session.rendering
        self.made, self.doubts = self.session.made, self.session.doubts
        self.not_applying = self.session.settling.unusable()
        for name in self.not_applying.keys() & self.made.keys():
            if self.made[name].role == "read":  # while it still applied
                del self.made[name]

    def barred(self, name: str, value: Any) -> Any:
        own = self.not_applying[name]
        if value is not self.session.settling.values[own] or name in self.made:
            return value
        if value is not self.session.shell.user_ns.get(name):
            return value  # a function's own name
        when = self.session.inputs[own].rules.applies_when
        return Barred(
            value,
            f"{own} applies only when {when}, so it has no value here. Put this line under that "
            "test, or take 'only if' from the input.",
        )

    def imported(self, name: str) -> bool:
        if name in ALWAYS_UNITS and hasattr(builtins, name):  # as forallpeople's top_level does
            return True
        return any(name in imported_units(source) for source in self.session.history)

    def is_choice(self, name: str) -> bool:
        return name in self.session.inputs or name in by_symbol(self.session.inputs)

    def holds(self, name: str) -> bool:
        value = self.session.shell.user_ns.get(name)
        return value is not None and as_number(value) is not None

    def code_value(self, symbol: str, value: CodeValue) -> CodeValue:
        value = self.session.overrides.applied(symbol, value)
        declared = self.session.inputs.get(symbol)
        if declared and declared.default is not None and value.reference.source != Source.USER:
            raise replaced_value(symbol)
        if self.dependence and value.reference.source == Source.USER:
            self.dependence.read_all(self.session.settling.replacing().get(symbol, [OVERRIDES]))
        entries = vars(value).setdefault("entries", {})  # most are the same for every case
        if (symbol, self.system) not in entries:
            entries[symbol, self.system] = (
                value.reference.cited(value.description)
                | blocks.stored(value.value)
                | {"symbol": symbol, "shown": shown(value.value, self.system)}
            )
        entry, verified = entries[symbol, self.system], self.session.verified
        self.code_values.append(entry := verified.applied(entry) if verified else entry)
        return replace(value, verified_by=entry["by"]) if "by" in entry else value

    def require_no_input_in(self, answer: Answer) -> None:
        names, values = self.session.shell.user_ns, self.session.settling.values
        inputs = by_symbol(self.session.inputs)
        for symbol in filter(inputs.__contains__, answer.entries):
            if (typed := values.get(name := inputs[symbol])) is None or names.get(
                symbol
            ) is not typed:
                continue
            if symbol not in self.not_applying and not np.all(answer[symbol] == typed):
                raise InputError(
                    f"{name}: an answer has its own {symbol}, which would replace this input. Give "
                    "the input another symbol, or take the answer with .only() or .suffixed()."
                )

    def has_printed(self, symbol: str, value: Value) -> bool:
        brought = self.session.brought
        earlier, brought[symbol] = brought.get(symbol), blocks.stored(value)
        return earlier == brought[symbol] and not self.holds(symbol)

    def show(self, steps: list[Step], **more: Any) -> None:
        printer = Printer(self.system, self.figures)
        block = recorded(steps, printer) | more
        remarked = [] if self.session.is_supposed else every_step(steps)  # only its checks count
        for step in of_kinds(remarked, frozenset([Requirement])) if "checks" in block else ():
            name = prose.plain(step.comment.description)
            self.doubts.check(self.session.cell, name, step.demand, step.capacity)
        if alike := self._alike(remarked):
            block["warnings"] = [*block.get("warnings", []), *alike]
        if self.session.verified and "clauses" in block:
            block["clauses"] = list(map(self.session.verified.applied, block["clauses"]))
        if self.code_values:
            block["code_values"], self.code_values = self.code_values, []
        content = []
        if self.session.rendering:
            labels = self.session.shell.user_ns.get("labels")
            lists = Lists(printer, self.session.tabled, self.session.row_names, labels)
            content = Page(printer, lists).of(steps)
        for piece in content[:-1]:
            self.session.emit({"content": [piece]})
        self.session.emit(block | {"content": content[-1:]}, is_ours=True)
        steps.clear()

    def _alike(self, steps: list[Step]) -> list[str]:
        """Two of the notebook's names that a checker could not tell apart."""
        names, used, nodes = self.session.shell.user_ns, [], list[Node]()
        for step in steps:
            if isinstance(step, Assignment):
                used.append(step.name)
                nodes.append(step.node)
                if step.name[-1:].isdecimal() or shape_of(step.value):
                    used += _entries_like(step, names)
            elif type(step) is Requirement:
                nodes += step.demand, step.capacity
        for each in nodes:
            nodes += each.operands
        owners, spellings, symbols = _printed((*used, *map(_NAME, filter(_KIND, nodes))))
        are_own = [*map(names.__contains__, owners)]
        own = [*compress(spellings, are_own)]
        first = [*map(self.session.symbols.setdefault, compress(symbols, are_own), own)]
        pairs = zip(first, own, strict=True) if first != own else ()
        return [f"{a} and {b} print as the same symbol. Rename one." for a, b in pairs if a != b]


@lru_cache(maxsize=512)
def _printed(used: tuple[str, ...]) -> tuple[list[str], list[str], list[str]]:
    """The notebook's name that each is, or is a part of; its own; and its symbol."""
    names = [each.replace("][", ", ") for each in dict.fromkeys(used)]
    owners = ["" if "(" in each else re.split(r"[.\[]", each)[0] for each in names]
    return owners, names, [*map(symbol_latex, names)]


@lru_cache(maxsize=4096)
def _twins(name: str) -> list[str]:
    return [f"{name}_{n}" for n in range(10)]


def _entries_like(step: Assignment, names: Mapping[str, Any]) -> list[str]:
    """P[0] and P_0, where a list P and a P_0 both exist. Its table numbers each entry."""
    stem, _, digit = step.name.rpartition("_")
    if shape_of(step.value):
        if names.keys().isdisjoint(_twins(step.name)):
            return []
        pairs = [(step.name, n) for n in range(min(len(step.value), 10))]
    else:
        pairs = [(stem, int(digit))] if digit.isdecimal() and shape_of(names.get(stem)) else []
    return [
        each
        for name, n in pairs
        if (twin := as_number(names.get(f"{name}_{n}"))) is not None
        and n < len(names.get(name, ()))
        and not np.array_equal(magnitude(twin), magnitude(names[name][n]))
        for each in (f"{name}_{n}", f"{name}[{n}]")
    ]


@lru_cache(maxsize=512)
def _heading(line: str) -> tuple[int, bool, str]:
    """What follows %%calc: the figures, whether the cell is sympy's, and its test.

    handcalcs' words for a layout are passed over: every line here shows all its stages.
    """
    options, *test = re.split(r"\bif\b", line, maxsplit=1)
    words, test = options.partition("#")[0].split(), [] if "#" in options else test
    numbers = [word for word in words if word.isdecimal()]
    figures = read_figures(numbers[-1]) if numbers and int(numbers[-1]) > 1 else FIGURES
    return figures, "sympy" in words, test[0].strip().removesuffix(":") or "''" if test else ""


def _changed_unseen(session: Session) -> list[Step]:
    """A line for each value on the sheet that ordinary cells have changed since the last %%calc."""
    changed: set[str] = set()
    for source in reversed(session.history[:-1]):
        if (stored := _stored_in(source)) is None:
            break
        changed |= stored
    if not changed:
        return []
    changed = changed.intersection(chain(session.symbols.values(), by_symbol(session.inputs)))
    values = {name: as_number(session.shell.user_ns.get(name)) for name in sorted(changed)}
    return [
        Assignment(name, Operand("found", value), value, Comment("Changed in an ordinary cell"))
        for name, value in values.items()
        if value is not None and np.isfinite(magnitude(value)).all()
    ]


@lru_cache(maxsize=512)
def _stored_in(source: str) -> frozenset[str] | None:
    """None for a cell that shows what it sets: %%calc, or one that declares or reads the inputs."""
    if re.search(r"\A\s*(%%calc|# Parameters\n)|sheet\.inputs\(|^\w+: [\w\[\]]+ = ", source, re.M):
        return None
    return frozenset(
        re.findall(r"(?m)^(?: *for +)?(\w+)(?:\[.*\])? *(?:[-+*/]?=(?!=)| in )", source)
    )


def overlooked_so_far(session: Session) -> list[blocks.Json]:
    """The conditions that the whole notebook gives, from the latest run of each cell."""
    cells = dict(session.cells_run(0, len(session.history))).values()
    said = (block.get("values", {}) for cell in session.said.values() for block in cell)
    return overlooked(
        [source for source in cells if not source.startswith(INJECTED_HEADING)],
        session.inputs,
        session.settling.given,
        {name: each for values in said for name, each in values.items()},
    )


def _kept(name: str, value: Any) -> blocks.Json | None:
    """For the record."""
    if is_ordinary(value) or is_word(value := as_result(value)):
        return blocks.stored(value)
    if (number := as_number(value)) is None:
        return None
    finite(number, name)
    if (names := names_of(value)) and not names.is_numbered and len(names) <= _MOST_NAMES_KEPT:
        return blocks.stored(number) | {"names": list(names.labels)}
    return blocks.stored(number)


def calculate(session: Session, line: str, cell: str) -> None:
    figures, is_sympy, test = _heading(line)
    host, names = CellHost(session, figures), session.shell.user_ns
    if changed := _changed_unseen(session):
        host.show(changed)
    if is_sympy:
        from handcalcs.sympy_kit import convert_sympy_cell_to_py_cell

        cell = convert_sympy_cell_to_py_cell(cell, names)
    program, scope = program_of(listing(cell)), Scope(names, host, made=session.made)
    scope.is_trial = True
    is_skipped = test and not test_of(test)(scope)
    # The test itself is silent, but for any check that a function in it has made.
    scope.is_trial, scope.steps = False, [n for n in scope.steps if isinstance(n, Requirement)]
    if is_skipped and not scope.steps:
        return
    if not is_skipped:
        program(scope)
    assigned = {} if session.parent else scope.assigned  # a trial has no record
    values = {name: kept for name, each in assigned.items() if (kept := _kept(name, each))}
    host.show(scope.steps, values=values)
