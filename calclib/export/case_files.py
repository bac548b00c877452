"""A case's files in its output folder."""

import os
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from calclib.account import Audit, Place
from calclib.account.digests import Json
from calclib.account.places import without_whole_paths
from calclib.account.staleness import record_at
from calclib.errors import InputError
from calclib.export.formats import EVERY_FORMAT
from calclib.export.record_file import record_bytes
from calclib.output_folder import OutputFolder, Owner


@dataclass(frozen=True)
class CaseFiles:
    folder: OutputFolder
    stem: str
    owner: Owner

    def spare(
        self,
        linked: Mapping[str, Path],
        last_issue: Path | None,
        is_claimed: Callable[[str], bool] | None = None,
    ) -> None:
        """Refuses a run that would replace what it rests on, however far up the chain.

        `is_claimed` knows the stems that are being written, where there are more than this one.
        """

        def is_replaced(path: Path) -> bool:
            is_own = path.stem.casefold() == self.stem.casefold()
            return bool(is_claimed(path.stem) if is_claimed else is_own) and (
                path.parent.resolve() == self.folder.path.resolve()
            )

        who = "batch" if is_claimed else "run"
        for name, path in linked.items():
            if clash := next(filter(is_replaced, _chain_from(path)), None):
                through = f", through {path.name}" * (clash != path)
                raise InputError(
                    f"{name}: this {who} would replace {clash.name}, which it takes values "
                    f"from{through}. Choose another output folder or name, or remove the link."
                )
        if last_issue and is_replaced(
            last_issue / self.stem if last_issue.is_dir() else last_issue
        ):
            raise InputError(
                f"previous_issue: this {who} would replace the last issue. "
                "Copy the last issue elsewhere, or choose another output folder or name."
            )

    def clear(self, wanted: Collection[str], others: Iterable[str] = EVERY_FORMAT) -> None:
        """Before the run, so that an old PASS never stands in for one that does not finish."""
        self.folder.require_free(self.stem, self.owner.template, self.owner.case)
        self.folder.make_way(self.stem, self.owner, ("json", *wanted), others)

    def clear_for(self, notebook: Path, wanted: Collection[str]) -> None:
        """An executed notebook is one of a case's files, unless it is the one that is to be run."""
        path = self.folder.file(self.stem, "ipynb")
        is_template = path.exists() and path.samefile(notebook)
        if is_template and "ipynb" in wanted:
            raise InputError(
                f"{path} is the notebook that is being run, and this run would replace it. "
                "Choose another output folder or name."
            )
        self.clear(wanted, [*EVERY_FORMAT, *["ipynb"] * (not is_template)])

    def store(self, record: Json, contents: Mapping[str, bytes], home: Path, **more: Any) -> None:
        """The record's message will be published, so it loses its whole paths here."""
        if record["message"]:
            record["message"] = without_whole_paths(record["message"], [self.folder.path, home])
        if record["message"] or "json" not in contents:
            contents = {**contents, "json": record_bytes(record)}
        owner = (
            self.owner if record["message"] else replace(Owner.of(record), marks=self.owner.marks)
        )
        self.folder.write(self.stem, owner, contents, **more)


def _chain_from(path: Path) -> list[Path]:
    audit = Audit()
    if os.path.isfile(path) and (record := record_at(path)):  # noqa: PTH113
        audit.faults(record, Place.of(path.parent))
    return [path, *audit.reached]
