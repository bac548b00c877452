"""The forms of the language that go by name: rows, columns, entries, and functions of them.

Each gives None where what it is handed has no names, and the plain form then applies.
"""

import ast
import builtins
import zlib
from collections.abc import Iterator, KeysView, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from calclib.formula import doubts, latex, matrices, syntax
from calclib.formula.compiler import Call
from calclib.formula.names import BY_POSITION, Names, at_places, bare, named, nearest, objects
from calclib.formula.result_units import result_of
from calclib.formula.scope import Scope, Test, operand_of
from calclib.formula.source import Comment
from calclib.formula.steps import Assignment, CellsUsed, Remark, Selection, SlipError
from calclib.formula.symbols import LITERAL_DOLLAR
from calclib.formula.tables import Row, Table, as_list, as_table, name_from
from calclib.formula.tree import (
    JOINED,
    Node,
    Operand,
    Operation,
    ancestry,
    formula_behind,
    is_thing,
    met,
    name_of,
    picked,
    python_value,
    walk,
)
from calclib.formula.values import Choice, as_number, finite, is_mask, shape_of, stacked
from calclib.units import is_quantity, magnitude, si
from calclib.units.foreign import is_foreign

METHODS = ("by", "least", "greatest", "is_given", "keys", "values", "items")
_EXTREMES = {"min", "max", "min by size", "max by size"}
_MOST_WORKED = 60  # entries of a list that is typed


def listed(node: Node) -> Node:
    """A dict as a list with names, if it can be one."""
    if not isinstance(node.value, dict) or (value := as_list(node.value)) is node.value:
        return node
    typed = _as_typed(node)
    if typed and not isinstance(value, list):
        return Operation("list", matrices.listed, typed.operands, bare(value), names=value.names)
    return replace(operand_of(value, name_of(node)), sources=node.sources)


def _as_typed(node: Node) -> Operation | None:
    """The entries of a dict that is written out on this line."""
    first = node.sources[0] if node.sources and not name_of(node) else None
    return first if isinstance(first, Operation) and first.name == "table" else None


def with_working(s: Scope, symbol: str, node: Node, comment: Comment) -> Any:
    """A dict's value, with a line for each entry that has a formula."""
    typed = _as_typed(node)
    if not (typed and symbol and all(isinstance(key, str) for key in node.value)):
        return node.value
    unit = comment.unit * (as_number(as_list(node.value)) is not None)

    def worked(name: str, item: Node, value: Any, row: str) -> Any:
        if is_thing(item) or shape_of(item.value) or is_foreign(value):
            return value
        is_formula = isinstance(item, Operation) or item.kind == "variable"
        if is_formula or unit:
            value = finite(result_of(item, unit, s.unit_named(unit) if unit else None), name)
        if is_formula and len(node.value) <= _MOST_WORKED:
            s.steps.append(
                Assignment(
                    f"{name}[{row}]", item, value, Comment(_words(row), figures=comment.figures)
                )
            )
        return value

    found = {}
    for (row, value), item in zip(node.value.items(), typed.operands, strict=True):
        if cells := _as_typed(item):
            pairs = zip(value.items(), cells.operands, strict=True)
            found[row] = {n: worked(f"{symbol}.{n}", cell, own, row) for (n, own), cell in pairs}
        else:
            found[row] = worked(symbol, item, value, row)
    return found


def _from(value: Any, name: str, how: str, *parts: Node) -> Operand:
    node = operand_of(value, name)
    node.sources = (Operation(how, None, parts, node.value),)
    return node


def _words(text: object) -> str:
    return str(text).replace("$", LITERAL_DOLLAR)


