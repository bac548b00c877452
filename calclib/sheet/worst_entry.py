"""Which entry of a check governs, and which pass of a loop; and that entry's working."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from calclib.formula import maths
from calclib.formula.lookups import extremes_in
from calclib.formula.names import Names, names_of
from calclib.formula.source import Comment
from calclib.formula.steps import CHECKING, Assignment, Requirement, Step, of_kinds
from calclib.formula.tree import Node, Operation, compare, formula_behind, picked, walk
from calclib.formula.values import shape_of
from calclib.sheet import prose
from calclib.sheet.design_check import Check
from calclib.units import magnitude

_LONGEST_SUBSCRIPT = 10  # letters


@dataclass(slots=True)
class Judged:
    """The check of the entry that governs, with its working and its name, if it has one."""

    step: Requirement
    check: Check
    row: str = ""
    # Of a check on lists: the utilisation of each entry, their names, and the place of that one.
    ratios: Any = None
    names: Names | None = None
    shape: tuple[int, ...] = ()
    at: tuple[int, ...] = ()


def judged(step: Requirement) -> Judged:
    if "judged" not in vars(step):
        vars(step)["judged"] = _judged(step)
    return vars(step)["judged"]


def _judged(step: Requirement) -> Judged:
    comment, sides = step.comment, (step.demand, step.capacity)

    def check(demand: Any, capacity: Any, row: str) -> Check:
        name = prose.plain(comment.description) + f" ({row})" * bool(row)
        return Check(name, demand.value, capacity.value, comment.clause, step.strict)

    if not (shape_of(step.demand.value) or shape_of(step.capacity.value)):
        row = step.row or _chosen_in(step.demand) or _chosen_in(step.capacity)
        governs = Requirement(*sides, step.strict, comment)  # the step itself would make a cycle
        return Judged(governs, check(*sides, row), row)
    shape = np.broadcast_shapes(*(shape_of(each.value) for each in sides))
    ratios, worst = _ratios(step, shape)
    at = tuple(map(int, np.unravel_index(worst, shape)))
    names = (step.demand.names or step.capacity.names) if len(shape) == 1 else None
    row = names.label(worst) if names else ""
    demand, capacity = (picked(each, at, shape) for each in sides)
    governs = Requirement(demand, capacity, step.strict, comment)
    return Judged(governs, check(demand, capacity, row), row, ratios, names, shape, at)


def _chosen_in(side: Node) -> str:
    """The entries that a min or a max chose, on this line or on one that it names."""
    behind = [formula_behind(each) for each in walk(side) if each.sources]
    return "; ".join(extremes_in(side, *behind))


def _ratios(step: Requirement, shape: tuple[int, ...]) -> tuple[Any, int]:
    """As `Check` has them, for all entries at once; and the worst, or one that it will refuse."""
    demand, capacity = step.demand.value, step.capacity.value
    above, below, order = (
        np.broadcast_to(each, shape).ravel()
        for each in (magnitude(demand), magnitude(capacity), compare(demand, capacity))
    )
    passed = order < (0 if step.strict else 1)
    with np.errstate(all="ignore"):
        ratios = np.ravel(magnitude(maths.plain(demand * np.ones(shape) / capacity)))
    ratios = np.select(
        [below <= 0, order == 0, above == 0], [np.where(passed, 0, np.inf), 1, 0], ratios
    )
    if np.any(above < 0):
        return ratios, int(np.argmax(above < 0))
    if not shape_of(demand) and not ratios.any():  # as in 0 * kN <= P
        return ratios, int(np.argmin(below))
    return ratios, int(np.argmax(np.where(passed & ~passed.all(), -1, ratios)))


def counted(steps: list[Step]) -> Iterator[tuple[Requirement, Judged, int]]:
    """The checks that go in the record. Of a line in a loop, that of the worst pass."""
    for step in of_kinds(steps, CHECKING):
        if isinstance(step, Requirement):
            yield step, judged(step), 0
        else:
            worst: dict[Comment, tuple[Requirement, Judged, int]] = {}
            for number, (own, _) in enumerate(step.passes):
                for each, found, _ in counted(own):
                    held = worst.get(each.comment)
                    if held is None or found.check.severity >= held[1].check.severity:
                        worst[each.comment] = each, found, number
            for each, found, number in worst.values():
                yield each, in_pass(each, found, step.names, number), number


def in_pass(step: Requirement, found: Judged, names: Names | None, number: int) -> Judged:
    """With the name of its pass, unless its row has that already."""
    if names is None or f", {(label := names.label(number))}, " in f", {found.row}, ":
        return found
    row = ", ".join(filter(None, [label, found.row]))
    name = f"{prose.plain(step.comment.description)} ({row})"
    vars(step)["judged"] = found = replace(found, check=replace(found.check, name=name), row=row)
    return found


def place_in(step: Assignment, judged: Judged) -> tuple[int, ...]:
    """Of the entry that governs, in an earlier list, whose order may be another."""
    names = names_of(step.value)
    if not (names and judged.names):
        return judged.at if shape_of(step.value) == judged.shape and names is judged.names else ()
    if names.is_like(judged.names):
        return judged.at
    key = judged.names.keys[judged.at[0]]
    return (names.place_of(key, ""),) if key in names.keys and not names.is_picked else ()


def mark_of(judged: Judged) -> str:
    """The subscript of a named entry. A long name stands above its lines, and is i within them."""
    label = judged.names.label(judged.at[0]) if judged.names else "i"
    if len(judged.at) > 1:
        return ", ".join(map(str, judged.at))
    return label if len(label) <= _LONGEST_SUBSCRIPT else "i"


def entry_of(node: Node, at: tuple[int, ...], shape: tuple[int, ...]) -> Node:
    """One entry's working. Of a list that has no names, it is entry i."""

    def marked(each: Node) -> Node:
        if isinstance(each, Operation):
            return replace(each, operands=tuple(map(marked, each.operands)))
        is_plain = shape_of(each.value) == shape[:1] == shape and not each.names
        return (
            replace(each, names=Names.of("i" * shape[0]))
            if is_plain and "[" not in each.name
            else each
        )

    return picked(marked(node), at, shape)


def in_row(node: Node, judged: Judged) -> Node:
    if not judged.names:
        return node
    if isinstance(node, Operation):
        return replace(node, operands=tuple(in_row(each, judged) for each in node.operands))
    own = f"[{judged.names.label(judged.at[0])}]"
    return replace(node, name=node.name.replace(own, f"[{mark_of(judged)}]"))
