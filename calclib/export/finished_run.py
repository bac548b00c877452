"""What a record is made from: a notebook's source, and what its cells said."""

from dataclasses import dataclass
from functools import cached_property

from nbformat import NotebookNode

from calclib.export.notebook import (
    ERROR_MARKER,
    INJECTED,
    blocks_of,
    closing_of,
    code_of,
    has_tag,
    inputs_of,
    tagged_source,
    template_digest,
)
from calclib.export.notebook_only import is_shown
from calclib.inputs.added_lines import unused_lines
from calclib.inputs.copies import outdated
from calclib.inputs.declared import Input
from calclib.inputs.settings import is_presentation
from calclib.sheet.blocks import Json


class Script:
    """What holds for every case of a notebook, so that a batch works it out once."""

    def __init__(self, notebook: NotebookNode) -> None:
        self.notebook = notebook
        code = [each for each in notebook.cells if each.cell_type == "code"]
        self._cells = [each for each in code if not has_tag(each, INJECTED, ERROR_MARKER)]
        self.sources = tuple(each.source for each in self._cells)
        self.shown_sources = tuple(each.source for each in self._cells if is_shown(each))

    @cached_property
    def inputs(self) -> dict[str, Input]:
        return inputs_of(self.notebook)

    @cached_property
    def presentation(self) -> set[str]:
        return {name for name, each in self.inputs.items() if is_presentation(each)}

    @cached_property
    def unused_inputs(self) -> list[str]:
        others = [each.source for each in self._cells if not has_tag(each, "parameters")]
        return unused_lines(tagged_source(self.notebook, "parameters"), others)

    @cached_property
    def outdated(self) -> list[Json]:
        return outdated(code_of(self.notebook))

    @cached_property
    def digest(self) -> str:
        return template_digest(self.notebook)


@dataclass(frozen=True)
class FinishedRun:
    script: Script
    # The source of papermill's cell.
    injected: str
    # For each cell: whether the sheet shows it, and its blocks.
    said: list[tuple[bool, list[Json]]]
    # Its `standing`, what it `read` and, if it ran for several values of an input, the `worst`.
    closing: Json
    # Of the cells that are shown.
    outputs: list[NotebookNode]

    @classmethod
    def of(cls, notebook: NotebookNode) -> "FinishedRun":
        cells = [each for each in notebook.cells if each.cell_type == "code"]
        said = [(is_shown(each), list(blocks_of(NotebookNode(cells=[each])))) for each in cells]
        outputs = [output for each in cells if is_shown(each) for output in each.outputs]
        injected = tagged_source(notebook, INJECTED)
        return cls(Script(notebook), injected, said, closing_of(notebook), outputs)
