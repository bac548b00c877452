"""pint works out the units of every product, sum and conversion afresh. These ask it only once.

They are set on our own registry's classes, and give what pint gives to the last bit. Anything
unusual (a thermometer's scale, a list, a Decimal, another registry) is left to pint.
"""

import functools
import inspect
import operator
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import pint
from pint.util import UnitsContainer

_NUMBERS = frozenset({float, int, np.float64, np.int64, np.ndarray})
_MOST_KEPT = 20_000
# As id(), which is slow while a run is watched, since each call of it is an audit event.
identity = object.__hash__


def by_identity(function: Callable[..., Any]) -> Callable[..., Any]:
    """A cache of a function of one or two things, such as units, that are slow to hash."""
    known: dict[Any, Any] = {}
    held: list[Any] = []  # so that their ids are not used again

    def first_time(key: Any, *units: Any) -> Any:
        if len(held) > _MOST_KEPT:
            known.clear()
            held.clear()
        twins = [_one_of(each) if type(each) is UnitsContainer else each for each in units]
        is_first = all(map(operator.is_, units, twins))
        known[key] = found = function(*units) if is_first else cached(*twins)
        held.append(units)
        return found

    def of_one(a: Any) -> Any:
        try:
            return known[identity(a)]
        except KeyError:
            pass
        return first_time(identity(a), a)

    def of_two(a: Any, b: Any) -> Any:
        try:
            return known[identity(a), identity(b)]
        except KeyError:
            pass
        return first_time((identity(a), identity(b)), a, b)

    cached: Any = of_one if len(inspect.signature(function).parameters) == 1 else of_two
    return cached


class Shortcuts:
    def __init__(self, registry: Any) -> None:
        methods, self.factor = _of_quantities(registry)
        self._methods = {registry.Quantity: methods, registry.Unit: _of_units(registry)}
        self.are_taken = False
        self._take(True)

    def _take(self, is_wanted: bool) -> None:
        self.are_taken = is_wanted
        for kind, methods in self._methods.items():
            for name, method in methods.items():
                setattr(kind, name, method) if is_wanted else delattr(kind, name)

    @contextmanager
    def left_out(self) -> Iterator[None]:
        """For a test that they change nothing."""
        self._take(False)
        try:
            yield
        finally:
            self._take(True)


_shared: dict[tuple[tuple[str, float], ...], Any] = {}


def _one_of(units: Any) -> Any:
    """The same object for the same units in the same order, so that its id can stand for it."""
    return _shared.setdefault(tuple(units.items()), units)


