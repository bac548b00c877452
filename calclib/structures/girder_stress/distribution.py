"""How the finished deck shares its loads among the girders."""

from dataclasses import dataclass

import numpy as np

from calclib.mechanics import Array, grillage, moving_loads, section
from calclib.mechanics.grillage import Rigidity, Surfaces
from calclib.mechanics.section import Layer
from calclib.memory import remembered
from calclib.structures.girder_stress.geometry import Deck
from calclib.units import Quantity, Value, from_si, m

_SHEAR_MODULUS = 1 / 2.4  # of E, for a Poisson's ratio of 0.2

FORCES = {"V": "shear", "R": "reaction"}


@dataclass(frozen=True)
class Distribution:
    # The first gives the moments. The shear and the reaction are the worst of them all.
    surfaces: list[Surfaces]
    x: Array
    table: dict[str, Value]
    description: str
    # The precast girder's part of a member's torque. The slab has the rest.
    torque_share: float = 0.0


@remembered  # the sheet describes it, and then takes its effects
def by_grillage(deck: Deck, number: int, b_eff: float, n: float, torsion: float) -> Distribution:
    """`torsion` scales the girders' stiffness, and 0 makes the whole deck torsionless."""
    girder, grid, t = deck.girder, deck.grid, deck.slab_thickness
    count, step = len(grid) // 2 + 1, grid[1]
    gross = section.properties([*girder.midspan_layers, girder.slab(n * b_eff, t)])

    def strip(width: float) -> Rigidity:
        return n * width * t**3 / 12, n * width * t**3 / 6

    web, depth = deck.diaphragm_thickness, deck.diaphragm_depth
    tee = [Layer(0, depth, web, web), Layer(depth, depth + t, n * step, n * step)]
    thin, thick = sorted((web, depth))
    members = {
        "Girder": (gross.inertia, girder.torsion_constant + strip(b_eff)[1]),
        "Slab strip": strip(step),
        "Diaphragm": (
            section.properties(tee).inertia,
            thin**3 * (thick - 0.63 * thin) / 3 + strip(step)[1],
        ),
    }
    I, J = np.array(list(members.values())).T
    J *= [torsion, torsion > 0, torsion > 0]
    main, slab, diaphragm = zip(I, _SHEAR_MODULUS * J, strict=True)
    slabs = [(slab[0] / 2, slab[1] / 2), *[slab] * (len(grid) - 2), (slab[0] / 2, slab[1] / 2)]
    panel = (len(grid) - 1) // (deck.diaphragms + 1)
    cross = [each if line % panel else diaphragm for line, each in enumerate(slabs)]
    model = grillage.Grid(grid, deck.lines, main, cross, slabs)
    return Distribution(
        [grillage.grillage(model, number, count)],
        grid[:count],
        {"Member": list(members), "$I$": from_si(I, m**4), "$J$ used": from_si(J, m**4)},
        f"A grillage of {deck.girders} girders in {len(grid) - 1} divisions, with diaphragms over "
        f"the bearings and {deck.diaphragms} between. Each girder has this one's gross section. "
        "G is E/2.4. A wheel goes to the lines of the grid by the lever rule. "
        "The girder's J is from Prandtl's stress function, with bt³/6 for the slab. "
        "Torsion leaves small moments at the bearings, and a diaphragm sheds barrier load inwards.",
        girder.torsion_constant / members["Girder"][1],
    )


def by_courbon(deck: Deck, number: int) -> Distribution:
    grid, count = deck.grid, len(deck.grid) // 2 + 1
    shares = [rule(deck.lines, number) for rule in (grillage.courbon_shares, grillage.lever_shares)]
    return Distribution(
        [grillage.by_shares(grid, deck.lines, each, count) for each in shares],
        grid[:count],
        {
            "Load at": from_si(deck.lines, m),
            "Courbon's share": Quantity(shares[0]),
            "Lever rule's share": Quantity(shares[1]),
        },
        "Courbon's method: a girder at y takes 1/n + e·y/Σy² of a load at e, both from the middle "
        "of the deck. Near a bearing the deck cannot share load in that way, so the shear is the "
        "worse of Courbon's and the lever rule's.",
    )


def undivided(deck: Deck) -> Distribution:
    """The whole deck as one beam, for what a support carries."""
    grid = deck.grid
    whole = grillage.by_shares(grid, deck.lines, np.ones(len(deck.lines)), 1)
    return Distribution([whole], grid[:1], {}, "")


def uniform_loads(
    distribution: Distribution, deck: Deck, barrier: float, surfacing: float, footway: float = 0
) -> dict[str, Array]:
    """From a barrier and a footway's own weight on each side, and from surfacing between them."""
    kerb, edge = deck.carriageway / 2, deck.lines[-1]
    centres = np.array([[-1, 1]]) * (kerb + deck.barrier_width / 2)
    walk = edge - deck.footway_width
    ends = moving_loads.areas_up_to(deck.lines, np.array([-walk, -kerb, kerb, walk, edge]))
    across = {
        "b": barrier * moving_loads.shared_out(deck.lines, centres, np.ones(2))[0]
        + footway * (ends[0] + ends[4] - ends[3]),
        "s": surfacing * (ends[2] - ends[1]),
    }
    first = distribution.surfaces[0]
    [along] = moving_loads.areas_up_to(first.points, first.points[-1:])
    effects = {}
    for load, weights in across.items():
        effects[f"M_{load}"] = first.moment @ weights @ along
        for symbol, name in FORCES.items():
            ways = np.array([getattr(n, name) @ weights @ along for n in distribution.surfaces])
            effects[f"{symbol}_{load}"] = np.take_along_axis(ways, abs(ways).argmax(0)[None], 0)[0]
        if first.torque is not None:
            effects[f"T_{load}"] = first.torque @ weights @ along
    return effects
