"""One declared input, and the reading of what was typed for it."""

import itertools
import json
import math
import numbers
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from calclib.errors import InputError, suggestion
from calclib.formula.tree import ORDERS, compare
from calclib.formula.values import Choice, in_words
from calclib.inputs.kinds import EXAMPLE_UNITS, as_reading
from calclib.inputs.link_text import Link, link_in
from calclib.inputs.rules import NO_RULES, Rules
from calclib.units import (
    Quantity,
    Value,
    convert,
    is_quantity,
    kN,
    magnitude,
    percent,
    quantity_of,
    registry,
)
from calclib.units.display import unit_text, value_text
from calclib.units.numbers import DecimalMark, tidy
from calclib.units.parser import as_weight, read_quantity, read_unit
from calclib.units.shortcuts import by_identity

_SWITCHES = dict.fromkeys(("true", "yes", "y", "on", "1"), True)
_SWITCHES |= dict.fromkeys(("false", "no", "n", "off", "0"), False)
_OTHER_SPELLINGS = {"aluminum": "aluminium"}
_SIMPLE = {*EXAMPLE_UNITS, "float", "int", "bool", "str"}
_MOST_KEPT = 200
_GAUGE = re.compile(r"(?:(?:#|no\.?) ?)?(\d+)(?:\.0)?[ -]?(?:ga|gau?ge|guage)\.?|# ?(\d+)", re.I)
BOUND_WORDS = {">=": "at least", ">": "above", "<=": "at most", "<": "below"}
_typed_unit = by_identity(lambda unit: unit_text(Quantity(1, f"{unit:D}").units))
_root = lru_cache(maxsize=512)(lambda unit: registry.get_root_units(unit)[1])


