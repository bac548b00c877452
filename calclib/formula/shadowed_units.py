"""Names that are both a unit and a value: N, m, s and kg, most often.

After N = 500 * kN, the N of 355 * N / mm**2 is no newton. The places where a name stands as a
unit would are found from the source alone, and refused if the name then holds a value.
"""

import ast
import builtins
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from calclib import units
from calclib.formula.steps import SlipError
from calclib.formula.syntax import parsed_cell, text_of
from calclib.formula.values import as_number, shape_of
from calclib.units import Value
from calclib.units.foreign import is_foreign
from calclib.units.parser import read_unit

UNITS: dict[str, Value] = {n: each for n, each in vars(units).items() if units.is_unit(each)}
# These are taken for units beside another unit, even in a notebook that never imported them.
ALWAYS_UNITS = ("m", "N", "kg")
_COMPOUNDS = "kN-m kN/m kN/m2 kN/m3 kN-m2 kg/m kg/m2 kg/m3 m/s m/s2 1/s m3/s mm2/m mm3/m mm4/m"
_DIMENSIONS = {read_unit(each).dimensionality for each in _COMPOUNDS.split()}
_STRIPS = {(1, "m"), (1000, "mm"), (100, "cm"), (12, "inch"), (1, "ft")}
_IMPERIAL = {"kip", "lbf", "ft", "inch", "psi", "ksi", "psf", "ksf", "pcf", "klf", "plf"}


@dataclass(frozen=True)
class Place:
    """How a name stands: in a "compound" unit, "after" a number, as a "whole" value, or "first"."""

    name: str
    how: str
    text: str


def hidden(place: Place) -> SlipError:
    name = place.name
    remedy = f"Give the value another name, such as {name}_1"
    remedy += "." if place.how == "compound" else f"; or if it is meant here, write {name} first."
    return SlipError(
        f"{name} has been given a value, so in '{place.text}' it is no longer the unit. {remedy}"
    )


def unset(place: Place) -> SlipError:
    return SlipError(
        f"{place.name} has no value here: it is the unit, {UNITS[place.name]:D}. Set the value "
        f"first, under another name such as {place.name}_1; or write 1 * {place.name} for the unit."
    )


def spells(name: str, value: Value) -> bool:
    """Whether a value is just the unit of this name."""
    unit = UNITS.get(name)
    is_like = unit and units.is_quantity(value) and value.is_compatible_with(unit)
    return bool(is_like and not shape_of(value) and abs(value.m_as(unit) - 1) < 1e-12)


def require_plain_units(places: list[Place], s: Any) -> None:
    """`s` is the scope of the line that has these places."""
    for place in places:
        name = place.name
        for names in (s.names, *s.outer, s.names):
            if name in names:
                break
        if (
            name == "s"
            and place.how != "first"
            and name not in names
            and not hasattr(builtins, name)
        ):
            names[name] = UNITS[name]  # in m / s and 2 * s, which `import *` does not give
        value = names[name] if name in names else getattr(builtins, name, None)
        if (units.is_unit(value) and place.how != "first") or (number := as_number(value)) is None:
            continue
        if units.is_unit(value) or spells(name, number):
            if place.how == "first" and (
                units.is_unit(value) or (is_foreign(value) and name not in names)
            ):
                raise unset(place)
            continue
        is_like = units.is_quantity(number) and number.is_compatible_with(UNITS[name])
        is_as_a_unit = place.how in ("compound", "whole") or (place.how == "after" and is_like)
        is_always = place.how == "compound" and name in ALWAYS_UNITS
        if is_as_a_unit and (is_always or s.host.imported(name)):
            raise hidden(place)


def places_in(source: ast.AST) -> list[Place]:
    return (
        []
        if UNITS.keys().isdisjoint(re.findall(r"\w+", text_of(source)))
        else list(_places(source, is_whole=True))
    )


