"""A call of a clause or a function: its own lines, written in the caller's symbols."""

import inspect
from collections.abc import Mapping
from functools import lru_cache
from types import ModuleType
from typing import Any

import numpy as np

from calclib.errors import CalcError
from calclib.formula import calculus, charts, combinations, functions, lookups, matrices
from calclib.formula.compiler import Call, Formula
from calclib.formula.names import named
from calclib.formula.operators import member, number
from calclib.formula.references import CodeValue
from calclib.formula.result_units import converted
from calclib.formula.routines import Routine, routine_of
from calclib.formula.scope import Scope, Target, is_lasting, operand_of
from calclib.formula.source import NO_COMMENT, Comment, Listing
from calclib.formula.statements import shown_as, work_out
from calclib.formula.steps import (
    CHECKING,
    Assignment,
    Branch,
    Citation,
    Host,
    Loop,
    ManyWaysError,
    Remark,
    Requirement,
    SlipError,
    Step,
    every_step,
    is_slip,
)
from calclib.formula.symbols import LITERAL_DOLLAR, symbol_latex
from calclib.formula.syntax import Definition
from calclib.formula.tree import (
    Made,
    Node,
    Operand,
    Operation,
    is_thing,
    kept_value,
    met,
    python_value,
    replace,
)
from calclib.formula.values import Barred, as_number, entry, shape_of
from calclib.units.shortcuts import identity

_DEEPEST, _REQUIRED = 30, inspect.Parameter.empty
_NOTHING = Operand("thing", None)
calculus.add_forms(combine=combinations.combine, plot=charts.plot)


def method(s: Scope, site: Call, owner: Node, to: Target | None) -> Node:
    if type(owner.value) is not ModuleType:
        if site.name in lookups.METHODS and (by_name := lookups.method(s, site, owner)):
            return by_name
        if not is_thing(owner):
            return functions.method(s, site, owner)
    function = member(owner, site.name)
    if to and not to.symbols and isinstance(owner.value, (list, dict)):
        raise CalcError("It would change the list unseen. Set it anew, as in x = sorted(x).")
    return call(s, site, function, to, owner)


def call(s: Scope, site: Call, function: Any, to: Target | None, *owner: Node) -> Node:
    if form := calculus.FORMS.get(identity(function)):
        return form(s, site, to)
    if routine := routine_of(function):
        start, own = len(s.steps), to or Target([_unused(s, routine.name, site.name)])
        try:
            own.made = _entered(s, routine, site, own)
        except CalcError as error:
            # A function that was written for Python alone is then run by Python.
            if not routine.is_plain or routine.has_checks or is_slip(error):
                raise
            del s.steps[start:]
        else:
            if own.names or not own.made:  # an assignment takes what was made, and no node
                return _NOTHING
            node = operand_of(own.made[0].value, own.symbols[0] if own.symbols else "")
            node.sources = own.made[0].sources
            return node
    return functions.call(s, site, function, *owner)


def _unused(s: Scope, own: str, typed: str) -> str:
    """So that f(a) + f(b) has two symbols. A comprehension's search goes on where it stopped."""
    symbol, steps = own if own != "f" else typed, s.steps
    known, looked_at, last, taken, count = s.host.searches.get(symbol, (None, 0, None, set(), 1))
    if known is not steps or not 0 < looked_at <= len(steps) or steps[looked_at - 1] is not last:
        looked_at, taken, count = 0, set(), 1
    taken.update([getattr(each, "name", "") for each in steps[looked_at:]])
    while (name := f"{symbol}_{count}" if count > 1 else symbol) in taken or s.host.holds(name):
        count += 1
    s.host.searches[symbol] = steps, len(steps), steps and steps[-1], taken, count
    return name


