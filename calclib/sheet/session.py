"""The state of a sheet while its notebook runs in a kernel."""

import json
import os
import sys
import threading
import weakref
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, ClassVar

from IPython.core.interactiveshell import ExecutionInfo, ExecutionResult, InteractiveShell

from calclib.account import Entry, Place, Watch
from calclib.errors import CalcError
from calclib.formula.dependence import Dependence
from calclib.formula.doubts import Doubts
from calclib.formula.tree import Made
from calclib.inputs.apply_rules import Settling
from calclib.inputs.declared import Input
from calclib.inputs.overrides import Overrides
from calclib.inputs.settings import is_setting
from calclib.json_text import encoded
from calclib.sheet.blocks import FORMAT, MIME_TYPE, Json, source_digest
from calclib.sheet.conditions import standing
from calclib.sheet.figures import Drawing
from calclib.sheet.input_reader import InputReader
from calclib.sheet.input_reader import replaced_value as replaced_value
from calclib.sheet.input_table import assumed_block, blank_conditions, input_table, inputs_block
from calclib.sheet.preview import notice, preview
from calclib.sheet.verified import Verified, verified_in
from calclib.units.display import System

_as_json = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode


class Follower:
    """Trials that keep up with a notebook's cells, and what they add to its verdict."""

    def follow(self, session: "Session") -> None:
        raise NotImplementedError

    def conclude(self, session: "Session") -> None:
        """Prints what can be known only once every check has been made."""

    def worst(self, own: dict[str, list[Json]]) -> dict[str, list[Json]]:
        return own

    def add_remarks(self, session: "Session", standing: Json) -> None:
        """To the `conditions` and `warnings` that the session has so far."""
        raise NotImplementedError


