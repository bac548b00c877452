"""The wall of a corrugated metal culvert: from the section tables, or the user's own."""

from dataclasses import dataclass, field, replace
from functools import lru_cache

from calclib.codes import aashto_lrfd as lrfd
from calclib.codes import aashto_metal_pipe as tables
from calclib.errors import InputError
from calclib.formula import Answer, Clause, CodeValue, Reference, Source
from calclib.formula.values import Choice
from calclib.structures.drawing import Label
from calclib.units import Quantity, Value, inch, is_quantity, mm, si
from calclib.units.display import value_text

CUSTOM = "custom"
HELICAL = "helical"

_USERS = Reference("", "", "", Source.USER)
_SEAM_WORDS = {
    "single_rivets": "a single row of rivets",
    "double_rivets": "a double row of rivets",
    "4_bolts": "four bolts a foot",
    "6_bolts": "six bolts a foot",
    "8_bolts": "eight bolts a foot",
}
_USUAL_THICKNESS = 0.170 * inch
# One gauge has several nominal thicknesses: 0.109, 0.110 and 0.111 in, or 2.8 mm.
_SAME_GAUGE = 0.02
_ROUNDING = 0.005  # of a thickness, as between 2.0 mm and 0.079 in
# The radius of gyration is about a third of a corrugation's depth. The tables stop at 0.85 in.
_DEEP_CORRUGATION_RADIUS = 1.1 * inch


@dataclass
class Wall:
    corrugation: str
    thickness: Value | None
    seam: str | None
    is_plate: bool
    # By symbol: A, I, F_y, F_u, E, phi_w, FF_max and, for a seam that is checked, SS and phi_s.
    values: dict[str, CodeValue] = field(default_factory=dict)
    cautions: list[str] = field(default_factory=list)
    description: str = ""
    # Taken as helical, and so not checked, only because no seam was given and none is tabulated.
    is_seam_guessed: bool = False
    is_thickness_guessed: bool = False
    # The yield strength over the tables'.
    yield_share: float = 1.0
    # The user's values, by symbol.
    own: dict[str, Value] = field(default_factory=dict)
    # Its row of the tables, unless it is the user's own section.
    section: tables.Section | None = None

    @property
    def properties(self) -> Answer:
        return self._of("A", "I", "F_y", "E", "SS")

    @property
    def aashto_values(self) -> Answer:
        """What only AASHTO's checks take."""
        return self._of("F_u", "phi_w", "phi_s", "FF_max")

    def _of(self, *symbols: str) -> Answer:
        return Answer(**{each: self.values[each] for each in symbols if each in self.values})

    def weakened(self, share: float) -> dict[str, Value]:
        """As inputs: that share of each strength that the user left to the tables."""
        inputs = {"F_y": "yield_strength", "F_u": "tensile_strength", "SS": "seam_strength"}
        tabulated = inputs.keys() & self.values.keys() - self.own.keys()
        return {inputs[each]: share * self.values[each].value for each in tabulated}

    def guesses(self, label: Label) -> dict[str, str]:
        """Each as a sentence, by the input that would settle it."""
        found = {}
        if self.corrugation != CUSTOM:
            found["corrugation"] = f"The wall is {self.form} of {self.corrugation} corrugation."
        if self.is_thickness_guessed:
            found["thickness"] = f"The wall is at least {label(self.thickness)} thick."
        if self.is_seam_guessed:
            found["seam"] = "The pipe is helical, with no riveted or spot-welded seam along it."
        elif "SS" in self.values and "SS" not in self.own:
            found["seam"] = f"The seam is no weaker than one with {self.seam_words}."
        return found

    @property
    def seam_kind(self) -> str:
        """Only a jointed seam has a strength to check. A choice is not printed as reasoning."""
        return Choice("jointed" if "SS" in self.values else HELICAL)

    @property
    def seam_words(self) -> str:
        return _SEAM_WORDS.get(self.seam or "", self.seam or "").replace("_", " ")

    @property
    def is_spiral_rib(self) -> bool:
        return self.section is not None and self.section.is_spiral_rib

    @property
    def form(self) -> str:
        return "structural plate" if self.is_plate else "spiral rib " * self.is_spiral_rib + "pipe"

    @property
    def least_cover(self) -> Clause:
        if not (self.section and self.is_spiral_rib):
            return lrfd.least_cover
        is_steel = self.section.material == "steel"
        return lrfd.least_cover_over_steel_rib if is_steel else lrfd.least_cover_over_aluminium_rib


