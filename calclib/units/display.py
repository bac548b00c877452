"""Quantities as a sheet shows them: in SI or US units, to significant figures."""

import math
from decimal import ROUND_HALF_UP, Decimal
from functools import lru_cache
from typing import Literal

from calclib.units import OWN_UNITS, Quantity, Value, convert, define, is_quantity, registry
from calclib.units.shortcuts import by_identity

# None shows every quantity in the unit it has.
System = Literal["SI", "US"] | None

FIGURES = 4
MOST_FIGURES = 15
_MOST_LISTED = 12

_PAIRS = {
    "foot": "meter",
    "inch": "millimeter",
    "kip": "kilonewton",
    "force_pound": "newton",
    "kip_per_square_inch": "megapascal",
    "delta_degree_Fahrenheit": "delta_degree_Celsius",
}
_FACTORS = {
    "SI": _PAIRS | {"pound_force_per_square_inch": "kPa", "yard": "m", "mile": "km", "pound": "kg"},
    "US": {si: us for us, si in _PAIRS.items()}
    | {"centimeter": "inch", "kilometer": "mile", "meganewton": "kip", "gigapascal": "ksi"}
    | {"kilopascal": "kip/ft**2", "pascal": "lbf/ft**2", "kilogram": "lb", "metric_ton": "lb"}
    | {"force_metric_ton": "kip", "force_kilogram": "lbf"},
}
# Where swapping factor by factor gives a unit that nobody uses.
_WHOLE_UNITS = {
    "SI": {"lbf/ft**3": "kN/m**3", "kip/ft**2": "kPa", "lbf/ft**2": "kPa", "lbf/ft": "kN/m"},
    "US": {"kN/m**3": "lbf/ft**3", "N/mm**2": "ksi"},
}
_SCALES = {"SI": "degree_Celsius", "US": "degree_Fahrenheit"}
_SYMBOLS = {"degree": "°", "delta_degree_Celsius": "°C", "delta_degree_Fahrenheit": "°F"}
_SYMBOLS |= {"day": "days", "year": "years"}
# 30 °C is 54 °F as a change and 86 °F on a thermometer, so one that was converted says which.
_CHANGES = {
    registry.Unit(name): define(f"Δ{symbol}", registry.Unit(name))
    for name, symbol in _SYMBOLS.items()
    if name.startswith("delta_")
}
# The metre of "per metre run" is a unit apart, or kN·m/m would cancel to kN.
RUNS = {
    name: str(f"{define(registry.get_symbol(name), registry.Unit(name)):D}")
    for name in ("meter", "millimeter", "centimeter", "foot", "inch")
}
for _swaps in _FACTORS.values():
    _swaps |= {RUNS[name]: RUNS[_swaps[name]] for name in RUNS if _swaps.get(name) in RUNS}