def _entered(s: Scope, routine: Routine, site: Call, to: Target) -> list[Made]:
    if s.depth > _DEEPEST:
        raise CalcError(f"{routine.name} calls itself without end. Write it as a loop.")
    start = len(s.steps)
    routine.program, _bare_signature(routine.definition)  # what is wrong with it is told first
    targets = to.symbols or [each or routine.name for each in routine.returned_names]
    inner = Scope({}, s.host, routine.outer, {}, [], {}, {}, [], [], targets, not to.symbols)
    inner.entries, inner.is_trial, inner.is_plain = s.entries, s.is_trial, routine.is_plain
    inner.depth = s.depth + 1
    _give_arguments(s, inner, routine, site, to)
    results = _results(inner, routine)
    if routine.reference:
        s.steps.append(Citation(routine.entry))
    if routine.file:
        said = f"{to.comment.description}: by " if to.comment.description else "By "
        about = f" ({routine.summary})" * bool(routine.summary)
        file = routine.file.replace("$", LITERAL_DOLLAR)
        s.steps.insert(start, Remark(f"{said}{routine.name}{about}, from {file}."))
    if (unit := to.comment.unit) and results:
        first = number(operand_of(results[0].value, targets[0]))
        first = named(converted(first.value, unit, s.unit_named(unit)), first.names)
        results[0] = Made(first, results[0].sources, results[0].role)
    if not s.host.is_brief or not CHECKING.isdisjoint(map(type, inner.steps)):
        _annotate(inner, routine, to.comment, results)
    s.steps += inner.steps
    return [each.chosen_by(s.tested) for each in results] if s.tested else results


def _give_arguments(s: Scope, inner: Scope, routine: Routine, site: Call, to: Target) -> None:
    """What each parameter holds, and the symbol of each of the function's names."""
    made, symbols, worked = inner.made, inner.symbols, {}
    for name, each in functions.bound(routine.signature, site).items():
        is_implied = site.has_dots and each is functions.implied(name)
        if is_implied and routine.defaults[name] is not _REQUIRED and not s.has(name):
            continue  # with `...`, what the caller does not have takes its default
        if each.path and name not in routine.stored_names and (alias := _alias(s, each)):
            symbols[name], made[name] = alias
        else:
            worked[name] = each
    _add_own_symbols(s, routine, symbols, inner.targets or [], to)
    for name, default in () if len(made) == len(routine.defaults) else routine.defaults.items():
        if name in made:
            continue
        if name in worked:
            [made[name]] = work_out(s, worked[name], Target([symbols[name]]))
            if isinstance(default, CodeValue) and as_number(given := made[name].value) is not None:
                s.host.has_printed(symbols[name], given)  # so the code's is printed again
        elif isinstance(default, CodeValue):
            made[name] = Made(s.code_value(name, default).value)
            del symbols[name]
        elif as_number(default) is not None:
            made[name] = shown_as(s, symbols[name], operand_of(default, ""), NO_COMMENT)
        else:
            made[name] = Made(default)


def _alias(s: Scope, argument: Formula) -> tuple[str, Made] | None:
    """A name needs no line of its own, unless it is a code value's."""
    made = s.made.get(name := argument.text)
    if made and made.node and made.value is s.names.get(name) is not None:  # noqa: SIM102
        if made.node.name and made.role in ("", "read") and not s.host.dependence:
            return made.node.name, made
    path = argument.path
    value = s.value_of(path[0])
    for each in path[1:]:
        value = getattr(value, each, None)
    if type(value) is CodeValue:
        return None
    if type(node := argument.run(s) if len(path) > 1 else s.side(path[0])) is not Operand:
        return None
    value = node.value if type(node.value) is Barred else python_value(node)
    made = Made(value, node.sources, "", node if node.name and is_lasting(node, value) else None)
    return node.name or path[-1] * (node.kind != "variable"), made  # such as pi


