"""The least or the greatest value of an input at which every check passes."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from calclib.errors import CalcError, InputError
from calclib.inputs.declared import Input
from calclib.sheet.blocks import Json
from calclib.sheet.checks import CONDITIONAL_PASS, PASSING, utilisation_text
from calclib.studies.study import Study, listed, range_in, typed, utilisation_of
from calclib.units import magnitude

_FIGURES = 4
_ZOOMS, _ZOOM_STEPS = 3, 9


@dataclass(frozen=True)
class Found:
    """`value` is as you would type it, and None if nothing passes. `record` is its own run."""

    value: Any
    record: Json | None
    message: str
    tried: pd.DataFrame

    def __repr__(self) -> str:
        return self.message


def seek(
    template: str | Path,
    name: str,
    values: Any = None,
    inputs: Mapping[str, Any] | None = None,
    *,
    greatest: bool = False,
    steps: int = 25,
    jobs: int | None = None,
) -> Found:
    """Among a list, or over a range such as "1 ft to 20 ft"; by default, all that the input allows.

    Passing need not be monotonic, so a range is scanned in `steps` before it is refined.
    """
    if not 3 <= steps <= 10_000:
        raise InputError(f"steps: {steps} is out of range. Give from 3 to 10,000.")
    study = Study(template, inputs, {name: values}, jobs)
    [declared] = study.varied
    values = _all_allowed(declared) if values is None else values
    ends = range_in(declared, values)
    options = [] if ends else listed(declared, values)
    if declared.is_numeric and not any(isinstance(declared.read(each), str) for each in options):
        options.sort(key=lambda each: magnitude(declared.read(each)))
    with study:
        if ends:
            number = _Search(study).first_pass(*(ends[::-1] if greatest else ends), steps)
            value = None if number is None else typed(declared, number)
            is_at_end = number == ends[greatest]
        else:
            options = options[::-1] if greatest else options
            records = study.run([[each] for each in options])
            value = next(
                (v for v, r in zip(options, records, strict=True) if r["status"] in PASSING), None
            )
            is_at_end = False
        if value is None:
            return Found(None, None, _nothing_passes(study, name), study.table())
        [record] = study.run([[value]])
    if record["status"] not in PASSING:
        raise CalcError(
            f"{name} = {value} passed once and then did not. "
            "Remove what is random from the template."
        )
    message = (
        f"The {'greatest' if greatest else 'least'} {name} that passes is {value}. "
        f"{record['governing']} governs, at a utilisation of "
        f"{utilisation_text(record['utilisation'])}."
    )
    message += " That is the end of the range searched." * is_at_end
    if conditions := [each["text"] for each in record["conditions"]]:
        message += f" It is a {CONDITIONAL_PASS}, which counts as passing: {' '.join(conditions)}"
    return Found(value, record, message, study.table())


def _all_allowed(declared: Input) -> Any:
    if declared.choices or declared.kind == "bool":
        return declared.choices or (False, True)
    limits = {
        relation[0]: (magnitude(limit), len(relation) == 1) for relation, limit in declared.bounds
    }
    if len(limits) < 2:
        raise InputError(
            f"{declared.name} declares no range to search. Give one, as in '1 to 5', or a list."
        )
    (low, is_above), (high, is_below) = limits[">"], limits["<"]
    margin = 1 if declared.kind == "int" else (high - low) / 1000
    return (
        f"{typed(declared, low + margin * is_above)} to {typed(declared, high - margin * is_below)}"
    )


def _nothing_passes(study: Study, name: str) -> str:
    [value], best = min(
        study.tried, key=lambda each: (not each[1]["checks"], utilisation_of(each[1]))
    )
    if not best["checks"]:
        cause = best["message"] or "The template has no checks, so nothing can pass. Add one."
        raise (CalcError if best["status"] == "error" else InputError)(
            f"No {name} gave a verdict. {cause}"
        )
    return (
        f"No {name} passes, of {len(study.tried)} tried. The nearest is {value}, where "
        f"{best['governing']} has a utilisation of {utilisation_text(best['utilisation'])}."
    )


class _Search:
    def __init__(self, study: Study) -> None:
        self._study, [self._declared] = study, study.varied
        self._records: dict[float, Json] = {}

    def _rounded(self, number: float) -> float:
        """Only numbers that can be typed back are ever tried."""
        return round(number) if self._declared.kind == "int" else float(f"{number:.{_FIGURES}g}")

    def _run(self, numbers: list[float]) -> list[Json]:
        new = [each for each in numbers if each not in self._records]
        self._records.update(
            zip(new, self._study.run([[typed(self._declared, n)] for n in new]), strict=True)
        )
        return [self._records[each] for each in numbers]

    def first_pass(self, start: float, end: float, steps: int, zooms: int = _ZOOMS) -> float | None:
        low, high = sorted((start, end))
        inner = [n for n in map(self._rounded, np.linspace(start, end, steps)) if low < n < high]
        numbers = list(dict.fromkeys([start, *inner, end]))

        def height(place: int) -> float:
            """The scan goes only as far as it must, with a run for each worker at a time."""
            if not 0 <= place < len(numbers):
                return math.inf
            if numbers[place] not in self._records:
                self._run(numbers[place : place + self._study.jobs])
            return utilisation_of(self._records[numbers[place]])

        for place, number in enumerate(numbers):
            before, own = numbers[max(place - 1, 0)], height(place)
            if self._records[number]["status"] in PASSING:
                return self._bisected(before, number) if place else start
            # A window narrower than a step shows as a dip in the utilisation.
            if zooms and height(place - 1) > own <= height(place + 1):
                after = numbers[min(place + 1, len(numbers) - 1)]
                if (found := self.first_pass(before, after, _ZOOM_STEPS, zooms - 1)) is not None:
                    return found
        return None

    def _bisected(self, failing: float, passing: float) -> float:
        finest = 1e-6 * abs(passing - failing)  # significant figures never run out near zero
        while abs(passing - failing) > finest:
            middle = self._rounded((failing + passing) / 2)
            if not min(failing, passing) < middle < max(failing, passing):
                break
            if self._run([middle])[0]["status"] in PASSING:
                passing = middle
            else:
                failing = middle
        return passing
