"""Inputs that are taken from the record of another calculation.

Following a link gives a plain value with its source. So whatever runs the case next, on any
machine, needs no file, and a case whose linked record has changed is another case.
"""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from calclib.account import Place, link_digest
from calclib.account.digests import conditions_on
from calclib.account.staleness import linked_file
from calclib.errors import InputError
from calclib.inputs.declared import Input
from calclib.inputs.link_text import Link, link_in
from calclib.inputs.linked_records import Json, LinkedRecord, linked_record, title_of
from calclib.inputs.settings import INPUTS_FROM, SETTINGS, is_presentation
from calclib.inputs.sources import Sourced, plain
from calclib.inputs.tables import TableInput, names_a_file, path_in
from calclib.units.shortcuts import by_identity

INHERITED = "In the linked calculation, "  # how a condition begins that came by a link


@by_identity
def _linked_in(inputs: Mapping[str, Input]) -> list[str]:
    """Those whose defaults may be links."""
    return [INPUTS_FROM, *(name for name, each in inputs.items() if each.link_in(each.default))]


def links_of(
    inputs: Mapping[str, Input], typed: Mapping[str, Any], home: Path = Path()
) -> dict[str, Link]:
    """By input. One that stands in the parameters cell starts from `home`, its folder."""
    links, given = {}, plain(typed)
    for name in filter({*given, *_linked_in(inputs)}.__contains__, inputs):
        if (value := given.get(name, (each := inputs[name]).default)) is None:
            continue
        is_whole = name == INPUTS_FROM and names_a_file(value)
        if link := Link((), path_in(value)) if is_whole else each.link_in(value):
            path = link.path if name in given else home / link.path
            links[name] = replace(link, path=Path(os.path.abspath(path)))  # noqa: PTH100
    return links


def links_beside(folder: Path, typed: Mapping[str, Any], inputs: Mapping[str, Input]) -> Json:
    """With the whole path of each linked file, and of the last issue, if it is in this folder."""
    found, last = dict(typed), typed.get("previous_issue")
    is_named = last and isinstance(last, str) and is_presentation(inputs["previous_issue"])
    if is_named and os.path.exists(place := folder / path_in(last)):  # noqa: PTH110
        found["previous_issue"] = str(place.absolute())
    for name in typed.keys() & inputs.keys():
        link = inputs[name].link_in(typed[name])
        if link and os.path.isfile(folder / link.path):  # noqa: PTH113
            found[name] = str(replace(link, path=(folder / link.path).absolute()))
    return found


def followed(
    inputs: Mapping[str, Input], typed: Mapping[str, Any], home: Path, place: Place
) -> Json:
    """What was typed, with each link replaced by its values. All faults come together.

    `place` is the folder of the record that this run will make.
    """
    links, found = links_of(inputs, typed, home), dict(typed)
    faults: list[str] = []
    for name in sorted(links, key=lambda each: each == INPUTS_FROM):
        with _noting(faults, name):
            following = _Following(inputs, name, links, place)
            found |= following.whole(found, faults) if name == INPUTS_FROM else following.single()
    if faults:
        raise InputError("\n".join(faults))
    return found


def unfollowed(typed: Mapping[str, Any], place: Place) -> Json:
    """The inputs of a notebook that now lies in this place, with its links as links again."""
    found = {}
    for name, each in typed.items():
        source = each.source if isinstance(each, Sourced) else {}
        if "record" in source:
            there = linked_file(source["record"], place)
            path = there[0] if there else place.path_of(source["record"]["path"])
            link = link_in(source["link"]) if name != INPUTS_FROM else None
            found[name] = str(replace(link, path=path) if link else path)
        elif "file" in source:
            found[name] = str(place.find(source["file"]) or place.path_of(source["file"]))
        elif "taken" not in source:
            found[name] = each.value if "instead" in source else each
    return found