def _places(source: ast.AST, *, is_whole: bool) -> Iterator[Place]:
    factors = list(_factors(source, 1)) if isinstance(source, ast.expr) else []
    if any(_unit_name(each) for each, _ in factors):
        yield from _in_product(factors, text_of(source), is_whole)
    if len(factors) > 1 or (factors and factors[0][0] is not source):
        parts: list[ast.AST] = [each for each, _ in factors if not _unit_name(each)]
    elif isinstance(source, ast.Attribute | ast.Subscript | ast.JoinedStr):
        parts = []
    else:
        parts = list(ast.iter_child_nodes(source))
    is_sum = isinstance(source, ast.BinOp | ast.UnaryOp)
    for part in parts:
        if not isinstance(getattr(part, "ctx", None), ast.Store):
            yield from _places(part, is_whole=is_whole and not is_sum)


def _factors(source: ast.expr, power: float) -> Iterator[tuple[ast.expr, float]]:
    match source:
        case ast.BinOp(left, ast.Mult() | ast.Div() as op, right):
            yield from _factors(left, power)
            yield from _factors(right, power if isinstance(op, ast.Mult) else -power)
        case ast.BinOp(ast.Name() as base, ast.Pow(), ast.Constant(int(exponent))):
            yield base, power * exponent
        case ast.UnaryOp(ast.USub(), ast.Constant() as number):
            yield number, power
        case _:
            yield source, power


def _unit_name(source: ast.expr) -> str:
    return source.id if isinstance(source, ast.Name) and source.id in UNITS else ""


def _number(source: ast.expr) -> float | None:
    """A list of numbers takes a unit as a large number does."""
    if isinstance(source, ast.List) or (
        isinstance(source, ast.Call) and source.args and isinstance(source.args[0], ast.List)
    ):
        return float("inf")
    value = source.value if isinstance(source, ast.Constant) else None
    return value if isinstance(value, int | float) else None


def _in_product(factors: list[tuple[ast.expr, float]], text: str, whole: bool) -> Iterator[Place]:
    start = 0
    while start < len(factors):
        end = start
        while end < len(factors) and _unit_name(factors[end][0]):
            end += 1
        run = [(_unit_name(each), power) for each, power in factors[start:end]]
        number = _number(factors[start - 1][0]) if start else None
        is_strip = len(run) == 2 and (number, run[0][0]) in _STRIPS and run[1] == ("s", -1)
        if _is_compound(run) and not is_strip:
            yield from (Place(name, "compound", text) for name, _ in run)
        elif run and number is not None and factors[start - 1][1] * run[0][1] > 0:
            is_alone = whole and len(factors) == 2
            if run[0][0] != "N" or number >= 10:  # 1.5 * N is a factored force
                yield Place(run[0][0], "whole" if is_alone else "after", text)
        elif len(run) == 1 and start == 0 and run[0][0] in ("N", "m", "s"):
            yield Place(run[0][0], "first", text)
        start = end + 1


def _is_compound(run: list[tuple[str, float]]) -> bool:
    names = {name for name, _ in run}
    if len(run) < 2 or ("m" in names and names & _IMPERIAL):
        return False
    unit = units.registry.dimensionless
    for name, power in run:
        unit *= UNITS[name] ** power
    return unit.dimensionality in _DIMENSIONS or (unit**-1).dimensionality in _DIMENSIONS


@lru_cache(maxsize=1024)
def imported_units(source: str) -> frozenset[str]:
    """The units that a cell's source imports, or takes from a registry as in m = u.m."""
    return frozenset().union(*map(units_bound_by, parsed_cell(source)))


def units_bound_by(statement: ast.stmt) -> set[str]:
    match statement:
        case ast.ImportFrom("calclib.units", [ast.alias("*")]):
            return UNITS.keys() & set(units.__all__)
        case ast.ImportFrom(_, aliases):
            return UNITS.keys() & {each.asname or each.name for each in aliases}
        case ast.Assign([target], value):
            pairs = zip(*(getattr(n, "elts", [n]) for n in (target, value)), strict=False)
            return {
                name
                for each, given in pairs
                if (name := _unit_name(each))
                and isinstance(given, ast.Attribute)
                and given.attr in (name, f"{UNITS[name]:D}", "metre")
            }
    return set()
