"""The inputs of a run, as the sheet lists them and as the record holds them."""

import base64
import datetime
import json
from collections.abc import Mapping
from itertools import filterfalse
from pathlib import Path
from typing import Any

from calclib.account import Place, Watch
from calclib.files import digest, read_bytes
from calclib.formula.values import in_words
from calclib.inputs.apply_rules import Settling
from calclib.inputs.declared import Input
from calclib.inputs.settings import INPUTS_FROM, SETTINGS, is_presentation, is_setting
from calclib.inputs.sources import plain, sources_of
from calclib.inputs.tables import FileTable, Rows
from calclib.sheet import blocks
from calclib.sheet.blocks import Json
from calclib.sheet.content import Inline, Table
from calclib.sheet.preview import notice
from calclib.sheet.tables import as_column, table_of
from calclib.units import is_quantity
from calclib.units.display import FIGURES, System, in_system, value_text
from calclib.units.shortcuts import by_identity

_AS_TYPED = 10  # figures: an input is shown whole, unless it was converted
_AS_WORKED = 5
_BLANK = {"value": None, "unit": ""}
_AS_OTHER_THAN_TEXT: dict[type, str] = {
    bool: "{}, which is how YAML reads yes, no, on and off",
    **dict.fromkeys((int, float), "the number {}, so any leading or trailing zeros are lost"),
}


def inputs_block(
    inputs: Mapping[str, Input],
    typed: Mapping[str, Any],
    values: Json,
    watch: Watch,
    rendering: bool = True,
    *,
    is_template: bool = False,
) -> Json:
    """`typed` holds only the inputs that were given, each with its source if it has one.

    A line with no known origin may be a default or the user's own value. It is called a default
    only if the notebook `is_template`, as one is that was run with parameters.
    """
    typed = plain(sourced := typed)
    sources = {name: each for name, each in sources_of(sourced).items() if "file" not in each}
    own, unrecorded = _settings_among(inputs)
    settings = {name: values[name] if name in own else n.default for name, n in SETTINGS.items()}
    settings["date"] = settings["date"] or datetime.date.today().isoformat()
    listed = filterfalse((unrecorded - typed.keys()).__contains__, values)
    recorded: Json = dict.fromkeys(listed, _BLANK)  # as most are
    present = [name for name in recorded if values[name] is not None]
    for name in filterfalse(own.__contains__, present):
        recorded[name] = _recorded(inputs[name], values[name], watch.place)
    with watch.showing():
        for name in filter(own.__contains__, present):
            recorded[name] = _recorded(inputs[name], values[name], watch.place)
        for name in filter(settings.get, ("logo", "word_styles")):
            settings[name] = base64.b64encode(read_bytes(Path(settings[name]))).decode()
    for name in sources.keys() & recorded.keys():
        recorded[name] = recorded[name] | {"source": _copied(sources[name])}
    del settings["verified"]  # the session has read it, and its path is no part of a sheet
    if settings["previous_issue"]:
        settings["previous_issue"] = watch.place.name_of(settings["previous_issue"])
    return {
        "settings": settings,
        "given": [*filter(typed.__contains__, inputs)],
        "versions": blocks.versions(),
        "inputs": recorded,
        "input_rows": [
            input_row(
                each,
                typed.get(name, each.default),
                values[name],
                settings["units"],
                sources.get(name),
            )
            | {"default": name not in typed and (is_template or each.origin is not None)}
            for name, each in (inputs.items() if rendering else ())
            if name not in own
        ],
        "conditions": [
            {"input": name, "text": text} for text, name in _brought(sources, "conditions").items()
        ],
        "warnings": list(_brought(sources, "warnings"))
        + [
            f"{name} is text, but it arrived as {_AS_OTHER_THAN_TEXT[type(value)].format(value)}. "
            f"Put it in quotes, or with papermill pass it as '-r {name} TEXT'."
            for name, value in typed.items()
            if inputs[name].kind == "str"
            and not inputs[name].choices
            and type(value) in _AS_OTHER_THAN_TEXT
        ],
    }


@by_identity
def _settings_among(inputs: Mapping[str, Input]) -> tuple[set[str], set[str]]:
    """And those that a record holds only if they were given."""
    shown_only = {name for name, each in inputs.items() if is_presentation(each)}
    return {name for name, each in inputs.items() if is_setting(each)}, shown_only | {INPUTS_FROM}


def _copied(value: Any) -> Any:
    """As plain JSON, which no later change in the notebook can reach."""
    if isinstance(value, str):
        return str(value)
    return value if type(value) in (int, float, bool) else json.loads(json.dumps(value))


def _stored(value: Any) -> Json:
    found = blocks.stored(value)
    return found | {"value": _copied(found["value"])}


def _brought(sources: Json, key: str) -> dict[str, str]:
    """Each sentence that came with a value's source, and an input that brought it."""
    return {str(text): name for name, source in sources.items() for text in source.get(key, ())}


def blank_conditions(blanks: Mapping[str, str], settling: Settling) -> list[Json]:
    """Of the inputs that a table left blank in this row, those that apply to it."""
    return [
        {"input": name, "text": sentence, "is_blank": True}
        for name, sentence in blanks.items()
        if name in settling.inputs
        and name not in settling.given
        and settling.applies(name, is_final=True)
    ]


