"""The multiple of the live load that first brings the wall to a limit.

The soil softens under load, so the load itself grows, step by step, and not its effects.
"""

from collections.abc import Sequence

import numpy as np

from calclib.formula import Answer
from calclib.mechanics import Array
from calclib.mechanics.buried import State
from calclib.structures.culvert_soil.envelope import (
    Envelope,
    Formula,
    effects,
    greatest,
    of_thrust,
    with_moment,
)
from calclib.structures.culvert_soil.traffic import Loaded
from calclib.units import Value, from_si, percent, si

_CAUSES = ("thrust", "change of diameter", "thrust with moment")
_SHARES = np.linspace(0, 1, 33)


class Ratings:
    """One for each factor on live load, by its name. The earth alone must be within the limits.

    `thrust` and `hinge` are a template's formulas. They take that factor last, and 1 is a limit.
    A step is a row: the multiple, the changes of rise and span, and the forces that it adds.
    """

    def __init__(
        self,
        worst: Envelope,
        thrust: Formula,
        delta_max: Value,
        hinge: Formula,
        hinge_counts: bool,
        earth_factors: Sequence[float],
        **factors: float,
    ) -> None:
        self._worst, self._factors, self._earth_factors = worst, factors, earth_factors
        self._thrust, self._delta_max, self._hinges = thrust, si(delta_max), [hinge] * hinge_counts
        self._found: dict[str, tuple[Array, Loaded]] = {}
        for case in self._candidates(max(factors.values())):
            path = self._path(case, min(factors.values()))
            for level, gamma in factors.items():
                lowest = self._found[level][0][0] if level in self._found else np.inf
                if (step := self._last_within(path, gamma, lowest))[0] < lowest:
                    self._found[level] = step, case

    def _step(self, multiple: float, state: State) -> Array:
        filled, conduit = self._worst.filled, self._worst.filled.site.conduit
        changes = filled.diameter_changes(state) / [si(conduit.rise), si(conduit.span)]
        return np.r_[multiple, changes, (state.forces - filled.end.forces).ravel()]

    def _ratios(self, steps: Array, gamma: float) -> list[Array]:
        """For each limit, by the factor on earth, the step and the place."""
        earth, live = self._worst.earth, steps[:, 3:].reshape(len(steps), 2, -1).swapaxes(0, 1)
        return [
            of_thrust(self._thrust, earth, live, gamma)[None],
            abs(steps[None, :, 1:3]) / self._delta_max,
            *(with_moment(each, earth, live, self._earth_factors, gamma) for each in self._hinges),
        ]

    def _used(self, steps: Array, gamma: float) -> Array:
        """By the limit and the step."""
        return np.array([each.max(axis=(0, 2)) for each in self._ratios(steps, gamma)])

    def _candidates(self, gamma: float) -> list[Loaded]:
        """Each load, at the place that is worst for each limit. The worst for thrust is first."""
        cases = self._worst.cases
        used = self._used(np.array([self._step(1, case.state) for case in cases]), gamma)
        names = np.array([case.axles.name for case in cases])
        chosen = {greatest(np.where(names == n, each, -np.inf))[0] for n in names for each in used}
        # The load given is often a design vehicle too, and then shares its state.
        distinct: dict[int, Loaded] = {}
        for place in sorted(chosen, key=lambda place: -used[0, place]):
            distinct.setdefault(id(cases[place].state), cases[place])
        return list(distinct.values())

    def _path(self, case: Loaded, gamma: float) -> Array:
        far_enough = max((step[0] for step, _ in self._found.values()), default=np.inf)
        steps = []
        for multiple, state in case.traffic.growing(case.axles):
            steps.append(self._step(multiple, state))
            if multiple >= far_enough or self._used(steps[-1][None], gamma).max() >= 1:
                break
        return np.array(steps)

    def _last_within(self, path: Array, gamma: float, lowest: float) -> Array:
        """The effects are linear within a step, which is divided while it may beat the `lowest`."""
        for _ in range(8):
            is_past = self._used(path, gamma).max(axis=0) >= 1
            if is_past[0] or not is_past.any():
                return path[0 if is_past[0] else -1]
            low, high = path[is_past.argmax() - 1 :][:2]
            if low[0] >= lowest:
                break
            path = low + np.outer(_SHARES, high - low)
        return low

    def cause(self, level: str) -> str:
        """The limit that is reached, or "" where the model was taken no further."""
        used = self._used(self._found[level][0][None], self._factors[level])
        return _CAUSES[used.argmax()] if used.max() > 1 - 1e-6 else ""

    def _at_worst(self, limit: int) -> tuple[Answer, list[str], list[float]]:
        """The effects, the place and the factor on earth, for each level."""
        forces, places, factors = [], [], []
        for level, (step, _) in self._found.items():
            worse, _, node = greatest(self._ratios(step[None], self._factors[level])[limit])
            forces.append([*self._worst.earth[:, 0, node], *step[3:].reshape(2, -1)[:, node]])
            places.append(self._worst.filled.place(node))
            factors.append(self._earth_factors[worse])
        return effects("", list(np.transpose(forces))), places, factors

    @property
    def on_thrust(self) -> Answer:
        (forces, places, _), sentences = self._at_worst(0), []
        for (level, (_, case)), place in zip(self._found.items(), places, strict=True):
            end = f"reaches the limit on {cause}" if (cause := self.cause(level)) else ""
            end = end or "reaches no limit as far as the model can be taken"
            load = self._worst.in_words(case.axles)
            sentences.append(f"{level}: {load} {end}, and its thrust is worst at {place}.")
        steps = np.array([step for step, _ in self._found.values()])
        found = Answer(
            " ".join(sentences),
            gamma_r=(np.array(list(self._factors.values())), "Factor on live load"),
            lambda_r=(steps[:, 0], "Multiple of the load"),
            delta_r=(from_si(abs(steps[:, 1:3]).max(axis=1), percent), "Change of diameter"),
        )
        return (found | forces.only("T_E T_L").suffixed("r")).named(self._found, "Level")

    @property
    def on_hinge(self) -> Answer:
        forces, places, factors = self._at_worst(2)
        caption = f"Thrust with moment is worst at {' and at '.join(dict.fromkeys(places))}."
        found = Answer(caption, gamma_E=(np.array(factors), "Worse factor on earth")) | forces
        return found.suffixed("h").named(self._found, "Level")
