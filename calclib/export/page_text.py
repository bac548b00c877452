"""What a finished sheet shows, page by page, read from its own file. HTML and Word are one page.

Every sheet carries digests of its pages, for `recheck` to compare with later ones, so they must
come out the same for ever. The words only serve to name what changed.
"""

import hashlib
import html
import re
import unicodedata
from codecs import BOM_UTF8
from collections.abc import Iterable, Iterator
from typing import Any
from xml.etree import ElementTree

from calclib.carried import IN_HTML, kind_of, opened_pdf, word_parts

# From one "<" to the next, since ".*?" would stop at each character of the fonts.
_UNSEEN = re.compile(r"<(head|style|script|mphantom)\b(?:[^<]*+<)+?/\1>|<!--.*?-->", re.DOTALL)
_NEW_LINE = re.compile(r'<(?:p|h\d|tr|li|dt|pre|figure|caption|footer)\b|<div class="(?:line|verd)')
_PRINTED_PARTS = re.compile(r"word/(document|header\d*|footer\d*|footnotes|endnotes)\.xml")
_PAGE_NUMBER = re.compile(r"\s*(PAGE|NUMPAGES)\b")
_WORD = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
_MATH = "{http://schemas.openxmlformats.org/officeDocument/2006/math}"
_SIGNS = {"den": ("/", " "), "sub": ("_", " "), "sup": ("^", " "), "rad": ("√", " ")}
_SIGNS |= {"mr": (" ", " "), "bar": ("‾", "")}
# Word stores an equation's signs as they are typed, and sets them afresh when it opens the file.
_AS_TYPED = str.maketrans(
    {"−": "-", "‐": "-", "‑": "-", "′": "'", "″": "''", "∗": "*", "⋅": "·", "∙": "·", "ℎ": "h"}
    | {"\xad": ""}
)


def digests_of(raw: bytes) -> list[str]:
    """Of what draws each page, which a signature or a mere copy leaves as it was."""
    if (kind := kind_of(raw)) == "pdf":
        with opened_pdf(raw) as pdf:
            return list(map(pdf_digest, pdf.pages))
    if kind != "docx":
        return [digest([html_source(raw)])]
    parts = word_parts(raw)  # a signature adds parts of its own, and changes the lists of parts
    return [digest(parts[n] for n in sorted(parts) if n.startswith("word/") and "_rels" not in n)]


def digest(parts: Iterable[bytes]) -> str:
    return hashlib.sha256(b"".join(parts)).hexdigest()


def page_digest(edges: Iterable[float], instructions: bytes, pictures: Iterable[bytes]) -> str:
    return digest([str([round(each) for each in edges]).encode(), instructions.strip(), *pictures])


def pieces_of(raw: bytes) -> list[str]:
    """The lines of an HTML file's source, or a Word file's paragraphs and rows."""
    if kind_of(raw) == "docx":
        return _word_lines(raw)
    return html_source(raw).decode(errors="replace").split("\n")


def words_of(raw: bytes) -> list[list[str]]:
    """The lines of each page."""
    if (kind := kind_of(raw)) != "pdf":
        return [words_in(pieces_of(raw), kind)]
    import pypdfium2

    reader = pypdfium2.PdfDocument(raw)  # forty times as quick at words as pypdf
    try:
        texts = [page.get_textpage().get_text_range(errors="replace") for page in reader]
    finally:
        reader.close()
    return [plain_lines(text.replace("\ufffe", "-")) for text in texts]


def words_in(pieces: list[str], kind: str) -> list[str]:
    if kind == "docx":
        return pieces
    seen = _NEW_LINE.sub(lambda found: "\n" + found[0], _UNSEEN.sub("", " ".join(pieces)))
    return plain_lines(html.unescape(re.sub("<[^>]*>", " ", seen)))


