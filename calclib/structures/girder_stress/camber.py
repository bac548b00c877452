"""The girder's camber, from the curvature that each action gives the section of its day."""

from dataclasses import dataclass

import numpy as np

from calclib.codes import irc112
from calclib.formula import Answer, formula
from calclib.mechanics import Array, beam
from calclib.structures.girder_stress.losses import Losses
from calclib.units import GPa, Quantity, Value, day, from_si, mm, si

_POINTS = 201
_SECTIONS = {"n": "net", "t": "grouted", "c": "composite"}


@formula
def with_creep(delta_e: Value, chi: Value, phi_a: Value) -> Value:
    """Camber from each action, with its creep."""
    delta_a = delta_e * (1 + chi * phi_a)  # -> mm
    return delta_a


@dataclass(frozen=True)
class Camber:
    """Upwards, with the mean prestress."""

    names: list[str]
    by_action: Answer
    rotations: Answer
    # Each stage's name, age and camber at mid-span.
    table: dict[str, Value]
    at_transfer: Value

    @property
    def actions(self) -> Answer:
        return self.by_action.named(self.names, "Action")


def _actions(losses: Losses) -> list[tuple[str, str, float, float, Array]]:
    """Each one's name and section, the ages over which it grows, and its hogging moment."""

    def hogging(stress: Array, section: str) -> Array:
        return (losses.areas * stress * (at[f"y_{section}"] - losses.heights)).sum(axis=0)

    at, before, (cast, life) = losses.at, 0 * losses.final, losses.ageing.ages[-2:]
    first = start = losses.states[0].age
    actions = [("Self-weight", "n", first, first, -at["M_1"])]
    for state in losses.states:
        start = state.age if state.is_stressing else start
        section = "n" if start < losses.transfer.age or state.is_stressing else "t"
        moment = hogging(state.stress - before, section)
        actions.append((state.name, section, start, state.age, moment))
        before = state.stress
    return [
        *actions,
        ("Slab", "t", cast, cast, -at["M_2"]),
        ("Barriers and surfacing", "c", cast, cast, -at["M_3"]),
        ("Later losses", "c", cast, life, hogging(losses.final - before, "c")),
    ]


def find_camber(losses: Losses, k_age: float, h_0: Value, RH: float, f_cm: Value) -> Camber:
    """`k_age` scales the creep of a gradual loss. A stage ends each action after self-weight."""
    names, sections, *columns = zip(*_actions(losses), strict=True)
    starts, ends, moments = map(np.array, columns)
    moduli = np.array([losses.ageing.E_cj[each] for each in starts])
    curvatures = moments / (moduli[:, None] * np.array([losses.at[f"I_{n}"] for n in sections]))
    span, stations = losses.jacking.layout.girder.span, losses.at["x"]
    x = np.linspace(0, span, _POINTS)
    along = x if stations[-1] > 0.75 * span else np.minimum(x, span - x)
    # At mid-span, and at the two points that give the slope at the first bearing.
    unit_moments = beam.moment_influence(span, x[[_POINTS // 2, 1, 2]], x) * x[1]
    elastic = unit_moments @ beam.smoothly(stations, curvatures.T, along)
    ages = {"t": np.maximum(ends[:, None], starts) * day, "t_0": starts * day}
    creep = si(irc112.creep_coefficient.on_arrays(ages | {"h_0": h_0, "RH": RH, "f_cm": f_cm}))
    shares = np.where(ends > starts, k_age, 1)
    grown = with_creep.on_arrays({"delta_e": elastic[:, None], "chi": shares, "phi_a": creep})
    middle, near, further = np.tril(grown).sum(axis=2)[:, 1:]
    turns = np.diff(((further - 4 * near) / (2 * x[1]))[[-4, -2, -1]], prepend=0)
    actions = Answer(
        E_a=(from_si(moduli, GPa), "Modulus on its day"),
        delta_e=(from_si(elastic[0], mm), "Elastic camber at mid-span"),
        chi=(shares, "Part of the creep that it causes"),
        phi_a=(creep[-1], "Creep coefficient to the end of the design life"),
    )
    rows = [f"{name}, {_SECTIONS[n]} section" for name, n in zip(names, sections, strict=True)]
    rotations = Answer(
        theta_0=(turns[0], "Prestress and self-weight, until the slab is cast"),
        theta_d=(turns[1], "Slab, barriers and surfacing"),
        theta_t=(turns[2], "Creep and losses after that"),
    )
    table = {
        "Stage": [*names[1:-3], "Slab cast", "Surfaced", "Final"],
        "Age": Quantity(ends[1:], day),
        "Camber": from_si(middle, mm),
    }
    at_transfer = table["Camber"][names.index(losses.transfer.name) - 1]
    return Camber(rows, actions, rotations, table, at_transfer)
