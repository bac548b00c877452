"""Which lists a %%calc cell still has to show, and which of them share a table."""

import re
from collections.abc import Iterable, Set
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from calclib.formula.lookups import extremes_in
from calclib.formula.names import Names, bare, named, names_of
from calclib.formula.printer import Printer, is_small, survey
from calclib.formula.tree import Node, Operand, Operation, is_operation, walk
from calclib.formula.values import shape_of
from calclib.sheet import content, list_tables
from calclib.units import Value, magnitude

_FEW_ROWS = 6
_ENTRY = re.compile(r"(\w+)\[(\d+)\]")


def _parts_with_lists(nodes: list[Node]) -> list[Node]:
    """Of the formulas that hold any."""
    return [each for found in map(survey, nodes) if found.has_list for each in found.parts]


def lists_in(nodes: list[Node]) -> dict[str, Value]:
    return {
        n.name: named(n.value, n.names)
        for n in _parts_with_lists(nodes)
        if n.kind == "variable" and n.name and shape_of(n.value)
    }


def _is_same(a: Value, b: Value) -> bool:
    b = in_order(b, names_of(a))
    is_alike = _is_of_rows(a, b) and getattr(a, "units", None) == getattr(b, "units", None)
    return is_alike and np.array_equal(magnitude(a), magnitude(b))


def _is_of_rows(a: Value, b: Value) -> bool:
    """Whether they can stand side by side."""
    ours, theirs = names_of(a), names_of(b)
    if ours and theirs:
        return ours.is_like(theirs)
    is_by_position = all(each.is_picked for each in (ours, theirs) if each)
    return is_by_position and shape_of(a)[:1] == shape_of(b)[:1]


def in_order(array: Value, names: Names | None) -> Value:
    """In the order of these names, if it has the same."""
    own = names_of(array)
    order = names.order_of(own) if names and own and not names.is_like(own) else None
    return array if order is None else named(bare(array)[order], names)


def _by_name(nodes: list[Node], but: dict[str, Value]) -> dict[str, list[Node]]:
    parts = (each for node in nodes for each in survey(node).parts)
    return {n.name: [n] for n in parts if isinstance(n, Operand) and n.name not in but}


def _is_reordered(*nodes: Node) -> bool:
    """Whether any was sorted, or turned round an odd number of times."""
    waiting, seen = [(each, False) for each in nodes], set()
    while waiting:
        node, is_turned = met = waiting.pop()
        if met in seen or not (shape_of(node.value) or isinstance(node.value, list)):
            continue
        seen.add(met)
        parts = node.sources[:1] if isinstance(node, Operand) else node.operands
        how = "" if isinstance(node, Operand) else node.name
        if how in ("sorted", "sort", "entries of", "join", "roll"):
            return True
        if is_turned and (not parts or how in ("list", "linspace", "filled")):
            return True
        waiting += [(each, is_turned != (how in ("reversed", "flip"))) for each in parts]
    return False


