"""A standard's values, each with its clause and how far it can be trusted."""

from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property

import numpy as np

from calclib.formula.values import is_ordinary
from calclib.units import Value, magnitude
from calclib.units.display import value_text


class Source(StrEnum):
    """Where a value or a formula was seen."""

    CONFIRMED = "confirmed"  # in the standard's own text
    SECONDARY = "secondary"  # in something that quotes the standard
    RECALLED = "recalled"  # nowhere: from memory
    ASSUMED = "assumed"  # not the standard's, but chosen or adapted
    VERIFIED = "verified"  # by the office, in its own copy of the standard
    USER = "user"  # given as an input


SOURCE_WORDS = {
    Source.CONFIRMED: "confirmed",
    Source.SECONDARY: "secondary source",
    Source.RECALLED: "recalled",
    Source.ASSUMED: "assumed",
    Source.VERIFIED: "verified",
    Source.USER: "user's input",
}


@dataclass(frozen=True)
class Reference:
    standard: str
    edition: str
    number: str
    source: Source

    def __str__(self) -> str:
        return f"{self.standard} {self.number}".strip()

    def cited(self, description: str) -> dict[str, str]:
        """For a record."""
        found = {"description": description, "clause": str(self), "edition": self.edition}
        return found | {"source": str(self.source)}


@dataclass(frozen=True)
class CodeValue:
    """A number that a standard gives, such as a load factor."""

    value: Value
    description: str
    reference: Reference
    verified_by: str = ""

    @cached_property
    def is_plain(self) -> bool:
        """Whether it is one finite number, as most are."""
        return is_ordinary(self.value)

    @cached_property
    def citation(self) -> str:
        """Its clause, and how far it can be trusted."""
        source = self.reference.source
        basis = "" if source == Source.CONFIRMED else SOURCE_WORDS[source]
        basis = f"verified by {self.verified_by}" if self.verified_by else basis
        return ", ".join(filter(None, [str(self.reference), basis]))

    def unless(self, override: Value | None) -> "CodeValue":
        """This value, unless the user gave another."""
        if override is None or (is_same := override == self.value) is True or np.all(is_same):
            return self
        usual = self.value if np.ndim(magnitude(self.value)) else [self.value]
        description = f"{self.description} (in place of {', '.join(map(value_text, usual))})"
        return CodeValue(override, description, replace(self.reference, source=Source.USER))
