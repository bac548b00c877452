"""The commands that make sheets."""

import warnings
from pathlib import Path
from typing import Any

import click

import calclib
from calclib.cli import shared
from calclib.cli.shared import Pairs
from calclib.errors import InputError
from calclib.progress import Meter

_EVERY_CASE_UP_TO = 100  # in a larger batch, only faults are printed


@click.command()
@click.argument("template")
@shared.parameters
@shared.case_files
@shared.output
@shared.formats
@shared.timeout
@shared.strict
@click.option("--case", help="Name of the case and its files.  [default: the template's]")
def run(
    template: str, pairs: Pairs, case_files: tuple[Path, ...], output: Path, **options: Any
) -> int:
    """Run one case: a notebook, its sheets and its record."""
    from calclib.files import stem_in
    from calclib.runs.broken_case_files import salvaged
    from calclib.runs.one_run import record_failure

    try:
        inputs = shared.inputs_from(template, case_files, pairs)
    except InputError as error:
        known = salvaged(case_files, dict(pairs))
        if known is None and not options["case"]:  # so no case's files can be told to be its own
            raise
        record = record_failure(
            error, template, known or {}, output, options["case"], options["formats"]
        )
    else:
        record = calclib.run(template, inputs, output, case_files=case_files, **options)
    return shared.report(record, output / stem_in(output, record["case"]))


@click.command()
@click.argument("template")
@click.argument("cases", type=shared.path)
@shared.parameters
@shared.output
@shared.formats
@shared.jobs
@shared.timeout
@shared.strict
@click.option("--results-only", is_flag=True, help="Write only the records and the summaries.")
@click.option(
    "--sheets",
    type=click.Choice(["all", "attention"]),
    default="all",
    show_default=True,
    help="With attention, only the cases that fail get sheets.",
)
@click.option("--worksheet", help="The worksheet to read.")
@click.option(
    "--carry",
    multiple=True,
    metavar="COLUMN",
    help="Copy a column that is no input to the summary; '*' for all.",
)
@click.option("--map", type=shared.path, help="How the table's own columns become inputs.")
@click.option("--fresh", is_flag=True, help="Run every case, even those already finished.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this dask.distributed scheduler.")
def batch(template: str, cases: Path, pairs: Pairs, output: Path, **options: Any) -> int:
    """Run a case for each row of a table. -p sets what the table leaves out."""
    from calclib.batches.batch_run import Options, finished
    from calclib.batches.entries import VERDICTS

    count = 0

    def show(record: shared.Json, total: int) -> None:
        nonlocal count
        count += 1
        is_a_fault = record["status"] in ("invalid", "error")
        if total <= _EVERY_CASE_UP_TO or is_a_fault:
            meter.make_way()
            click.echo(f"[{count}/{total}] {shared.outcome(record)}")

    given, chosen = shared.by_name(pairs), Options(**options)
    with (
        Meter() as meter,
        warnings.catch_warnings(),
    ):
        warnings.showwarning = lambda message, *_, **__: click.echo(f"Warning: {message}")
        with finished(template, cases, given, output, chosen, meter, show, click.echo) as done:
            counts = done.summary.verdicts
    if done.resumed:
        click.echo(f"{done.resumed} already finished and unchanged, and were not run again.")
    tally = ", ".join(f"{counts[each]} {each}" for each in VERDICTS if counts[each])
    click.echo(f"{tally}. Open {output / 'index.html'}")
    return done.summary.exit_status


@click.command("map")
@click.argument("template")
@click.argument("table", type=shared.path)
@click.option(
    "-o", "--output", type=shared.path, default="map.yaml", show_default=True, help="Its file."
)
@click.option("--worksheet", help="The worksheet to read.")
def draft_map(template: str, table: Path, output: Path, worksheet: str | None) -> None:
    """Draft a map from a table's headers and values, for batch --map."""
    drafted = calclib.draft_map(template, table, output, worksheet=worksheet)
    click.echo(drafted.read_text(encoding="utf-8"))
    click.echo(f"Wrote {output}. It is a guess: correct it, then run the batch with --map {output}")


@click.command()
@click.argument("notebook", type=shared.path)
@click.option(
    "-o", "--output", type=shared.path, help="Folder for the files.  [default: the notebook's]"
)
@shared.formats
@click.option("--template", help="For a record: its notebook, if that is not a shipped template.")
def export(notebook: Path, output: Path | None, formats: str, template: str | None) -> int:
    """Make the sheets of a notebook that has been run, or of a record."""
    is_record = notebook.suffix.lower() == ".json"
    if output if is_record else template:
        raise InputError("--template is for a record, and -o for a notebook. Leave it out.")
    if is_record:
        record = calclib.export_record(notebook, template, formats)
    else:
        record = calclib.export_notebook(notebook, output, formats)
    return shared.report(record, (output or notebook.parent) / notebook.stem)
