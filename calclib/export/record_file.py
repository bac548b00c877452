"""A record as a file, and as an exit status."""

import json
from collections.abc import Iterable
from typing import Any

from calclib.account.digests import Json

EXIT_STATUS = {"pass": 0, "unchecked": 0, "skipped": 0, "conditional": 4, "fail": 1}
EXIT_STATUS |= {"invalid": 2, "incomplete": 2, "error": 3}
_encoded = json.JSONEncoder(
    ensure_ascii=False, check_circular=False, allow_nan=False, separators=(",\n", ": ")
).encode


def exit_status(statuses: Iterable[str]) -> int:
    """Of several cases: that of the worst."""
    return max((EXIT_STATUS[each] for each in statuses), key=(0, 4, 1, 2, 3).index, default=0)


def record_text(record: Json) -> str:
    """A line for each input, value and check. Indenting deeper would need Python's slow encoder."""

    def spread(part: Any) -> str:
        text = _encoded(part)  # within a string, a newline is escaped
        if not (part and isinstance(part, dict | list)):
            return text
        lines = text[1:-1].split("},\n")
        if len(lines) != len(part):  # its entries are not all flat dictionaries
            pieces = ({n: part[n]} for n in part) if isinstance(part, dict) else ([n] for n in part)
            body = ",\0".join(_encoded(each)[1:-1] for each in pieces)
        else:
            body = "},\0".join(lines)
        return f"{text[0]}\0{body}\n {text[-1]}".replace(",\n", ", ").replace("\0", "\n  ")

    return "{\n" + ",\n".join(f' "{key}": {spread(each)}' for key, each in record.items()) + "\n}\n"
