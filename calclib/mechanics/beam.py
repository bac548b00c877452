"""A simply supported beam. Sagging is positive, and so is shear near the left support."""

import numpy as np

from calclib.mechanics import Array

# An influence line that jumps has a second point this far past the first.
JUMP = 1e-7


def moment_influence(span: float, x: Array, load_at: Array) -> Array:
    """A row for each x, and a column for each position of a unit load."""
    return np.minimum(np.outer(span - x, load_at), np.outer(x, span - load_at)) / span


def shear_influence(span: float, x: Array, load_at: Array) -> Array:
    """A load exactly at x counts as just left of it."""
    return (load_at > x[:, None] + JUMP / 2) - load_at / span


def with_jumps(points: Array, x: Array) -> Array:
    """The points of an influence line that jumps at each x."""
    return np.union1d(np.union1d(points, x), x + JUMP)


def smoothly(points: Array, rows: Array, x: Array) -> Array:
    """At each x, the cubics through three or more `rows` that overshoot none of them.

    It is SciPy's PchipInterpolator, whose import would take a fifth of a girder's whole run.
    """
    steps = np.diff(points)[:, None]
    chords = np.diff(rows, axis=0) / steps
    slopes, before, after = np.zeros_like(rows), chords[:-1], chords[1:]
    weighted = (2 * steps[1:] + steps[:-1]) * after + (steps[1:] + 2 * steps[:-1]) * before
    product = 3 * (steps[1:] + steps[:-1]) * before * after
    np.divide(product, weighted, out=slopes[1:-1], where=product > 0)
    for end, inner in ((0, 1), (-1, -2)):
        own, sign = chords[end], np.sign(chords[end])
        slope = own + (own - chords[inner]) * steps[end] / (steps[end] + steps[inner])
        slopes[end] = sign * np.clip(sign * slope, 0, 3 * abs(own))
    n = np.clip(np.searchsorted(points, x) - 1, 0, len(steps) - 1)
    run = (x - points[n])[:, None]
    t, first, second = run / steps[n], slopes[n] - chords[n], slopes[n + 1] - chords[n]
    return rows[n] + run * (chords[n] + (1 - t) * (first * (1 - t) - second * t))
