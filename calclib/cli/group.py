"""All the commands under one name."""

import click

import calclib
from calclib.cli import job_commands, review_commands, run_commands, start_commands, study_commands


@click.group(
    commands=[
        *(
            start_commands.list_templates,
            start_commands.inputs,
            start_commands.new,
            start_commands.upgrade,
            start_commands.lab,
        ),
        *(run_commands.run, run_commands.batch, run_commands.draft_map, run_commands.export),
        *(job_commands.build, job_commands.status, job_commands.issue, job_commands.offers),
        *(study_commands.sweep, study_commands.seek),
        *(review_commands.diff, review_commands.recheck, review_commands.package),
        review_commands.verify,
    ],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(calclib.__version__)
def commands() -> None:
    """Calculation notebooks and the calc sheets made from them.

    TEMPLATE is a shipped template's name or the path of any notebook.

    Exit status: 0 no check failed, 1 a check failed, 2 bad input, 3 could not finish,
    4 a pass with conditions.
    """
