"""The fonts that ship with calclib, and the characters that they lack."""

import base64
import re
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import chain, islice
from pathlib import Path
from typing import Any

import typst

_FOLDER = Path(__file__).with_name("font_files")
# The others are known to be in our fonts, which are slow to read.
UNUSUAL = re.compile("[^\0-\xffΑ-ΡΣ-Ωα-ω–—‘’“”•…′″⁰⁴-⁹⁻₀-₉−√≈≠≤≥]")
_MOST_NAMED = 12
# File, CSS family, weight and style.
_FACES = [
    ("NotoSans-Regular", "Sheet", 400, "normal"),
    ("NotoSans-Bold", "Sheet", 700, "normal"),
    ("NotoSans-Italic", "Sheet", 400, "italic"),
    ("STIXTwoMath-Regular", "Sheet Math", 400, "normal"),
]
_DEVANAGARI_FACES = [
    ("NotoSansDevanagari-Regular", "Sheet Devanagari", 400, "normal"),
    ("NotoSansDevanagari-Bold", "Sheet Devanagari", 700, "normal"),
]


@cache
def _shipped_characters() -> set[int]:
    from fontTools.ttLib import TTFont

    found: set[int] = set()
    for path in _FOLDER.glob("*-Regular.ttf"):
        with TTFont(path, lazy=True) as font:
            found.update(font.getBestCmap() or ())
    return found


def _beyond_shipped(text: str) -> set[int]:
    rare = set(UNUSUAL.findall(text))
    visible = {ord(c) for c in rare if unicodedata.category(c) not in ("Cc", "Cf", "Zs")}
    return visible and visible - _shipped_characters()


@cache
def _typst_fonts(with_system: bool) -> typst.Fonts:
    return typst.Fonts(include_system_fonts=with_system, font_paths=[_FOLDER])


def typst_fonts(text: str) -> typst.Fonts:
    """The machine's fonts are slow to scan, so they come in only when the text needs them."""
    return _typst_fonts(bool(_beyond_shipped(text)))


@lru_cache(maxsize=256)
def missing_glyphs(text: str) -> str:
    """The first few characters that no font, shipped or installed, can draw."""
    return "".join(map(chr, islice(_not_drawn(sorted(_beyond_shipped(text))), _MOST_NAMED)))


def _not_drawn(codes: list[int]) -> Iterator[int]:
    """Typst is asked, by halves. Reading each installed font here would take gigabytes."""
    if codes and not _are_drawn(codes):
        half = len(codes) // 2
        yield from chain(_not_drawn(codes[:half]), _not_drawn(codes[half:])) if half else codes


def _are_drawn(codes: list[int]) -> bool:
    source = " ".join(f"\\u{{{code:x}}}" for code in codes)
    files: Any = {"main.typ": source.encode()}
    try:
        made = typst.compile(files, font_paths=_typst_fonts(True), pdf_standards="a-3b")
    except typst.TypstError:
        return False
    return b"LastResort" not in made  # which claims every character, and draws a box for each


@cache
def _font_face(file: str, family: str, weight: int, style: str) -> str:
    data = base64.b64encode((_FOLDER / f"{file}.woff2").read_bytes()).decode()
    return (
        f'@font-face {{ font-family: "{family}"; font-weight: {weight}; font-style: {style}; '
        f"src: url(data:font/woff2;base64,{data}); }}"
    )


def font_faces(text: str) -> str:
    """CSS that embeds the fonts which this text needs."""
    has_devanagari = any("\u0900" <= character <= "\u097f" for character in set(text))
    faces = _FACES + (_DEVANAGARI_FACES if has_devanagari else [])
    return "\n".join(_font_face(*face) for face in faces)
