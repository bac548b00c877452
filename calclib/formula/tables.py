"""A table: lists that share the names of their entries. It is typed as a dict, or read."""

import copy
import re
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain
from operator import is_
from typing import Any

import numpy as np

from calclib.formula.names import NamedList, Names, bare, named, names_of, nearest, objects
from calclib.formula.tree import compare
from calclib.formula.values import SlipError, as_number, entry, shape_of, stacked
from calclib.units import Quantity, Value, is_quantity, m, magnitude
from calclib.units.display import unit_text, value_text

# Columns of numbers that say which row it is, and not what it holds.
_NUMBERING = re.compile(
    r"(?i)(member|element|elem|frame|beam|bar|node|joint|pile|storey|story|level|(load|output)?_?case"
    r"|lc|(load_?)?comb(o|ination)?|id|ref|mark|name)(_?(id|no|nr|number))?"
)
_STATION = re.compile(r"(?i)(elem_?)?station|chainage|dist(ance)?|pos(ition)?|loc(ation)?")
# Asked of any value, to learn whether it is an array. As columns they are t["shape"] in Python.
_PROBED = ("shape", "dtype", "iloc")
_last_typed: list[Any] = [([], []), None]


@dataclass(frozen=True)
class Column:
    # An array of numbers, or else of objects.
    values: Any
    # By row, why it has no value. "" where a typed row just does not have this column.
    gaps: Mapping[int, str] = field(default_factory=dict)

    @property
    def is_numeric(self) -> bool:
        return bool(magnitude(self.values).dtype != object)

    @cached_property
    def known(self) -> dict[str, None]:
        return dict.fromkeys(each for each in self.values if isinstance(each, str))

    def cell(self, row: int) -> Any:
        return entry(self.values, row) if self.is_numeric else self.values[row]

    @cached_property
    def texts(self) -> Any:
        if not self.is_numeric:
            return objects("" if each is None else str(each) for each in self.values)
        unit = unit_text(self.values.units) if is_quantity(self.values) else ""
        texts = objects(f"{n:.12g} {unit}".strip() for n in magnitude(self.values).tolist())
        texts[list(self.gaps)] = ""
        return texts


