"""What must be known of a template and its inputs to run one case and write its files."""

from dataclasses import dataclass
from pathlib import Path

from calclib.errors import CalcError
from calclib.output_folder import Owner
from calclib.workers.jobs import Job


@dataclass(frozen=True)
class RunPlan:
    notebook: Path
    home: Path
    owner: Owner
    # What it rests on.
    linked: dict[str, Path]
    last_issue: Path | None
    job: Job | CalcError
