"""An IPython shell that runs notebooks in this process, and leaves outputs as a kernel would."""

import ast
import base64
import contextlib
import io
import json
import re
import sys
from collections.abc import Iterator
from functools import lru_cache
from types import CodeType
from typing import Any

from IPython.core.compilerop import CachingCompiler
from IPython.core.displayhook import DisplayHook
from IPython.core.displaypub import DisplayPublisher
from IPython.core.interactiveshell import InteractiveShell
from nbformat import NotebookNode
from traitlets.config import Config

from calclib.account import Place
from calclib.sheet import session
from calclib.sheet.blocks import MIME_TYPE

_MOST_CELLS_KEPT = 500
_MAY_BE_MAGIC = re.compile(r"(?!sheet\.).*")  # one line may name a magic without its %
_SETTINGS = Config({"HistoryManager": {"enabled": False}, "InteractiveShell": {"xmode": "Plain"}})
_transformed: dict[str, str] = {}


def _as_sent(data: dict[str, Any] | None) -> dict[str, Any]:
    """Through JSON, as a kernel sends it. calclib's own blocks are JSON already."""
    if not data or MIME_TYPE in data:
        return data or {}
    return json.loads(
        json.dumps(
            data,
            default=lambda each: (
                base64.b64encode(each).decode() if isinstance(each, bytes) else str(each)
            ),
        )
    )


@lru_cache(maxsize=_MOST_CELLS_KEPT)
def _statements(source: str, filename: str, flags: int) -> tuple[ast.stmt, ...]:
    tree: Any = compile(source, filename, "exec", flags | ast.PyCF_ONLY_AST, dont_inherit=True)
    return tuple(tree.body)


class _Compiler(CachingCompiler):
    """Parses and compiles a cell once, since the same cells come with every case."""

    def ast_parse(self, source: str, filename: str = "<unknown>", symbol: str = "exec") -> ast.AST:
        # A transformer changes a tree in place.
        if InteractiveShell.instance().ast_transformers or symbol != "exec":
            return super().ast_parse(source, filename, symbol)
        return ast.Module(list(_statements(source, filename, self.flags)), [])

    def __call__(self, source: Any, filename: str, symbol: str, **options: Any) -> CodeType:
        if not isinstance(getattr(source, "body", None), list) or len(source.body) != 1:
            return super().__call__(source, filename, symbol, **options)
        kept, key = vars(source.body[0]).setdefault("compiled", {}), (symbol, self.flags)
        # An import from __future__ changes the compiler, and so must pass through it each time.
        if key not in kept or getattr(source.body[0], "module", "") == "__future__":
            kept[key] = super().__call__(source, filename, symbol, **options)
        return kept[key]


class _Publisher(DisplayPublisher):
    shell: Any

    def publish(self, data: Any, metadata: Any = None, *args: Any, **options: Any) -> None:
        outputs, shown = (
            self.shell.cell.outputs,
            {"data": _as_sent(data), "metadata": _as_sent(metadata)},
        )
        name = (options.get("transient") or {}).get("display_id")
        for earlier in self.shell.displays.get(name, []):
            earlier.update(shown)
        if not options.get("update"):
            outputs.append(NotebookNode(output_type="display_data", **shown))
            if name:
                self.shell.displays.setdefault(name, []).append(outputs[-1])

    def clear_output(self, wait: bool = False) -> None:
        self.shell.cell.outputs.clear()


class _Results(DisplayHook):
    shell: Any

    def write_output_prompt(self) -> None:
        """A notebook has no "Out[1]:" in its text."""

    def finish_displayhook(self) -> None:
        self._is_active = False

    def write_format_data(self, format_dict: Any, md_dict: Any = None) -> None:
        shown = {"data": _as_sent(format_dict), "metadata": _as_sent(md_dict)}
        result = NotebookNode(
            output_type="execute_result", execution_count=self.shell.cell.execution_count, **shown
        )
        self.shell.cell.outputs.append(result)


