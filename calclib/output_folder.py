"""The one rule for replacing a file.

calclib replaces only what it wrote itself, for the same template, case and revision, and that
nobody has changed since. Any other file of its own making is set aside. At a file that it never
made, or that is another case's, it stops.

A journal in the folder has the checksums of what was written. So a line that is torn or missing
only means that a file is set aside, or that a case is run again.
"""

import itertools
import json
import re
import warnings
import zipfile
import zlib
from collections.abc import Collection, Iterable, Mapping
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Any, Self

from calclib.account import Place
from calclib.account.digests import file_digest, has_digest
from calclib.carried import about_pdf, carried_record
from calclib.errors import InputError, SetAsideWarning
from calclib.files import cannot_change, patiently, read_bytes, remove, write_atomically
from calclib.shelf import Shelf

JOURNAL = ".calclib-journal"
SET_ASIDE = "superseded"
_MOST_NAMED = 6
# How calclib's files begin, or what they say of themselves, where the journal does not know them.
_MARKS = re.compile(
    rb'calclib (summary|sweep|package)|"calclib": \{\s*"case"|status.utilisation.governing'
    rb"|<title>(.*: \d+ cases|Differences)</title>"
)
Line = dict[str, Any]


@dataclass(frozen=True)
class Owner:
    template: str
    case: str = ""
    revision: str = ""
    # What tells two cases of one name apart, where both say it: the job, the notebook, the table.
    marks: dict[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, record: Mapping[str, Any]) -> "Owner":
        revision = record["inputs"].get("revision", {}).get("value")
        return cls(record["template"], record["case"], str(revision or ""))

    @property
    def listed(self) -> list[Any]:
        """As the journal has it."""
        return [self.template, self.case, self.revision, dict(self.marks)]

    def differs_from(self, other: "Owner | None") -> str:
        """In words, or "" if they are the same work."""
        if other and other.revision != self.revision:
            return "another revision"
        if not other or (other.template, other.case) != (self.template, self.case):
            return "of other work"
        unlike = (
            n
            for n, each in self.marks.items()
            if each and other.marks.get(n) not in (None, "", each)
        )
        return next((f"of another {name}" for name in unlike), "")


