"""A sheet as data, in the order it is read. HTML, PDF and Word are three layouts of this."""

import base64
import re
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TypedDict

from nbformat import NotebookNode

from calclib.errors import InputError
from calclib.export.cell_outputs import code, foreign_content
from calclib.export.fonts import missing_glyphs
from calclib.export.html_reader import HtmlReader
from calclib.export.images import drawn_picture, figure_of, linked_picture, picture
from calclib.export.last_page import closing, paragraph, provenance, unconfirmed_note
from calclib.export.markdown import markdown_html
from calclib.export.notebook import block_in, has_tag
from calclib.export.notebook_only import is_shown
from calclib.export.origins import origins_of
from calclib.export.revisions import last_issue, lines_of, revised
from calclib.export.summary import joined, summary_of
from calclib.export.symbol_links import plain, trace, working_of
from calclib.export.typeset import readable
from calclib.json_text import encoded
from calclib.sheet.blocks import Json
from calclib.sheet.checks import utilisation_text, verdict_of
from calclib.sheet.content import (
    Block,
    Figure,
    Heading,
    Image,
    Line,
    LineParts,
    Piece,
    Table,
    Text,
)
from calclib.sheet.input_table import input_table

_LONG = 90  # lines and rows
_SKETCH_HEIGHT = 175.0  # points
_READABLE = 0.8  # of its own size, below which it is not shrunk
_ASCII = bytes(range(128))
_SUMMARY = "This is a summary. The full sheet has the working."


class CheckRow(TypedDict):
    name: str
    clause: str
    number: str
    anchor: str
    inputs: list[list[str]]  # the words and the value of each that it depends on
    demand: str
    capacity: str
    utilisation: str
    bar: float
    passed: bool


class Document(TypedDict):
    title: str
    subtitle: str
    case: str
    project: str
    job_number: str
    revision: str
    author: str
    checker: str
    date: str
    logo: Image | None
    paper: str
    word_styles: str
    status: str
    verdict: str
    verdict_sentence: str
    conditions: list[str]
    sketch: Figure | None
    checks: list[CheckRow]
    warnings: list[str]
    notes: list[str]
    contents: list[Heading]
    body: list[Block]
    closing: list[Block]
    provenance: list[str]
    meanings: dict[str, str]  # of the symbol that is set at each anchor
    characters: str  # all that it needs fonts for
    for_record: Json  # what the record gains


def document_of(
    notebook: NotebookNode, blocks: list[Json], record: Json, folders: Sequence[Path]
) -> Document:
    """`folders` are where linked pictures may be."""
    warnings = list(record["warnings"])
    inputs = [block for block in blocks if "settings" in block][-1]
    settings = inputs["settings"]
    rows = _input_rows(inputs, blocks)
    body = joined(_body(notebook, rows, "unread" in inputs, folders, warnings))
    title = record["template"]
    if body and (first := body[0])["type"] == "heading" and first["level"] == 1:
        heading = first["text"]
        del body[0]
        title = plain(heading).strip() or title
        if pictures := [
            each for each in heading if not isinstance(each, str) and "picture" in each
        ]:
            body.insert(0, paragraph(pictures))
    is_summary = settings.get("detail") == "summary"
    is_long = sum(map(_length, body)) > _LONG and len(_steps(body)) > 3
    sketch = _sketch(body, may_be_any=is_long or is_summary)
    _number(body)
    meanings, lines = trace(body), lines_of(body)
    origins = origins_of(body, record)
    workings = working_of(record["checks"], body)
    changes: Json = {"note": "", "content": []}
    if last := settings.get("previous_issue"):
        old = last_issue(Path(last), record["case"])
        changes = revised(body, rows, record, old, settings["units"])
    body = readable([each for each in body if each is not sketch], warnings)
    if sketch:
        scale = min(max(_SKETCH_HEIGHT / max(sketch["height"], 1), _READABLE), 1)
        sketch["width"] = round(scale * sketch["width"], 1)
    word, sentence = verdict_of(record["checks"], record["conditions"])
    unconfirmed = unconfirmed_note(record, is_listed=not is_summary)
    document: Document = settings | {
        "title": settings["subject"] or title,
        "subtitle": title if settings["subject"] else "",
        # A case that was given no name has its template's, which is a file's and not for print.
        "case": record["case"] * (record["case"] != record["template"]),
        "logo": _logo(settings["logo"]),
        "word_styles": settings.get("word_styles", ""),
        "status": record["status"],
        "conditions": [each["text"] for each in record["conditions"]],
        "verdict": word,
        "verdict_sentence": sentence,
        "sketch": sketch,
        "checks": [
            _check_row(check, line, rows, is_summary=is_summary)
            for check, line in zip(record["checks"], workings, strict=True)
        ],
        "notes": list(filter(None, [_SUMMARY * is_summary, changes["note"], unconfirmed])),
        "contents": _steps(body) if is_long and not is_summary else [],
        "body": summary_of(body) if is_summary else body,
        "closing": readable(closing(record, is_summary=is_summary) + changes["content"], warnings),
        "provenance": provenance(record),
    }
    characters = _characters(encoded([document, warnings]))
    if missing := missing_glyphs(characters):
        codes = ", ".join(f"U+{ord(character):04X}" for character in missing)
        warnings.append(
            f"No font on this machine has a glyph for {codes}, so the PDF shows a box instead, "
            "and is not PDF/A. Install a font for that script and export again."
        )
    warnings = list(dict.fromkeys(warnings))
    return document | {
        "warnings": [_spoken(each, rows) for each in warnings],
        "for_record": {
            "warnings": warnings,
            "lines": lines,
            "origins": origins,
            "title": document["title"],
        },
        "meanings": meanings,
        "characters": characters,
    }