class Table:
    """Some rows of a `whole` table, under these `names`. In Python it reads as in %%calc."""

    def __init__(
        self, cells: dict[str, Column], names: Names | None = None, file: str = ""
    ) -> None:
        self.cells, self.file, self.whole = cells, file, self
        self.is_read = names is None  # and not typed, with a name for each row
        self.names = replace(names or _names_in(cells), file=file)
        self.rows = np.arange(len(self.names))
        # What its rows have in common, if it is a group.
        self.title = ""
        # Whether its rows were looked up by a list of names.
        self.is_join = False

    def __len__(self) -> int:
        return len(self.rows)

    def __iter__(self) -> Iterator["Row"]:
        return (Row(self.whole, int(row)) for row in self.rows)

    def __repr__(self) -> str:
        source = self.file or "a table"
        if self.is_join and self.names.file:
            return f"its row of {source}, for each row of {self.names.file}"
        return self.title or f"{len(self)} row{'s' * (len(self) > 1)} of {source}"

    def __contains__(self, name: object) -> bool:
        return self.names.has(name_from(name))

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, str) and key in self.cells and key not in self:
            return self.column(key)
        return self.row(self.place_of(key, self.file or "The table"))

    @property
    def is_by_number(self) -> bool:
        return next(iter(self.cells.values())).is_numeric and self.whole.is_read

    def place_of(self, key: Any, owner: str) -> int:
        """A number, such as a bar's size, is looked for in a first column that holds numbers."""
        if as_number(key) is None or not self.is_by_number:
            return self.names.place_of(name_from(key), owner)
        title = next(iter(self.cells))
        places = np.flatnonzero(compare(bare(self.column(title)), as_number(key)) == 0)
        if len(places) != 1:
            raise SlipError(
                f"{owner} has {len(places) or 'no'} rows whose {title} is {value_text(key, 9)}. "
                "Give a value that one row has; or pick rows by a test, or use interp."
            )
        return int(places[0])

    def __getattr__(self, name: str) -> Any:
        if name in _PROBED or name not in vars(self).get("cells", ()):
            raise AttributeError(f"The table has no column {name}")
        return self.column(name)

    @property
    def columns(self) -> dict[str, Any]:
        """Without names. Those with a gap are left out, as they would be out of step."""
        full = (name for name, each in self.cells.items() if not self._gaps(each))
        return {name: copy.copy(bare(self.column(name))) for name in full}

    def row(self, place: int) -> "Row":
        return Row(self.whole, int(self.rows[place]))

    def taken(self, places: Any, names: Names | None = None) -> "Table":
        part = copy.copy(self)
        part.rows, part.names = self.rows[places], names or self.names[places]
        return part

    def _gaps(self, column: Column) -> list[int]:
        return np.flatnonzero(np.isin(self.rows, list(column.gaps))).tolist() if column.gaps else []

    def require(self, name: str) -> Column:
        if name not in self.cells:
            owner = self.file or "The table"
            raise SlipError(f"{owner} has no column {name}. {nearest(name, self.cells)}")
        return self.cells[name]

    def column(self, name: str) -> Any:
        column, rows, names = self.require(name), self.rows, self.names
        if gaps := self._gaps(column):
            causes = [place for place in gaps if column.gaps[rows[place]]]
            if causes or len(gaps) == len(rows) or names.is_picked:
                self.row((causes or gaps)[0])[name]  # which says why
            kept = np.delete(np.arange(len(rows)), gaps)
            rows, names = rows[kept], replace(names[kept], lacking=names.label(gaps[0]))
        if column.is_numeric:
            return named(column.values[rows], names)
        found = named(list(column.values[rows]), names)
        found.known = column.known
        return found

    def is_given(self, name: str) -> Any:
        return named(~np.isin(self.rows, list(self.require(name).gaps)), self.names)

    def keys(self) -> NamedList:
        return named(list(self.names.keys), self.names)

    def by(self, *titles: str) -> NamedList:
        """The rows that have each value of these columns, in the order in which they come."""
        columns = [self.require(re.sub(r"\W+", "_", title)) for title in titles]
        groups: dict[tuple[str, ...], list[int]] = {}
        for place, key in enumerate(zip(*(n.texts[self.rows] for n in columns), strict=True)):
            if "" in key:
                raise SlipError(f"{self.names.label(place)} would be in no group. Fill it in.")
            groups.setdefault(key, []).append(place)
        if not groups:
            raise SlipError('Say which column makes the groups, as in t.by("Member").')
        parts = dict(zip(titles, map(objects, zip(*groups, strict=True)), strict=True))
        names = Names(objects(map(", ".join, groups)), parts, self.file)
        tables = [self.taken(np.array(places)) for places in groups.values()]
        for place, table in enumerate(tables):
            table.title = names.label(place)
        return named(tables, names)

    def least(self, title: str) -> "Row":
        return self.row(int(np.argmin(self._sizes(title))))

    def greatest(self, title: str) -> "Row":
        sizes = self._sizes(title)
        if -sizes.min() > abs(sizes.max()):
            raise SlipError(
                f"{title} has a negative entry that is larger than any other. Say which is meant: "
                f"t[argmax(abs(t.{title}))], or t[argmax(t.{title})]."
            )
        return self.row(int(np.argmax(sizes)))

    def _sizes(self, title: str) -> Any:
        if isinstance(values := self.column(title), list) or len(values) < len(self):
            raise SlipError(f"Not every row has a number for {title}. Name a column that has.")
        return magnitude(bare(values))


@dataclass(frozen=True, repr=False)
class Row(Mapping[str, Any]):
    whole: Table
    place: int

    def __repr__(self) -> str:
        return self.whole.names.label(self.place)

    def __iter__(self) -> Iterator[str]:
        return (name for name, each in self.whole.cells.items() if self.place not in each.gaps)

    def __len__(self) -> int:
        return len(list(iter(self)))

    def __contains__(self, name: object) -> bool:
        return name in list(iter(self))

    def __getitem__(self, name: str) -> Any:
        column = self.whole.require(name)
        if self.place in column.gaps:
            cause = column.gaps[self.place] or "It is not given. Add it to that row."
            raise SlipError(f"{self.whole.file or 'The table'} has no {name} for {self}. {cause}")
        return column.cell(self.place)

    def __getattr__(self, name: str) -> Any:
        if name in _PROBED or "whole" not in vars(self) or name not in self.whole.cells:
            raise AttributeError(f"The row has no column {name}")
        return self[name]


def name_from(key: Any) -> str:
    """A row may be known by a number, and a row or a group stands for its name."""
    if isinstance(key, Row):
        return key.whole.names.keys[key.place]
    if isinstance(key, Table):
        return key.title.rpartition(" ")[2] if re.fullmatch(r"\w+ \d+", key.title) else key.title
    return f"{key:.12g}" if isinstance(key, int | float | np.number) else str(key)


