"""Words on a sheet: comments and remarks, which may hold $maths$."""

import re
from functools import lru_cache

from calclib.formula.symbols import LITERAL_DOLLAR, symbol_latex
from calclib.sheet.content import Inline

# As pandoc reads it, so that "$5 and $6" is two prices.
_MATHS = re.compile(r"(?<!\\)\$(?=\S)([^$]+)(?<=[^\s\\])\$(?!\d)")
_NAME = re.compile(r"[^\W\d]\w*")


def inlines(text: str) -> str | list[Inline]:
    """A plain name, as in $f_ck$, is set as it is in the equations. Anything else is LaTeX."""
    parts = _MATHS.split(" ".join(text.split()))
    words: list[Inline] = [
        {
            "math": symbol_latex(part)
            if _NAME.fullmatch(part)
            else part.replace(LITERAL_DOLLAR, r"\$")
        }
        if place % 2
        else part.replace(LITERAL_DOLLAR, "$")
        for place, part in enumerate(parts)
    ]
    return str(words[0]) if len(words) == 1 else [each for each in words if each]


def listed(text: str) -> list[Inline]:
    words = inlines(text)
    return [words] if isinstance(words, str) else words


@lru_cache(maxsize=1024)
def plain(text: str) -> str:
    """For a check's name, which the terminal and the summaries show too."""
    return _MATHS.sub(
        lambda found: re.sub(r"\\(?:text|mathrm)|[\\{}]", "", found[1]), text
    ).replace(LITERAL_DOLLAR, "$")
