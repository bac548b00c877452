"""The live-load methods against cover, and the ways in which soil spreads a load."""

import itertools
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from calclib.mechanics.dispersion import FiniteLayer, HalfSpace
from calclib.structures.drawing import INK, LOAD, Scale, charts, deferred, label_chart
from calclib.units import Quantity, Value, deg, ft

Soil = HalfSpace | FiniteLayer
_DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)), (0, (1, 3)))
Thrusts = Callable[[Value], Mapping[str, Value]]  # by method, under a cover


def against_cover(thrusts: Thrusts, H: Value, count: int = 6) -> dict[str, Value]:
    covers = Quantity(np.linspace(min(2, H.m_as(ft)), max(12, H.m_as(ft)), count), ft)
    rows = [thrusts(each) for each in covers]
    return {"Cover": covers} | {n: Quantity.from_list([row[n] for row in rows]) for n in rows[0]}


@deferred
def cover_plot(thrusts: Thrusts, H: Value, scale: Scale) -> Any:
    curves = against_cover(thrusts, H, 31)
    (covers, length), unit = scale(curves.pop("Cover")), scale(curves["Proposed"])[1]
    scaled = {name: scale(each)[0] for name, each in curves.items()}
    figure = _chart(covers, scaled, f"Cover, {length}", f"Thrust, {unit}")
    figure.axes[0].axvline(scale(H.to(ft))[0], color="black", lw=0.4)
    return figure


def _chart(x: Value, curves: Mapping[str, Value], across: str, up: str) -> Any:
    figure, [axes] = charts(height=2.0)
    for (name, y), dash in zip(curves.items(), itertools.cycle(_DASHES)):
        axes.plot(x, y, ls=dash, color=LOAD if name == "LRFD" else INK, lw=1, label=name)
    axes.set_ylim(bottom=0)
    label_chart(axes, across, up, len(curves))
    return figure


def soils(power: float, poisson: float, is_rough: bool) -> dict[str, Soil]:
    """Those of the paper's Table 1, with the user's own power."""
    found: dict[str, Soil] = {
        "Boussinesq": HalfSpace(),
        "Finite layer": FiniteLayer(poisson, is_rough),
    }
    return found | {f"λ = {each:g}": HalfSpace(each) for each in sorted({1, 2, 3, power} - {0})}


def dispersion_table(found: Mapping[str, Soil]) -> dict[str, Value]:
    I_point, I_line = np.array(
        [(soil.point(np.zeros(1))[0], soil.line) for soil in found.values()]
    ).T
    ratios = 2 * I_point**0.5, 2 * I_line  # depth over spread, for a square with the peak stress
    return {
        "Soil": list(found),
        "$I_point$": Quantity(I_point),
        "$I_line$": Quantity(I_line),
        **{f"$alpha_{n}$": Quantity(each) for n, each in enumerate(ratios, 1)},
        **{
            f"$theta_{n}$": np.degrees(np.arctan(1 / each)) * deg
            for n, each in enumerate(ratios, 1)
        },
    }


@deferred
def stress_plot(found: Mapping[str, Soil]) -> Any:
    x = np.linspace(0, 2, 81)
    curves = {name: soil.point(x) for name, soil in found.items()}
    return _chart(x, curves, "Distance from the load, over the depth", "Stress × depth² / load")
