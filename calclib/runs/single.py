"""One case of a template, from its inputs to its job and its outcome."""

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from calclib.account import Entry, Place
from calclib.errors import CalcError, GuessWarning, InputError
from calclib.export.record import record_of_failure
from calclib.inputs.declared import as_typed
from calclib.inputs.links import links_of
from calclib.inputs.sources import packed, plain, sources_of
from calclib.inputs.tables import FileTable, Rows
from calclib.output_folder import Owner
from calclib.runs.run_plan import RunPlan
from calclib.runs.templates import Template, load_template
from calclib.sheet.blocks import Json
from calclib.units import is_quantity
from calclib.workers.jobs import TIME_LIMIT, Job, Outcome
from calclib.workers.pool import shared_worker


@dataclass
class Case:
    name: str
    typed: dict[str, Any]
    # What is already known to be wrong with it, and where it came from ("Row 3").
    faults: list[str] = field(default_factory=list)
    origin: str = ""
    # Cells of its row that are no inputs, for the summary.
    carried: dict[str, Any] = field(default_factory=dict)


def plan_of(
    source: str | Path,
    typed: Json,
    output: Path,
    name: str | None,
    wanted: Sequence[str],
    strict: bool = False,
    case_files: Sequence[Path] = (),
    refusal: CalcError | None = None,
) -> RunPlan:
    template, place, typed = load_template(source), Place.of(output), dict(typed)
    named = None if "case" in template.inputs else typed.pop("case", None)
    case = Case(name or (template.name if named is None else str(named)), typed)
    owner = owner_of(template, case, place, [place.name_of(each) for each in case_files[-1:]])
    rests_on = rested_on(template, typed)
    try:
        job = refusal or job_for(template, case, wanted, strict=strict, folder=output)
    except CalcError as error:
        job = error
    except Exception as error:  # the case's older files must go all the same
        job = CalcError(f"calclib could not finish: {type(error).__name__}: {error}")
    return RunPlan(template.path, template.home, owner, *rests_on, job)


def outcome_of(
    template: Template,
    case: Case,
    formats: Sequence[str] = (),
    *,
    folder: Path | None = None,
    read: Iterable[Entry] = (),
) -> Outcome:
    """Runs a case in a warm worker, and writes nothing. Its inputs came from what was `read`."""
    try:
        job = job_for(template, case, formats, folder=folder)
    except CalcError as error:
        return settled(error, template, case)
    with shared_worker() as worker:
        job = replace(job, read=(*job.read, *read))
        return settled(worker.perform(job, TIME_LIMIT), template, case)


def settled(result: Outcome | CalcError, template: Template, case: Case) -> Outcome:
    if isinstance(result, Outcome):
        return result
    return Outcome.of(record_of_failure(result, template.name, case.name))


def owner_of(template: Template, case: Case, place: Place, source: Sequence[str]) -> Owner:
    """`source` names the table or the case file, if there is one."""
    given = plain(template.sourced | case.typed)

    def setting(name: str) -> str:
        value = given.get(name, template.inputs[name].default)
        return "" if value is None else str(value)

    marks = {
        "project": setting("project"),
        "job": setting("job_number"),
        "file of cases": "".join(source),
    }
    marks["notebook"] = "" if template.is_shipped else place.name_of(template.path)
    return Owner(template.name, case.name, setting("revision"), marks)


def rested_on(template: Template, typed: Json) -> tuple[dict[str, Path], Path | None]:
    """The records that a case links to, and its last issue."""
    given = plain(template.sourced | typed)
    linked = {n: each.path for n, each in links_of(template.inputs, given, template.home).items()}
    return linked, template.files(given).get("previous_issue")


def job_for(
    template: Template,
    case: Case,
    formats: Sequence[str] = (),
    *,
    strict: bool = False,
    folder: Path | None = None,
) -> Job:
    """With its inputs checked, as plain JSON values of their declared types.

    The paths in its record start from `folder`: by default the notebook's, if that is the user's.
    """
    place = Place.of(folder or (Path.cwd() if template.is_shipped else template.home))
    faults = list(case.faults)
    # A table's blank cell gives no value. It only makes the default a condition.
    blanks = {n: each for n, each in sources_of(case.typed).items() if "condition" in each}
    given = {name: each for name, each in case.typed.items() if name not in blanks}
    try:
        sourced = template.followed(template.sourced | given, place)
        typed = plain(sourced)
        read = template.account(typed, place)
        values = template.read(typed)
    except InputError as error:
        faults += str(error).splitlines()
    if faults:
        raise InputError(
            "\n".join(f"{case.origin}, {fault}".removeprefix(", ") for fault in faults)
        )
    # A quantity goes as it was typed, so that the sheet can show how it was read.
    parameters = {
        name: as_typed(each if is_quantity(values[name]) else values[name])
        for name, each in typed.items()
    }
    parameters |= {n: str(v.path) for n in typed if isinstance(v := values[n], FileTable)}
    # By these, the executed notebook finds its files again in a copy of the job.
    files = {
        name: {"text": "", "file": place.name_of(path)}
        for name, path in template.files(typed).items()
        if name in typed and not isinstance(values[name], Rows)
    }
    tables = {n: v for n in typed if isinstance(v := values[n], Rows | FileTable)}
    notes = {n: {"text": v.origin} for n, v in tables.items() if isinstance(v, Rows) and v.origin}
    for name, table in tables.items():
        if table.note and (said := f"{name}: {table.note}") not in template.said:
            template.said.add(said)
            warnings.warn(said, GuessWarning, stacklevel=2)
    sources = notes | (
        {n: each for n, each in blanks.items() if n not in typed} | sources_of(sourced) | files
    )
    return Job(
        template.text,
        str(template.home / template.path.name),
        template.name,
        case.name,
        packed(parameters, sources),
        tuple(formats),
        str(place.folder),
        tuple(read),
        strict=strict,
    )
