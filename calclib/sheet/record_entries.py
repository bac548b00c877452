"""What the record takes from the steps of a %%calc cell."""

import re

from calclib.formula.printer import Printer
from calclib.formula.steps import (
    Assignment,
    Caution,
    Citation,
    Remark,
    Requirement,
    Step,
    every_step,
)
from calclib.sheet import prose
from calclib.sheet.blocks import Json, stored
from calclib.sheet.design_check import Check
from calclib.sheet.lines import printer_for
from calclib.sheet.worst_entry import counted
from calclib.units.display import value_text

_FAILURE = re.compile(
    r"\b(NG|N\.G\b|FAIL(S|ED)?\b|(?i:fail(s|ed)?\W*$|not (ok|okay|adequate|safe|satisf\w+)|no good"
    r"|unsafe|inadequate|insufficient|overstressed|redesign|unacceptable|not (acceptable|permitted)"
    r"|^(increase|reduce|revise|resize|use a (bigger|larger|deeper|thicker|heavier))"
    r"|too (small|weak|thin|slender|high)|does not (pass|comply|work)))(?![A-Za-z])"
)
_LONGEST_VERDICT = 8  # words


def recorded(steps: list[Step], printer: Printer) -> Json:
    """What the record takes from these steps, whether or not they are printed."""
    found: Json = {}
    for step in every_step(steps):
        if isinstance(step, Assignment):
            if isinstance(step.value, str):
                _look_at(step.value, found)
        elif type(step) is Citation:
            found.setdefault("clauses", []).append(step.entry)
        elif isinstance(step, Remark):
            _look_at(step.text, found)
        elif type(step) is Caution and step.text not in found.setdefault("warnings", []):
            found["warnings"].append(step.text)
    for step, each, _ in counted(steps):
        entry = _check_entry(step, each.check, printer_for(step, printer))
        found.setdefault("checks", []).append(entry)
    return found


def _look_at(words: str, found: Json) -> None:
    if len(words.split()) <= _LONGEST_VERDICT and _FAILURE.search(words):
        text = (
            f"'{words}' on the sheet is no failure: words are no check, and the verdict does "
            "not count them. Put the comparison on a line of its own: M <= M_r."
        )
        found.setdefault("conditions", []).append({"input": "", "text": text})


def _check_entry(step: Requirement, check: Check, printer: Printer) -> Json:
    """Its `title` is its name less the row that governs, by which other runs know it."""
    title = prose.plain(step.comment.description)
    pair, figures = printer.comparable(check.demand, check.capacity)
    return {
        "name": check.name,
        **({"title": title} if title != check.name else {}),
        "clause": check.clause,
        "utilisation": check.utilisation,
        "passed": check.passed,
        "demand": stored(check.demand),
        "capacity": stored(check.capacity),
        "shown": [value_text(each, figures) for each in pair],
    }