@dataclass(frozen=True)
class Input:
    name: str
    kind: str
    default: Any
    description: str = ""
    group: str = ""
    symbol: str = ""
    unit: Value = None
    bounds: tuple[tuple[str, Value], ...] = ()
    choices: tuple[Any, ...] = ()
    # For each choice, the words that people read; "" where it has none of its own.
    choice_words: tuple[str, ...] = ()
    optional: bool = False
    # Whether it takes "12 ga": as 12 if it is a whole number, or else as that text.
    takes_gauge: bool = False
    # The input as its template declared it, if that is known. The user who changed its line has
    # given it, and `default` is then what was typed there.
    origin: "Input | None" = None
    is_typed: bool = False
    kept_in: Value = None
    # The parts of its comment that may be rules, and the rules that they proved to be.
    rule_parts: tuple[str, ...] = ()
    rules: Rules = NO_RULES
    # The names in another calculation's record that it takes.
    linked_to: tuple[str, ...] = ()

    @property
    def is_numeric(self) -> bool:
        return self.kind in EXAMPLE_UNITS or self.kind in ("float", "int")

    @cached_property
    def _readings(self) -> dict[tuple[type, Any], Any]:
        return {}

    @cached_property
    def as_recorded(self) -> "Input":
        """Reads into its template's unit, so a record does not depend on where a value is typed."""
        if self.origin is None or self.origin.unit is None or self.origin.unit == self.unit:
            return self
        return replace(self, kept_in=self.origin.unit)

    def read_default(self) -> Any:
        return None if self.default is None and self.optional else self.read(self.default)

    def words_for(self, choice: Any) -> str:
        own = dict(zip(self.choices, self.choice_words, strict=False)).get(choice)
        return own or in_words(choice).replace("_", " ")

    @property
    def allowed(self) -> str:
        """The range or the choices, in words."""
        if self.choices:
            return "one of " + ", ".join(map(str, self.choices))
        return " and ".join(
            f"{BOUND_WORDS[relation]} {value_text(limit, 6)}" for relation, limit in self.bounds
        )

    def link_in(self, typed: Any) -> Link | None:
        """Free text is never a link, since a subject may well read as one."""
        is_text = self.kind in ("str", "File") and not self.choices
        return None if is_text else link_in(typed)

    def read(self, typed: Any) -> Any:
        """The value of what was typed, with a quantity in this input's own unit."""
        if self.kind in _SIMPLE and type(typed := as_typed(typed)) in (str, int, float, bool):
            # Kept, as a batch reads the same defaults and much the same values for every case.
            if (key := (type(typed), typed)) not in self._readings:
                if len(self._readings) > _MOST_KEPT:
                    self._readings.clear()
                self._readings[key] = self._read(typed)
            value = self._readings[key]
            return quantity_of(value._magnitude, value._units) if type(value) is Quantity else value
        return self._read(typed)

    def _read(self, typed: Any) -> Any:
        try:
            return self._checked(typed)
        except InputError as error:
            about = f" ({self.description})" if self.description else ""
            raise InputError(f"{self.name}{about}: {error}") from None

    def _checked(self, typed: Any) -> Any:
        typed = as_typed(typed)
        if isinstance(typed, float) and not math.isfinite(typed):
            raise InputError(
                f"{typed} is not a finite number. Give a value, or leave the input out."
            )
        is_blank = typed is None or (isinstance(typed, str) and typed.strip() in ("", "None"))
        if is_blank and self.optional:
            return None
        if typed is None:
            raise InputError("no value was given. Give one, or leave the input out.")
        if (gauge := self._gauge(typed)) is not None:
            if self.kind != "int":
                return f"{gauge} ga"
            typed = gauge
        value = self._converted(typed)
        if self.choices:
            chosen = self._choice(value)
            if isinstance(chosen, str):
                chosen, words = Choice(chosen), self.words_for(chosen)
                chosen.words, chosen.options = words, self.choices
            return chosen
        for relation, limit in self.bounds:
            if compare(value, limit) not in ORDERS[relation]:
                raise InputError(
                    f"{value_text(value, 12)} is out of range. Give a value {self.allowed}."
                )
        return value

    def _gauge(self, typed: Any) -> int | None:
        found = _GAUGE.fullmatch(str(typed).strip()) if self.takes_gauge else None
        return int(found[1] or found[2]) if found else None

    def _converted(self, typed: Any) -> Any:
        if self.is_numeric:
            return self.number(typed)
        if self.kind == "bool":
            if (word := str(typed).strip().lower()) not in _SWITCHES:
                raise InputError(f"'{typed}' is neither yes nor no. Write yes or no.")
            return _SWITCHES[word]
        if self.kind in ("list", "dict"):
            return self._structure(typed)
        if isinstance(typed, list | tuple | dict):
            raise InputError(f"{typed} is a list or a table. Give one piece of text.")
        if self.kind == "File":  # Windows' "Copy as path" puts quotes round it
            typed = re.sub(r'^"(.*)"$', r"\1", str(typed).strip())
        if self.kind == "File" and typed and not Path(str(typed)).is_file():
            raise InputError(f"there is no file '{typed}'. Check the path.")
        return str(typed)

    def number(self, typed: Any) -> Value:
        """A number or a quantity, before its range is checked."""
        if isinstance(typed, str):
            number, unit = read_quantity(typed)
        elif isinstance(typed, numbers.Real) and not isinstance(typed, bool):
            number, unit = float(typed), ""
        else:
            raise InputError(f"{typed!r} is not a number. Give one number.")
        if self.unit is not None:
            return self._in_own_unit(
                Quantity(number, read_unit(unit) if unit else self.unit), typed
            )
        if unit and read_unit(unit) != percent:
            raise InputError(
                f"'{typed}' has a unit, but this is a pure number. Leave the unit out."
            )
        number = number / 100 if unit else number
        if self.kind == "int" and not number.is_integer():
            raise InputError(f"{typed} is not a whole number. Give a whole number.")
        was_whole = isinstance((self.origin or self).default, int) and number.is_integer()
        return int(number) if self.kind == "int" or was_whole else number

    def _in_own_unit(self, given: Value, typed: Any) -> Value:
        own = self.unit if self.kept_in is None else self.kept_in
        units = (own, kN) if self.kind == "Effect" else (own,)
        for unit, as_read in itertools.product(units, (lambda same: same, as_weight)):
            reading = as_read(given)
            # Root units tell an angle from a percentage.
            if _root(reading.units) == _root(unit):
                if self.kind == "Temperature":
                    value = convert(as_reading(reading), as_reading(Quantity(0, unit)).units)
                else:
                    value = convert(reading, unit)
                if not math.isfinite(value.magnitude):
                    raise InputError(f"'{typed}' is too large to be a number. Check its exponent.")
                return value
        raise InputError(
            f"'{typed}' has the wrong dimension. "
            f"Give it in {unit_text(self.unit)}, or in another unit of that kind."
        )

    def _structure(self, typed: Any) -> Any:
        try:
            value = json.loads(typed) if isinstance(typed, str) else typed
            value = json.loads(json.dumps(value, allow_nan=False, default=lambda x: x.tolist()))
        except (ValueError, AttributeError, RecursionError):
            value = None
        if type(value).__name__ != self.kind:
            example = "[1, 2]" if self.kind == "list" else '{"name": 1.5}'
            raise InputError(
                f"{typed!r} is not a {self.kind} of finite numbers and text. "
                f"Write it as JSON, as in {example}."
            )
        return value

    def _choice(self, value: Any) -> Any:
        if value in self.choices and not isinstance(value, str):
            return value
        for choice in sorted(self.choices, key=lambda each: bool(each != value)):
            if _loosely(choice) == _loosely(value):
                return choice
        for choice in self.choices:
            if _loosely(self.words_for(choice)) == _loosely(value):
                return choice
        # A size that is spelt nearly alike is another size.
        near = "" if str(value)[:1].isdigit() else suggestion(str(value), map(str, self.choices))
        raise InputError(f"'{value}' is not covered.{near} Choose {self.allowed}.")

    def spelled_out(self, cell: str, unit: str, mark: DecimalMark) -> str:
        """A table's cell as text that reads the same without its header and its neighbours."""
        if not self.is_numeric or self.link_in(cell) or self._gauge(cell):
            return cell
        try:
            number, own_unit = read_quantity(cell, mark)
        except InputError as error:
            if cell == "None" and self.optional:
                return cell
            raise InputError(f"{self.name}: {error}") from None
        if re.search(r"\d[.,]\d{3}(?!\d)", cell) and ("," in cell or mark == ","):
            cell = f"{number:.15g} {own_unit}".strip()
        return cell if own_unit else f"{cell} {unit}".strip()

    def how_read(self, typed: Any, value: Any, shown: Any) -> str:
        """A note for the sheet wherever the value shown is not plainly the value typed."""
        if value is None or not self.is_numeric or self._gauge(typed):
            return ""
        typed = as_typed(typed)
        has_unit = isinstance(typed, str) and read_quantity(typed)[1]
        if self.unit is not None and not has_unit:
            return f"given as {typed} with no unit, read as {unit_text(self.unit)}"
        plainly = re.fullmatch(r"(-?\d*\.?\d+) ?([^\d\s.,].*)?", tidy(str(typed)))
        if plainly and math.isclose(float(plainly[1]), magnitude(shown), rel_tol=1e-12):
            return ""
        return f"given as {typed}" + ", as a change" * (self.kind == "TemperatureChange")


