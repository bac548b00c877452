"""The kinds of content in a sheet's body, as Word's paragraphs and tables."""

import re
from collections.abc import Sequence
from typing import Any

from calclib.export.maths.blanks import filled
from calclib.export.maths.mathml import Math
from calclib.export.table_layout import columns_of
from calclib.export.typeset import displayed_rows, inline_lines, working_rows
from calclib.export.word import xml
from calclib.export.word.equations import displayed_equation, inline_equation
from calclib.export.word.file import WordFile
from calclib.sheet.content import Block, Figure, Heading, Image, Inline, Line, Table, Text

GOOD, BAD, WHITE = "1B6B3A", "A81C1C", "FFFFFF"
BOLD = {"b": "<w:b/>"}
KEEP = "<w:keepNext/>"
_MARKS = {
    "strong": BOLD,
    "em": {"i": "<w:i/>"},
    "small": {"color": xml.setting("color", "56616B"), "sz": xml.setting("sz", 14)},
    "del": {"strike": "<w:strike/>"},
    "u": {"u": xml.setting("u", "single")},
    "sub": {"vertAlign": xml.setting("vertAlign", "subscript")},
    "sup": {"vertAlign": xml.setting("vertAlign", "superscript")},
}
# Word refuses a file whose properties are in any other order.
_ORDER = ("rFonts", "b", "i", "strike", "color", "sz", "u", "shd", "vertAlign")
_CODE = {"rFonts": '<w:rFonts w:ascii="Courier New" w:hAnsi="Courier New"/>'}
_SIDES = {"l": "", "c": xml.setting("jc", "center"), "r": xml.setting("jc", "right")}
_UNNUMBERED = f"<w:numPr>{xml.setting('numId', 0)}</w:numPr>"
_RULE = '<w:bottom w:val="single" w:sz="4" w:space="0" w:color="C9D0D6"/>'
_CHANGED = '<w:left w:val="single" w:sz="24" w:space="6" w:color="000000"/>'
_BEFORE_BORDERS = re.compile(
    f"<w:pStyle [^>]*+>(?:{KEEP}|<w:pageBreakBefore/>|{_UNNUMBERED})*+(?!<w:pBdr>)"
)
# The number with any verdict, the description, and the maths: as wide as LibreOffice sets it.
_WORKING = (30, 100, 380)
_NARROW = (0,)
_ROWS_KEPT_TOGETHER = 12
_FOR_WIDER_TYPE = 0.88  # of the room, since widths are estimated for the PDF
_TALLEST = 567.0  # points
_MOST_COLUMNS = 63  # that Word allows
_INDENT = 14 * xml.TWIPS


def inked(ink: str, ground: str | None = None) -> dict[str, str]:
    return {"color": xml.setting("color", ink)} | ({"shd": xml.shading(ground)} if ground else {})


def words(text: str, marks: dict[str, str]) -> str:
    return xml.run(text, "".join(marks.get(name, "") for name in _ORDER))


def badge(passed: bool) -> str:
    """A failure is white on dark, so that it stands out in greyscale too."""
    colours = inked(GOOD) if passed else inked(WHITE, BAD)
    return words("PASS" if passed else "FAIL", BOLD | colours)


def _remark(latex: str) -> str:
    """A symbol in a remark is text where it can be, which stays small in LibreOffice too."""
    return "".join(_as_text(each, {}) for each in inline_lines(latex))


def _as_text(item: Math, marks: dict[str, str]) -> str:
    if item.tag == "mrow":
        return "".join(_as_text(each, marks) for each in item.children)
    if item.tag == "msub" and "vertAlign" not in marks:
        base, script = item.children
        return _as_text(base, marks) + _as_text(script, marks | _MARKS["sub"])
    if item.children:
        return inline_equation([item])
    text = " " if item.tag == "mspace" else item.text
    return words(text, marks | (_MARKS["em"] if item.tag == "mi" else {}))


def _bookmark_name(anchor: str) -> str:
    """Word's list of bookmarks leaves out those that begin with an underscore."""
    return "_calc_" + re.sub(r"[^A-Za-z0-9]", "_", anchor)[:26]


def link_to(anchor: str, runs: str) -> str:
    return (
        f'<w:hyperlink w:anchor="{_bookmark_name(anchor)}">{runs}</w:hyperlink>' if anchor else runs
    )


