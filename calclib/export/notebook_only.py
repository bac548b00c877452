"""The values of cells tagged notebook-only. The record has them, but not the one in a sheet."""

from collections.abc import Sequence

from nbformat import NotebookNode

from calclib.export.notebook import ERROR_MARKER, has_tag
from calclib.sheet.blocks import Json

# Cells with this tag are for the notebook's user, not for the sheet's reader.
NOTEBOOK_ONLY = "notebook-only"
_MARK = "notebook_only"


def is_shown(cell: NotebookNode) -> bool:
    return not has_tag(cell, ERROR_MARKER, NOTEBOOK_ONLY)


def mark_unprinted(record: Json, said: Sequence[tuple[bool, list[Json]]]) -> None:
    """A value belongs to the last cell that set it. A hidden one is no headline result."""
    if all(is_on_sheet for is_on_sheet, _ in said):
        return
    last = {n: is_on_sheet for is_on_sheet, own in said for b in own for n in b.get("values", ())}
    hidden = {name for name, is_on_sheet in last.items() if not is_on_sheet}
    record["values"] |= {name: record["values"][name] | {_MARK: True} for name in hidden}
    record["results"] = [name for name in record["results"] if name not in hidden]


def as_printed(record: Json, beside: Json | None = None) -> Json:
    """Without those values, but for any that a record `beside` it has too."""
    spared = beside["values"] if beside else ()
    values = {n: each for n, each in record["values"].items() if _MARK not in each or n in spared}
    return record | {"values": values}
