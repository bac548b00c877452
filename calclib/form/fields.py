"""Each input as the page draws it and holds it: text, a choice, or a table's rows and path."""

import json
from collections.abc import Iterable
from typing import Any

from calclib.inputs.apply_rules import OVERRIDES
from calclib.inputs.declared import Input, as_typed
from calclib.inputs.settings import INPUTS_FROM, SETTINGS, is_setting
from calclib.inputs.tables import TableInput, names_a_file
from calclib.sheet.blocks import Json
from calclib.units.display import unit_text

_REPLACED, _TITLE_BLOCK = "Code values given in place of the code's", "Title block"


def grouped(inputs: Iterable[Input]) -> list[Json]:
    groups: dict[str, list[Json]] = {}
    for each in inputs:
        groups.setdefault(_group(each), []).append(_described(each))
    for title in (_REPLACED, _TITLE_BLOCK, SETTINGS[INPUTS_FROM].group):
        groups[title] = groups.pop(title, [])
    return [{"title": title, "fields": fields} for title, fields in groups.items()]


def _group(declared: Input) -> str:
    if is_setting(declared):
        return _TITLE_BLOCK
    rules = declared.rules
    is_override = declared.name == OVERRIDES or (rules.replaces and not rules.needed_if)
    return _REPLACED if is_override else declared.group or "Inputs"


def _described(declared: Input) -> Json:
    unit = "" if declared.unit is None else f" [{unit_text(declared.unit)}]"
    return {
        "name": declared.name,
        "label": words_of(declared) + unit,
        "tip": "; ".join(filter(None, [declared.name, declared.allowed, declared.rules.words])),
        "options": [
            {"value": each, "words": text_of(declared, each)} for each in _choices(declared)
        ],
        "columns": [_described(each) for each in getattr(declared, "columns", ())],
    }


def _choices(declared: Input) -> tuple[Any, ...]:
    return (True, False) if declared.kind == "bool" else declared.choices


def words_of(declared: Input) -> str:
    return declared.description or declared.name.replace("_", " ")


def text_of(declared: Input, value: Any) -> str:
    """A value as its field shows it."""
    if value is not None and _choices(declared):
        return ("no", "yes")[value] if isinstance(value, bool) else declared.words_for(value)
    return (
        "" if value is None else json.dumps(value) if isinstance(value, list | dict) else str(value)
    )


def rows_of(rows: Iterable[Json] | None) -> list[dict[str, str]]:
    return [{name: str(cell) for name, cell in row.items()} for row in rows or ()]


def entry_of(declared: Input, value: Any) -> Any:
    """What the page holds for a value that has been read without fault."""
    value = as_typed(value)
    if isinstance(declared, TableInput):
        if names_a_file(value):
            return {"rows": [], "path": value}
        return {"rows": rows_of(declared.read(value)), "path": ""}
    if declared.link_in(value):
        return value
    return as_typed(declared.read(value)) if _choices(declared) else text_of(declared, value)


def filled(row: dict[str, str]) -> dict[str, str]:
    return {name: cell for name, cell in row.items() if cell.strip()}


def value_of(entry: Any) -> Any:
    """As calclib.run takes it, or None if it is empty. A table's path wins over its rows."""
    if isinstance(entry, dict):
        return entry["path"].strip() or list(filter(None, map(filled, entry["rows"]))) or None
    return None if isinstance(entry, str) and not entry.strip() else entry