@dataclass
class Lists:
    """Each method returns the tables that must come before the line in hand."""

    printer: Printer
    # Those that the notebook has shown, the names that their rows had, and its `labels` now.
    shown: dict[str, Value]
    row_names: dict[str, Names]
    _labels: Any = None
    _results: dict[str, Value] = field(default_factory=dict)
    _operands: dict[str, Value] = field(default_factory=dict)
    _nodes: dict[str, list[Node]] = field(default_factory=dict)

    def labels(self, count: int, nodes: Iterable[Node] = ()) -> Names | None:
        """None for lists that have been put in another order."""
        is_list = isinstance(self._labels, list | tuple) or len(shape_of(self._labels)) == 1
        if not is_list or len(self._labels) != count or _is_reordered(*nodes):
            return None
        system, figures = self.printer.system, self.printer.figures
        return Names.of(list_tables.cell_text(each, system, figures) for each in self._labels)

    def rows_of(self, arrays: dict[str, Value], nodes: list[Node]) -> Names:
        """Their names; or the labels; or those of a list that they came from; or the first list."""
        (symbol, first), *_ = arrays.items()
        names = next(filter(None, map(names_of, arrays.values())), None)
        if names := names or self.labels(len(first), nodes):
            return names
        behind = [] if _is_reordered(*nodes) else (arrays | lists_in(nodes)).items()
        for name, array in behind:
            known = self.row_names.get(name)
            if known and len(known) == len(first) and self._has(name, array):
                return known
        if len(shape_of(first)) > 1:
            return Names.numbered(len(first), symbol)
        return list_tables.Along(np.arange(len(first)), {symbol: first}, system=self.printer.system)

    def by_rows(self, node: Node) -> Node:
        """With u[1] named for its row, since no table numbers its entries."""
        is_needed = self.row_names and any("[" in each.name for each in survey(node).parts)
        return self._by_rows(node) if is_needed else node

    def _by_rows(self, node: Node) -> Node:
        if isinstance(node, Operation):
            return replace(node, operands=tuple(map(self._by_rows, node.operands)))
        taken = _ENTRY.fullmatch(node.name)
        rows = self.row_names.get(taken[1]) if taken else None
        if not taken or not rows or (place := int(taken[2])) >= len(rows) or rows.is_numbered:
            return node
        is_shown = np.array_equal(magnitude(self.shown[taken[1]])[place], magnitude(node.value))
        label = rows.label(place).rpartition("$ = ")[2]
        # A whole number would be read as the number of another entry.
        if not is_shown or label.isdecimal() or np.sum(rows.first == rows.first[place]) > 1:
            return node
        return replace(node, name=f"{taken[1]}[{label}]")

    def extremes(self, nodes: list[Node]) -> str:
        """The row that each min or max of a list chose, if a table has told its rows apart."""
        nodes = [each for each in nodes if survey(each).has_list or survey(each).has_thing]
        found = [name for node in nodes for name in extremes_in(node)]
        for each in (n for node in nodes for n in walk(node) if is_operation(n, "min", "max")):
            whole, *others = each.operands
            lists = {n: v for n, v in lists_in([whole]).items() if n in self.row_names}
            shape = shape_of(whole.value)
            lists = {n: v for n, v in lists.items() if shape_of(v) == shape and self._has(n, v)}
            if lists and len(shape) == 1 and not (others or whole.names or _is_reordered(whole)):
                place = int(np.argmin(abs(magnitude(whole.value - each.value))))
                found.append(self.rows_of(lists, [whole]).label(place))
        return "; ".join(dict.fromkeys(found))

    def tables(self, caption: str = "") -> list[content.Table]:
        """All that is waiting. Operands are shown again only where they cost no room."""
        arrays = self._operands | self._results
        is_wide = len(arrays) > list_tables.MOST_COLUMNS
        known = {n for n in self._operands.keys() - self._results if self._has(n, arrays[n])}
        omitted = {
            n for n in known if is_wide or (n in self.row_names and len(arrays[n]) > _FEW_ROWS)
        }
        self._results, self._operands = {}, {}
        return self._of(arrays, caption, omitted)

    def _has(self, name: str, array: Value) -> bool:
        return _is_same(self.shown.get(name), array)

    def _lead(self, name: str) -> str:
        rows = self.row_names.get(name)
        return next(iter(rows.parts)) if isinstance(rows, list_tables.Along) else name

    def _is_known(self, name: str) -> bool:
        return name in self.shown or name in self._results or name in self._operands

    def _of(
        self, arrays: dict[str, Value], caption: str = "", omitted: Set[str] = frozenset()
    ) -> list[content.Table]:
        if all(self._has(name, each) for name, each in arrays.items()):
            return []
        names = self.rows_of(arrays, [n for name in arrays for n in self._nodes.get(name, [])])
        if isinstance(names, list_tables.Along) and not all(
            _is_same(arrays.get(name, each), each) for name, each in names.parts.items()
        ):  # the list that led has since been given other values
            self.row_names.clear()
            return self._of(arrays, caption, omitted)
        kept = {name: each for name, each in arrays.items() if name.partition(":")[0] != "U"}
        self.shown |= kept
        self.row_names |= dict.fromkeys(kept, names)
        arrays = {name: each for name, each in arrays.items() if name not in omitted}
        return list_tables.of_arrays(
            arrays, names, caption, self.printer.system, self.printer.figures
        )

    def add(self, nodes: list[Node], results: dict[str, Value]) -> list[content.Table]:
        """For a formula on lists, whose own table comes later."""
        waiting = self._operands | self._results
        first = in_order(next(iter(results.values())), names_of(next(iter(waiting.values()), None)))
        names, count = names_of(first), len(first)
        operands, results = (
            {name: in_order(each, names) for name, each in lists.items()}
            for lists in (lists_in(nodes), results)
        )
        clashes = not all(_is_of_rows(each, first) for each in waiting.values()) or any(
            name in waiting and (name in results or not _is_same(waiting[name], each))
            for name, each in (operands | results).items()
        )
        if waiting and operands and not (names or self.labels(count)):
            # Lists that share only their length must not be told apart by each other's values.
            ours, theirs = ({self._lead(n) for n in each} for each in (operands, waiting))
            clashes |= ours.isdisjoint(theirs)
        tables = self.tables() if clashes else []
        parts = _by_name(nodes, results)
        self._nodes |= parts
        is_labelled = bool(self.labels(count, nodes))
        for name, array in operands.items():
            is_apart = is_labelled and not self.labels(count, parts.get(name, []))
            if _is_of_rows(array, first) and name not in results and (names or not is_apart):
                self._operands |= {} if name in self._results else {name: array}
            elif name.endswith("[reversed]") and self._is_known(name.removesuffix("[reversed]")):
                pass  # the reader has the list itself
            elif not self._has(name, array) and name not in results:
                tables += self._of({name: array})
        self._results |= results
        self._nodes |= dict.fromkeys(results, nodes)
        return tables

    def before(self, node: Node, name: str, value: Value) -> list[content.Table]:
        """For a line that is written out, and may take a sum or an entry of a list."""
        if not (self._results or survey(node).has_list or shape_of(value)):
            return []
        operands = lists_in([node])
        self._nodes |= _by_name([node], {})
        used = {each.name.partition("[")[0] for each in survey(node).parts}
        is_due = operands or self._results.keys() & {name, *used}
        tables = self.tables() if is_due and self._results else []
        due: dict[str, Value] = {}
        for other, array in operands.items():
            names = names_of(array)
            if (not is_small(array) or (names and names.file)) and not self._has(other, array):
                if not (names and all(_is_of_rows(each, array) for each in due.values())):
                    tables, due = tables + self._of(due), {}
                due[other] = array
        tables += self._of(due)
        if shape_of(value):
            self.shown[name] = value
            self.row_names.pop(name, None)
        return tables
