"""The neutral axis at the ultimate limit state, at every station."""

from dataclasses import dataclass

import numpy as np

from calclib.formula import Answer
from calclib.mechanics import flexure
from calclib.structures.girder_stress.geometry import Deck
from calclib.structures.girder_stress.losses import Losses
from calclib.units import MPa, Quantity, Value, from_si, kN, m, mm, si


@dataclass(frozen=True)
class Bending:
    deck: Deck
    losses: Losses
    block: flexure.Block
    b_eff: Value
    f_cd: Value
    f_cds: Value
    f_pd: Value

    def balanced(self, station: int) -> flexure.Trial:
        losses, girder = self.losses, self.deck.girder
        cables = losses.areas[:, 0], losses.heights[:, station], losses.final[:, station]
        tendons = flexure.Tendons(*cables, losses.jacking.modulus, si(self.f_pd))
        concrete = [(layer, si(self.f_cd)) for layer in girder.layers(losses.at["x"][station])]
        slab = girder.slab(si(self.b_eff), self.deck.slab_thickness)
        return flexure.balance([*concrete, (slab, si(self.f_cds))], self.block, tendons)[-1]

    def forces(self) -> Answer:
        trials = map(self.balanced, range(len(self.losses.at["x"])))
        rows = [(t.depth, t.tension, t.tension_depth, t.compression_depth) for t in trials]
        depth, force, d_p, d_c = np.array(rows).T
        return Answer(
            x=(self.losses.at["x"] * m, "Distance from the first bearing"),
            x_u=(from_si(depth, m), "Depth of the neutral axis"),
            F_p=(from_si(force, kN), "Force in the cables, and in the concrete"),
            d_p=(from_si(d_p, m), "Depth of the cables' force"),
            d_c=(from_si(d_c, m), "Depth of the concrete's force"),
        )

    def yields(self, station: int) -> bool:
        return bool(self.balanced(station).stresses.max() >= si(self.f_pd))

    def table(self, station: int) -> dict[str, list[Value]]:
        """The forces that balance there."""
        trial, losses, girder = self.balanced(station), self.losses, self.deck.girder
        top, rows = girder.depth + self.deck.slab_thickness, []
        for strip, _, force, depth in trial.strips:
            area = strip.height * (strip.top_width + strip.bottom_width) / 2
            part = "Slab" if strip.top > girder.depth + 1e-9 else "Girder"
            rows.append((part, area, depth, None, None, force / area))
        for n, area in enumerate(losses.areas[:, 0]):
            depth, prestress = top - losses.heights[n, station], losses.final[n, station]
            own = from_si(prestress, MPa), Quantity(trial.strains[n])
            rows.append((f"Cable {n + 1}", area, depth, *own, trial.stresses[n]))
        names, areas, depths, prestresses, strains, stresses = zip(*rows, strict=True)
        return {
            "Part": list(names),
            "Area": from_si(np.array(areas), mm**2),
            "Depth of its force": from_si(np.array(depths), m),
            "Final prestress": list(prestresses),
            "Strain": list(strains),
            "Mean stress": from_si(np.array(stresses), MPa),
            "Force": from_si(np.multiply(areas, stresses), kN),
        }
