"""What sweeps and searches share: the values to try, and running a template for each."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd

from calclib.batches.entries import summary_row
from calclib.errors import CalcError, InputError
from calclib.inputs.declared import Input, as_typed, unknown_input
from calclib.progress import Meter
from calclib.runs.single import Case, job_for, settled
from calclib.runs.templates import load_template
from calclib.sheet import checks
from calclib.sheet.blocks import Json
from calclib.units import magnitude
from calclib.units.display import unit_text
from calclib.workers.jobs import Job
from calclib.workers.pool import Pool, cores


def typed(declared: Input, number: float) -> Any:
    """A number in the input's own unit, as a person would type it."""
    if declared.kind == "int":
        return round(number)
    return (
        float(f"{number:.12g}")
        if declared.unit is None
        else f"{number:.12g} {unit_text(declared.unit)}"
    )


def range_in(declared: Input, values: Any) -> tuple[float, float] | None:
    """The ends of "2 ft to 10 ft", in the input's own unit. "2 to 10 ft" means the same."""
    ends = (
        re.fullmatch(r"\s*(\S.*?)\s+to\s+(\S.*?)\s*", values) if isinstance(values, str) else None
    )
    if not ends or not declared.is_numeric:
        return None
    unit = re.sub(r"^[-+\d.,eE ]*\d", "", ends[2]) if re.fullmatch(r"[-+\d.,]+", ends[1]) else ""
    low, high = sorted(magnitude(declared.read(each)) for each in (ends[1] + unit, ends[2]))
    if low == high:
        raise InputError(
            f"{declared.name}: the range '{values}' has no length. Give two different ends."
        )
    return low, high


def spaced(declared: Input, low: float, high: float, count: int) -> list[Any]:
    return list(dict.fromkeys(typed(declared, each) for each in np.linspace(low, high, count)))


def listed(declared: Input, values: Any) -> list[Any]:
    """From a sequence, or from text parted by semicolons or by commas and spaces."""
    if isinstance(values, str):
        values = re.split(r"\s*;\s*" if ";" in values else r",\s+", values.strip())
    found = [as_typed(each) for each in values] if isinstance(values, Iterable) else [values]
    for each in found:
        declared.read(each)
    if not found:
        raise InputError(f"{declared.name}: there are no values to try. Give some.")
    return found


def _in_the_unit_of(values: Any, declared: Input) -> Input:
    """An Effect that is varied as a force has a force's unit."""
    if declared.kind != "Effect" or values is None:
        return declared
    last = re.split(r"\sto\s|;|,\s", values)[-1] if isinstance(values, str) else list(values)[-1]
    return replace(declared, kind="Measure", unit=declared.read(last).units)


def title_of(declared: Input) -> str:
    return (
        declared.name if declared.unit is None else f"{declared.name} [{unit_text(declared.unit)}]"
    )


def utilisation_of(record: Json) -> float:
    """Infinite for a case that did not run, or had no capacity."""
    return math.inf if record["utilisation"] is None else record["utilisation"]


class Study:
    """Runs a template for results alone."""

    def __init__(
        self,
        template: str | Path,
        inputs: Mapping[str, Any] | None,
        varied: Mapping[str, Any],
        jobs: int | None,
    ) -> None:
        self.template, self._inputs = load_template(template), dict(inputs or {})
        known = self.template.inputs
        if "case" not in known:
            self._inputs.pop("case", None)
        faults = [
            unknown_input(name, known) for name in (*varied, *self._inputs) if name not in known
        ]
        if faults:
            raise InputError("\n".join(faults))
        for name in self._inputs.keys() - set(varied):
            known[name].read(self._inputs[name])
        self.varied = [_in_the_unit_of(values, known[name]) for name, values in varied.items()]
        self.jobs = jobs or cores()
        self.tried: list[tuple[Sequence[Any], Json]] = []
        self._rows: dict[int, Json] = {}
        self._titles: dict[str, str] = {}

    def __enter__(self) -> Self:
        self._open = ExitStack()
        self._meter = self._open.enter_context(Meter())
        self._pool = self._open.enter_context(Pool(self.jobs))
        return self

    def __exit__(self, *details: Any) -> None:
        self._open.__exit__(*details)

    def run(self, points: Sequence[Sequence[Any]]) -> list[Json]:
        """A record for each point, which holds a value for each varied input."""
        found = dict(self.scan(points))
        records = [found[number] for number in range(len(points))]
        self.tried += zip(points, records, strict=True)
        return records

    def scan(self, points: Sequence[Sequence[Any]]) -> Iterator[tuple[int, Json]]:
        """Each point's place and record as it finishes. Only its row of the table is kept."""
        before, refused = len(self._rows), []
        self._meter.begin("Finished", before + len(points), before)

        def case(number: int) -> Case:
            varied = {each.name: v for each, v in zip(self.varied, points[number], strict=True)}
            return Case(f"case_{before + number + 1}", self._inputs | varied)

        def jobs() -> Iterator[tuple[int, Job]]:
            for number in range(len(points)):
                try:
                    yield number, job_for(self.template, case(number))
                except CalcError as error:
                    refused.append((number, error))

        for number, result in chain(self._pool.outcomes(jobs()), refused):
            record = settled(result, self.template, case(number)).record
            self._rows[before + number] = self._row(points[number], record)
            self._meter.advance()
            yield number, record

    def _row(self, point: Sequence[Any], record: Json) -> Json:
        values = {
            title_of(each): magnitude(each.read(v))
            for each, v in zip(self.varied, point, strict=True)
        }
        results = {f"{k} (value)" if k in values else k: v for k, v in summary_row(record).items()}
        del results["case"]
        self._titles |= {each["name"]: checks.title_of(each) for each in record["checks"]}
        return values | results

    def table(self) -> pd.DataFrame:
        table = pd.DataFrame([self._rows[number] for number in sorted(self._rows)])
        table["utilisation"] = table["utilisation"].astype(float)
        table.attrs["titles"] = self._titles  # a check is the same whichever row governs it
        return table
