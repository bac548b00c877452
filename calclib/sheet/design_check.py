"""One design check."""

import math
from dataclasses import dataclass
from functools import cached_property

from calclib.errors import CalcError
from calclib.formula import maths
from calclib.formula.tree import compare
from calclib.sheet.checks import severity_of
from calclib.units import Value, magnitude
from calclib.units.display import value_text


@dataclass(frozen=True)
class Check:
    """Passes when the demand is at most the capacity, or if `strict`, less than it."""

    name: str
    demand: Value
    capacity: Value
    clause: str = ""
    strict: bool = False

    def __post_init__(self) -> None:
        compare(self.demand, self.capacity)  # refuses unlike dimensions
        if magnitude(self.demand) < 0:
            raise CalcError(
                f"The demand in '{self.name}' is {value_text(self.demand)}, and a negative demand "
                "would pass whatever its size. Use abs(demand), or max(demand, 0) if only one "
                "sign counts. If it is a lower limit, check a range: least <= value <= greatest."
            )

    @cached_property
    def passed(self) -> bool:
        return compare(self.demand, self.capacity) < (0 if self.strict else 1)

    @cached_property
    def utilisation(self) -> float | None:
        """None where there is no capacity to divide by; such a check fails."""
        if magnitude(self.capacity) <= 0:
            return 0.0 if self.passed else None
        if compare(self.demand, self.capacity) == 0:
            return 1.0
        if magnitude(self.demand) == 0:
            return 0.0
        ratio = float(maths.plain(self.demand / self.capacity))
        return ratio if math.isfinite(ratio) else None

    @property
    def severity(self) -> tuple[bool, float]:
        return severity_of(self.passed, self.utilisation)
