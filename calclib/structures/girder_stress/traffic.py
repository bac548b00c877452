"""The effects in one girder of all that stands on the finished deck."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from calclib.formula import Answer
from calclib.mechanics import Array
from calclib.mechanics.lanes import Arrangement
from calclib.memory import remembered
from calclib.structures.girder_stress import distribution
from calclib.structures.girder_stress.geometry import Deck
from calclib.structures.girder_stress.placement import Placement, Road
from calclib.units import Quantity, Value, from_si, kN, m, si

_MEANINGS = {
    "M_g": "Moment from self-weight",
    "M_d": "Moment from the slab and diaphragms",
    "M_b": "Moment from barriers, footways",
    "M_s": "Moment from surfacing",
    "M_Q": "Greatest moment from traffic",
    "M_Qmin": "Least moment from traffic",
    "M_fw": "Part of the greatest from the footway load",
    "M_fat": "Fatigue truck: range of moment",
    "M_sv": "Special vehicle: moment",
    "V_g": "Shear from self-weight",
    "V_d": "Shear from the slab and diaphragms",
    "V_b": "Shear from barriers, footways",
    "V_s": "Shear from surfacing",
    "V_Q": "Greatest shear from traffic",
    "V_Qmin": "Greatest reverse shear from traffic",
    "V_sv": "Special vehicle: shear",
    "V_svmin": "Its greatest reverse shear",
    "T_b": "Torque from barriers, footways",
    "T_s": "Torque from surfacing",
    "T_Q": "Greatest torque from traffic",
    "T_sv": "Special vehicle: torque",
    "R_b": "Reaction from barriers, footways",
    "R_s": "Reaction from surfacing",
    "R_Q": "Greatest reaction from traffic",
    "R_Qmin": "Least reaction from traffic",
    "R_sv": "Special vehicle: reaction",
    "R_svmin": "Its least reaction",
    "S_b": "On the support, from barriers, footways",
    "S_s": "From surfacing",
    "S_Q": "The greatest from any mix of vehicles",
    "S_sv": "From the special vehicle",
}


def as_effects(found: Mapping[str, Any], special_vehicle: bool, x: Value = None) -> Answer:
    """From SI units. A special vehicle that is off has no effect."""
    entries = {} if x is None else {"x": (x, "Distance from the first bearing")}
    for symbol, meaning in _MEANINGS.items():
        unit = kN * m if symbol[0] in "MT" else kN
        if "_sv" in symbol and not special_vehicle and symbol.replace("_sv", "_Q") in found:
            entries[symbol] = 0 * unit, f"{meaning}: it is off"
        elif symbol in found:
            entries[symbol] = from_si(found[symbol], unit), meaning
    return Answer(**entries)


@dataclass(frozen=True)
class Traffic:
    """On the girder of this number, or with none, on the whole deck as one beam."""

    deck: Deck
    road: Road
    number: int | None = None
    method: str = ""
    torsion: float = 0
    b_eff: Value = None
    n: float = 1

    def placement(self) -> Placement:
        deck, number = self.deck, self.number
        if number is None:
            shares = distribution.undivided(deck)
        elif self.method == "courbon":
            shares = distribution.by_courbon(deck, number)
        else:
            shares = distribution.by_grillage(deck, number, si(self.b_eff), self.n, self.torsion)
        return Placement(self.road, deck, shares)

    def effects(
        self, x: Value, w_b: Value, p_s: Value, p_f: Value | None, special_vehicle: bool
    ) -> Answer:
        """Between grid lines they are interpolated."""
        grid, found = _at_grid_lines(self, si(w_b), si(p_s), si(p_f) or 0)
        near = np.minimum(si(x), self.deck.girder.span - si(x))
        effects = {
            symbol: at[0] if symbol[0] == "R" else np.interp(near, grid, at)
            for symbol, at in found.items()
            if symbol != "M_fw" or self.road.walked_width
        }
        return as_effects(effects, special_vehicle, x)

    def on_a_support(
        self, w_b: Value, p_s: Value, p_f: Value | None, special_vehicle: bool
    ) -> Answer:
        """By statics. The girders' greatest reactions from traffic do not come together."""
        _, found = _at_grid_lines(Traffic(self.deck, self.road), si(w_b), si(p_s), si(p_f) or 0)
        loads = {f"S_{n}": found[f"R_{n}"][0] for n in ("b", "s", "Q", "sv")}
        return as_effects(loads, special_vehicle)


@remembered
def _at_grid_lines(
    traffic: Traffic, barrier: float, surfacing: float, footway: float
) -> tuple[Array, dict[str, Array]]:
    placement = traffic.placement()
    shares = placement.distribution
    effects = placement.envelopes() if traffic.number else placement.reactions()
    effects |= distribution.uniform_loads(shares, traffic.deck, barrier, surfacing, footway)
    for symbol in (each for each in effects if each[0] == "T"):
        # A station takes the greater of its two members'.
        size = np.abs(effects[symbol]).round(3) * shares.torque_share
        effects[symbol] = np.maximum(size, np.r_[0, size[:-1]])
    return shares.x, effects


def worst_at_midspan(placement: Placement) -> Arrangement:
    return placement.arranged(placement.distribution.surfaces[0].moment[-1:])


def placement_table(placement: Placement, special_vehicle: bool) -> dict[str, list[Value]]:
    """The vehicles that give the greatest moment at mid-span, and shear at the bearing."""
    road, surfaces = placement.road, placement.distribution.surfaces
    span, rows = placement.deck.girder.span * m, []
    shears = np.array([each.shear[0] for each in surfaces])
    at_bearing = max((placement.arranged(each[None]) for each in shears), key=lambda n: n.effect)
    for symbol, place, worst, influences in (
        ("M", "mid-span", worst_at_midspan(placement), surfaces[0].moment[-1:]),
        ("V", "the bearing", at_bearing, shears),
    ):
        placed = [
            ("Q", road.vehicles[kind], centre, effect, road.congestion, float(worst.factor))
            for kind, centre, effect in sorted(worst.vehicles, key=lambda each: each[1])
        ]
        if special_vehicle:
            placed.append(("sv", road.special, *placement.special_place(influences), 1, 1))
        for load, vehicle, centre, effect, congestion, lanes in placed:
            whole = vehicle.midspan_moment(span) if symbol == "M" else vehicle.reaction(span)
            share = Quantity(effect / (si(whole) * (1 + vehicle.impact) * congestion))
            part = from_si(effect * lanes, whole.units)
            row = vehicle.name, centre * m, whole, share, Quantity(vehicle.impact), lanes, part
            rows.append((f"${symbol}_{load}$ at {place}", *row))
    titles = "For", "Vehicle", "Off centre", "Whole vehicle", "Share", "Impact", "Lane factor"
    return dict(zip((*titles, "On the girder"), map(list, zip(*rows, strict=True)), strict=True))
