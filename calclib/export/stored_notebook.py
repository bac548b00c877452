"""Exports a notebook that has already run, wherever it ran and wherever it now lies."""

import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path, PureWindowsPath

from nbformat import NotebookNode

from calclib.account import Audit, Entry, Place
from calclib.account.digests import code_digest
from calclib.account.staleness import linked_file, links_in
from calclib.errors import CalcError
from calclib.export.case_files import CaseFiles
from calclib.export.exporter import exported
from calclib.export.formats import FORMATS, read_formats
from calclib.export.notebook import blocks_of, closing_of, injected_into, read_notebook
from calclib.files import is_stem_of
from calclib.output_folder import OutputFolder, Owner
from calclib.sheet.blocks import Json
from calclib.shipped import shipped_folder


def export_notebook(
    notebook: str | Path, output: str | Path | None = None, formats: str | Iterable[str] = FORMATS
) -> Json:
    """Write the sheets and the record of an executed notebook, by default beside it."""
    path, wanted = Path(notebook), read_formats(formats)
    executed, target = read_notebook(path), Path(output or path.parent)
    paths = _Paths(executed, path, Place.of(target))
    # PureWindowsPath parts a path at either kind of slash, wherever the notebook was run.
    template = PureWindowsPath(paths.source).stem or path.stem
    case = executed.metadata.get("calclib", {}).get("case", "")
    case = case if is_stem_of(case, path.stem) else path.stem
    inputs, settings = _inputs_of(executed)
    with OutputFolder(target) as folder:
        files = CaseFiles(
            folder, path.stem, Owner(template, case, str(settings.get("revision") or ""))
        )
        last = settings.get("previous_issue")
        linked = {
            name: paths.of_link(n) for name, each in inputs.items() for n in links_in({"": each})
        }
        files.spare(linked, paths.of_last_issue(last) if last else None)
        files.clear(wanted)
        record, sheets = exported(
            executed, template, case, wanted, paths.homes, place=paths.target, settle=paths.settle
        )
        files.store(record, sheets, path.parent)
    return record


def _inputs_of(notebook: NotebookNode) -> tuple[Json, Json]:
    with suppress(CalcError):  # the export will say what is wrong
        for block in blocks_of(notebook):
            if "settings" in block:
                return block["inputs"], block["settings"]
        return {}, injected_into(notebook)
    return {}, {}


class _Paths:
    """The notebook's paths start from where it ran. The record's must start from `target`."""

    def __init__(self, notebook: NotebookNode, path: Path, target: Place) -> None:
        self._notebook, self._path, self.target = notebook, path, target
        run = {
            k: v for k, v in notebook.metadata.get("papermill", {}).items() if isinstance(v, str)
        }
        self.source = run.get("input_path", "")
        self._now = Place.of(path.parent)
        self._kernel_folder = closing_of(notebook).get("folder")
        self._ran = Place(Path(self._kernel_folder)) if self._kernel_folder else self._now
        # Stock papermill runs in one folder and saves in another.
        saved_in = Path(run.get("output_path", "") * bool(self._kernel_folder)).parent
        self._then = Place(self._ran.path_of(str(saved_in)))
        self.homes = [path.parent, *[self._of(self.source).parent] * bool(self.source)]

    def _of(self, name: str, *others: Path) -> Path:
        """The file of this copy of the job, if there is one."""
        was = self._ran.path_of(name)
        places = [self._now.path_of(self._then.name_of(was)), was, *others]
        return next(filter(os.path.exists, places), places[0])

    def of_last_issue(self, name: str) -> Path:
        return self._of(name, *(home / name for home in (*self.homes, Path())))

    def of_link(self, link: Entry) -> Path:
        is_relative = "takes" in link  # release dcb8652 kept whole paths
        named = link | {"path": self._now.name_of(self._of(link["path"]))} if is_relative else link
        found = linked_file(named, self._now)
        return found[0] if found else self._now.path_of(named["path"])

    def _templates(self) -> list[Entry]:
        """A notebook that was run by hand is its own template."""
        code, paths = code_digest(self._notebook), [self._path]
        with suppress(CalcError):
            source = self._of(self.source)
            is_users = self.source and source.parent != shipped_folder("templates")
            paths += [source] if is_users and code_digest(read_notebook(source)) == code else []
        return [{"path": self.target.name_of(p), "as": "template", "sha256": code} for p in paths]

    def settle(self, record: Json, settings: Json) -> None:
        """Refuses a notebook whose files have changed since it ran."""
        name_of = self.target.name_of
        if last := settings.get("previous_issue"):
            settings["previous_issue"] = name_of(self.of_last_issue(last))
            record["inputs"].get("previous_issue", {})["value"] = settings["previous_issue"]
        for each in record["inputs"].values():
            for link in links_in({"": each}):
                source, path = each["source"], name_of(self.of_link(link))
                names, joint, _ = source["link"].partition("from ")
                source["link"] = f"{names}{joint}{path}" if "taken" in source else path
                source["record"]["path"] = path
        before = self._notebook.metadata.get("calclib", {}).get("read", ())
        files = [
            each | ({"path": name_of(self._of(each["path"]))} if "sha256" in each else {})
            for each in [*record["read"], *(() if self._kernel_folder else before)]
            if each["as"] != "link"
        ]
        files += self._templates() if self._kernel_folder else []
        record["read"] = files + links_in(record["inputs"])
        faults = Audit().faults(record, self.target)
        if changed := [n.text for n in faults if not n.is_gone and n.entry["as"] != "template"]:
            raise CalcError(
                f"{self._path.name} is out of date: since it ran, {'; '.join(changed)}. "
                "Run it again."
            )