def assumed_block(
    inputs: Mapping[str, Input],
    assumed: Mapping[str, Any],
    values: Json,
    system: System,
    rendering: bool,
) -> tuple[Json, dict[str, str]]:
    """Blank inputs that have been filled in, and what the notebook shows of them."""
    rows = [
        input_row(inputs[name], typed, values[name], system, is_assumed=True) | {"default": True}
        for name, typed in (assumed.items() if rendering else ())
    ]
    words = ", ".join(f"{row['name']} {row['value']}" for row in rows if row["value"])
    block = {"assumed": rows, "inputs": {name: _stored(values[name]) for name in assumed}}
    return block, notice("Defaults:", words) if words else {}


def _recorded(declared: Input, value: Any, place: Place) -> Json:
    """A file is known by its name and its contents, so a record is the same on any machine."""
    if declared.kind == "File" and value:
        return blocks.stored(Path(value).name) | {"sha256": digest(read_bytes(Path(value)))}
    if isinstance(value, FileTable):
        return blocks.stored(value.file) | {"sha256": value.sha256}
    if declared.name == "previous_issue" and is_presentation(declared) and value:
        return blocks.stored(place.name_of(value))
    return _stored(value)


def input_row(
    declared: Input,
    typed: Any,
    value: Any,
    system: System,
    source: Json | None = None,
    *,
    is_assumed: bool = False,
) -> Json:
    shown, source = in_system(value, system), source or {}
    extra: Json = {"source": source["text"], "record": source.get("record")} if source else {}
    extra |= {"is_linked": True} if "taken" in source else {}
    # A link's value, or a blank's, has more figures than anyone typed.
    is_worked = "taken" in source or (is_assumed and not isinstance(typed, str))
    note = "" if is_worked else declared.how_read(typed, value, shown)
    if declared.is_numeric and not isinstance(value, str | None):
        was_converted = is_quantity(shown) and note and "no unit" not in note
        figures = _AS_WORKED if is_worked else _AS_TYPED
        text = value_text(shown, FIGURES if was_converted or shown is not value else figures)
    elif isinstance(value, FileTable):
        text, note = f"{value.file}, {len(value)} row{'s' * (len(value) > 1)}", value.note
    elif isinstance(value, Rows):
        text, note = f"{len(value)} row{'s' * (len(value) != 1)}, as listed", value.origin
        titles = {each.name: _column_title(each) for each in getattr(declared, "columns", ())}
        caption = declared.description or declared.name
        extra["table"] = table_of(_columns(value, titles), caption, system, 6, symbols=True)
    elif declared.choices and value is not None:
        text = declared.words_for(value)
        extra["words"] = {str(each): declared.words_for(each) for each in declared.choices}
    elif isinstance(value, list | dict):
        text = json.dumps(value, ensure_ascii=False)
    else:
        text = Path(value).name if declared.kind == "File" and value else in_words(value)
    return {
        "name": declared.name,
        "group": declared.group,
        "description": declared.description,
        "symbol": declared.symbol or (declared.name if _is_in_formulas(declared) else ""),
        "value": None if value is None else text,
        "note": note,
        **extra,
    }


def _columns(rows: Rows, titles: Mapping[str, str]) -> Json:
    """Those that are declared, or else all; and those that name the rows."""
    table, columns = rows.table, dict[str, Any]()
    for name, cells in table.cells.items():
        if name in titles or not titles or name.replace("_", " ") in table.names.parts:
            title = titles.get(name) or _column_title(Input(name, "float", None))
            is_whole = cells.is_numeric and not cells.gaps
            columns[title] = as_column(cells.values) if is_whole else list(cells.texts)
    return columns


def _column_title(column: Input) -> str:
    """Its words; or else its name, as a symbol if it begins as one."""
    is_symbol = len(column.name.partition("_")[0]) == 1
    words = f"${column.name}$" if is_symbol else column.name.replace("_", " ")
    return column.description or words


def _is_in_formulas(declared: Input) -> bool:
    """Formulas can name a number only by its symbol or its name, so the table shows one."""
    return declared.is_numeric and (not declared.optional or declared.rules.needed_when == "always")


def input_table(rows: list[Json]) -> list[Table]:
    """Inputs left blank are left out: the steps show what stands in for them."""
    cells: list[list[list[Inline]]] = []
    names: list[list[str]] = []
    group = ""
    for row in rows:
        if row["value"] is None:
            continue
        if row["group"] != group:
            group = row["group"]
            cells.append([[group]])
            names.append([])
        names.append([row["name"], row["symbol"]])
        source = "default" if row["default"] else row.get("source")
        origin = "; ".join(filter(None, [source, row["note"]]))
        symbol = blocks.symbol_cell(row["symbol"])
        note: list[Inline] = [origin]
        note += [" ", {"room": blocks.anchor_of("cites", row["name"])}] * ("is_linked" in row)
        cells.append([[row["description"] or row["name"]], symbol, [row["value"]], note])
    listed = blocks.table(["Input", "Symbol", "Value", "Note"], cells, "llll")
    tables = [listed | {"defines": blocks.defining(names)}] * bool(cells) + _linked_table(rows)
    tables += [row["table"] for row in rows if "table" in row]
    return [each | {"is_inputs": True} for each in tables]


def _linked_table(rows: list[Json]) -> list[Table]:
    """A notebook that an earlier release ran knows them by their files."""
    records = {each.get("title", each["file"]): each for row in rows if (each := row.get("record"))}
    cells: list[list[list[Inline]]] = [[[n], [each["verdict"]]] for n, each in records.items()]
    return [blocks.table(["Linked calculation", "Its verdict"], cells, "ll")] if cells else []
