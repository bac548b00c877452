"""Each part of the girder's analysis against other programs and published examples."""

import numpy as np
import pytest
from scipy.interpolate import PchipInterpolator

from calclib.codes import irc6, irc112
from calclib.mechanics import beam, flexure, moving_loads, section
from calclib.structures.girder_stress import distribution, geometry, placement
from calclib.units import MPa, day, kN, m, mm
from tests.structures.girders import outer
from tests.support.comparing import PROGRAM, PUBLISHED, REGRESSION, Source, reference

DATA = reference("girder")
SECTIONS = Source("Girder", PROGRAM, "sectionproperties 3.10.2")
BENDING = {
    "parabola": Source("Girder", PROGRAM, "structuralcodes 0.7.2"),
    "rectangle": Source("Girder", PROGRAM, "concreteproperties 0.7.0"),
}
PYCBA = Source("Girder", PROGRAM, "pycba 1.0.2")
OPENSEES = Source("Girder", PROGRAM, "OpenSeesPy 3.7.1")
SCRIPT = Source("Girder", REGRESSION, "a separate script of the same method")
FLANGES = (1 * m, 0.15 * m, 0.1 * m), (0.7 * m, 0.3 * m, 0.1 * m)
GIRDER = geometry.shape_girder(28.8 * m, 2 * m, 0.35 * m, *FLANGES, 0.7 * m, 2 * m, 2 * m)


def vehicle(key):
    row = irc6.VEHICLES[key]
    return placement.vehicle(row | {name: row[name].value for name in ("W", "a")}, 0)


@pytest.mark.parametrize("name", DATA["sections"])
def test_sections(name):
    case = DATA["sections"][name]
    layers = section.stacked(case["layers"])
    own = section.properties(layers)
    keys = ["A_m2", "yb_m", "Ixx_m4", "Iyy_m4", "perimeter_m"]
    ours = [*vars(own).values(), section.perimeter(layers)]
    SECTIONS.agrees("precast sections", ours, [case["precast"][key] for key in keys], rel=1e-5)
    for n, result in ((1, "composite_m1"), (case["m"], "composite_m")):
        slab = n * case["slab_width_m"], n * case["slab_width_m"], case["slab_thickness_m"]
        ours = list(vars(section.properties(section.stacked([*case["layers"], slab]))).values())
        expected = [case[result][key] for key in keys[:3]]
        SECTIONS.agrees("composite sections", ours[:3], expected, rel=1e-5)


def test_the_sheets_formulas_for_the_sections():
    run = outer(jacking_ratio=0.783, section_basis="gross")
    for station, name in ((0, "paper_support_inferred"), (-1, "paper_midspan")):
        for symbols, result in (("A_x y_bx I_x", "precast"), ("A_cx y_cx I_cx", "composite_m")):
            ours = [run.value(symbol)[station] for symbol in symbols.split()]
            expected = [DATA["sections"][name][result][key] for key in ("A_m2", "yb_m", "Ixx_m4")]
            SECTIONS.agrees("sections on the sheet", ours, expected, rel=1e-5)


def test_torsion_constant():
    SECTIONS.agrees(
        "torsion constant", section.torsion_constant(GIRDER.midspan_layers), 0.03757817, rel=0.01
    )


@pytest.mark.parametrize("law", BENDING)
@pytest.mark.parametrize("name", DATA["uls"])
def test_resistances(name, law):
    case = DATA["uls"][name]
    slab = (case["slab_width_m"],) * 2 + (case["slab_thickness_m"],)
    *girder, slab = section.stacked([*case["layers"], slab])
    concrete = [(layer, case["fck_girder"]) for layer in girder] + [(slab, case["fck_slab"])]
    areas, heights, prestress = np.array(case["tendons"]).T
    tendons = flexure.Tendons(areas * 1e-6, heights, prestress, 195000, 0.87 * 1860 / 1.15)
    block = flexure.Block(0.0035, *((0.8, None) if law == "rectangle" else (None, 0.002)))
    *_, last = flexure.balance([(each, 0.67 * f / 1.5) for each, f in concrete], block, tendons)
    BENDING[law].agrees(f"bending resistance, {law}", 1000 * last.moment, case[law], rel=0.003)


