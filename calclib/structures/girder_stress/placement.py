"""The IRC:6 vehicles, placed along and across the deck for the worst effect at each station."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from calclib.errors import InputError
from calclib.mechanics import Array, beam, lanes, moving_loads
from calclib.mechanics.lanes import Arrangement, Occupant
from calclib.mechanics.moving_loads import Patch, Train
from calclib.memory import remembered
from calclib.structures.girder_stress.distribution import FORCES, Distribution
from calclib.structures.girder_stress.geometry import Deck
from calclib.units import Value, from_si, kN, m, si

_CENTRES_AT_ONCE = 32  # so that their effects stay in the processor's cache


@dataclass(frozen=True)
class Vehicle:
    name: str
    load: Train | Patch
    lanes: int
    width: float
    wheel_centres: float
    # From the last axle of one to the first of the next, or 0 if it crosses alone.
    convoy_gap: float
    impact: float

    def placements(self, points: Array) -> Array:
        return _placements(self.load, self.convoy_gap, points)

    def kinks(self, lines: Array, reach: float) -> Array:
        """The centres, within `reach` of the middle, between which its shares are straight."""
        half = self.wheel_centres / 2
        return np.unique(np.clip(np.r_[lines - half, lines + half], -reach, reach))

    def across(self, lines: Array, centres: Array) -> Array:
        """Its share on each line, with a column for each centre."""
        wheels = centres[:, None] + np.array([-0.5, 0.5]) * self.wheel_centres
        return moving_loads.shared_out(lines, wheels, np.full(2, 0.5)).T

    def midspan_moment(self, span: Value) -> Value:
        """Of one whole vehicle on a single beam, with no impact."""
        points = np.linspace(0, si(span), 3)
        [influence] = beam.moment_influence(si(span), points[1:2], points)
        return from_si(float((self.load.placements(points) @ influence).max()), kN * m)

    def reaction(self, span: Value) -> Value:
        """Likewise."""
        return from_si(float(self.load.placements(np.array([0, si(span)]))[:, 0].max()), kN)


@remembered  # every girder of a deck has the same points
def _placements(load: Train | Patch, gap: float, points: Array) -> Array:
    """Alone, and with a second one behind it where both fit on the span."""
    rows = [load.placements(points)]
    if isinstance(load, Train) and 0 < gap < points[-1]:
        rows.append(load.followed(gap).placements(points))
    return np.vstack(rows)


def vehicle(row: Mapping[str, Value], impact: float) -> Vehicle:
    """From a row of the table of vehicles. A single load is spread over its one spacing."""
    W, a = np.array(si(row["W"])), np.array(si(row["a"]))
    load = Train(W, np.atleast_1d(a)) if W.ndim else Patch(float(W), float(a))
    sizes = si(row["b"]), si(row["c"]), si(row.get("gap", 0))
    return Vehicle(row["name"], load, row["lanes"], *sizes, impact)


@dataclass(frozen=True)
class Road:
    """The rules for placing vehicles. The first vehicle is Class A, and the second 70R wheeled."""

    vehicles: list[Vehicle]
    special: Vehicle
    fatigue: Vehicle
    lane_widths: Array
    lane_factors: Array
    congestion: float
    class_a_kerb: float
    class_a_gap: float
    heavy_clearance: float
    single_lane_pressure: float
    # Of the special vehicle from the middle, and of the fatigue truck from the kerb.
    eccentricity: float
    fatigue_kerb: float
    walked_width: float
    footway_pressure: float

    def lanes(self, deck: Deck) -> int:
        count = 1 + int(np.sum(self.lane_widths <= deck.carriageway + 1e-9))
        least = self.vehicles[0].width + 2 * self.class_a_kerb
        if count > len(self.lane_widths) or deck.carriageway < least:
            raise InputError(
                f"girders: the carriageway comes to {deck.carriageway:.2f} m, and the lane rules "
                f"cover {least:.1f} m to {self.lane_widths[-1]:.1f} m. Change girders, "
                "slab_width, overhang, barrier_width or footway_width."
            )
        return count

    @property
    def occupants(self) -> list[Occupant]:
        light, heavy = (self.class_a_kerb, self.class_a_gap), (self.heavy_clearance,) * 2
        return [
            Occupant(n.lanes, n.width, n.wheel_centres, *(heavy if n.lanes > 1 else light))
            for n in self.vehicles
        ]


def lay_road(
    vehicles: Mapping[str, Mapping[str, Value]], impacts: Mapping[str, float], N_sv: float,
    B_lanes: Value, k_lanes: Array, k_cong: float, f_A: Value, g_A: Value, f_70: Value,
    p_rest: Value, e_sv: Value, f_F: Value, b_walk: Value, p_fw: Value,
) -> Road:  # fmt: skip
    """The special vehicle's last axle and last spacing are repeated, for its trailer."""
    rows, trailer = dict(vehicles), [3] * round(N_sv)
    W, a = rows["sv"]["W"][[0, 1, 2, *trailer]], rows["sv"]["a"][[0, 1, 2, *trailer[1:]]]
    rows["sv"] = {**rows["sv"], "W": W, "a": a}
    if missing := rows.keys() - impacts.keys():
        raise InputError(f"The vehicle {min(missing)} has no impact. Give one for each.")
    laid = {key: vehicle(row, impacts[key]) for key, row in rows.items()}
    special, fatigue = laid.pop("sv"), laid.pop("F")
    rules = map(si, (B_lanes, k_lanes, k_cong, f_A, g_A, f_70, p_rest, e_sv, f_F, b_walk, p_fw))
    return Road(list(laid.values()), special, fatigue, *rules)


