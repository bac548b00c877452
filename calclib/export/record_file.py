"""A record as a file, and as an exit status."""

from collections.abc import Iterable
from typing import Any

from calclib.account.digests import Json
from calclib.json_text import each_encoded, encoded

EXIT_STATUS = {"pass": 0, "unchecked": 0, "skipped": 0, "conditional": 4, "fail": 1}
EXIT_STATUS |= {"invalid": 2, "incomplete": 2, "error": 3}


def exit_status(statuses: Iterable[str]) -> int:
    """Of several cases: that of the worst."""
    return max((EXIT_STATUS[each] for each in statuses), key=(0, 4, 1, 2, 3).index, default=0)


def record_bytes(record: Json) -> bytes:
    """A line for each input, value and check."""
    parts = (b' "%b": %b' % (key.encode(), _spread(part)) for key, part in record.items())
    return b"{\n%b\n}\n" % b",\n".join(parts)


def _spread(part: Any) -> bytes:
    if part and isinstance(part, dict):
        pairs = zip(each_encoded(part), each_encoded(part.values()), strict=True)
        return b"{\n  %b\n }" % b",\n  ".join(map(b": ".join, pairs))
    if part and isinstance(part, list):
        return b"[\n  %b\n ]" % b",\n  ".join(each_encoded(part))
    return encoded(part)
