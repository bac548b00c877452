"""What can still be told from a case file that does not parse."""

import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from calclib.account.digests import Json
from calclib.errors import InputError
from calclib.files import read_text

_NAMING_LINE = re.compile(
    r"""(?m)(?:^|[{,]|^\s+(?="))\s*["']?(case|revision|previous_issue|inputs_from)["']?\s*:[ \t]*"""
    r"""["']?([^"'\r\n]*?[^"'\s])(?:["']|\s*$|\s+#)"""
)


def salvaged(files: Sequence[Path], pairs: Json) -> Json | None:
    """Whose files the run would replace, and what it rests on.

    None unless the case is certain.
    """
    known: Json = {}
    for file in files:
        text = None
        with suppress(InputError):
            text = read_text(file)
        found = _NAMING_LINE.findall(text or "")
        names = {value for name, value in found if name == "case"}
        if text is None or len(names) != bool(re.search(r"""\bcase["']?\s*[:=]""", text)):
            return pairs if "case" in pairs else None
        for name, value in found:
            is_beside = name in ("previous_issue", "inputs_from") and (file.parent / value).exists()
            known[name] = str(file.parent / value) if is_beside else value
    return known | pairs
