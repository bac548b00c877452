"""The one pint registry, and the units that formulas name."""

import hashlib
import shutil
from functools import cache
from typing import Any, TypeAlias

import pint
import platformdirs

from calclib.errors import CalcError
from calclib.units.shortcuts import Shortcuts, by_identity

# Not s, J or tf: those are more often a spacing, a torsion constant and a flange.
__all__ = [
    "MN", "GPa", "Hz", "MPa", "N", "Nm", "Nmm", "Pa", "Quantity", "Value", "cm", "convert",
    "day", "define", "deg", "degC", "degF", "from_si", "ft", "gravity", "hour", "inch",
    "is_quantity", "is_unit", "kJ", "kN", "kNm", "kPa", "kcf", "kelvin", "kg", "kgf", "kip",
    "kipft", "klf", "km", "kph", "ksf", "ksi", "lbf", "litre", "m", "magnitude", "microstrain",
    "mile", "minute", "mm", "mph", "pcf", "pci", "percent", "plf", "psf", "psi", "rad", "registry",
    "rpm", "second", "si", "tonne", "without_noise", "yard", "year",
]  # fmt: skip


def _registry() -> Any:
    """pint reads its definitions in a tenth of the time from its cache."""
    folder = platformdirs.user_cache_path("calclib", appauthor=False) / "units"
    try:
        return pint.UnitRegistry(cache_folder=folder)
    except Exception:  # it cannot be written, or a process was killed while writing it
        shutil.rmtree(folder, ignore_errors=True)
        return pint.UnitRegistry()


registry: Any = _registry()
registry.formatter.default_format = "~"  # plain %%render cells then print kN, not kilonewton

Quantity, Unit = registry.Quantity, registry.Unit
SHORTCUTS = Shortcuts(registry)

# A quantity, a pure number or an array of either. pint's own types do not survive arithmetic.
Value: TypeAlias = Any

mm, cm, m, km = registry.mm, registry.cm, registry.m, registry.km
inch, ft = registry.inch, registry.ft
N, kN, MN = registry.N, registry.kN, registry.MN
lbf, kip = registry.lbf, registry.kip
Pa, kPa, MPa, GPa = registry.Pa, registry.kPa, registry.MPa, registry.GPa
psi, ksi = registry.psi, registry.ksi
psf, ksf, pcf = lbf / ft**2, kip / ft**2, lbf / ft**3
plf, klf, kcf, pci = lbf / ft, kip / ft, kip / ft**3, lbf / inch**3
Nm, Nmm, kNm, kipft = N * m, N * mm, kN * m, kip * ft
yard, mile, litre, J, kJ = registry.yard, registry.mile, registry.liter, registry.J, registry.kJ
kg, tonne, kgf, tf = registry.kg, registry.metric_ton, registry.kgf, registry.force_metric_ton
s = second = registry.second
minute, hour, day, year = registry.minute, registry.hour, registry.day, registry.year
Hz, kph, mph, kelvin = registry.Hz, km / hour, mile / hour, registry.kelvin
gravity = Quantity(9.80665, m / s**2)
deg, rad, percent = registry.degree, registry.radian, registry.percent
degC, degF = registry.delta_degC, registry.delta_degF  # changes of temperature


def quantity_of(number: Any, units: Any) -> Value:
    """A quantity at once, from a number and the `_units` of another."""
    quantity = object.__new__(Quantity)
    quantity._magnitude, quantity._units = number, units
    return quantity


def is_quantity(value: object) -> bool:
    return isinstance(value, pint.Quantity)


def is_unit(value: object) -> bool:
    return isinstance(value, pint.Unit)


def magnitude(value: Value) -> Value:
    return value._magnitude if isinstance(value, pint.Quantity) else value


def without_noise(number: float) -> float:
    """Drop the last bits that a conversion leaves, so that 1.2192 m is exactly 4 ft."""
    return float(f"{number:.14g}")


def convert(value: Value, unit: Value) -> Value:
    if type(value) is Quantity and type(unit) is Unit and type(value._magnitude) is float:
        if type(factor := SHORTCUTS.factor(value._units, unit._units)) is float:
            return quantity_of(without_noise(value._magnitude * factor), unit._units)
        if factor:
            return value
    quantity = value if isinstance(value, pint.Quantity) else Quantity(value)
    if quantity._units is getattr(unit, "_units", None) or quantity.units == unit:
        return quantity
    number = quantity.m_as(unit)
    return Quantity(number if getattr(number, "ndim", 0) else without_noise(number), unit)


def si(value: Value) -> Value:
    """The number or array in newtons, metres and pascals, for code that knows no units."""
    return value._magnitude * _size(value._units) if isinstance(value, pint.Quantity) else value


def from_si(number: Value, unit: Value) -> Value:
    return Quantity(number / _size(unit), unit)


@by_identity
@cache
def _size(unit: Value) -> float:
    return Quantity(1.0, unit).to_base_units().magnitude


# By pint's name for each unit that was defined here: its symbol, and its size in pint's own units.
OWN_UNITS: dict[str, tuple[str, Value]] = {}


def define(symbol: str, size: Value) -> Value:
    """A unit of one's own, as in sack = define("sack", 25 * kg)."""
    size = standard(Quantity(1) * size)
    if not isinstance(size.magnitude, int | float) or not 0 < size.magnitude < float("inf"):
        raise CalcError(f"The size of {symbol} is {size}. Give one positive quantity, as 25 * kg.")
    # Named by its content, so that it alters no unit, and no later case of the same worker.
    definition = f"{float(size.magnitude)!r} * {size.units:D}".removesuffix(" * dimensionless")
    name = "own_" + hashlib.sha256(f"{symbol}={definition}".encode()).hexdigest()[:16]
    if name not in OWN_UNITS:
        registry.define(f"{name} = {definition}")
        OWN_UNITS[name] = symbol, size
    return registry.Unit(name)


_has_own = by_identity(lambda units: any(name.startswith("own_") for name in units))


def standard(value: Value) -> Value:
    """The same quantity with no unit of `define`, so that any pint registry can read it."""
    if not isinstance(value, pint.Quantity) or not _has_own(value._units):
        return value
    result = Quantity(value.magnitude)
    for name, power in value.unit_items():
        result = result * (OWN_UNITS[name][1] if name in OWN_UNITS else Quantity(1, name)) ** power
    return result


microstrain = define("µε", 1e-6)
rpm = define(
    "rpm", 1 / 60 * Hz
)  # pint's is 2π rad/min, which it would give as 6.28 times its hertz