def plain_lines(text: str) -> list[str]:
    """Maths is set in letters of its own, which a terminal may lack."""
    text = re.sub("[\U0001d400-\U0001d7ff]", lambda c: unicodedata.normalize("NFKC", c[0]), text)
    lines = text.replace("\u200b", "").translate(_AS_TYPED).split("\n")
    return [" ".join(words) for line in lines if (words := line.split())]


def unspaced(line: str) -> str:
    """Programs differ in where they see a space, so spaces count only between digits."""
    return re.sub(r"(?<!\d) | (?!\d)", "", line)


def pdf_digest(page: Any) -> str:
    from pikepdf import Stream

    contents = page.get("/Contents", [])
    streams = [contents] if isinstance(contents, Stream) else contents
    instructions = b"\n".join(map(_data, streams))
    return page_digest(map(float, page.cropbox), instructions, _pictures_in(page, ()))


def _pictures_in(owner: Any, within: tuple[Any, ...]) -> Iterator[bytes]:
    pictures = owner.get("/Resources", {}).get("/XObject", {})
    for name in sorted(pictures.keys()) if len(within) < 8 else ():
        if (picture := pictures[name]).objgen not in within:
            yield _data(picture)
            yield from _pictures_in(picture, (*within, picture.objgen))


def _data(stream: Any) -> bytes:
    from pikepdf import PdfError

    try:
        return stream.read_bytes()
    except PdfError:  # a photograph is taken as it is stored
        return stream.read_raw_bytes()


def html_source(raw: bytes) -> bytes:
    """Without its record, and as it was before a copy changed its line endings."""
    source = re.sub(IN_HTML.pattern.encode(), b"", raw.removeprefix(BOM_UTF8))
    return source.replace(b"\r\n", b"\n").strip()


def _word_lines(raw: bytes) -> list[str]:
    texts = {
        name: _word_text(ElementTree.fromstring(content))
        for name, content in word_parts(raw).items()
        if _PRINTED_PARTS.fullmatch(name)
    }
    body = texts.pop("word/document.xml")
    # Word renumbers the headers when it saves, and may repeat one.
    return plain_lines("\n".join([*sorted(set(map(str.strip, texts.values()))), body]))


def _word_text(root: ElementTree.Element) -> str:
    """A line for each paragraph or row, without hidden text and page numbers."""
    said: list[str] = []
    fields: list[str] = []  # the code of each that is open

    def read(element: ElementTree.Element, in_row: bool) -> None:
        name = element.tag.rpartition("}")[2]
        before, after = _SIGNS.get(element.tag.removeprefix(_MATH), ("", ""))
        match name:
            case "t" if not (fields and _PAGE_NUMBER.match(fields[-1])):
                before = element.text or ""
            case "r" if _is_hidden(element):
                return
            case "fldSimple" if _PAGE_NUMBER.match(element.get(f"{_WORD}instr", "")):
                return
            case "fldChar" if element.get(f"{_WORD}fldCharType") == "begin":
                fields.append("")
            case "fldChar" if element.get(f"{_WORD}fldCharType") == "end" and fields:
                fields.pop()
            case "instrText" if fields:
                fields[-1] += element.text or ""
            case "d":  # Word leaves out the usual brackets when it saves
                ends = {each.tag: each.get(f"{_MATH}val", "") for each in element.iterfind("*/*")}
                before, after = ends.get(f"{_MATH}begChr", "("), ends.get(f"{_MATH}endChr", ")")
            case "noBreakHyphen":
                before = "-"
            case "drawing" | "pict":
                before = "[picture]"
            case "p" | "tr" | "tab" | "br":
                after = "\n" if name == "tr" or (name == "p" and not in_row) else " "
        said.append(before)
        for child in element:
            if not child.tag.endswith("Pr"):
                read(child, in_row or name == "tr")
        said.append(after)

    read(root, False)
    return "".join(said)


def _is_hidden(run: ElementTree.Element) -> bool:
    marks = (mark for part in run for mark in part if mark.tag == f"{_WORD}vanish")
    return any(mark.get(f"{_WORD}val") not in ("0", "false") for mark in marks)