def _add_own_symbols(
    s: Scope, routine: Routine, symbols: dict[str, str], targets: list[str], to: Target
) -> None:
    if to.symbols and len(routine.returned_names) == len(targets):
        for place, name in enumerate(routine.returned_names):
            if name in routine.stored_names and targets[place] not in symbols.values():
                symbols[name] = targets[place]
    if len(symbols) == len(own := routine.own_names):
        return
    # A name of the function's own must not pass for one of the caller's.
    taken = {*symbols.values(), *s.symbols.values()}
    for name in own:
        if name in symbols:
            continue
        symbol, count = name, 0
        while symbol in taken or (symbol != name and symbol in own) or s.host.holds(symbol):
            count += 1
            symbol = (
                f"{name}_{_tag(to.comment.description, routine.name)}{count if count > 1 else ''}"
            )
        taken.add(symbols.setdefault(name, symbol))


@lru_cache(maxsize=1024)
def _tag(description: str, function: str) -> str:
    """A subscript for it. A prime or a digit would have a meaning, as in A′_s and A_s2."""
    words = (description, function.rpartition("_")[2])
    usable = (n for n in words if n.isalpha() and 2 < len(n) < 12 and "_" in symbol_latex(f"x_{n}"))
    return next(usable, "local")


def _run(inner: Scope, routine: Routine) -> list[Made]:
    inner.names = {name: each.value for name, each in inner.made.items()}
    results = routine.program(inner)
    if not results and not inner.is_discarded:
        raise CalcError(f"{routine.name} gave no result. End it with 'return'.")
    return results or []


def _results(inner: Scope, routine: Routine) -> list[Made]:
    given = dict(inner.made)
    try:
        return _run(inner, routine)
    except ManyWaysError as error:
        inner.steps.clear()
        arguments = {name: given[name] for name in routine.defaults}  # in the order of their print
        return _entry_by_entry(inner, routine, arguments, error.shape)


def _entry_by_entry(
    inner: Scope, routine: Routine, arguments: dict[str, Made], shape: tuple[int, ...]
) -> list[Made]:
    """Each entry takes its own branch. The first to take each way through is shown."""
    nodes = {
        name: replace(operand_of(each.value, inner.symbols.get(name, name)), sources=each.sources)
        for name, each in arguments.items()
    }
    lists = lookups.lists_among(nodes, shape)
    aligned, names = met(lists.values())
    lists = dict(zip(lists, aligned, strict=True))
    if not lists:
        raise CalcError(f"{routine.name} has an 'if' on a list. Pass that list in as an argument.")
    targets, results, ways = inner.targets or [], [], set()
    rows: list[tuple[list[Step], dict[str, Any]]] = []
    checked: list[int] = []
    for index in np.ndindex(shape):
        row = names.label(index[0]) if names else ""
        mark = f"[{row or ', '.join(map(str, index))}]"
        entries = {
            n: Operand(
                "found", each.value[index[0]] if is_thing(each) else entry(each.value, index)
            )
            for n, each in lists.items()
        }
        symbols = {
            name: symbol + mark if name in lists or symbol in targets else symbol
            for name, symbol in inner.symbols.items()
        }
        one = replace(inner, symbols=symbols, steps=[], targets=[n + mark for n in targets])
        one.made = {n: Made(each.value, each.sources) for n, each in arguments.items()}
        one.made |= {n: Made(each.value, (each, lists[n])) for n, each in entries.items()}
        one.entries = (*inner.entries, *entries.values())
        try:
            results.append(_run(one, routine))
        except ManyWaysError:
            raise SlipError(
                f"{routine.name} tests two lists. Pass both in, of one length."
            ) from None
        if any(shape_of(each.value) for each in results[-1]):
            raise SlipError(
                f"{routine.name} mixes entries of two lists. Pass both in as arguments."
            )
        facts = [fact for each in one.steps if type(each) is Branch for fact in each.facts]
        way = tuple([getattr(fact, "relation", fact) for fact in facts])
        has_checks = Requirement in map(type, every_step(one.steps))
        if names and has_checks:
            rows.append((one.steps, {}))
        elif way not in ways or has_checks:
            inner.steps += one.steps
        ways.add(way)
        checked += index[:1] * (len(rows) - len(checked))
    if names and rows:  # a line for each, and the worst is worked
        inner.steps.append(Loop(rows, NO_COMMENT, names=names[checked]))
    made = []
    for place, column in enumerate(zip(*results, strict=True)):
        value = matrices.listed(*(each.value for each in column))
        value = value.reshape(shape) if shape_of(value) else value
        given = tuple(each for each in (nodes | lists).values() if not is_thing(each))
        node: Node = Operation(routine.name, None, given, value, names=names)
        value = named(value, names)
        node = Operand("thing", value, names=names) if isinstance(value, list) else node
        inner.steps += [Assignment(n, node, value, NO_COMMENT) for n in targets[place:][:1]]
        made.append(Made(value, (node, *(each for one in column for each in one.sources))))
    return made