def attribute(s: Scope, owner: Node, title: str) -> Node | None:
    """A column of a table, or a cell of a row."""
    whole, name = owner.value, name_of(owner)
    if isinstance(whole, Row):
        value = whole[title]
        s.steps += [CellsUsed(whole.whole, [whole.place], title)] * bool(whole.whole.file)
        name = name if name.isidentifier() else f"[{whole}]"
    elif (table := as_table(whole)) is not None:
        if title not in table.cells and hasattr(whole, title):
            return None
        value = table.column(title)
        s.steps += [CellsUsed(table.whole, table.rows, title)] * (
            table.is_join and bool(table.file)
        )
        name = name if name.isidentifier() or name[:1] == "[" else ""
    elif isinstance(whole, dict) and title in whole:
        value = whole[title]
        name = name if name.isidentifier() else "".join(name.partition("[")[1:])
    else:
        return None
    return _from(value, f"{name}.{title}" if name.isidentifier() else title + name, "entry", owner)


def subscript(s: Scope, owner: Node, keys: list[Any], source: ast.Subscript) -> Node | None:
    key: Any = keys[0] if isinstance(keys[0], slice) else _key(keys)
    is_one = not isinstance(key, slice) and not _is_list(key.value)
    if isinstance(owner.value, Row) and is_one:
        return attribute(s, owner, str(key.value))
    if isinstance(owner.value, dict) and is_one and not isinstance(key.value, Row | Table):
        is_place = type(key.value) is int and as_list(owner.value) is not owner.value
        if not is_place:
            return None
    table, owner = as_table(owner.value), listed(owner)
    if (names := owner.names if table is None else table.names) is None:
        if not isinstance(key, slice) and key.names:
            met([key, owner])  # which refuses it
        return None
    symbol = name_of(owner) or syntax.text_of(source.value)
    called = table.file if table is not None and table.file else symbol.strip("[]")
    parts = (owner,) if isinstance(key, slice) else (owner, key)
    if is_one:
        if table is not None and key.value not in table and str(key.value) in table.cells:
            return attribute(s, owner, key.value)
        if table is not None and (table.is_by_number or _are_numbers(names)):
            place = table.place_of(key.value, called)
        else:
            place = _place(names, key, source.slice, called)
        if table is not None:
            return _from(table.row(place), f"[{names.label(place)}]", "entry", *parts)
        if is_thing(owner):
            return _from(owner.value[place], f"{symbol}[{names.label(place)}]", "entry", *parts)
        node = replace(picked(owner, (place,), (len(names),)))
        whole = [owner] * isinstance(owner, Operation)  # a doubt may lie on that
        node.sources = (*(node.sources or (Operand("found", node.value),)), key, *whole)
        if formula_behind(owner).name == "sorted" and node.value == owner.value.max():
            doubts.of_an_extreme(s.host.doubts, "max", node, [owner])
        return node
    places, own, mark = _places(s, names, key, called, names if table is None else table)
    if not len(places):
        raise SlipError(
            f"No entry of {called} is left by {syntax.text_of(source.slice)}. If none may be, test "
            "for that first, as in: if any(test):"
        )
    if table is None:
        value = named(at_places(owner.value, places), own)
        return _from(value, f"{name_of(owner) or 'entries'}[{mark}]", "entries of", *parts)
    part = table.taken(places, own)
    part.is_join |= not (isinstance(key, slice) or is_mask(key.value))
    return _from(part, f"[{mark}]", "entries of", *parts)


def _key(keys: list[Node]) -> Node:
    """t["B2", "ULS1"] gives several names of one row."""
    if len(keys) > 1 and all(isinstance(getattr(each, "value", 0), str) for each in keys):
        return Operand("thing", ", ".join(each.value for each in keys))
    if isinstance(keys[0].value, KeysView):
        return operand_of(named(list(keys[0].value), Names.of(keys[0].value)), "")
    return listed(keys[0])


def _is_list(value: Any) -> bool:
    return isinstance(value, list | tuple) or bool(shape_of(value))


def _are_numbers(names: Names) -> bool:
    return not names.is_numbered and all(map(str.isdecimal, names.first))


