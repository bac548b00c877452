"""The values behind a check that governs in another run, whose steps the sheet does not print."""

from collections.abc import Iterator, Mapping
from math import isclose
from typing import Any

import numpy as np

from calclib.formula.tree import Node, ancestry, is_thing
from calclib.formula.values import as_number, entry, shape_of
from calclib.sheet.blocks import Json
from calclib.sheet.trials import Trial
from calclib.units import Value, si


def differing(trial: Trial, check: Json, own: Mapping[str, Any]) -> dict[str, Value]:
    """By symbol, in the order of working, those unlike the sheet's `own`.

    Lists are given at the entry that governs, and the first list of all says which that is.
    """
    made = [each for cell in trial.session.doubts.checked.values() for each in cell]
    wanted = np.inf if check["utilisation"] is None else check["utilisation"]
    sides = next((n for n in made if isclose(_ratios(n).max(), wanted, abs_tol=1e-8)), None)
    if sides is None:
        return {}
    behind = {n.name for n in ancestry([sides]) if n.kind == "variable"}
    place, count = next(_places(sides), (0, 0))
    key: dict[str, Value] = {}
    found: dict[str, Value] = {}
    for name, each in trial.session.made.items():
        if each.role == "read" or (key and name not in behind):
            continue
        theirs, ours = (_at(value, place, count) for value in (each.value, own.get(name)))
        if not key and shape_of(as_number(each.value)) == (count,):
            key[name] = theirs
        elif name in behind and theirs is not None and not _is_same(theirs, ours):
            found[name] = theirs
    return key | found


def _ratios(sides: Node) -> Any:
    demand, capacity = (np.asarray(si(each.value), float) for each in sides.operands)
    return np.where(capacity > 0, demand / np.where(capacity > 0, capacity, 1), np.inf)


def _places(sides: Node) -> Iterator[tuple[int, int]]:
    """The entry that governs, and of how many: the check's own, or the one that it took."""
    if (ratios := _ratios(sides)).ndim == 1:
        yield int(ratios.argmax()), len(ratios)
        return
    demand = sides.operands[0]
    for node in ancestry([demand]):
        if not is_thing(node) and len(shape_of(node.value)) == 1:
            matches = np.isclose(si(node.value), si(demand.value), rtol=1e-12, atol=0)
            yield from ((int(each), matches.size) for each in np.flatnonzero(matches))


def _at(value: Any, place: int, count: int) -> Value | None:
    number = as_number(value)
    if number is None or not shape_of(number):
        return number
    return entry(number, place) if shape_of(number) == (count,) else None


def _is_same(one: Value, other: Value | None) -> bool:
    return other is not None and isclose(si(one), si(other))