def _of_quantities(registry: Any) -> tuple[dict[str, Any], Callable[[Any, Any], float | None]]:
    """Its methods, and the factor from the `_units` of one to those of another."""
    Quantity, Unit, plain, blank = registry.Quantity, registry.Unit, pint.Quantity, object.__new__
    Container, none = UnitsContainer, _one_of(Unit("")._units)

    def made(number: Any, units: Any) -> Any:
        quantity = blank(Quantity)
        quantity._magnitude, quantity._units = number, units
        return quantity

    @by_identity
    def is_linear(units: Any) -> bool:
        return made(1.0, units)._is_multiplicative

    @by_identity
    def factor(source: Any, target: Any) -> float | None:
        """1, as an int, if there is nothing to convert."""
        if source == target:
            return 1
        is_alike = Unit(source).dimensionality == Unit(target).dimensionality
        is_plain = is_alike and is_linear(source) and is_linear(target)
        return registry.convert(1.0, source, target) if is_plain else None

    def new(kind: type, value: Any, units: Any = None) -> Any:
        if type(value) in _NUMBERS and kind is Quantity:
            if type(units) is Unit:
                return made(value, units._units)
            if units is None or type(units) is Container:
                return made(value, none if units is None else units)
        return plain.__new__(kind, value, units)

    def product(operate: Any, by_pint: Any) -> Any:
        @by_identity
        def units_of(a: Any, b: Any) -> Any:
            return _one_of(operate(a, b)) if is_linear(a) and is_linear(b) else None

        def method(a: Any, b: Any) -> Any:
            kind = type(b)
            if kind is Quantity:
                number, units = b._magnitude, b._units
            else:
                number, units = (1, b._units) if kind is Unit else (b, none)
            is_usual = type(number) in _NUMBERS and type(a._magnitude) in _NUMBERS
            if is_usual and (units := units_of(a._units, units)) is not None:
                quantity = blank(Quantity)
                quantity._magnitude, quantity._units = operate(a._magnitude, number), units
                return quantity
            return by_pint(a, b)

        return method

    def total(operate: Any, by_pint: Any) -> Any:
        @by_identity
        def units_of(a: Any, b: Any) -> Any:
            return None if factor(a, b) is None or not is_linear(a) else in_pint(a, b)

        def in_pint(a: Any, b: Any) -> Any:
            return by_pint(made(1.0, a), made(1.0, b))._units

        def method(a: Any, b: Any) -> Any:
            if type(b) is Quantity and (units := units_of(a._units, b._units)) is not None:
                if a._units is b._units:
                    return made(operate(a._magnitude, b._magnitude), a._units)
                return made(operate(m_as(a, units), m_as(b, units)), units)
            return by_pint(a, b)

        return method

    def m_as(value: Any, units: Any) -> Any:
        kind = type(units)
        target = units._units if kind is Unit else none if kind is str and not units else units
        if type(target) is Container and type(value._magnitude) in _NUMBERS:
            if type(scale := factor(value._units, target)) is int and scale == 1:
                return value._magnitude
            if scale is not None:
                return value._magnitude * scale
        return plain.to(value, units).magnitude

    def to(value: Any, other: Any = None, *contexts: Any, **options: Any) -> Any:
        if type(other) is Unit and not contexts and not options:
            return Quantity(m_as(value, other), other)
        return plain.to(value, other, *contexts, **options)

    powers: dict[float, Callable[[Any], Any]] = {}

    def power(value: Any, exponent: Any) -> Any:
        is_usual = type(exponent) in (int, float) and exponent in (2, 3, 4, 0.5, -1)
        if not (is_usual and is_linear(value._units) and type(value._magnitude) in _NUMBERS):
            return plain.__pow__(value, exponent)
        if exponent not in powers:
            powers[exponent] = by_identity(lambda units: _one_of(units**exponent))
        return made(value._magnitude**exponent, powers[exponent](value._units))

    @by_identity
    def root(units: Any) -> Any:
        return _one_of(registry._get_root_units(units)[1])

    def compare(a: Any, b: Any, op: Any) -> Any:
        if type(b) is int and b == 0 and is_linear(a._units):
            return op(a._magnitude, b)
        if type(b) is not Quantity or factor(a._units, b._units) is None:
            return plain.compare(a, b, op)
        if a._units is b._units or a._units == b._units:
            return op(a._magnitude, b._magnitude)
        return op(m_as(a, root(a._units)), m_as(b, root(b._units)))

    unit_of = by_identity(lambda units: Unit(units))
    is_pure = by_identity(lambda units: not Unit(units).dimensionality)
    times = product(operator.mul, plain.__mul__)
    return {
        "__new__": staticmethod(new),
        "__mul__": times,
        "__rmul__": times,
        "__truediv__": product(operator.truediv, plain.__truediv__),
        "__add__": total(operator.add, plain.__add__),
        "__sub__": total(operator.sub, plain.__sub__),
        "__pow__": power,
        "__neg__": lambda value: made(-value._magnitude, value._units),
        "__abs__": lambda value: made(abs(value._magnitude), value._units),
        "compare": compare,
        "m_as": m_as,
        "to": to,
        "units": property(lambda value: unit_of(value._units)),
        "dimensionless": property(lambda value: is_pure(value._units)),
    }, factor


def _of_units(registry: Any) -> dict[str, Any]:
    Unit, plain = registry.Unit, pint.Unit

    def product(by_pint: Any) -> Any:
        unit_of = by_identity(lambda a, b: Unit(_one_of(by_pint(Unit(a), Unit(b))._units)))
        return lambda a, b: unit_of(a._units, b._units) if type(b) is Unit else by_pint(a, b)

    are_equal = by_identity(lambda a, b: a == b)

    def equals(a: Any, b: Any) -> Any:
        if type(b) is not Unit:
            return plain.__eq__(a, b)
        return a._units is b._units or are_equal(a._units, b._units)

    powers = by_identity(
        lambda units: functools.cache(functools.partial(plain.__pow__, Unit(units)))
    )

    def power(unit: Any, exponent: Any) -> Any:
        is_usual = type(exponent) is int and abs(exponent) < 10
        return powers(unit._units)(exponent) if is_usual else plain.__pow__(unit, exponent)

    return {
        "__pow__": power,
        "__mul__": product(plain.__mul__),
        "__truediv__": product(plain.__truediv__),
        "__eq__": equals,
    }
