"""Where a sheet sets each input and value, and in what words, for whatever links to it."""

from collections.abc import Iterator
from contextlib import suppress

from calclib.errors import InputError
from calclib.export.symbol_links import plain
from calclib.formula.symbols import symbol_latex
from calclib.sheet.blocks import Json, anchor_of
from calclib.sheet.content import Block
from calclib.units.parser import quantity

_ROUNDING = 0.05  # of two figures


def origins_of(body: list[Block], record: Json) -> dict[str, list[str]]:
    """The words, the place and the anchor of each, from a body that has been traced."""
    settings: dict[str, list[tuple[str, list[str]]]] = {}
    for symbol, shown, origin in _settings(body):
        settings.setdefault(symbol, []).append((shown, origin))
    results = {
        anchor: [plain(cells[0]), "results", anchor]
        for piece in body
        if piece["type"] == "table" and piece.get("is_results")
        for anchor, cells in zip(piece.get("anchors", ()), piece["rows"], strict=False)
    }
    found = {}
    for name, kept in (record["values"] | record["inputs"]).items():
        own = settings.get(symbol_latex(name), [])
        if name in record["inputs"]:
            own = own[:1]
        elif own[1:]:  # a clause may go on to use the symbol for something else
            own = [each for each in own if _is_printed_as(kept, each[0])] or own
        if origin := own[-1][1] if own else results.get(anchor_of("result", name), []):
            found[name] = origin
    # A list that is kept under a second name stands where it is printed under the first.
    lists = {name: str(kept) for name, kept in record["values"].items() if _varies(kept["value"])}
    printed = {numbers: found[name] for name, numbers in lists.items() if name in found}
    return {name: printed[each] for name, each in lists.items() if each in printed} | found


def _varies(value: object) -> bool:
    return isinstance(value, list) and any(each != value[0] for each in value)


def _settings(body: list[Block]) -> Iterator[tuple[str, str, list[str]]]:
    """Each symbol that a line or a row sets, with its value as it is printed there."""
    place = "table"
    for piece in body:
        if piece["type"] == "heading" and piece.get("number"):
            place = f"step {piece['number']}"
        if piece["type"] == "table":
            for row, symbols in enumerate(piece.get("defines", ())):
                cells, anchor = piece["rows"][row], piece["anchors"][row]
                words = "" if piece.get("role") else plain(cells[0])
                origin = [words, "inputs" if piece.get("is_inputs") else place, anchor]
                yield from ((each, "".join(map(plain, cells[2:3])), origin) for each in symbols)
        for line in piece["lines"] if piece["type"] == "lines" else ():
            if "sets" in line:
                origin = [plain(line["description"]), f"line {line['number']}", line["anchor"]]
                yield line["sets"], line.get("shown", ""), origin


def _is_printed_as(kept: Json, shown: str) -> bool:
    with suppress(InputError, TypeError):
        value = quantity(f"{kept['value']!r} {kept['unit']}")
        return bool(abs(quantity(shown) - value) <= _ROUNDING * abs(value))
    return False