def _place(names: Names, key: Node, written: ast.expr, owner: str) -> int:
    """A place may be typed. One that is counted could be of a list in another order."""
    value = key.value
    if type(value) is not int:
        return names.place_of(name_from(value), owner)
    is_typed = syntax.text_of(written).lstrip("-").isdecimal() and not _are_numbers(names)
    if not (is_typed or names.is_numbered or names.is_picked):
        raise SlipError(
            f'The entries of {owner} have names. Take one by name, as in x["{names.first[0]}"], '
            f"or work on the lists as wholes. {BY_POSITION}"
        )
    if not -len(names) * is_typed <= value < len(names):
        raise SlipError(f"{owner} has no entry {value}. Count from 0 to {len(names) - 1}.")
    return value % len(names)


def _places(s: Scope, names: Names, key: Any, owner: str, whole: Any) -> tuple[Any, Names, str]:
    """Of a slice, a test or a list of names; with their names, and a subscript for them."""
    if isinstance(key, slice):
        ends = [each and each.value for each in (key.start, key.stop, key.step)]
        places = np.arange(len(names))[slice(*ends)]
        span = " to ".join(names.first[places[[0, -1]]]) if len(places) else ""
        return places, names[places], span
    if is_mask(key.value):
        if len(key.value) != len(names) and not key.names:
            raise SlipError(f"The test has {len(key.value)} answers for {len(names)} entries.")
        (_, test), _ = met([Operand("found", names.keys, owner, names=names), key])
        places = np.flatnonzero(bare(test.value))
        return places, names[places], _selection(s, key, owner, f"{len(places)} of {len(names)}")
    values = list(key.value) if is_thing(key) or is_quantity(key.value) else key.value.tolist()
    wanted = list(map(name_from, values))
    keys = dict(zip(wanted, wanted if whole is names else values, strict=True))
    known = {name: whole.place_of(each, owner) for name, each in keys.items()}
    places = np.array([known[name] for name in wanted], int)
    stem = name_of(key).partition("[")[0].rpartition(".")[2]
    mark = stem if stem.isidentifier() else "picked"
    return places, key.names or replace(names[places], is_picked=True), mark


def _selection(s: Scope, key: Node, owner: str, count: str) -> str:
    """Says which rows were taken. Their subscript is the word that picked them, if one did."""
    test = formula_behind(key, lambda each: not is_thing(each))
    is_by_word = test.kind == "found" and " is " in test.name and " is not " not in test.name
    if is_by_word and " is in " not in test.name:
        mark, said = test.name.partition(" is ")[2], _words(test.name)
    else:
        before = sum(isinstance(n, Selection) and n.text.startswith("Selected") for n in s.steps)
        mark = f"selected {before + 1}" if before else "selected"
        said = _words(key.name) if is_thing(test) else f"${latex.in_symbols(test).strip()}$"
    start = mark.capitalize() if mark.startswith("selected") else "Taken"
    s.steps.append(Selection(f"{start} from {_words(owner)}, where {said}. That is {count} rows."))
    return mark


def words_test(left: Node, relation: str, right: Node) -> Test | None:
    """For each entry of a list of words that has names."""
    sides = [listed(left), listed(right)]
    if not any(each.names and is_thing(each) for each in sides):
        return None
    sides, names = met(sides)
    (whole, other), is_same = sorted(sides, key=lambda n: not n.names), relation == "=="
    if isinstance(other.value, str):
        known = getattr(whole.value, "known", None) or dict.fromkeys(whole.value)
        alike = [n for n in known if str(n).casefold() == other.value.casefold()]
        if alike != [other.value]:
            fault = f"has both {' and '.join(alike)}" if alike[1:] else f"is never '{other.value}'"
            raise SlipError(f"{_title(whole)} {fault}. {nearest(other.value, map(str, known))}")
    elif not isinstance(other.value, list | tuple | Row | Table):
        raise SlipError(f"{_title(whole)} holds words. Compare it with a word, in quotes.")
    is_list = isinstance(other.value, list | tuple)
    words = objects(other.value) if is_list else name_from(other.value)
    holds = (objects(whole.value) == words) == is_same
    text = f"{_title(whole)} is{' not' * (not is_same)} {_title(other) if is_list else words}"
    return Test(holds, [], (Operand("found", 1 * holds, text, None, (left, right), names=names),))


