"""The stress in every cable at every station, from jacking to the end of the design life."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from calclib.codes import irc112
from calclib.errors import CalcError, InputError
from calclib.formula import Answer, Clause, formula
from calclib.mechanics import Array
from calclib.structures.girder_stress.cables import Jacking
from calclib.structures.girder_stress.geometry import Section
from calclib.units import MPa, Quantity, Value, day, from_si, kN, m, percent, si

_SETTLED, _RUNAWAY = 1.0, 1e100  # Pa
_MOST_ROUNDS = 500
# What a checker needs to work a stress out, with the units and the meanings.
FORCES = {
    "P_1": (kN, "Prestress on the net section"),
    "e_1": (m, "Its eccentricity, downwards"),
    "P_2": (kN, "Lost on the grouted section"),
    "e_2": (m, "Its eccentricity"),
    "P_3": (kN, "Lost on the composite section"),
    "e_3": (m, "Its eccentricity"),
}
SECTIONS = {
    f"{symbol}_{stage}": (unit, meaning.format(name))
    for stage, name in (("n", "Net"), ("t", "Grouted"), ("c", "Composite"))
    for symbol, unit, meaning in (
        ("A", m**2, "{} area"),
        ("y", m, "Its centroid"),
        ("I", m**4, "Its second moment"),
    )
}


@formula
def stress_at_cable(
    y_p: Value, P_1: Value, e_1: Value, P_2: Value, e_2: Value, M_1: Value, M_2: Value, M_3: Value,
    A_n: Value, y_n: Value, I_n: Value, A_t: Value, y_t: Value, I_t: Value, y_c: Value, I_c: Value,
) -> Value:  # fmt: skip
    """Concrete stress at the cable under the permanent loads, before the later losses."""
    sigma_n = P_1 / A_n + (P_1 * e_1 - M_1) * (y_n - y_p) / I_n  # On the net section -> MPa
    sigma_t = P_2 / A_t + (P_2 * e_2 + M_2) * (y_t - y_p) / I_t  # Lost once grouted -> MPa
    sigma_c0 = sigma_n - sigma_t - M_3 * (y_c - y_p) / I_c  # -> MPa
    return sigma_c0


@formula
def final_stress_at_cable(
    sigma_c0: Value, y_p: Value, P_3: Value, e_3: Value, A_c: Value, y_c: Value, I_c: Value
) -> Value:
    """The same, after all losses."""
    sigma_c1 = sigma_c0 - P_3 / A_c - P_3 * e_3 * (y_c - y_p) / I_c  # -> MPa
    return sigma_c1


def _plainly(stress: Clause, names: dict[str, Any]) -> Array:
    """By Python itself, since the losses take some hundred rounds of this plain arithmetic."""
    return stress.function(*map(names.get, stress.signature.parameters))


class Ageing:
    """The concrete at each age t, with the creep of the interval before; and the strand."""

    def __init__(
        self, t: Value, f_cj: Value, f_ctj: Value, E_cj: Value, epsilon_cs: Array, phi: Array,
        E_cm: Value, f_pk: Value, rho_1000: Array, rho_t: Array, k_r: float,
    ) -> None:  # fmt: skip
        self.ages: list[float] = t.m_as(day).tolist()
        self.f_cj, self.f_ctj, self.E_cj, self.shrinkage, self.creep = (
            dict(zip(self.ages, si(each).tolist(), strict=True))
            for each in (f_cj, f_ctj, E_cj, epsilon_cs, phi)
        )
        self.E_cm, self.f_pk, self.k_r = si(E_cm), si(f_pk), k_r
        self._rho_1000, self._shares = rho_1000, [0, *rho_t]

    def relaxation_in_1000_hours(self, stress: Array) -> Array:
        return np.interp(stress / self.f_pk, irc112.RELAXATION_STRESSES, self._rho_1000)

    def relaxed(self, days: Array) -> Array:
        """The part of that reached so far. The rest is left to the last interval."""
        return np.interp(24 * days, irc112.RELAXATION_HOURS, self._shares)


@dataclass(frozen=True)
class State:
    """The cables' stresses at one moment: a row a cable, zero if it is yet to be stressed."""

    age: float
    stress: Array
    # Otherwise it ends a wait.
    is_stressing: bool

    @property
    def name(self) -> str:
        return f"{'Stressing at' if self.is_stressing else 'Losses to'} day {self.age:g}"


