"""The commands for a checker."""

import itertools
from pathlib import Path
from typing import TYPE_CHECKING

import click

import calclib
from calclib.cli import shared
from calclib.errors import InputError

if TYPE_CHECKING:
    from calclib.review import Differences

_MOST_VALUES_PRINTED = 15  # for each case; the HTML page has them all
_page = click.option(
    "-o", "--output", "--html", "page", type=shared.path, help="Write an HTML page too."
)


def _show(found: "Differences", page: Path | None) -> None:
    from calclib.output_folder import Owner, replace_file

    if page:  # first, since a pager that is closed early ends the command
        page = page if page.suffix.lower() in (".html", ".htm") else page / "differences.html"
        replace_file(page, Owner("differences"), found.html().encode(errors="replace"))
    for case, own in itertools.groupby(found.changes, key=lambda change: change.case):
        click.echo(f"{case}:")
        values = 0
        for change in own:
            values += change.kind == "value"
            if values <= _MOST_VALUES_PRINTED or change.kind != "value":
                turned = "  (turned)" * change.has_turned
                click.echo(
                    f"  {change.kind:<7} {change.name}: {change.before} -> {change.after}{turned}"
                )
        if values > _MOST_VALUES_PRINTED:
            click.echo(
                f"  and {values - _MOST_VALUES_PRINTED} more values, which -o writes to a page."
            )
    if found.turned:
        click.echo(f"The verdict turned in: {', '.join(found.turned)}.")
    if page:
        click.echo(f"Wrote {page}")


@click.command()
@click.argument("before", type=shared.path)
@click.argument("after", type=shared.path)
@_page
def diff(before: Path, after: Path, page: Path | None) -> int:
    """Compare two records, sheets or output folders. The exit status is 1 if they differ."""
    found = calclib.diff(before, after)
    _show(found, page)
    click.echo(" ".join(["No differences." if found.same else "They differ.", *found.notes]))
    return 0 if found.same else 1


@click.command()
@click.argument("source", type=shared.path)
@click.option("--template", help="The notebook that made it, or the folder of a job's notebooks.")
@_page
def recheck(source: Path, template: str | None, page: Path | None) -> int:
    """Run a sheet, package or folder again, and compare it.

    The exit status is 1 if it differs, was altered or is out of date, and 4 if a part was not run.
    """
    found = calclib.recheck(source, template)
    _show(found, page)
    for title, lines in (("Comments and stamps:", found.comments), ("Not run:", found.not_run)):
        if lines:
            click.echo("\n  ".join([title, *lines]))
    kinds = {change.kind for change in found.changes}
    total, said = found.count_run + len(found.not_run), []
    if total > 1 or found.not_run:
        said += [f"{found.count_run} of {total} calculations were run again."]
    if found.count_run:
        said += ["The results DIFFER." if kinds - {"page", "source"} else "The results agree."]
    whole = "A sheet" if total > 1 else "The sheet"
    said += [f"{whole} is OUT OF DATE."] * ("source" in kinds)
    if "page" in kinds:
        said += [f"{'A page' if total > 1 else whole} has been ALTERED."]
    elif found.are_pages_compared:
        said += ["It reads as it did when it was made."]
    is_plain = found.same and not found.not_run
    notes = found.notes or ["The template and calclib are unchanged."] * is_plain
    click.echo("\n".join([" ".join(said), *notes]))
    return 0 if is_plain else 4 if found.same else 1


@click.command()
@click.argument("sources", nargs=-1, required=True, type=shared.path)
@click.option("-o", "--output", type=shared.path, help="[default: package.pdf]")
@click.option("--format", "kind", type=click.Choice(["pdf", "docx"]), help="Which sheets to bind.")
@click.option("--title", default="Calculation package", help="For the cover.")
def package(sources: tuple[Path, ...], output: Path | None, kind: str | None, title: str) -> int:
    """Bind sheets, folders and other PDFs into one PDF or Word file."""
    from calclib.export.record_file import exit_status
    from calclib.review.front_matter import tally, verdict_word
    from calclib.review.records import conditions_of

    output = output or Path(f"package.{kind or 'pdf'}")
    if kind and (kind == "docx") != (output.suffix.lower() == ".docx"):
        raise InputError(f"{output} does not suit '--format {kind}'. End its name in .{kind}.")
    records = calclib.package(sources, output, title)
    for record in records:
        if remarks := conditions_of(record) or record.get("message", "").splitlines()[:1]:
            lead = "It holds only if: " * bool(conditions_of(record))
            click.echo(f"{record['case']}: {verdict_word(record)}. {lead}{' '.join(remarks)}")
    passes = sum(record["status"] == "pass" for record in records)
    is_plain = all(verdict_word(record) == "PASS" for record in records)
    counts = f"{passes} of {len(records)} cases pass" + ("" if is_plain else f": {tally(records)}")
    click.echo(f"Wrote {output}. {counts}.")
    return exit_status(record["status"] for record in records)


@click.command()
@click.argument("sources", nargs=-1, required=True, type=shared.path)
@click.option("-o", "--output", type=shared.path, default="verified.csv", show_default=True)
def verify(sources: tuple[Path, ...], output: Path) -> int:
    """List sheets' unconfirmed code values, for an office to verify."""
    from calclib.review.to_verify import list_to_verify

    click.echo(
        f"Added {list_to_verify(sources, output)} rows to {output}. Fill in 'verified by' and "
        "'date' on each that you have checked against the standard. Sheets take the file as "
        "the input 'verified'; a job takes the verified.csv in its folder."
    )
    return 0