class Content:
    def __init__(self, file: WordFile) -> None:
        self.file, self._bookmarks = file, 0

    def paragraph(self, runs: str, style: str = "Normal", properties: str = "") -> str:
        own = xml.setting("pStyle", self.file.styles[style])
        return f"<w:p><w:pPr>{own}{properties}</w:pPr>{runs}</w:p>"

    def table(self, style: str, shares: Sequence[float], rows: list[str], **options: Any) -> str:
        """With a gap below, or Word would join it to the next table."""
        room = self.file.room * options.pop("part", 1)
        widths = _widths(shares, options.pop("in_points", ()), room)
        made = xml.table(self.file.styles[style], widths, rows, **options)
        return made + self.paragraph("", "CalcGap") if rows else ""

    def bookmarked(self, anchor: str, runs: str) -> str:
        if not anchor:
            return runs
        self._bookmarks += 1
        key = f'w:id="{1000 + self._bookmarks}"'
        name = _bookmark_name(anchor)
        return f'<w:bookmarkStart {key} w:name="{name}"/>{runs}<w:bookmarkEnd {key}/>'

    def inlines(self, items: Text, marks: dict[str, str] | None = None) -> str:
        listed = [items] if isinstance(items, str) else items
        runs = "".join(self._inline(each, marks or {}) for each in listed)
        # Word centres an equation that is alone in its paragraph.
        return runs + xml.run(" ") if len(listed) == 1 and runs.startswith("<m:") else runs

    def _inline(self, item: Inline, marks: dict[str, str]) -> str:
        if isinstance(item, str):
            return words(item.replace("\n", " "), marks)
        if "break" in item:
            return xml.run("\n")
        if "math" in item:
            return inline_equation(inline_lines(item["math"]))
        if "code" in item:
            return words(item["code"], marks | _CODE)
        if "picture" in item:
            return self.picture(item, item.get("alt", ""))
        if "link" in item:
            if item["link"].startswith("#"):
                return link_to(item["link"][1:], self.inlines(item["text"], marks))
            runs = self.inlines(item["text"], marks | _MARKS["u"])
            address = self.file.address(self.file.document.part, item["link"])
            return f'<w:hyperlink r:id="{address}">{runs}</w:hyperlink>'
        if "ink" in item:
            return self.inlines(
                item["text"], marks | inked(item["ink"][1:], (item["ground"] or "")[1:])
            )
        return "" if "room" in item else self.inlines(item["text"], marks | _MARKS[item["style"]])

    def picture(self, item: Image, alt: str) -> str:
        return self.file.drawing(self.file.document.part, item, alt, (self.file.room, _TALLEST))

    def figure(self, item: Figure) -> str:
        drawn = self.picture(item, item["caption"])
        caption = item["caption"] and self.paragraph(self.inlines(item["caption"]), "Caption")
        return self.paragraph(drawn, "CalcFigure", KEEP * bool(caption)) + caption

    def blocks(self, items: Sequence[Block], style: str = "Normal", depth: int = 0) -> str:
        made = []
        for item, following in zip(
            items, [*(each["type"] for each in items[1:]), ""], strict=False
        ):
            block = self._block(item, style, depth, is_lead=following == "table")
            is_marked = item.get("changed") and item["type"] != "table"
            made.append(_with_bar(block) if is_marked else block)
        return "".join(made)

    def _block(self, item: Block, style: str, depth: int, *, is_lead: bool) -> str:
        match item["type"]:
            case "heading":
                return self._heading(item)
            case "paragraph" if item.get("small"):
                return self.paragraph(self.inlines(item["text"]), "CalcNote")
            case "paragraph":
                indent = f'<w:ind w:left="{depth * _INDENT}"/>' * bool(depth)
                kept = KEEP * item.get("sticky", is_lead)
                return self.paragraph(self.inlines(item["text"]), style, kept + indent)
            case "list":
                return "".join(
                    self._entry(entry, "•" if item["start"] is None else f"{n}.", depth + 1)
                    for n, entry in enumerate(item["entries"], item["start"] or 0)
                )
            case "quote":
                return self.blocks(item["content"], "Quote", depth)
            case "code":
                return self.paragraph(xml.run(item["text"]), "CalcCode")
            case "rule":
                return self.paragraph("", "CalcGap", f"<w:pBdr>{_RULE}</w:pBdr>")
            case "math":
                return self._displayed(displayed_rows(item["latex"]))
            case "table":
                return self.data(item)
            case "lines":
                rows = list(map(self._line, item["lines"]))
                return self.table("CalcWorking", _WORKING, rows, in_points=_NARROW)
            case "figure":
                return self.figure(item)

    def _heading(self, item: Heading) -> str:
        """Steps keep their numbers, by which lines are cited, whatever numbering the style has."""
        number = xml.run(f"{item['number']}\u2002") if item.get("number") else ""
        runs = self.bookmarked(item.get("anchor", ""), number + self.inlines(item["text"]))
        properties = "<w:pageBreakBefore/>" * item.get("new_page", False) + _UNNUMBERED
        return self.paragraph(runs, f"Heading{min(max(item['level'] - 1, 1), 5)}", properties)

    def _entry(self, entry: list[Block], mark: str, depth: int) -> str:
        runs = xml.run(f"{mark}\t")
        if entry and (lead := entry[0])["type"] == "paragraph":
            runs, entry = runs + self.inlines(lead["text"]), entry[1:]
        hanging = f'<w:ind w:left="{depth * _INDENT}" w:hanging="{_INDENT}"/>'
        first = self.paragraph(runs, "ListParagraph", hanging)
        return first + self.blocks(entry, "ListParagraph", depth)

    def _displayed(self, rows: list[tuple[list[Math], str]]) -> str:
        has_tags = any(tag for _, tag in rows)
        room = self.file.room * (0.89 if has_tags else 1)
        made = [
            [
                self.paragraph(displayed_equation(lines, room), "CalcEquation"),
                self.paragraph(xml.run(tag), "CalcCell", _SIDES["r"]),
            ]
            for lines, tag in rows
        ]
        if not has_tags:
            return "".join(equation for equation, _ in made)
        return self.table("CalcWorking", (9, 1), [xml.table_row(map(xml.cell, r)) for r in made])

    def data(self, item: Table) -> str:
        count, sides = len(item["align"]), [_SIDES[each] for each in item["align"]]
        if count > _MOST_COLUMNS:
            return "".join(map(self.data, _halves(item)))
        rows = []
        if has_header := any(map(any, item["header"])):
            titles = zip(item["header"], sides, strict=True)
            cells = (xml.cell(self.paragraph(self.inlines(t), "CalcColumn", s)) for t, s in titles)
            rows.append(xml.table_row(cells, is_header=True))
        is_short = len(item["rows"]) <= _ROWS_KEPT_TOGETHER
        for place, row in enumerate(item["rows"], 1):
            kept = KEEP * (is_short and place < len(item["rows"]))
            if len(row) < count:
                title = self.paragraph(self.inlines(row[0], BOLD), "CalcCell", KEEP)
                rows.append(xml.table_row([xml.cell(title, count, xml.shading("EAF0F5"))]))
            else:
                texts = zip(map(self.inlines, row), sides, strict=False)
                cells = (xml.cell(self.paragraph(t, "CalcCell", kept + s)) for t, s in texts)
                rows.append(xml.table_row(cells))
            if item.get("changed") or place - 1 in item.get("changed_rows", ()):
                rows[-1] = _row_with_bar(rows[-1])
        caption = self.paragraph(self.inlines(item["caption"]), "CalcTableTitle")
        room = _FOR_WIDER_TYPE * self.file.room
        widths = columns_of(item, room)[0]
        part = min(sum(widths) / room, 1)
        made = self.table("CalcTable", widths, rows, part=part, has_header=has_header)
        return caption * bool(item["caption"]) + made

    def _line(self, line: Line) -> str:
        is_check, is_equation = "passed" in line, line["kind"] == "equation"
        kept = KEEP * (not is_equation)
        number = self.bookmarked(line["anchor"], xml.run(line["number"]))
        described = self.inlines(line["description"], BOLD if is_check else {})
        description = self.paragraph(described, "CalcCell", kept)
        if line["clause"]:
            description += self.paragraph(xml.run(line["clause"]), "CalcNote", kept)
        if line["kind"] == "text":
            working = self.paragraph(self.inlines(line["text"]), "CalcCell", kept)
        else:
            room = _widths(_WORKING, _NARROW, self.file.room)[2] - 3
            rows, numbers = working_rows(line)
            equation = filled(displayed_equation(rows, room), numbers)
            working = self.paragraph(equation, "CalcEquation", kept)
        if remarks := self._remarks(line):
            working += self.paragraph(xml.run("\u2003").join(remarks), "CalcNote", kept)
        verdict = self.paragraph(badge(line["passed"]), "CalcCell", kept) if is_check else ""
        cells = [self.paragraph(number, "CalcNote", kept) + verdict, description, working]
        edge = f"<w:tcBorders>{_RULE}</w:tcBorders>" * is_equation
        made = xml.table_row(xml.cell(each, properties=edge) for each in cells)
        return _row_with_bar(made) if line.get("changed") else made

    def _remarks(self, line: Line) -> list[str]:
        """What governs, and where each symbol from an earlier step was set."""
        return [_remark(each) + xml.run(" governs") for each in line.get("governs", ())] + [
            _remark(each["symbol"]) + link_to(each["anchor"], xml.run(f"\xa0({each['place']})"))
            for each in line["earlier"]
        ]


