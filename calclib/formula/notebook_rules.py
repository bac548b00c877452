"""Slips that only the whole notebook shows: above all, a comparison that is no check.

Each rule reads the same outline of the cells' statements. What leaves a wrong number is refused,
and what may be meant is a condition of a pass.
"""

import ast
import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import lru_cache
from itertools import compress
from operator import itemgetter
from typing import Any

from calclib.errors import CalcError, InputError
from calclib.formula.shadowed_units import ALWAYS_UNITS, UNITS, hidden, places_in, units_bound_by
from calclib.formula.syntax import SHOWING, is_test, loaded_names, parsed_cell
from calclib.units.shortcuts import by_identity

_LIMIT_IN_A_COMMENT = re.compile(r"(?m)^ *(\w+) = [^#\n]*#[^\n;]*?(?<![-=])([<>≤≥]=? ?\w[\w.]*)")
_COMPREHENSIONS = (ast.ListComp, ast.DictComp, ast.SetComp, ast.GeneratorExp)


class _Line:
    """A statement at the top level of a cell, with all that one walk finds in it."""

    def __init__(self, source: ast.stmt, is_calc: bool) -> None:
        self.source, self.is_calc = source, is_calc
        self.function = source.name if isinstance(source, ast.FunctionDef) else ""
        self.name, self.value = _assigned(source)
        # The names that it reads, those of them that it does more than show, and those it sets.
        self.reads, self.decides, self.sets = set[str](), set[str](), set[str]()
        self.parts: list[ast.AST] = []
        waiting: list[tuple[Any, bool, bool]] = [(source, False, False)]
        while waiting:
            part, is_shown, is_inner = waiting.pop()
            if type(part) is ast.Name and type(part.ctx) is ast.Load:
                self.reads.add(part.id)
                self.decides.update(() if is_shown else [part.id])
            elif type(part) is ast.Name:
                self.sets.update(() if is_inner else [part.id])
            elif type(part) is not ast.Constant:
                self.parts.append(part)
                is_shown, is_inner = (
                    is_shown or _shows(part),
                    is_inner or type(part) in _COMPREHENSIONS,
                )
                test = part.test if type(part) is ast.IfExp else None
                children = [*ast.iter_child_nodes(part)][::-1]
                waiting += [(each, is_shown and each is not test, is_inner) for each in children]
        lines = (each for each in self.parts if isinstance(each, ast.Expr | ast.Return))
        self.tests = [each for each in lines if each.value and _is_comparison(each.value)]


def _assigned(source: ast.AST) -> tuple[str, Any]:
    match source:
        case ast.Assign([ast.Name(name)], value):
            return name, value
    return "", None


def _shows(source: Any) -> bool:
    if type(source) is ast.Call:
        return getattr(source.func, "id", getattr(source.func, "attr", "")) in SHOWING
    is_alone = type(source) is ast.Expr and type(source.value) in (ast.Name, ast.Tuple)
    return is_alone or type(source) is ast.JoinedStr


def _is_comparison(source: ast.expr) -> bool:
    if isinstance(source, ast.BoolOp):  # and not `given or default`
        return any(map(_is_comparison, source.values))
    return is_test(source)


@lru_cache(maxsize=512)
def _outline(source: str) -> list[_Line]:
    """The test of `%%calc if test` is its first line, which is `if True` for any other cell."""
    is_calc = source.lstrip().startswith("%%calc")
    first = source.lstrip().partition("\n")[0].partition("#")[0]
    test = first.partition(" if ")[2].strip().removesuffix(":") if is_calc else ""
    statements = [*parsed_cell(f"if {test or True}: pass"), *parsed_cell(source)]
    return [_Line(each, is_calc) for each in statements]


def overlooked(
    sources: Iterable[str], inputs: Mapping[str, Any], given: Collection[str], values: Any
) -> list[dict[str, str]]:
    """The conditions of a pass, from the declared `inputs` and the `values` of the record."""
    symbols, defaulted, angles = _declared(inputs)
    are_flags = map(bool.__instancecheck__, map(itemgetter("value"), values.values()))
    found = _of_the_source(
        tuple(sources),
        tuple(map(symbols.get, filter(defaulted.union(given).__contains__, symbols))),
        angles,
        frozenset(compress(values, are_flags)),
    )
    return [{"input": "", "text": each} for each in (*found, *_crossed(values))]


