"""Runs Typst, for PDFs and for the pictures of a Word sheet."""

import tempfile
import threading
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import typst

from calclib.errors import CalcError
from calclib.export.fonts import typst_fonts

_BYTES_TO_A_FORGETTING, _MOST_FORGETTINGS = 250_000, 4
_ONE_AT_A_TIME = threading.Lock()


@cache
def _compiler(fonts: typst.Fonts) -> Any:
    """A new one would build its library, and parse the layout, again."""
    return typst.Compiler(font_paths=fonts)


def run_typst(program: bytes, files: Mapping[str, bytes], characters: str, **options: Any) -> bytes:
    """All goes in as files whose names recur. Typst then reuses the layout of whatever the last
    sheet had too; and it would crash at the 65,536th name, or source without a name, in a process.
    """
    compiler = _compiler(typst_fonts(characters))
    with _ONE_AT_A_TIME, tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        folder = Path(scratch)
        for name, content in {"main.typ": program, "empty.typ": b"", **files}.items():
            (folder / name).write_bytes(content)
        try:
            made = compiler.compile(folder / "main.typ", root=folder, **options)
        except typst.TypstError as error:
            raise CalcError(
                f"The sheet could not be typeset: {error.message}. Check the notebook's pictures "
                "and maths, or ask for '--format html' alone."
            ) from error
        # Typst keeps what it lays out for ten compilations, which for long sheets is 800 MB.
        for _ in range(min(len(made) // _BYTES_TO_A_FORGETTING, _MOST_FORGETTINGS)):
            compiler.compile(folder / "empty.typ", format="svg")
        return made