class _Stream(io.TextIOBase):
    def __init__(self, cell: NotebookNode, name: str) -> None:
        self._cell, self.name = cell, name

    def write(self, text: str) -> int:
        outputs = self._cell.outputs
        if outputs and outputs[-1].get("name") == self.name:
            outputs[-1].text += text
        elif text:
            outputs.append(NotebookNode(output_type="stream", name=self.name, text=text))
        return len(text)


class WarmShell(InteractiveShell):
    cell: NotebookNode
    displays: dict[str | None, list[NotebookNode]]
    _traceback: list[str]

    @classmethod
    def afresh(cls, *, rendering: bool = True, place: Place | None = None) -> "WarmShell":
        """The process's one shell, with nothing left of the notebook before."""
        shell: Any = cls.instance(
            config=_SETTINGS,
            display_pub_class=_Publisher,
            displayhook_class=_Results,
            compiler_class=_Compiler,
        )
        shell.compile.reset_compiler_flags()
        shell.ast_transformers.clear()
        for listeners in shell.events.callbacks.values():
            listeners[:] = [
                f
                for f in listeners
                if str(getattr(f, "__module__", "")).startswith(("matplotlib", "IPython"))
            ]
        history = shell.history_manager
        history.reset(new_session=False)
        del history.input_hist_raw[1:], history.input_hist_parsed[1:]
        del history.db_input_cache[:], history.db_output_cache[:]
        history.output_hist_reprs.clear()
        shell.user_ns.clear()
        shell.user_ns.update(__name__="__main__", __builtins__=sys.modules["builtins"])
        shell.init_user_ns()
        shell.extension_manager.loaded.clear()
        shell.execution_count, shell.displays = 1, {}
        session.begin(shell, rendering=rendering, place=place)
        return shell

    def init_builtins(self) -> None:
        """For good. Whenever the built-in names change, Python forgets where each of them is."""
        super().init_builtins()
        self.builtin_trap.__enter__()

    def transform_cell(self, raw_cell: str) -> str:
        """Tokenising is slow, and the same cells come with every case."""
        if _MAY_BE_MAGIC.fullmatch(raw_cell.strip()):  # that depends on the names in use
            return super().transform_cell(raw_cell)
        if raw_cell not in _transformed:
            if len(_transformed) > _MOST_CELLS_KEPT:
                _transformed.clear()
            _transformed[raw_cell] = super().transform_cell(raw_cell)
        return _transformed[raw_cell]

    def should_run_async(self, raw_cell: str, **options: Any) -> bool:
        """IPython compiles each cell once more to find out."""
        is_possible = "await" in raw_cell or "async" in raw_cell
        return is_possible and super().should_run_async(raw_cell, **options)

    def enable_gui(self, gui: object = None) -> None:
        """`%matplotlib inline` asks for an event loop, and needs none."""

    def _showtraceback(self, etype: Any, evalue: Any, stb: list[str]) -> None:
        self._traceback = stb

    @contextlib.contextmanager
    def capturing(self) -> Iterator[None]:
        """What is printed goes among the outputs of `cell`."""
        streams: Any = _Stream(self.cell, "stdout"), _Stream(self.cell, "stderr")
        with contextlib.redirect_stdout(streams[0]), contextlib.redirect_stderr(streams[1]):
            yield

    def run_notebook_cell(self, cell: NotebookNode) -> bool:
        """Fills in the cell's outputs, and says whether it ran without an error."""
        self.cell, self._traceback, cell.outputs = cell, [], []
        cell.execution_count = self.execution_count if cell.source.strip() else None
        with self.capturing():
            result = self.run_cell(cell.source, store_history=True, cell_id=cell.get("id"))
        if error := result.error_before_exec or result.error_in_exec:
            fields = {
                "ename": type(error).__name__,
                "evalue": str(error),
                "traceback": self._traceback,
            }
            cell.outputs.append(NotebookNode(output_type="error", **fields))
        return error is None
