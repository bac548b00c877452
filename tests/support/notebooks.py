"""Notebooks for tests, run in this process because a kernel takes seconds to start.

tests/runs/test_main_job.py shows that a real kernel gives the same record.
"""

import json
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import nbformat
from bs4 import BeautifulSoup
from nbformat import v4
from papermill.iorw import load_notebook_node
from papermill.parameterize import parameterize_notebook

from calclib.export.document import document_of
from calclib.export.embed_record import sealed
from calclib.export.exporter import exported
from calclib.export.finished_run import FinishedRun
from calclib.export.html.sheet import html_sheet
from calclib.export.notebook import require_whole_run
from calclib.export.notebook_only import as_printed
from calclib.export.pdf.sheet import pdf_sheet
from calclib.export.record import blocks_with_inputs
from calclib.runs.templates import load_template
from calclib.workers.warm_shell import WarmShell

ROOT = Path(__file__).parents[2]
SETUP = "%load_ext calclib\nfrom calclib import sheet\nfrom calclib.units import *"


def parameters(source):
    return v4.new_code_cell(source, metadata={"tags": ["parameters"]})


def markdown(source, **fields):
    return v4.new_markdown_cell(source, **fields)


def notebook_of(*cells, setup=SETUP):
    cells = [setup, *cells] if setup else cells
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    return v4.new_notebook(
        cells=[v4.new_code_cell(cell) if isinstance(cell, str) else cell for cell in cells],
        metadata={"kernelspec": kernel},
    )


def saved(notebook, path):
    nbformat.write(notebook, path)
    return path


class Kernel:
    """A shell with nothing left of the one before."""

    def __init__(self):
        self.shell = WarmShell.afresh()
        self.run = self.shell.run_notebook_cell


def executed(notebook, **inputs):
    """As stock papermill runs it: inputs injected unchecked, and a stop at the first error."""
    notebook = load_notebook_node(notebook)
    if inputs:
        notebook = parameterize_notebook(notebook, inputs, language="python")
    kernel = Kernel()
    for cell in notebook.cells:
        if cell.cell_type == "code" and not kernel.run(cell):
            break
    return notebook


@dataclass
class Run:
    notebook: nbformat.NotebookNode
    folder: Path = ROOT

    @cached_property
    def record(self):
        return exported(self.notebook, "template", "case", (), [self.folder])[0]

    @cached_property
    def document(self):
        require_whole_run(self.notebook)
        blocks = blocks_with_inputs(FinishedRun.of(self.notebook))
        return document_of(self.notebook, blocks, self.record, [self.folder])

    @cached_property
    def carried(self):
        return json.dumps(as_printed(self.record) | self.document["for_record"])

    @cached_property
    def html(self):
        return sealed(html_sheet(self.document).encode(), self.carried).decode()

    @cached_property
    def page(self):
        return BeautifulSoup(self.html, "html.parser")

    @cached_property
    def pdf(self):
        return sealed(pdf_sheet(self.document), self.carried)

    @property
    def status(self):
        return self.record["status"]

    @property
    def message(self):
        return self.record["message"]

    def value(self, name):
        assert not self.message, self.message
        return self.record["values"][name]["value"]

    def check(self, name):
        assert not self.message, self.message
        return next(check for check in self.record["checks"] if check["name"] == name)


def run_cells(*cells, **inputs):
    return Run(executed(notebook_of(*cells), **inputs))


def run_template(name, **inputs):
    return Run(executed(load_template(name).unexecuted(), **inputs))
