"""The lines that set a name or show a value."""

import ast
import copy
from typing import Any, NoReturn

import numpy as np

from calclib.errors import CalcError
from calclib.formula import doubts, lookups, maths, matrices
from calclib.formula.answers import Answer, meaning_and_unit
from calclib.formula.code_tables import in_force
from calclib.formula.compiler import Formula
from calclib.formula.names import named
from calclib.formula.operators import entries_of, index_in, list_of, number
from calclib.formula.references import CodeValue
from calclib.formula.result_units import result_of
from calclib.formula.scope import Scope, Target, made_as, operand_of
from calclib.formula.source import NO_COMMENT, Comment
from calclib.formula.steps import Assignment, Caption, Caution, Remark, SlipError
from calclib.formula.tree import (
    ROOT_OF_A_UNIT,
    Made,
    Node,
    Operand,
    Operation,
    is_thing,
    kept_value,
    name_of,
    python_value,
    replace,
)
from calclib.formula.values import (
    Barred,
    as_number,
    finite,
    is_mask,
    is_mixed,
    is_usual,
    sense_of,
    shape_of,
)
from calclib.units import is_quantity, is_unit
from calclib.units.display import unit_text
from calclib.units.foreign import is_foreign
from calclib.units.unit_choice import is_fractional


def assign(s: Scope, names: list[str], formula: Formula, comment: Comment) -> None:
    to = Target([*map(s.symbols.get, names, names)] if s.symbols else names, comment, names)
    for place, made in enumerate(work_out(s, formula, to)):
        s.keep(names[place], made)


def work_out(s: Scope, formula: Formula, to: Target) -> list[Made]:
    """Adds a line for each of the target's symbols, and gives the values to keep."""
    node = formula.run(s, to)
    if to.made is not None:
        return to.made
    if len(to.symbols) == 1:
        return [shown_as(s, to.symbols[0], node, to.comment)]
    is_list = to.symbols and (is_thing(node) or shape_of(node.value))
    return _show_each(s, list(entries_of(node)) if is_list else [node], to)


def _show_each(s: Scope, nodes: list[Node], to: Target) -> list[Made]:
    if len(nodes) != len(to.symbols):
        raise CalcError(
            f"There are {len(nodes)} value(s) for {len(to.symbols)} name(s). Put one name for "
            "each value before the equals sign."
        )
    return [shown_as(s, *each, to.comment) for each in zip(to.symbols, nodes, strict=True)]


def several(s: Scope, items: list[Node], to: Target | None) -> Node:
    if to is None or len(to.symbols) < 2:
        return list_of(items, tuple)
    to.made = _show_each(s, items, to)
    return items[0]


def shown_as(s: Scope, symbol: str, node: Node, comment: Comment) -> Made:
    if is_thing(node):
        return _thing_shown_as(s, symbol, node, comment)
    if s.host.is_solver:
        return Made(finite(maths.plain(node.value), symbol), (node,))
    shown, unit = node, comment.unit
    if node.kind == "variable" and "." in node.name.partition("[")[0]:
        # A solver's: this line names it.
        shown = Operand("found", node.value, "", node.native, node.sources, names=node.names)
        is_column = node.names and all(each.name == "entry" for each in node.sources[:1])
        shown = node if is_column else shown
    value = result_of(shown, unit, s.unit_named(unit) if unit else None)
    value = named(value, node.names) if node.names else value
    made = made_as(symbol, value, (node, *s.tested))
    if not made.node:
        finite(value, symbol or "The result")
    s.steps.append(Assignment(symbol, shown, value, comment))
    if not is_usual(value):
        _look_over(s, symbol, node, value)
    if (own := node.native) is not None and (
        is_foreign(own) or (is_unit(own) and node.kind == "literal")
    ):
        return Made(own, made.sources)
    return made


def _thing_shown_as(s: Scope, symbol: str, node: Node, comment: Comment) -> Made:
    if type(node.value) is Barred:
        number(node)
    if isinstance(node.value, CodeValue):
        return Made(s.code_value(symbol, node.value, comment).value)
    value = matrices.in_usual_units(node.value) if is_mixed(node.value) else node.value
    if type(value) is dict:
        value, comment = in_force(s, lookups.with_working(s, symbol, node, comment), comment)
    s.steps.append(Assignment(symbol, node, value, comment))
    return s.made_by(value, node)


def _look_over(s: Scope, symbol: str, node: Node, value: Any) -> None:
    """A list, or a number in a unit that invites a slip."""
    if not node.names and not s.is_trial and is_quantity(node.value) and shape_of(value):
        doubts.of_stations(s.host.doubts, symbol, node)
    if symbol.startswith("omega") and sense_of(value) == "cycles":
        raise SlipError(f"{symbol} would be in Hz. For rad/s, write 2 * pi * f.")
    if is_fractional(value):
        text = f"{symbol} is in {unit_text(value.units)}, a root of a unit. {ROOT_OF_A_UNIT}"
        s.steps.append(Caution(text))


