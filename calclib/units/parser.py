"""Units and quantities as engineers type them.

pint's parser evaluates expressions and knows yarn counts, so it never sees typed text.
"""

import re
from functools import lru_cache

from calclib.errors import InputError, suggestion
from calclib.units import Quantity, Value, microstrain, registry, rpm
from calclib.units.numbers import UNSIGNED, DecimalMark, read_unsigned, tidy

# pint's name, then the spellings that are read as it, in any letter case.
_SPELLINGS = {
    "mm": "mm millimetre millimetres millimeter millimeters",
    "cm": "cm centimetre centimetres centimeter centimeters",
    "m": "m metre metres meter meters",
    "km": "km",
    "inch": 'in inch inches "',
    "ft": "ft foot feet '",
    "yard": "yd yard yards",
    "N": "n newton newtons",
    "kN": "kn kilonewton kilonewtons",
    "MN": "mn",
    "lbf": "lbf lb lbs pound pounds",
    "kip": "kip kips",
    "kgf": "kgf",
    "force_metric_ton": "tf",
    "kg": "kg",
    "metric_ton": "t tonne tonnes",
    "N*m": "nm",
    "N*mm": "nmm",
    "kN*m": "knm",
    "kN*mm": "knmm",
    "MN*m": "mnm",
    "kip*ft": "kipft kft ftkip ftkips",
    "kip*inch": "kipin",
    "Pa": "pa",
    "kPa": "kpa",
    "MPa": "mpa",
    "GPa": "gpa",
    "psi": "psi",
    "ksi": "ksi",
    "lbf/ft**2": "psf",
    "kip/ft**2": "ksf",
    "lbf/ft**3": "pcf",
    "kip/ft**3": "kcf",
    "lbf/inch**3": "pci",
    "lbf/ft": "plf",
    "kip/ft": "klf",
    "degree": "deg degree degrees °",
    "radian": "rad radian radians",
    "delta_degC": "degc °c c celsius delta_degc delta_degree_celsius",
    "delta_degF": "degf °f f fahrenheit delta_degf delta_degree_fahrenheit",
    "kelvin": "kelvin",
    "second": "s sec second seconds",
    "minute": "min minute minutes",
    "hour": "h hr hour hours",
    "day": "d day days",
    "year": "yr year years",
    "Hz": "hz",
    "percent": "% percent",
    "mile": "mi mile miles",
    "km/hour": "kph kmh",
    "mile/hour": "mph",
    "liter": "litre litres liter liters",
    "joule": "j",
    "kJ": "kj",
    "milliradian": "mrad",
    f"{microstrain:D}": "microstrain microstrains με",
    f"{rpm:D}": "rpm",
}
_UNITS = {word: name for name, words in _SPELLINGS.items() for word in words.split()}
_CASE_MATTERS = {"K": "kelvin", "k": "kip"}
_WEIGHTS = {"kilogram": "kgf", "metric_ton": "force_metric_ton"}

_FACTOR = re.compile(r"""([a-zA-Z°_με]+|[%"'])(?:(?:\^|\*\*)(-?\d{1,2}(?:\.\d+)?)|(\d))?""")
_SIGNED, _NUMBER_AND_UNIT = re.compile(r"([+-]?) ?(.*)"), re.compile(rf"({UNSIGNED}) ?(.*)")
_FEET_AND_INCHES = re.compile(
    rf"({UNSIGNED}) ?(?:'(?!\d\d\d)|ft\.?|feet|foot) ?-? ?"
    rf'({UNSIGNED}) ?(?:"|in\.?|inch|inches)?',
    re.IGNORECASE,
)


@lru_cache(maxsize=512)
def read_unit(text: str) -> Value:
    """A unit such as kN-m, N/mm2 or pcf. All that follows a slash divides."""
    plain = re.sub(r"(?i)(°|deg\.?) ([CF])\b", r"°\2", tidy(text)).replace(" per ", "/")
    plain = plain.replace("Δ°", "°")
    plain = re.sub(r"(?i)\b(sq|cu)\.? ?(ft|in|mm|m)\b", _raised_by_word, plain)
    unit = registry.dimensionless
    for position, part in enumerate(plain.split("/")):
        part = part.strip()
        if position == 0 and part in ("", "1"):
            continue
        if part.startswith("(") and part.endswith(")"):
            part = part[1:-1]
        factors = re.split(r"(?:[ ·]|(?<!\*)\*(?!\*)|(?<![*^])-|\.(?!\d))+", part.rstrip("."))
        for factor in factors:
            unit *= _read_factor(factor, text) ** (-1 if position else 1)
    return unit


def _raised_by_word(match: re.Match[str]) -> str:
    return match[2] + ("2" if match[1].lower() == "sq" else "3")


def _read_factor(factor: str, whole: str) -> Value:
    match = _FACTOR.fullmatch(factor)
    word = match[1] if match else factor
    if word.lower() in ("ton", "tons"):
        raise InputError(
            "'ton' could be a short ton (2 kip), a long ton (2.24 kip) or a tonne (9.807 kN). "
            "Say which by writing it in kip, kN or tonne."
        )
    if word.lower() in ("ga", "gage", "gauge"):
        raise InputError(
            "a gauge differs from one table to another. Give the size in inches or mm."
        )
    name = _CASE_MATTERS.get(word) or _UNITS.get(word.lower())
    if not match or not name or word.startswith("mN"):  # milli, or a slip for mega?
        near = suggestion(word, _UNITS)
        raise InputError(
            f"'{whole}' is not a unit that calclib reads.{near} "
            "Write one number and one unit, such as 28.8 m, 120 pcf or 45 N/mm2."
        )
    power = float(match[2] or match[3] or 1)
    unit, raised = registry.Unit(name), int(power) if power.is_integer() else power
    if "*" in name and "/" not in name:  # in kNm2 the power is the length's alone
        force, length = name.split("*")
        return registry.Unit(force) * registry.Unit(length) ** raised
    return unit**raised


def read_quantity(text: str, mark: DecimalMark = None) -> tuple[float, str]:
    """The number in the text, and the text of its unit ("" for a bare number)."""
    signed = _SIGNED.fullmatch(tidy(text))
    assert signed
    sign, rest = -1 if signed[1] == "-" else 1, signed[2]
    if both := _FEET_AND_INCHES.fullmatch(rest):
        feet, inches = read_unsigned(both[1], mark), read_unsigned(both[2], mark)
        if inches >= 12:
            raise InputError(f"'{text}' has 12 or more inches after its feet. Check the inches.")
        return sign * (feet + inches / 12), "ft"
    match = _NUMBER_AND_UNIT.fullmatch(rest)
    if not match or match[2][:1].isdigit():
        raise InputError(
            f"'{text}' is not a number. Write one number, then its unit if it has one."
        )
    return sign * read_unsigned(match[1], mark), match[2]


def quantity(text: str) -> Value:
    """The quantity that a text such as "3 ft 6 in" means."""
    number, unit = read_quantity(text)
    return Quantity(number, read_unit(unit))


def as_weight(value: Value) -> Value:
    """The same quantity with kg and tonnes read as their weights."""
    unit = registry.dimensionless
    for name, power in value.unit_items():
        unit *= registry.Unit(_WEIGHTS.get(name, name)) ** power
    return Quantity(value.magnitude, unit)
