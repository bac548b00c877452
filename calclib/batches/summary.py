"""A batch's summary as CSV, a workbook, GeoJSON and a page, each written a row at a time."""

import csv
import io
import json
import math
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice
from pathlib import Path
from typing import TYPE_CHECKING, Any
from urllib.parse import quote

from calclib.batches.entries import FIRST_COLUMNS, Entry
from calclib.batches.overview import About, index_page
from calclib.export.record_file import EXIT_STATUS, exit_status
from calclib.files import in_place_of, write_atomically
from calclib.output_folder import OutputFolder, Owner
from calclib.runs.summary_files import GEOJSON, clear_summary
from calclib.shelf import Shelf
from calclib.tabular.grid import inert

if TYPE_CHECKING:
    import pandas as pd

_MADE_BY = "calclib summary"
_MOST_LINKS = 5_000  # these are held until the workbook is closed; later rows link by a formula
_LONGEST_FORMULA_TEXT = 255
_ROWS_MEASURED = 1_000
# Text that a number holds without loss: not 007, nor a long serial number.
_PLAIN_NUMBER = re.compile(r"-?(?=[\d.]{1,15}$)(0|[1-9]\d*)(\.\d+)?")


class Summary:
    def __init__(self, entries: Shelf[Entry]) -> None:
        self._entries = entries
        self._results: dict[str, Any] = {}
        self._carried: dict[str, Any] = {}
        self.verdicts: Counter[str] = Counter()
        self.placed = 0
        for entry in entries:
            self._results |= entry.row
            self._carried |= entry.carried
            self.verdicts[entry.verdict] += 1
            self.placed += entry.place is not None
        self.exit_status = exit_status(self.verdicts)
        carried = [f"{n} (carried)" if n in self._results else n for n in self._carried]
        for name in FIRST_COLUMNS:
            del self._results[name]
        self.columns = [*FIRST_COLUMNS, *carried, *self._results]

    def _cells(self, entry: Entry, carried: Callable[[Any], Any] = lambda cell: cell) -> list[Any]:
        return [
            *map(entry.row.get, FIRST_COLUMNS),
            *(carried(entry.carried.get(name)) for name in self._carried),
            *map(entry.row.get, self._results),
        ]

    def frame(self) -> "pd.DataFrame":
        import pandas as pd

        table = pd.DataFrame([entry.row for entry in self._entries])
        table["utilisation"] = table["utilisation"].astype(float)
        carried = pd.DataFrame([each.carried for each in self._entries], dtype=object)
        for place, name in enumerate(self._carried, len(FIRST_COLUMNS)):
            cells = carried[name].where(carried[name].notna(), None)
            table.insert(place, self.columns[place], cells, allow_duplicates=True)
        return table

    def write(self, output: OutputFolder, owner: Owner, about: About) -> None:
        folder = output.path
        clear_summary(output, owner)  # again: someone may have saved one meanwhile
        rows = csv_lines(self.columns, lambda: map(self._cells, self._entries))
        write_atomically(folder / "summary.csv", rows)
        with in_place_of(folder / "summary.xlsx") as partial:
            self._workbook(partial)
        if self.placed:
            write_atomically(folder / GEOJSON, self._features())
        output.note("summary", owner, ["csv", "xlsx", *["geojson"] * bool(self.placed)])
        page = index_page(self._entries, about, list(self._results), list(self._carried))
        write_atomically(folder / "index.html", page)
        output.note("index", owner, ["html"])

    def _features(self) -> Iterator[str]:
        """A row with no place is a feature all the same, so that a GIS's table is whole."""
        yield f'{{"type": "FeatureCollection", "generator": "{_MADE_BY}", "features": ['
        for number, entry in enumerate(self._entries):
            cells = dict(zip(self.columns, self._cells(entry, _as_number), strict=True))
            feature = {
                "type": "Feature",
                "geometry": entry.place and {"type": "Point", "coordinates": entry.place},
                "properties": cells | _beside(cells, verdict=entry.verdict, sheet=entry.sheet),
            }
            text = json.dumps(feature, ensure_ascii=False, allow_nan=False, default=str)
            yield f"{',' * bool(number)}\n{text}"
        yield "\n]}\n"

    def _workbook(self, path: Path) -> None:
        import xlsxwriter

        book = xlsxwriter.Workbook(path, {"constant_memory": True, "use_zip64": True})
        book.set_properties({"subject": _MADE_BY})
        page, last, row = book.add_worksheet("Summary"), len(self.columns), 0
        heading = book.add_format({"bold": True, "bottom": 1})
        alarm = book.add_format({"font_color": "#9C0006", "bg_color": "#FFC7CE"})
        styles = {
            "conditional": book.add_format({"font_color": "#5B3F9E", "bg_color": "#E9E3F6"}),
            "incomplete": book.add_format({"font_color": "#7A4F00", "bg_color": "#FFEB9C"}),
            "skipped": book.add_format({"font_color": "#6B747C"}),
        }
        sample = [
            [*self._cells(each), each.sheet] for each in islice(self._entries, _ROWS_MEASURED)
        ]
        for column, title in enumerate([*self.columns, "sheet"]):
            widths = (len(c) if isinstance(c := cells[column], str) else 10 for cells in sample)
            page.set_column(column, column, min(max(len(title) + 2, *widths) + 2, 50))
            page.write_string(0, column, title, heading)
        for row, entry in enumerate(self._entries, 1):
            style = styles.get(entry.verdict, alarm if EXIT_STATUS[entry.row["status"]] else None)
            for column, cell in enumerate(self._cells(entry, _as_number)):
                if isinstance(cell, int | float | None):
                    page.write(row, column, cell, style)
                else:
                    page.write_string(row, column, str(cell), style)  # never a formula or a link
            if (name := entry.sheet) and row <= _MOST_LINKS:
                page.write_url(row, last, f"external:{quote(name)}", string=name)
            elif name and len(link := quote(name)) <= _LONGEST_FORMULA_TEXT:
                formula = f'=HYPERLINK("{link}","{name}")'  # a file's name holds no quotation mark
                page.write_formula(row, last, formula, book.get_default_url_format(), name)
        page.freeze_panes(1, 1)
        page.autofilter(0, 0, row, last)
        try:
            book.close()
        except xlsxwriter.exceptions.FileCreateError as error:
            raise error.args[0] from None


def _beside(cells: Mapping[str, Any], **more: Any) -> dict[str, Any]:
    return {f"calclib_{name}" if name in cells else name: value for name, value in more.items()}


def _as_number(cell: Any) -> Any:
    """A CSV file has only text."""
    if isinstance(cell, str) and _PLAIN_NUMBER.fullmatch(cell):
        return float(cell) if "." in cell else int(cell)
    return str(cell) if isinstance(cell, float) and not math.isfinite(cell) else cell


def csv_lines(titles: list[str], rows: Callable[[], Iterable[Sequence[Any]]]) -> Iterator[str]:
    if not all("".join(map(str, cells)).isascii() for cells in chain([titles], rows())):
        yield "\ufeff"  # the mark makes Excel read it as UTF-8
    for cells in chain([titles], rows()):
        csv.writer(line := io.StringIO(), lineterminator="\n").writerow(map(inert, cells))
        yield line.getvalue()
