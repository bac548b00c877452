"""The form's buttons: save, load and export. Each asks before it replaces anything."""

import os
import threading
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from calclib.account.digests import file_digest
from calclib.errors import CalcError, InputError
from calclib.export.formats import EVERY_FORMAT, FORMATS
from calclib.files import stem_in
from calclib.form.case_list import SUFFIXES, CaseList
from calclib.inputs.declared import Input
from calclib.output_folder import OutputFolder
from calclib.runs.case_files import read_case_file, write_case_file
from calclib.runs.one_run import run
from calclib.sheet.blocks import Json

_EXPORTING = threading.Lock()  # of all forms, since there is one catcher of warnings


class Actions:
    def __init__(self, form: Any, output: Path) -> None:
        self._form, self._home, self._output = form, Path.cwd(), _whole(output)
        self.folders = f"Case files are in {self._home}. Sheets go to {self._output}."
        self._list = CaseList(self._home)
        # The fields as they last stood in a file, or in the cell.
        self._kept: Json = form.typed
        # By case file: the digest that this form saved, and the name of the case that it loaded.
        self._saved: dict[Path, str | None] = {}
        self._cases: dict[Path, str] = {}
        self._pending: Callable[[], None] | None = None

    def case_files(self) -> list[str]:
        return self._list.found(self._form.template.inputs, self._named)

    def answer(self, request: Json) -> None:
        actions = {"save": self._save, "load": self._load, "export": self._export}
        actions |= {"agree": self._agree, "decline": lambda: self._say("Nothing was replaced.")}
        try:
            actions[request["action"]]()
        except CalcError as error:
            self._say(str(error))
        finally:
            self._form.answered = request["id"]

    def _now(self) -> Json:
        return {name: getattr(self._form, name) for name in ("typed", "file", "word")}

    def _say(self, words: str, later: str = "", about: Json | None = None) -> None:
        """The page shows `later` once the form is no longer as it is in `about`."""
        self._pending = None
        self._form.said = {"words": words, "later": later, "about": about or self._now()}

    def _ask(self, words: str, action: Callable[[], None]) -> None:
        self._pending = action
        self._form.said = {"words": words, "is_question": True, "about": self._now()}

    def _agree(self) -> None:
        if self._pending and self._form.said["about"] == self._now():
            self._pending()

    def _once_agreed(self, paths: Sequence[Path], action: Callable[[], None]) -> None:
        if there := [path.name for path in paths if os.path.exists(path)]:  # noqa: PTH110
            self._ask(f"Already in {paths[0].parent}: {', '.join(there)}.", action)
        else:
            action()

    @property
    def _named(self) -> Path:
        name = self._form.file.strip().strip('"') or self._form.template.name
        name = os.path.expanduser(name)  # noqa: PTH111  # pathlib raises on an unknown user
        return Path(name if name.lower().endswith(SUFFIXES) else f"{name}.yaml")

    @property
    def _path(self) -> Path:
        return _whole(self._home / self._named)

    def _save(self) -> None:
        form, path = self._form, self._path
        if form.reading.faults:
            raise InputError(f"Nothing was saved. {form.problem}")
        # A file that names its case goes on doing so, or its sheets would take another name.
        named = {"case": self._cases[path]} if path in self._cases else {}
        declared = {"case": Input("case", "str", "")} | form.template.inputs

        def write() -> str:
            with OutputFolder(path.parent) as folder:
                if path.is_file() and file_digest(path) != self._saved.get(path):
                    folder.set_aside(path, "not saved by this form")
                write_case_file(path, named | form.inputs, declared)
            self._kept, self._saved[path] = form.typed, file_digest(path)
            unused = "".join(f" Not used, and left out: {each}." for each in form.reading.unused())
            return f"Saved {path}.{unused}"

        self._once_agreed([path], lambda: self._report(write))

    def _load(self) -> None:
        form, path = self._form, self._path

        def fill() -> str:
            form.fill(inputs := read_case_file(path, form.template.inputs))
            self._kept = form.typed
            self._cases.pop(path, None)
            if "case" in inputs.keys() - form.template.inputs.keys():
                self._cases[path] = inputs["case"]
            return f"Loaded {path}."

        if form.typed and form.typed != self._kept and os.path.isfile(path):  # noqa: PTH113
            question = f"What is typed here is not saved, and {path.name} would replace it."
            self._ask(question, lambda: self._report(fill))
        else:
            self._report(fill)

    def _export(self) -> None:
        form, case, about = self._form, self._path.stem, {"typed": self._form.typed}
        if form.problem:  # a run that stops would take the last sheets away
            raise InputError(f"Nothing was exported. {form.problem}")
        inputs, stem = form.inputs, self._output / stem_in(self._output, case)
        formats = EVERY_FORMAT if form.word else FORMATS
        sheets = f"{stem}{'.pdf, .html and .docx' if form.word else '.pdf and .html'}"

        def write() -> str:
            record = run(form.template.path, inputs, self._output, case=case, formats=formats)
            # With no verdict: the only one in the form is that of the fields as they now are.
            return record["message"] or f"Exported {sheets}."

        def in_turn() -> None:
            with _EXPORTING:
                words, notes = _heard(write)
            with form.lock:
                words = "\n".join([words, *notes])
                self._say(words, f"For earlier inputs, and not these: {words}", about)

        def start() -> None:
            self._say("Exporting…", "Exporting the earlier inputs…", about)
            threading.Thread(target=in_turn, daemon=True).start()

        if _EXPORTING.locked():
            raise InputError("Nothing was exported, as another export is still running.")
        kinds = (*EVERY_FORMAT, "json", "ipynb")
        self._once_agreed([Path(f"{stem}.{each}") for each in kinds], start)

    def _report(self, action: Callable[[], str]) -> None:
        """Where a file went is still said after the fields have changed."""
        words, notes = _heard(action)
        self._say("\n".join([words, *notes]), "\n".join(notes))


def _heard(action: Callable[[], str]) -> tuple[str, list[str]]:
    """What it says, or why it stopped; and its warnings, which no cell is there to show."""
    with warnings.catch_warnings(record=True, action="always", category=UserWarning) as caught:
        try:
            words = action()
        except CalcError as error:
            words = str(error)
    return words, [str(each.message) for each in caught if issubclass(each.category, UserWarning)]


def _whole(path: Path) -> Path:
    """With no '..' in it, for people to read."""
    return Path(os.path.abspath(path))  # noqa: PTH100
