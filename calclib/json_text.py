"""JSON that is written and read for every case, where Python's own would be a sixth of the time.

NaN would be written as null, so whatever gives a number must have refused that.
"""

import json
from collections.abc import Collection
from typing import Any

import msgspec


def _plain(value: Any) -> float | str:
    """Of a subclass, such as a choice."""
    return float.__float__(value) if isinstance(value, float) else str.__str__(value)


_encode = msgspec.json.Encoder(enc_hook=_plain).encode


def encoded(value: Any) -> bytes:
    try:
        return _encode(value)
    except UnicodeError:  # half a character, as a file's name may hold
        return json.dumps(value, ensure_ascii=False).encode(errors="replace")


def each_encoded(values: Collection[Any]) -> list[bytes]:
    try:
        return [*map(_encode, values)]
    except UnicodeError:
        return [*map(encoded, values)]


def as_jupyter_saves(notebook: Any) -> bytes:
    in_order = msgspec.to_builtins(notebook, enc_hook=_plain, order="sorted")
    return msgspec.json.format(encoded(in_order), indent=1) + b"\n"


def decoded(text: str | bytes) -> Any:
    return msgspec.json.decode(text.encode(errors="replace") if isinstance(text, str) else text)
