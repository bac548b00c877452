"""The search of every case, station and fibre for the point that governs each stress limit."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from calclib.errors import CalcError
from calclib.formula import Answer, formula
from calclib.mechanics import Array, moving_loads
from calclib.structures.girder_stress import cases as loading
from calclib.structures.girder_stress.cases import BARE, CONSTRUCTION, KINDS, SUSTAINED, Case
from calclib.structures.girder_stress.losses import FORCES, SECTIONS, Losses
from calclib.structures.girder_stress.temperature import Restraint
from calclib.units import MPa, Value, degC, from_si, kN, m, si

# Whatever holds in a lesser combination must also meet the limits of the rare one.
SERVICE = (BARE, *KINDS)
# What a stress is worked from: each symbol's unit and meaning. A load that does not act is zero.
_OPERANDS: dict[str, tuple[Value, str]] = {
    "y_i": (m, "Height of the fibre"),
    "k_g": (None, "1 in the girder, and 0 in the slab"),
    "n_y": (None, "Fibre's modulus over the girder's; 0 until the slab hardens"),
    "gamma_P": (None, "Factor on prestress"),
    "gamma_s": (None, "Factor on surfacing"),
    "psi_Q": (None, "Factor on traffic"),
    "psi_w": (None, "Factor on wind, positive down"),
    "psi_T": (None, "Factor on temperature"),
    "psi_S": (None, "Factor on differential shrinkage"),
    **{f"{symbol}i": each for symbol, each in (FORCES | SECTIONS).items()},
    "M_gi": (kN * m, "Moment from self-weight"),
    "M_di": (kN * m, "From the slab, with any construction load"),
    "M_bi": (kN * m, "From barriers"),
    "M_si": (kN * m, "From surfacing"),
    "M_Qi": (kN * m, "From the traffic of the case"),
    "M_wi": (kN * m, "From wind"),
    "T_y": (degC, "Temperature at the fibre"),
    "N_T": (kN, "Force restraining temperature"),
    "M_T": (kN * m, "Its moment about the composite centroid"),
}
# By letter: the check, its part of the section, its kinds of case, and the sign of its stress.
_POINTS = {
    "A": ("Compression, construction", "girder", [CONSTRUCTION], 1),
    "B": ("Tension, construction", "girder", [CONSTRUCTION], -1),
    "C": ("Compression, rare", "girder", SERVICE, 1),
    "D": ("Tension, rare", "girder", SERVICE, -1),
    "E": ("Compression, quasi-permanent", "girder", [SUSTAINED], 1),
    "F": ("Slab compression, rare", "slab", SERVICE, 1),
    "G": ("Slab compression, quasi-permanent", "slab", [SUSTAINED], 1),
    "H": ("Slab tension", "slab", SERVICE, -1),
}


def _with_unit(symbol: str, numbers: Array) -> Value:
    unit = _OPERANDS[symbol][0]
    return numbers if unit is None else from_si(numbers, unit)


@dataclass(frozen=True)
class Loading:
    """The girder's history, its moments at each station, and the factors that every case takes."""

    losses: Losses
    restraint: Restraint
    n: float
    prestress: Sequence[float]
    surfacing: float
    moments: Mapping[str, Value]


