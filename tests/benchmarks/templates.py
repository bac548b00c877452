"""Each template beside another calclib: python -m tests.benchmarks.templates PYTHON [WORD ...]

PYTHON is the interpreter of an environment that holds the other calclib. Both are warm, and take
the same cases turn about, no two alike. Times are processor times of the caller and its workers,
and the least of the rounds. A WORD picks templates, sizes or kinds of work; the default is every
template, and all but "large" and "seek".
"""

import json
import os
import subprocess
import sys
import tempfile
import time

import psutil

import calclib

ROUNDS = int(os.environ.get("ROUNDS", "3"))
ANCHORS = [
    {"strands": 12, "y_anchor": 0.4 * (1 + n // 2), "offset": 0.25 * (-1) ** n} for n in range(20)
]
PRESTRESS = [{"x": n / 5, "force": 8000, "height": 0.97 - 0.006 * n} for n in range(101)]
# The input that is varied, from where and in what; and the other inputs of a small and a large case.
TEMPLATES = {
    "starter": ("span", 5, "m", None, None),
    "culvert_thrust": ("span", 12, "ft", None, None),
    "culvert_methods": ("span", 15, "ft", None, {"axles": 2, "modulus_power": 1}),
    "lrfd_reliability": ("live", 1600, "kN-m", None, None),
    "end_block": ("fck_girder", 45, "MPa", None, {"girder_depth": "4.5 m", "end_web_width": "1.2 m", "cables": ANCHORS}),
    "girder_lifting": ("span", 28, "m", None, {"prestress_table": PRESTRESS}),
    "girder_stress": ("span", 27, "m", {"girder_number": 1, "special_vehicle": False}, {"girders": 12, "slab_width": "2 m", "diaphragms": 5, "jacking_ends": 1}),
    "arch_pdelta": ("span", 27, "m", {"elements": 8, "panels": 4}, {"elements": 400}),
    "arch_bridge": ("span", 27, "m", {"spans": 1, "panels": 4}, {"spans": 5}),
    "culvert_soil": ("span", 12, "ft", {"soil": "linear", "mesh_density": 0.75}, {"interface": "friction", "mesh_density": 2}),
}  # fmt: skip
KINDS, SIZES = ("results", "sheets", "form", "seek"), ("default", "small", "large")
_forms = {}


def processor_seconds():
    children = psutil.Process().children(recursive=True)
    return time.process_time() + sum(sum(each.cpu_times()[:2]) for each in children)


def own_seconds(worker):
    return sum(psutil.Process(worker.pid).cpu_times()[:2])


def form_of(name):
    if name not in _forms:
        for each in _forms.values():
            each.close()
        _forms[name] = calclib.Form(name)
    return _forms[name]


def waited(form, cases):
    """From each change to its verdict, less the worker of sheets, which no verdict waits for."""
    sheets = form._live._workers[1]
    start = processor_seconds() - own_seconds(sheets)
    for each in cases:
        form.fill(each)
        while not form.record:
            time.sleep(0.01)
    spent, before = processor_seconds() - own_seconds(sheets) - start, None
    while before != (before := own_seconds(sheets)):  # so that the other side has the machine
        time.sleep(0.6)
    return spent / len(cases), form.record["status"]


def measured(kind, name, size, turn, count):
    """Of one case, with the last status. A form's is from a change to its verdict."""
    varied, first, unit, *others = TEMPLATES[name]
    inputs = [{}, *others][SIZES.index(size)]
    values = [f"{first + (turn * count + n) / 1000:.3f} {unit}" for n in range(count)]
    start = processor_seconds()
    if kind == "results":
        status = calclib.sweep(name, {varied: values}, inputs, jobs=1)["status"].iloc[-1]
    elif kind == "sheets":
        status = [calclib.run(name, inputs | {varied: each}) for each in values][-1]["status"]
    elif kind == "seek":
        found = calclib.seek(name, varied, f"{values[0]} to {1.5 * first} {unit}", inputs, greatest=True, jobs=1)  # fmt: skip
        return processor_seconds() - start, f"{len(found.tried)} runs"
    else:
        return waited(form_of(name), [inputs | {varied: each} for each in values])
    return (processor_seconds() - start) / count, status


def ask(side, *question):
    print(json.dumps(question), file=side.stdin, flush=True)
    seconds, status = json.loads(side.stdout.readline())
    assert status not in ("error", "invalid"), (side.args[0], question)
    return seconds, status


def compare(sides, kind, name, size):
    def turn(number, count=1):
        return [ask(side, kind, name, size, number, count) for side in sides]

    # A worker's time is counted in hundredths of a second, so a quick case is run many times.
    slowest = max(turn(0))[0]
    count = round(0.4 / max(max(turn(1))[0], 0.02)) if slowest < 2 and kind != "seek" else 1
    rounds = [turn(number, count or 1) for number in range(2, ROUNDS + 2)]
    (theirs, was), (ours, now) = map(min, zip(*rounds, strict=True))
    print(
        f"{name}, {size}, {kind}: {theirs:.3f} s ({was}) and {ours:.3f} s ({now}), ratio {theirs / ours:.2f}",
        flush=True,
    )


def main(other, *words):
    def picked(options, usual):
        return [each for each in options if each in words] or usual

    with tempfile.TemporaryDirectory() as first, tempfile.TemporaryDirectory() as second:
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        sides = [
            subprocess.Popen([python, "-P", __file__], cwd=folder, **pipes)
            for python, folder in ((other, first), (sys.executable, second))
        ]
        for kind in picked(KINDS, KINDS[:3]):
            for name in picked(TEMPLATES, TEMPLATES):
                for size in picked(SIZES, SIZES[:2]):
                    if size == "default" or TEMPLATES[name][2 + SIZES.index(size)]:
                        compare(sides, kind, name, size)
        for side in sides:
            side.communicate()


if __name__ == "__main__":
    if sys.argv[1:]:
        main(*sys.argv[1:])
    else:
        for line in sys.stdin:
            print(json.dumps(measured(*json.loads(line))), flush=True)
