"""The end of a sheet: what is unconfirmed, what is not checked, and where it came from."""

import re

from calclib.formula import Source
from calclib.sheet.blocks import Json, symbol_cell
from calclib.sheet.content import Block, Heading, Inline, Paragraph, Text
from calclib.sheet.verified import UNCONFIRMED

_GROUPS = {
    Source.RECALLED: "Recalled, and seen in no source",
    Source.ASSUMED: "Assumed or adapted",
    Source.SECONDARY: "Seen only in a secondary source",
    Source.USER: "Given as an input, in place of the code's value",
}


def unconfirmed_note(record: Json, *, is_listed: bool) -> str:
    """For page one."""
    cited = record["code_values"] + record["clauses"]
    names = [each["by"] for each in cited if each["source"] == Source.VERIFIED]
    count = sum(each["source"] in UNCONFIRMED for each in cited)
    unseen = sum(each["source"] in (Source.RECALLED, Source.ASSUMED) for each in cited)
    said = [
        f"Code values and formulas verified by {' and '.join(dict.fromkeys(names))}: {len(names)}."
    ]
    said *= bool(names)
    if count:
        among = f", with {unseen} recalled or assumed" * bool(unseen)
        said += [
            f"Code values and formulas not confirmed against the code's own text: {count}{among}."
        ]
    said += ["They are listed at the end." if is_listed else "The full sheet lists them."]
    return " ".join(said) * bool(names or count)


def closing(record: Json, *, is_summary: bool) -> list[Block]:
    content: list[Block] = []
    cited = [] if is_summary else record["code_values"] + record["clauses"]
    if groups := _grouped({t: [n for n in cited if n["source"] == s] for s, t in _GROUPS.items()}):
        editions = sorted({each["edition"] for each in cited} - {""})
        advice = "Check these values, and the formulas named, against the code before signing."
        advice += f" Clause numbers follow: {'; '.join(editions)}." if editions else ""
        content += [
            heading("Unconfirmed code values and formulas"),
            paragraph(advice) | {"sticky": True},
            *groups,
        ]
    verified: dict[str, list[Json]] = {}
    for each in (each for each in cited if each["source"] == Source.VERIFIED):
        verified.setdefault(f"Verified by {each['by']} on {each['date']}", []).append(each)
    content += [heading("Verified code values and formulas"), *_grouped(verified)] * bool(verified)
    if record["not_checked"]:
        entries: list[list[Block]] = [[paragraph(topic)] for topic in record["not_checked"]]
        content += [
            heading("Not checked by this sheet"),
            {"type": "list", "start": None, "entries": entries},
        ]
    return content


def provenance(record: Json) -> list[str]:
    facts = record["provenance"]
    versions = ", ".join(f"{name} {facts[name]}" for name in facts if "sha256" not in name)
    return [
        f"Template {record['template']}; {versions}.",
        f"SHA-256 of the template {facts['template_sha256'][:16]}, of the inputs "
        f"{facts['inputs_sha256'][:16]} (first 16 digits).",
    ]


def _grouped(by_title: dict[str, list[Json]]) -> list[Block]:
    """A paragraph for each title. By clause, so that a checker opens each page of the code once."""
    groups: list[Block] = []
    for title, entries in by_title.items():
        by_clause: dict[str, list[Inline]] = {}
        for each in entries:
            lapsed = [", which is not as it was verified"] * ("has_lapsed" in each)
            by_clause.setdefault(each["clause"], []).extend([*_named(each), *lapsed, "; "])
        words: list[Inline] = []
        for clause, text in sorted(by_clause.items(), key=lambda each: _in_order(each[0])):
            words += [{"style": "strong", "text": [clause or "No clause"]}, " ", *text[:-1], ". "]
        groups += (heading(title) | {"level": 3}, paragraph(words)) if words else ()
    return groups


def _in_order(clause: str) -> str:
    """3.6 comes before 12.7."""
    return re.sub(r"\d+", lambda number: number[0].zfill(4), clause)


def _named(entry: Json) -> list[Inline]:
    """A list's values stand in the working, and would fill the page here."""
    if "symbol" not in entry:
        return [entry["description"][:1].lower() + entry["description"][1:]]
    value = "" if isinstance(entry["value"], list) else f" = {entry['shown']}"
    return [*symbol_cell(entry["symbol"]), value.replace(" ", "\xa0")]


def heading(text: str) -> Heading:
    return {"type": "heading", "level": 2, "text": [text], "number": ""}


def paragraph(text: Text) -> Paragraph:
    return {"type": "paragraph", "text": [text] if isinstance(text, str) else text}
