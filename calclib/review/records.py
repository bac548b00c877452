"""The record that a JSON file or a sheet holds. It is data, and never run."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from calclib.account import Entry, Place, link_digest
from calclib.carried import PACKAGE_NAME, carried_record, why_no_record
from calclib.errors import InputError
from calclib.export.embed_record import PAGES
from calclib.export.record_file import EXIT_STATUS
from calclib.files import read_bytes
from calclib.sheet.blocks import FORMAT, Json

SHEETS = ("html", "pdf", "docx")
_SHAPE = {
    "template": str,
    "case": str,
    "inputs": dict,
    "values": dict,
    "checks": list,
    "provenance": dict,
}


def record_if_any(path: Path) -> Json | None:
    return _whole(carried_record(read_bytes(path)), path)


def _whole(record: Any, path: Path) -> Json | None:
    try:
        is_newer = record["format"] > FORMAT
        is_whole = is_newer or (
            record["status"] in EXIT_STATUS
            and all(isinstance(record[key], kind) for key, kind in _SHAPE.items())
            and all(
                {"value", "unit"} <= v.keys()
                for v in (*record["inputs"].values(), *record["values"].values())
            )
            and all({"name", "utilisation", "passed"} <= check.keys() for check in record["checks"])
            and all(
                isinstance(each[key], str)
                for each in record.get("conditions", ())
                for key in ("input", "text")
            )
        )
    except (AttributeError, KeyError, TypeError):
        return None
    if is_newer:
        raise InputError(f"{path} was made by a newer calclib. Upgrade calclib to read it.")
    return {key: each for key, each in record.items() if key != PAGES} if is_whole else None


def record_in(path: Path) -> Json:
    if path.is_dir():
        raise InputError(f"{path} is a folder. Give one of the sheets in it.")
    if (record := record_if_any(path)) is None:
        raise InputError(f"{path} {why_no_record(read_bytes(path))}")
    return record


def package_in(path: Path) -> Json | None:
    """What a package carries: its `items`, each with its record, and the account of its pages."""
    raw = read_bytes(path)
    if not (raw.startswith(b"%PDF") and (carried := carried_record(raw, PACKAGE_NAME))):
        return None
    match carried:
        case {"revision": str(), "items": list(items)} if all(_is_item(n, path) for n in items):
            return carried
    raise InputError(f"The records in {path} are damaged. Bind the package again.")


def _is_item(item: Any, path: Path) -> bool:
    match item:
        case {"label": str(), "named": str(), "folder": str(), "pages": [int(), int()]}:
            return item.setdefault("record") is None or bool(_whole(item["record"], path))
    return False


class LinkedCases:
    """A package's records, each with its folder, among which to find the ends of their links."""

    def __init__(self, cases: Iterable[tuple[Json, Path]]) -> None:
        self._cases: dict[tuple[str, str], list[tuple[int, Json, Path]]] = {}
        for place, (record, folder) in enumerate(cases):
            own = self._cases.setdefault((record["template"], record["case"]), [])
            own.append((place, record, Place.of(folder).folder))

    def place_of(self, link: Entry, folder: Path) -> int | None:
        """Of the one that has the very values that were taken, by a record in this folder."""
        meant = Place.of(folder).path_of(link["path"]).parent
        found = [
            (home != meant, place)
            for place, record, home in self._cases.get((link["template"], link["case"]), ())
            if link_digest(record, link) == link["sha256"]
        ]
        return min(found)[1] if found else None


def as_people_count(stem: str) -> list[str]:
    """A key by which C2 comes before C10."""
    parts = re.split(r"(\d+)", stem.casefold())
    return [part.zfill(12) if part.isdigit() else part for part in parts]


def records_in(folder: Path) -> dict[str, Json]:
    """By their files' stems, in order."""
    paths = sorted(folder.glob("*.json"), key=lambda path: as_people_count(path.stem))
    found = {path.stem: record for path in paths if (record := record_if_any(path))}
    if not found:
        raise no_records(folder)
    return found


def records_under(source: Path) -> list[Json]:
    """Of a record, a sheet, a package or an output folder."""
    if source.is_dir():
        return list(records_in(source).values())
    if carried := package_in(source):
        return [each["record"] for each in carried["items"] if each["record"]]
    return [record_in(source)]


def no_records(folder: Path) -> InputError:
    return InputError(f"{folder} holds no records. Give the output folder of a run or a batch.")


def is_of_first_release(record: Json) -> bool:
    """Of 885a02b, which knew neither conditions nor the check of pages."""
    return "conditions" not in record


def conditions_of(record: Json) -> list[str]:
    """Their sentences. An older record has no such key."""
    return [each["text"] for each in record.get("conditions", ())]
