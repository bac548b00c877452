"""A package's cover, contents and conditions, as data for the PDF's and Word's layouts."""

import datetime
from collections import Counter
from collections.abc import Sequence
from dataclasses import astuple

from calclib.inputs.links import INHERITED
from calclib.review.differences import input_text
from calclib.review.parts import JOB_DATA, Item, Revision
from calclib.review.records import conditions_of
from calclib.sheet.blocks import Json
from calclib.sheet.checks import CONDITIONAL_PASS, governing_check, utilisation_text

_WORDS = {"conditional": CONDITIONAL_PASS, "unchecked": "NOT CHECKED", "invalid": "BAD INPUT"}
_LOOKS = {"pass": "pass", "conditional": "conditional", "unchecked": "plain", "skipped": "plain"}
_MOST_NAMED = 6
_TITLE_BLOCK = {
    "project": "Project",
    "job_number": "Job number",
    "revision": "Revision",
    "author": "Calculated by",
    "checker": "Checked by",
}


def verdict_word(record: Json) -> str:
    return record.get("left_out") or _WORDS.get(record["status"], record["status"].upper())


def tally(records: list[Json]) -> str:
    counts = Counter(map(verdict_word, records))
    said = ", ".join(f"{count} {word}" for word, count in counts.items())
    return said.replace(_WORDS["unchecked"], "with no checks")


def named(item: Item) -> str:
    """As a sentence calls it."""
    if item.title and item.record and item.name != item.record["template"]:
        return f"{item.title}, {item.name}" if item.batch else f"{item.title} ({item.name})"
    return item.title or item.name


def front_matter(title: str, items: list[Item], history: Sequence[Revision]) -> Json:
    records = [each.judged for each in items if each.record]

    def settings(name: str) -> list[str]:
        values = (str(record["inputs"].get(name, {}).get("value") or "") for record in records)
        return list(dict.fromkeys(filter(None, values)))

    fields = {label: _some(settings(name)) for name, label in _TITLE_BLOCK.items()}
    fields["Revision"] = history[-1].name if history else fields["Revision"]
    conditions = _conditions(items)
    numbers: list[list[int]] = [[] for _ in items]
    for number, places in enumerate(conditions.values(), 1):
        for place in places:
            numbers[place].append(number)
    return {
        "title": title,
        "fields": list(fields.items()),
        "date": datetime.date.today().isoformat(),
        **_verdict(items, len(conditions)),
        "tally": tally(records),
        "conditions": [
            {"text": sentence, "cases": _some([items[place].name for place in places])}
            for sentence, places in conditions.items()
        ],
        "job_data": _job_data(items),
        "history": [astuple(each) for each in history],
        "letter": settings("paper") == ["Letter"],
        "rows": [_row(item, own) for item, own in zip(items, numbers, strict=True)],
    }


def _some(names: list[str], between: str = ", ") -> str:
    more = len(names) - _MOST_NAMED
    return between.join(names[:_MOST_NAMED] + [f"and {more} more"] * (more > 0))


def _job_data(items: list[Item]) -> list[list[str]]:
    """Where a checker's trail ends: each value's words, the value, and the sheets that take it."""
    found: dict[str, tuple[str, str, dict[str, None]]] = {}
    for item in items:
        record = item.record or {"inputs": {}}
        for name, each in record["inputs"].items():
            if str(each.get("source", {}).get("text")).startswith(JOB_DATA):
                words = record.get("origins", {}).get(name, [""])[0] or name.replace("_", " ")
                takers = found.setdefault(name, (words, input_text(record, name), {}))[2]
                takers[(item.batch or item.name).replace("_", " ")] = None
    return [[words, value, _some(list(takers))] for words, value, takers in found.values()]


def _conditions(items: list[Item]) -> dict[str, list[int]]:
    """Each sentence once, with the places of the items that state it or inherit it."""
    stated = [conditions_of(each.judged) for each in items]
    known = {sentence for own in stated for sentence in own}
    found: dict[str, list[int]] = {}
    for place, own in enumerate(stated):
        for sentence in own:
            tails = (sentence[n + 2 :] for n in range(len(sentence)) if sentence[n : n + 2] == ": ")
            origins = [each for each in tails if sentence.startswith(INHERITED) and each in known]
            places = found.setdefault([sentence, *origins][-1], [])
            places += [place] * (place not in places[-1:])
    return found


def _verdict(items: list[Item], conditions: int) -> Json:
    """The worst, and the sentences that say where it lies."""
    cases = [(item, item.judged) for item in items if item.record]
    failed = [f"{named(item)}, in {_governing(r)}" for item, r in cases if r["status"] == "fail"]
    absent = [named(item) for item, r in cases if not item.path and r["status"] != "skipped"]
    said = [f"Fails: {_some(failed, '; ')}."] * bool(failed)
    said += [f"No sheet here: {_some(absent, '; ')}. The contents say why."] * bool(absent)
    if said:
        word = " AND ".join(["FAIL"] * bool(failed) + ["INCOMPLETE"] * bool(absent))
        return {"verdict": word, "look": "fail", "said": said}
    checked = [r | {"passed": True, "name": named(item)} for item, r in cases if r["checks"]]
    if not (worst := governing_check(checked)):
        said = ["No sheet holds a design check."]
        return {"verdict": _WORDS["unchecked"], "look": "plain", "said": said}
    look = "conditional" if conditions else "pass"
    said = [f"The highest utilisation is that of {worst['name']}, in {_governing(worst)}."]
    return {"verdict": verdict_word({"status": look}), "look": look, "said": said}


def _governing(record: Json) -> str:
    return f"{record.get('governing', '')}, at {utilisation_text(record.get('utilisation'))}"


def _row(item: Item, conditions: list[int]) -> Json:
    record = item.judged
    warnings = len(record.get("warnings", ()))
    remarks = [f"Condition{'s' * (len(conditions) > 1)} {', '.join(map(str, conditions))}"]
    remarks *= bool(conditions)
    remarks += [f"{warnings} warning{'s' * (warnings > 1)}"] * bool(warnings)
    return {
        "name": item.name,
        "title": item.title,
        "named": named(item),
        "verdict": verdict_word(record) if record else "DOCUMENT",
        "look": _LOOKS.get(record["status"], "fail") if record else "plain",
        "utilisation": utilisation_text(record.get("utilisation")) if record.get("checks") else "",
        "governing": record.get("message") or record.get("governing", ""),
        "remarks": ". ".join(remarks),
        "is_bound": bool(item.path),
    }
