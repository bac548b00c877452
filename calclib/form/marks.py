"""What the fields' contents mean for a run, and what the form says beside each field."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from calclib.errors import CalcError, InputError
from calclib.form.fields import filled, rows_of, text_of, value_of, words_of
from calclib.inputs.apply_rules import Settling
from calclib.inputs.declared import Input, unknown_input
from calclib.inputs.sources import plain
from calclib.inputs.tables import TableInput
from calclib.runs.templates import Template
from calclib.sheet.blocks import Json, stored
from calclib.units import Quantity
from calclib.units.display import unit_text


def supplied(template: Template, given: Json) -> Json:
    """With the values that its links stand for."""
    return plain(template.followed(template.sourced | given))


class Reading:
    """Of what was typed. A filled field is given even if it equals the default."""

    def __init__(self, template: Template, typed: Json) -> None:
        self._template, self.inputs, self.typed = template, template.inputs, typed
        values = {name: value_of(entry) for name, entry in typed.items()}
        self.given = {name: value for name, value in values.items() if value is not None}
        self.faults = {n: unknown_input(n, self.inputs) for n in self.given if n not in self.inputs}
        self._bad_cells: dict[str, list[tuple[int, str]]] = {}
        self._read_all()
        # A field that another has put out of use keeps its text, though a run would refuse it.
        self.withheld: list[str] = []
        while name := self._in_the_way():
            self.withheld.append(name)
            del self.given[name]
            self._read_all()

    def _read_all(self) -> None:
        self._supplied = self._template.injected | self.given
        with suppress(CalcError):  # the run will say what is wrong, here and below
            self._supplied = supplied(self._template, self.given)
        self._values = {name: self._read(each) for name, each in self.inputs.items()}

    def _read(self, declared: Input) -> Any:
        """None if it is bad, or a link that leads nowhere."""
        name, value = declared.name, self._supplied.get(declared.name, declared.default)
        # Cells come first: a table's reader may take a mistyped row for a heading, and skip it.
        rows = self.typed[name]["rows"] if isinstance(self.given.get(name), list) else []
        if isinstance(declared, TableInput) and (cells := dict(_bad_cells(declared, rows))):
            self._bad_cells[name], self.faults[name] = list(cells), next(iter(cells.values()))
            return None
        try:
            return None if declared.link_in(value) else declared.read(value)
        except InputError as error:
            if name in self.given:
                self.faults[name] = str(error)
            return None

    def _in_the_way(self) -> str:
        with suppress(CalcError):
            settling = self._settling({})
            for line in settling.faults():
                for name in self.given.keys() & self.named_in(line):
                    if settling.applies(name) is False:
                        return name
        return ""

    def _settling(self, chosen: Json) -> Settling:
        settling = Settling.of(self.inputs, self._supplied, self._values)
        settling.given |= self.given.keys()  # even while it is bad
        blanks = self.inputs.keys() - settling.given
        with suppress(CalcError):
            settling.fill({n: chosen[n] for n in blanks & chosen.keys() if self._values[n] is None})
        return settling

    def require_sound(self) -> dict[str, Any]:
        if self.faults:
            raise InputError("\n".join(self.faults.values()))
        return dict(self.given)

    def choices_in(self, record: Json) -> Json:
        """What the notebook chose for a blank, which decides which other fields apply."""
        return {
            name: record["inputs"][name]["value"]
            for name, each in self.inputs.items()
            if name in record["inputs"] and name not in self.given
            if each.kind in ("str", "bool") and not each.rules.otherwise
        }

    def named_in(self, line: str) -> list[str]:
        """The inputs that a fault begins with, or that a condition waits for."""
        names = re.split("[:(]", line.removeprefix("Give "))[0].strip().split(", ")
        return [name for name in names if name in self.inputs or name in self.given]

    def words_for(self, name: str) -> str:
        return words_of(self.inputs[name]) if name in self.inputs else name

    def unused(self) -> list[str]:
        """What was typed and reaches no run, so that no sheet or case file will tell of it."""
        tables = [
            f"the rows of {self.words_for(name)}"
            for name in self.inputs
            if _has_idle_rows(self.typed.get(name))
        ]
        return [*map(self.words_for, self.withheld), *tables]

    def marks(self, record: Json | None, problem: str, chosen: Json) -> dict[str, Json]:
        """By input. `record` and `problem` are of these same inputs."""
        settling = self._settling(chosen)
        faults = {name: line for line in problem.splitlines() for name in self.named_in(line)}
        conditions = record["conditions"] if record else []
        awaited = {name for each in conditions for name in self.named_in(each["input"])}
        marks = {}
        for name, declared in self.inputs.items():
            applies, tag = True, ""
            with suppress(CalcError):
                applies, tag = self._standing(settling, name)
            taken = record["inputs"].get(name) if record else None
            if taken is None and declared.rules.otherwise:
                taken = stored(settling.values[name])
            is_typed = name in self.given or name in self.withheld or declared.is_typed
            marks[name] = {
                "tag": "condition" if name in awaited and name not in self.given else tag,
                # A field that holds a value is never hidden.
                "is_shown": applies or is_typed or name in awaited or name in faults,
                "fault": _cause(declared, faults.get(name, "")),
                "cells": self._bad_cells.get(name, []),
                "blank": _blank(declared, None if name in self.given else taken),
            }
        return marks

    def _standing(self, settling: Settling, name: str) -> tuple[bool, str]:
        is_given = name in settling.given
        if name in self.withheld or settling.applies(name) is False:
            return False, "not used" * (is_given or name in self.withheld)
        if is_given:
            return True, ""
        if settling.is_needed(name) and settling.values[name] in (None, ""):
            return True, "needed"
        return True, "condition" * bool(self.inputs[name].rules.condition)


def _has_idle_rows(entry: Any) -> bool:
    return isinstance(entry, dict) and bool(entry["path"].strip()) and any(entry["rows"])


def _bad_cells(table: TableInput, rows: list[Json]) -> Iterator[tuple[tuple[int, str], str]]:
    """By row and column. An optional column is either whole or empty."""
    rows = list(map(filled, rows))
    for place, row in enumerate(rows):
        for column in table.columns if row else ():
            try:
                if column.name in row:
                    column.read(row[column.name])
                elif not column.optional or any(column.name in each for each in rows):
                    raise InputError("it is empty. Fill it in.")
            except InputError as error:
                where = f"{table.name} ({words_of(table)}): row {place + 1}, {words_of(column)}"
                yield (place, column.name), f"{where}: {_cause(column, str(error))}"


def _cause(declared: Input, fault: str) -> str:
    """Less the name that it begins with."""
    return (
        fault.removeprefix("Give ")
        .removeprefix(declared.name)
        .removeprefix(f" ({words_of(declared)})")
        .removeprefix(": ")
    )


def _blank(declared: Input, taken: Json | None) -> Any:
    """What an empty field stands for: what the run took, which a link may have supplied."""
    if isinstance(declared, TableInput):
        return rows_of(taken["value"] if taken else None)
    is_default = taken is None or taken["value"] is None or declared.kind == "File"
    with suppress(InputError):
        is_default = is_default or taken == stored(declared.read_default())
    if taken is None or is_default:
        return text_of(declared, declared.default)
    value = taken["value"]
    is_number = isinstance(value, float) and not declared.choices
    text = f"{value:.6g}" if is_number else text_of(declared, value)
    return f"{text} {unit_text(Quantity(1, taken['unit']).units)}" if taken["unit"] else text