@by_identity
def _declared(inputs: Mapping[str, Any]) -> tuple[dict[str, Any], set[str], frozenset[str]]:
    """Each symbol with its input; the inputs that have a default; and the symbols of angles."""
    symbols = {name: (each.symbol or name, name) for name, each in inputs.items()}
    angles = frozenset(symbol for symbol, name in symbols.values() if inputs[name].kind == "Angle")
    return symbols, {name for name, each in inputs.items() if each.default is not None}, angles


def _crossed(values: Mapping[str, Any]) -> Iterator[str]:
    """q_max below q_min, as where an eccentricity has come with its sign."""
    for name in [each for each in values if each[-4:] == "_max"]:
        most, least = values[name], values.get(f"{name[:-3]}min", {})
        is_pair = {type(n.get("value")) for n in (most, least)} <= {int, float}
        if is_pair and most["unit"] == least["unit"] != "" and 0 <= most["value"] < least["value"]:
            yield f"{name} is meant to be less than {name[:-3]}min. Check the signs in both."


@lru_cache(maxsize=64)
def _of_the_source(
    sources: tuple[str, ...],
    symbols: tuple[tuple[str, str], ...],
    angles: frozenset[str],
    flags: frozenset[str],
) -> list[str]:
    cells = list(map(_outline, sources))
    lines = [line for cell in cells for line in cell]
    _require_plain_units(lines, set(dict(symbols)))
    _require_inputs_kept(cells, dict(symbols))
    _require_sound_python(lines, set(angles))
    deciding = set().union(*(line.decides for line in lines))
    in_comments = _LIMIT_IN_A_COMMENT.findall("\n".join(sources))
    return [
        *_unused_flags(lines, flags, deciding),
        *_bare_comparisons(cells, lines),
        *_unread(lines),
        *(
            f"{name} need not be {limit}: a comment is no check. Put it on a line of its own."
            for name, limit in in_comments
            if name not in deciding
        ),
    ]


def _require_plain_units(lines: list[_Line], symbols: set[str]) -> None:
    """For ordinary cells. %%calc looks at its own lines as they run."""
    imported, valued = set[str](), set[str]()
    for line in lines:
        if isinstance(line.source, ast.FunctionDef | ast.ClassDef):
            continue
        units = units_bound_by(line.source)
        if replaced := sorted(units & valued & symbols):
            raise CalcError(
                f"'{ast.unparse(line.source)}' replaces the input {replaced[0]} with the unit. "
                "Give the input another symbol."
            )
        stored = line.sets & UNITS.keys() - units
        if stored and line.value and not isinstance(line.value, ast.Call) and line.reads:
            is_a_unit = line.reads <= UNITS.keys() and not re.search(r"\d", ast.unparse(line.value))
            stored = set() if is_a_unit else stored
        valued |= stored if isinstance(line.source, ast.For) else set()
        for place in places_in(line.source) if valued & line.reads and not line.is_calc else ():
            is_unit = place.name in imported or (
                place.how == "compound" and place.name in ALWAYS_UNITS
            )
            if place.name in valued and place.how in ("compound", "whole") and is_unit:
                raise hidden(place)
        if any(getattr(each, "attr", "") == "inputs" for each in line.parts):  # sheet.inputs()
            stored |= symbols & UNITS.keys()
        imported, valued = imported | units, (valued | stored) - units


def _require_inputs_kept(cells: list[list[_Line]], inputs: dict[str, str]) -> None:
    """`inputs` has their names by their symbols."""
    used: set[str] = set()
    for cell in cells:
        for line in cell:
            used |= line.reads
            always_runs = line.is_calc and not cell[0].reads
            if (
                always_runs
                and line.name in inputs
                and used.isdisjoint((line.name, inputs[line.name]))
            ):
                raise InputError(
                    f"{inputs[line.name]}: '{ast.unparse(line.source)}' replaces this input before "
                    "anything has used it. Delete that line, or give it another name."
                )


