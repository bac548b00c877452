"""Finding, describing and copying templates."""

import copy
import json
import os
import re
from dataclasses import dataclass, field
from functools import cached_property
from itertools import dropwhile
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode

from calclib.account import Entry, Place
from calclib.account.digests import code_digest, file_digest
from calclib.errors import InputError, suggestion
from calclib.export.notebook import (
    ERROR_MARKER,
    INJECTED,
    has_tag,
    injected_into,
    inputs_of,
    read_notebook,
)
from calclib.files import write_atomically
from calclib.inputs.apply_rules import read_all
from calclib.inputs.declaration import with_origin
from calclib.inputs.declared import Input, read_each
from calclib.inputs.links import followed, unfollowed
from calclib.inputs.settings import INPUTS_FROM, is_presentation, is_setting
from calclib.inputs.sources import plain, unpacked
from calclib.inputs.tables import names_a_file, path_in
from calclib.runs.example_job import new_job
from calclib.shipped import shipped, shipped_folder
from calclib.units.display import unit_text


@dataclass(frozen=True)
class Template:
    path: Path
    notebook: NotebookNode
    # What the user has been told of its tables, so that a batch says it once.
    said: set[str] = field(default_factory=set, compare=False)

    @property
    def name(self) -> str:
        return self.path.stem

    @cached_property
    def home(self) -> Path:
        return Path(os.path.abspath(self.path.parent))  # noqa: PTH100

    @cached_property
    def is_shipped(self) -> bool:
        return self.home == Path(os.path.abspath(shipped_folder("templates")))  # noqa: PTH100

    @cached_property
    def inputs(self) -> dict[str, Input]:
        return inputs_of(self.notebook)

    @cached_property
    def sourced(self) -> dict[str, Any]:
        """The inputs of the run that made this notebook, if one did, with their sources."""
        return unfollowed(unpacked(injected_into(self.notebook)), Place.of(self.home))

    @cached_property
    def injected(self) -> dict[str, Any]:
        return plain(self.sourced)

    @cached_property
    def text(self) -> str:
        """As JSON, ready for a case's inputs."""
        notebook = self.unexecuted()
        notebook.cells = [cell for cell in notebook.cells if not has_tag(cell, INJECTED)]
        return json.dumps(notebook)

    @cached_property
    def _code(self) -> str:
        return code_digest(self.notebook)

    def account(self, typed: dict[str, Any], place: Place) -> list[Entry]:
        """What is read before a case runs: this notebook, and the tables given as files."""
        found = [] if self.is_shipped else [(self.path, "template", self._code)]
        tables = [
            path
            for name, path in self.files(typed).items()
            if self.inputs[name].kind == "Table" and name in typed
        ]
        read = [*found, *((path, "data", file_digest(path)) for path in tables)]
        return [{"path": place.name_of(p), "as": kind, "sha256": sha} for p, kind, sha in read]

    @property
    def title(self) -> str:
        first = next((c.source for c in self.notebook.cells if c.cell_type == "markdown"), "")
        return first.partition("\n")[0].lstrip("# ")

    def followed(self, typed: dict[str, Any], place: Place | None = None) -> dict[str, Any]:
        """With the values that its links stand for."""
        return followed(self.inputs, typed, self.home, place or Place.of(self.home))

    @cached_property
    def _file_inputs(self) -> list[Input]:
        last = self.inputs["previous_issue"]
        files = [each for each in self.inputs.values() if each.kind in ("File", "Table")]
        return files + [last] * is_presentation(last)

    def files(self, typed: dict[str, Any]) -> dict[str, Path]:
        """The whole path of each, since the notebook runs in its own folder and not the user's."""
        found = {}
        for each in self._file_inputs:
            value = typed.get(each.name, each.default)
            if names_a_file(value) and (each.name == INPUTS_FROM or not each.link_in(value)):
                path = path_in(value)
                is_here = each.name in typed and (each.kind != "str" or os.path.exists(path))  # noqa: PTH110
                found[each.name] = Path(os.path.abspath(path if is_here else self.home / path))  # noqa: PTH100
        return found

    def located(self, typed: dict[str, Any]) -> dict[str, Any]:
        return typed | {name: str(path) for name, path in self.files(typed).items()}

    @cached_property
    def _sets_inputs_itself(self) -> bool:
        """In a cell between the parameters cell and `sheet.inputs()`."""
        code = [cell for cell in self.notebook.cells if cell.cell_type == "code"]
        below = list(dropwhile(lambda cell: not has_tag(cell, "parameters"), code))[1:]
        text = "\n".join(cell.source for cell in below if not has_tag(cell, INJECTED))
        names = re.findall(r"(?m)^\s*(\w+) *[:=]", text.partition("sheet.inputs(")[0])
        return not self.inputs.keys().isdisjoint(names)

    def read(self, typed: dict[str, Any]) -> dict[str, Any]:
        """Every input's value. Their rules are left to the run if only it will know the values."""
        reader = read_each if self._sets_inputs_itself else read_all
        return reader(self.inputs, self.located(typed))

    def new_path(self, path: str | Path) -> Path:
        """For a copy: a file that is not yet there, from a folder or a name."""
        target = Path(path)
        if target.is_dir():
            target /= self.path.name
        elif target.suffix != ".ipynb":
            target = target.with_name(f"{target.name}.ipynb")
        if target.exists():
            raise InputError(f"{target} already exists, and is kept. Choose another name.")
        return target

    def unexecuted(self) -> NotebookNode:
        """A copy with no trace of any run."""
        notebook = copy.deepcopy(self.notebook)
        notebook.cells = [cell for cell in notebook.cells if not has_tag(cell, ERROR_MARKER)]
        for metadata in (notebook.metadata, *(cell.metadata for cell in notebook.cells)):
            for key in ("papermill", "calclib", "execution", "widgets"):
                metadata.pop(key, None)
        for cell in notebook.cells:
            if cell.cell_type == "code":
                cell.outputs, cell.execution_count = [], None
        return notebook


def load_template(template: str | Path) -> Template:
    """A shipped template by its name, or any notebook by its path."""
    path = shipped().get(str(template), Path(template))
    if not path.is_file():
        raise InputError(
            f"There is no template or notebook '{template}'."
            f"{suggestion(str(template), shipped())} 'calclib list' shows the templates."
        )
    return Template(path, read_notebook(path))


def new(template: str | Path, path: str | Path) -> Path:
    """Copy a template to work in, or with "job" the example job. No file is ever replaced."""
    if template == "job":
        return new_job(Path(path))
    source = load_template(template)
    target = source.new_path(path)
    notebook = source.unexecuted()
    for cell in [cell for cell in notebook.cells if has_tag(cell, "parameters")][:1]:
        cell.source = with_origin(cell.source)
    write_atomically(target, nbformat.writes(notebook) + "\n")
    return target


def _link_words(declared: Input) -> str:
    names = ", ".join(declared.linked_to)
    return f"A linked record gives it{f', as {names}' * (names != declared.name)}." * bool(names)


def describe_inputs(template: str | Path) -> list[dict[str, str]]:
    """A template's inputs in words, one row each."""
    return [
        {
            "name": each.name,
            "default": "" if each.default is None else str(each.default),
            "unit": "" if each.unit is None else unit_text(each.unit),
            "allowed": "yes or no" if each.kind == "bool" else each.allowed,
            "description": each.description,
            "group": "Title block" if is_setting(each) else each.group,
            "rules": f"{each.rules.words} {_link_words(each)}".strip(),
            "needed": each.rules.needed_when,
        }
        for each in load_template(template).inputs.values()
    ]