def _title(node: Node) -> str:
    return name_of(node).partition("[")[0].rpartition(".")[2].replace("_", " ") or "The list"


def has_name(item: Node, whole: Node) -> bool | None:
    """For `name in t`. Words are looked for among a list's own words."""
    table = as_table(whole.value)
    if isinstance(item.value, str) and whole.names and isinstance(whole.value, list):
        return item.value in whole.value
    names = whole.names if table is None else table.names
    return names.has(item.value) if names and isinstance(item.value, str) else None


def entries_of(node: Node) -> Iterator[Node] | None:
    """The rows of a Table input, whose value is also its record's list of them."""
    table = as_table(node.value) if isinstance(node.value, list) else None
    return None if table is None else (_from(row, "", "entry", node) for row in table)


def method(s: Scope, site: Call, owner: Node) -> Node | None:
    table, name = as_table(owner.value), site.name
    if table is not None and name in METHODS[:4]:
        titles = [str(each.run(s).value) for each in site.arguments]
        if site.keywords or not titles or (len(titles) > 1 and name != "by"):
            raise SlipError(f'Give {name} the title of a column, as in t.{name}("mass").')
        value = getattr(table, name)(*titles)
        if isinstance(value, Row):
            said = f"Of {len(table)} row{'s' * (len(table) > 1)}, the {name} ${titles[0]}$"
            shown = " Its neighbours in the whole table are shown too, selected or not."
            s.steps.append(Remark(f"{said} is that of {_words(value)}." + shown * bool(table.file)))
            s.steps += _rivals(value, titles[0], owner) if table.file else []
        return _from(value, f"{titles[0]} is given" * (name == "is_given"), name, owner)
    if name not in METHODS[4:] or (table is not None and name != "keys"):
        return None
    whole = listed(owner)
    if (names := whole.names if table is None else table.names) is None:
        return None
    if name == "keys":
        is_dict = isinstance(owner.value, dict)
        return None if is_dict else _from(named(list(names.keys), names), "", name, owner)
    loose = replace(names, is_picked=True)
    if name == "items":
        return _from(named(list(zip(names.keys, whole.value, strict=True)), loose), "", name, owner)
    node = operand_of(named(bare(whole.value), loose), name_of(owner))
    return replace(node, sources=owner.sources if name_of(owner) else (owner,))


def _rivals(chosen: Row, title: str, among: Node) -> list[CellsUsed]:
    """The rows next to it in size, with the columns by which some were ruled out."""
    whole = chosen.whole
    ranked = np.argsort(magnitude(whole.cells[title].values), kind="stable").tolist()
    at = ranked.index(chosen.place)
    tested = {n.name.rpartition(".")[2] for n in ancestry([among]) if n.names is whole.names}
    rows = ranked[max(at - 2, 0) : at + 3]
    return [CellsUsed(whole, rows, each) for each in whole.cells if each in {title, *tested}]


