"""The verdict on a set of checks, as a record holds them."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import Any

CONDITIONAL_PASS = "CONDITIONAL PASS"
PASSING = ("pass", "conditional")


def utilisation_text(utilisation: float | None) -> str:
    """Three decimals, or as many as show that the number is past 1."""
    if utilisation is None:
        return "∞"
    decimals = 3
    while utilisation > 1 and round(utilisation, decimals) <= 1:
        decimals += 1
    if utilisation < 1e6:
        return f"{utilisation:.{decimals}f}"
    from calclib.units.display import value_text  # a command that only reports does without pint

    return value_text(utilisation)


def status_of(checks: Sequence[dict[str, Any]], conditions: Sequence[Any] = ()) -> str:
    if not checks:
        return "unchecked"
    if not all(check["passed"] for check in checks):
        return "fail"
    return "conditional" if conditions else "pass"


def governing_check(checks: Sequence[dict[str, Any]]) -> dict[str, Any] | None:
    return max(checks, key=_rank, default=None)


def severity_of(passed: bool, utilisation: float | None) -> tuple[bool, float]:
    return not passed, math.inf if utilisation is None else utilisation


def _rank(check: dict[str, Any]) -> tuple[bool, float]:
    """Checks that differ only by rounding are level."""
    return severity_of(check["passed"], check["utilisation"] and round(check["utilisation"], 9))


def at_their_worst(runs: Sequence[tuple[str, list[dict[str, Any]]]]) -> list[dict[str, Any]]:
    """Of a cell in several runs, with their labels. A check is named for a run if they differ.

    The first run is the sheet's own, and `line` is how the check was known to its working.
    """
    rivals: dict[tuple[str, int], list[tuple[str, dict[str, Any]]]] = {}
    for where, checks in runs:
        for key, check in _by_title(checks).items():
            rivals.setdefault(key, []).append((where, check))
    return [_worst(each, runs[0][0], len(runs)) for each in rivals.values()]


def _worst(rivals: list[tuple[str, dict[str, Any]]], label: str, runs: int) -> dict[str, Any]:
    ranks = [_rank(each) for _, each in rivals]
    where, check = rivals[ranks.index(max(ranks))]
    if ranks.count(ranks[0]) == runs:
        return check
    own = rivals[0][1] if rivals[0][0] == label else {"name": "", "utilisation": None}
    name = title_of(check)
    place = ", ".join(filter(None, [where, check["name"][len(name) + 2 : -1]]))
    return check | {
        "name": f"{name} ({place})" if place else name,
        "title": name,
        "line": own.get("line") or [own["name"], own["utilisation"]],
        **({} if where == label else {"elsewhere": where}),
    }


def title_of(check: dict[str, Any]) -> str:
    """Its name, less the row or the run that governs it."""
    return str(check.get("title", check["name"]))


def _by_title(checks: Sequence[dict[str, Any]]) -> dict[tuple[str, int], dict[str, Any]]:
    """Those of one title are told apart by their order."""
    seen: Counter[str] = Counter()
    found = {}
    for check in checks:
        seen[title := title_of(check)] += 1
        found[title, seen[title]] = check
    return found


def paired(
    old: Sequence[dict[str, Any]], new: Sequence[dict[str, Any]]
) -> list[tuple[dict[str, Any], dict[str, Any]]]:
    """Two runs' checks side by side, whichever rows govern them. One that is absent is {}."""
    was, now = _by_title(old), _by_title(new)
    return [(was.get(key, {}), now.get(key, {})) for key in now | was]


def verdict_of(
    checks: Sequence[dict[str, Any]], conditions: Sequence[dict[str, str]] = ()
) -> tuple[str, str]:
    """The word for the top of a sheet, and the sentence that goes with it."""
    worst = governing_check(checks)
    if worst is None:
        return "NOT CHECKED", "This sheet holds no design check."
    failed = sum(not check["passed"] for check in checks)
    count = f"{failed or len(checks)} of {len(checks)} checks {'failed' if failed else 'passed'}."
    governs = (
        f"{worst['name']} governs, at a utilisation of {utilisation_text(worst['utilisation'])}."
    )
    return "FAIL" if failed else CONDITIONAL_PASS if conditions else "PASS", f"{count} {governs}"
