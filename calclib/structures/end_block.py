"""The anchors on a girder's end face: the prism behind each, the cuts between, and a sketch."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from calclib.codes.irc112_anchorages import outstand_moment, spread_moment
from calclib.errors import InputError
from calclib.formula import Answer
from calclib.mechanics import Array
from calclib.sketch import Sketch
from calclib.structures.drawing import Label, at, boxes, deferred
from calclib.units import Value, day, deg, from_si, kN, m, mm, si

_STEP = 1e-3  # metres between the cuts that are tried
_NIL = 1e-9  # a moment, over the force times the depth


@dataclass(frozen=True)
class Direction:
    """The anchors seen from the side or from above, in metres from the soffit or from one side."""

    places: Array
    prisms: Array
    plate: float
    # The rows of the table of cables, in the order of stressing.
    order: list[int]


@dataclass(frozen=True)
class Prisms:
    names: list[str]
    strands: Array
    age: Value
    slope: Value
    width: Value
    height: Value
    # From the centre line, in metres.
    offsets: Array
    across: Direction
    up: Direction
    # Which of these the table of cables gives.
    has_ages: bool
    has_slopes: bool

    @property
    def sizes(self) -> Answer:
        return Answer(
            n=(self.strands, "Strands"),
            t=(self.age, "Age at stressing"),
            alpha=(self.slope, "Slope of its cable"),
            b_p=(self.width, "Width of the prism"),
            h_p=(self.height, "Its height"),
        )

    @property
    def has_levels(self) -> bool:
        return bool(np.ptp(self.up.places) > _STEP)

    @property
    def is_off_centre(self) -> bool:
        return bool(np.abs(self.offsets).max() > _STEP)


def prisms(cables: Any, h: Value, b: Value, b_0: Value, h_0: Value, t_d: Value) -> Prisms:
    """The largest rectangle centred on each anchor that is clear of the edges and the others.

    Two anchors share the gap between them equally, in the direction in which their plates are
    further apart.
    """
    table = cables.columns
    strands, y, slope = table["strands"], table["y_anchor"], _slopes(table)
    # A girder's cable leaves the centre line along its curve, so its offset is not its anchor's.
    z = 0 * y if "curve_length" in table else table.get("offset", 0 * y)
    age = table.get("age", np.ones(len(y)) * t_d)
    if ((strands < 1) | (strands % 1 > 0) | (age < 3 * day)).any():
        raise InputError(
            "cables: each needs a whole number of strands, and an age of 3 days or more. "
            "Correct the table."
        )
    places, plate = np.array([si(z), si(y)]), np.array([si(b_0), si(h_0)])
    sides = np.array([si(b) - 2 * np.abs(si(z)), 2 * np.minimum(si(y), si(h) - si(y))])
    for one, other in itertools.combinations(range(places.shape[1]), 2):
        gaps = np.abs(places[:, one] - places[:, other])
        way = int(np.argmax(gaps / plate))
        sides[way, [one, other]] = np.minimum(sides[way, [one, other]], gaps[way])
    sides = sides.round(9)
    if (cramped := (sides < plate.round(9)[:, None]).any(axis=0)).any():
        raise InputError(
            f"cables: the plate of anchor {cramped.argmax() + 1} runs over an edge of the end "
            "block, or over another plate. Move the anchors, or check the plate's size."
        )
    names = [f"Anchor {number + 1}" for number in range(len(strands))]
    order = np.argsort(si(age), kind="stable").tolist()
    return Prisms(
        names,
        strands,
        age,
        slope=np.zeros(len(y)) * deg if slope is None else slope,
        width=from_si(sides[0], mm),
        height=from_si(sides[1], mm),
        offsets=places[0],
        across=Direction(places[0] + si(b) / 2, sides[0], si(b_0), order),
        up=Direction(places[1], sides[1], si(h_0), order),
        has_ages="age" in table,
        has_slopes=slope is not None,
    )


def _slopes(table: dict[str, Value]) -> Value:
    """As given, or those of a girder's parabolas. None if the table has neither."""
    curve = table.keys() & {"y_mid", "curve_length"}
    if not curve:
        slope = table.get("slope")
    elif len(curve) == 2 and "slope" not in table and (si(table["curve_length"]) > 0).all():
        drop = si(table["y_anchor"]) - si(table["y_mid"])
        slope = from_si(np.arctan(2 * drop / si(table["curve_length"])), deg)
    else:
        raise InputError(
            "cables: a slope comes from y_mid with a curve_length above 0, or from the column "
            "slope. Give one or the other."
        )
    if slope is not None and (np.abs(slope) > 30 * deg).any():
        raise InputError("cables: a cable slopes at more than 30°. Check its slope or its curve.")
    return slope


@dataclass(frozen=True)
class Cuts:
    names: list[str]
    # By cut: the force so far and its place; the ends of the stretch over which the moment keeps
    # its sign; the cut; and the part of the force before it, and its place.
    columns: list[Value]

    @property
    def up(self) -> Answer:
        return self._answer("N_v y_N y_lo y_hi y F_v y_F", "height", "below")

    @property
    def across(self) -> Answer:
        return self._answer("N_h z_N z_lo z_hi z F_h z_F", "distance", "before")

    def _answer(self, symbols: str, place: str, side: str) -> Answer:
        meanings = ["Design force so far", f"Its {place}", "Start of the stretch", "Its end"]
        meanings += [f"{place.title()} of the cut", f"Part of that force {side} it", f"Its {place}"]
        pairs = zip(self.columns, meanings, strict=True)
        return Answer(**dict(zip(symbols.split(), pairs, strict=True)))


