"""Reading and writing files without leaving half of one behind."""

import hashlib
import math
import os
import re
import time
import unicodedata
import uuid
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeVar

import charset_normalizer

from calclib.errors import CalcError, GuessWarning, InputError

_WINDOWS_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)
_LONGEST_STEM_BYTES = 120
_LONGEST_PATH = 259  # on Windows, to which any folder may be copied
_DIGEST_LENGTH = 8
_MOST_BYTES = 100_000_000
_PAUSES = (0.02, 0.05, 0.1, 0.2, 0.4, 0.6, 0.8)  # seconds
_ABANDONED_SECONDS = 60
_Result = TypeVar("_Result")
# Each with its head start. One ² in a short file is as good Chinese as it is Western text.
_ENCODINGS = {"utf_8": 2.0, "cp1252": 0.5} | dict.fromkeys(
    ["utf_16", "utf_16_le", "utf_16_be", "utf_32", "cp1251", "cp932", "gb18030"], 0.0
)


def patiently(change: Callable[[], _Result]) -> _Result:
    """On Windows, a virus scanner or OneDrive holds a new file for a moment."""
    for pause in _PAUSES:
        try:
            return change()
        except PermissionError:
            time.sleep(pause)
    return change()


@contextmanager
def in_place_of(path: Path) -> Iterator[Path]:
    """A file to write at leisure, which takes the path's place only when it is whole."""
    partial = path.with_name(f".{uuid.uuid4().hex[:8]}.part")
    try:
        if not path.parent.is_dir():
            path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield partial
            patiently(lambda: partial.replace(path))
        except BaseException:
            partial.unlink(missing_ok=True)
            raise
    except OSError as error:
        raise cannot_change(path, error) from error


def write_atomically(path: Path, content: str | bytes | Iterable[str]) -> None:
    """A reader sees all of it or none. Text may come in pieces, to spare memory."""
    pieces = [content] if isinstance(content, str | bytes) else content
    with in_place_of(path) as partial, partial.open("wb") as file:
        file.writelines(p if isinstance(p, bytes) else p.encode(errors="replace") for p in pieces)


def remove(path: Path) -> None:
    try:
        patiently(lambda: path.unlink(missing_ok=True))
    except OSError as error:
        raise cannot_change(path, error) from error


def remove_abandoned(folder: Path) -> None:
    """The half-written files of a process that was killed."""
    with suppress(OSError), os.scandir(folder) as entries:
        for entry in entries:
            is_partial = re.fullmatch(r"\.[0-9a-f]{8}\.part", entry.name)
            if is_partial and entry.stat().st_mtime < time.time() - _ABANDONED_SECONDS:
                Path(entry.path).unlink()


def cannot_change(path: Path, error: OSError) -> CalcError:
    if file := next((each for each in path.parents if each.is_file()), None):
        return InputError(f"Cannot write {path}: {file} is a file. Give a folder.")
    if os.name == "nt" and _length(path.parent) + len("/.12345678.part") > _LONGEST_PATH:
        return InputError(f"Cannot write {path}: the path is too long. Choose a shallower folder.")
    return CalcError(
        f"Cannot write {path}: {error.strerror}. Close any program that has it open, check that "
        "the folder can be written to and has room, or choose another folder."
    )


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            raw = file.read(_MOST_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise InputError(f"Cannot read {path}: {cause}. Check the path.") from error
    if len(raw) > _MOST_BYTES:
        raise InputError(f"{path} is past the limit of 100 MB. Check the path, or split the file.")
    return raw


def read_text(path: Path, *, warn: bool = False) -> str:
    """`warn` tells the user if the encoding had to be guessed."""
    raw = read_bytes(path)
    try:
        text, note = decoded(raw)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    if note and warn:
        warnings.warn(note, GuessWarning, stacklevel=2)
    return text


def decoded(raw: bytes) -> tuple[str, str]:
    """The text, and a note for the user if its encoding had to be guessed."""
    readings = charset_normalizer.from_bytes(
        raw, cp_isolation=list(_ENCODINGS), threshold=math.inf, preemptive_behaviour=False
    )
    ranked = sorted(
        (each.chaos - _ENCODINGS[name], name, str(each).lstrip("\ufeff").rstrip("\0\x1a"))
        for each in readings
        for name in each.could_be_from_charset
    )
    remedy = "Save it as UTF-8 text (in Excel: Save As, CSV UTF-8)."
    if not ranked or "\0" in ranked[0][2]:
        raise InputError(f"it is not text. {remedy}")
    _, encoding, text = ranked[0]
    note = f"The file is not UTF-8, and was read as {encoding}. If names look wrong: {remedy}"
    return text, "" if encoding.startswith("utf") else note


def file_stem(name: str, most_bytes: int | None = _LONGEST_STEM_BYTES) -> str:
    """A name made safe as a file name on Windows, macOS and Linux."""
    stem = re.sub(r'[<>:"/\\|?*\x00-\x1f]', "_", unicodedata.normalize("NFC", name))
    stem = stem.encode()[:most_bytes].decode(errors="ignore").strip(". ")
    return f"_{stem}" if not stem or _WINDOWS_DEVICES.fullmatch(stem) else stem


def stem_in(folder: Path, name: str) -> str:
    """The stem of a case's files. One that is cut to fit ends in a digest of the whole name."""
    stem = file_stem(name)
    room = _LONGEST_PATH - _length(folder) - len("/.ipynb")
    if room <= _DIGEST_LENGTH:  # no name would fit, and the system may have no such limit
        room = _LONGEST_STEM_BYTES
    fits = stem == file_stem(name, None) and _width(stem) <= room
    # An earlier record under the longer name must be replaced, and not left beside the new one.
    if fits or os.path.exists(folder / f"{stem}.json"):  # noqa: PTH110
        return stem
    ending = _ending(name)
    head = file_stem(name, _LONGEST_STEM_BYTES - len(ending))
    while _width(head + ending) > room:
        head = head[:-1]
    return head + ending


def is_stem_of(name: str, stem: str) -> bool:
    """Whether stem_in gives this stem for the name in some folder."""
    return stem == file_stem(name) or stem.endswith(_ending(name))


def _ending(name: str) -> str:
    return "~" + digest(unicodedata.normalize("NFC", name))[:_DIGEST_LENGTH]


def _length(path: Path) -> int:
    return _width(os.path.abspath(path))  # noqa: PTH100


def _width(text: str) -> int:
    """As Windows counts characters."""
    return len(text.encode("utf-16-le", "replace")) // 2


def digest(content: str | bytes) -> str:
    return hashlib.sha256(content.encode() if isinstance(content, str) else content).hexdigest()