@dataclass
class Session:
    shell: InteractiveShell
    # Off when only the results are wanted: nothing is then typeset or drawn.
    rendering: bool = True
    # Where the record goes, if calclib itself is running the notebook.
    place: Place | None = None
    # Of a trial: the session that it runs again, the inputs that differ, whether it is only a
    # supposition, and the inputs whose other values are covered by other trials.
    parent: "Session | None" = None
    changes: dict[str, Any] = field(default_factory=dict)
    is_supposed: bool = False
    held: frozenset[str] = frozenset()
    followers: dict[str, list[Follower]] = field(default_factory=dict)
    sketch: "Drawing | None" = None
    system: System = None
    # By cell, so that running a cell again replaces what it said before.
    said: dict[str, list[Json]] = field(default_factory=dict)
    failed_cells: set[str] = field(default_factory=set)
    settling: Settling = field(default_factory=Settling)
    overrides: Overrides = field(default_factory=Overrides)
    verified: Verified | None = None
    # The lists that tables have shown, and the name that each printed symbol stands for.
    tabled: dict[str, Any] = field(default_factory=dict)
    row_names: dict[str, Any] = field(default_factory=dict)
    symbols: dict[str, str] = field(default_factory=dict)
    # The code values that clauses have brought and printed.
    brought: dict[str, Json] = field(default_factory=dict)
    # How %%calc made each value, and the lines that a pass would have to take on trust.
    made: dict[str, Made] = field(default_factory=dict)
    doubts: Doubts = field(default_factory=Doubts)
    # The source of each cell that has run, and its id, or else its place in this list.
    history: list[str] = field(default_factory=list)
    _ids: list[str] = field(default_factory=list)
    cell: str = ""  # the last of those ids
    _failed_at: set[int] = field(default_factory=set)
    # The running cell's blocks, and how many of them its ledger has carried.
    _blocks: list[Json] = field(default_factory=list)
    _carried: int = 0
    _hidden_error: Exception | None = None
    _last_traceback: BaseException | None = None
    _has_left_a_ledger: bool = False
    _account: list[Entry] | None = None
    _worst: list[Json] | None = None
    _process: int = field(default_factory=os.getpid)
    # From the parameters cell and the next: what a job gives this notebook, and a line to say so.
    job_values: ClassVar[Callable[[list[str], Json], tuple[Json, str]]] = staticmethod(
        lambda cells, names: ({}, "")
    )

    def __post_init__(self) -> None:
        self.watch: Watch
        # What a notebook has before its first cell, and so what a trial begins with.
        self.first_names: dict[str, Any]
        if parent := self.parent:
            self.watch, self.first_names = parent.watch, parent.first_names
            self.changes = parent.changes | self.changes
            self.is_supposed |= parent.is_supposed
        else:
            self._join_shell()
        self.family: list[weakref.ref[Session]] = parent.family if parent else []
        self.family.append(weakref.ref(self))
        self.depth: int = parent.depth + 1 if parent else 0
        self._reader = InputReader(
            self.shell,
            self.history,
            self._ids,
            self.watch.place,
            self.place is not None,
            self.changes,
        )
        self.dependence = Dependence(self.shell.user_ns) if self.rendering else None
        self._last_traceback = _last_traceback()
        self.said[self.cell] = self._blocks

    def _join_shell(self) -> None:
        # The cells that ran before calclib was loaded, and the one that is loading it.
        manager = self.shell.history_manager
        self.history = [source for source in manager.input_hist_raw if source] if manager else []
        self._ids = list(map(str, range(len(self.history))))
        self.cell = self._ids[-1] if self._ids else ""
        self.watch = Watch(self.place or Place.of(Path.cwd()))
        self.watch.start()
        names, hidden = self.shell.user_ns, self.shell.user_ns_hidden
        self.first_names = {n: names[n] for n in names if n in hidden or n.startswith("__")}
        self.shell.events.register("pre_run_cell", self._cell_starts)
        self.shell.events.register("post_run_cell", self._cell_ends)

    @property
    def inputs(self) -> Mapping[str, Input]:
        return self._reader.inputs

    def _cell_starts(self, info: ExecutionInfo) -> None:
        if not info.store_history:  # %%render and %%capture run a cell within the cell
            return
        self.watch.start()
        self.start_cell(info.raw_cell or "", info.cell_id)

    def start_cell(self, source: str, name: str | None) -> None:
        self.history.append(source)
        self.cell = name or str(len(self._ids))
        self._ids.append(self.cell)
        self.followers.pop(self.cell, None)
        # A thread may have spoken since the last cell ended.
        self._blocks, self._carried = [] if self.parent else self._blocks[self._carried :], 0
        self.said[self.cell] = self._blocks
        self.doubts.checked.pop(self.cell, None)
        self._last_traceback = _last_traceback()
        if self.dependence:
            self.dependence.cell_starts(self.history[-1])

    def _cell_ends(self, result: ExecutionResult | None) -> None:
        """Leaves the cell's ledger: all that it said, whatever became of what it displayed."""
        if not (result and result.info and result.info.store_history and self.history):
            return
        said, error = self.end_cell(is_sound=result.success)
        if not (source := self.history[-1]).strip():
            return
        ledger = {
            "ledger": said,
            "cell": source_digest(source),
            "follows": self._has_left_a_ledger,
            "error": error and {"ename": type(error).__name__, "evalue": str(error)},
            **self.closing(),
        }
        self._has_left_a_ledger = True
        self._publish(ledger, {})
        if isinstance(error, Exception):  # so that papermill, and Run All, stop here too
            result.error_in_exec = error
            self.shell._showtraceback(type(error), error, [f"{type(error).__name__}: {error}"])

    def end_cell(self, *, is_sound: bool) -> tuple[list[Json], Any]:
        """All that it said, and any error that it hid."""
        if self.followers and is_sound and not self.unseen_error():
            with suppress(Exception), self.never_lost():
                self.follow()
        self.watch.stop()
        if not (source := self.history[-1]).strip():
            return [], None
        if self.dependence:
            self.dependence.cell_ends(source)
        error = self.unseen_error() if is_sound else None
        if error or not is_sound:
            self.failed_cells.add(self.cell)
            self._failed_at.add(len(self._ids) - 1)
        else:
            self.failed_cells.discard(self.cell)
        self._carried, self._hidden_error = len(self._blocks), None
        return self._blocks[:], error

    def closing(self) -> Json:
        """How the run stands if this cell is its last. A part that is as it was is left out."""
        found: Json = {
            "standing": self._standing_or_error(),
            "is_unfinished": any(map(self._runs_notebook_code, threading.enumerate())),
        }
        if (account := self.watch.entries()) != self._account:
            found["read"] = self._account = account
            found |= {} if self.place else {"folder": str(self.watch.place.folder)}
        if self.followers and (worst := self.checks()) != self._worst:
            found["worst"] = self._worst = worst
        return found

    def _runs_notebook_code(self, thread: threading.Thread) -> bool:
        work = getattr(thread, "_target", None) or getattr(thread, "function", None) or thread.run
        is_own = getattr(work, "__globals__", None) is self.shell.user_global_ns
        return is_own or getattr(work, "__module__", "") == "calclib.sheet.calls"

    def unseen_error(self) -> Any:
        """Why a cell that ended quietly cannot be believed."""
        if _last_traceback() is not self._last_traceback:  # %%capture and Output() swallow one
            return _last_traceback()
        self._hidden_error = self._hidden_error or self._reader.slip()
        return self._hidden_error

    @contextmanager
    def never_lost(self) -> Iterator[None]:
        """An error raised in here spoils the run, even if the notebook catches it."""
        try:
            yield
        except Exception as error:
            self._hidden_error = self._hidden_error or error
            raise

    def emit(
        self, block: Json, view: dict[str, str] | None = None, *, is_ours: bool = False
    ) -> None:
        """Displays a block, and keeps all of it but its content for the cell's ledger.

        A block that `is_ours` holds only finite numbers, and nothing that the notebook can change.
        """
        if os.getpid() != self._process:
            raise CalcError(
                "A sheet cannot be written from another process. Return the values, and check "
                "them in the notebook."
            )
        (kept := dict(block)).pop("content", None)
        if kept and not is_ours:  # so that a later change to a list in it changes nothing
            kept = json.loads(_as_json(kept))
        self._blocks.append(kept)
        if self.rendering:
            self._publish(block, preview(block.get("content", [])) if view is None else view)

    def _publish(self, block: Json, view: dict[str, str]) -> None:
        # As text, since saving a notebook sorts the keys of any JSON in it.
        packed = {"format": FORMAT, "block": encoded(block).decode()}
        self.shell.display_pub.publish({MIME_TYPE: packed, "text/plain": "", **view})

    def gathered(self, key: str) -> list[Any]:
        blocks = [block for cell in self.said.values() for block in cell if key in block]
        return [each for block in blocks for each in block[key]]

    def cells_run(self, start: int, end: int) -> list[tuple[str, str]]:
        """The id and source of each that ran without an error, between places in the history."""
        places = (each for each in range(start, end) if each not in self._failed_at)
        return [(self._ids[each], self.history[each]) for each in places]

    def cells_to_replay(self, end: int) -> list[tuple[str, str]]:
        """Those above the inputs as they now read, and each since, before the one at `end`."""
        start = max(self._reader.declared_at, 0)
        latest = dict(self.cells_run(0, start))
        above = dict.fromkeys(self._ids[: self._ids.index(self._ids[start])])
        since = [each for each in self.cells_run(start, end) if each[0] != self._ids[end]]
        return [(name, latest[name]) for name in above if name in latest] + since

    def cells_of_working(self) -> list[str]:
        """The source of each that has run since the inputs were read."""
        return self.history[self._reader.read_at + 1 :]

    def all_followers(self) -> list[Follower]:
        return [each for own in self.followers.values() for each in own]

    def follow(self) -> None:
        for follower in self.all_followers():
            follower.follow(self)

    def checks_by_cell(self) -> dict[str, list[Json]]:
        """Each at its worst, where the notebook runs for several values of an input."""
        found: dict[str, list[Json]] = {cell: [] for cell in self.said}
        for cell, said in self.said.items():
            for block in said:
                if "checks" in block:
                    found[cell] += block["checks"]
        for follower in self.all_followers():
            found = follower.worst(found)
        return found

    def checks(self) -> list[Json]:
        return [each for own in self.checks_by_cell().values() for each in own]

    def require_inputs_used(self) -> None:
        if not self.is_supposed:  # other values may well leave one unused
            self.overrides.require_all_used()
        self._reader.require_lines_used()

    def read_inputs_if_new(self) -> None:
        """Reads a typed parameters cell that has run since the inputs were last read."""
        self._read(self._reader.new_declaration())

    def read_inputs(self) -> None:
        self._read(self._reader.changed_declaration())

    def _read(self, position: int | None) -> None:
        if position is None:
            return
        with self.never_lost():
            if self._reader.starts_afresh(position):
                self.said = {self._ids[-1]: self._blocks}
                self.failed_cells.clear()
                self.followers.clear()
                self.symbols.clear()
                self.brought.clear()
                self.made.clear()
                self.doubts.checked.clear()
            if not (self.place or self.parent):
                self._take_job_values(position)
            typed, values, is_template = self._reader.read(position)
            self.settling = Settling.of(self.inputs, typed, values)
            self.overrides = Overrides(self.settling)
            if self.dependence:
                for name, each in self.inputs.items():
                    self.dependence.declare(name, each.symbol)
            self.system = values["units"] if is_setting(self.inputs["units"]) else None
            listed = values["verified"] if is_setting(self.inputs["verified"]) else None
            with self.watch.showing():
                self.verified = verified_in(Path(listed).absolute()) if listed else None
            block = inputs_block(
                self.inputs, typed, values, self.watch, self.rendering, is_template=is_template
            )
            self.emit(block, preview(input_table(block["input_rows"])), is_ours=True)
            if any(each.rules.otherwise for each in self.inputs.values()):
                self.assume({})

    def _take_job_values(self, position: int) -> None:
        """As changes, so that its trials have them too."""
        values, words = Session.job_values(self.history[position:][:2], self.shell.user_ns)
        self.changes.clear()
        self.changes.update(values)
        if words:
            self.emit({}, notice("Job:", words))

    def assume(self, values: Mapping[str, Any]) -> None:
        """Fills in blank inputs, and then those whose `else` was waiting for them."""
        names = self.shell.user_ns
        assumed = self.settling.fill({n: each for n, each in values.items() if names[n] is None})
        self.settling.require_sound()
        self._reader.bind(assumed, {}, self.settling.values)
        if self.dependence:
            for name in assumed:
                each = self.inputs[name]
                self.dependence.declare(
                    name, each.symbol, getattr(each.rules.otherwise, "names", ())
                )
        filled = self.inputs, assumed, self.settling.values, self.system, self.rendering
        self.emit(*assumed_block(*filled), is_ours=True)

    def standing(self) -> Json:
        found = standing(self.settling, self.overrides.offered, self.shell.user_ns, self.system)
        found["conditions"] += blank_conditions(self._reader.blanks, self.settling)
        found["conditions"] += [{"input": "", "text": each} for each in self.doubts.conditions()]
        for follower in self.all_followers():
            follower.add_remarks(self, found)
        return found

    def _standing_or_error(self) -> Json:
        try:
            return self.standing()
        except CalcError as error:
            return {"error": {"ename": type(error).__name__, "evalue": str(error)}}


def _last_traceback() -> BaseException | None:
    return vars(sys).get("last_value")


_running: list[Session] = []  # the notebook's own, and then any trials that stand in for it


def begin(shell: InteractiveShell, *, rendering: bool, place: Place | None = None) -> None:
    """For a shell that runs one notebook after another."""
    # A session and its trials hold one another, and the collector is slow to free so many nodes.
    for earlier in filter(None, [each() for own in _running for each in own.family]):
        earlier.followers.clear()
    _running[:] = [Session(shell, rendering, place)]


@contextmanager
def standing_in(session: Session) -> Iterator[None]:
    _running.append(session)
    try:
        yield
    finally:
        _running.pop()


def current() -> Session:
    """The session of the running kernel, begun if need be."""
    if not (shell := InteractiveShell._instance):
        raise CalcError("calclib.sheet works only in a notebook. From a script, use calclib.run().")
    if not _running or _running[-1].shell is not shell:
        begin(InteractiveShell.instance(), rendering=True)
        for module in list(sys.modules.values()):  # the notebook may have imported some already
            _running[-1].watch.note_module(module)
    return _running[-1]
