"""The JSON record of a run, gathered from the blocks in its notebook."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from calclib.account import Entry, Place, Watch
from calclib.account.digests import calclib_digest
from calclib.account.staleness import links_in
from calclib.errors import CalcError
from calclib.export.finished_run import FinishedRun
from calclib.export.notebook_only import mark_unprinted
from calclib.files import digest
from calclib.formula.handcalcs_alone import handcalcs_warnings
from calclib.formula.notebook_rules import overlooked
from calclib.inputs.apply_rules import Settling, read_all
from calclib.inputs.cell_lines import injected_values
from calclib.inputs.copies import OUTDATED
from calclib.inputs.declaration import typed_in_cell
from calclib.inputs.settings import INPUTS_FROM, SETTINGS
from calclib.inputs.sources import blanks_in, plain, unpacked
from calclib.json_text import each_encoded
from calclib.sheet.blocks import FORMAT, MIME_TYPE, Json, versions
from calclib.sheet.checks import governing_check, status_of
from calclib.sheet.conditions import standing
from calclib.sheet.input_table import blank_conditions, inputs_block

_SAID_ONCE = ("given", "warnings", "results", "code_values", "clauses", "not_checked")
_LISTED, _NAMED = {"checks", "conditions", *_SAID_ONCE}, {"inputs", "values", "versions"}


def blocks_with_inputs(run: FinishedRun, watch: Watch | None = None) -> list[Json]:
    """The notebook's blocks. If it never had calclib read its inputs, they are read here."""
    blocks, inputs = [block for _, own in run.said for block in own], run.script.inputs
    if any("settings" in block for block in blocks):
        is_undeclared = all(each.get("inputs", {}).keys() <= SETTINGS.keys() for each in blocks)
        if is_undeclared and inputs.keys() - SETTINGS.keys():
            raise CalcError(
                "sheet.inputs() did not follow the parameters cell. Put it in the next cell."
            )
        return [run.closing["standing"], *blocks, {"warnings": run.script.unused_inputs}]
    injected = unpacked(injected_values(run.injected))
    typed = typed_in_cell(inputs) | injected
    values = read_all(inputs, plain(typed))
    if values[INPUTS_FROM]:
        raise CalcError(f"{INPUTS_FROM} needs sheet.inputs(). Call it after the parameters cell.")
    watch = watch or Watch(Place.of(Path.cwd()))
    unread = inputs_block(
        inputs, typed, values | {"units": None}, watch, is_template=bool(injected)
    )
    unread["unread"] = True
    if values["units"] in ("SI", "US"):
        unread["warnings"].append("units has no effect until the notebook calls sheet.inputs().")
    settling = Settling.of(inputs, plain(typed), values)
    unread["conditions"] += blank_conditions(blanks_in(injected_values(run.injected)), settling)
    if any(each.rules.otherwise for each in inputs.values()):
        unread["warnings"].append("'else' has no effect until the notebook calls sheet.inputs().")
    return [unread, standing(settling, (), values, None), run.closing["standing"], *blocks]


def _gathered(blocks: list[Json]) -> Json:
    """By key, all that the blocks list or name."""
    found: Json = {key: [] for key in _LISTED} | {key: {} for key in _NAMED}
    for block in blocks:
        for key, part in block.items():
            if key in _LISTED:
                found[key] += part
            elif key in _NAMED:
                found[key] |= part
    return found


def _distinct(entries: list[Any]) -> list[Any]:
    return list(dict(zip(each_encoded(entries), entries, strict=True)).values())


def _conditions(stated: list[Json]) -> list[Json]:
    """A table's blank needs no sentence where the template has its own for that input."""
    found = _distinct(stated)
    named = {each["input"] for each in found if "is_blank" not in each}
    return [each for each in found if "is_blank" not in each or each["input"] not in named]


def _record(template: str, case: str, status: str, message: str, said: Json) -> Json:
    worst = governing_check(said["checks"]) or {}
    return {
        "format": FORMAT,
        "template": template,
        "case": case,
        "status": status,
        "utilisation": worst.get("utilisation"),
        "governing": worst.get("name", ""),
        "message": message,
        "inputs": said["inputs"],
        "values": said["values"],
        "checks": said["checks"],
        "conditions": _conditions(said["conditions"]) if status != "fail" else [],
        **{key: _distinct(said[key]) for key in _SAID_ONCE},
        "read": [],
        "provenance": said["versions"] or dict(versions()),
    }


def record_of(run: FinishedRun, blocks: list[Json], template: str, case: str) -> Json:
    script, said = run.script, _gathered(blocks)
    found = overlooked(script.sources, script.inputs, said["given"], said["values"])
    said["conditions"] += [*script.outdated, *found]
    said["checks"] = run.closing.get("worst", said["checks"])
    status = status_of(said["checks"], said["conditions"])
    record = _record(template, case, status, "", said)
    mark_unprinted(record, run.said)
    record["warnings"] += [OUTDATED] if script.outdated and status != "conditional" else []
    outputs = (each.get("data", {"stream": each.get("text")}) for each in run.outputs)
    foreign = (part for each in outputs if MIME_TYPE not in each for part in each.items())
    record["warnings"] += handcalcs_warnings(script.sources, script.shown_sources, foreign)
    record["read"] = joined(run.closing["read"], links_in(record["inputs"]))
    values = {
        name: {key: each[key] for key in each if key != "source"} if "source" in each else each
        for name, each in record["inputs"].items()
        if name not in script.presentation
    }
    record["provenance"] |= {
        "calclib_sha256": calclib_digest(),
        "template_sha256": script.digest,
        "inputs_sha256": digest(json.dumps(values, sort_keys=True, check_circular=False)),
    }
    return record


def joined(*accounts: Iterable[Entry]) -> list[Entry]:
    entries = [each for account in accounts for each in account]
    return sorted(_distinct(entries), key=lambda each: (each["as"], each["path"]))


def record_of_failure(error: CalcError, template: str, case: str) -> Json:
    """No values and no checks: part of a calculation is not a result."""
    return _record(template, case, error.status, str(error), _gathered([]))
