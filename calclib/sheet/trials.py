"""A calculation that runs its own cells again, with other values, for their results alone."""

import io
import math
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from calclib.errors import CalcError, suggestion
from calclib.sheet.blocks import Json
from calclib.sheet.checks import governing_check
from calclib.sheet.quiet_cells import cell_function
from calclib.sheet.session import Session, standing_in

_DEEPEST = 6


class Trial:
    """The notebook with some inputs changed. `trial["M_Ed"]` is any name that it has set."""

    def __init__(self, parent: Session, changes: Mapping[str, Any], **role: Any) -> None:
        if parent.depth >= _DEEPEST:
            raise CalcError(
                f"Trials are nested {_DEEPEST} deep, and each runs all those above it. Put each "
                "sheet.again under `if not sheet.is_trial():`, unless a check needs its answer."
            )
        self.error: Exception | None = None
        self._parent, self._names = parent, dict(parent.first_names)
        self._role: dict[str, Any] = role | {"changes": dict(changes)}
        self._seen, self._has_begun = len(parent.history) - 1, False
        self._files: dict[Path, bytes | None] = {}

    @cached_property
    def session(self) -> Session:
        """Made when it is wanted, since a `what_if` may never need to run."""
        parent = self._parent
        return Session(parent.shell, False, parent.place, parent=parent, **self._role)

    @property
    def checks(self) -> list[Json]:
        return self.session.checks() if self._has_begun else []

    @property
    def passed(self) -> bool:
        """Whether it ran to the end, and no check failed."""
        return not self.error and all(each["passed"] for each in self.checks)

    @property
    def governing(self) -> str:
        return str((governing_check(self.checks) or {}).get("name", ""))

    @property
    def utilisation(self) -> float:
        """The greatest. It is infinite if the trial was refused, or a check had no capacity."""
        worst = (governing_check(self.checks) or {"utilisation": 0.0})["utilisation"]
        return math.inf if self.error or worst is None else float(worst)

    def __getitem__(self, name: str) -> Any:
        if self.error:
            raise CalcError(f"The trial has no {name}, since it stopped: {self.error}")
        if name not in self._names:
            raise CalcError(f"The trial has no {name}.{suggestion(name, self._names)}")
        return self._names[name]

    def __setitem__(self, name: str, value: Any) -> None:
        """For the cells that it has yet to run, where several runs share one decision."""
        self._names[name] = value

    def catch_up(self, *, with_this_cell: bool = False) -> None:
        """Runs the cells that the notebook has run since."""
        end = len(self._parent.history) - (not with_this_cell)
        cells = [] if self._has_begun else self._parent.cells_to_replay(self._seen)
        cells += self._parent.cells_run(self._seen, end)
        self._seen, self._has_begun = end, True
        if self.error or not cells:
            return
        with self._in_place_of_the_notebook():
            for name, source in cells:
                if error := self._run(name, source):
                    self.error = error
                    return

    def _run(self, name: str, source: str) -> Exception | None:
        session = self.session
        session.start_cell(source, name)
        try:
            cell_function(session.shell, source)()
            session.follow()
            session.settling.require_sound()
        except Exception as error:
            return error
        return session.unseen_error()

    @contextmanager
    def _in_place_of_the_notebook(self) -> Iterator[None]:
        """With its own names and its own versions of the notebook's files, and showing nothing.

        The names go into the shell's one dictionary, since magics and functions hold on to that.
        """
        shell, watch = self.session.shell, self.session.watch
        names, publisher = shell.user_ns, vars(shell.display_pub)
        kept, kept_publisher, on_rewrite = dict(names), dict(publisher), watch.on_rewrite
        last_error, figures = getattr(sys, "last_value", None), _figures()
        files = _exchanged(self._files)

        def keep(path: Path) -> None:
            if path not in files:
                files[path] = _contents(path)

        names.clear()
        names.update(self._names)
        publisher.update(publish=_nothing, clear_output=_nothing)
        watch.on_rewrite = keep
        try:
            with standing_in(self.session), redirect_stdout(unread := io.StringIO()):  # noqa: SIM117
                with redirect_stderr(unread):
                    yield
        finally:
            watch.on_rewrite, sys.last_value = _nothing, last_error
            self._names, self._files = dict(names), _exchanged(files)
            watch.on_rewrite = on_rewrite
            names.clear()
            names.update(kept)
            publisher.clear()
            publisher.update(kept_publisher)
            for number in _figures() - figures:
                sys.modules["matplotlib.pyplot"].close(number)


def _nothing(*_: Any, **__: Any) -> None:
    return None


def _figures() -> set[int]:
    pyplot = sys.modules.get("matplotlib.pyplot")
    return set(pyplot.get_fignums()) if pyplot else set()


def _contents(path: Path) -> bytes | None:
    with suppress(FileNotFoundError):
        return path.read_bytes()
    return None


def _exchanged(files: Mapping[Path, bytes | None]) -> dict[Path, bytes | None]:
    """Puts these contents in their files, and returns what was there."""
    found = {path: _contents(path) for path in files}
    for path, contents in files.items():
        if contents is None:
            path.unlink(missing_ok=True)
        else:
            path.write_bytes(contents)
    return found
