"""The names of a list's entries, and the rule by which two lists meet.

A list with names meets another only if that has the same names, in any order. Outside a formula
the names ride on the value itself, so they last from line to line and into ordinary cells.
"""

import operator
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cached_property
from typing import Any

import numpy as np

from calclib.formula.values import SlipError
from calclib.units import Quantity, is_quantity, magnitude, quantity_of

BY_POSITION = "To go by position all the same, write x.values() for each list that has names."


def objects(items: Iterable[Any]) -> Any:
    """As an array of one dimension, whatever they are."""
    return np.fromiter(items, object)


@dataclass(frozen=True, eq=False)
class Names:
    # What entries meet by, and the columns that print them, by title.
    keys: Any
    parts: dict[str, Any]
    # The file that they came from.
    file: str = ""
    # The keys only tell one row of a table from another, and are no one's names.
    is_numbered: bool = False
    # Their order is the user's own, as after .values() or a plain list of names; they may repeat.
    is_picked: bool = False
    # A row that was left out, since it does not have this column.
    lacking: str = ""

    @classmethod
    def of(cls, names: Iterable[str], title: str = "", **rest: Any) -> "Names":
        return cls(keys := objects(names), {title: keys}, **rest)

    @classmethod
    def numbered(cls, count: int, origin: object) -> "Names":
        """Lists meet only if they have the same origin."""
        parts = {"Row": objects(str(n + 1) for n in range(count))}
        return cls(parts["Row"] + f" of {origin}", parts, is_numbered=True)

    def __len__(self) -> int:
        return len(self.keys)

    def __getitem__(self, places: Any) -> "Names":
        parts = {title: part[places] for title, part in self.parts.items()}
        return replace(self, keys=self.keys[places], parts=parts)

    @property
    def first(self) -> Any:
        return next(iter(self.parts.values()))

    def label(self, place: int) -> str:
        """All of an entry's names. A bare number has its column's title."""
        words = [(title, part[place]) for title, part in self.parts.items()]
        return ", ".join([f"{t} {n}".strip() if n.isdecimal() else n for t, n in words if n])

    @cached_property
    def labels(self) -> tuple[str, ...]:
        return tuple(map(self.label, range(len(self))))

    @cached_property
    def _places(self) -> dict[str, int]:
        return {key: place for place, key in enumerate(self.keys)}

    @cached_property
    def _counts(self) -> Counter[str]:
        return Counter(() if self.is_numbered else self.first)

    def has(self, name: str) -> bool:
        return name in self._places or name in self._counts

    def place_of(self, name: str, owner: str) -> int:
        if name in self._places:
            return self._places[name]
        if (count := self._counts[name]) > 1:
            title = next(iter(self.parts)).replace(" ", "_")
            raise SlipError(
                f"{owner} has {count} rows named '{name}'. To take them all, write "
                f't[t.{title} == "{name}"]; to take one, add a test that tells them apart.'
            )
        if not count:
            raise SlipError(f"{owner} has no entry for {name}. {nearest(name, self._counts)}")
        return int(np.flatnonzero(self.first == name)[0])

    def is_like(self, other: "Names | None") -> bool:
        return other is self or (other is not None and np.array_equal(self.keys, other.keys))

    def order_of(self, other: "Names") -> Any:
        """Where each of these stands among the others. None unless they are the same names."""
        places = other._places
        is_same = len(self) == len(other) == len(places) and self._places.keys() == places.keys()
        return np.array([places[key] for key in self.keys]) if is_same else None


def nearest(name: str, known: Iterable[str]) -> str:
    if not (known := list(known)):
        return "Its rows have no names. Pick them by a test, as in t[t.x > 0 * m]."
    folded = {each.casefold(): each for each in known}
    near = [folded[each] for each in get_close_matches(name.casefold(), folded, 3, 0.5)]
    if near and len(known) > 6:
        return f"The nearest: {', '.join(near)}."
    listed = dict.fromkeys([*near, *known[:12]])
    return f"Choose from {', '.join(listed)}{', …' if len(known) > 12 else '.'}"


def meeting(
    lists: Sequence[Names | None], symbol_of: Callable[[int], str]
) -> tuple[Names | None, list[Any]]:
    """The names of the result, and each list's new order or None."""
    known = [(each.is_picked, place, each) for place, each in enumerate(lists) if each]
    _, lead, names = min(known)
    orders, is_named = [], True
    for place, own in enumerate(lists):
        order = None
        if own is None and not names.is_picked:
            raise SlipError(
                f"The entries of {symbol_of(lead)} have names, and those of {symbol_of(place)} "
                "have none, so they might meet the wrong ones. Give them names, as in "
                f'{{"{names.first[0]}": ...}}. {BY_POSITION}'
            )
        if own and not names.is_like(own):
            order = names.order_of(own)
            if order is None and names.is_picked:
                is_named = False
            elif order is None or own.is_picked:
                remedy = f" {BY_POSITION}" * (order is None)
                raise SlipError(_difference(symbol_of(lead), names, symbol_of(place), own) + remedy)
        orders.append(order)
    return names if is_named else None, orders


