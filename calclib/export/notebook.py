"""Reading a notebook, and telling whether its outputs can be believed."""

import json
import re
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode

from calclib.errors import CalcError, InputError
from calclib.files import digest, read_text
from calclib.inputs.cell_lines import injected_values
from calclib.inputs.declaration import declared_inputs
from calclib.inputs.declared import Input
from calclib.inputs.rule_parser import RuleError
from calclib.json_text import decoded
from calclib.sheet.blocks import FORMAT, MIME_TYPE, Json, source_digest

INJECTED = "injected-parameters"
ERROR_MARKER = "papermill-error-cell-tag"
SKIPPED = "skip-execution"
_STATES_SOMETHING = re.compile(r"(?m)\A\s*%%calc|^sheet\.(check|warn)\(")
_RUN_AFRESH = "Restart the kernel, run all cells and save, or use 'calclib run'."


def read_notebook(path: Path) -> NotebookNode:
    text = read_text(path)
    try:
        stored = json.loads(text)
        # papermill writes NaN where it was given one, and such a notebook must still be read.
        notebook = nbformat.convert(nbformat.reader.reads(json.dumps(stored)), 4)
        for cell in notebook.cells:
            cell.source.strip()
    except (ValueError, AttributeError, TypeError, KeyError, nbformat.ValidationError) as error:
        raise InputError(f"{path} is not a Jupyter notebook. Give an .ipynb file.") from error
    return notebook


def has_tag(cell: NotebookNode, *tags: str) -> bool:
    own = cell["metadata"].get("tags")
    return bool(own) and any(tag in own for tag in tags)


def without_skipped(notebook: NotebookNode) -> NotebookNode:
    """With nothing in the cells that papermill passes over. Run All in JupyterLab runs them."""
    cells = list(notebook.cells)
    for place, cell in enumerate(cells):
        if cell.cell_type == "code" and has_tag(cell, SKIPPED):
            if cell.execution_count is not None:
                raise CalcError(
                    f"{cell_label(place + 1, cell)} is tagged {SKIPPED}, but it has run. "
                    "Use 'calclib run', which skips it, or remove the tag."
                )
            cells[place] = NotebookNode(cell, source="", outputs=[])
    return NotebookNode(notebook, cells=cells)


def tagged_source(notebook: NotebookNode, tag: str) -> str:
    return next((cell.source for cell in notebook.cells if has_tag(cell, tag)), "")


def inputs_of(notebook: NotebookNode) -> dict[str, Input]:
    return declared_inputs(tagged_source(notebook, "parameters"))


def with_rules_as_remarks(notebook: NotebookNode) -> tuple[NotebookNode, list[Json]]:
    """Release dcb8652 ran a rule that it could not apply as prose. Each is now a condition."""
    conditions: list[Json] = []
    while True:
        try:
            inputs_of(notebook)
        except RuleError as error:
            text = f"{error.name} meets '{error.part}', which was not applied when this ran."
            if any(each["text"] == text for each in conditions):
                raise
            conditions.append({"input": error.name, "text": text})
            cells = [
                NotebookNode(cell, source=cell.source.replace(error.part, f"({error.part})"))
                if has_tag(cell, "parameters")
                else cell
                for cell in notebook.cells
            ]
            notebook = NotebookNode(notebook, cells=cells)
        else:
            return notebook, conditions


def injected_into(notebook: NotebookNode) -> dict[str, Any]:
    return injected_values(tagged_source(notebook, INJECTED))


def code_of(notebook: NotebookNode) -> tuple[str, ...]:
    """The same for a template and for every run of it."""
    code = (cell for cell in notebook.cells if cell["cell_type"] == "code")
    return tuple(cell["source"] for cell in code if not has_tag(cell, INJECTED))


def template_digest(notebook: NotebookNode) -> str:
    """The same for a template and for every run of it."""
    own = [cell for cell in notebook.cells if not has_tag(cell, INJECTED, ERROR_MARKER)]
    return _digest_of(tuple((cell["cell_type"], cell["source"]) for cell in own))


@lru_cache(maxsize=16)
def _digest_of(cells: tuple[tuple[str, str], ...]) -> str:
    return digest(json.dumps(cells))


def block_in(output: NotebookNode) -> Json | None:
    packed = output.get("data", {}).get(MIME_TYPE)
    if not packed:
        return None
    if packed["format"] > FORMAT:
        raise InputError("The notebook was run by a newer calclib. Upgrade calclib to export it.")
    return decoded(packed["block"]) if isinstance(packed["block"], str) else packed["block"]


