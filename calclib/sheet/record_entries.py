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
from calclib.sheet.blocks import Json, cited, stored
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
    warnings, clauses, said = [], [], []
    for step in every_step(steps):
        word = None
        if isinstance(step, Assignment):
            word = step.value
        elif isinstance(step, Citation):
            clauses.append(cited(step.reference, step.title) | {"formula": step.formula})
        elif isinstance(step, Remark):
            word = step.text
        elif isinstance(step, Caution):
            warnings.append(step.text)
        if (
            isinstance(word, str)
            and len(word.split()) <= _LONGEST_VERDICT
            and _FAILURE.search(word)
        ):
            said.append(
                f"'{word}' on the sheet is no failure: words are no check, and the verdict does "
                "not count them. Put the comparison on a line of its own: M <= M_r."
            )
    checks = [
        _check_entry(step, each.check, printer_for(step, printer))
        for step, each, _ in counted(steps)
    ]
    found = {"checks": checks, "warnings": list(dict.fromkeys(warnings)), "clauses": clauses}
    found["conditions"] = [{"input": "", "text": each} for each in dict.fromkeys(said)]
    return {key: entries for key, entries in found.items() if entries}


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