_RAISED = str.maketrans("0123456789-.", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻˙")


def _factors(unit: Value) -> list[tuple[str, float]]:
    """Forces first, as in kN·m."""
    items = Quantity(1, unit).unit_items()
    return sorted(items, key=lambda item: "[mass]" not in registry.get_dimensionality(item[0]))


@by_identity
@lru_cache(maxsize=512)
def unit_in(unit: Value, system: System) -> Value:
    """The unit's counterpart in a system: kip/ft for kN/m, inches for millimetres."""
    if system is None:
        return unit
    if f"{unit:D}" in _SCALES.values():
        return registry.Unit(_SCALES[system])
    for other, counterpart in _WHOLE_UNITS[system].items():
        if unit == registry.Unit(other):
            return registry.Unit(counterpart)
    swapped = registry.dimensionless
    for name, power in _factors(unit):
        swapped *= registry.Unit(_FACTORS[system].get(name, name)) ** power
    return swapped if swapped == unit else as_change(swapped)


def as_change(unit: Value) -> Value:
    return _CHANGES.get(unit, unit)


def in_system(value: Value, system: System) -> Value:
    return convert(value, unit_in(value.units, system)) if is_quantity(value) else value


def system_of(unit: Value) -> System:
    is_us = any(name in _FACTORS["SI"] for name, _ in _factors(unit))
    return "US" if is_us else "SI"


@by_identity
def per(above: Value, below: Value) -> Value:
    """One unit over another, where a length that both hold does not cancel."""
    name = f"{below:D}"
    is_run = name in RUNS and Quantity(1, above)._units.get(name, 0) > 0
    return above / (registry.Unit(RUNS[name]) if is_run else below)


def _spelled(unit: Value, *, for_pint: bool) -> str:
    def factor(name: str, power: float) -> str:
        symbol = OWN_UNITS[name][0] if name in OWN_UNITS else registry.get_symbol(name)
        if for_pint:
            symbol = symbol if symbol.isascii() and symbol.isalpha() else name
            return symbol if power == 1 else f"{symbol}**{power:.15g}"
        return _SYMBOLS.get(name, symbol) + (
            "" if power == 1 else f"{power:.6g}".translate(_RAISED)
        )

    above = [factor(name, power) for name, power in _factors(unit) if power > 0]
    below = [
        factor(name, -power).replace("days", "day").replace("years", "year")
        for name, power in _factors(unit)
        if power < 0
    ]
    text = ("*" if for_pint else "·").join(above)
    return "/".join([text or "1", *below]) if below else text


@by_identity
@lru_cache(maxsize=512)
def unit_text(unit: Value) -> str:
    """For people: kN·m, lbf/ft³."""
    return _spelled(unit, for_pint=False)


@by_identity
@lru_cache(maxsize=512)
def unit_code(unit: Value) -> str:
    """For programs, as any pint registry reads it: kN*m, lbf/ft**3."""
    return _spelled(unit, for_pint=True)


def round_figures(number: float, figures: int = FIGURES) -> Decimal:
    """Halves round up, as by hand. Trailing zeros stay only on a number that was rounded."""
    return _rounded(float(number), figures)


@lru_cache(maxsize=4096)  # a value is printed wherever it is used
def _rounded(number: float, figures: int) -> Decimal:
    exact = Decimal(f"{number:.{MOST_FIGURES}g}")
    if exact == 0 or not math.isfinite(number):
        return Decimal(abs(number) if exact == 0 else number).normalize()
    last_place = exact.adjusted() - figures + 1
    if abs(exact) < 1_000_000:
        last_place = min(last_place, 0)  # 199948 is no longer than 199900
    rounded = exact.quantize(Decimal(1).scaleb(last_place), ROUND_HALF_UP)
    is_whole = math.isclose(rounded, number, rel_tol=1e-12)  # but for the noise of conversions
    return rounded.normalize() if is_whole else rounded


def number_parts(number: float, figures: int = FIGURES) -> tuple[str, int]:
    """Digits and a power of ten, which is a multiple of three and 0 for everyday sizes."""
    rounded = round_figures(number, figures)
    size = rounded.adjusted()
    power = 0 if -4 <= size < 6 else size // 3 * 3
    return f"{rounded.scaleb(-power):f}", power


@lru_cache(maxsize=4096)
def _number_text(number: float, figures: int) -> str:
    digits, power = number_parts(number, figures)
    return digits.replace("-", "−") + (f" × 10{str(power).translate(_RAISED)}" if power else "")


def value_text(value: Value, figures: int = FIGURES) -> str:
    """A number or a quantity as plain text, in the unit it has. An array is cut short."""
    number, unit = (value._magnitude, unit_text(value.units)) if is_quantity(value) else (value, "")
    if getattr(number, "ndim", 0):
        first = [value_text(float(each), figures) for each in number.flat[:_MOST_LISTED]]
        text = f"[{', '.join(first + ['…'] * (number.size > _MOST_LISTED))}]"
    else:
        text = _number_text(number, figures)
    return f"{text}{'' if unit in ('', '°') else ' '}{unit}"
