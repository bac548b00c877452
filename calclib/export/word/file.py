"""An empty Word document to fill: with calclib's styles, or with an office's own."""

import base64
import io
import zipfile
from functools import cache, lru_cache
from typing import Any

import docx
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Mm

from calclib.carried import word_parts, zipped
from calclib.errors import InputError
from calclib.export.html.layouts import layouts
from calclib.export.pdf.compiler import run_typst
from calclib.export.word.reference import empty
from calclib.export.word.xml import escaped
from calclib.sheet.content import Image

_PAPERS = {"A4": (210, 297), "Letter": (215.9, 279.4)}
_TEMPLATE = CONTENT_TYPE.WML_DOCUMENT_MAIN.replace(".document.", ".template.")
_PIXELS_AN_INCH = 220
_EMU = 12700  # in a point
_SPACES, _BODY = nsdecls("w", "m", "r", "wp", "a", "pic"), "<!--the body-->"


def parsed(xml: str) -> list[Any]:
    return list(parse_xml(f"<w:body {_SPACES}>{xml}</w:body>"))


class WordFile:
    """`reference` is a Word file in base64. Its styles, margins, headers and footers are kept."""

    def __init__(self, paper: str, reference: str = "") -> None:
        self.document = _opened(base64.b64decode(reference) if reference else _blank())
        self.section = self.document.sections[-1]
        if not (reference and self.section.page_width and self.section.left_margin is not None):
            _set_page(self.section, paper)
        empty(self.document)
        self.styles = _with_our_styles(self.document.styles.element)
        self._pictures, self._body = 0, list[bytes]()

    @property
    def room(self) -> float:
        """Between the margins, in points."""
        section = self.section
        return (section.page_width - section.left_margin - section.right_margin) / _EMU

    def headers(self) -> list[Any]:
        """Each that some page has."""
        found = [self.section.header]
        found += [self.section.first_page_header] * self.section.different_first_page_header_footer
        found += [self.section.even_page_header] * (
            self.document.settings.odd_and_even_pages_header_footer
        )
        return found

    def drawing(self, part: Any, item: Image, words: str, box: tuple[float, float]) -> str:
        """A picture in a run, no larger than the box. `part` is the body's or a header's."""
        data = _bitmap(item["picture"], item["format"], min(item["width"], box[0]))
        link, image = part.get_or_add_image(io.BytesIO(data))
        shape = image.px_width / image.px_height
        width = min(item["width"], box[0], box[1] * shape)
        size = f'cx="{round(width * _EMU)}" cy="{round(width / shape * _EMU)}"'
        self._pictures += 1
        name = f'id="{1000 + self._pictures}" name="Picture {self._pictures}"'
        return (
            '<w:r><w:drawing><wp:inline distT="0" distB="0" distL="0" distR="0">'
            f'<wp:extent {size}/><wp:docPr {name} descr="{escaped(words)}"/>'
            "<a:graphic><a:graphicData "
            'uri="http://schemas.openxmlformats.org/drawingml/2006/picture"><pic:pic><pic:nvPicPr>'
            f"<pic:cNvPr {name}/><pic:cNvPicPr/></pic:nvPicPr><pic:blipFill>"
            f'<a:blip r:embed="{link}"/>'
            "<a:stretch><a:fillRect/></a:stretch></pic:blipFill><pic:spPr><a:xfrm>"
            f'<a:off x="0" y="0"/><a:ext {size}/></a:xfrm><a:prstGeom prst="rect"><a:avLst/>'
            "</a:prstGeom></pic:spPr></pic:pic></a:graphicData></a:graphic></wp:inline>"
            "</w:drawing></w:r>"
        )

    def address(self, part: Any, link: str) -> str:
        return part.relate_to(link, RELATIONSHIP_TYPE.HYPERLINK, is_external=True)

    def add(self, xml: str) -> None:
        """To the body, which stays text: moving a table between trees takes its length squared."""
        self._body.append(xml.encode())

    def content(self, title: str, author: str = "", subject: str = "") -> bytes:
        facts = self.document.core_properties
        for element in list(facts._element):
            facts._element.remove(element)
        for name, text in (("title", title), ("author", author), ("subject", subject)):
            setattr(facts, name, "".join(filter(str.isprintable, text))[:255])
        old, part = self.document.element, self.document.part
        new: Any = parse_xml(f"<w:document {_SPACES}><w:body>{_BODY}</w:body></w:document>")
        part._element = new
        new.body.append(old.body.sectPr)
        new[:0] = old.findall(qn("w:background"))
        self.document.save(stream := io.BytesIO())
        parts, name = word_parts(stream.getvalue()), part.partname.membername
        start, _, end = parts[name].partition(_BODY.encode())
        return zipped(parts | {name: b"".join([start, *self._body, end])})