def _extremes(along: Array, surfaces: Array, across: Array) -> tuple[Array, Array]:
    """Over the placements and the empty deck: a row for each surface, a column for each centre."""
    greatest, least = np.zeros((2, len(surfaces), across.shape[1]))
    shares = np.ascontiguousarray(across.T)
    by_line = surfaces.transpose(0, 2, 1).reshape(-1, along.shape[1]) @ along.T
    for row, on_lines in enumerate(by_line.reshape(len(surfaces), -1, len(along))):
        for start in range(0, len(shares), _CENTRES_AT_ONCE):
            part = slice(start, start + _CENTRES_AT_ONCE)
            effects = shares[part] @ on_lines
            greatest[row, part], least[row, part] = effects.max(axis=1), effects.min(axis=1)
    return np.maximum(greatest, 0), np.minimum(least, 0)


class Placement:
    """The vehicles on one girder's influence surfaces."""

    def __init__(self, road: Road, deck: Deck, distribution: Distribution) -> None:
        self.road, self.deck, self.distribution = road, deck, distribution
        self.lanes, self._occupants = road.lanes(deck), road.occupants
        self._points = distribution.surfaces[0].points
        self._centres = lanes.centres_to_try(
            self._occupants, deck.carriageway, self.lanes, deck.lines
        )
        self._along = [each.placements(self._points) for each in road.vehicles]
        self._across = [
            each.across(deck.lines, centres)
            for centres, each in zip(self._centres, road.vehicles, strict=True)
        ]
        self._factors = list(road.lane_factors[: self.lanes])

    def _each_vehicle(self, surfaces: Array) -> list[Array]:
        """Its greatest effect at each centre: a row for each surface, and then for its negative."""
        effects = []
        for each, along, across in zip(self.road.vehicles, self._along, self._across, strict=True):
            greatest, least = _extremes(along, surfaces, across)
            effects.append((1 + each.impact) * self.road.congestion * np.vstack([greatest, -least]))
        if self.lanes == 1:
            effects[0] += [self._beside_class_a(each) for each in (*surfaces, *-surfaces)]
        return effects

    def arranged(self, surface: Array) -> Arrangement:
        greatest = [each[0] for each in self._each_vehicle(surface)]
        return lanes.worst_arrangement(self._occupants, self._centres, greatest, self._factors)

    def _envelope(self, surfaces: Array) -> Array:
        """The greatest and the least effects of the vehicles with the footways."""
        effects = self._each_vehicle(surfaces)
        both = lanes.greatest_effects(self._occupants, self._centres, effects, self._factors)
        both += self._on_footways(np.vstack([surfaces, -surfaces]))
        return both.reshape(2, -1) * [[1], [-1]]

    def _on_footways(self, surfaces: Array) -> Array:
        """Each is loaded wherever that adds to the effect."""
        edge = self.deck.lines[-1]
        inner = edge - self.road.walked_width
        left, up_to_right, whole = moving_loads.areas_up_to(
            self.deck.lines, np.array([-inner, inner, edge])
        )
        influences = np.array([surfaces @ left, surfaces @ (whole - up_to_right)])
        areas = moving_loads.positive_area(self._points, influences)
        return self.road.footway_pressure * areas.sum(axis=0)

    def _alone(self, vehicle: Vehicle, reach: float, surfaces: Array) -> tuple[Array, Array]:
        """Its extremes on each surface, at each centre within `reach` of the middle."""
        lines = self.deck.lines
        across = (1 + vehicle.impact) * vehicle.across(lines, vehicle.kinks(lines, reach))
        return _extremes(vehicle.placements(self._points), surfaces, across)

    def _special(self, surfaces: Array) -> Array:
        greatest, least = self._alone(self.road.special, self.road.eccentricity, surfaces)
        return np.array([greatest.max(axis=1), least.min(axis=1)])

    def _beside_class_a(self, surface: Array) -> Array:
        """On a single lane, from the pressure on the rest of the carriageway where it adds."""
        lines, kerb, half = self.deck.lines, self.deck.carriageway / 2, self._occupants[0].width / 2
        on_lines = moving_loads.positive_area(self._points, surface.T)
        left, right, start, end = (
            moving_loads.areas_up_to(lines, np.atleast_1d(edge)) @ on_lines
            for edge in (-kerb, kerb, self._centres[0] - half, self._centres[0] + half)
        )
        return self.road.single_lane_pressure * (right - left - (end - start))

    def reactions(self) -> dict[str, Array]:
        """The greatest alone, which is all that a support wants."""
        [surface] = (each.reaction for each in self.distribution.surfaces)
        return {"R_Q": self._envelope(surface)[0], "R_sv": self._special(surface)[0]}

    def envelopes(self) -> dict[str, Array]:
        """At the grid lines. A torque is the worse of its two senses."""
        surfaces, road = self.distribution.surfaces, self.road
        first, effects = surfaces[0], {}
        for load, envelope in (("Q", self._envelope), ("sv", self._special)):
            effects[f"M_{load}"], effects[f"M_{load}min"] = envelope(first.moment)
            for symbol, name in FORCES.items():
                ways = np.array([envelope(getattr(each, name)) for each in surfaces])
                effects[f"{symbol}_{load}"] = ways[:, 0].max(axis=0)
                effects[f"{symbol}_{load}min"] = ways[:, 1].min(axis=0)
            if first.torque is not None:
                effects[f"T_{load}"] = np.abs(envelope(first.torque)).max(axis=0)
        reach = (self.deck.carriageway - road.fatigue.width) / 2 - road.fatigue_kerb
        greatest, least = self._alone(road.fatigue, max(reach, 0), first.moment)
        effects["M_fat"] = (greatest - least).max(axis=1)
        effects["M_fw"] = self._on_footways(first.moment)
        return effects

    def special_place(self, surfaces: Array) -> tuple[float, float]:
        """The special vehicle's centre, and its greatest effect on any of these surfaces."""
        special, reach = self.road.special, self.road.eccentricity
        effects = self._alone(special, reach, surfaces)[0].max(axis=0)
        return special.kinks(self.deck.lines, reach)[effects.argmax()], effects.max()
