"""The options and the wording that commands share."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from calclib.errors import InputError
from calclib.workers.jobs import TIME_LIMIT

Json = dict[str, Any]
Pairs = tuple[tuple[str, str], ...]

path = click.Path(path_type=Path)
parameters = click.option(
    "-p", "--parameter", "pairs", nargs=2, multiple=True, metavar="NAME VALUE", help="Set an input."
)
case_files = click.option(
    "-f",
    "--file",
    "case_files",
    type=path,
    multiple=True,
    help="Inputs as YAML or JSON. A later file overrides an earlier, and -p both.",
)
output = click.option(
    "-o", "--output", type=path, default="outputs", show_default=True, help="Folder for the files."
)
formats = click.option(
    "--format", "formats", default="html,pdf", show_default=True, help="Any of html, pdf and docx."
)
jobs = click.option(
    "--jobs", type=click.IntRange(1, 256), help="Cases at a time.  [default: one a core]"
)
timeout = click.option(
    "--timeout",
    type=click.FloatRange(0, min_open=True),
    default=TIME_LIMIT,
    show_default=True,
    help="Seconds allowed for a case.",
)
strict = click.option("--strict", is_flag=True, help="A pass with conditions is invalid.")


def inputs_from(template: str, files: Sequence[Path], pairs: Pairs) -> dict[str, Any]:
    from calclib.runs.one_run import read_cases

    return read_cases(template, files) | by_name(pairs)


def by_name(pairs: Pairs) -> dict[str, str]:
    found: dict[str, str] = {}
    for name, value in pairs:
        if found.setdefault(name, value) != value:
            raise InputError(f"{name} is given twice, as '{found[name]}' and '{value}'. Give one.")
    return found


def outcome(record: Json) -> str:
    from calclib.sheet.checks import verdict_of

    if record["message"]:
        lines = [f"{record['status'].upper()}.", *record["message"].splitlines()]
    else:
        conditions = record.get("conditions", ())
        lines = [". ".join(verdict_of(record["checks"], conditions))]
        lines += [f"Condition: {each['text']}" for each in conditions]
    lines += [f"Warning: {warning}" for warning in record["warnings"]]
    return f"{record['case']}: " + "\n  ".join(lines)


def report(record: Json, stem: Path) -> int:
    from calclib.export.record_file import EXIT_STATUS

    click.echo(outcome(record), err=bool(record["message"]))
    if not record["message"]:
        click.echo(f"Files: {stem}.*")
    return EXIT_STATUS[record["status"]]
