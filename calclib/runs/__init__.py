"""Templates, case files, and running one case."""

from typing import TYPE_CHECKING

from calclib.lazy import on_first_use

if TYPE_CHECKING:
    from calclib.runs.blank import blank_workbook
    from calclib.runs.case_files import read_case
    from calclib.runs.one_run import run
    from calclib.runs.templates import Template, describe_inputs, load_template, new

__all__ = [
    "Template",
    "blank_workbook",
    "describe_inputs",
    "load_template",
    "new",
    "read_case",
    "run",
]
__getattr__ = on_first_use(__name__)
