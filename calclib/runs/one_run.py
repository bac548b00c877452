"""Runs one case and writes its files. The worker reads the inputs, so only it need load pint."""

import pkgutil
import sys
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from calclib.account.digests import Json
from calclib.errors import CalcError, InputError
from calclib.export.case_files import CaseFiles
from calclib.export.formats import FORMATS, read_formats
from calclib.files import stem_in
from calclib.output_folder import OutputFolder
from calclib.runs.folder_lock import require_unclaimed
from calclib.runs.run_plan import RunPlan
from calclib.runs.summary_files import withdraw_summary
from calclib.workers.jobs import TIME_LIMIT, Job, Outcome
from calclib.workers.pool import shared_worker

_DEEPEST = 9


def run(
    template: str | Path,
    inputs: Mapping[str, Any] | None = None,
    output: str | Path = "outputs",
    *,
    case: str | None = None,
    formats: str | Iterable[str] = FORMATS,
    timeout: float | None = TIME_LIMIT,
    strict: bool = False,
    case_files: Sequence[Path] = (),
) -> Json:
    """Run one case and return its record. Bad input and errors are statuses in the record.

    With `strict`, a pass that has conditions is invalid. `case_files` are where the inputs came
    from, so that a package can tell when they have been edited.
    """
    wanted, folder = ("ipynb", *read_formats(formats)), Path(output)
    given = template, dict(inputs or {}), folder, case, wanted, strict, case_files
    return _recorded(_reading("single:plan_of", *given), folder, wanted, timeout, case_files)


def read_cases(template: str | Path, files: Sequence[Path]) -> Json:
    read = [_reading("case_files:read_case", template, each) for each in files]
    return {name: value for each in read for name, value in each.items()}


def record_failure(
    error: CalcError,
    template: str | Path,
    known: Json,
    output: Path,
    case: str | None,
    formats: str | Iterable[str],
) -> Json:
    """For a run whose inputs could not all be read, so that no older sheet stands in for it."""
    wanted = ("ipynb", *read_formats(formats))
    plan = _reading("single:plan_of", template, known, output, case, wanted, False, (), error)
    return _recorded(plan, output, wanted, None, ())


def _reading(function: str, *arguments: Any) -> Any:
    """Here, if this process has pint already, or if an argument is more than plain data."""
    name = f"{__package__}.{function}"
    if "calclib.units" in sys.modules or not _is_plain(arguments):
        return pkgutil.resolve_name(name)(*arguments)
    with shared_worker() as worker:
        return worker.call(name, *arguments)


def _is_plain(value: Any, depth: int = 0) -> bool:
    """By its very type, since a worker does not have the classes of the user's script."""
    if type(value) in (list, tuple, dict):
        parts = value.items() if type(value) is dict else value
        return depth < _DEEPEST and all(_is_plain(each, depth + 1) for each in parts)
    return type(value) in (str, int, float, bool, type(None), type(Path()), InputError)


def _recorded(
    plan: RunPlan,
    output: Path,
    wanted: Sequence[str],
    timeout: float | None,
    case_files: Sequence[Path],
) -> Json:
    with OutputFolder(output) as folder:
        given = folder.account_of(case_files)
        files = CaseFiles(folder, stem_in(output, plan.owner.case), plan.owner)
        listed_as = folder.line(files.stem).get("status")
        require_unclaimed(output, files.stem)
        files.spare(plan.linked, plan.last_issue)
        files.clear_for(plan.notebook, wanted)
        outcome = _outcome_of(plan, timeout)
        require_unclaimed(output, files.stem)  # again: a batch may have started meanwhile
        files.clear_for(plan.notebook, wanted)
        listed = {"status": listed_as} if listed_as == outcome.record["status"] else {}
        files.store(outcome.record, outcome.files, plan.home, given=given, **listed)
        if listed_as and not listed:
            withdraw_summary(folder, f"it lists {plan.owner.case} as {listed_as}")
    return outcome.record


def _outcome_of(plan: RunPlan, timeout: float | None) -> Outcome:
    result: Job | Outcome | CalcError = plan.job
    if isinstance(result, Job):
        with shared_worker() as worker:
            result = worker.perform(result, timeout)
    if isinstance(result, Outcome):
        return result
    from calclib.export.record import record_of_failure

    return Outcome.of(record_of_failure(result, plan.owner.template, plan.owner.case))