def _names_in(cells: dict[str, Column]) -> Names:
    """The first column of words names a row. Those beside it, and a station, help to tell it."""
    count = len(next(iter(cells.values())).values)

    def is_naming(title: str) -> bool:
        values = cells[title].values
        if not cells[title].is_numeric:  # not a factor, such as 1.35/1.0
            return not all(re.fullmatch(r"[-\d.,]+( ?/ ?[-\d.,]+)?", n) for n in cells[title].known)
        is_whole = not is_quantity(values) and not np.any(values % 1)
        return is_whole and bool(_NUMBERING.fullmatch(title))

    def keys_of(titles: list[str]) -> Any:
        return objects(map(", ".join, zip(*(cells[n].texts for n in titles), strict=True)))

    def is_enough(titles: list[str]) -> bool:
        return len(set(keys_of(titles)) - {""}) == count

    origin = zlib.crc32(repr([magnitude(n.values).tolist() for n in cells.values()]).encode())
    titles = list(cells)
    if (first := next(filter(is_naming, titles), None)) is None:
        return Names.numbered(count, origin)
    naming, others = [first], titles[titles.index(first) + 1 :]
    while others and (is_naming(others[0]) or _STATION.fullmatch(others[0])):
        naming.append(others.pop(0))
    naming += filter(_STATION.fullmatch, [*titles[: titles.index(first)], *others])
    if others and others[0] not in naming and not is_enough(naming):
        values = cells[others[0]].values
        naming += others[:1] * (is_quantity(values) and values.is_compatible_with(m))
    if is_enough([first]):  # other words only describe it
        telling = (n for n in naming[1:] if _NUMBERING.fullmatch(n) or _STATION.fullmatch(n))
        naming = [first, *telling]
    parts = {title.replace("_", " "): cells[title].texts for title in naming}
    if is_enough(naming):
        return Names(keys_of([first] if is_enough([first]) else naming), parts)
    numbered = Names.numbered(count, origin)
    return Names(numbered.keys, parts | numbered.parts)


def _is_by_name(value: Any) -> bool:
    return isinstance(value, dict) and bool(value) and all(isinstance(key, str) for key in value)


def as_list(value: Any) -> Any:
    """A dict of like numbers, or of words, as a list with names. Anything else is as it was."""
    if not _is_by_name(value):
        return value
    if all(isinstance(each, str) for each in value.values()):
        return named(list(value.values()), Names.of(value))
    array = _stacked(list(value.values()))
    return value if array is None else named(array, Names.of(value))


def as_result(value: Any) -> Any:
    """For a record, where a row stands for its name."""
    return repr(value) if isinstance(value, Row) else as_list(value)


def _stacked(cells: list[Any]) -> Value | None:
    numbers = list(map(as_number, cells))
    return None if any(n is None or shape_of(n) for n in numbers) else stacked(numbers)


def as_table(value: Any) -> Table | None:
    """From a dict of rows, each a dict of its own cells; or from a Table input."""
    if isinstance(value, Table):
        return value
    if isinstance(value, list):
        return getattr(value, "table", None)
    if not isinstance(value, dict) or {*map(type, value.values())} != {dict}:
        return _typed_table(value)
    # A loop may ask at each pass. The dict can be changed in place, so all that it holds is known.
    rows = value.values()
    held = [*value, *chain(*rows), *chain(*map(dict.values, rows))], [*map(len, rows)]
    (parts, sizes), table = _last_typed
    if held[1] != sizes or not all(map(is_, held[0], parts)):
        _last_typed[:] = held, (table := _typed_table(value))
    return table


def _typed_table(value: Any) -> Table | None:
    if not _is_by_name(value):
        return None
    rows = [_as_row(each) for each in value.values()]
    if not all(map(_is_by_name, rows)):
        return None
    cells = {}
    for title in dict.fromkeys(title for row in rows for title in row):
        places = [place for place, row in enumerate(rows) if title in row]
        values = objects(row.get(title) for row in rows)
        if (array := _stacked(list(values[places]))) is not None:
            values = np.zeros(len(rows), magnitude(array).dtype)
            values[places] = magnitude(array)
            values = Quantity(values, array.units) if is_quantity(array) else values
        gaps = dict.fromkeys(set(range(len(rows))) - set(places), "")
        cells[re.sub(r"\W+", "_", title)] = Column(values, gaps)
    return Table(cells, Names.of(value))


def _as_row(value: Any) -> Any:
    if names := names_of(value):
        return {key: value[place] for place, key in enumerate(names.keys)}
    return dict(value) if isinstance(value, Row) else value
