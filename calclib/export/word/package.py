"""Word sheets bound into one Word file, each a section with its own title block."""

import base64
import io
from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any

import docx
from docx.opc.packuri import PackURI
from docx.oxml.ns import qn
from lxml import etree

from calclib.export.word import xml
from calclib.export.word.content import BAD, BOLD, GOOD, WHITE, Content, inked, link_to, words
from calclib.export.word.file import WordFile, parsed
from calclib.export.word.sheet import labelled, notice
from calclib.sheet.blocks import Json

_LOOKS = {"pass": inked(GOOD), "conditional": inked("5B3F9E"), "fail": inked(WHITE, BAD)}


def word_package(front: Json, sheets: Sequence[bytes | None], subject: str) -> bytes:
    """`front` has a row for each case. The styles are those of the first sheet."""
    first = next(filter(None, sheets), b"")
    file = WordFile("Letter" if front["letter"] else "A4", base64.b64encode(first).decode())
    content = Content(file)
    file.add(_cover(content, front))
    body, numbers = file.document.element.body, count(1)
    _renumber(file.document, numbers)
    for number, raw in enumerate(sheets, 1):
        if raw:
            [last] = parsed(content.paragraph("", "CalcGap"))
            last.pPr.append(body.sectPr)  # which ends the section before
            sheet = docx.Document(io.BytesIO(raw))
            own = _adopted(sheet, file.document.part, f"s{number}_")
            [mark] = parsed(content.paragraph(content.bookmarked(f"case{number}", "")))
            own[0].extend(mark[1:])
            _renumber(sheet, numbers)
            body.append(own.sectPr)
            file.add("".join(etree.tostring(each, encoding=str) for each in (last, *own)))
            own.clear()  # its pictures keep it alive
    return file.content(front["title"], subject=subject)


def _cover(content: Content, front: Json) -> str:
    fields = [*front["fields"], ["Date", front["date"]]]
    cells = [labelled(content, label, xml.run(value)) for label, value in fields]
    rows = [xml.table_row(cells[start : start + 3]) for start in range(0, len(cells), 3)]
    made = content.paragraph(xml.run(front["title"]), "Title")
    made += content.table("CalcTitleBlock", (1, 1, 1), rows)
    alarm = inked(WHITE, BAD) if front["look"] == "fail" else {}
    made += content.paragraph(words(front["verdict"], alarm), "CalcVerdict")
    made += content.paragraph(xml.run(" ".join([f"{front['tally']}.", *front["said"]])))
    for number, each in enumerate(front["conditions"], 1):
        made += notice(content, "Condition", f"{number}, for {each['cases']}: {each['text']}")
    titles = ("Calculation", "Verdict", "Utilisation", "Governing check")
    header = (xml.cell(content.paragraph(xml.run(each), "CalcColumn")) for each in titles)
    rows = [xml.table_row(header, is_header=True)]
    for number, row in enumerate(front["rows"], 1):
        texts = [
            link_to(f"case{number}" * row["is_bound"], xml.run(row["named"])),
            words(row["verdict"], BOLD | _LOOKS.get(row["look"], {})),
            xml.run(row["utilisation"]),
            xml.run(f"{row['governing']}\n{row['remarks']}".strip()),
        ]
        rows.append(xml.table_row(xml.cell(content.paragraph(t, "CalcCell")) for t in texts))
    return made + content.table("CalcTable", (190, 90, 55, 175), rows, has_header=True)


def _adopted(sheet: Any, target: Any, prefix: str) -> Any:
    """Its body, with the parts that it uses and its bookmarks renamed so that none clash."""
    for part in list(sheet.part.package.iter_parts()):
        part.partname = PackURI(
            f"{part.partname.baseURI}/{prefix}{part.partname.filename}".replace("//", "/")
        )
    body = sheet.element.body
    for key in body.xpath(".//@r:*"):
        link = sheet.part.rels[key]
        other = link.target_ref if link.is_external else link.target_part
        target.rels.add_relationship(link.reltype, other, prefix + key, link.is_external)
        key.getparent().set(key.attrname, prefix + key)
    # Sheets made with different reference documents may have other keys for the same styles.
    keys = {str(each.name_val).lower(): each.styleId for each in target.styles.element.style_lst}
    own = {each.styleId: str(each.name_val).lower() for each in sheet.styles.element.style_lst}
    others = {key: keys[name] for key, name in own.items() if keys.get(name, key) != key}
    for element in body.iter(qn("w:pStyle"), qn("w:tblStyle")) if others else ():
        key = element.get(qn("w:val"))
        element.set(qn("w:val"), others.get(key, key))
    for tag, name in (("w:bookmarkStart", qn("w:name")), ("w:hyperlink", qn("w:anchor"))):
        for element in (each for each in body.iter(qn(tag)) if name in each.attrib):
            element.set(name, f"_{prefix}{element.get(name)}")
    return body


def _renumber(document: Any, numbers: Iterator[int]) -> None:
    """Word calls a file damaged if two pictures or two bookmarks share a number."""
    parts = [each for each in document.part.package.iter_parts() if hasattr(each, "element")]
    for part in parts:
        opened: dict[str, str] = {}
        for each in part.element.iter(qn("wp:docPr"), qn("w:bookmarkStart"), qn("w:bookmarkEnd")):
            key = "id" if each.tag == qn("wp:docPr") else qn("w:id")
            if each.tag == qn("w:bookmarkEnd"):
                each.set(key, opened.pop(each.get(key), "0"))
            else:
                opened[each.get(key)] = number = str(next(numbers))
                each.set(key, number)
