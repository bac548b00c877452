"""An executed notebook's record and sheets, as bytes."""

import importlib
import json
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from nbformat import NotebookNode

from calclib.account import Entry, Place, Watch
from calclib.errors import CalcError, InputError
from calclib.export.finished_run import FinishedRun
from calclib.export.formats import WRITERS
from calclib.export.notebook import (
    code_of,
    require_whole_run,
    with_rules_as_remarks,
    without_skipped,
)
from calclib.export.notebook_only import as_printed
from calclib.export.record import blocks_with_inputs, joined, record_of, record_of_failure
from calclib.inputs.copies import with_advice
from calclib.sheet.blocks import Json


def _sheet(document: object, extension: str) -> bytes:
    """A writer is imported only when it is wanted, since each is slow to load."""
    module, function = WRITERS[extension].split(":")
    made = getattr(importlib.import_module(f"calclib.export.{module}.sheet"), function)(document)
    return made.encode(errors="replace") if isinstance(made, str) else made


def exported(
    notebook: NotebookNode,
    template: str,
    case: str,
    formats: Sequence[str],
    pictures: Sequence[Path],
    rendered: bool = True,
    strict: bool = False,
    *,
    place: Place | None = None,
    read: Iterable[Entry] = (),
    settle: Callable[[Json, Json], None] | None = None,
    run: FinishedRun | CalcError | None = None,
) -> tuple[Json, dict[str, bytes]]:
    """The record, and the sheets by their extensions. A notebook that failed has no sheets.

    `place` is where they will go, and `read` what was read before the notebook ran.
    `settle` may change the record and the settings before anything is made of them.
    A `run` for results alone, or what stopped it, stands for the notebook's outputs.
    """
    place = place or Place.of(Path.cwd())
    try:
        unapplied: list[Json] = []
        if isinstance(run, CalcError):
            raise run
        if run is None:
            require_whole_run(notebook := without_skipped(notebook))
            notebook, unapplied = with_rules_as_remarks(notebook)
            run = FinishedRun.of(notebook)
        with Watch(place, for_show=True) as watch:
            blocks = [*blocks_with_inputs(run, watch), {"conditions": unapplied}]
        record = record_of(run, blocks, template, case)
        settings = [block for block in blocks if "settings" in block][-1]["settings"]
        if settle:
            settle(record, settings)
        record["read"] = joined(record["read"], read, watch.entries())
        if strict and record["status"] == "conditional":
            raise _unsettled(record["conditions"])
        if not rendered:
            return record, {}
        from calclib.export.document import document_of
        from calclib.export.embed_record import sealed

        if last := settings.get("previous_issue"):
            settings["previous_issue"] = str(place.path_of(last))
        with watch:
            document = document_of(notebook, blocks, record, pictures)
        record |= document["for_record"] | {"read": joined(record["read"], watch.entries())}
        text = json.dumps(as_printed(record), separators=(",", ":"))
        return record, {n: sealed(_sheet(document, n), text, document["date"]) for n in formats}
    except CalcError as error:
        if not isinstance(error, InputError):
            error = CalcError(with_advice(str(error), code_of(notebook)))
        return record_of_failure(error, template, case), {}


def _unsettled(conditions: Sequence[Json]) -> InputError:
    lines = [": ".join(filter(None, [each["input"], each["text"]])) for each in conditions]
    remedy = "A strict run allows no conditions. Give the inputs named, or run without --strict."
    return InputError("\n".join(["It passes only on these conditions:", *lines, remedy]))
