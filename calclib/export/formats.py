"""The formats of a sheet."""

from collections.abc import Iterable

from calclib.errors import InputError

WRITERS = {"html": "html:html_sheet", "pdf": "pdf:pdf_sheet", "docx": "word:word_sheet"}
FORMATS = ("html", "pdf")  # those that are made unless others are asked for
EVERY_FORMAT = tuple(WRITERS)


def read_formats(formats: str | Iterable[str]) -> tuple[str, ...]:
    names = formats.split(",") if isinstance(formats, str) else formats
    wanted = tuple(name.strip().lower() for name in names if name.strip())
    for name in wanted:
        if name not in EVERY_FORMAT:
            raise InputError(
                f"format: '{name}' is not offered. Choose html, pdf or docx, or several: pdf,docx."
            )
    return wanted
