"""Finds the parameters cell among those that a kernel has run, and what the user gave in it."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import compress
from operator import is_not
from pathlib import Path
from typing import Any

from IPython.core.interactiveshell import InteractiveShell

from calclib.account import Place
from calclib.account.watch import unseen
from calclib.errors import InputError
from calclib.inputs.added_lines import added_names, unused_lines
from calclib.inputs.apply_rules import read_all, typed_in
from calclib.inputs.cell_lines import INJECTED_HEADING, constants_in, injected_values
from calclib.inputs.declaration import declared_inputs
from calclib.inputs.declared import Input, by_symbol
from calclib.inputs.links import followed, unfollowed
from calclib.inputs.settings import is_presentation
from calclib.inputs.sources import Sourced, blanks_in, plain, sources_of, unpacked
from calclib.sheet.blocks import Json
from calclib.units.shortcuts import by_identity

_defaults = by_identity(lambda inputs: {name: each.default for name, each in inputs.items()})
_symbols = by_identity(lambda inputs: {name: each.symbol or name for name, each in inputs.items()})


@dataclass
class InputReader:
    shell: InteractiveShell
    # The session's own lists, which grow as cells run.
    history: list[str]
    ids: list[str]
    place: Place
    # Whether calclib has only just followed the links in papermill's cell.
    are_links_fresh: bool
    # A trial's own values, which win over any that were given.
    changes: Mapping[str, Any]
    inputs: Mapping[str, Input] = field(default_factory=dict)
    # The condition of each input that a table of cases left blank.
    blanks: dict[str, str] = field(default_factory=dict)
    # The places in the history of the parameters cell, and of the cell that read it.
    declared_at: int = -1
    read_at: int = -1
    _looked_at: int = 0
    _last_typed: int = -1
    _typed_and_read: dict[str, tuple[Any, Any]] = field(default_factory=dict)
    _bound: set[str] = field(default_factory=set)
    _added: dict[str, Any] = field(default_factory=dict)

    @property
    def _declaration(self) -> str:
        return self.history[self.declared_at] if self.declared_at >= 0 else ""

    def require_lines_used(self) -> None:
        unused_lines(self._declaration, self.history[self.declared_at + 1 :])

    def new_declaration(self) -> int | None:
        """The place of a typed parameters cell that has run since the inputs were last read."""
        while self._looked_at < len(self.history):  # every call of the sheet asks
            if constants_in(self.history[self._looked_at], annotated=True):
                self._last_typed = self._looked_at
            self._looked_at += 1
        is_possible = self._last_typed > self.read_at
        return self._typed_declaration(self.read_at + 1) if is_possible else None

    def changed_declaration(self) -> int | None:
        """The place of the parameters cell, unless reading it again would change nothing."""
        position, names = self._declaration_to_read(), self.shell.user_ns
        is_read = position == self.declared_at <= self.read_at and bool(self.inputs)
        is_unchanged = is_read and all(
            names.get(name) is self._typed_and_read[name][1]
            for name in self.inputs.keys() & self._typed_and_read.keys()
        )
        is_repeated = self._is_run_again(self.read_at, len(self.ids) - 1)
        return position if is_repeated or not is_unchanged else None

    def starts_afresh(self, position: int) -> bool:
        """Whether the parameters cell, or the cell that reads it, is being run again."""
        is_repeated = self._is_run_again(self.read_at, len(self.ids) - 1)
        return is_repeated or self._is_run_again(self.declared_at, position)

    def _is_run_again(self, earlier: int, later: int) -> bool:
        return 0 <= earlier < later and self.ids[earlier] == self.ids[later]

    def read(self, position: int) -> tuple[Json, Json, bool]:
        """Binds the inputs. Returns those given, all values, and whether papermill gave any."""
        self.inputs = declared_inputs(self.history[position] if position >= 0 else "")
        self.declared_at = position
        names = self.shell.user_ns
        # If an input is bad, no later cell may go on with the last good one.
        for symbol in by_symbol(self.inputs).keys() - self.inputs.keys():
            names.pop(symbol, None)
        following = self.history[position + 1 : position + 2]
        injected = injected_values(following[0]) if following and _is_injected(following[0]) else {}
        self.blanks, injected = blanks_in(injected), unpacked(injected)
        own, typed = self._typed(position, plain(injected))
        sourced = {name: Sourced(typed[name], each) for name, each in sources_of(injected).items()}
        typed |= sourced | dict(self.changes)
        with unseen():  # a linked record counts by the values taken, and not as a whole
            current = typed if self.are_links_fresh else unfollowed(typed, self.place)
            given = followed(self.inputs, current, Path(), self.place)
        values = read_all(self.inputs, plain(given))
        self._typed_and_read.clear()
        self.bind(own, _defaults(self.inputs) | plain(current), values)
        self._added = {name: names.get(name) for name in added_names(self._declaration)}
        self.read_at = len(self.ids) - 1
        return given, values, bool(injected)

    def _typed(self, position: int, injected: Json) -> tuple[list[str], Json]:
        """The inputs that the notebook's cells set, and the values that the user gave."""
        names, is_new = self.shell.user_ns, position > self.read_at
        declared = constants_in(self._declaration)
        between = self.history[position + 1 + bool(injected) :] if is_new else []
        set_since = {name for source in between for name in constants_in(source)}
        set_since -= {n for n in set_since if n in self.inputs and is_presentation(self.inputs[n])}
        declared |= set_since
        for symbol, name in by_symbol(self.inputs).items():
            if symbol != name and symbol in declared:
                raise InputError(
                    f"{symbol} is the symbol of {name}, and a value typed for it would "
                    f"be replaced. Type it for {name}, in the parameters cell."
                )
        own, typed = [*filter(declared.__contains__, self.inputs)], dict(injected)
        # Most are still blank, or hold the very word that was declared.
        plainly = _defaults(self.inputs) | dict.fromkeys(
            [*injected, *set_since, *typed_in(self.inputs)], ...
        )
        are_other = map(is_not, map(names.get, own), map(plainly.get, own))
        for name in compress(own, are_other) if is_new else own:
            each, value = self.inputs[name], names.get(name)
            if not is_new:
                given, read = self._typed_and_read.get(name, (None, None))
                value = given if value is read else value
            is_default = type(value) is type(each.default) and value == each.default
            if name in injected and name in set_since:
                raise InputError(
                    f"{name}: it was given for this run, and a cell below the parameters cell "
                    "sets it again. Delete that line."
                )
            if name in injected or name in set_since or each.is_typed or not is_default:
                typed[name] = value
        return own, typed

    def slip(self) -> InputError | None:
        """What the cell that has just run did to the inputs, if it must not."""
        return self._input_set_late() or self._typed_value_replaced()

    def _input_set_late(self) -> InputError | None:
        """A value typed for an input that the sheet has already listed, and bound to its symbol."""
        now, source, names = len(self.ids) - 1, self.history[-1], self.shell.user_ns
        is_printed, set_here = _set_in(source)
        if set_here.isdisjoint(self._bound) or source == self._declaration:
            return None
        if self._is_run_again(self.declared_at, now):
            return None
        for name, (_, read) in self._typed_and_read.items():
            symbol = (self.inputs[name].symbol if name in self.inputs else "") or name
            # An equation shows its new value, but only under the name that formulas use.
            for each in set_here & ({name, symbol} - ({symbol} if is_printed else set())):
                if (
                    names.get(each) is not read
                    and self._typed_declaration(self.read_at + 1) is None
                ):
                    return InputError(
                        f"{name}: a cell sets {each} after the inputs were read, so the sheet "
                        "would list another value. Type it in the parameters cell, or use "
                        "another name."
                    )
        return None

    def _typed_value_replaced(self) -> InputError | None:
        """As when a code value or a result is typed among the inputs, by its symbol."""
        if self._added and self._is_run_again(self.declared_at, len(self.ids) - 1):
            self._added = {}
        for name, value in self._added.items():
            if self.shell.user_ns.get(name) is not value:
                del self._added[name]
                return replaced_value(name)
        return None

    def bind(self, inputs: Collection[str], typed: Json, values: Json) -> None:
        """Keeps what was typed, so that a second reading does not take its value for that."""
        read, symbols = [*map(values.get, inputs)], [*map(_symbols(self.inputs).get, inputs)]
        self.shell.user_ns.update(zip([*inputs, *symbols], read * 2, strict=True))
        pairs = zip(map(typed.get, inputs), read, strict=True)
        self._typed_and_read.update(zip(inputs, pairs, strict=True))
        self._bound.update(inputs, symbols)
        self._added = {name: each for name, each in self._added.items() if name not in inputs}

    def _typed_declaration(self, start: int) -> int | None:
        """Where the parameters cell last ran. A kernel is not told the tags of its cells."""
        known = constants_in(self._declaration)
        found = None
        for position, source in enumerate(self.history[start:], start):
            if not constants_in(source, annotated=True):
                continue
            # A cell that repeats only a few of its lines is giving values to those.
            names = constants_in(source)
            is_most = 2 * len(names & known) > len(known)
            if not known or is_most or self._is_run_again(self.declared_at, position):
                found, known = position, names
        return found

    def _declaration_to_read(self) -> int:
        """The cell before this one (or before papermill's), unless another is plainly meant.

        -1 if there is none, as in a notebook that wants only the title block and units.
        """
        before = len(self.history) - 2
        if before > 0 and _is_injected(self.history[before]):
            before -= bool(constants_in(self.history[before - 1]))
        source = self.history[before] if before >= 0 else ""
        annotated, typed = constants_in(source, annotated=True), self._typed_declaration(0)
        if typed is not None and annotated <= constants_in(self.history[typed]):
            return typed
        # papermill puts its cell first in a notebook that has no parameters cell.
        if not constants_in(source) or (typed is None and _is_injected(self.history[0])):
            return self.declared_at
        return before


def replaced_value(name: str) -> InputError:
    return InputError(
        f"{name}: the parameters cell sets it, but the sheet has its own value for it. Delete the "
        "line. To replace a code value, use its input or code_overrides."
    )


@lru_cache(maxsize=512)
def _set_in(source: str) -> tuple[bool, frozenset[str]]:
    """Whether the cell is printed, and the names that it sets to constants."""
    is_printed = source.lstrip().startswith("%%calc")
    return is_printed, constants_in(source.lstrip().partition("\n")[2] if is_printed else source)


def _is_injected(source: str) -> bool:
    return source.startswith(INJECTED_HEADING) and not constants_in(source, annotated=True)
