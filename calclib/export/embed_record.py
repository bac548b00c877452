"""Puts the record in a finished sheet, with digests of what its pages then showed."""

import base64
import html
import json
import zlib
from collections.abc import Iterable

from calclib.carried import IN_WORD, RECORD_TAG, carried_record, kind_of, word_parts, zipped
from calclib.export.page_text import (
    digest,
    digests_of,
    html_source,
    page_digest,
    pieces_of,
    unspaced,
)
from calclib.export.pdf.objects import TypstPdf

PAGES = "pages"  # the key that a sheet's record has, and the JSON file has not
MARK_LENGTH = 4
_OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006"
_ITS_KIND = "application/vnd.openxmlformats-officedocument.customXmlProperties+xml"
_PART = "customXml/item1.xml"
_PROPERTIES = "customXml/itemProps1.xml"


def sealed(sheet: bytes, record: str, date: str = "") -> bytes:
    """A finished sheet of any kind, which then carries the record and the account of its pages.

    `date` is the one that it shows, which the record lacks if it was not given.
    """

    def carried(digests: list[str], **more: str) -> str:
        account = json.dumps({"sha256": digests, "date": date, **more})
        return f'{record.removesuffix("}")},"{PAGES}":{account}}}'

    if (kind := kind_of(sheet)) == "pdf":
        pdf = TypstPdf(sheet)
        pdf.join_links()
        pdf.attach(carried([page_digest(*page) for page in pdf.pages()]).encode())
        return pdf.packed()
    if kind == "docx":
        pieces = pieces_of(sheet)
        marks = _marks(unspaced(each).encode() for each in pieces)
        return _in_word(sheet, carried(digests_of(sheet), marks=marks, words=words_digest(pieces)))
    start, tag, rest = sheet.partition(RECORD_TAG.encode())
    record = carried([digest([source := html_source(sheet)])], marks=_marks(source.split(b"\n")))
    return start + tag + html.escape(record).encode() + rest


def _marks(pieces: Iterable[bytes]) -> str:
    return base64.b64encode(b"".join(map(_mark, pieces))).decode()


def _mark(piece: bytes) -> bytes:
    return zlib.crc32(piece).to_bytes(MARK_LENGTH)


def mark_of(piece: str, kind: str) -> bytes:
    """Enough to tell which piece has changed. Whether any has is for the digests to say."""
    return _mark((unspaced(piece) if kind == "docx" else piece).encode())


def words_digest(lines: list[str]) -> str:
    """A word processor rewrites every part of a file that it saves, but keeps this."""
    return digest(unspaced(line).encode() for line in lines)


def is_as_made(raw: bytes) -> bool:
    account = (carried_record(raw) or {}).get(PAGES)
    return isinstance(account, dict) and account.get("sha256") == digests_of(raw)


def _in_word(sheet: bytes, record: str) -> bytes:
    """As a part of the kind that a word processor keeps."""
    parts = word_parts(sheet)
    link = f'<Relationship Id="record" Type="{_OFFICE}/relationships/customXml{{}}" Target="{{}}"/>'
    for name, entry in {
        "[Content_Types].xml": f'<Override PartName="/{_PROPERTIES}" ContentType="{_ITS_KIND}"/>',
        "word/_rels/document.xml.rels": link.format("", f"../{_PART}"),
    }.items():
        parts[name] = parts[name].replace(b"</", f"{entry}</".encode())
    added = {
        _PART: f'<record xmlns="{IN_WORD}">{html.escape(record, quote=False)}</record>',
        _PROPERTIES: '<ds:datastoreItem ds:itemID="{6C1A7C11-B0CA-4C11-B885-A02BCA1C11B0}" '
        f'xmlns:ds="{_OFFICE}/customXml"/>',
        "customXml/_rels/item1.xml.rels": '<Relationships xmlns="http://schemas.openxmlformats.org'
        f'/package/2006/relationships">{link.format("Props", "itemProps1.xml")}</Relationships>',
    }
    return zipped(parts | added)
