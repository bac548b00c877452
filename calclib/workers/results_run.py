"""Runs a notebook for its results alone, and hands over what its cells said with no notebook."""

import ast
import re
from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

from nbformat import NotebookNode

from calclib.export.finished_run import FinishedRun, Script
from calclib.export.notebook import (
    INJECTED,
    cell_label,
    error_of,
    has_tag,
    require_sound_closing,
    without_skipped,
)
from calclib.export.notebook_only import is_shown
from calclib.inputs.cell_lines import injected_values
from calclib.sheet import session
from calclib.sheet.quiet_cells import cell_function
from calclib.workers.warm_shell import WarmShell

# IPython's history, its event loop, its compiler's flags, and whatever may hook into it.
_NEEDS_IPYTHON = re.compile(
    r"get_ipython|__future__|\b(await|async)\b"
    r"|^\s*(!|%(?!%calc|load_ext calclib$|matplotlib|run ))",
    re.M,
)
_OF_ITS_HISTORY = re.compile(r"In|Out|_+|_i*\d*|_[iod]h")


class _Cell(NamedTuple):
    label: str
    name: str | None
    source: str
    is_shown: bool
    run: Callable[[], Any] | None  # but for papermill's


class ResultsRun:
    """Of a notebook with or without papermill's cell, whose source each case then gives."""

    def __init__(self, notebook: NotebookNode) -> None:
        self.script = Script(without_skipped(notebook))

    @cached_property
    def cells(self) -> list[_Cell]:
        """None at all if only IPython can run one, or say what is wrong with it."""
        shell, found = WarmShell.instance(), []
        for position, cell in enumerate(self.script.notebook.cells, 1):
            if cell.cell_type != "code" or not (source := cell.source).strip():
                continue
            try:
                if has_tag(cell, INJECTED):
                    run = None
                elif _needs_ipython(shell, source):
                    return []
                else:
                    run = cell_function(shell, source)
            except (SyntaxError, ValueError):
                return []
            label = cell_label(position, cell)
            found.append(_Cell(label, cell.get("id"), source, is_shown(cell), run))
        return found

    def __call__(
        self, shell: WarmShell, injected: str, report: Callable[[str], None]
    ) -> FinishedRun:
        running, said, outputs = session.current(), [], []
        left: list[NotebookNode] = []
        shell.cell = NotebookNode(outputs=left, execution_count=None)
        with shell.capturing():
            for label, name, source, is_on_sheet, run in self.cells:
                report(label)
                running.watch.start()
                running.start_cell(source if run else injected, name)
                try:
                    if run is None:
                        shell.user_ns.update(injected_values(injected))
                    elif (value := run()) is not None:
                        shell.displayhook(value)
                except BaseException as stopped:
                    raise error_of(label, type(stopped).__name__, str(stopped)) from None
                blocks, error = running.end_cell(is_sound=True)
                if error:
                    raise error_of(label, type(error).__name__, str(error))
                said.append((is_on_sheet, blocks))
                outputs += left * is_on_sheet
                left.clear()
            require_sound_closing(closing := running.closing())
        return FinishedRun(self.script, injected, said, closing, outputs)


def _needs_ipython(shell: WarmShell, source: str) -> bool:
    is_one_line = "\n" not in source.strip()  # which may name a magic without its %
    if _NEEDS_IPYTHON.search(source) or (is_one_line and shell.find_line_magic(source.split()[0])):
        return True
    nodes = ast.walk(ast.parse(shell.input_transformer_manager.transform_cell(source)))
    read = (n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Load))
    return any(map(_OF_ITS_HISTORY.fullmatch, read))