def cuts(
    seen: Direction, P_d: Value, h: Value, b: Value, A_e: Value, y_e: Value, I_e: Value,
    outstands: Sequence[tuple[Value, Value]] = (),
) -> Cuts:  # fmt: skip
    """As each cable is stressed, the worst lengthwise cut of each stretch of one sign of moment.

    An anchor's own steel spreads its force over its prism, so a group bursts at the prisms' edges.
    Each of the `outstands` is an area and its height.
    """
    section = {"b": si(b), "A_e": si(A_e), "y_e": si(y_e), "I_e": si(I_e)}
    edges = np.r_[seen.places - seen.prisms / 2, seen.places + seen.prisms / 2].round(6)
    y = np.union1d(np.arange(0, si(h), _STEP).round(6), [*edges, round(si(h), 6)])
    forces = np.zeros(len(seen.places))
    below, rows = np.zeros((2, 2, len(y))), list[tuple[Any, ...]]()
    for anchor in seen.order:
        forces[anchor] = si(P_d)[anchor]
        N = forces.sum()
        y_N = forces @ seen.places / N
        spread, sigma_0, g = spread_moment.on_arrays(section | {"N": N, "y_N": y_N, "y": y})
        for area, height in outstands:
            flange = {"A_o": si(area), "y_o": si(height), "y": y}
            spread += outstand_moment.on_arrays(flange | {"sigma_0": sigma_0, "g": g})
        for so_far, width in zip(below, (seen.plate, seen.prisms[anchor]), strict=True):
            so_far += _below(y, forces[anchor], seen.places[anchor], width)
        on_plates, on_prisms = ((F, moment / np.where(F > 0, F, 1)) for F, moment in below)
        M, M_left = ((spread - F * (y - y_F)) / (N * si(h)) for F, y_F in (on_plates, on_prisms))
        stage, found = f"After anchor {anchor + 1}", []
        for kind, sign, size, (F, y_F) in (
            ("group", 1, M_left * np.isin(y, edges), on_prisms),
            ("face", -1, -M, on_plates),
        ):
            for first, past in _stretches(sign * M):
                if size[at := first + size[first:past].argmax()] > _NIL:
                    ends = y.take([first - 1, past], mode="clip")
                    found.append((f"{stage}: {kind}", N, y_N, *ends, y[at], F[at], y_F[at]))
        rows += found or [(f"{stage}: no moment", N, y_N, 0, si(h), 0, 0, 0)]
    names, *columns = zip(*rows, strict=True)
    return Cuts(list(names), list(map(from_si, np.array(columns), (kN, m, m, m, m, kN, m))))


def _below(y: Array, force: float, place: float, width: float) -> tuple[Array, Array]:
    """The part of a force, even over its width, that is below each cut; and that part's moment."""
    start = place - width / 2
    covered = np.clip(y - start, 0, width)
    return (part := force * covered / width), part * (start + covered / 2)


def _stretches(M: Array) -> list[list[int]]:
    """The first entry of each run in which M is positive, and the one past it."""
    return np.flatnonzero(np.diff(np.r_[0, M > _NIL, 0])).reshape(-1, 2).tolist()


_KEY = (
    "End: each plate, in its dashed prism.",
    "Side: the hatched zones hold bursting steel.",
    "The heavy line is the steel at the face.",
    "The links over the whole depth hold the groups.",
)


@deferred
def end_block_sketch(
    found: Prisms, h: Value, b: Value, b_0: Value, h_0: Value, has_links: bool, label: Label
) -> Sketch:
    view, depth, width = Sketch(width=280, height=90), si(h), si(b)
    across, up, wide, high = found.offsets, found.up.places, si(found.width), si(found.height)
    start, reach = width / 2 + 0.35 * depth, np.maximum(wide, high)
    length = 1.15 * max(reach.max(), depth * has_links)
    prism, plate = ((up - each / 2, up + each / 2) for each in (high, si(h_0)))
    view.outline(boxes([0, start + length / 2], [width, length], 0, depth))
    view.line(boxes(across, wide, *prism)[:, [0, 1, 2, 3, 0]], width=0.6, dashed=True)
    view.outline(boxes(across, si(b_0), *plate), "white", "load")
    view.outline(boxes(start - 0.01 * depth, 0.02 * depth, *plate), "load", "")
    view.outline(boxes(start + 0.55 * reach, 0.9 * reach, *prism), "", width=0.5)
    hatching = start + np.linspace(0.1, 1, 7)[:, None] * reach
    view.line(at(hatching[..., None], np.transpose(prism)).reshape(-1, 2, 2), width=0.5)
    for number, place in enumerate(at(across, up), 1):
        view.label(place, str(number), side="centre", size=6)
    view.dimension((-b / 2, 0), ((-b / 2).to(h.units), h), "$h$", "left", gap=6)
    view.dimension((-b / 2, 0), (b / 2, 0), "$b$", gap=6)
    bar = [0.03 * depth, 0.97 * depth]
    view.line(at(start + 0.025 * depth, bar), width=1.6)
    if has_links:
        view.line(at(start + np.linspace(0.1, 1, 10)[:, None] * depth, bar), "load", 0.6)
        words = f"Links over {label(h)}"
        view.dimension(at(start, 0), at(start + depth, 0), words, gap=6, measured=False)
    for words in _KEY if has_links else _KEY[:-1]:  # each goes below the one before
        view.label(at(start + length, 0.8 * depth), words, side=(1, -1), gap=10)
    return view
