"""Calculation notebooks that replace the bridge engineer's spreadsheet."""

import importlib
from typing import TYPE_CHECKING

from calclib.errors import CalcError, InputError
from calclib.lazy import on_first_use

if TYPE_CHECKING:
    from IPython.core.interactiveshell import InteractiveShell

    from calclib.batches import batch
    from calclib.export import export_notebook
    from calclib.form import Form
    from calclib.inventories import draft_map
    from calclib.jobs import build, issue, offers, status
    from calclib.memory import remembered
    from calclib.review import diff, export_record, package, recheck
    from calclib.runs import (
        blank_workbook,
        describe_inputs,
        new,
        read_case,
        run,
    )
    from calclib.shipped import list_templates
    from calclib.studies import plot_sweep, seek, sweep
    from calclib.upgrades import upgrade

__version__ = "0.1.0"
__all__ = [
    "CalcError",
    "Form",
    "InputError",
    "batch",
    "blank_workbook",
    "build",
    "describe_inputs",
    "diff",
    "draft_map",
    "export_notebook",
    "export_record",
    "issue",
    "list_templates",
    "new",
    "offers",
    "package",
    "plot_sweep",
    "read_case",
    "recheck",
    "remembered",
    "run",
    "seek",
    "status",
    "sweep",
    "upgrade",
]
__getattr__ = on_first_use(__name__)


def load_ipython_extension(shell: "InteractiveShell") -> None:
    """Called by `%load_ext calclib`."""
    for name in ("sheet.magics", "sheet.old_copies", "sheet.figures", "jobs.opened"):
        importlib.import_module(f"calclib.{name}").install(shell)
