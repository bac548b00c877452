"""The commands of a job."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import calclib
from calclib.cli import shared

if TYPE_CHECKING:
    from calclib.jobs import Build

_job = click.argument("job", type=shared.path, default=".")
_VERDICTS = {0: "No check fails", 4: "CONDITIONAL PASS", 1: "FAIL"}
_scheduler = click.option("--scheduler", metavar="ADDRESS", help="Run on this dask scheduler.")


def _report(done: "Build", ending: str) -> int:
    if done.remarks:
        click.echo("\n".join(["", *done.remarks, ""]))
    verdict = _VERDICTS.get(done.exit_status, "INCOMPLETE")
    is_near = done.package.is_relative_to(Path.cwd())
    path = os.path.relpath(done.package) if is_near else done.package
    click.echo(f"Ran {len(done.ran)} of {len(done.verdicts)}. {verdict}. {ending}Open {path}")
    return done.exit_status


@click.command()
@_job
@shared.jobs
@shared.timeout
@_scheduler
def build(job: Path, **options: Any) -> int:
    """Run what is out of date in a job, and bind outputs/package.pdf."""
    return _report(calclib.build(job, announce=click.echo, **options), "")


@click.command()
@_job
def status(job: Path) -> int:
    """Say what is out of date in a job, and why. The exit status is 1 if anything is."""
    found = calclib.status(job)
    for name, reasons in found.items():
        click.echo(f"{name}: {'; '.join(reasons)}.")
    click.echo(
        "Out of date. Run 'calclib build'."
        if found
        else "Up to date. 'calclib build' gives its verdict."
    )
    return int(bool(found))


@click.command()
@click.argument("revision")
@_job
@click.option("--reason", required=True, help="Why, for the history of revisions.")
@shared.jobs
@shared.timeout
@_scheduler
def issue(revision: str, job: Path, reason: str, **options: Any) -> int:
    """Build a job as that revision, and keep it in issued/REVISION."""
    done = calclib.issue(revision, reason, job, announce=click.echo, **options)
    is_issued = done.exit_status in _VERDICTS
    return _report(done, f"Issued revision {revision}. " if is_issued else "Nothing was issued. ")


@click.command()
@click.argument("calculation")
@_job
def offers(calculation: str, job: Path) -> None:
    """List the values to link to in a calculation, record or sheet."""
    rows, group = calclib.offers(calculation, job), ""
    widths = [max(len(row[key]) for row in rows) for key in ("name", "value")]
    for row in rows:
        if row["group"] != group:
            click.echo(f"\n{(group := row['group'])}")
        line = f"  {row['name']:<{widths[0]}}  {row['value']:<{widths[1]}}  {row['description']}"
        click.echo(line.rstrip())
    click.echo(f"\nLink to one as '{rows[0]['name']} from {calculation}'.")