def show(s: Scope, formula: Formula, comment: Comment, is_returned: bool) -> list[Made] | None:
    """An expression on a line of its own. An answer that is returned is the caller's to bind."""
    is_call = isinstance(formula.source, ast.Call)
    if is_call and s.targets is None and not s.loops:
        s.host.show(s.steps)
    to = Target([] if is_call else ["".join(formula.path[-1:])], comment)
    node = formula.run(s, to)
    if isinstance(node.value, Answer):
        if is_returned:
            return [Made(node.value, (node,))]
        if s.targets is None:
            s.host.require_no_input_in(node.value)
        bind(s, node, comment)
        return None
    values = [node.value] if to.made is None else [each.value for each in to.made]
    values += [part for each in values if isinstance(each, list | tuple) for part in each]
    if not formula.path and any(isinstance(n, bool | np.bool_) or is_mask(n) for n in values):
        raise SlipError(
            "This gives a yes or no that nothing takes, so the verdict would not count it. Put "
            "each comparison on a line of its own, as a check: M <= M_r."
        )
    if to.made is None and not (is_call and is_thing(node) and not is_mixed(node.value)):
        shown_as(s, name_of(node) if formula.path else "", node, comment)
    return None


def bind(s: Scope, node: Node, comment: Comment = NO_COMMENT) -> None:
    """Sets every symbol of an answer."""
    answer: Answer = node.value
    if caption := comment.description or answer.caption:
        s.steps.append(Caption(caption, Comment(clause=comment.clause)))
    for name, each in answer.entries.items():
        symbol = s.symbols.get(name, name)
        if isinstance(each, CodeValue):
            made = made_as(symbol, s.code_value(symbol, each, NO_COMMENT).value)
        else:
            meaning, unit = meaning_and_unit(each[1])
            found = operand_of(each[0], symbol, "found")
            found.name, found.sources = "", (Operation(name, None, (node,), found.value),)
            own = Comment(meaning, unit, comment.figures, comment.clause * (not caption))
            made = shown_as(s, symbol, found, own)
        s.keep(name, made)
        if s.host.dependence and s.targets is None:
            s.host.dependence.sets(name)


def give_back(s: Scope, items: list[Formula], comment: Comment) -> list[Made]:
    targets = s.targets or ["result"] * len(items)
    if len(items) == 1 < len(targets):
        return work_out(s, items[0], Target(targets, comment))
    if len(items) != len(targets):
        raise CalcError(
            f"The function gives {len(items)} results for {len(targets)} name(s). "
            "Put one name for each result before the equals sign."
        )
    made = []
    for place, item in enumerate(items):
        if s.symbols.get(name := item.text, name) == targets[place]:  # its own line has shown it
            made.append(made_as(targets[place], s.value_of(name), (s.load(name), *s.tested)))
        else:
            made += work_out(s, item, Target([targets[place]], comment))[:1]
    return made


def set_entry(
    s: Scope, name: str, keys: list[Node], written: list[ast.expr], formula: Formula, note: Comment
) -> None:
    whole, at = s.load(name), [python_value(each) for each in keys]
    if whole.names:
        raise SlipError(f"{name} has names. Give it as a whole: {name} = a if test else b.")
    if is_list := bool(shape_of(whole.value)) or isinstance(whole.value, list):
        s.require_whole(whole)
        sizes = shape_of(whole.value) or np.shape(np.array(whole.value, object))
        at = list(map(index_in, keys, written, sizes, [name] * len(keys)))
        if len(at) < len(keys) or any(type(each) is not int for each in at):
            raise CalcError(f"{name} has no such entry. Set one entry at a time.")
    [made] = work_out(s, formula, Target([f"{whole.name}[{', '.join(map(str, at))}]"], note))
    if is_list:
        value = matrices.with_entry(whole.value, at, made.value)
    else:
        value = part = copy.deepcopy(whole.value)  # earlier lines keep what they showed
        for key in at[:-1]:
            part = part[key]
        part[at[-1]] = made.value
    _changed(s, name, value, (*whole.sources, *made.sources))


def append(s: Scope, name: str, item: Node) -> None:
    if (whole := s.load(name)).names:
        raise SlipError(f'{name} has names. Write {name} = join({name}, {{"name": value}}).')
    if (value := matrices.extended(whole.value, kept_value(item))) is None:
        value = matrices.listed(*(kept_value(each) for each in (*entries_of(whole), item)))
    _changed(s, name, value, (*whole.sources, item))


def _changed(s: Scope, name: str, value: Any, parts: tuple[Node, ...]) -> None:
    if s.loops and type(parts[0]) is Operation and parts[0].name == "filled":
        parts[0].value = np.zeros(0)  # with a copy a pass, memory would go as the length squared
    s.keep(name, s.made_by(value, Operation("filled", None, parts, value)))
    show_whole(s, name)


def show_whole(s: Scope, name: str) -> None:
    """A list that was filled by entry, once the loops that fill it have ended."""
    if s.loops:
        s.loops[-1][name] = None
    elif as_number(value := s.names[name]) is not None or is_mixed(value):
        node = replace(operand_of(value, "", "found"), native=None)
        s.steps.append(Assignment(s.symbols.get(name, name), node, node.value, NO_COMMENT))


def remark(s: Scope, text: str) -> None:
    s.steps.append(Remark(text))


def stop(reason: Node) -> NoReturn:
    raise SlipError(str(reason.value))
