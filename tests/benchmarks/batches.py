"""A batch beside stock papermill with nbconvert: python -m tests.benchmarks.batches

Times are processor times of whole commands, start-up included, on cases that all differ. The two
sides run turn about. Not on Windows.
"""

import os
import statistics
import sys
import tempfile
from pathlib import Path

from calclib.runs.templates import load_template
from tests.benchmarks.release import ROUNDS, measured, table

# The first span, its unit, and how many cases are run for results alone.
TEMPLATES = {"culvert_thrust": (10, "ft", 1000), "girder_stress": (26, "m", 50)}


def seconds(folder, *command):
    return measured(folder, sys.executable, "-m", *command)[1]


def stock(folder, name):
    notebook = load_template(name).path
    spent = seconds(folder, "papermill", notebook, "stock.ipynb", "-k", "python3")
    return spent + seconds(folder, "nbconvert", "--to", "html", "stock.ipynb")


def ours(folder, name, count, *options):
    first, unit, _ = TEMPLATES[name]
    table(folder / "cases.csv", [f"span [{unit}]"], [[first + 4 * n / count] for n in range(count)])
    with tempfile.TemporaryDirectory() as output:
        command = "calclib", "batch", name, "cases.csv", "-o", output, "--jobs", 1
        return seconds(folder, *command, *options) / count


def main():
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        seconds(folder, "calclib", "run", "starter")
        for name, (*_, count) in TEMPLATES.items():
            ways = (20, "--format", "html"), (count, "--results-only")
            rounds = [
                [stock(folder, name), *(ours(folder, name, *each) for each in ways)]
                for _ in range(ROUNDS)
            ]
            theirs, sheets, results = map(statistics.mean, zip(*rounds, strict=True))
            print(
                f"{name}: stock {theirs:.1f} s a case; 20 with HTML sheets {sheets:.2f} s, ratio {theirs / sheets:.0f}; "
                f"{count} for results alone {1000 * results:.0f} ms, ratio {theirs / results:.0f}"
            )


if __name__ == "__main__":
    main()
