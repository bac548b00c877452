"""Matrices, and lists whose entries differ in kind, as a beam's forces and moments do.

Those are plain lists of quantities. Only the algebra of matrices takes them.
"""

import functools
from typing import Any

import numpy as np

from calclib.errors import CalcError
from calclib.formula import maths
from calclib.formula.angles_and_ratios import operate
from calclib.formula.steps import SlipError
from calclib.formula.tree import Node, Operand, Operation, apply, is_operation, mismatch, walk
from calclib.formula.values import PLAIN, as_number, entry, is_mixed, not_a_number, shape_of
from calclib.units import Quantity, Value, from_si, is_quantity, magnitude, s, si
from calclib.units.unit_choice import simplified

OF_MIXED = ("+", "-", "*", "/", "@", "**")


def zeros(*counts: int) -> Value:
    return np.zeros(*counts) if len(counts) == 1 else np.zeros(counts)


def each(matrix: Value) -> Value:
    """Marks a matrix as one to be multiplied, divided by or raised entry by entry."""
    return matrix


def listed(*values: Any) -> Any:
    """One array if they are of a kind, or else a list."""
    array = as_number(values)
    return [list(n) if shape_of(n) else n for n in values] if array is None else array


def _cells(value: Any) -> Any:
    """An array of objects, each a number with its own unit."""
    if isinstance(value, list | tuple):
        return np.stack([_cells(part) for part in value])
    cells = np.empty(shape_of(value), object)
    for at in np.ndindex(cells.shape):
        cells[at] = entry(value, at) if at else as_number(value)
    return cells


def by_entry(function: Any, *values: Any) -> Any:
    cells = np.broadcast_arrays(*map(_cells, values))
    found = np.empty(cells[0].shape, object)
    for at in np.ndindex(found.shape):
        found[at] = function(*(own[at] for own in cells))
    return found.tolist()


def in_usual_units(value: Any) -> Any:
    return by_entry(lambda cell: simplified(maths.plain(cell)), value)


def extended(whole: Any, last: Any) -> Value:
    """As `listed`, without taking a long list apart. None unless they are plainly of a kind."""
    pair = (
        listed(entry(whole, 0), last) if len(shape := shape_of(whole)) == 1 and shape[0] else None
    )
    if shape_of(pair) != (2,) or is_quantity(pair) != is_quantity(whole):
        return None
    numbers = np.concatenate([magnitude(whole), magnitude(pair)[1:]])
    return Quantity(numbers, whole.units) if is_quantity(whole) else numbers


def with_entry(whole: Any, at: list[int], value: Any) -> Any:
    """A copy, so that earlier lines keep what they showed. Bare zeros take the entry's unit."""
    if is_quantity(whole) and is_quantity(value) and value.is_compatible_with(whole):
        whole = 1.0 * whole
        whole[tuple(at)] = value
        return whole
    if (
        type(whole) is np.ndarray
        and len(whole) > 1
        and len(at) == whole.ndim
        and type(value) in PLAIN
    ):
        whole = whole.astype(np.result_type(whole, type(value)))
        whole[tuple(at)] = value
        return whole
    parts = [entry(whole, n) for n in range(len(whole))] if shape_of(whole) else list(whole)
    parts[at[0]] = with_entry(parts[at[0]], at[1:], value) if at[1:] else value
    return listed(*parts)


def require_matching(*values: Any) -> None:
    """NumPy would pair a lone entry with every other, and a column with every row."""
    shapes = {*map(shape_of, values)} - {()}
    if len(shapes) < 2:
        return
    lengths = {shape[0] for shape in shapes if len(shape) == 1}
    if len(lengths) > 1 or (lengths and any(shape[1:] == (1,) for shape in shapes)):
        sizes = " and ".join(" × ".join(map(str, shape_of(n))) for n in values if shape_of(n))
        raise CalcError(
            f"The lists have {sizes} entries. Give each the same number; or, to put them end to "
            "end, write join(a, b)."
        )


def by_its_algebra(name: str, left: Node, right: Node) -> Node | None:
    """None where it goes entry by entry. Where it might not be meant to, it is refused."""
    a, b = shape_of(left.value), shape_of(right.value)
    if name == "@":
        if len(a) == len(b) == 1 and a == b:
            return operate("sum", operate("*", left, right))
        return operate("@", left, right)
    require_matching(left.value, right.value)
    if max(len(a), len(b)) != 2 or any(
        is_operation(n, "each") for n in (*walk(left), *walk(right))
    ):
        return None
    is_square = [len(shape) == 2 and shape[0] == shape[1] for shape in (a, b)]
    if name == "**" and is_square[0] and not b and right.value == -1:
        return operate("inv", left)
    is_doubtful = {
        "*": a and b and a[-1] == b[0],
        "/": is_square[1],
        "**": is_square[0],
    }.get(name, any(is_square) and {len(a), len(b)} == {1, 2})
    if is_doubtful:
        raise SlipError(
            f"'{name}' would take the matrix entry by entry. For its algebra write A @ B, inv(A) "
            f"or A @ A. If entry by entry is meant, write each(A) {name} B."
        )
    return None