def result_from_python(routine: Routine, given: Mapping[str, Any], host: Host) -> Any:
    """By the very steps that a sheet would show."""
    made = {n: Made(v.value if isinstance(v, CodeValue) else v) for n, v in given.items()}
    results = _results(Scope({}, host, routine.outer, made, targets=[]), routine)
    return results[0].value if len(results) == 1 else tuple(each.value for each in results)


def defined(
    s: Scope, listing: Listing, definition: Definition, name: str, defaults: list[Node]
) -> Any:
    """A function of %%calc. Its working is shown wherever it is used."""
    signature, values = _bare_signature(definition), map(kept_value, defaults)
    if defaults:
        own = signature.parameters.values()
        signature = inspect.Signature(
            [n if n.default is _REQUIRED else n.replace(default=next(values)) for n in own]
        )
    routine = Routine(listing, definition, signature, (s.names, *s.outer))

    def function(*args: Any, **kwargs: Any) -> Any:
        return result_from_python(routine, routine.given(args, kwargs), Host())

    vars(function).update(routine=routine, __signature__=signature)
    function.__name__, function.__doc__ = name, routine.title
    return function


@lru_cache(maxsize=512)
def _bare_signature(definition: Definition) -> inspect.Signature:
    given, blank = definition.args, inspect.Parameter.empty
    if given.vararg or given.kwarg:
        raise CalcError("It takes any number of values. Name each one, or give it a list.")
    listed = [*given.posonlyargs, *given.args]
    defaults = [blank] * (len(listed) - len(given.defaults)) + given.defaults
    kinds = inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.KEYWORD_ONLY
    groups = zip(kinds, (listed, given.kwonlyargs), (defaults, given.kw_defaults), strict=True)
    return inspect.Signature(
        [
            inspect.Parameter(each.arg, kind, default=default or blank)
            for kind, names, own in groups
            for each, default in zip(names, own, strict=True)  # type: ignore[call-overload]
        ]
    )


def _annotate(inner: Scope, routine: Routine, caller: Comment, results: list[Made]) -> None:
    """Puts a function's clause in its steps' margins, and the caller's comment on its result."""
    steps, margin, target = inner.steps, str(routine.reference or ""), (inner.targets or [])[:1]
    is_result = [isinstance(each, Assignment) and [each.name] == target for each in steps]
    for place, step in enumerate(steps):
        if inner.host.is_brief and type(step) not in CHECKING:
            continue
        own = step.comment
        clause = own.margin_over(margin)
        comment = Comment(own.description, own.unit, own.figures, caller.marking(clause))
        if isinstance(step, Assignment) and is_result[place] and not any(is_result[place + 1 :]):
            about = caller.description or own.description or routine.summary
            comment = Comment(about, "", caller.figures or own.figures, caller.margin_over(clause))
            step = replace(step, value=results[0].value) if caller.unit else step
        steps[place] = _of_call(replace(step, comment=comment), caller.description)


def _of_call(step: Step, description: str) -> Step:
    """Each check carries the description of its call, so that two calls can be told apart."""
    if description and isinstance(step, Loop):
        passes = [([_of_call(n, description) for n in own], left) for own, left in step.passes]
        return replace(step, passes=passes)
    if description and isinstance(step, Requirement):
        words = f"{description}: {step.comment.description}"
        return replace(step, comment=replace(step.comment, description=words))
    return step
