"""JSON that is written and read for every case, where Python's own would be a sixth of the time."""

import json
from collections.abc import Collection
from typing import Any, Literal

import orjson


def encoded(value: Any, *, indent: Literal[2, None] = None, sort_keys: bool = False) -> bytes:
    """Its numbers must be finite."""
    try:
        option = orjson.OPT_INDENT_2 * bool(indent) | orjson.OPT_SORT_KEYS * sort_keys
        return orjson.dumps(value, float.__float__, option)
    except TypeError:  # such as a number past 64 bits, or half a character from a file's name
        text = json.dumps(value, ensure_ascii=False, indent=indent, sort_keys=sort_keys)
        return text.encode(errors="replace")


def each_encoded(values: Collection[Any]) -> list[bytes]:
    try:
        return [*map(orjson.dumps, values)]
    except TypeError:
        return [*map(encoded, values)]


def decoded(text: str | bytes) -> Any:
    try:
        return orjson.loads(text)
    except ValueError:  # the same half characters, in a notebook of release dcb8652
        return json.loads(text)
