"""What a worker does: runs a job's notebook, and makes its record and sheets."""

import functools
import gc
import importlib
import json
import os
import pkgutil
import re
import sys
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode

from calclib.account import Place
from calclib.errors import CalcError, GuessWarning
from calclib.export.exporter import exported
from calclib.export.finished_run import FinishedRun
from calclib.export.notebook import INJECTED, SKIPPED, cell_label, code_of, has_tag
from calclib.export.record import record_of_failure
from calclib.inputs.cell_lines import INJECTED_HEADING
from calclib.json_text import as_jupyter_saves
from calclib.sheet import session
from calclib.sheet.blocks import Json
from calclib.sheet.figures import svg_of
from calclib.workers.isolation import Baseline
from calclib.workers.jobs import SPELL, Job, Outcome
from calclib.workers.mirror import mirrored
from calclib.workers.results_run import ResultsRun
from calclib.workers.warm_shell import WarmShell

_KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}
_IMPORTED = re.compile(r"^from (calclib[\w.]*) import (\([^)]*\)|.*)|^import (calclib[\w.]*)", re.M)


class Performer:
    """`report` is told each cell as it starts, so that a crash can be put down to it."""

    def __init__(self, report: Callable[[str], None]) -> None:
        self._report = report
        # Of the job in hand: when it began, and its place among those that came together.
        self.start = self.place = 0
        WarmShell.afresh()
        importlib.import_module("calclib.sheet.magics")
        session.current().watch.stop()
        self._baseline = Baseline()
        self._prepared: set[int] = set()

    def perform_some(self, jobs: Sequence[Job]) -> list[Outcome | None]:
        """As many as it can start in one spell."""
        outcomes, end = [], time.monotonic() + SPELL
        for place, job in enumerate(jobs):
            self.start, self.place = time.time_ns(), place
            self._report("The notebook")
            outcomes.append(self.perform(job))
            if not outcomes[-1] or time.monotonic() > end:
                break
        self.place = 0
        self._report("The notebook")
        return outcomes

    def perform(self, job: Job) -> Outcome | None:
        """None if an earlier case has left something that only a new process is rid of."""
        if job.if_failing:
            outcome = self.perform(replace(job, formats=(), if_failing=False))
            if not outcome or outcome.record["status"] != "fail":
                return outcome
        try:
            with mirrored(job) as (job, place):
                record, files, notebook = self._made(job, place)
            if "ipynb" in job.formats:
                files = {"ipynb": as_jupyter_saves(notebook)} | files
        except Exception as error:  # whatever a notebook leaves behind must not end the worker
            cause = CalcError(f"calclib could not finish: {type(error).__name__}: {error}")
            record, files = record_of_failure(cause, job.name, job.case), {}
        if not self._baseline.was_clean:
            return None
        return Outcome.of(record, **files)

    def _made(self, job: Job, place: Place) -> tuple[Json, dict[str, bytes], NotebookNode]:
        folder, is_rendered = Path(job.path).parent, bool(job.formats)
        quick = None if is_rendered else _results_run(job.notebook, bool(job.parameters))
        ran: FinishedRun | CalcError | None = None
        notebook = quick.script.notebook if quick else _parameterised(job, place)
        with self._in(folder, job.notebook, is_rendered, place) as shell:
            if quick:
                try:
                    ran = quick(shell, _injected(job.parameters), self._report)
                except CalcError as error:
                    ran = error
            elif job.is_managed and is_rendered:
                _through_papermill(notebook, self._run)
            else:
                code = (each for each in enumerate(notebook.cells) if each[1].cell_type == "code")
                all(self._run(index, cell) for index, cell in code if cell.source.strip())
        self._report("The making of the sheets")
        sheets = [each for each in job.formats if each != "ipynb"]
        record, files = exported(
            *(notebook, job.name, job.case, sheets, [folder], is_rendered, job.strict),
            place=place,
            read=job.read,
            run=ran,
        )
        return record, files, notebook

    def _run(self, index: int, cell: NotebookNode) -> bool:
        self._report(cell_label(index + 1, cell))
        return has_tag(cell, SKIPPED) or WarmShell.instance().run_notebook_cell(cell)

    def call(self, function: str, folder: str, arguments: tuple[Any, ...]) -> tuple[Any, list[Any]]:
        """Its answer or its error, and its warnings for the user."""
        os.chdir(folder)
        with warnings.catch_warnings(record=True, action="always") as said:
            try:
                answer = pkgutil.resolve_name(function)(*arguments)
            except Exception as error:
                answer = error
        return answer, [each.message for each in said if each.category is GuessWarning]

    def sketch(self) -> str:
        """The last case's sketch as SVG, drawn only now; "" if it has none."""
        drawing = session.current().sketch
        with suppress(Exception):  # the full sheet reports why
            return svg_of(drawing, session.current().system) if drawing else ""
        return ""

    def execute(self, text: str, folder: str) -> str:
        """The cells of a notebook that papermill has already prepared, executed."""
        notebook = nbformat.from_dict(json.loads(text))
        with self._in(Path(folder), text, True, None):
            _through_papermill(notebook, self._run)
        return json.dumps(notebook.cells)

    @contextmanager
    def _in(
        self, folder: Path, notebook: str, rendering: bool, place: Place | None
    ) -> Iterator[WarmShell]:
        is_first, source = not self._prepared, _code_in(notebook)
        if hash(source) not in self._prepared:
            self._import_ahead(source)
        os.chdir(folder)
        sys.path.insert(0, str(folder))
        shell = WarmShell.afresh(rendering=rendering, place=place)
        session.current().watch.on_package = self._baseline.watch
        try:
            yield shell
        finally:
            session.current().watch.stop()
            self._baseline.restore(source)
            if is_first:  # or each collection would walk all that has been imported and compiled
                gc.freeze()

    def _import_ahead(self, source: tuple[str, ...]) -> None:
        """calclib's modules are noted as they are before any notebook has touched them."""
        self._prepared.add(hash(source))
        for package, names, whole in _IMPORTED.findall("\n".join(source)):
            for name in [
                package or whole,
                *(f"{package}.{each}" for each in re.findall(r"\w+", names)),
            ]:
                with suppress(ImportError):
                    importlib.import_module(name)
        self._baseline.watch(
            *(each for name, each in sys.modules.items() if name.startswith("calclib."))
        )


