"""What goes to a worker and comes back. It is all plain data, so no disk need be shared.

Every command reads this module before it starts a worker or shows its help, so it imports little.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

TIME_LIMIT = 600.0  # seconds a case
SPELL = 0.5  # seconds, after which a worker starts no more of the jobs that it was sent


@dataclass(frozen=True)
class Job:
    # The template as JSON, and where it lies on the machine that asks.
    notebook: str
    path: str
    name: str
    case: str
    parameters: dict[str, Any]
    # The extensions wanted beside the record. With none, nothing is typeset or drawn.
    formats: tuple[str, ...] = ()
    # Where its record will go, and the account of what was read to make this job.
    folder: str = "."
    read: tuple[dict[str, Any], ...] = ()
    # For a worker on another machine: the user's files by their whole paths, and the user's home.
    attachments: dict[str, bytes] | None = None
    home: str = ""
    # Whether a pass with conditions is refused.
    strict: bool = False
    # Whether papermill times the cells, as it does in a batch. It is slow to load for one case.
    is_managed: bool = False
    # Whether the formats are wanted only if a check fails.
    if_failing: bool = False


@dataclass(frozen=True)
class Outcome:
    # By extension. The record is last.
    files: dict[str, bytes]

    @classmethod
    def of(cls, record: dict[str, Any], **sheets: bytes) -> "Outcome":
        from calclib.export.record_file import record_bytes

        return cls(sheets | {"json": record_bytes(record)})

    @cached_property
    def record(self) -> dict[str, Any]:
        from calclib.json_text import decoded

        return decoded(self.files["json"])