@pytest.mark.parametrize("case", DATA["envelopes"], ids=lambda c: f"{c['vehicle']}-{c['span']}")
def test_vehicle_envelopes(case):
    span, x = case["span"], np.array(case["x"])
    moving = vehicle("A" if case["vehicle"] == "ClassA" else "W")
    points = beam.with_jumps(np.array([0, span]), x)
    lines = {
        "M": beam.moment_influence(span, x, points),
        "V": beam.shear_influence(span, x, points),
    }
    for effect, influence in lines.items():
        alone, convoy = (
            (each.placements(points) @ influence.T).max(0) / 1000 for each in (moving.load, moving)
        )
        SCRIPT.agrees("vehicle envelopes", alone, case[effect], rel=1e-3, abs=1e-6)
        SCRIPT.agrees("convoy envelopes", convoy, case[f"convoy_{effect}"], rel=1e-3, abs=1e-6)
        if effect == "M":
            PYCBA.agrees("moment envelopes", alone, case["pycba_M"], rel=1e-3, abs=1e-6)


def test_the_tracked_vehicle_against_the_closed_form():
    moment = vehicle("T").midspan_moment(28.8 * m).m_as(kN * m)
    assert moment == pytest.approx(700 * (28.8 / 4 - 4.57 / 8), rel=2e-5)


SLABS = {34000: {"fck_slab": 45, "jacking_ratio": 0.783}, 32000: {"jacking_ratio": 0.783}}
# In millionths: at the soffit, on each side of the joint, and at the top.
FREE_STRAINS = {
    "rise": 12 * np.array([2.1, 2.4, 2.4, 17.8]),
    "fall": 12 * np.array([-6.6, -0.7, -0.7, -10.6]),
}


@pytest.mark.parametrize(
    "case", DATA["temperature"], ids=lambda c: "-".join(map(str, list(c.values())[:3]))
)
def test_temperature_and_differential_shrinkage(case):
    run = outer(section_basis="gross", **SLABS[case["E_slab_MPa"]])
    station, n = -("midspan" in case["section"]), case["E_slab_MPa"] / 34000
    A_c, y_c, I_c = (run.value(f"along_{name}")[station] for name in ("A_c", "y_c", "I_c"))
    if (action := case["action"]) in FREE_STRAINS:
        N, M = (run.value(f"along_{each}_{action}")[station] for each in "NM")
    else:
        N, M = run.value("N_ds"), run.value("N_ds") * (2.125 - y_c)
    free = 34000e-6 * np.array(FREE_STRAINS.get(action, [0, 0, -43, -43]))
    released = (N / A_c + M * (np.array([0, 2, 2, 2.25]) - y_c) / I_c) / 1000
    ours = np.array([1, 1, n, n]) * (free - released)
    SCRIPT.agrees(
        "temperature and shrinkage stresses, MPa", ours, list(case.values())[3:], abs=0.01
    )


