"""The cables: their layout, their ducts, and their stress when the wedges have drawn in."""

import itertools
import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from calclib.codes import irc112
from calclib.errors import InputError
from calclib.formula import Answer
from calclib.mechanics import Array, section
from calclib.mechanics.tendon import Profile, mirror_level
from calclib.structures.girder_stress.geometry import Girder
from calclib.units import MPa, Quantity, Value, day, from_si, m, mm, si

_STRANDS_TO_A_DUCT = 19
_FRICTION_POINTS = 401
_CLEARANCE_POINTS = 41


@dataclass(frozen=True)
class Cable:
    area: float
    profile: Profile
    age: float  # days


@dataclass(frozen=True)
class Layout:
    girder: Girder
    cables: tuple[Cable, ...]
    duct: float

    @property
    def areas(self) -> Array:
        return np.array([cable.area for cable in self.cables])

    def heights(self, x: Array) -> Array:
        """A row for each cable."""
        return np.array([cable.profile.height(x) for cable in self.cables])

    @property
    def leaves_the_web_plane(self) -> bool:
        return any(cable.profile.offset for cable in self.cables)

    @property
    def is_lopsided(self) -> bool:
        """Whether the cables of any one day pull the girder sideways."""
        sideways = dict.fromkeys((cable.age for cable in self.cables), 0.0)
        for cable in self.cables:
            sideways[cable.age] += cable.area * cable.profile.offset
        return any(abs(each) > 1e-9 for each in sideways.values())

    def ducts(self) -> Answer:
        cover, gap = (from_si(each, mm) for each in _clearances(self))
        return Answer(
            N_p=(len(self.cables), "Ducts"),
            A_p=(from_si(self.areas.sum(), mm**2), "Area of the strands"),
            c=(cover, "Least cover anywhere"),
            **{"g": (gap, "Least gap between ducts")} if self.cables[1:] else {},
        )

    def ages(self, t_d: Value, t_f: Value) -> Answer:
        ages = sorted({*(cable.age for cable in self.cables), t_d.m_as(day), t_f.m_as(day)})
        return Answer(
            t=(Quantity(np.array(ages), day), "Age at each stressing, at the slab, and in the end"),
            t_start=(Quantity(np.array(ages[:1] + ages[:-1]), day), "The age before that"),
        )


def assumed_layout(
    strands: int, girder: Girder, duct: Value, first: Value, last: Value
) -> list[dict[str, Value]]:
    """One column of ducts. Its proportions are those fitted to the paper's girder."""
    count = math.ceil(strands / _STRANDS_TO_A_DUCT)
    depth, span, diameter = girder.depth, girder.span, si(duct)
    anchor_gap = min(0.225, 0.7 / max(count - 1, 1)) * depth
    lengths = np.interp(np.linspace(0, 2, count), (0, 1, 2), (7, 10, 12)) * span / 28.8
    return [
        {
            "strands": min(_STRANDS_TO_A_DUCT, strands - _STRANDS_TO_A_DUCT * place),
            "y_mid": round(0.1 + diameter * (0.5 + 2 * place), 4),
            "y_anchor": round(depth / 2 + anchor_gap * (place - (count - 1) / 2), 3),
            "curve_length": round(float(lengths[place]), 2),
            "age": (min(first, last) if place % 3 == 1 else last).m_as(day),
        }
        for place in range(count)
    ]


def lay_cables(
    given: Any, girder: Girder, strand_area: Value, duct: Value, deck_age: Value
) -> Layout:
    table = given.columns
    count, span = len(table["strands"]), girder.span
    ages = table["age"].m_as(day) if "age" in table else np.full(count, deck_age.m_as(day))
    offsets = si(table["offset"]) if "offset" in table else np.zeros(count)
    cables = []
    for row, strands in enumerate(table["strands"]):
        y_mid, y_anchor, length = (
            float(si(table[n])[row]) for n in ("y_mid", "y_anchor", "curve_length")
        )
        area = strands * si(strand_area)
        faults = {
            "strands is not a whole number above 0. Correct it": strands < 1 or strands % 1,
            "its strands fill more than half the duct. Use fewer, or a larger duct_diameter": (
                area > math.pi * si(duct) ** 2 / 8
            ),
            "it lies outside the girder. Keep y_mid and y_anchor within girder_depth, or use "
            "fewer strands": not 0 < min(y_mid, y_anchor) <= max(y_mid, y_anchor) < girder.depth,
            "curve_length must be above 0 and at most half the span. Correct it": (
                not 0 < length <= span / 2 + 1e-9
            ),
            "its age must be from 3 days to deck_age, as stressing the composite section is not "
            "covered. Change either": not 3 <= ages[row] <= deck_age.m_as(day),
        }
        for fault, holds in faults.items():
            if holds:
                raise InputError(f"cables: in cable {row + 1}, {fault}.")
        profile = Profile(span, y_mid, y_anchor, min(length, span / 2), float(offsets[row]))
        cables.append(Cable(float(area), profile, float(ages[row])))
    return Layout(girder, tuple(cables), si(duct))


