"""The commands that help to begin."""

from pathlib import Path

import click

import calclib
from calclib.cli import shared


@click.command("list")
def list_templates() -> None:
    """List the shipped templates."""
    for name, title in calclib.list_templates().items():
        click.echo(f"{name:<18}{title}")


@click.command()
@click.argument("template")
@click.option("-o", "--output", type=shared.path, help="Write a blank workbook (.xlsx) for them.")
def inputs(template: str, output: Path | None) -> None:
    """List a template's inputs."""
    from rich.console import Console
    from rich.table import Table

    if output:
        click.echo(f"Wrote {calclib.blank_workbook(template, output)}")
        return
    table = Table(box=None, pad_edge=False)
    table.add_column("Input", no_wrap=True)
    table.add_column("Default")
    table.add_column("Description")
    group = ""
    for row in sorted(calclib.describe_inputs(template), key=lambda n: n["group"] == "Title block"):
        if row["group"] not in ("", group):
            group = row["group"]
            table.add_row("", "", f"\n{group}", style="bold")
        unit = f"in {row['unit']} if no unit is given" if row["unit"] else ""
        about = "; ".join(filter(None, [row["description"], row["allowed"], unit]))
        table.add_row(row["name"], row["default"], ". ".join(filter(None, [about, row["rules"]])))
    Console(markup=False, highlight=False, emoji=False).print(table)


@click.command()
@click.argument("template")
@click.argument("path", type=shared.path)
def new(template: str, path: Path) -> None:
    """Copy a template to work in. 'calclib new job FOLDER' copies the example job."""
    click.echo(f"Wrote {calclib.new(template, path)}")


@click.command()
@click.argument("old", type=shared.path)
@click.argument("new", type=shared.path)
def upgrade(old: Path, new: Path) -> None:
    """Write today's template with all that you typed into your copy."""
    done = calclib.upgrade(old, new)
    click.echo(f"Wrote {done.path}, from today's {done.template}.")
    for title, lines in (
        ("Your inputs:", [", ".join(done.typed)] * bool(done.typed)),
        ("Carried over:", done.carried),
        ("Not carried over. Each is a condition until you delete its cell:", done.kept),
        ("Different since your copy was taken:", done.notes),
    ):
        if lines:
            click.echo("\n  ".join([title, *lines]))
    click.echo(shared.outcome(done.record))


@click.command(context_settings={"ignore_unknown_options": True})
@click.argument("options", nargs=-1, type=click.UNPROCESSED, metavar="[JUPYTER_OPTIONS]...")
def lab(options: tuple[str, ...]) -> int:
    """Open JupyterLab here, with the examples in notebooks/.

    JUPYTER_OPTIONS, such as --no-browser, go to JupyterLab.
    """
    from calclib.jupyter import start_lab

    return 3 if start_lab.lab(Path.cwd(), options) else 0
