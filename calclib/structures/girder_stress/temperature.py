"""Temperature difference: the force and moment that would hold the section still."""

from dataclasses import dataclass

import numpy as np

from calclib.errors import InputError
from calclib.formula import Answer
from calclib.mechanics import Array, section
from calclib.mechanics.section import Layer
from calclib.structures.girder_stress.geometry import Deck
from calclib.units import Value, degC, from_si, kN, m, si


class Gradient:
    """Straight between its points from each face, and zero beyond them."""

    def __init__(self, top: Value, depths: Value, soffit: Value, heights: Value) -> None:
        self.top, self.depths, self.soffit, self.heights = map(si, (top, depths, soffit, heights))
        if any(np.any(np.diff(each) <= 0) for each in (self.depths, self.heights)):
            raise InputError("code_overrides: a temperature's depths must increase. Sort them.")

    def at(self, y: Array, top: float) -> Array:
        from_top = np.interp(top - y, self.depths, self.top, right=0)
        return from_top + np.interp(y, self.heights, self.soffit, right=0)


@dataclass(frozen=True)
class Restraint:
    # As girder concrete.
    slab: Layer
    gradients: dict[str, Gradient]
    # The levels at which a profile turns.
    kinks: list[float]
    # N_rise, M_rise, N_fall and M_fall at each station.
    at: dict[str, Array]
    # At mid-span: the strips, and by gradient the force in each.
    strips: list[Layer]
    parts: dict[str, Array]

    def at_station(self, station: int) -> Answer:
        entries = {}
        for name in self.gradients:
            force, moment = (self.at[f"{symbol}_{name}"][station] for symbol in "NM")
            entries[f"N_{name}"] = from_si(force, kN), f"Force restraining a {name}"
            entries[f"M_{name}"] = from_si(moment, kN * m), "Its moment about the centroid"
        return Answer(**entries)

    def table(self) -> dict[str, Value]:
        top, bottom, width = np.array(
            [(s.top, s.bottom, (s.top_width + s.bottom_width) / 2) for s in self.strips[::-1]]
        ).T
        table = {"From": top * m, "To": bottom * m, "Mean width": width * m}
        for name, gradient in self.gradients.items():
            table |= {
                f"{name.title()}, top": gradient.at(top, self.slab.top) * degC,
                f"{name.title()}, bottom": gradient.at(bottom, self.slab.top) * degC,
                f"Part of $N_{name}$": from_si(self.parts[name][::-1], kN),
            }
        return table


def restrain(
    deck: Deck, width: Value, x: Value, y_cx: Value, per_degree: Value, rise: Gradient,
    fall: Gradient,
) -> Restraint:  # fmt: skip
    """`width` is the slab's as girder concrete, and `per_degree` the stress in what is held."""
    slab, gradients = deck.girder.slab(si(width), deck.slab_thickness), {"rise": rise, "fall": fall}
    levels = [y for each in (rise, fall) for y in (*each.heights, *(slab.top - each.depths))]
    kinks = sorted({round(y, 9) for y in levels})
    shapes = [tuple(deck.girder.layers(at)) for at in si(x)]
    strips = {shape: section.cut([*shape, slab], kinks) for shape in set(shapes)}
    midspan, parts = tuple(deck.girder.midspan_layers), {}
    at: dict[str, Array] = {}
    for name, gradient in gradients.items():
        # Each strip's force, and its moment about the soffit.
        held = {s: si(per_degree) * _integrals(gradient, own) for s, own in strips.items()}
        force, moment = np.array([held[shape].sum(axis=0) for shape in shapes]).T
        at |= {f"N_{name}": force, f"M_{name}": moment - force * si(y_cx)}
        parts[name] = held[midspan][:, 0]
    return Restraint(slab, gradients, kinks, at, strips[midspan], parts)


def _integrals(gradient: Gradient, strips: list[Layer]) -> Array:
    levels = np.array([0, *(strip.top for strip in strips)])
    degrees = gradient.at(levels, levels[-1])
    return np.array([strip.integral(lambda y: np.interp(y, levels, degrees)) for strip in strips])
