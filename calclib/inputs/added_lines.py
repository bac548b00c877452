"""Lines that a user has added to a template's parameters cell, which may be slips."""

import difflib
import re
from collections.abc import Iterable
from functools import lru_cache

from calclib.errors import InputError
from calclib.inputs.cell_lines import COMPUTED, Line, lines_of
from calclib.inputs.declaration import declared_inputs
from calclib.inputs.origins import shipped_lines
from calclib.inputs.rule_parser import MISSPELT
from calclib.inputs.settings import SETTINGS


@lru_cache(maxsize=64)
def added_names(source: str) -> list[str]:
    """What a copy of a shipped template sets to constants, with no type, beyond its inputs."""
    shipped = shipped_lines(source, frozenset(SETTINGS))
    return [
        line.name
        for line in lines_of(source)
        if shipped and line.value is not COMPUTED and not line.annotation
        if line.name not in shipped and line.name not in SETTINGS
    ]


@lru_cache(maxsize=64)
def _known_and_added(source: str) -> tuple[set[str], list[Line]]:
    lines = [line for line in lines_of(source) if line.value is not COMPUTED]
    known = {name for name, each in declared_inputs(source).items() if each.origin}
    known |= {line.name for line in lines if line.annotation and line.comment}
    return known, [line for line in lines if line.name not in known and line.name not in SETTINGS]


def unused_lines(source: str, other_cells: Iterable[str]) -> list[str]:
    """Warnings of values added to a template that nothing reads. A misspelt input is refused."""
    inputs, (known, added) = declared_inputs(source), _known_and_added(source)
    if not known or not added:
        return []
    words = set(re.findall(r"\w+", "\n".join(other_cells)))
    names = {name.casefold(): name for name in (*known, *SETTINGS)}
    warnings = []
    for line in added:
        if line.name in words or (line.name in inputs and inputs[line.name].symbol in words):
            continue
        cause = f"{line.name}: the parameters cell sets it, but nothing uses it."
        if near := difflib.get_close_matches(line.name.casefold(), names, 1, MISSPELT):
            raise InputError(
                f"{cause} Did you mean '{names[near[0]]}'? Correct or delete the line."
            )
        if not line.comment and not line.annotation:
            warnings.append(f"{cause} 'calclib inputs' lists the template's own names.")
    return warnings
