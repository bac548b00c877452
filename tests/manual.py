"""Writes the generated parts of the manual: python -m tests.manual [PART]...

inputs        each template's table of inputs
samples       its sheet in outputs/samples/, and the README's picture of one
verification  the verification manual, for which it runs the tests
"""

import importlib
import json
import os
import pkgutil
import re
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

import pypdfium2
from PIL import Image, ImageOps

import calclib
from calclib import codes
from calclib.formula import Clause, CodeValue
from calclib.formula.references import SOURCE_WORDS
from calclib.inputs.settings import SETTINGS
from tests.support.cases import branches, sample
from tests.support.comparing import PROGRAM, PUBLISHED, REGRESSION
from tests.support.notebooks import ROOT, run_template

DOCS = ROOT / "docs"
PICTURED_PAGES = 0, 10, 19
KINDS = {
    PUBLISHED: ("Published results", ""),
    PROGRAM: (
        "Independent programs",
        "Their results were recorded, and the tests do not run them.",
    ),
    REGRESSION: ("Our own regression values", "These guard against change, and validate nothing."),
}


def table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "".join(
        "| " + " | ".join(str(cell).replace("|", r"\|") for cell in row) + " |\n" for row in lines
    )


def page_with_inputs(name):
    rows = [
        [
            f"`{row['name']}`",
            row["default"] or "blank",
            "; ".join(filter(None, [row["description"], row["allowed"]]))
            + f". {row['rules']}" * bool(row["rules"]),
            row["unit"],
        ]
        for row in calclib.describe_inputs(name)
        if row["name"] not in SETTINGS
    ]
    written = (DOCS / f"{name}.md").read_text(encoding="utf-8").partition("\n## Inputs\n")[0]
    lead = "From the template's declaration. It also takes the [title block](templates.md#inputs)."
    return f"{written}\n## Inputs\n\n{lead}\n\n" + table(
        ["Input", "Default", "Description", "Unit if none is typed"], rows
    )


def comparisons():
    with tempfile.TemporaryDirectory() as folder:
        command = [
            sys.executable,
            "-m",
            "pytest",
            "-q",
            "-n",
            "auto",
            "tests/verification",
            "-k",
            "not test_print_is_true",
        ]
        subprocess.run(
            command, cwd=ROOT, env=os.environ | {"CALCLIB_COMPARISONS": folder}, check=True
        )
        lines = [
            line for path in Path(folder).iterdir() for line in path.read_text("utf-8").splitlines()
        ]
    groups = defaultdict(list)
    for entry in map(json.loads, lines):
        groups[entry["kind"], entry["topic"], entry["name"], entry["what"]].append(entry)
    return dict(sorted(groups.items()))


def comparison_row(entries):
    worst = max(entries, key=lambda entry: (entry["used"], entry["expected"]))
    allowed = [f"{100 * worst['rel']:.2g}%"] * bool(worst["rel"]) + [f"{worst['abs']:.2g}"] * bool(
        worst["abs"]
    )
    numbers = (
        f"{worst['expected']:.7g}",
        f"{worst['ours']:.7g}",
        f"{worst['ours'] - worst['expected']:.2g}",
    )
    count = sum(entry["count"] for entry in entries)
    return [worst["topic"], worst["name"], worst["what"], count, *numbers, " or ".join(allowed)]


def citations(thing):
    if isinstance(thing, CodeValue):
        yield thing.reference.cited(thing.description)
    elif isinstance(thing, Clause) and thing.reference:
        yield thing.reference.cited(f"{thing.title} (formula)")
    elif isinstance(thing, dict | tuple):
        for each in thing.values() if isinstance(thing, dict) else thing:
            yield from citations(each)
    elif isinstance(getattr(thing, "live", None), CodeValue):
        yield from citations(thing.live)


def clause_rows():
    modules = [
        importlib.import_module(f"calclib.codes.{each.name}")
        for each in pkgutil.iter_modules(codes.__path__)
    ]
    found = [
        entry
        for module in modules
        for entry in citations({k: v for k, v in vars(module).items() if k[0] != "_"})
    ]
    for name, inputs in branches():
        found += run_template(name, **inputs).record["code_values"]
    groups = defaultdict(dict)
    for entry in found:
        words = entry["description"].partition(", tabulated")[0]
        groups[entry["clause"] or "no clause", SOURCE_WORDS[entry["source"]]][
            words[0].lower() + words[1:]
        ] = None
    return [[*key, "; ".join(names)] for key, names in sorted(groups.items())]


def verification():
    groups = comparisons()
    text = (
        "# Verification manual\n\n"
        "`python -m tests.manual` writes this page from the comparisons that the tests make.\n"
        "Where a row covers many values, it shows the one nearest to its tolerance. Of two\n"
        "tolerances, the greater holds. No engineer has reviewed the templates.\n"
    )
    header = [
        "Topic",
        "Source",
        "Compared",
        "Values",
        "Expected",
        "Ours",
        "Difference",
        "Tolerance",
    ]
    for kind, (title, remark) in KINDS.items():
        rows = [comparison_row(entries) for key, entries in groups.items() if key[0] == kind]
        text += f"\n## {title}\n\n" + f"{remark}\n\n" * bool(remark) + table(header, rows)
    text += "\n## Errata, and what does not reproduce\n"
    for name in calclib.list_templates():
        page = (DOCS / f"{name}.md").read_text(encoding="utf-8")
        if errata := re.search(r"(?ms)^## The (?:paper|chapter)\n(.*?)^## ", page):
            text += f"\n### [{name}]({name}.md)\n{errata[1].rstrip()}\n"
    text += (
        "\n## Clauses implemented\n\n"
        "No design code's own text was seen, so only the papers' equations are confirmed.\n"
        "[Writing a template](templates.md#clauses-and-code-values) explains each status.\n\n"
    )
    return text + table(["Clause", "Status", "Values and formulas"], clause_rows())


def write_inputs():
    for name in calclib.list_templates():
        (DOCS / f"{name}.md").write_text(page_with_inputs(name), "utf-8", newline="\n")


def write_samples():
    samples = ROOT / "outputs" / "samples"
    with tempfile.TemporaryDirectory() as folder:
        for name in calclib.list_templates():
            calclib.run(name, sample(name), folder, formats="pdf")
            (samples / f"{name}.pdf").write_bytes(Path(folder, f"{name}.pdf").read_bytes())
    girder = pypdfium2.PdfDocument(samples / "girder_stress.pdf")
    pages = [ImageOps.expand(girder[n].render(1.1).to_pil(), 1, "grey") for n in PICTURED_PAGES]
    width, height = pages[0].size
    picture = Image.new("RGB", (width * len(pages), height))
    for place, page in enumerate(pages):
        picture.paste(page, (place * width, 0))
    picture.quantize(256, Image.Quantize.FASTOCTREE).save(DOCS / "sheet.png", optimize=True)


def write_verification():
    (DOCS / "verification.md").write_text(verification(), "utf-8", newline="\n")


if __name__ == "__main__":
    parts = {"inputs": write_inputs, "samples": write_samples, "verification": write_verification}
    for part in sys.argv[1:] or parts:
        parts[part]()