def function(s: Scope, site: Call, called: Any, nodes: list[Node]) -> Node | None:
    """Those that move entries about, or find one."""
    lists = list(map(listed, nodes))
    if not lists or not (names := lists[0].names):
        return None
    if (
        isinstance(nodes[0].value, dict)
        and getattr(site.keywords.get("key"), "text", "abs") != "abs"
    ):
        return None  # Python's own sorted(t, key=t.get), which gives the keys
    first, value = lists[0], lists[0].value
    if site.name == "join" and all(n.names and not n.names.is_picked for n in lists):
        keys = [key for each in lists for key in each.names.keys]  # type: ignore[union-attr]
        if len(set(keys)) < len(keys):
            raise SlipError("Two of the entries have the same name. Give each its own.")
        labels = [n.names.label(at) for n in lists if n.names for at in range(len(n.names))]
        entries = [each for n in lists for each in n.value]
        whole = entries if is_thing(first) else stacked(entries)
        if whole is None:
            raise SlipError("The lists are of different kinds of quantity. Join only like ones.")
        names = Names(objects(keys), {"": objects(labels)})
        if is_thing(first) or len(keys) > _MOST_WORKED:
            return _made("join", lists, whole, names)
        each = (picked(n, at, shape_of(n.value)) for n in lists for at in np.ndindex(len(n.value)))
        worked = Operation("list", matrices.listed, tuple(each), whole, names=names)
        return Operation(JOINED, None, tuple(lists), whole, None, (worked,), names=names)
    if called in (list, tuple) and len(lists) == 1 and nodes[0].names:
        return first
    if len(lists) > 1 or is_thing(first):
        return None
    if called in (np.argmax, np.argmin) and not site.keywords:
        place = int(called(si(value)))
        (key := Choice(names.keys[place])).words = names.label(place)
        how = Operation(site.name, None, (first,), 0)
        doubts.of_an_extreme(s.host.doubts, called.__name__[3:], how, [first])
        return Operand("thing", key, sources=(how,))
    if called is np.cumsum and not site.keywords:
        return _made("cumsum", lists, np.cumsum(value), names)
    if called in (builtins.sorted, np.sort, builtins.reversed, np.flip):
        places = list(range(len(names)))[::-1]
        if called in (builtins.sorted, np.sort):
            options = {str(n): python_value(each.run(s)) for n, each in site.keywords.items()}
            size = options.pop("key", None)
            sizes = [size(each) for each in value] if size else magnitude(value).tolist()
            places = sorted(range(len(names)), key=sizes.__getitem__, **options)
        return _made(called.__name__, lists, value[places], names[places])
    return None


def _made(how: str, operands: list[Node], value: Any, names: Names) -> Node:
    if isinstance(value, list):
        return _from(named(value, names), "", how, *operands)
    return Operation(how, None, tuple(operands), value, names=names)


def lists_among(nodes: Mapping[str, Node], shape: tuple[int, ...]) -> dict[str, Node]:
    """A function's arguments of this shape. A dict that has other names is a look-up."""

    def fits(node: Node) -> bool:
        return ((len(node.names),) if node.names else shape_of(node.value)) == shape

    lists = {name: each for name, each in nodes.items() if fits(each)}
    dicts = {name: own for name, each in nodes.items() if fits(own := listed(each))}
    if not lists:
        return dicts
    names = next(iter(lists.values())).names
    return lists | {
        name: each
        for name, each in dicts.items()
        if names and each.names and names.order_of(each.names) is not None
    }


def for_python(nodes: list[Node]) -> tuple[list[Node], Names | None]:
    """Lists for a function that knows no names, in one order. A dict is left as it is."""
    found, first = list(nodes), None
    for names in {len(n.names): n.names for n in nodes if n.names}.values():
        places = [
            p for p, n in enumerate(nodes) if _is_list(n.value) and len(n.value) == len(names)
        ]
        lists, names = met([nodes[place] for place in places])  # type: ignore[assignment]
        first = first or names
        for place, node in zip(places, lists, strict=True):
            found[place] = node
    return found, first


def of_unknown_order(result: Node, function: str, names: Names | None) -> Names | None:
    """What such a function gives meets only what it gives for the same rows."""
    if not names or names.is_picked:
        return result.names
    if result.names or is_thing(result) or len(shape_of(result.value)) != 1:
        return result.names
    origin = f"{function} {zlib.crc32(''.join(names.keys).encode())}"
    return Names.numbered(len(result.value), origin)


def extremes_in(*nodes: Node) -> list[str]:
    """The name of the entry that each min or max of a list chose."""
    found: dict[str, None] = {}
    for each in walk(*nodes):
        if each.name in _EXTREMES and len(each.operands) == 1 and (names := each.operands[0].names):
            gaps = each.operands[0].value - each.value
            found[names.label(int(np.argmin(abs(magnitude(gaps)))))] = None
    return list(found)
