"""The weights, and each combination of the loads that go with the vehicle."""

import itertools
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from calclib.errors import CalcError
from calclib.mechanics import Array
from calclib.units import Value, si

# By the name that the record gives each, in the order of Garrett's Table 1.
LEVELS = {
    "inventory": "Inventory",
    "operating_temp": "Operating with temperature",
    "operating": "Operating",
}
_COLUMNS = {
    "DC": "Structure",
    "DC_min": "Structure, least",
    "DW": "Wearing surface",
    "DW_min": "Wearing surface, least",
    "T": "Temperature",
    "S": "Sidewalk",
    "L": "Vehicle",
}


@dataclass(frozen=True)
class UnitWeights:
    """Of concrete; of a column by its height; and along the deck, on each rib."""

    concrete: Value
    column: Value
    deck: Value
    wearing: Value
    sidewalk: Value


@dataclass(frozen=True)
class Weights:
    """Upward forces at a frame's nodes. `walks` has the whole sidewalk first, then parts of it."""

    structure: Array
    wearing: Array
    walks: dict[str, Array]

    @property
    def dead(self) -> Array:
        return self.structure + self.wearing


@dataclass(frozen=True)
class Loading:
    """The factors of one combination, its free strain, and where its sidewalk is loaded."""

    name: str
    DC: float
    DW: float
    T: float
    S: float
    L: float
    strain: float
    walk: str


@dataclass(frozen=True)
class Combinations:
    """A row of `factors` counts towards the level with which its name starts."""

    factors: Mapping[str, Mapping[str, Value]]
    # The free strain of each change of temperature, by its name.
    strains: Mapping[str, Value]
    partial_sidewalk: bool
    least_dead_load: bool

    def __post_init__(self) -> None:
        for name, row in self.factors.items():
            if set(row) != set(_COLUMNS) or not name.startswith(tuple(LEVELS.values())):
                raise CalcError(
                    f"The combination '{name}' cannot be rated. Start its name with Inventory or "
                    f"Operating, and give it the factors {', '.join(_COLUMNS)} and no others."
                )
        if missing := [LEVELS[level] for level in LEVELS if not self._rows(level)]:
            raise CalcError(f"There is no combination '{missing[0]}'. Give it a row of factors.")

    @property
    def changes(self) -> dict[str, float]:
        return {name: si(each) for name, each in self.strains.items()}

    def table(self) -> dict[str, Value]:
        rows = self.factors.values()
        columns = {title: [row[symbol] for row in rows] for symbol, title in _COLUMNS.items()}
        return {"Combination": list(self.factors)} | columns

    def _rows(self, level: str) -> list[Mapping[str, Value]]:
        def level_of(name: str) -> str:
            return next(key for key, title in LEVELS.items() if name.startswith(title))

        return [row for name, row in self.factors.items() if level_of(name) == level]

    def of(self, level: str, walks: Iterable[str]) -> list[Loading]:
        found, walks = [], list(walks)[: None if self.partial_sidewalk else 1]
        for row in self._rows(level):
            DC, DC_min, DW, DW_min, T, S, L = (float(si(row[each])) for each in _COLUMNS)
            deads = [("dead load", DC, DW), ("least dead load", DC_min, DW_min)]
            for (dead, own, wearing), walk, (change, strain) in itertools.product(
                deads[: 1 + self.least_dead_load],
                walks if S else [""],
                self.changes.items() if T else [("", 0.0)],
            ):
                *others, last = filter(None, [dead, walk, change])
                name = " and ".join(filter(None, [", ".join(others), last]))
                found.append(Loading(name, own, wearing, T, S, L, strain, walk or walks[0]))
        return found