def of_one(name: str, node: Node) -> Node:
    """inv, det or transpose."""
    if not is_mixed(node.value):
        return operate(name, node)
    cells = _cells(node.value)
    value = cells.T.tolist() if name == "transpose" else _eliminated(cells, name == "inv")
    return Operation(name, listed, (node,), _gathered(value))


def of_mixed(name: str, left: Node, right: Node) -> Node:
    a, b = _cells(left.value), _cells(right.value)
    if name == "**" and not b.ndim and right.value == -1:
        return of_one("inv", left)
    is_fitting = {
        "@": a.ndim and b.ndim and a.shape[-1] == b.shape[0],
        "*": not (a.ndim and b.ndim),
        "/": not b.ndim,
        "**": False,
    }.get(name, a.shape == b.shape)
    if not is_fitting:
        raise not_a_number([], f"A side of '{name}'")
    if name != "@":
        value = by_entry(functools.partial(_worked, name), left.value, right.value)
        return Operation(name, listed, (left, right), _gathered(value))
    columns = b.T if b.ndim == 2 else [b]
    rows = [[_dot(row, column) for column in columns] for row in (a if a.ndim == 2 else [a])]
    rows = [row if b.ndim == 2 else row[0] for row in rows]
    return Operation(name, listed, (left, right), _gathered(rows if a.ndim == 2 else rows[0]))


def _gathered(value: Any) -> Any:
    return listed(*map(_gathered, value)) if isinstance(value, list) else maths.plain(value)


def _worked(name: str, a: Value, b: Value) -> Value:
    """A zero takes whatever unit it meets."""
    if name in "+-" and not (magnitude(a) and magnitude(b)):
        return a if magnitude(a) else b * (1 if name == "+" else -1)
    return apply(name, maths.OPERATORS[name], Operand("found", a), Operand("found", b)).value


def _dot(row: Any, column: Any) -> Value:
    terms = [_worked("*", a, b) for a, b in zip(row, column, strict=True)]
    return functools.reduce(functools.partial(_worked, "+"), terms) if any(terms) else 0


def _square(cells: Any) -> Any:
    """Its numbers in SI units."""
    if cells.ndim != 2 or len(cells) != len(cells[0]):
        raise CalcError("This needs a square matrix. Write one as [[a, b], [c, d]].")
    return np.array([[si(cell) for cell in row] for row in cells], float)


def _eliminated(cells: Any, is_inverse: bool) -> Any:
    """By Gauss and Jordan, on the quantities themselves, so that unlike terms are refused."""
    numbers, count = _square(cells), len(cells)
    for axis in (0, 1):  # so that its condition does not turn on the units
        numbers = numbers / np.maximum(abs(numbers).max(axis, keepdims=True), 1e-300)
    if is_inverse:
        maths.require_regular(numbers)
    rows = [[*row, *(int(n == place) for n in range(count))] for place, row in enumerate(cells)]
    determinant: Value = 1
    for place in range(count):
        best = max(range(place, count), key=lambda n: abs(si(rows[n][place])))
        rows[place], rows[best] = rows[best], rows[place]
        determinant *= (pivot := rows[place][place]) * (1 if best == place else -1)
        if not magnitude(pivot):
            return 0
        rows[place] = own = [cell and _worked("/", cell, pivot) for cell in rows[place]]
        for n, row in enumerate(rows):
            if n != place:
                rows[n] = [_worked("-", a, b * row[place]) for a, b in zip(row, own, strict=True)]
    return [[cell or 0 for cell in row[count:]] for row in rows] if is_inverse else determinant


def eigenvalues(K: Any, M: Any = None) -> Value:
    """The λ at which K − λ M is singular, from the least up. M is the identity unless given."""
    from scipy.linalg import eigvals  # slow to import

    a = _cells(K)
    b = _cells(np.identity(len(a)) if M is None else M)
    ratios = [Quantity(1) * p / q for p, q in zip(a.flat, b.flat, strict=True) if p and q] or [1]
    for other in ratios:
        if not Quantity(other).is_compatible_with(Quantity(ratios[0])):
            raise mismatch(ratios[0], other)
    found = eigvals(_square(a), _square(b))
    found = found[np.isfinite(found)]  # a freedom with no mass has none
    if np.any(abs(found.imag) > 1e-9 * abs(found).max()):
        raise CalcError("The eigenvalues are not real. Check that the matrices are symmetric.")
    found = np.sort(found.real * (abs(found) > 1e-13 * abs(found).max()))
    unit = simplified(Quantity(ratios[0])).units
    return maths.plain(from_si(found, s**-2 if unit.is_compatible_with(s**-2) else unit))