class Losses:
    """Cables are stressed by age, and those of one age in the order of their table.

    Every duct is grouted after the last stressing. `at` holds the sections, and the permanent
    moments M_1 to M_3 that each of them takes.
    """

    def __init__(self, jacking: Jacking, ageing: Ageing, at: dict[str, Array]) -> None:
        self.jacking, self.ageing, self.at = jacking, ageing, at
        self.cables, x = jacking.layout.cables, at["x"]
        self.areas, self.heights = jacking.layout.areas[:, None], jacking.layout.heights(x)
        self.anchored = np.array([jacking.anchored(cable, x) for cable in self.cables])
        friction = np.array([jacking.after_friction(cable, x) for cable in self.cables])
        self.states: list[State] = []
        self.losses = {
            "Friction and wobble": jacking.stress - friction,
            "Anchor set": friction - self.anchored,
        }
        self._ages = np.array([[cable.age] for cable in self.cables])
        # `_initial` is each cable's stress at the end of its own stage, from which it relaxes.
        self.final = self._initial = np.zeros_like(self.anchored)
        self._is_grouted = False
        early = ageing.ages[:-1]
        for age, until in zip(early, [*early[1:], None], strict=True):
            if age in self._ages:
                self._stress_cables(age)
                self._initial = np.where(self._ages == age, self.final, self._initial)
                self.transfer = State(age, self.final, is_stressing=True)
                self.states.append(self.transfer)
                self._early = dict(self.losses)
                self._is_grouted = age == self._ages.max()
            if until:
                self._wait(age, until, self._on_precast(self.final), self._on_precast)
                self.states.append(State(until, self.final, is_stressing=False))
        self.before_deck = self.final

    def age_under_deck(self) -> None:
        start = self._on_precast(self.before_deck, has_deck=True)

        def on_composite(stress: Array) -> Array:
            own = self._lost_later(stress) | {"y_p": self.heights, "sigma_c0": start}
            return _plainly(final_stress_at_cable, self.at | own)

        self._wait(self.ageing.ages[-2], self.ageing.ages[-1], start, on_composite)
        self.at |= self._lost_later(self.final)

    def resultant(self, stress: Array) -> tuple[Array, Array]:
        """The force of these stresses, and its height."""
        forces = self.areas * stress
        weights = forces if forces.any() else self.areas
        return forces.sum(axis=0), (weights * self.heights).sum(axis=0) / weights.sum(axis=0)

    def split(self, stress: Array, *, is_grouted: bool) -> dict[str, Array]:
        """The force put on the net section, and that lost since on the grouted one."""
        first = self.transfer.stress if is_grouted else stress
        (P_1, y_1), (P_2, y_2) = self.resultant(first), self.resultant(first - stress)
        return {"P_1": P_1, "e_1": self.at["y_n"] - y_1, "P_2": P_2, "e_2": self.at["y_t"] - y_2}

    def _lost_later(self, stress: Array) -> dict[str, Array]:
        force, height = self.resultant(self.before_deck - stress)
        return {"P_3": force, "e_3": self.at["y_c"] - height}

    def _on_precast(self, stress: Array, *, has_deck: bool = False) -> Array:
        own = self.split(stress, is_grouted=self._is_grouted) | {"y_p": self.heights}
        return _plainly(stress_at_cable, self.at | own | ({} if has_deck else {"M_2": 0, "M_3": 0}))

    def _lose(self, name: str, loss: Array) -> None:
        if loss.any():
            self.losses[name] = self.losses.get(name, 0) + loss
        self.final = self.final - loss

    def _stress_cables(self, age: float) -> None:
        modular_ratio = self.jacking.modulus / self.ageing.E_cj[age]
        for place in np.flatnonzero(self._ages == age):
            before, after = self.final, self.final.copy()
            after[place] = self.anchored[place]
            self.final = after
            if before.any():
                squeeze = self._on_precast(after) - self._on_precast(before)
                self._lose(
                    f"Elastic shortening at day {age:g}", modular_ratio * squeeze * (before > 0)
                )
            if np.any(self.final[place] <= 0):
                raise InputError("anchor_set: it leaves no stress in a cable. Check its unit.")

    def _wait(
        self, start: float, end: float, sigma_c0: Array, concrete: Callable[[Array], Array]
    ) -> None:
        ageing, is_stressed = self.ageing, self._ages <= start
        strain = ageing.shrinkage[end] - ageing.shrinkage[start]
        reached = ageing.k_r if end == ageing.ages[-1] else ageing.relaxed(end - self._ages)
        relaxation = ageing.relaxation_in_1000_hours(self._initial) * self._initial
        relaxation *= reached - ageing.relaxed(start - self._ages)
        shrinkage = self.jacking.modulus * strain * is_stressed * np.ones_like(relaxation)
        names = {"E_p": self.jacking.modulus, "E_cm": ageing.E_cm, "epsilon_s": strain}
        names |= {"phi": ageing.creep[end], "sigma_r": relaxation, "sigma_c0": sigma_c0}
        # Creep depends on the stress at the end, which depends on the loss.
        loss = shrinkage + relaxation
        for _ in range(_MOST_ROUNDS):
            found = irc112.time_loss.function(**names, sigma_c1=concrete(self.final - loss))
            change = found * is_stressed - loss
            loss = loss + 0.8 * change
            if not _SETTLED <= np.abs(change).max() < _RUNAWAY:
                break
        if not np.abs(change).max() < _SETTLED or np.any((self.final - loss <= 0) & is_stressed):
            raise CalcError(
                "The creep loss does not settle, as the concrete is far too highly stressed. "
                "Use fewer strands or a larger section."
            )
        days = f"days {start:g} to {end:g}"
        self._lose(f"Shrinkage, {days}", shrinkage)
        self._lose(f"Creep, {days}", loss - shrinkage - relaxation)
        self._lose(f"Relaxation, {days}", relaxation)

    def forces(self) -> Answer:
        slopes = np.array([cable.profile.slope(self.at["x"]) for cable in self.cables])
        upward = (self.areas * self.final * np.sin(slopes)).sum(axis=0)
        force, height = self.resultant(self.transfer.stress)
        return Answer(
            x=(self.at["x"] * m, "Distance from the first bearing"),
            P_tr=(from_si(force, kN), "Prestress at the last stressing"),
            y_tr=(from_si(height, m), "Its height"),
            P_0=(
                from_si(self.resultant(self.before_deck)[0], kN),
                "Prestress under the wet slab",
            ),
            P_f=(from_si(self.resultant(self.final)[0], kN), "Final prestress"),
            V_p=(from_si(upward, kN), "Its upward component"),
        )

    def first_cable(self, station: int) -> Answer:
        """What is needed to follow the first cable's losses by hand."""
        cable, initial = self.cables[0], self._initial[0, station]
        at = self.at | self.split(self.before_deck, is_grouted=True)
        moments = {
            "M_1": (kN * m, "Moment from self-weight"),
            "M_2": (kN * m, "From the slab and diaphragms"),
            "M_3": (kN * m, "From barriers and surfacing"),
        }
        operands = (FORCES | moments | SECTIONS).items()
        waited = np.array(self.ageing.ages[-2] - cable.age)
        return Answer(
            x_m=(from_si(at["x"][station], m), "Distance from the jack"),
            theta=(float(cable.profile.turned(at["x"][station])), "Angle turned, in radians"),
            y_p=(from_si(self.heights[0, station], m), "Height of the cable"),
            sigma_el=(
                from_si(self.anchored[0, station] - initial, MPa),
                "Elastic loss in its own stage",
            ),
            sigma_w=(
                from_si(initial - self.before_deck[0, station], MPa),
                "Losses from then to the slab",
            ),
            sigma_pe=(from_si(self.final[0, station], MPa), "Its final stress, as found"),
            rho=(float(self.ageing.relaxation_in_1000_hours(initial)), "Relaxation in 1000 h"),
            k_0=(float(self.ageing.relaxed(waited)), "Part of it spent before the slab"),
            **{n: (from_si(at[n][station], unit), meaning) for n, (unit, meaning) in operands},
        )

    def table(self, station: int, *, is_early: bool = False) -> dict[str, Value]:
        """Each loss in turn. The early ones end with the last stressing."""
        rows = {"At the jack": np.full(len(self.cables), self.jacking.stress)}
        losses = self._early if is_early else self.losses
        rows |= {name: -loss[:, station] for name, loss in losses.items()}
        rows["Left"] = (self.transfer.stress if is_early else self.final)[:, station]
        stresses = np.array(list(rows.values()))
        forces = stresses @ self.areas[:, 0]
        return {
            "Step": list(rows),
            **{f"Cable {n}": from_si(each, MPa) for n, each in enumerate(stresses.T, 1)},
            "Force": from_si(forces, kN),
            "Of the jack's": Quantity(100 * forces / forces[0], percent),
        }


