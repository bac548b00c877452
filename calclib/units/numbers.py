"""Numbers as people type them. Nothing typed is ever evaluated."""

import math
import re
import unicodedata
from collections.abc import Iterable
from typing import Literal

from calclib.errors import InputError

# What a file's other numbers say its decimal mark is. None: they say nothing.
DecimalMark = Literal[".", ",", "mixed"] | None

_FRACTION = r"(?:\d+[ -])?\d+/\d+"
# Thousands are marked by a space, or in Switzerland by an apostrophe.
_DIGITS = r"""(?:\d+(?:[.,]\d+| \d{3}(?!\d)|'\d{3}(?![\d"]))*\.?|[.,]\d+)"""
_EXPONENT = r"[eE][+-]?\d+| ?[x×*] ?10\^[+-]?\d+"
UNSIGNED = rf"(?:{_FRACTION}|{_DIGITS}(?:{_EXPONENT})?)"
_EITHER_MARK = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_PLAIN = re.compile(r"\d+(\.(\d\d?|\d{4,}))?")  # whatever the file's decimal mark
_LOOKALIKES = str.maketrans("−–‑′’″”“º˚⋅∙", '---\'\'"""°°··')
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")


def tidy(text: str) -> str:
    """Plain characters for the dashes, quotes, spaces and powers that word processors make."""
    if not text.isascii():
        text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+", lambda n: "^" + n[0].translate(_SUPERSCRIPTS), text)
        text = re.sub(r"(?<=\d)(?=[¼-¾⅐-⅞])", " ", text).translate(_LOOKALIKES)
        text = unicodedata.normalize("NFKC", text).replace("⁄", "/")
    return " ".join(text.replace("''", '"').split())


def read_unsigned(text: str, mark: DecimalMark = None) -> float:
    """The value of text that matches UNSIGNED."""
    if _PLAIN.fullmatch(text):
        number = float(text)
    elif fraction := re.fullmatch(r"(?:(\d+)[ -])?(\d+)/(\d+)", text):
        whole, above, below = (float(part or 0) for part in fraction.groups())
        if below == 0 or (fraction[1] and above >= below):
            raise InputError(f"'{text}' is not a proper fraction. Write it as a decimal.")
        number = whole + above / below
    else:
        digits, *exponent = re.split(r"[eE]| ?[x×*] ?10\^", text)
        number = float("e".join([_plain_digits(digits, mark), *exponent]))
    if not math.isfinite(number):
        raise InputError(f"'{text}' is too large to be a number. Check its exponent.")
    return number


def _plain_digits(digits: str, mark: DecimalMark) -> str:
    if _EITHER_MARK.fullmatch(digits):
        if mark == "mixed" or (mark is None and "," in digits):
            small, large = digits.replace(",", "."), re.sub("[.,]", "", digits)
            raise InputError(
                f"'{digits}' could mean {float(small):g} or {large}. "
                f"Write {large}, or {small}0 for the smaller."
            )
        decimal = mark or "."
    else:
        decimal = _own_mark(digits) or "."
    whole, _, decimals = digits.partition(decimal)
    # Groups of three, or the Indian lakh and crore.
    grouped = re.fullmatch(r"\d*|[1-9]\d{0,2}(?:(\D)\d{3}(?:\1\d{3})*|(?:,\d\d)+,\d{3})", whole)
    if not grouped or re.search("[.,']", decimals):
        raise InputError(f"'{digits}' is not a number. Write it without thousands separators.")
    return re.sub(r"\D", "", whole) + "." + decimals.replace(" ", "")


def _own_mark(digits: str) -> Literal[".", ","] | None:
    """The decimal mark that a number's own spelling proves."""
    marks = re.findall("[.,]", digits)
    if not marks or _EITHER_MARK.fullmatch(digits):
        return None
    last_is_decimal = marks.count(marks[-1]) == 1
    return "." if (marks[-1] == ".") == last_is_decimal else ","


def either_mark(text: str) -> str:
    """The digits of a text such as "40.000 N", whose mark may be for decimals or thousands."""
    digits = re.search(_DIGITS, text)
    return digits[0] if digits and _EITHER_MARK.fullmatch(digits[0]) else ""


def decimal_mark(texts: Iterable[str], separator: str = "") -> DecimalMark:
    """A file's decimal mark, from its numbers or else from the separator between its columns."""
    numbers = [digits for text in texts for digits in re.findall(_DIGITS, tidy(text))]
    proven = {_own_mark(digits) for digits in numbers} - {None}
    if proven:
        return proven.pop() if len(proven) == 1 else "mixed"
    if separator == ";":
        return "mixed" if any("." in digits for digits in numbers) else ","
    return "." if separator == "," else None
