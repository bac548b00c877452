"""The PDF sheet. Typst gets the document as JSON data, so users' text is never markup."""

import base64
import math
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Literal

from calclib.carried import RECORD_NAME
from calclib.errors import CalcError
from calclib.export.document import Document, checks_table
from calclib.export.maths.blanks import filled
from calclib.export.maths.line_breaks import width
from calclib.export.maths.mathml import Math
from calclib.export.pdf.compiler import run_typst
from calclib.export.pdf.typst_math import typst_math
from calclib.export.table_layout import ROOM, arranged, columns_of, counted_lines, padded
from calclib.export.typeset import (
    DESCRIPTION,
    INLINE,
    WITH_MARGIN,
    displayed_rows,
    inline_lines,
    working_rows,
)
from calclib.json_text import encoded
from calclib.sheet.content import Block, Image, Inline, Line, Table, Text

_LAYOUTS = Path(__file__).parents[1] / "layout"
_IN_MARGINS = ("project", "job_number", "title", "revision", "verdict", "status", "case", "date")
_NOT_SHOWN = ("characters", "word_styles", "for_record", "meanings")
_LONG_WORD = re.compile(r"\S{26}")
_LEAST_MARGIN = 4.0  # ems
_ROWS_KEPT_TOGETHER = 12
_BESIDE_CHECKS = 70.0  # points, for the bar and the verdict


def pdf_sheet(document: Document) -> bytes:
    data = _ForTypst()
    sheet = {key: each for key, each in document.items() if key not in _NOT_SHOWN}
    data.files["margins.json"] = encoded({name: sheet[name] for name in _IN_MARGINS})
    said = [
        *sheet.values(),
        *document["conditions"],
        *document["warnings"],
        *document["provenance"],
    ]
    data.texts += [each for each in said if isinstance(each, str)]
    checks = checks_table(document["checks"])
    sheet |= {
        "logo": document["logo"] and data.picture(document["logo"]),
        "sketch": document["sketch"] and data.block(document["sketch"]),
        "checks": data.table(checks, columns_of(checks, ROOM - _BESIDE_CHECKS)[0])
        | {"outcomes": [[each["bar"], each["passed"]] for each in document["checks"]]},
        "contents": list(map(data.block, document["contents"])),
        "body": list(map(data.block, document["body"])),
        "closing": list(map(data.block, document["closing"])),
    }
    sheet["has_long_words"] = bool(_LONG_WORD.search(" ".join(set(data.texts))))
    try:
        return compiled("sheet.typ", encoded(sheet), document["characters"], data.files, "a-3b")
    except CalcError:  # PDF/A allows no missing glyph, which the sheet has warned of
        return compiled("sheet.typ", encoded(sheet), document["characters"], data.files)


def compiled(
    layout: str,
    data: bytes,
    characters: str,
    files: Mapping[str, bytes] | None = None,
    standard: Literal["1.7", "a-3b"] = "1.7",
) -> bytes:
    """A layout with its JSON data. It can read only that and `files`."""
    files = {"data.json": data, **(files or {})}
    return run_typst((_LAYOUTS / layout).read_bytes(), files, characters, pdf_standards=standard)


class _ForTypst:
    """Maths becomes Typst source, and each picture one of `files`. `texts` gets the words."""

    def __init__(self) -> None:
        self.files = {RECORD_NAME: b"{}"}  # its place, which is filled when the pages are known
        self.texts: list[str] = []

    def picture(self, item: Image) -> dict[str, object]:
        name = f"picture-{len(self.files)}.{item['format']}"
        self.files[name] = base64.b64decode(item["picture"])
        return {**item, "picture": name}

    def text(self, text: Text, room: float = INLINE) -> object:
        if isinstance(only := text[0] if len(text) == 1 else text or "", str):
            self.texts.append(only)
            return only
        return [self._inline(each, room) for each in text]

    def _inline(self, item: Inline, room: float) -> object:
        if isinstance(item, str):
            return self.text(item)
        if "break" in item:
            return item
        if "math" in item:
            return {"math": _sources(inline_lines(item["math"], room))}
        if "text" in item:
            return {**item, "text": self.text(item["text"], room)}
        self.texts += [item["code"]] if "code" in item else []
        return self.picture(item) if "picture" in item else item

    def block(self, item: Block) -> dict[str, object]:
        made: dict[str, object] = {"type": item["type"], "changed": item.get("changed", False)}
        match item["type"]:
            case "heading" | "paragraph" | "code":
                return {**item, "text": self.text(item["text"])}
            case "list":
                return {**item, "entries": [list(map(self.block, n)) for n in item["entries"]]}
            case "quote":
                made["content"] = list(map(self.block, item["content"]))
            case "math":
                made["rows"] = [[_sources(n), tag] for n, tag in displayed_rows(item["latex"])]
            case "table":
                made["bands"] = [[self.table(*part) for part in n] for n in arranged(item)]
                made |= {
                    "caption": self.text(item["caption"]),
                    "is_tall": item.get("is_tall", False),
                }
            case "figure":
                return self.picture(item) | {"caption": self.text(item["caption"])}
            case "lines":
                made["lines"] = list(map(self._line, item["lines"]))
        return made

    def table(self, table: Table, widths: list[float]) -> dict[str, object]:
        rows = [list(map(self.text, row)) for row in table["rows"]]
        shares, insets = padded(table["align"], widths)
        return {
            "header": list(map(self.text, table["header"])),
            "rows": rows,
            "not_plain": sorted({n for row in rows for n, c in enumerate(row) if type(c) is list}),
            "lines": counted_lines(table, widths),
            "align": table["align"],
            "widths": shares,
            "insets": insets,
            "anchors": table.get("anchors", []),
            "changed_rows": table.get("changed_rows", []),
        }

    def _line(self, line: Line) -> dict[str, object]:
        rows, numbers = working_rows(line)
        sources = [filled(typst_math(each), numbers) for each in rows]
        ems, most = max(map(width, rows), default=0), WITH_MARGIN - _LEAST_MARGIN
        kept = len(rows) if len(rows) <= _ROWS_KEPT_TOGETHER else 3
        words = self.text(line["description"], DESCRIPTION)
        is_described = words or line["kind"] == "equation"
        margin = {
            "near": line.get("near", []),
            "clause": self.text(line["clause"]),
            "governs": [_sources(inline_lines(each)) for each in line.get("governs", ())],
            "earlier": [
                {**each, "symbol": _sources(inline_lines(each["symbol"]))}
                for each in line["earlier"]
            ],
        }
        has_margin = "passed" in line or any(margin.values())
        return {
            "kind": line["kind"],
            "changed": line.get("changed", False),
            "lead": [
                line["anchor"],
                line["number"],
                words if is_described else None,
                "passed" in line,
            ],
            "text": self.text(line.get("text", "")),
            "math": sources[:kept],
            "more": sources[kept:],
            "ems": math.ceil(min(ems + 0.5, most)),
            "is_wide": ems > most,
            "margin": margin | {"passed": line.get("passed")} if has_margin else None,
        }


def _sources(lines: list[Math]) -> list[str]:
    return list(map(typst_math, lines))
