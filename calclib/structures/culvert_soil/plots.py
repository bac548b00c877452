"""Contours of the soil's stresses, and the wall's movement lift by lift."""

from typing import Any

import numpy as np

from calclib.mechanics.buried.mesh import FILL
from calclib.structures.culvert_soil.backfill import MOMENT, Filled
from calclib.structures.culvert_soil.drawings import is_within, near_view
from calclib.structures.culvert_soil.traffic import Loaded
from calclib.structures.drawing import (
    INK,
    LETTERING,
    LOAD,
    Scale,
    canvas,
    charts,
    deferred,
    fitted,
    label_chart,
)
from calclib.units import from_si, ft, inch, psi


@deferred
def stress_contours(loaded: Loaded, scale: Scale) -> Any:
    from matplotlib.ticker import MaxNLocator  # slow to import
    from matplotlib.tri import Triangulation

    mesh, earth = loaded.filled.mesh, loaded.filled.end.stress
    half, _, top = window = near_view(loaded)
    fields = {"Vertical, earth": earth[:, 1], "Horizontal, earth": earth[:, 0]}
    if loaded.added.any():
        fields["Vertical, added by live load"] = loaded.state.stress[:, 1] - earth[:, 1]
    shown = is_within(mesh, window) & (mesh.zone >= FILL)
    quads, figure, width = mesh.quads[shown], fitted(7.0, 2.0), 1 / len(fields)
    meeting = np.maximum(np.bincount(quads.ravel(), minlength=len(mesh.nodes)), 1)
    x, y = mesh.nodes.T
    grid = Triangulation(x, y, np.vstack([quads[:, :3], quads[:, [0, 2, 3]]]))
    for place, (title, stress) in enumerate(fields.items()):
        at_nodes = np.bincount(quads.ravel(), stress[shown].repeat(4), len(meeting)) / meeting
        values, unit = scale(from_si(at_nodes, psi))
        # The few nodes under a tyre or beside a footing would otherwise take most of the scale.
        levels = MaxNLocator(7).tick_values(0, np.percentile(values[quads], 98))
        axes = canvas(figure, ((place + 0.03) * width, 0.21, 0.94 * width, 0.68))
        bands = axes.tricontourf(grid, values, levels, cmap="Blues", extend="both")
        axes.plot(*mesh.nodes[mesh.wall].T, color="black", lw=0.9, clip_on=False)
        axes.set(xlim=(-half, half), ylim=(y[mesh.wall].min(), top))
        key = figure.add_axes(((place + 0.1) * width, 0.11, 0.8 * width, 0.04))
        figure.colorbar(bands, key, orientation="horizontal")
        key.tick_params(labelsize=6, length=1.5, width=0.4, pad=1)
        figure.text((place + 0.5) * width, 0.93, f"{title}, {unit}", ha="center", **LETTERING)
    return figure


@deferred
def lift_plot(filled: Filled, scale: Scale) -> Any:
    figure, [moving, bending] = charts(2, height=1.9, gap=0.7)
    mesh, lifts = filled.mesh, filled.lifts
    levels, length = scale(from_si(mesh.lift_tops[[state.lift - 1 for state in lifts]], ft))
    crown = filled.model.wall.at_nodes[mesh.crown, 1]
    rise, span = np.transpose([filled.diameter_changes(state) for state in lifts])
    for name, values, dash, colour in (
        ("Crown", np.array([state.movement[crown] for state in lifts]), "-", LOAD),
        ("Rise", rise, "--", INK),
        ("Span", span, ":", INK),
    ):
        values, unit = scale(from_si(values, inch))
        moving.plot(levels, values, ls=dash, color=colour, lw=1, marker=".", ms=3, label=name)
    moving.axhline(0, color="black", lw=0.4)
    across = f"Top of the fill above the crown, {length}"
    label_chart(moving, across, f"Movement, {unit}", 3)
    values, unit = scale(from_si(np.array([abs(each.forces[1]).max() for each in lifts]), MOMENT))
    bending.plot(levels, values, color=INK, lw=1, marker=".", ms=3)
    bending.set_ylim(bottom=0)
    label_chart(bending, across, f"Greatest moment, {unit}")
    return figure