def choose_wall(
    material: str,
    corrugation: str | None,
    thickness: Value | int | str | None,
    seam: str | None,
    is_arched: bool = False,
    **given: Value | None,
) -> Wall:
    """`given` holds the user's own values by symbol, with None for those left to the tables.

    The thickness may be a gauge: 12, or "12 ga".
    """
    if isinstance(thickness, str):
        thickness = int(thickness.removesuffix(" ga"))
    if own := {symbol: value for symbol, value in given.items() if value is not None}:
        return _wall(material, corrugation, thickness, seam, is_arched, own)
    size: Value = thickness
    size = (size.magnitude, size.units) if is_quantity(size) else size  # 1 in is not 25.4 mm here
    wall = _usual_wall(material, corrugation, size, seam, is_arched)
    return replace(wall, values=dict(wall.values), cautions=list(wall.cautions), own={})


@lru_cache(maxsize=256, typed=True)  # an inventory has few
def _usual_wall(
    material: str, corrugation: str | None, size: Value, seam: str | None, is_arched: bool
) -> Wall:
    thickness = Quantity(*size) if isinstance(size, tuple) else size
    return _wall(material, corrugation, thickness, seam, is_arched, {})


def _wall(
    material: str,
    corrugation: str | None,
    thickness: Value | int | None,
    seam: str | None,
    is_arched: bool,
    own: dict[str, Value],
) -> Wall:
    corrugation = corrugation or (CUSTOM if own.keys() & {"A", "I"} else tables.PLATES[material])
    if corrugation == "deep":
        raise InputError(
            "corrugation: a deep corrugation carries load in bending, and this template checks "
            "only ring compression. Use a method with a moment check (AASHTO LRFD 12.8.9)."
        )
    if corrugation == CUSTOM:
        wall = _custom_wall(None if isinstance(thickness, int) else thickness, seam, own)
    else:
        wall = _tabulated_wall(material, corrugation, thickness, seam, own, is_arched)
    F_y, F_u, E = tables.metal(material, wall.is_plate, wall.thickness)
    if corrugation == tables.METRIC_PLATE:
        F_y = tables.METRIC_PLATE_YIELD
    phi_w, phi_s = tables.resistance_factors(wall.is_plate)
    wall.values |= {"F_y": F_y, "F_u": F_u, "E": E, "phi_w": phi_w}
    if "SS" in wall.values:
        wall.values["phi_s"] = phi_s
    wall.values = {symbol: each.unless(own.get(symbol)) for symbol, each in wall.values.items()}
    _require_sound(wall.values)
    wall.description = _table_row(material, wall)
    if isinstance(thickness, int) and wall.section:
        seen = "as recalled" if wall.is_plate or material != "steel" else "from a secondary source"
        wall.description += f" That gauge is {wall.section.thickness.m:.3f} in, {seen}."
    wall.is_thickness_guessed = thickness is None and corrugation != CUSTOM
    wall.own, wall.yield_share = own, si(wall.values["F_y"].value) / si(F_y.value)
    return wall


def _table_row(material: str, wall: Wall) -> str:
    """What a checker needs to find this wall in the code's tables, in their own units."""
    gauge = f" of {wall.section.gauge} gauge" if wall.section and wall.section.gauge else ""
    seam = f", seam: {wall.seam_words}" if wall.seam else ""
    tabulated = ", ".join(
        f"{each.description.partition(',')[0].lower()} {value_text(each.value)}"
        for symbol, each in wall.values.items()
        if symbol in ("F_y", "F_u", "SS", "FF_max") and each.reference.source != Source.USER
    )
    row = f"{material} {wall.form}{gauge}{seam}"
    return f"The tables are read for {row}. In their units: {tabulated or 'none'}."


def _custom_wall(thickness: Value | None, seam: str | None, own: dict[str, Value]) -> Wall:
    needed = {
        "A": ("wall_area", "Area of the wall"),
        "I": ("wall_inertia", "Second moment of area of the wall"),
        "FF_max": ("flexibility_limit", "Limit on flexibility"),
    }
    if seam != HELICAL or "SS" in own:
        needed["SS"] = ("seam_strength", "Seam strength")
    if missing := [name for symbol, (name, _) in needed.items() if symbol not in own]:
        other = " With no longitudinal seam, give seam = helical." * ("seam_strength" in missing)
        raise InputError(
            f"{', '.join(missing)}: the tables have no value for a custom wall. Give each.{other}"
        )
    values = {n: CodeValue(own[n], words, _USERS) for n, (_, words) in needed.items()}
    return Wall(CUSTOM, thickness, seam, False, values)