@lru_cache(maxsize=8)
def _clearances(layout: Layout) -> tuple[float, float]:
    """The least cover and the least gap anywhere on the span."""
    girder = layout.girder
    x = np.union1d(np.linspace(0, girder.span / 2, _CLEARANCE_POINTS), girder.changes)
    across, up = np.array([cable.profile.across(x) for cable in layout.cables]), layout.heights(x)
    shapes = np.clip(x, *girder.changes)
    to_face = min(
        section.clearance(
            girder.layers(at), across[:, shapes == at].ravel(), up[:, shapes == at].ravel()
        ).min()
        for at in set(shapes)
    )
    apart = [
        np.hypot(across[a] - across[b], up[a] - up[b]).min()
        for a, b in itertools.combinations(range(len(up)), 2)
    ]
    gap = float(min(apart, default=math.inf)) - layout.duct
    return round(float(to_face) - layout.duct / 2, 9), round(gap, 9)


@dataclass(frozen=True)
class Jacking:
    """In SI units."""

    layout: Layout
    ends: int
    mu: float
    k: float
    draw_in: float
    modulus: float
    stress: float = 0

    def to(self, stress: Value) -> "Jacking":
        return replace(self, stress=si(stress))

    def after_friction(self, cable: Cable, x: Array) -> Array:
        x = x if self.ends == 1 else np.minimum(x, cable.profile.span - x)
        return irc112.after_friction.function(
            self.stress, self.mu, cable.profile.turned(x), self.k, x
        )

    def anchored(self, cable: Cable, x: Array) -> Array:
        before = self.after_friction(cable, x)
        return np.minimum(before, 2 * _pull(self, cable)[0] - before)

    def highest_ratio(self, f_jack: Value, f_anch: Value, f_pk: Value) -> float:
        """The greatest jacking stress, in thousandths of the strength, that meets both limits."""
        thousandths = math.floor(1000 * si(f_jack) / si(f_pk) + 1e-9)
        while True:
            trial = self.to(thousandths * si(f_pk) / 1000)
            excess = max(_pull(trial, cable)[1] for cable in self.layout.cables) - si(f_anch)
            if excess <= 0:
                return thousandths / 1000
            thousandths -= max(int(1000 * excess / si(f_pk)), 1)

    def pulls(self) -> Answer:
        """By cable, in the order of stressing."""
        numbers, cables = zip(
            *sorted(enumerate(self.layout.cables, 1), key=lambda each: each[1].age), strict=True
        )
        level, peak, length, mean = np.array([_pull(self, each) for each in cables]).T
        return Answer(
            t_j=(Quantity([each.age for each in cables], day), "Age at stressing"),
            A_j=(from_si(np.array([each.area for each in cables]), mm**2), "Area of the cable"),
            l_p=(from_si(length, m), "Length that one jack pulls"),
            sigma_av=(from_si(mean, MPa), "Mean stress along it, after friction"),
            sigma_m=(from_si(level, MPa), "Level about which anchor set mirrors the stress"),
            sigma_anch=(from_si(peak, MPa), "Greatest stress once anchored"),
        ).named(f"Cable {number}" for number in numbers)


def set_jacks(layout: Layout, N_j: int, mu: float, k: Value, Delta_a: Value, E_p: Value) -> Jacking:
    return Jacking(layout, N_j, mu, si(k), si(Delta_a), si(E_p))


@lru_cache(maxsize=64)
def _pull(jacking: Jacking, cable: Cable) -> tuple[float, float, float, float]:
    """The mirror level, the greatest stress left, the length pulled, and its mean stress."""
    x = np.linspace(0, cable.profile.span / jacking.ends, _FRICTION_POINTS)
    stress = jacking.after_friction(cable, x)
    level = mirror_level(x, stress, jacking.modulus * jacking.draw_in)
    lengths = np.diff(x) * cable.profile.stretch(middles := (x[:-1] + x[1:]) / 2)
    mean = lengths @ jacking.after_friction(cable, middles) / lengths.sum()
    return level, min(level, 2 * level - stress[-1]), lengths.sum(), mean
