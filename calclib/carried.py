"""The record that a JSON file or a sheet carries. It is data, and never run."""

import html
import io
import json
import re
import zipfile
from collections.abc import Mapping
from typing import Any
from xml.etree import ElementTree

RECORD_NAME = "calclib-record.json"  # under which a sheet carries it
PACKAGE_NAME = "calclib-package.json"  # under which a package carries those of its sheets
PACKAGE_SUBJECT = "calclib package"
RECORD_TAG = f'<meta name="{RECORD_NAME}" content="'
IN_HTML = re.compile(f'{re.escape(RECORD_TAG)}([^"]*)"')
IN_WORD = f"urn:{RECORD_NAME}"
_MOST_BYTES_UNPACKED = 300_000_000


def kind_of(raw: bytes) -> str:
    """The extension that a file should have, by its contents."""
    if raw.startswith((b"%PDF", b"PK")):
        return "pdf" if raw.startswith(b"%PDF") else "docx"
    return "html" if RECORD_TAG.encode() in raw else "json"


def opened_pdf(raw: bytes) -> Any:
    import pikepdf

    return pikepdf.open(io.BytesIO(raw))


def about_pdf(raw: bytes, key: str) -> str:
    with opened_pdf(raw) as pdf:
        return str(pdf.docinfo.get(key, ""))


def word_parts(raw: bytes) -> dict[str, bytes]:
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        if sum(each.file_size for each in archive.infolist()) > _MOST_BYTES_UNPACKED:
            raise ValueError("too large to be a sheet")
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(parts: Mapping[str, bytes | str]) -> bytes:
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return stream.getvalue()


def is_signed_in_word(raw: bytes) -> bool:
    return any(name.startswith("_xmlsignatures/") for name in word_parts(raw))


def carried_record(raw: bytes, name: str = RECORD_NAME) -> Any:
    """As JSON gives it, with its shape unchecked; None if the file holds none."""
    try:
        if raw.startswith(b"%PDF"):
            with opened_pdf(raw) as pdf:
                raw = pdf.attachments[name].get_file().read_bytes()
        elif raw.startswith(b"PK"):
            [raw] = _in_word(word_parts(raw))
        elif found := IN_HTML.search(raw.decode(errors="replace")):
            raw = html.unescape(found[1]).encode()
        record = json.loads(raw)
        if record.get("status") == "pass" and record.get("conditions"):  # as dcb8652 stored it
            record["status"] = "conditional"
        return record
    except Exception:  # each reader has errors of its own for a damaged file
        return None


def why_no_record(raw: bytes) -> str:
    """The cause and the remedy, to follow the file's name."""
    if raw.startswith(b"%PDF") and b"/Encrypt" in raw:
        return "is encrypted, so its record cannot be read. Give a copy that has no password."
    if raw.startswith(b"%PDF") and carried_record(raw, PACKAGE_NAME):
        return "is a package, and holds many records. Give a case's own record or sheet."
    return (
        "holds no calclib record. Give a case's own record or sheet, as calclib wrote it. A "
        "printed copy has none, nor has a package in Word or from release dcb8652."
    )


def _in_word(parts: dict[str, bytes]) -> list[bytes]:
    """A word processor keeps such parts when it saves, but numbers them afresh."""
    items = (parts[name] for name in parts if re.fullmatch(r"customXml/item\d+\.xml", name))
    roots = map(ElementTree.fromstring, items)
    return [(root.text or "").encode() for root in roots if root.tag == f"{{{IN_WORD}}}record"]