def _opened(raw: bytes) -> Any:
    try:
        with zipfile.ZipFile(io.BytesIO(raw)) as given:
            kinds = given.read("[Content_Types].xml").decode()
            if _TEMPLATE in kinds:  # python-docx opens no .dotx, which differs only in this
                with zipfile.ZipFile(stream := io.BytesIO(), "w") as copy:
                    for name in set(given.namelist()) - {"[Content_Types].xml"}:
                        copy.writestr(name, given.read(name))
                    kinds = kinds.replace(_TEMPLATE, CONTENT_TYPE.WML_DOCUMENT_MAIN)
                    copy.writestr("[Content_Types].xml", kinds)
                raw = stream.getvalue()
        document = docx.Document(io.BytesIO(raw))
        document.element.body.get_or_add_sectPr()
    except Exception as error:  # of zipfile, lxml and python-docx, which share no base class
        raise InputError(
            "word_styles: the file is not a Word document. Give a .docx or .dotx file that has "
            "no macros and no password."
        ) from error
    return document


def _set_page(section: Any, paper: str) -> None:
    section.page_width, section.page_height = map(Mm, _PAPERS[paper])
    section.left_margin = section.right_margin = section.bottom_margin = Mm(15)
    section.top_margin, section.header_distance, section.footer_distance = Mm(17), Mm(10), Mm(8)


@cache
def _our_styles() -> str:
    return layouts().get_template("word_styles.xml").render().strip()


@cache
def _blank() -> bytes:
    """python-docx's own has 900 kB of styles, and opens in Word's compatibility mode."""
    document = docx.Document()
    document.styles.element[:] = list(parse_xml(_our_styles()))
    for link in list(document.part.rels.values()):
        if link.reltype == RELATIONSHIP_TYPE.NUMBERING:
            del document.part.rels[link.rId]
    for mode in document.settings.element.xpath(".//*[@w:name='compatibilityMode']"):
        mode.set(qn("w:val"), "15")
    empty(document)
    document.save(stream := io.BytesIO())
    return stream.getvalue()


def _with_our_styles(styles: Any) -> dict[str, str]:
    """Adds those that it lacks, and gives its own key for each of ours.

    Names are the same in every language of Word, but keys are not: Heading1 may be berschrift1.
    """
    keys = {str(each.name_val).lower(): each.styleId for each in styles.style_lst}
    ours: list[Any] = parse_xml(_our_styles()).findall(qn("w:style"))
    own = {each.styleId: keys.get(each.name_val.lower(), each.styleId) for each in ours}
    for style in ours:
        if style.name_val.lower() not in keys:
            style.basedOn_val = own.get(style.basedOn_val)
            styles.append(style)
    return own


@lru_cache(maxsize=32)
def _bitmap(encoded: str, kind: str, width: float) -> bytes:
    data = base64.b64decode(encoded)
    if kind != "svg":
        return data
    source = (
        '#set page(width: auto, height: auto, margin: 0pt)\n#set text(font: "Noto Sans")\n'
        f'#image("picture.svg", width: {max(width, 1)}pt)'
    )
    return run_typst(
        source.encode(),
        {"picture.svg": data},
        data.decode(errors="replace"),
        format="png",
        ppi=_PIXELS_AN_INCH,
    )
