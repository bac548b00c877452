"""A line's maths with blanks for its numbers, so that it is set once and each case fills it in."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from calclib.export.maths.mathml import Math, parse

_NUMBER = re.compile(r"(?<![^ (\n-])(\d+(?:\.\d+)?)(?![\w.^])", re.ASCII)
_STAND_IN = "0009090."  # it is read as a number, and no number is printed so
# Its place among the numbers, and digits that are as wide as it is.
BLANK = re.compile("\ufdd1(\\d+):([0.]+)\ufdd1")

# What lies between the numbers, and for each twice its digits, and 1 more if it has a point.
Form = tuple[tuple[str, ...], tuple[int, ...]]


def blanked(stages: Sequence[str]) -> tuple[Form, list[str]]:
    parts = _NUMBER.split("\n".join(stages))
    numbers = parts[1::2]
    return (tuple(parts[::2]), tuple([2 * len(n) - ("." in n) for n in numbers])), numbers


def stages_of(form: Form) -> list[tuple[Math, ...]]:
    (first, *others), sizes = form

    def blank(found: re.Match[str]) -> str:
        digits, points = divmod(sizes[int(found[1])], 2)
        return f"\ufdd1{found[1]}:{'0' * digits}{'.' * points}\ufdd1"

    def with_blanks(item: Math) -> Math:
        if item.children:
            return Math(item.tag, "", tuple(map(with_blanks, item.children)), item.attributes)
        text = re.sub(rf"{_STAND_IN}(\d+)", blank, item.text) if _STAND_IN in item.text else ""
        return replace(item, text=text) if text else item

    latex = first + "".join(f"{_STAND_IN}{place}{each}" for place, each in enumerate(others))
    return [tuple(map(with_blanks, parse(each))) for each in latex.split("\n")]


def filled(written: str, numbers: Sequence[str]) -> str:
    return _template(written).format(*numbers)


@lru_cache(maxsize=4096)
def _template(written: str) -> str:
    return BLANK.sub(r"{\1}", written.replace("{", "{{").replace("}", "}}"))
