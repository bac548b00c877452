"""What a solver gives a sheet: symbols, each with its value and its meaning."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import lru_cache
from typing import Any

from calclib.errors import CalcError, InputError, suggestion
from calclib.formula.names import Names, bare, named
from calclib.formula.references import CodeValue
from calclib.formula.values import as_number, entry, shape_of
from calclib.units.parser import read_unit

Entry = tuple[Any, str] | CodeValue


@lru_cache(maxsize=2048)
def meaning_and_unit(text: str) -> tuple[str, str]:
    """An arrow that leads to no unit is part of the meaning."""
    meaning, arrow, unit = text.rpartition("->")
    with suppress(InputError):
        if arrow and read_unit(unit.strip()) is not None:
            return meaning.strip(), unit.strip()
    return text, ""


class Answer:
    """Each symbol is given as (value, "meaning -> unit"), or as a code value.

    On a line of its own in %%calc, or in `sheet.values`, it binds every symbol and prints them.
    """

    def __init__(self, caption: str = "", /, **entries: Entry) -> None:
        for symbol, each in entries.items():
            is_pair = isinstance(each, tuple) and len(each) == 2 and isinstance(each[1], str)
            if not (is_pair or isinstance(each, CodeValue)):
                raise CalcError(f'{symbol} has no meaning. Give it as {symbol}=(value, "meaning").')
        self.caption, self.entries = caption, entries

    def _entry(self, symbol: str) -> Entry:
        if symbol not in self.entries:
            near = suggestion(symbol, self.entries) or f" It has {', '.join(self.entries)}."
            raise CalcError(f"The answer has no {symbol}.{near}")
        return self.entries[symbol]

    def __getitem__(self, symbol: str) -> Any:
        each = self._entry(symbol)
        return each.value if isinstance(each, CodeValue) else each[0]

    def __getattr__(self, symbol: str) -> Any:
        if symbol not in vars(self).get("entries", ()):
            raise AttributeError(symbol)
        each = self.entries[symbol]
        return each if isinstance(each, CodeValue) else each[0]

    def __dir__(self) -> Iterable[str]:
        return [*super().__dir__(), *self.entries]

    def __iter__(self) -> Iterator[str]:
        return iter(self.entries)

    def __len__(self) -> int:
        return len(self.entries)

    def keys(self) -> Iterable[str]:
        return self.entries.keys()

    def __or__(self, other: "Answer") -> "Answer":
        return Answer(self.caption or other.caption, **self.entries | other.entries)

    def only(self, symbols: str) -> "Answer":
        """Those named, parted by spaces."""
        return Answer(self.caption, **{n: self._entry(n) for n in symbols.split()})

    def suffixed(self, ending: str) -> "Answer":
        return Answer(self.caption, **{n + ending: each for n, each in self.entries.items()})

    def at(self, row: int) -> "Answer":
        """With each list's value in one row."""
        return self._with({n: entry(bare(each), row) for n, each in self._lists().items()})

    def named(self, rows: Iterable[str], title: str = "") -> "Answer":
        """With names for the entries of its lists."""
        names, lists = Names.of(map(str, rows), title), self._lists()
        if len(set(names.keys)) < len(names) or any(len(n) != len(names) for n in lists.values()):
            raise CalcError("Each row of the answer needs a name of its own. Give one for each.")
        return self._with({symbol: named(each, names) for symbol, each in lists.items()})

    def _lists(self) -> dict[str, Any]:
        own = {n: as_number(each[0]) for n, each in self.entries.items() if isinstance(each, tuple)}
        return {symbol: each for symbol, each in own.items() if shape_of(each)}

    def _with(self, values: Mapping[str, Any]) -> "Answer":
        pairs = {n: (values[n], self.entries[n][1]) for n in values}  # type: ignore[index]
        return Answer(self.caption, **self.entries | pairs)
