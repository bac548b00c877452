"""The inputs that every notebook has: its title block, and how its sheet is shown."""

from calclib.inputs.declared import Input

INPUTS_FROM = "inputs_from"

# Every notebook takes these. A template declares one only to change its default.
SETTINGS = {
    each.name: each
    for each in (
        Input(
            INPUTS_FROM,
            "File",
            None,
            "A record or sheet to take inputs from",
            "Linked calculation",
            optional=True,
        ),
        Input("project", "str", "", "Project"),
        Input("job_number", "str", "", "Job number"),
        Input("subject", "str", "", "Subject; blank for the notebook's title"),
        Input("author", "str", "", "Calculated by"),
        Input("checker", "str", "", "Checked by"),
        Input("date", "str", "", "Date; blank for the day of the run"),
        Input("revision", "str", "", "Revision"),
        Input("logo", "File", "", "Logo, as a PNG, JPEG or SVG file"),
        Input("units", "str", None, "Units of the sheet", choices=("SI", "US"), optional=True),
        Input("paper", "str", "A4", "Paper size", choices=("A4", "Letter")),
        Input("detail", "str", "full", "Detail of the sheet", choices=("full", "summary")),
        Input("word_styles", "File", "", "Word document or template whose styles to take"),
        Input("verified", "File", "", "The office's list of the code values that it has verified"),
        Input("previous_issue", "str", "", "Last issue's sheet or record, to mark what changed"),
    )
}
# They change only what is shown, so a record holds them only if they were given.
PRESENTATION = ("detail", "word_styles", "verified", "previous_issue")


def is_presentation(declared: Input) -> bool:
    """Not a notebook's own input of the same name."""
    name = declared.name
    return name in PRESENTATION and declared.description == SETTINGS[name].description


def is_setting(declared: Input) -> bool:
    if declared.name in PRESENTATION:
        return is_presentation(declared)
    return INPUTS_FROM != declared.name in SETTINGS and declared.kind in ("str", "File")
