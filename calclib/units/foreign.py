"""Quantities of forallpeople, or of a user's own pint registry, as ours."""

import math
from contextlib import suppress
from typing import Any

import pint

from calclib.errors import CalcError, InputError
from calclib.units import Quantity, Value, convert, define, registry
from calclib.units.parser import read_unit
from calclib.units.unit_choice import simplified

_PHYSICAL_BASES = ("kg", "m", "s", "A", "cd", "K", "mol")


def is_physical(value: object) -> bool:
    """Told by its shape, since forallpeople need not be installed."""
    return type(value).__name__ == "Physical" and hasattr(value, "dimensions")


def is_foreign(value: object) -> bool:
    if isinstance(value, (pint.Quantity, pint.Unit)):
        return value._REGISTRY is not registry
    return is_physical(value)


def as_ours(value: Any) -> Value:
    """By each unit's definition, and not by its name: one registry's ton is not another's."""
    if is_physical(value):
        return _from_physical(value)
    theirs, unit = 1 * value if isinstance(value, pint.Unit) else value, registry.dimensionless
    for name, power in theirs.unit_items():
        unit *= _like(theirs._REGISTRY, name) ** power
    return Quantity(theirs.magnitude, unit)


def _like(theirs: Any, name: str) -> Value:
    # By converting, as pint's table of root units misses a unit that was defined again.
    root = theirs.Quantity(1.0, name).to_root_units()
    try:
        size = Quantity(float(root.magnitude), f"{root.units:D}")
    except pint.UndefinedUnitError:
        raise CalcError(
            f"calclib cannot convert the unit '{name}'. Define it by a length, a mass or a time."
        ) from None
    if name in registry:
        own = Quantity(1.0, name).to_root_units()
        if own.units == size.units and math.isclose(own.magnitude, size.magnitude, rel_tol=1e-12):
            return registry.Unit(name)
    return define(name, simplified(size))


def _from_physical(value: Any) -> Value:
    unit = registry.dimensionless
    for name, power in zip(_PHYSICAL_BASES, value.dimensions, strict=True):
        unit *= registry.Unit(name) ** (int(power) if power == int(power) else power)
    quantity = Quantity(value.value, unit)
    with suppress(InputError, pint.DimensionalityError, ArithmeticError, ValueError, KeyError):
        return convert(quantity, read_unit(str(value).partition(" ")[2]))  # as it shows itself
    return simplified(quantity)