def _difference(one: str, ours: Names, other: str, theirs: Names) -> str:
    if ours.is_numbered or theirs.is_numbered:
        return f"{one} and {other} are not of the same rows, so their entries cannot be paired."
    for a, own, b, others in ((one, ours, other, theirs), (other, theirs, one, ours)):
        if places := [n for n, key in enumerate(own.keys) if key not in others._places]:
            more = f" (and {len(places) - 1} more)" * (len(places) > 1)
            return (
                f"Entries meet by name, and {a} has '{own.label(places[0])}'{more}, which {b} has "
                "not. Give both the same names, or look the entries up, as in x[y.keys()]."
            )
    return f"{one} and {other} have the same names in different orders. Put both in one order."


class _Named:
    """In an ordinary cell, too, an entry is found by its name and arithmetic goes by name."""

    names: Names | None = None

    def __getitem__(self, key: Any) -> Any:
        if self.names and isinstance(key, str):
            key = self.names.place_of(key, "The list")
        _require_one_order([self, key])
        return bare(self)[key]

    def __array_ufunc__(self, ufunc: Any, method: str, *args: Any, **options: Any) -> Any:
        return self.__array_function__(getattr(ufunc, method), (), args, options)

    def __array_function__(self, function: Any, _: Any, args: Any, options: Any) -> Any:
        """NumPy goes by position."""
        _require_one_order(args)
        return function(*_all_bare(args), **{n: _all_bare(each) for n, each in options.items()})


def _require_one_order(values: Iterable[Any]) -> None:
    found = list(filter(None, map(names_of, values)))
    if any(len(each) == len(found[0]) and not each.is_like(found[0]) for each in found):
        raise SlipError(
            "These lists have different names, or another order, and would meet by position here. "
            "Put the line in %%calc, where they meet by name."
        )


def _all_bare(value: Any) -> Any:
    return type(value)(map(_all_bare, value)) if type(value) in (list, tuple) else bare(value)


class NamedList(_Named, list[Any]):
    """Of words, or of anything else that is no array."""

    # Every word that its column holds, in the rows that were left out too.
    known: Any = None


class _NamedArray(_Named, np.ndarray):
    pass


class _NamedQuantity(_Named, Quantity):  # type: ignore[misc]
    def __new__(cls, *args: Any) -> Any:
        return Quantity(*args)  # what pint makes from one has no names


def names_of(value: Any) -> Names | None:
    return value.names if isinstance(value, _Named) else None


def bare(value: Any) -> Any:
    if not isinstance(value, _Named):
        return value
    if is_quantity(value):
        return quantity_of(value._magnitude, value._units)  # type: ignore[attr-defined]
    return list(value) if isinstance(value, list) else np.asarray(value)


def named(value: Any, names: Names | None) -> Any:
    """An array cannot then be changed in place, which would part entries from their names."""
    if names is None or names_of(value) is names:
        return value
    found: Any
    if isinstance(value, list):
        found = NamedList(value)
        found.known = getattr(value, "known", None)
    else:
        numbers = np.asarray(magnitude(value)).view()
        numbers.flags.writeable = False
        if is_quantity(value):
            found = object.__new__(_NamedQuantity)
            found._magnitude, found._units = numbers, value._units
        else:
            found = numbers.view(_NamedArray)
    found.names = names
    return found


def at_places(value: Any, places: Any) -> Any:
    """Some entries of an array or a list, without their names."""
    if not isinstance(value, list | tuple):
        return bare(value)[places]
    found = NamedList(objects(value)[places])
    found.known = getattr(value, "known", None)
    return found


def _by_name(work: Callable[..., Any], is_reflected: bool = False) -> Callable[..., Any]:
    def method(*sides: Any) -> Any:
        sides = sides[::-1] if is_reflected else sides
        lists = [n for n, each in enumerate(sides) if np.ndim(magnitude(each))]
        values, names = list(map(bare, sides)), None
        if any(map(names_of, sides)):
            names, orders = meeting(
                [names_of(sides[n]) for n in lists], ("one", "the other").__getitem__
            )
            for n, order in zip(lists, orders, strict=True):
                values[n] = values[n] if order is None else values[n][order]
        result = work(*values)
        return named(result, names if np.ndim(magnitude(result)) == 1 else None)

    return method


for _kind in (_NamedArray, _NamedQuantity):
    for _name in "add sub mul truediv pow matmul lt le gt ge neg abs".split():  # noqa: SIM905
        setattr(_kind, f"__{_name}__", _by_name(_work := getattr(operator, _name)))
        if hasattr(np.ndarray, f"__r{_name}__"):
            setattr(_kind, f"__r{_name}__", _by_name(_work, is_reflected=True))
            setattr(_kind, f"__i{_name}__", _by_name(_work))