def _tabulated_wall(
    material: str,
    corrugation: str,
    thickness: Value | None,
    seam: str | None,
    own: dict[str, Value],
    is_arched: bool,
) -> Wall:
    section = _section(material, corrugation, thickness)
    if corrugation == tables.METRIC_PLATE:
        row = f"{corrugation} at {section.thickness.m:g} mm"
        inertia = f"{section.inertia.m / 1000:.5g} mm⁴/mm"
    else:
        row = f"{corrugation} at {section.thickness.m:.3f} in"
        inertia = f"{section.inertia.m / 12:.5g} in⁴/in"
    wall = Wall(corrugation, section.thickness, seam, section.is_plate, section=section)
    wall.values = {
        "A": CodeValue(section.area, f"Area of the wall, {row}", section.reference),
        "I": CodeValue(
            section.inertia, f"Second moment of area, tabulated as {inertia}", section.reference
        ),
        "FF_max": tables.flexibility_limit(section, is_arched),
    }
    if not isinstance(thickness, int | None) and section.thickness > (1 + _ROUNDING) * thickness:
        wall.cautions.append(f"The thickness given is taken as the tabulated gauge {row}.")
    _add_seam(wall, tables.seam_strengths(section), own.get("SS"))
    return wall


def _section(material: str, corrugation: str, thickness: Value | None) -> tables.Section:
    every = tables.sections(material)
    gauges = [section for section in every if section.corrugation == corrugation]
    custom = "or give corrugation = custom with wall_area and wall_inertia."
    if not gauges:
        profiles = ", ".join(dict.fromkeys(section.corrugation for section in every))
        raise InputError(
            f"corrugation: the tables have no {corrugation} in {material}. "
            f"Choose one of {profiles}, change the material, {custom}"
        )
    if isinstance(thickness, int):
        made = {section.gauge: section for section in gauges if section.gauge}
        if thickness not in made:
            remedy = f"Choose {', '.join(map(str, made))} gauge" if made else "Give it as a length"
            raise InputError(
                f"thickness: the tables have no {material} {corrugation} wall of {thickness} "
                f"gauge. {remedy}, or give the right corrugation."
            )
        return made[thickness]
    wanted = _USUAL_THICKNESS if thickness is None else thickness
    nearest = min(gauges, key=lambda section: abs(si(section.thickness) - si(wanted)))
    if thickness is not None and abs(thickness / nearest.thickness - 1) > _SAME_GAUGE:
        listed = ", ".join(
            f"{g.thickness.m_as(inch):.3f} in ({g.thickness.m_as(mm):.2f} mm)" for g in gauges
        )
        raise InputError(
            f"thickness: the tables have no {material} {corrugation} wall "
            f"{thickness.m_as(inch):.4g} in thick. Choose one of {listed}; {custom}"
        )
    return nearest


def _add_seam(wall: Wall, tabulated: dict[str, CodeValue], own_strength: Value | None) -> None:
    if wall.seam == HELICAL and wall.is_plate:
        raise InputError(
            f"seam: {wall.corrugation} plate is bolted, not helical. "
            f"Choose {' or '.join(tabulated) or 'its bolts, and give seam_strength'}."
        )
    if own_strength is not None:
        wall.values["SS"] = CodeValue(own_strength, "Seam strength", _USERS)
        return
    if wall.corrugation == tables.METRIC_PLATE:
        raise InputError(
            f"seam_strength: none is tabulated for {wall.corrugation} plate. Give the maker's."
        )
    if wall.seam is None:
        # Nothing is known of the seam, so the weakest is the one that cannot give a wrong pass.
        wall.seam = min(tabulated, key=lambda seam: tabulated[seam].value, default=HELICAL)
        # Spiral rib is made only as a helix.
        wall.is_seam_guessed = not tabulated and not wall.is_spiral_rib
    if wall.seam in tabulated:
        wall.values["SS"] = tabulated[wall.seam]
    elif wall.seam != HELICAL:
        seams = [*tabulated, *([] if wall.is_plate else [HELICAL])]
        raise InputError(
            f"seam: the tables have no {wall.seam} for this wall. "
            f"Choose {' or '.join(seams)}, or give seam_strength."
        )


def _require_sound(values: dict[str, CodeValue]) -> None:
    if values["F_y"].value > values["F_u"].value:
        raise InputError(
            "yield_strength: it is above the tensile strength. Give tensile_strength as well."
        )
    radius = (values["I"].value / values["A"].value) ** 0.5
    if radius > _DEEP_CORRUGATION_RADIUS:
        raise InputError(
            f"wall_inertia: a radius of gyration of {radius.m_as(inch):.3g} in means a deep "
            "corrugation, which needs a check of bending that this template does not make. "
            "Check the units of wall_area and wall_inertia, or use another method."
        )