def _require_sound_python(lines: list[_Line], angles: set[str]) -> None:
    """Python keeps the last of two like keys, and math.radians takes radians for degrees."""

    def is_angle(source: ast.expr) -> bool:
        match source:
            case ast.BinOp(left, ast.Div(), right):
                return is_angle(left) and not is_angle(right)
            case ast.BinOp(left, _, right):
                return is_angle(left) or is_angle(right)
        return getattr(source, "id", "") in (*angles, "deg")

    for line in lines:
        for part in line.parts:
            match part:
                case ast.Dict(written):
                    keys = [each.value for each in written if isinstance(each, ast.Constant)]
                    for key in (each for each in keys if keys.count(each) > 1):
                        raise CalcError(
                            f"A table has the key {key!r} twice. Give each row its own."
                        )
                case ast.Call(
                    ast.Name("radians") | ast.Attribute(ast.Name("math"), "radians"), [angle]
                ) if not (line.is_calc or line.function) and is_angle(angle):
                    raise CalcError(
                        f"In '{ast.unparse(part)}', the angle has its unit already, and would be "
                        "converted twice. Use it as it is."
                    )
        if line.name:
            (angles.add if is_angle(line.value) else angles.discard)(line.name)


def _unused_flags(lines: list[_Line], flags: frozenset[str], deciding: set[str]) -> Iterator[str]:
    lost = {
        name: value
        for line in lines
        for name, value in map(_assigned, line.parts)
        if name and name not in deciding
        if _is_comparison(value)
        or (name in flags and not isinstance(value, ast.Constant | ast.Name))
    }
    for place, line in enumerate(lines):  # or it is set again before anything has used it
        if line.name in deciding and _is_comparison(line.value):
            later = (n for n in lines[place + 1 :] if line.name in n.reads or line.name == n.name)
            lost |= (
                {} if line.name in getattr(next(later, 0), "reads", ()) else {line.name: line.value}
            )
    for name, test in lost.items():
        yield (
            f"'{name} = {ast.unparse(test)}' need not hold: nothing uses it, so the verdict does "
            "not count it. To make it a check, put the comparison on a line of its own in %%calc."
        )


def _unread(lines: list[_Line]) -> Iterator[str]:
    """M_ed, set and never used, beside an M_Ed that is; and a value typed again below its uses."""
    last_read = {name: place for place, line in enumerate(lines) for name in line.reads}
    last_read |= {name: len(lines) for line in lines if line.function for name in line.reads}
    by_letters = {(name[0], name.casefold()): name for name in last_read if len(name) > 3}
    for place, line in enumerate(lines):
        match line.source:
            case ast.Assign([ast.Name(name)]) if name not in last_read:
                if other := by_letters.get((name[0], name.casefold())):
                    yield f"{name} is set and never used, and is not meant to be {other}, which is."
            case ast.Assign([ast.Name(name) | ast.Subscript(ast.Name(name))], value) if last_read[
                name
            ] <= place and any(name in each.reads for each in lines[:place]):
                is_typed = loaded_names(value) <= UNITS.keys() and re.search(
                    r"\d", ast.unparse(value)
                )
                if is_typed:
                    yield (
                        f"'{ast.unparse(line.source)}' is meant to change nothing: the lines above "
                        "it keep the earlier value."
                    )


def _bare_comparisons(cells: list[list[_Line]], lines: list[_Line]) -> Iterator[str]:
    """In an ordinary cell, or in a function that %%calc never calls."""
    used = set().union(*(line.reads for line in lines))
    called = set().union(*(line.reads for line in lines if line.is_calc and not line.function))
    for _ in (functions := [line for line in lines if line.function]):
        called = called.union(*(each.reads for each in functions if each.function in called))
    for cell in cells:  # a cell of an office's checks, from which later cells take their pick
        names = {line.function for line in cell if line.function and line.tests}
        others = (line for line in cell if not line.function)
        if names & called and not any(names & line.reads or line.tests for line in others):
            called |= names
    for line in lines:
        name, cause, remedy = line.function, "in an ordinary cell", "Begin its cell with %%calc"
        if name:
            cause, remedy = f"in {name}, which %%calc never calls", "Call it there, or delete it"
        for each in () if name in called or (line.is_calc and not name) else line.tests:
            if isinstance(each, ast.Expr) or name not in used:
                test = ast.unparse(each).removeprefix("return ")
                yield (
                    f"'{test}' need not hold: it is {cause}, so the verdict does not count it. "
                    f"{remedy}."
                )