def _widths(shares: Sequence[float], in_points: Sequence[int], room: float) -> list[float]:
    """The columns `in_points` keep their widths whatever the margins, or PASS would wrap."""
    kept = sum(shares[place] for place in in_points)
    scale = max(room - kept, room / 4) / (sum(shares) - kept)
    return [each if place in in_points else each * scale for place, each in enumerate(shares)]


def _with_bar(paragraphs: str) -> str:
    """The mark of what has changed since the last issue."""
    return _BEFORE_BORDERS.sub(rf"\g<0><w:pBdr>{_CHANGED}</w:pBdr>", paragraphs)


def _row_with_bar(row: str) -> str:
    first, end, rest = row.partition("</w:tcPr>")
    if "<w:tcBorders>" not in first:
        first = re.sub("<w:shd|<w:vAlign", r"<w:tcBorders></w:tcBorders>\g<0>", first, count=1)
    return first.replace("<w:tcBorders>", f"<w:tcBorders>{_CHANGED}") + end + rest


def _halves(table: Table) -> list[Table]:
    half = len(table["align"]) // 2
    return [
        table
        | {"header": table["header"][part], "align": table["align"][part]}
        | {"rows": [row[part] or row for row in table["rows"]]}
        for part in (slice(half), slice(half, None))
    ]
