"""Any one member, known only by its load effects and its resistance, and its reliability."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from calclib.errors import InputError
from calclib.formula import Answer
from calclib.mechanics import Array
from calclib.mechanics.reliability import LimitState, probability_of_failure
from calclib.structures.drawing import CONCRETE, INK, LOAD, Scale, charts, deferred, label_chart
from calclib.units import Value, from_si, kN, m, si


def effect_of(given: Mapping[str, Value | None], effect: str | None) -> tuple[str, Value]:
    """What the effects are, and their unit. Unless it is said, their dimension tells."""
    units = {name: value.units for name, value in given.items() if value is not None}
    effect = effect or (
        "shear" if kN in units.values() and kN * m not in units.values() else "moment"
    )
    unit = kN * m if effect == "moment" else kN
    for name, own in units.items():
        if own != unit:
            raise InputError(
                f"{name}: it is a {'force' if own == kN else 'moment'}, and the effect checked is "
                f"{effect}. Give every effect a unit of one kind; a bare number is in kN·m."
            )
    return effect, unit


def greatest(effects: Value, *left_out: str) -> str:
    """The combination's name. Of equals it is the first, and a negative sum is never the worse."""
    names = (each for each in effects.names.keys if each not in left_out)
    return str(max(names, key=lambda name: round(effects[name].m, 9)))


def reliability(mu_R: Value, V_R: float, mu_Q: Value, sigma_Q: Value, beta_T: float) -> Answer:
    """Of a lognormal resistance under a normal load."""
    state = LimitState(si(mu_R), V_R, si(mu_Q), si(sigma_Q))
    cycles, index, unit = state.form(), state.exact_index(), mu_R.units
    return Answer(
        r=(from_si(cycles[-1].point, unit), f"Design point, after {len(cycles)} cycles"),
        P_f=(probability_of_failure(index), "Probability of failure"),
        beta_E=(index, "Reliability index"),
        P_T=(probability_of_failure(beta_T), "Probability at the target"),
        mu_F=(
            from_si(state.resistance_for(beta_T), unit),
            "Mean resistance for the target, by FORM",
        ),
    )


def _normal(x: Array, mean: Value, deviation: float) -> Array:
    return np.exp(-(((x - mean) / deviation) ** 2) / 2) / (deviation * math.sqrt(2 * math.pi))


@deferred
def distributions(mu_R: Value, V_R: float, mu_Q: Value, sigma_Q: Value, scale: Scale) -> Any:
    state = LimitState(si(mu_R), V_R, si(mu_Q), si(sigma_Q))
    figure, (both, margin) = charts(2, gap=0.3)
    one, name = scale(from_si(1.0, mu_R.units))
    u = np.linspace(-4.5, 4.5, 301)
    loads, resistances = (
        state.mean_load + state.load_deviation * u,
        np.exp(state.log_median + state.zeta * u),
    )
    both.plot(
        one * loads, _normal(u, 0, 1) / state.load_deviation, "--", color=LOAD, lw=1, label="Load Q"
    )
    both.plot(
        one * resistances,
        _normal(u, 0, 1) / (state.zeta * resistances),
        color=INK,
        lw=1,
        label="Resistance R",
    )
    both.axvline(one * state.form()[-1].point, color="black", lw=0.8, ls=":", label="Design point")
    gaps = np.linspace(min(resistances[0] - loads[-1], 0), max(resistances[-1] - loads[0], 0), 301)
    # Over whichever has the smaller scatter, which keeps the sum smooth.
    if state.load_deviation > state.variation * state.mean_resistance:
        parts = _normal(resistances - gaps[:, None], state.mean_load, state.load_deviation)
    else:
        matching = np.maximum(loads + gaps[:, None], 1e-300)
        parts = _normal(np.log(matching), state.log_median, state.zeta) / matching
    density = parts @ _normal(u, 0, 1)
    margin.fill_between(one * gaps, density, fc=CONCRETE, ec=INK, lw=1, label="R − Q")
    margin.axvline(0, color=LOAD, lw=1.2, label="R = Q")
    for axes in (both, margin):
        axes.set(yticks=[], ylim=(0, None))
        label_chart(axes, name, "Probability density" * (axes is both), 3)
    return figure