def _by_symbol(x: Value, sections: list[Section], moments: list[Value]) -> dict[str, Array]:
    properties = [array for each in sections for array in (each.A, each.y, each.I)]
    at = dict(zip(SECTIONS, properties, strict=True))
    return at | {"x": si(x)} | {f"M_{n}": np.array(si(M)) for n, M in enumerate(moments, 1)}


def find_losses(
    jacking: Jacking, ageing: Ageing, x: Value, net: Section, grouted: Section, composite: Section,
    M_1: Value, M_2: Value, M_3: Value,
) -> Losses:  # fmt: skip
    """Each moment is the permanent one that its section takes."""
    losses = Losses(jacking, ageing, _by_symbol(x, [net, grouted, composite], [M_1, M_2, M_3]))
    losses.age_under_deck()
    return losses


def compression_at_stressing(
    jacking: Jacking, ageing: Ageing, x: Value, net: Section, M_g: Value, gamma_sup: float
) -> Answer:
    """The greatest stress in the net section as cables are stressed, over that day's strength."""
    losses = Losses(jacking, ageing, _by_symbol(x, [net] * 3, [M_g, 0, 0]))
    faces, ratios = np.array([[0], [jacking.layout.girder.depth]]), []
    for state in (each for each in losses.states if each.is_stressing):
        forces = losses.split(gamma_sup * state.stress, is_grouted=False)
        stress = _plainly(stress_at_cable, losses.at | forces | {"y_p": faces})
        ratios.append(float(stress.max()) / ageing.f_cj[state.age])
    return Answer(r_c=(max(ratios), "Compression over strength at stressing, with ducts empty"))
