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
    return "{\n" + ",\n".join(f' "{key}": {_spread(n)}' for key, n in record.items()) + "\n}\n"


def _spread(part: Any) -> str:
    text = _encoded(part)  # within a string, a newline or a null is escaped
    if not (part and isinstance(part, dict | list)):
        return text
    end = "}" * (text[-2] == "}")
    lines = text[1:-1].split(f"{end},\n")
    if len(lines) != len(part):  # its entries are not all flat
        pieces = ({n: part[n]} for n in part) if isinstance(part, dict) else ([n] for n in part)
        lines, end = [_encoded(each)[1:-1] for each in pieces], ""
    body = f"{end},\0".join(lines).replace(",\n", ", ").replace("\0", "\n  ")
    return f"{text[0]}\n  {body}\n {text[-1]}"
