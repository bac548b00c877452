"""A package's PDF: its pages, bookmarks and links, and the records that it carries."""

import io
import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path

import pikepdf
from pikepdf import Array, Dictionary, Name, OutlineItem, Page, Pdf

from calclib.account import Place
from calclib.account.digests import file_digest
from calclib.carried import PACKAGE_NAME, PACKAGE_SUBJECT, opened_pdf
from calclib.export.embed_record import PAGES
from calclib.export.page_text import pdf_digest
from calclib.export.pdf.sheet import compiled
from calclib.files import read_bytes
from calclib.review.markups import marks_on
from calclib.review.parts import Item, job_folder
from calclib.review.records import LinkedCases
from calclib.sheet.blocks import FORMAT, Json, anchor_of

_TO_ITEM = "calclib:"  # how the contents mark a link, until the page that it leads to is there
_CITATION = (0, -8, 113, 3)  # points: its box, from the spot that its sheet has marked
_ABOVE = 24  # points that show over a line that a link leads to


@dataclass
class _Bound:
    """What is kept of an item's own PDF. Its pages are counted from the first after the front."""

    pages: range
    # The last of the bookmarks so far.
    bookmark: tuple[int, int] | None
    # By its anchor, the page of each line, row or room, and how far across and down it lies.
    spots: dict[str, tuple[int, float, float]] = field(default_factory=dict)
    version: str = "1.7"


def bound_pdf(front: Json, items: list[Item], folder: Path) -> bytes:
    """`folder` is where it will lie."""
    pdf = pikepdf.new()
    has_links = any(_linked(each.record) for each in items if each.record)
    sheets: list[Page] = []
    bound = [_append(pdf, sheets, each, with_spots=has_links) for each in items]
    text = json.dumps(front | {"before": [each.pages.start for each in bound]}, ensure_ascii=False)
    own = _copied(pdf, opened_pdf(compiled("package.typ", text.encode(), text)))
    pdf.Root.Pages.Kids = Array([each.obj for each in own + sheets])
    pdf.Root.Pages.Count = len(own + sheets)
    _link_contents(own, [sheets[each.pages.start] if each.pages else own[0] for each in bound])
    _bookmark(pdf, front["rows"], bound, sheets)
    _stamp(pdf, own, sheets, list(_citations(items, bound, len(own))))
    home = Place.of(job_folder(folder) or folder)
    carried = {
        "format": FORMAT,
        "revision": dict(front["fields"])["Revision"],
        "items": [
            _carried(item, row["named"], home)
            | {"pages": [len(own) + each.pages.start + 1, len(each.pages)]}
            for item, row, each in zip(items, front["rows"], bound, strict=True)
        ],
        PAGES: {"sha256": list(map(pdf_digest, own + sheets)), "bound_with": list(marks_on(pdf))},
    }
    pdf.attachments[PACKAGE_NAME] = json.dumps(carried, separators=(",", ":")).encode()
    pdf.docinfo.update({"/Title": front["title"], "/Subject": PACKAGE_SUBJECT})
    pdf.Root.PageMode = Name.UseOutlines
    return _saved(pdf, max(each.version for each in bound))


def _saved(pdf: Pdf, version: str) -> bytes:
    """Each stamped page is compressed again, which is slow at the usual level."""
    pikepdf.settings.set_flate_compression_level(2)
    try:
        packing = pikepdf.ObjectStreamMode.generate
        pdf.save(content := io.BytesIO(), min_version=version, object_stream_mode=packing)
    finally:
        pikepdf.settings.set_flate_compression_level(-1)
    return content.getvalue()


def _copied(pdf: Pdf, source: Pdf) -> list[Page]:
    """They are left out of its list of pages, which pikepdf goes through for each that it adds."""
    pdf.add_pages_from(source)
    pages = list(pdf.pages)
    del pdf.pages[:]
    return pages


def _append(pdf: Pdf, sheets: list[Page], item: Item, *, with_spots: bool) -> _Bound:
    """One at a time, since a hundred open sheets would fill a gigabyte."""
    bound = _Bound(range(start := len(sheets), start), None)
    if item.path:
        with opened_pdf(read_bytes(item.path)) as source:
            if not item.record:  # its pages may share one list of all its pictures
                source.remove_unreferenced_resources()
            elif with_spots:
                for name, (page, _, x, y, _) in source.Root.get("/Dests", {}).items():
                    down = float(page.MediaBox[3] - y)
                    bound.spots[name[1:]] = start + Page(page).index, float(x), down
            sheets += _copied(pdf, source)
            bound.pages = range(start, len(sheets))
            bound.version = max(bound.version, source.pdf_version)
    last = pdf.Root.get("/Outlines", Dictionary()).get("/Last")
    bound.bookmark = None if last is None else last.objgen
    return bound