def _blocks_in(cell: NotebookNode) -> list[Json]:
    return list(filter(None, map(block_in, cell.get("outputs", []))))


def _ledger_of(cell: NotebookNode) -> Json:
    blocks = map(block_in, reversed(cell.get("outputs", [])))
    return next((block for block in blocks if block and "ledger" in block), {})


def blocks_of(notebook: NotebookNode) -> Iterator[Json]:
    """What each cell said, displayed or not. An earlier calclib left only what it displayed."""
    for cell in notebook.cells:
        ledger = _ledger_of(cell)
        for block in ledger["ledger"] if ledger else _blocks_in(cell):
            is_hidden = "settings" in block and not any("settings" in n for n in _blocks_in(cell))
            # The sheet lists such inputs at the parameters cell.
            yield block | {"unread": True} if is_hidden else block


def closing_of(notebook: NotebookNode) -> Json:
    """How the run stood at its end. A ledger leaves out what is as the one before had it.

    It has the `folder` that it ran in, unless calclib ran it.
    """
    found: Json = {"standing": {}, "read": []}
    for cell in notebook.cells:
        found |= _ledger_of(cell)
    return found


def require_whole_run(notebook: NotebookNode) -> None:
    """Raises unless every cell ran once, in order, as it now reads, and without an error."""
    cells = [cell for cell in notebook.cells if not has_tag(cell, ERROR_MARKER)]
    code = [
        (cell_label(position, cell), cell)
        for position, cell in enumerate(cells, 1)
        if cell.cell_type == "code" and cell.source.strip()
    ]
    for label, cell in code:
        for output in cell.outputs:
            if output.output_type == "error":
                raise error_of(label, output.ename, output.evalue)
    ledgers = [_ledger_of(cell) for _, cell in code]
    blocks = {
        label: [ledger] if ledger else _blocks_in(cell)
        for (label, cell), ledger in zip(code, ledgers, strict=True)
    }
    ran = {
        n: seen
        for own in blocks.values()
        for block in own
        for n, seen in block.get("earlier_cells", {}).items()
    }
    previous = None
    for place, (label, cell) in enumerate(code):
        count = cell.execution_count
        if count is None:
            raise CalcError(f"{label} has not run. {_RUN_AFRESH}")
        if previous is not None and count != previous + 1:
            raise CalcError(f"{label} did not run straight after the cell above it. {_RUN_AFRESH}")
        previous = count
        seen = [block.get("cell") for block in blocks[label]]
        if {*seen, ran.get(str(count))} - {None, source_digest(cell.source)}:
            raise CalcError(f"{label} was edited after it ran. {_RUN_AFRESH}")
        if error := ledgers[place].get("error"):
            raise error_of(label, error["ename"], error["evalue"])
        # Once calclib is loaded, every cell leaves a ledger.
        is_missing = not ledgers[place] and (
            any(ledgers[:place]) or any(each.get("follows") for each in ledgers[place + 1 :][:1])
        )
        if is_missing or (not seen and _STATES_SOMETHING.search(cell.source)):
            raise CalcError(f"The output of {label} was cleared. {_RUN_AFRESH}")
    require_sound_closing(ledgers[-1] if ledgers else {})


def require_sound_closing(closing: Json) -> None:
    if error := closing.get("standing", {}).get("error"):
        raise (InputError if error["ename"] == "InputError" else CalcError)(error["evalue"])
    if closing.get("is_unfinished"):
        raise CalcError(
            "A thread was still running when the last cell ended, so its checks would be lost. "
            "Wait for it with join()."
        )


def cell_label(position: int, cell: NotebookNode) -> str:
    return f"Cell {position} ({_first_line(cell.source)})"


@lru_cache(maxsize=256)
def _first_line(source: str) -> str:
    lines = [line for line in source.splitlines() if line.strip() and line[0] not in "%#"]
    first = (lines or source.strip().splitlines() or [""])[0].partition("  #")[0].strip()
    return first if len(first) <= 50 else first[:49] + "…"


def error_of(label: str, kind: str, message: str) -> CalcError:
    cause = re.sub(r"\x1b\[[\d;]*m", "", message)
    if kind == "InputError":
        return InputError(cause)
    if kind in ("CalcError", "RuleError", "EquationError", "SlipError"):
        return CalcError(f"{label} stopped. {cause}")
    if kind == "SystemExit":
        return CalcError(
            f"{label} called exit, so the cells after it did not run. Remove the call."
        )
    return CalcError(f"{label} stopped with {kind}: {cause}. Correct that cell.")
