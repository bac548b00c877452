"""The unit that a line's result is given in."""

from contextlib import suppress
from typing import Any

import numpy as np
import pint

from calclib.errors import CalcError, InputError
from calclib.formula.angles_and_ratios import (
    is_root_frequency,
    require_convertible,
    require_unscaled,
    require_whole_turns,
)
from calclib.formula.tree import Node, has_unit_of_an_operand
from calclib.formula.values import PLAIN, as_number, has_usual_unit, is_reading, is_usual, sense_of
from calclib.units import Quantity, Value, convert, gravity, is_quantity, rad, registry, s
from calclib.units.display import as_change, value_text
from calclib.units.foreign import is_foreign
from calclib.units.shortcuts import by_identity
from calclib.units.unit_choice import asked_unit, simplified


def result_of(node: Node, unit: str, own: Value) -> Value:
    """`unit` is what follows '->', and `own` the notebook's unit of that name, if it has one."""
    value = node.value
    if type(value) is Quantity and node.native is None:
        if (usual := _usual_unit(value._units, unit if own is None else own)) is not None:
            result = convert(value, usual)
            return result if unit or result is value or not has_unit_of_an_operand(node) else value
    elif type(value) in PLAIN and not unit and node.native is None:
        return value
    require_whole_turns(node)
    value = Quantity(value.m_as(s**-1), rad / s) if is_root_frequency(node) else value
    if unit:
        value = converted(value, unit, own)
        require_unscaled(node, value.units)
        return value
    if node.native is not None and is_foreign(node.native):
        return as_number(node.native)
    simple = simplified(value)
    return value if simple is value or has_unit_of_an_operand(node) else simple


@by_identity
def _usual_unit(units: Any, asked: Value) -> Value:
    """The unit of a result, if the units alone show that no rule applies to it."""
    with suppress(CalcError):
        if is_usual(one := Quantity(1.0, units)):
            if not isinstance(asked, str):  # the notebook's own
                return converted(one, "", asked).units
            return (converted(one, asked, None) if asked else simplified(one)).units
    return None


def converted(value: Value, text: str, own: Value) -> Value:
    try:
        unit = asked_unit(text) if own is None else as_number(own).units
        if has_usual_unit(value):
            return convert(value, unit)
        if is_reading(value):
            unit = registry.Unit(f"{unit:D}".removeprefix("delta_"))
        require_convertible(value, unit)
        if not is_quantity(value) and not np.any(value):
            return Quantity(value, unit)
        is_other_scale = sense_of(value) == "change" and value.units != unit
        return convert(value, as_change(unit) if is_other_scale else unit)
    except InputError as error:
        raise CalcError(f"After '->' in the comment, {error}") from None
    except pint.DimensionalityError:
        is_mass = (value * gravity).is_compatible_with(unit)
        remedy = "Check the formula, or the unit after '->'."
        if is_mass:
            remedy = "For its weight, multiply by gravity, from calclib.units."
        elif not is_quantity(value):
            remedy = "'->' converts, and gives no unit to a bare number: write 6 * m."
        raise CalcError(
            f"The result, {value_text(simplified(value))}, cannot be given in {text}. {remedy}"
        ) from None
