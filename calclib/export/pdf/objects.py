"""A PDF just as Typst wrote it, taken apart and packed smaller.

Typst's files are regular enough for patterns. A PDF library takes longer to load, and to copy a
tagged sheet's thousands of objects, than Typst takes to make them.
"""

import re
import zlib
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

_TRAILER = re.compile(rb"trailer\s*<<\s*/Size \d+(.*)>>\s*startxref\s*(\d+)\s*%%EOF\s*\Z", re.S)
_LINK = re.compile(rb"/A<</Type/Action/S/URI/URI\((at:|#)([\w-]+)\)>>")
_REFERENCE = re.compile(rb"(\d+) 0 R")
_START, _END = b"\nstream\n", b"\nendstream"


def _stream(entries: bytes, data: bytes) -> bytes:
    packed = zlib.compress(data, 1)
    return b"<</Length %d/Filter/FlateDecode%s>>%s" % (len(packed), entries, _START + packed + _END)


def _array(owner: bytes, key: bytes) -> list[bytes]:
    return owner.partition(b"/%s[" % key)[2].partition(b"]")[0].split()


class TypstPdf:
    def __init__(self, raw: bytes) -> None:
        trailer = _TRAILER.search(raw, raw.rindex(b"trailer"))
        assert trailer, "Typst has changed how it writes a PDF"
        self._trailer, index = trailer[1], int(trailer[2])
        rows = raw[index : trailer.start()].split()[3:]
        starts = np.array(list(map(int, rows[::3]))) * (np.array(rows[2::3]) == b"n")
        numbers = np.argsort(starts)[np.sum(starts == 0) :].tolist()
        edges = [*starts[numbers].tolist(), index]
        self._header = raw[: edges[0]]
        # Most objects are tags, which are only passed on.
        self._objects, self._tags = dict[int, bytes](), dict[int, bytes]()
        for number, (start, end) in zip(numbers, pairwise(edges), strict=True):
            own = raw[raw.index(b"\n", start) + 1 : raw.rindex(b"\nendobj", start, end)]
            (self._tags if own.startswith(b"<</Type/StructElem") else self._objects)[number] = own

    def pages(self) -> Iterator[tuple[list[float], bytes, list[bytes]]]:
        """The edges, the instructions and the pictures of each."""
        for page in map(self._objects.__getitem__, self._page_numbers()):
            contents = self._data(self._entry(page, b"Contents"))
            yield list(map(float, _array(page, b"MediaBox"))), contents, list(self._pictures(page))

    def attach(self, data: bytes) -> None:
        """In place of the contents of its one attachment."""
        for number, each in self._objects.items():
            entries = each.partition(_START)[0] if each.endswith(_END) else b""
            if kind := re.search(rb"/Type/EmbeddedFile\b.*(?=>>)", entries):
                entries = re.sub(rb"/Filter/\w+", b"", kind[0])
                entries = re.sub(rb"/Size \d+", b"/Size %d" % len(data), entries)
                self._objects[number] = _stream(entries, data)

    def join_links(self) -> None:
        """Turns a link to "at:name" into a named place, and one to "#name" into a jump there.

        Typst's own links to labels make it lay the sheet out twice.
        """
        places: dict[bytes, bytes] = {}
        links = {n: found for n, each in self._objects.items() if (found := _LINK.search(each))}
        for number in self._page_numbers():
            start, key, rest = self._objects[number].partition(b"/Annots[")
            listed, _, end = rest.partition(b"]")
            kept = []
            for each in map(int, _REFERENCE.findall(listed)):
                if each in links and links[each][1] == b"at:":
                    left, _, _, top = _array(self._objects.pop(each), b"Rect")
                    places[links.pop(each)[2]] = b"[%d 0 R/XYZ %s %s 0]" % (number, left, top)
                else:
                    kept.append(b"%d 0 R" % each)
            self._objects[number] = start + (key and key + b" ".join(kept) + b"]" + end)
        for number, link in links.items():
            jump = b"/Dest" + places[link[2]] if link[2] in places else b""
            joined = self._objects[number].replace(link[0], jump)
            self._objects[number] = joined.replace(b"/Contents(#%s)" % link[2], b"")
        named = b"/Dests<<%s>>" % b"".join(b"/%s%s" % each for each in places.items())
        root = int(self._trailer.partition(b"/Root ")[2].split()[0])
        self._objects[root] = self._objects[root][:-2] + named + b">>"

    def packed(self) -> bytes:
        """With all but the streams compressed together, which halves a tagged PDF."""
        small = {n: each for n, each in self._objects.items() if not each.endswith(_END)}
        large = {n: each for n, each in self._objects.items() if n not in small}
        links = {n: small.pop(n) for n in [*small] if small[n].startswith(b"<</Type/Annot")}
        kinds = list(filter(None, [small, links, self._tags]))
        holder = max(*self._objects, *self._tags)
        index = np.zeros(
            holder + len(kinds) + 2, dtype=[("kind", "u1"), ("within", ">u4"), ("place", ">u4")]
        )
        index["place"] = 65535  # of those that are free
        # Links and tags go apart, so that whatever reads only the pages need not unpack them.
        for own in kinds:
            numbers = np.fromiter(own, int, len(own))
            sizes = np.fromiter(map(len, own.values()), int, len(own)) + 1
            places = np.column_stack([numbers, np.cumsum(sizes) - sizes]).ravel().tolist()
            contents = b"%d " * len(places) % tuple(places)
            about = b"/Type/ObjStm/N %d/First %d" % (len(own), len(contents))
            large[holder := holder + 1] = _stream(about, contents + b"\n".join(own.values()))
            index[numbers] = 2, holder, 0
            index["place"][numbers] = np.arange(len(own))
        made = bytearray(self._header)
        for number, each in large.items():
            index[number] = 1, len(made), 0
            made += b"%d 0 obj\n%s\nendobj\n" % (number, each)
        index[holder + 1] = 1, len(made), 0
        about = b"/Type/XRef/W[1 4 4]/Size %d%s" % (holder + 2, self._trailer)
        table = b"%d 0 obj\n%s\nendobj\n" % (holder + 1, _stream(about, index.tobytes()))
        return bytes(made + table + b"startxref\n%d\n%%%%EOF\n" % len(made))

    def _page_numbers(self) -> list[int]:
        tree = self._entry(self._entry(self._trailer, b"Root"), b"Pages")
        return list(map(int, _REFERENCE.findall(tree)))

    def _entry(self, owner: bytes, key: bytes) -> bytes:
        """The object that a key refers to. One that is written in place is found in its owner."""
        found = re.search(rb"/%s (\d+) 0 R" % key, owner)
        return self._objects[int(found[1])] if found else owner

    def _pictures(self, owner: bytes) -> Iterator[bytes]:
        resources = self._entry(owner.partition(_START)[0], b"Resources")
        listed = resources.partition(b"/XObject<<")[2].partition(b">>")[0]
        for _, number in sorted(re.findall(rb"/(\w+) (\d+) 0 R", listed)):
            yield self._data(picture := self._objects[int(number)])
            yield from self._pictures(picture)

    @staticmethod
    def _data(stream: bytes) -> bytes:
        entries, _, data = stream.removesuffix(_END).partition(_START)
        return zlib.decompress(data) if b"/FlateDecode" in entries else data