def as_typed(value: Any) -> Any:
    """A value from a Python program as the plain JSON value that a person would type."""
    if is_quantity(value):
        return f"{value.magnitude:.15g} {_typed_unit(value.units)}".strip()
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    if isinstance(value, list):
        return list(value)
    if isinstance(value, str):  # a choice, or a member of the user's enumeration
        return str.__str__(value)
    if type(value).__name__ == "DataFrame":
        return value.astype(object).where(value.notna(), None).to_dict("records")
    return (
        value if isinstance(value, str | int | float | list | tuple | dict | None) else str(value)
    )


def _loosely(choice: object) -> str:
    """Ignores case, spaces and the ways of writing 2-2/3 x 1/2."""
    word = tidy(str(choice)).casefold().replace("×", "x")
    word = re.sub(r"[ _-]+", "_", re.sub(r'(?<=\d)"? ?x ?(?=\d)', "x", word).rstrip('"'))
    return _OTHER_SPELLINGS.get(word, word)


def named_items(text: str) -> list[tuple[str, str]]:
    """From `a, b as "Words, for people"`: each item, and its words."""
    parts = re.findall(r'([^,]+?)(?: as "([^"]*)")?\s*(?:,|$)', text)
    return [(item.strip(), words) for item, words in parts]


@by_identity
def by_symbol(inputs: Mapping[str, Input]) -> dict[str, str]:
    """Each input's name, by what formulas call it."""
    return {each.symbol or name: name for name, each in inputs.items()}


def unknown_input(name: str, inputs: Mapping[str, Input]) -> str:
    remedy = suggestion(name, inputs) or " 'calclib inputs' lists the names."
    return f"{name}: the template has no such input.{remedy}"


@by_identity
def _lasting_defaults(inputs: Mapping[str, Input]) -> dict[str, Any]:
    """`...` for one that is read for each case, as it may be refused or be changed in place."""
    found: dict[str, Any] = dict.fromkeys(inputs, ...)
    for name, each in inputs.items():
        with suppress(InputError):
            if each.default in (None, "") or each.kind in ("float", "int", "bool", "str"):
                value = each.as_recorded.read_default()
                found[name] = value if isinstance(value, str | int | float | None) else ...
    return found


@by_identity
def _read_each_time(inputs: Mapping[str, Input]) -> list[str]:
    return [name for name, each in _lasting_defaults(inputs).items() if each is ...]


def read_each(inputs: Mapping[str, Input], typed: Mapping[str, Any]) -> dict[str, Any]:
    """Every input's value, from what was typed or else its default. All faults come together."""
    faults = [unknown_input(name, inputs) for name in typed if name not in inputs]
    values = dict(_lasting_defaults(inputs))
    for name in filter({*_read_each_time(inputs), *typed}.__contains__, inputs):
        try:
            values[name] = inputs[name].as_recorded.read(typed.get(name, inputs[name].default))
        except InputError as error:
            faults.append(str(error))
    if faults:
        raise InputError("\n".join(faults))
    return values