class OutputFolder:
    """Files come in groups, which share a stem and an owner. On closing, it says what it moved."""

    def __init__(self, path: Path) -> None:
        self.path, self._lines = path, Shelf[Line]()
        self._aside: Path | None = None
        self._moved: list[str] = []
        self._count = 0
        self.read_journal()

    def read_journal(self) -> None:
        with suppress(OSError), (self.path / JOURNAL).open("rb") as lines:
            for text in lines:
                with suppress(ValueError, KeyError, TypeError):
                    line = json.loads(text)
                    self._lines.put(str(line["stem"]), line | {"files": dict(line["files"])})

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._lines.close()
        if self._aside:
            more = f", and {self._count - _MOST_NAMED} more" * (self._count > _MOST_NAMED)
            said = f"Set aside in {self._aside}: {', '.join(self._moved)}{more}."
            warnings.warn(said, SetAsideWarning, stacklevel=2)

    def file(self, stem: str, extension: str) -> Path:
        return self.path / f"{stem}.{extension}"

    def line(self, stem: str) -> Line:
        """Its `files`, its `owner`, the files it was `given`, and a batch's `fingerprint`."""
        return self._lines.get(stem) or {"files": {}}

    def lines(self) -> Iterable[Line]:
        return self._lines

    def has_had_a_batch(self) -> bool:
        """One whose summary should be there."""
        is_withdrawn = self.line("summary").get("is_withdrawn")
        return not is_withdrawn and any("fingerprint" in line for line in self._lines)

    def amend(self, stem: str, **more: Any) -> None:
        if (line := self.line(stem) | {"stem": stem} | more) != self.line(stem):
            self._append(line)

    def edited_since(self, stem: str) -> list[str]:
        """The case files or the table that it was given, if they have changed since.

        Not a case file that has gone on to serve another case.
        """
        place, line = Place.of(self.path), self.line(stem)
        changed = [
            name
            for name, was in line.get("given", {}).items()
            if place.path_of(name).is_file() and not has_digest(place.path_of(name), was)
        ]
        if not changed or "fingerprint" in line:
            return changed
        since = [each for other in self._lines for each in other.get("given", {}).items()]
        return [n for n in changed if (n, file_digest(place.path_of(n))) not in since]

    def account_of(self, files: Iterable[Path]) -> dict[str, str | None]:
        """For `given`."""
        return {Place.of(self.path).name_of(each): file_digest(each) for each in files}

    def is_as_written(self, stem: str, extension: str) -> bool:
        was = self.line(stem)["files"].get(extension)
        if was is None or was == _checksum(path := self.file(stem, extension)):
            return was is not None
        with suppress(InputError):  # git may have changed its line endings
            return was == zlib.crc32(read_bytes(path).replace(b"\r\n", b"\n"))
        return False

    def owner_of(self, stem: str) -> Owner | None:
        """Of a case's files, by its record if the journal does not say."""
        if not (record := self.file(stem, "json")).is_file():
            return None
        with suppress(KeyError, TypeError, AttributeError):
            stated = self.line(stem).get("owner")
            return Owner(*stated) if stated else Owner.of(carried_record(read_bytes(record)))
        return None

    def require_free(self, stem: str, template: str, case: str) -> None:
        """Another case is not superseded by this one, so it must stay where a package finds it."""
        other = self.owner_of(stem)
        if other and (other.template, other.case) != (template, case):
            raise InputError(
                f"{self.file(stem, '*')} are the files of the case '{other.case}' of "
                f"{other.template}, and this would replace them. Choose another name or another "
                "output folder, or remove them."
            )

    def make_way(
        self, stem: str, owner: Owner, wanted: Collection[str], others: Iterable[str] = ()
    ) -> None:
        """Clears the extensions that will be written, and `others` that would then be stale."""
        line, there = self.line(stem), {}
        for extension in dict.fromkeys([*wanted, *others]):
            if not (path := self.file(stem, extension)).exists():
                continue
            if path.is_file() and (extension in line["files"] or _has_our_mark(path)):
                there[extension] = path
            elif extension in wanted:
                raise InputError(
                    f"{path} is not the output of an earlier run, and this run would replace it. "
                    "Move it, or choose another output folder or name."
                )
        if not there:
            return
        was = Owner(*line["owner"]) if "owner" in line else self.owner_of(stem)
        reasons = {}
        for extension in there:
            if extension not in line["files"]:
                reasons[extension] = "it may have been changed"
            elif not self.is_as_written(stem, extension):
                reasons[extension] = "changed since it was written"
            elif difference := owner.differs_from(was):
                reasons[extension] = difference
            elif extension not in wanted:
                reasons[extension] = "not made this time"
        for extension in sorted(there, key=lambda each: each != "json"):  # no record, no verdict
            if extension in reasons:
                self.set_aside(there[extension], reasons[extension])
            else:
                remove(there[extension])

    def set_aside(self, path: Path, reason: str) -> None:
        try:
            for number in () if self._aside else itertools.count(1):
                with suppress(FileExistsError):
                    (aside := self.path / SET_ASIDE / str(number)).mkdir(parents=True)
                    self._aside = aside
                    break
            assert self._aside
            target = self._aside / path.name
            if target.exists():  # twice in one run
                self._aside = None
                return self.set_aside(path, reason)
            patiently(lambda: path.rename(target))
        except OSError as error:
            raise cannot_change(path, error) from error
        self._count += 1
        self._moved += [f"{path.name} ({reason})"] * (self._count <= _MOST_NAMED)

    def write(self, stem: str, owner: Owner, contents: Mapping[str, bytes], **more: Any) -> None:
        """By extension. A record goes last, so that where there is one, its sheets are whole."""
        with ExitStack() as undo:
            for extension in sorted(contents, key=lambda each: each == "json"):
                write_atomically(path := self.file(stem, extension), contents[extension])
                undo.callback(remove, path)
            undo.pop_all()
        self._add(stem, owner, {e: zlib.crc32(content) for e, content in contents.items()}, more)

    def replace(self, stem: str, owner: Owner, contents: Mapping[str, bytes]) -> None:
        """Of files that are no case's."""
        self.require_free(stem, owner.template, owner.case)
        self.make_way(stem, owner, contents)
        self.write(stem, owner, contents)

    def note(self, stem: str, owner: Owner, extensions: Iterable[str]) -> None:
        """Of files that were too large to hold, and were written in pieces."""
        self._add(stem, owner, {e: _checksum(self.file(stem, e)) for e in extensions}, {})

    def _add(self, stem: str, owner: Owner, files: Line, more: Line) -> None:
        earlier = self.line(stem)
        if earlier.get("owner", [])[:3] == owner.listed[:3]:
            kept = earlier["files"].items()  # as package.pdf beside package.docx
            files = {
                e: n for e, n in kept if e not in files and self.file(stem, e).exists()
            } | files
        self._append({"stem": stem, "owner": owner.listed, "files": files, **more})

    def _append(self, line: Line) -> None:
        self._lines.put(line["stem"], line)
        # A line of its own, even after a torn one.
        with suppress(OSError), (self.path / JOURNAL).open("ab") as journal:
            journal.write(f"\n{json.dumps(line)}".encode())

    def tidy(self) -> None:
        """Drops the lines that later ones have replaced."""
        if (self.path / JOURNAL).exists():
            write_atomically(self.path / JOURNAL, (f"\n{json.dumps(n)}" for n in self._lines))


def is_edited(path: Path) -> bool:
    """Whether calclib wrote it, and someone has changed it since."""
    return _is_edited(path, file_digest(path), file_digest(path.parent / JOURNAL))


@lru_cache(maxsize=64)  # a batch's rows often link to one record
def _is_edited(path: Path, *_: str | None) -> bool:
    with OutputFolder(path.parent) as folder:
        stem, extension = path.stem, path.suffix[1:]
        return extension in folder.line(stem)["files"] and not folder.is_as_written(stem, extension)


def replace_file(path: Path, owner: Owner, content: bytes) -> None:
    if path.is_file() and _is_sheet(read_bytes(path)):
        raise InputError(f"{path} is a calc sheet, and this would replace it. Choose another name.")
    with OutputFolder(path.parent) as folder:
        folder.replace(path.stem, owner, {path.suffix[1:]: content})


def _checksum(path: Path) -> int | None:
    checksum = 0
    with suppress(OSError), patiently(lambda: path.open("rb")) as file:
        while piece := file.read(1 << 20):
            checksum = zlib.crc32(piece, checksum)
        return checksum
    return None


def _is_sheet(raw: bytes) -> bool:
    return {"format", "status", "checks"} <= (carried_record(raw) or {}).keys()


def _has_our_mark(path: Path) -> bool:
    with suppress(Exception):  # whatever it is, if it cannot be read it is not ours to move
        if _is_sheet(raw := read_bytes(path)):
            return True
        if raw.startswith(b"%PDF"):
            raw = about_pdf(raw, "/Subject").encode()
        elif raw.startswith(b"PK"):
            with zipfile.ZipFile(path) as archive:
                raw = archive.read("docProps/core.xml")
        return bool(_MARKS.search(raw if path.suffix == ".ipynb" else raw[:4096]))
    return False