@functools.lru_cache(maxsize=8)
def _parsed(text: str) -> dict[str, Any]:
    return json.loads(text)


@functools.lru_cache(maxsize=8)
def _code_in(text: str) -> tuple[str, ...]:
    return code_of(NotebookNode(_parsed(text)))


@functools.lru_cache(maxsize=8)
def _results_run(text: str, has_parameters: bool) -> ResultsRun | None:
    run = ResultsRun(_with_cell(text, _injected({"case": None}) * has_parameters))
    return run if run.cells else None


def _injected(parameters: Json) -> str:
    lines = "".join(f"{name} = {value!r}\n" for name, value in parameters.items())
    return lines and INJECTED_HEADING + lines


def _with_cell(text: str, source: str) -> NotebookNode:
    """As papermill's own step, without its deep copies and its call of a code formatter."""
    stored = _parsed(text)
    cells = [
        NotebookNode(cell, metadata=NotebookNode(cell["metadata"])) for cell in stored["cells"]
    ]
    if source:
        position = next((n + 1 for n, cell in enumerate(cells) if has_tag(cell, "parameters")), 0)
        injected = NotebookNode(
            cell_type="code",
            source=source,
            metadata=NotebookNode(tags=[INJECTED]),
            outputs=[],
            execution_count=None,
        )
        if stored["nbformat_minor"] >= 5:
            injected["id"] = INJECTED
        cells.insert(position, injected)
    return NotebookNode(stored, cells=cells)


def _parameterised(job: Job, place: Place) -> NotebookNode:
    notebook, source = _with_cell(job.notebook, _injected(job.parameters)), place.name_of(job.path)
    notebook["metadata"] = NotebookNode(
        {"kernelspec": _KERNEL} | notebook["metadata"],
        papermill=NotebookNode(parameters=job.parameters, input_path=source, engine="calclib"),
        calclib={"case": job.case, "read": list(job.read)},
    )
    return notebook


def _through_papermill(notebook: NotebookNode, run: Callable[[int, Any], bool]) -> None:
    from calclib.workers.papermill_engine import (
        InProcessEngine,  # slow to import, and results do without it
    )

    InProcessEngine.execute_notebook(notebook, "python3", progress_bar=False, run=run)
