"""The commands that vary an input."""

import io
from pathlib import Path
from typing import Any

import click

import calclib
from calclib.cli import shared
from calclib.cli.shared import Pairs

_MOST_ROWS_PRINTED = 200
_MADE_BY = "calclib sweep"


@click.command()
@click.argument("template")
@click.option(
    "-v",
    "--vary",
    nargs=2,
    multiple=True,
    required=True,
    metavar="NAME VALUES",
    help="'2 ft to 9 ft', or 'a; b; c'. Once or twice.",
)
@click.option("--steps", default=11, show_default=True, help="Values in a range.")
@shared.parameters
@shared.case_files
@shared.output
@shared.jobs
def sweep(
    template: str,
    vary: Pairs,
    pairs: Pairs,
    case_files: tuple[Path, ...],
    output: Path,
    **options: Any,
) -> int:
    """Vary one or two inputs, into sweep.csv and sweep.png."""
    from calclib.batches.summary import csv_lines
    from calclib.export.record_file import exit_status
    from calclib.output_folder import OutputFolder, Owner

    table = calclib.sweep(
        template, shared.by_name(vary), shared.inputs_from(template, case_files, pairs), **options
    )
    picture = io.BytesIO()
    calclib.plot_sweep(table).savefig(
        picture, format="png", dpi=150, metadata={"Software": _MADE_BY}
    )
    cells = table.astype(object).where(table.notna(), None).to_numpy()
    csv = "".join(csv_lines(list(table.columns), lambda: cells)).encode(errors="replace")
    owner = Owner(Path(template).stem, ", ".join(name for name, _ in vary))
    with OutputFolder(output) as folder:
        folder.replace("sweep", owner, {"csv": csv, "png": picture.getvalue()})
    shown = table.loc[:, :"governing"]
    click.echo(shown.to_string(index=False, max_rows=_MOST_ROWS_PRINTED))
    for conditions in filter(None, table["conditions"].unique()[:_MOST_ROWS_PRINTED]):
        click.echo(conditions)
    if (table["status"] == "conditional").any():
        click.echo("The plot counts a conditional pass as passing, and rings it.")
    for message in table["message"][table["status"].isin(["invalid", "error"])].unique()[:5]:
        click.echo(message, err=True)
    click.echo(f"Files: {output / 'sweep'}.*")
    return exit_status(table["status"])


@click.command()
@click.argument("template")
@click.argument("name")
@click.argument("values", required=False)
@click.option("--greatest/--least", default=False, help="Which to find.  [default: least]")
@click.option("--steps", default=25, show_default=True, help="Values in the first scan of a range.")
@shared.parameters
@shared.case_files
@shared.jobs
def seek(
    template: str,
    name: str,
    values: str | None,
    pairs: Pairs,
    case_files: tuple[Path, ...],
    **options: Any,
) -> int:
    """Find the least or greatest value of input NAME that passes.

    VALUES is a range, '1 ft to 20 ft', or a list, 'a; b; c'. By default it is all that the input
    allows. The exit status is 1 if nothing passes, and 4 if that value passes with conditions.
    """
    from calclib.export.record_file import exit_status

    found = calclib.seek(
        template, name, values, shared.inputs_from(template, case_files, pairs), **options
    )
    click.echo(found.message)
    for warning in found.record["warnings"] if found.record else ():
        click.echo(f"  Warning: {warning}")
    return exit_status([found.record["status"] if found.record else "fail"])