def checks_table(checks: list[CheckRow]) -> Table:
    """For paper, where each row also gets a bar and a verdict."""
    rows: list[list[Text]] = [
        [
            _linked(each["anchor"], [{"style": "small", "text": each["number"]}]),
            _linked(each["anchor"], re.sub(r" = (\S+) ", "\xa0=\xa0\\1\xa0", each["name"])),
            [{"style": "small", "text": each["clause"]}],
            each["demand"].replace(" ", "\xa0"),
            each["capacity"].replace(" ", "\xa0"),
            [{"style": "strong", "text": each["utilisation"]}],
        ]
        for each in checks
    ]
    line = "Line" * any(each["number"] for each in checks)
    header = [line, "Check", "Clause", "Demand", "Capacity", "Utilisation"]
    return {"type": "table", "caption": "", "header": header, "rows": rows, "align": "lllrrr"}


def _linked(anchor: str, text: Text) -> Text:
    return [{"link": f"#{anchor}", "text": text}] if anchor else text


def _characters(text: bytes) -> str:
    """Those beyond ASCII, which may need a font."""
    return "".join(sorted(set(text.translate(None, _ASCII).decode())))


def _spoken(warning: str, rows: list[Json]) -> str:
    """A warning of an input names it as it is typed. A sheet calls it as its table does."""
    named = {row["name"]: row for row in rows}
    first, _, rest = warning.partition(" ")
    if first not in named or not rest.startswith("was given"):
        return warning
    words = {name: f"“{row['description'] or name}”" for name, row in named.items()}
    words = {n: each for row in rows for n, each in row.get("words", {}).items()} | words
    lead, colon, reason = rest.partition(": it applies only when ")
    reason = re.sub(r"\b\w+\b", lambda found: words.get(found[0], found[0]), reason)
    return f"{words[first]} {lead}{colon}{reason}"


def _length(piece: Block) -> int:
    if piece["type"] == "table":
        return len(piece["rows"])
    return len(piece["lines"]) if piece["type"] == "lines" else 1


def _steps(body: list[Block]) -> list[Heading]:
    return [each for each in body if each["type"] == "heading" and each["level"] == 2]


