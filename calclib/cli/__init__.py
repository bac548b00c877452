"""The `calclib` command: its arguments, its messages and its exit status.

Each command imports what it needs when it runs, so that the others, and --help, start at once.
"""

import gc
import io
import sys
import warnings

import click

from calclib.errors import CalcError, GuessWarning, SetAsideWarning
from calclib.progress import is_logged
from calclib.quick_start import start_quickly

__all__ = ["main"]

_INTERRUPTED = 130
_RUNNING_COMMANDS = ("run", "batch", "sweep", "seek", "recheck", "upgrade", "issue")


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a Windows pipe cannot encode every unit or name
            stream.reconfigure(errors="backslashreplace")
    warnings.simplefilter("always", GuessWarning)
    warnings.simplefilter("always", SetAsideWarning)
    warnings.showwarning = lambda message, *_, **__: click.echo(f"Warning: {message}", err=True)
    try:
        if sys.argv[1:2] and sys.argv[1] in _RUNNING_COMMANDS:
            from calclib.workers.pool import warm_up

            warm_up()
        start_quickly()
        from calclib.cli.group import commands

        is_logged.set(True)
        status = commands(prog_name="calclib", standalone_mode=False, windows_expand_args=False)
    except click.ClickException as error:
        error.show()
        if "extra argument" in error.message:
            click.echo('Put quotes round a value that holds a space: -p span "3.6 m"', err=True)
        status = error.exit_code
    except (click.Abort, KeyboardInterrupt):
        click.echo("Interrupted. Finished cases are whole; run it again for the rest.", err=True)
        status = _INTERRUPTED
    except CalcError as error:
        click.echo(str(error), err=True)
        status = 2 if error.status == "invalid" else 3
    except Exception as error:  # Python's own status, 1, would read as "a check failed"
        click.echo(f"calclib could not finish: {type(error).__name__}: {error}", err=True)
        status = 3
    gc.freeze()  # or Python would take a fifth of a second to collect it all before it ends
    sys.exit(status)
