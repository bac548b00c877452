"""One design check."""

import math
from dataclasses import dataclass, field

from calclib.errors import CalcError
from calclib.formula import maths
from calclib.formula.tree import compare
from calclib.sheet.checks import severity_of
from calclib.units import Value, magnitude
from calclib.units.display import value_text


@dataclass
class Check:
    """Passes when the demand is at most the capacity, or if `strict`, less than it."""

    name: str
    demand: Value
    capacity: Value
    clause: str = ""
    strict: bool = False
    passed: bool = field(init=False)
    # None where there is no capacity to divide by; such a check fails.
    utilisation: float | None = field(init=False)

    def __post_init__(self) -> None:
        order = compare(self.demand, self.capacity)  # refuses unlike dimensions
        if (demand := magnitude(self.demand)) < 0:
            raise CalcError(
                f"The demand in '{self.name}' is {value_text(self.demand)}, and a negative demand "
                "would pass whatever its size. Use abs(demand), or max(demand, 0) if only one "
                "sign counts. If it is a lower limit, check a range: least <= value <= greatest."
            )
        self.passed = order < (0 if self.strict else 1)
        if magnitude(self.capacity) <= 0:
            self.utilisation = 0.0 if self.passed else None
        elif order == 0 or demand == 0:
            self.utilisation = float(order == 0)
        else:
            ratio = float(maths.plain(self.demand / self.capacity))
            self.utilisation = ratio if math.isfinite(ratio) else None

    @property
    def severity(self) -> tuple[bool, float]:
        return severity_of(self.passed, self.utilisation)