@contextmanager
def _noting(faults: list[str], name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        faults.append(f"{name}: {error}")


class _Following:
    """The link that was given for one input."""

    def __init__(
        self, inputs: Mapping[str, Input], name: str, links: Mapping[str, Link], place: Place
    ) -> None:
        self._inputs, self._name, self._link = inputs, name, links[name]
        self._path = place.name_of(self._link.path)
        path = self._link.path
        namesakes = {each.path for each in links.values() if each.path.name == path.name}
        self._file = path.name if len(namesakes) == 1 else f"{path.parent.name}/{path.name}"
        self._linked = linked_record(path, self._file)
        # What the sheet calls it, since a checker has no files. A message names the file.
        record = self._linked.record
        self._title = title_of(record)
        if record["case"] != record["template"]:  # which tells it apart, without a subtitle
            self._title = f"{self._title.partition(': ')[0]} ({record['case']})"
        self._title += f" in {path.parent.name}" * (len(namesakes) > 1)

    def single(self) -> Json:
        declared = self._inputs[self._name]
        taken = self._taken(declared, self._link.names or self._names(declared))
        if taken.value is None:
            raise InputError(f"it is blank in {self._file}. Give the value, or link to another.")
        names = taken.source["taken"]
        about = self._about(f"{', '.join(self._link.names)} from {self._path}".lstrip(), names)
        return {self._name: Sourced(taken.value, {**taken.source, **about})}

    def whole(self, typed: Mapping[str, Any], faults: list[str]) -> Json:
        """A template that marks no input as `linked` takes those that share a name."""
        marked = [each for each in self._inputs.values() if each.linked_to]
        wanted = marked or [e for e in self._inputs.values() if _is_shared(e, self._linked)]
        if not any(self._names(each)[0] in self._linked.entries for each in wanted):
            raise InputError(
                f"{self._file}, a record of {self._linked.record['template']}, has none of this "
                "calculation's inputs. Link single values, as in 'NAME from FILE'."
            )
        found: Json = {}
        for each in wanted:
            if each.name in typed or each.is_typed:
                own = typed.get(each.name, each.default)
                note = {"text": f"in place of that in {self._title}", "instead": True}
                found[each.name] = own if isinstance(own, Sourced) else Sourced(own, note)
                continue
            with _noting(faults, each.name):
                taken = self._taken(each, self._names(each))
                found |= {} if taken.value is None else {each.name: taken}
        # What it passed over may be taken next time, so the link depends on that too.
        unset = [
            each
            for each in marked or filter(_can_be_shared, self._inputs.values())
            if each.name not in typed and not each.is_typed
        ]
        takes = [e for e in unset if e in wanted or e.default is not None]
        names = [name for each in takes for name in self._names(each)]
        about = self._about(self._path, names, [each.name for each in unset if each not in takes])
        return found | {INPUTS_FROM: Sourced(None, {"text": "", **about})}

    def _names(self, declared: Input) -> tuple[str, ...]:
        """A record of this same template has the input under its own name."""
        names, entries = declared.linked_to or (declared.name,), self._linked.entries
        is_own = names[0] not in entries and declared.name in self._linked.record["inputs"]
        return (declared.name,) if is_own else names

    def _taken(self, declared: Input, names: tuple[str, ...]) -> Sourced:
        entries = [self._linked.entry(name, self._file) for name in names]
        try:
            value = _value(declared, entries)
            if value is not None:
                declared.read(value)
        except InputError as error:
            cause = (
                str(error).removeprefix(declared.name).removeprefix(f" ({declared.description})")
            )
            raise InputError(
                f"{', '.join(names)} from {self._file} does not suit it: {cause.removeprefix(': ')}"
            ) from None
        words = self._linked.record.get("origins", {}).get(names[0], [""])[0]
        is_renamed = len(names) == 1 and names[0] != declared.name
        text = f"{words or names[0].replace('_', ' ')}, " * is_renamed + f"from {self._title}"
        return Sourced(value, {"text": text, "taken": list(names), "through": self._name})

    def _about(self, link: str, takes: list[str], if_given: Sequence[str] = ()) -> Json:
        """Which record it was, and what its own verdict means for this calculation."""
        linked, title, record = self._linked, self._title, self._linked.record
        conditions = [
            f"{INHERITED}{title}: " * (not each["text"].startswith(INHERITED)) + each["text"]
            for each in conditions_on(record, takes)
        ]
        warnings = []
        if record["status"] == "fail":
            warnings = [
                f"The linked calculation, {title}, fails. {record.get('governing')} governs."
            ]
            conditions = [f"{title} is made to pass with no change to the values taken from it."]
        conditions += [f"{title} {each}." for each in linked.doubts]
        depends = {"takes": takes} | ({"if_given": list(if_given)} if if_given else {})
        return {
            "link": link,
            "record": {
                "file": self._file,
                "title": title,
                "path": self._path,
                "template": record["template"],
                "case": record["case"],
                "verdict": linked.verdict,
                "sha256": link_digest(record, depends),
                **depends,
            },
            "conditions": conditions,
            "warnings": warnings,
        }


def _can_be_shared(declared: Input) -> bool:
    return declared.name not in SETTINGS and declared.kind != "File"


def _is_shared(declared: Input, linked: LinkedRecord) -> bool:
    """What that calculation only assumed is not taken where this one would assume its own."""
    name, record = declared.name, linked.record
    if not _can_be_shared(declared):
        return False
    if name not in record["inputs"]:
        return name in record.get("results", ())
    if name in record.get("given", ()):
        return True
    try:
        theirs = declared.read(_value(declared, [record["inputs"][name]]))
        return declared.default is not None and repr(theirs) != repr(declared.read_default())
    except InputError:
        return declared.default is not None  # and it is then refused, with the reason


def _value(declared: Input, entries: list[Json]) -> Any:
    """As one would type it."""
    if isinstance(declared, TableInput):
        return _rows(declared, entries)
    if len(entries) > 1:
        raise InputError("only a table takes several values. Name one.")
    value, unit = entries[0]["value"], entries[0]["unit"]
    if unit and isinstance(value, list):
        raise InputError("it is a list of values. Link to a single one.")
    return _typed(declared, value, unit)


def _typed(declared: Input, value: Any, unit: Any) -> Any:
    if unit:
        return f"{value!r} {str(unit).removeprefix('1')}"
    if declared.unit is not None and type(value) in (int, float):
        raise InputError("it is a pure number. Link to a value that has a unit.")
    return value


def _rows(declared: TableInput, entries: list[Json]) -> list[Json] | None:
    """From a table, less the columns not wanted here; or from a list for each column in turn."""
    lists, names = [each["value"] for each in entries], [each.name for each in declared.columns]
    if lists == [None]:
        return None
    if not all(isinstance(each, list) and len(each) == len(lists[0]) for each in lists):
        raise InputError("a table takes a table, or lists of one length. Name those.")
    if len(lists) == 1 and all(isinstance(row, dict) for row in lists[0]):
        return [{name: row[name] for name in names or row if name in row} for row in lists[0]]
    if len(lists) > len(names):
        raise InputError(f"the table has only {len(names)} columns. Name a list for each.")
    return [
        {
            column.name: _typed(column, cell, entry["unit"])
            for column, cell, entry in zip(declared.columns, row, entries, strict=False)
        }
        for row in zip(*lists, strict=True)
    ]