def _carried(item: Item, named: str, home: Place) -> Json:
    """`folder` is where the record's paths start from."""
    record = item.record and {k: v for k, v in item.record.items() if k != "lines"}
    return {
        "label": item.label,
        "named": named,
        "folder": home.name_of(item.path.parent) if item.path and record else "",
        "sha256": file_digest(item.path) if item.path and not record else None,
        "record": record,
    }


def _link_contents(front: list[Page], firsts: list[Page]) -> None:
    for link in (each for page in front for each in page.get("/Annots", ())):
        if (address := str(link.get("/A", Dictionary()).get("/URI", ""))).startswith(_TO_ITEM):
            del link["/A"]
            link.Dest = _view(firsts[int(address.removeprefix(_TO_ITEM))])


def _view(page: Page, down: float = 0) -> Array:
    return Array([page.obj, Name.XYZ, None, float(page.cropbox[3]) - max(down, 0), None])


def _bookmark(pdf: Pdf, rows: list[Json], bound: list[_Bound], sheets: list[Page]) -> None:
    """Each item's own headings go under one bookmark, with its verdict."""
    with pdf.open_outline() as outline:
        headings = outline.root[:]
        places = {each.obj.objgen: n for n, each in enumerate(headings, 1) if each.obj}
        cuts = [0, *(places[each.bookmark] if each.bookmark else 0 for each in bound)]
        outline.root[:] = headings[cuts[-1] :]
        for row, each, (start, end) in zip(rows, bound, pairwise(cuts), strict=True):
            for page in each.pages[:1]:
                mark = OutlineItem(f"{row['named']}: {row['verdict']}", _view(sheets[page]))
                mark.children, mark.is_closed = headings[start:end], True
                outline.root.append(mark)


def _linked(record: Json) -> dict[str, Json]:
    """The source of each input that a link gave."""
    sources = {name: each.get("source") or {} for name, each in record["inputs"].items()}
    return {name: source for name, source in sources.items() if "taken" in source}


def _citations(items: list[Item], bound: list[_Bound], front: int) -> Iterator[Json]:
    """For each linked value: where its sheet has left room, the words, and where they lead."""
    sheets = [
        (item.record, item.path.parent, each)
        for item, each in zip(items, bound, strict=True)
        if item.record and item.path
    ]
    cases = LinkedCases((record, folder) for record, folder, _ in sheets)
    for record, folder, own in sheets:
        for name, source in _linked(record).items():
            if not (room := own.spots.get(anchor_of("cites", name))):
                continue
            link = record["inputs"][source["through"]]["source"]["record"]
            if (found := cases.place_of(link, folder)) is None:
                yield {"room": room, "text": "not in this package"}
                continue
            linked, _, other = sheets[found]
            cited = source["taken"][:2][-1]  # of a table's lists, the first only says where
            _, place, anchor = linked.get("origins", {}).get(cited, ("", "", ""))
            if anchor not in other.spots:  # that sheet does not print it
                place = "its sheet"
            page, _, down = other.spots.get(anchor, (other.pages.start, 0, 0))
            text = f"{place}, package page {front + page + 1}"
            yield {"room": room, "text": text, "to": (page, down - _ABOVE)}


def _stamp(pdf: Pdf, front: list[Page], sheets: list[Page], citations: list[Json]) -> None:
    """Lays the running numbers and the citations over the pages."""
    pages = front + sheets
    boxes = [pikepdf.Rectangle(page.cropbox) for page in pages]
    wanted: list[Json] = [
        {"size": [box.width, box.height][:: -1 if page.rotation % 180 else 1], "citations": []}
        for page, box in zip(pages, boxes, strict=True)
    ]
    for each in citations:
        number, x, down = each["room"]
        wanted[len(front) + number]["citations"].append([x, down, each["text"]])
        if "to" in each:
            page, y = sheets[number], boxes[len(front) + number].ury - down
            link = Dictionary(
                Type=Name.Annot,
                Subtype=Name.Link,
                Border=[0, 0, 0],
                Rect=[at + by for at, by in zip((x, y, x, y), _CITATION, strict=True)],
                Dest=_view(sheets[each["to"][0]], each["to"][1]),
            )
            page.Annots = [*page.get("/Annots", ()), pdf.make_indirect(link)]
    text = json.dumps(wanted, ensure_ascii=False)
    with opened_pdf(compiled("page_numbers.typ", text.encode(), text)) as stamps:
        for page, box, stamp in list(zip(pages, boxes, stamps.pages, strict=True))[1:]:
            page.add_overlay(stamp, box)