class Stresses:
    """By the sheet's own `fibre_stress`, which gives the whole stress and then each of its terms.

    Arrays are by case, station and fibre, in pascals. The last two terms are of imposed strains.
    Each case given is tried with each factor on surfacing and on prestress. Those two have axes of
    their own in the operands and the terms, since few of them rest on either.
    """

    def __init__(
        self, fibre_stress: Callable[..., Any], given: Loading, cases: Sequence[Case]
    ) -> None:
        self.fibre_stress, self.given = fibre_stress, given
        surfacing, prestress = sorted({1.0, given.surfacing}), sorted(set(given.prestress))
        self.cases = loading.factored(cases, prestress, surfacing)
        self._of_kinds: dict[tuple[str, ...], Any] = {}
        # The faces, and each level at which a temperature stress can peak.
        joint, top = given.restraint.slab.bottom, given.restraint.slab.top
        girder, slab = (
            [low, *(y for y in given.restraint.kinks if low + 1e-6 < y < high - 1e-6), high]
            for low, high in ((0.0, joint), (joint, top))
        )
        self.y = np.array([*girder, *slab])
        self.in_slab = np.arange(len(self.y)) >= len(girder)
        self._shape = (
            len(cases),
            len(surfacing),
            len(prestress),
            len(given.losses.at["x"]),
            len(self.y),
        )
        self._operands = self._gathered(cases, surfacing, prestress)
        # Turned, since NumPy is quickest with the longest axis last.
        turned = {n: np.array(each, ndmin=5).T.copy() for n, each in self._operands.items()}
        found = formula(fibre_stress).on_arrays({n: _with_unit(n, v) for n, v in turned.items()})
        total, *self._terms = (np.array(si(each), ndmin=5).T for each in found)
        self.total = np.broadcast_to(total, self._shape).reshape(-1, *self._shape[3:])

    def _at(self, values: Any, cases: Any, *within: Any) -> Array:
        """Of an operand or a term, at these of `self.cases`, and then at stations and fibres."""
        places = np.unravel_index(cases, self._shape[:3])
        return np.broadcast_to(values, self._shape)[(*places, *within)]

    def _gathered(
        self, cases: Sequence[Case], surfacing: list[float], prestress: list[float]
    ) -> dict[str, Array]:
        losses, restraint = self.given.losses, self.given.restraint
        columns = zip(Case._fields, zip(*cases, strict=True), strict=True)
        case = {name: np.reshape(each, (-1, 1, 1, 1, 1)) for name, each in columns}
        zeros = np.zeros(len(losses.at["x"]))
        moments = {symbol: si(each) + zeros for symbol, each in self.given.moments.items()}
        at = {n: each[:, None] for n, each in (losses.at | restraint.at | moments).items()}
        splits = [
            losses.split(state.stress, is_grouted=state.age > losses.transfer.age)
            for state in losses.states
        ]
        forces = {
            n: np.array([s[n] for s in splits])[case["state"][..., 0, 0], :, None]
            for n in splits[0]
        }
        is_surfaced = np.isin(case["kind"], KINDS)
        is_composite = case["kind"] != CONSTRUCTION
        is_rise, is_fall = ((case["thermal"] == n) & (case["psi_T"] != 0) for n in ("rise", "fall"))
        rise, fall = (each.at(self.y, self.y[-1]) for each in restraint.gradients.values())
        lives = ("M_Q", "M_Qmin", "M_sv")
        return {
            **{f"{n}i": (at | forces)[n] for n in (*FORCES, *SECTIONS, "M_g")},
            **{n: case[n] for n in ("psi_Q", "psi_w", "psi_T")},
            "gamma_P": np.reshape(prestress, (-1, 1, 1)),
            "gamma_s": np.reshape(surfacing, (-1, 1, 1, 1)) * is_surfaced,
            "y_i": self.y,
            "k_g": 1.0 * ~self.in_slab,
            "n_y": is_composite * np.where(self.in_slab, self.given.n, 1),
            "psi_S": 1.0 * case["has_shrinkage"],
            "M_di": at["M_d"] * (case["is_wet"] | is_composite) + at["M_con"] * case["is_wet"],
            "M_bi": at["M_b"] * is_surfaced,
            "M_si": at["M_s"] * is_surfaced,
            "M_wi": at["M_w"] * (case["psi_w"] != 0),
            "M_Qi": sum(at[n] * (case["live"] == n) for n in lives) * (case["psi_Q"] != 0),
            "T_y": rise * is_rise + fall * is_fall,
            **{f"{n}_T": at[f"{n}_rise"] * is_rise + at[f"{n}_fall"] * is_fall for n in "NM"},
            **{f"{n}_3i": at[f"{n}_3"] * is_composite for n in "Pe"},
        }

    def _cases(self, kinds: Sequence[str]) -> Any:
        if (key := tuple(kinds)) not in self._of_kinds:
            self._of_kinds[key] = np.flatnonzero([case.kind in kinds for case in self.cases])
        return self._of_kinds[key]

    def _within(self, stress: Array, kinds: Sequence[str], part: str) -> Array:
        return stress[..., self.in_slab == (part == "slab")][self._cases(kinds)]

    def _worst(self, severity: Array, kinds: Sequence[str], part: str) -> tuple[Any, ...]:
        """The place in the whole of the greatest `severity`, which is of those cases and part."""
        case, station, fibre = np.unravel_index(severity.argmax(), severity.shape)
        return self._cases(kinds)[case], station, fibre + (part == "slab") * self.in_slab.argmax()

    def search(self, decompression: str) -> "Points":
        losses, places = self.given.losses, {}
        ages = [losses.states[case.state].age for case in self.cases]
        early = {
            sign: np.array([strengths[age] for age in ages])[:, None, None]
            for sign, strengths in ((1, losses.ageing.f_cj), (-1, losses.ageing.f_ctj))
        }
        for letter, (_, part, kinds, sign) in _POINTS.items():
            strength = early[sign][self._cases(kinds)] if CONSTRUCTION in kinds else 1
            severity = sign * self._within(self.total, kinds, part) / strength
            places[letter] = self._worst(severity, kinds, part)
        if decompression != "none":
            if not len(own := self._cases([decompression])):
                raise CalcError(f"No combination is {decompression}. Add one, for decompression.")
            stretch = -sum(np.minimum(self._at(each, own)[..., :1], 0) for each in self._terms)
            squeeze = np.maximum(self.total[own, :, :1] + stretch, 1e-9)
            places["K"] = self._worst(stretch / squeeze, [decompression], "girder")
        index = tuple(np.array(list(places.values())).T)
        found = {n: self._at(v, *index) for n, v in self._operands.items()}
        signs = np.array([_POINTS[n][3] if n in _POINTS else -1 for n in places])
        operands = Answer(
            x_i=(from_si(losses.at["x"][index[1]], m), "Distance from the bearing"),
            k_i=(signs, "1 for compression, and -1 for tension"),
            **{n: (_with_unit(n, found[n]), meaning) for n, (_, meaning) in _OPERANDS.items()},
            f_ce=(from_si(early[1][places["A"][0]].item(), MPa), "Strength on the day, at A"),
            f_te=(from_si(early[-1][places["B"][0]].item(), MPa), "Tensile strength, at B"),
        ).named(places, "Point")
        table = {
            "Point": list(places),
            "For": [_POINTS[n][0] if n in _POINTS else "Decompression" for n in places],
            "Case": [self.cases[each].name for each in index[0]],
        }
        return Points(operands, table, int(places["A"][1]))

    def in_the_slab(self) -> Answer:
        """For a width of slab, were it uncracked."""
        levels = self.y[self.in_slab]
        lasting, rare = (-self._within(self.total, n, "slab") for n in ([SUSTAINED], SERVICE))
        arms = levels - (levels[0] + levels[-1]) / 2
        forces = [moving_loads.positive_area(levels, each) for each in (lasting, rare)]
        moments = [abs(moving_loads.positive_moment(arms, each)).max() for each in (lasting, rare)]
        worst = np.maximum(lasting[np.unravel_index(forces[0].argmax(), forces[0].shape)], 0)
        from_loads = (
            self._at(sum(self._terms[-2:]), self._cases([SUSTAINED]))[..., self.in_slab] + lasting
        )
        return Answer(
            N_t=(from_si(forces[0].max(), kN / m), "Lasting tensile force"),
            M_N=(from_si(moments[0], kN * m / m), "Its moment about mid-depth -> kN-m/m"),
            N_tr=(from_si(forces[1].max(), kN / m), "Greatest tensile force"),
            M_Nr=(from_si(moments[1], kN * m / m), "Its moment -> kN-m/m"),
            k_2=(
                0.5 + worst.min() / (2 * worst.max()) if worst.any() else 0.5,
                "0.5 in bending, 1 if even",
            ),
            sigma_l=(from_si(from_loads.max(initial=0), MPa), "Lasting tension from loads"),
        )

    def envelope(self, kinds: Sequence[str], part: str) -> dict[str, Value]:
        """The greatest and the least stress at each station."""
        own = self._within(self.total, kinds, part)
        return {"most": from_si(own.max((0, 2)), MPa), "least": from_si(own.min((0, 2)), MPa)}

    def envelopes(self) -> dict[str, dict[str, Value]]:
        return {
            "Construction": self.envelope([CONSTRUCTION], "girder"),
            "Girder": self.envelope(SERVICE, "girder"),
            "Slab": self.envelope(SERVICE, "slab"),
        }

    def of_row(self, row: str) -> Array:
        """The stresses of a stage or a combination. A slab that is not yet there has NaN."""
        own = [case.row == row for case in self.cases]
        is_absent = self.in_slab & (self.cases[own.index(True)].kind == CONSTRUCTION)
        return np.where(is_absent, np.nan, self.total[own])

    def extremes(self) -> dict[str, list[Value]]:
        """Each stage and combination, with its factors and its greatest and least stress."""
        rows = []
        for row in dict.fromkeys(case.row for case in self.cases):
            factors = np.max([(n.psi_Q, n.psi_T, n.psi_w) for n in self.cases if n.row == row], 0)
            parts = (self.of_row(row)[..., fibres] for fibres in (~self.in_slab, self.in_slab))
            peaks = [pick(part) for part in parts for pick in (np.max, np.min)]
            stresses = [None if np.isnan(each) else from_si(each, MPa) for each in peaks]
            rows.append([row, *(float(each) or None for each in factors), *stresses])
        titles = ["Stage or combination", "Traffic", "Temperature", "Wind"]
        titles += [f"{part}, {end}" for part in ("Girder", "Slab") for end in ("most", "least")]
        return dict(zip(titles, map(list, zip(*rows, strict=True)), strict=True))


@dataclass(frozen=True)
class Points:
    operands: Answer
    table: dict[str, Value]
    # Of point A, where the girder is most compressed as it is built.
    station: int


def find_stresses(
    fibre_stress: Callable[..., Any], combinations: Mapping[str, Mapping[str, Any]],
    losses: Losses, restraint: Restraint, n: float, gamma_inf: float, gamma_sup: float,
    gamma_ss: float, **moments: Value,
) -> Stresses:  # fmt: skip
    given = Loading(losses, restraint, n, (gamma_inf, gamma_sup), gamma_ss, moments)
    in_service = loading.combined(combinations, bool(np.any(si(moments["M_sv"]))))
    return Stresses(fibre_stress, given, [*loading.stages(losses.states), *in_service])