@pytest.mark.parametrize("case", DATA["grillage"], ids=lambda c: f"{c['girders']}-{c['variant']}")
def test_grillage_and_courbon(case):
    count, width, variant = case["girders"], case["deck_width_m"], case["variant"]
    overhang, kerb = (width - 2.7 * (count - 1)) / 2 * m, (width - case["carriageway_m"]) / 2 * m
    sizes = 2.7 * m, overhang, 0.25 * m, kerb, 0 * m, 0.3 * m, 1.75 * m
    deck = geometry.shape_deck(GIRDER, count, int("no mid" not in variant), *sizes)
    torsion = {"full": 1, "half": 0.5, "no": 0}[variant.split()[0]]
    shares = distribution.by_grillage(deck, count, 2.7, 1, torsion)
    stations = [2, 4, 5, 6, 8, 10]

    def envelope(shares, key, centres):
        moving, surfaces = vehicle(key), shares.surfaces[0]
        wheels = np.add.outer(centres, np.array([-0.5, 0.5]) * moving.wheel_centres).reshape(1, -1)
        [across] = moving_loads.shared_out(deck.lines, wheels, np.full(wheels.size, 0.5))
        return (moving.placements(surfaces.points) @ (surfaces.moment[stations] @ across).T).max(
            0
        ) / 1000

    heavy = envelope(shares, "W", [case["centre_70R_m"]])
    OPENSEES.agrees(
        "grillage, 70R at mid-span", heavy[-1], case["M_70R_midspan_OpenSeesPy_kNm"], rel=0.01
    )
    SCRIPT.agrees("grillage, 70R", heavy, case["M_70R_kNm"], rel=0.01)
    SCRIPT.agrees(
        "grillage, two Class A",
        envelope(shares, "A", case["centres_classA_m"]),
        case["M_2A_kNm"],
        rel=0.01,
    )
    uniform = distribution.uniform_loads(shares, deck, 10_000, 1650)
    SCRIPT.agrees(
        "grillage, surfacing",
        uniform["M_s"][stations] / 1000,
        case["M_wearing_coat_1.65kPa_kNm"],
        rel=0.01,
    )
    SCRIPT.agrees(
        "grillage, barriers",
        uniform["M_b"][stations] / 1000,
        case["M_barriers_10kN_per_m_each_kNm"],
        rel=0.01,
    )
    courbon = envelope(distribution.by_courbon(deck, count), "W", [case["centre_70R_m"]])
    SCRIPT.agrees("Courbon's method", courbon[-1], case["courbon"]["M_70R_kNm"], rel=1e-6)


def test_creep_of_a_hand_sheet_compared_with_midas_civil():
    ours = irc112.creep_coefficient(
        np.array([14.07, 28, 850.31, 36500]) * day, 10 * day, 1000 * mm, 70, 60 * MPa
    )
    source = Source("Girder", PUBLISHED, "Scribd document 361996253")
    source.agrees("creep coefficients", ours, [0.29814, 0.4642, 1.269303, 1.658486], abs=0.00005)


def test_creep_of_a_design_sheet():
    ours = irc112.creep_coefficient(25550 * day, 90 * day, 677.419 * mm, 45, 45 * MPa)
    Source("Girder", PUBLISHED, "Scribd document 605999907").agrees(
        "creep coefficient", ours, 1.75, abs=0.005
    )


def test_shrinkage_of_a_design_sheet():
    """The sheet takes M35's autogenous strain for its M40, and drying as complete at the end."""
    h_0 = 590.6803 * mm
    drying, k_h = irc112.drying_shrinkage(40 * MPa, 50).value, irc112.size_factor(h_0).value
    ours = irc112.shrinkage(np.array([14, 28, 1e9]) * day, 7 * day, h_0, 45e-6, drying, k_h)
    source = Source("Girder", PUBLISHED, "Scribd document 458251727")
    source.agrees("shrinkage, millionths", ours * 1e6, [28, 41, 371], abs=0.5)


@pytest.mark.parametrize("seed", range(5))
def test_the_cubics_between_stations_are_scipys(seed):
    draw = np.random.default_rng(seed)
    points, rows = (
        np.cumsum(draw.uniform(0.01, 2, 3 + 3 * seed)),
        draw.normal(size=(3 + 3 * seed, 40)),
    )
    rows[:, :20] = rows[:, :20].round()  # with level stretches
    x = np.r_[points, np.linspace(points[0], points[-1], 50)]
    expected = PchipInterpolator(points, rows)(x)
    assert beam.smoothly(points, rows, x) == pytest.approx(expected, abs=1e-12)