def _sketch(body: list[Block], *, may_be_any: bool) -> Figure | None:
    """The figure that moves to page one. A heading with nothing else under it goes with it."""
    figures = [(place, each) for place, each in enumerate(body) if each["type"] == "figure"]
    marked = [each for each in figures if each[1].get("sketch")] or figures[:may_be_any]
    if not marked:
        return None
    place, sketch = marked[-1]
    above, below = body[max(place - 1, 0)], body[place + 1 : place + 2]
    if (
        above["type"] == "heading"
        and all(each["type"] == "heading" and each["level"] <= above["level"] for each in below)
        and all(isinstance(each, str) for each in above["text"])
    ):
        sketch["caption"] = f"{plain(above['text'])}. {sketch['caption']}".strip()
        del body[place - 1]
    return sketch


def _input_rows(inputs: Json, blocks: list[Json]) -> list[Json]:
    assumed = {row["name"]: row for block in blocks for row in block.get("assumed", [])}
    return [assumed.get(row["name"], row) for row in inputs["input_rows"]]


def _body(
    notebook: NotebookNode,
    input_rows: list[Json],
    inputs_unread: bool,
    folders: Sequence[Path],
    warnings: list[str],
) -> list[Block]:
    body: list[Block] = []
    inputs = input_table(input_rows)
    for cell in notebook.cells:
        find = partial(linked_picture, attachments=cell.get("attachments", {}), folders=folders)
        reader = HtmlReader(find, warnings)
        if cell.cell_type == "markdown" and is_shown(cell):
            body += reader.content(markdown_html(cell.source))
        if cell.cell_type == "raw" and is_shown(cell):
            body += code(cell.source)
        if inputs_unread and has_tag(cell, "parameters"):
            body += inputs
        for output in cell.get("outputs", []):
            block = block_in(output)
            if block is not None and "settings" in block:  # whichever cell read the inputs
                body += inputs
                inputs = []
            elif block is not None and is_shown(cell):
                body += map(_with_picture, block.get("content", []))
            elif is_shown(cell):
                body += foreign_content(output, reader)
    return body


def _with_picture(piece: Piece) -> Block:
    if piece["type"] != "figure" or "svg" not in piece:
        return piece
    figure, letters = (
        figure_of(drawn_picture(piece["svg"]), piece["caption"]),
        _characters(piece["svg"].encode(errors="replace")),
    )
    figure["sketch"] = piece.get("sketch", False)
    return figure | {"letters": letters} if letters else figure


def _number(body: list[Block]) -> None:
    """Numbers the steps and their equations, unless the author numbered the steps."""
    by_hand = any(re.match(r"(Step )?\d+[.):]? ", plain(step["text"])) for step in _steps(body))
    step = equation = 0
    for position, piece in enumerate(body):
        if piece["type"] == "heading" and piece["level"] == 2 and not by_hand:
            step, equation = step + 1, 0
            piece["number"] = str(step)
        elif piece["type"] == "lines":
            lines: list[Line] = []
            for line in piece["lines"]:
                equation += (is_numbered := line["kind"] == "equation" or "passed" in line)
                number = f"{step}.{equation}".removeprefix("0.") if is_numbered else ""
                lines.append(line | {"number": number})
            body[position] = piece | {"lines": lines}


def _logo(in_base64: str) -> Image | None:
    logo = picture(base64.b64decode(in_base64)) if in_base64 else None
    if in_base64 and not logo:
        raise InputError("logo: the file is not a picture. Give a PNG, JPEG or SVG file.")
    return logo


def _check_row(check: Json, line: LineParts, rows: list[Json], *, is_summary: bool) -> CheckRow:
    utilisation, resting = check["utilisation"], line.get("inputs", ())
    # The line is of this sheet's own run, and another may be worst at another place.
    where = "" if "elsewhere" in check else line.get("where")
    return {
        "name": ", at ".join(filter(None, [check["name"], where])),
        "clause": check["clause"] or "no clause",
        "number": "" if is_summary else line.get("number", ""),
        "anchor": "" if is_summary else line.get("anchor", ""),
        "inputs": [
            [row["description"] or row["name"], "a table" if "table" in row else row["value"]]
            for row in rows
            if row["name"] in resting and row["value"] is not None
        ],
        "demand": check["shown"][0],
        "capacity": check["shown"][1],
        "utilisation": utilisation_text(utilisation),
        "bar": min(utilisation, 1.0) if check["passed"] else 1.0,
        "passed": check["passed"],
    }
