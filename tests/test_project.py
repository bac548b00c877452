import importlib
import pkgutil
import random
import re
import subprocess
import sys
import tomllib

import nbformat
import pytest
import yaml

import calclib
from tests.manual import page_with_inputs
from tests.support.cases import sample
from tests.support.mutation import DECIDES, GOVERNED, INERT, INFORMS, Mutator
from tests.support.notebooks import ROOT, notebook_of, saved


def test_the_conda_environment_is_in_step_with_pyproject():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_bytes())["dependencies"]
    listed = [each.replace("_", "-") for each in conda + pip["pip"]]
    expected = [*project["dependencies"], f"python{project['requires-python']}", "pip", "-e ."]
    assert sorted(listed) == sorted(expected)


@pytest.mark.parametrize("name", calclib.list_templates())
def test_a_template_is_stored_valid_without_outputs_and_has_a_sample(name):
    notebook = nbformat.read(ROOT / "templates" / f"{name}.ipynb", 4)
    nbformat.validate(notebook)
    assert not any(cell.get("outputs") for cell in notebook.cells)
    assert (ROOT / "outputs" / "samples" / f"{name}.pdf").is_file()


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))], ids=lambda page: page.name
)
def test_links_in_the_manual_lead_somewhere(page):
    links = re.findall(r"\]\(([^)#:]+)(?:#[^)]*)?\)", page.read_text(encoding="utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


@pytest.mark.parametrize("name", calclib.list_templates())
def test_a_templates_page_lists_its_inputs(name):
    """If not, run: python -m tests.manual"""
    assert (ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8") == page_with_inputs(name)


PACKAGES = [each.name for each in pkgutil.iter_modules(calclib.__path__, "calclib.") if each.ispkg]


@pytest.mark.parametrize("name", ["calclib", *PACKAGES])
def test_a_package_says_its_job_and_has_its_public_names(name):
    package = importlib.import_module(name)
    exec(f"from {name} import *", names := {})
    assert package.__doc__
    assert set(package.__all__) <= names.keys()


def test_the_packages_names_load_nothing_until_they_are_used():
    packages = "calclib.runs, calclib.review, calclib.export, calclib.codes, calclib.structures"
    code = f"import sys, {packages}; sys.exit('numpy' in sys.modules or 'nbformat' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0


@pytest.mark.slow
def test_only_its_worker_loads_what_a_run_needs(tmp_path):
    code = """
import enum, os, shutil, sys, calclib
def span(given):
    return calclib.run("starter", {"span": given}, "out", formats="")["inputs"]["span"]["value"]
os.mkdir("first"), os.chdir("first")
assert span("5 m") == 5
os.chdir(".."), shutil.rmtree("first", ignore_errors=True)
assert span("6 m") == 6 and "numpy" not in sys.modules
assert span(enum.StrEnum("Spans", {"LONG": "7 m"}).LONG) == 7
"""
    assert subprocess.run([sys.executable, "-c", code], cwd=tmp_path).returncode == 0
    assert (tmp_path / "out" / "starter.json").is_file()


@pytest.mark.slow
@pytest.mark.parametrize("name", calclib.list_templates())
def test_what_is_printed_decides(name):
    """A seeded sample. For every formula: python -m tests.support.mutation NAME"""
    mutator = Mutator(name, sample(name))
    drawn = random.Random(name).sample(mutator.reached, min(3, len(mutator.reached)))
    assert drawn
    assert [str(each) for each in drawn if mutator.role(each) == INERT] == []


def test_a_formula_that_only_illustrates_is_found(tmp_path):
    lines = "a = 2\nb = 3 * a\nc = 0.3 * a\nd = 4 * a  # ; for information\nmax(a, c) <= 9  # Size"
    path = saved(notebook_of(f"%%calc\n{lines}"), tmp_path / "own.ipynb")
    mutator = Mutator(path, {})
    assert list(map(mutator.role, mutator.reached)) == [DECIDES, INERT, GOVERNED, INFORMS]
