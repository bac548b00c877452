"""Paths as a record keeps them: from its own folder, so that a job can move and names nobody."""

import os
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path, PurePosixPath

_real_home = lru_cache(maxsize=4)(lambda home: Path(os.path.realpath(home)))


@dataclass(frozen=True)
class Place:
    """The folder of a record."""

    folder: Path
    home: Path = field(default_factory=lambda: _real_home(os.path.expanduser("~")))  # noqa: PTH111

    @classmethod
    def of(cls, folder: str | Path) -> "Place":
        return cls(Path(os.path.realpath(folder)))

    def name_of(self, path: str | Path) -> str:
        """Through a symbolic link, unless it is nearer without, as when the link leads here."""
        spellings = (Path(os.path.abspath(path)), Path(os.path.realpath(path)))  # noqa: PTH100
        return min(map(self._relative, spellings), key=lambda each: each.count("../"))

    def _relative(self, path: Path) -> str:
        is_private = path.is_relative_to(self.home) and self.home.name
        if is_private and not self.folder.is_relative_to(self.home):  # the way there names the user
            return f"~/{path.relative_to(self.home).as_posix()}"
        try:
            return Path(os.path.relpath(path, self.folder)).as_posix()
        except ValueError:  # on another drive
            return path.as_posix()

    def path_of(self, name: str) -> Path:
        path = self.home / name[2:] if name.startswith("~/") else self.folder / name
        return Path(os.path.normpath(path))

    def candidates(self, name: str) -> Iterator[Path]:
        """Where the name says; then, for a record that was moved, what is nearest to it.

        Release dcb8652 kept whole paths, which in a copy of a job must lead to the copy's files.
        A sheet may come from anywhere, so it never sends us to another machine's share.
        """
        name = name.replace("\\", "/")
        is_whole = bool(re.match(r"/|\w:", name))
        if not is_whole:
            yield self.path_of(name)
        parts = [p for p in PurePosixPath(name).parts if p.strip("./~") and not p.endswith(":")]
        for folder in (self.folder, *self.folder.parents):
            yield from (folder.joinpath(*parts[start:]) for start in range(len(parts)))
        if is_whole and not name.startswith("//"):
            yield Path(name)

    def find(self, name: str) -> Path | None:
        return next(filter(os.path.isfile, self.candidates(name)), None)


def without_whole_paths(text: str, folders: Iterable[Path]) -> str:
    """A message that can be published: its paths start from the working folder, or from "…"."""
    starts = {Path.cwd(): ""}
    for folder in (*folders, Path.cwd(), Path("~").expanduser()):
        with suppress(OSError, ValueError):
            for spelling in (Path(os.path.abspath(folder)), folder.resolve()):  # noqa: PTH100
                starts = dict.fromkeys((spelling, *spelling.parents), f"…{os.sep}") | starts
    for start in sorted(starts, key=lambda each: -len(each.parts)):
        if start.name:
            pattern = r"[\\/]+".join(map(re.escape, re.split(r"[\\/]", str(start))))
            text = re.sub(
                rf"(?<![\w.…]){pattern}(?:[\\/]+|\b)", starts[start].replace("\\", r"\\"), text
            )
    return text
