"""The cases in which stresses are found: the stages, and every way of loading each combination."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from calclib.errors import CalcError
from calclib.structures.girder_stress.losses import State

CONSTRUCTION, BARE = "construction", "bare"
RARE, _, SUSTAINED = KINDS = "rare", "frequent", "quasi-permanent"
_ACTIONS = ("traffic", "special", "temperature", "wind")


class Case(NamedTuple):
    kind: str
    # The stage or the combination that it is one case of.
    row: str
    # While the girder stands alone: the cables' state, and whether the wet slab is on it.
    state: int = -1
    is_wet: bool = False
    has_shrinkage: bool = False
    live: str = "M_Q"
    psi_Q: float = 0.0
    thermal: str = "rise"
    psi_T: float = 0.0
    # Positive downwards.
    psi_w: float = 0.0
    gamma_P: float = 1.0
    gamma_s: float = 0.0

    @property
    def name(self) -> str:
        live = {"M_Q": "greatest traffic", "M_Qmin": "least traffic", "M_sv": "special vehicle"}
        wind = f"wind {'up' if self.psi_w < 0 else 'down'}"
        parts = {live[self.live]: self.psi_Q, self.thermal: self.psi_T, wind: self.psi_w}
        acting = ", ".join(part for part, psi in parts.items() if psi)
        return f"{self.row} ({acting})" if acting else self.row


_SURFACED = Case(SUSTAINED, "All losses, with barriers and surfacing")


def stages(states: Sequence[State]) -> list[Case]:
    return [
        *(Case(CONSTRUCTION, state.name, place) for place, state in enumerate(states)),
        Case(CONSTRUCTION, "Wet slab and construction load", len(states) - 1, is_wet=True),
        Case(BARE, "All losses, without barriers or surfacing"),
        _SURFACED,
    ]


def combined(combinations: Mapping[str, Mapping[str, Any]], has_special: bool) -> Iterator[Case]:
    """Traffic is at its greatest or least, temperature rises, falls or not, wind is up or down."""
    for row, factors in combinations.items():
        own = factors.keys() - {"kind"}
        if factors.get("kind") not in KINDS or own - {*_ACTIONS} or own >= {*_ACTIONS[:2]}:
            raise CalcError(
                f"The combination '{row}' needs a kind, one of {', '.join(KINDS)}; and factors on "
                "traffic or on special, on temperature and on wind. Check its names."
            )
        if "special" in own and not has_special:
            continue
        psi_Q, psi_sv, psi_T, psi_w = (float(factors.get(each, 0)) for each in _ACTIONS)
        lives = [("M_Q", psi_Q), ("M_Qmin", psi_Q)] if psi_Q else [("M_sv", psi_sv)]
        thermals = [("rise", psi_T), ("fall", psi_T)] * bool(psi_T) + [("rise", 0.0)]
        for live, thermal, wind in itertools.product(lives, thermals, sorted({psi_w, -psi_w})):
            yield Case(factors["kind"], row, -1, False, True, *live, *thermal, wind + 0.0)


def papers_rows(
    states: Sequence[State], live: Sequence[float], thermal: Sequence[float], wind: Sequence[float]
) -> dict[int, Case]:
    """Those of Table 5 of Choudhary and Sanghai, by number. Factors lead, and then accompany."""
    *building, wet, bare, surfaced = stages(states)
    rows = dict(enumerate(building, 1)) if len(building) == 3 else {}
    rows |= {4: bare, 5: wet, 6: surfaced}
    pairs = [(live[0], "rise", 0.0, 0.0)]
    for gradient in ("rise", "fall"):
        pairs += [(live[0], gradient, thermal[1], 0.0), (live[1], gradient, thermal[0], 0.0)]
    pairs += [(live[0], "rise", 0.0, wind[1]), (live[1], "rise", 0.0, wind[0])]
    loaded = itertools.product(pairs, (("M_Q", 1), ("M_Qmin", -1)))
    for number, ((psi_Q, gradient, psi_T, psi_w), (extreme, sign)) in enumerate(loaded, 7):
        rows[number] = Case(
            RARE, "", -1, False, True, extreme, psi_Q, gradient, psi_T, sign * psi_w
        )
    return {number: case._replace(row=str(number)) for number, case in rows.items()}


def factored(
    cases: Sequence[Case], prestress: Sequence[float], surfacing: Sequence[float]
) -> list[Case]:
    """With each factor on the surfacing, which is 0 until that is there, and on prestress."""
    return [
        Case(*case[:-2], gamma_P, gamma_s * (case.kind in KINDS))
        for case, gamma_s, gamma_P in itertools.product(cases, surfacing, prestress)
    ]
