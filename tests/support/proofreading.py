"""Reads a finished sheet from top to bottom, and requires every printed line to be true."""

import copy
import json
import operator
import re
from contextlib import contextmanager

import numpy as np
import typst
from bs4 import BeautifulSoup

from calclib.export.maths.blanks import filled
from calclib.export.pdf.typst_math import typst_math
from calclib.export.typeset import working_rows
from tests.support.calculator import (
    Amount,
    MisprintError,
    like,
    listed_amounts,
    plain_amount,
    tokens,
    unit,
    worked_out,
)

# A value printed to four figures is within 0.05% of the true one. The printed operands are to
# give the true result within 0.1%, so they give the printed result within the sum of the two.
ROUNDING = 0.0005
ALLOWED = 0.001 + ROUNDING

_ROW = re.compile(r".*: (.*) governs")
_LISTS, _SUMS = "the columns so far", "the sums of the last table of factors"
_RELATIONS = {"<": operator.lt, "≤": operator.le, ">": operator.gt, "≥": operator.ge}
_RELATIONS |= {"≠": operator.ne, "=": operator.eq}


def proofread(page, symbols=None):
    """The number of lines read. A symbol must have been given its value higher up the sheet."""
    symbols, count, awaited, passes, row = dict(symbols or {}), 0, [], {}, ""
    for element in found_in(page.main, "table", "line"):
        if element.name == "table":
            key, columns = _columns(element)
            symbols |= _symbols_in(element) | _looked_up(element, key, columns)
            if element.caption and element.caption.get_text().startswith("Factors"):
                symbols[_SUMS] = _factored(element, list(columns.values())[-1])
            passes = columns if key == "Pass" else passes
            if key != "Pass" and not _is_look_up(element) and columns:
                lists = symbols[_LISTS] = symbols.get(_LISTS, {}) | columns
                symbols |= {n: each for n, each in _by_name(columns).items() if n not in lists}
                awaited = _read_entries(columns, awaited, symbols)
            continue
        if "text" in element["class"]:
            if where := re.fullmatch(r"For (.*):", _part(element, "maths").get_text().strip()):
                row = where[1]
            if worked := re.match(r"\s*Pass (\d+)", _part(element, "maths").get_text()):
                before = str(int(worked[1]) - 1)
                symbols |= {n: rows[before] for n, rows in passes.items() if rows.get(before)}
                passes = {} if "the last" in element.get_text() else passes
            continue
        items = _tokens_of(element)
        count += 1
        if _is_of_lists(element):
            awaited.append((element, items))
            continue
        with _naming(element):
            if where := _ROW.search(_part(element, "description").get_text()):
                row = where[1]
            read = _equation if "equation" in element["class"] else _condition
            _read_in_row(read, element, items, symbols, row)
    if awaited:
        raise MisprintError(f"no table follows {awaited[0][0].get_text()}")
    return count


def found_in(element, *kinds):
    """Those of these tags or classes, in order. CSS selectors would take most of the time."""
    found = []
    for each in (n for n in (element.contents if element else ()) if n.name):
        found += [each] * (each.name in kinds or any(n in kinds for n in each.get("class", ())))
        found += [] if each.name in ("math", "svg") else found_in(each, *kinds)
    return found


def _part(line, kind):
    return found_in(line, kind)[0]


def _rows(table):
    return [row for body in found_in(table, "tbody") for row in found_in(body, "tr")]


def _tokens_of(line):
    rows = (each for each in _part(line, "maths").contents if each.name == "div")
    return [n for row in rows for each in row.contents if each.name == "math" for n in tokens(each)]


def _is_of_lists(line):
    """Its results are in a table. `as_the_pdf_has_it` marks one, since Typst has no classes."""
    is_equation = "equation" in line["class"] and not line.has_attr("data-result")
    return is_equation and not line.find(class_="result")


def _read_in_row(read, element, items, symbols, row):
    """M_i is M in the row that was last named. Two rows may have one name, as at a point load."""
    failure, lists = None, symbols.get(_LISTS, {})
    used = [name for name in lists if f"('symbol', {_with(name, 'i')!r})" in str(items)]
    cell = row.rpartition(" = ")[2].replace("\xa0", " ")
    keys = [key for key in (lists[used[0]] if used else ()) if key.label == cell]
    if used and not keys:
        raise MisprintError(f"no table has a row {row}")
    for key in keys or [None]:
        for name in used:
            symbols[_with(name, "i")] = list(lists[name].values())[key.place]
        try:
            return read(element, items, symbols)
        except MisprintError as error:
            failure = error
    raise failure


def _with(name, subscript):
    return f"{name}{',' if '_' in name else '_'}{subscript}"


class _Row(str):
    """The cell that leads a row, which is another key than its like in another row."""

    def __new__(cls, cell, place, own_unit):
        row = super().__new__(cls, cell)
        row.place, row.label = place, f"{cell} {own_unit}".replace("\xa0", " ").strip()
        return row

    def __eq__(self, other):
        return str(self) == str(other) and self.place == getattr(other, "place", self.place)

    __hash__ = str.__hash__


def true_in_numbers(page):
    """The count of stages that are all numbers. For symbols by name, which are not followed."""
    count = 0
    for element in page.select("main .line.equation"):
        items = _tokens_of(element)
        (_, *stages), relations = _split(items)
        stages = stages[: -1 if relations[-1] != "=" else None]
        if not _is_of_lists(element):
            with _naming(element):
                for stage in (n for n in stages[:-1] if "('symbol'" not in str(n)):
                    _require_close(stage, worked_out(stages[-1], {}), {})
                    count += 1
    return count


@contextmanager
def _naming(element):
    try:
        yield
    except MisprintError as error:
        raise MisprintError(f"{' '.join(element.get_text(' ').split())}: {error}") from None


def _columns(table):
    """The first column's title; and each column that has a symbol, by that column's cells."""
    header = found_in(table.thead, "th")
    if not header or "narrow" not in table.get("class", ()):
        return "", {}
    first = header[0]
    rows = [[cell.get_text() for cell in found_in(row, "td")] for row in _rows(table)]
    keys = [_Row(n[0], at, first.contents[-1] if first.br else "") for at, n in enumerate(rows)]
    columns = {}
    for place, title in enumerate(header):
        if title.math and len(name := tokens(title.math)) == 1 and "U: " not in title.get_text():
            own = unit(title.contents[-1] if title.br else "1")
            cells = {key: plain_amount(row[place]) for key, row in zip(keys, rows, strict=True)}
            columns[name[0][1]] = {key: cell and cell * own for key, cell in cells.items()}
    return first.get_text(), columns


def _factored(table, loads):
    """The loads times each combination's factors, which follow them."""
    first = 1 + max(n for n, title in enumerate(found_in(table.thead, "th")) if title.math)
    rows = [
        [plain_amount(n.get_text()) for n in found_in(row, "td")[first:]] for row in _rows(table)
    ]
    terms = (
        [a * b for a, b in zip(each, loads.values(), strict=True)]
        for each in zip(*rows, strict=True)
    )
    return listed_amounts([sum(others, own) for own, *others in terms])


def _is_look_up(table):
    return "look-up" in table.get("class", ())


def _looked_up(table, key, columns):
    if not _is_look_up(table):
        return {}
    name = tokens(table.caption.math)[0][1] if key == "For" else key.lower().replace(" ", "_", 1)
    mark = "," if "_" in name else "_"
    whole = list(columns.get(name, {}).values())
    return ({name: listed_amounts(whole)} if whole and all(whole) else {}) | {
        "".join(f"{name}{mark}{row}{'' if title == name else ',' + title}".split()): value
        for title, rows in columns.items()
        for row, value in rows.items()
    }


def _by_name(columns):
    return {
        _with(name, key): value
        for name, rows in columns.items()
        for row, value in rows.items()
        for key in (row.place, row.label, "".join(row.label.split()))
        if key is row.place or not key.isdecimal()
    }


def _read_entries(columns, awaited, symbols):
    """Each formula on lists must give its column. Returns those whose table is still to come."""
    arrays = {
        name: listed_amounts(list(rows.values()))
        for name, rows in columns.items()
        if name != "U" and all(rows.values())
    }
    results = {items[0][1] for _, items in awaited}
    symbols |= {name: each for name, each in arrays.items() if name not in results}
    for element, items in awaited:
        (name, *stages), _ = _split(items)
        if name[0][1] in arrays:
            with _naming(element):
                for stage in stages:
                    if [text for _, text in stage[:2]] == ["∑", "γ"]:
                        stage = [("symbol", _SUMS)]
                    _require_close(stage, arrays[name[0][1]], symbols)
            symbols[name[0][1]] = arrays[name[0][1]]
    return [(element, items) for element, items in awaited if items[0][1] not in arrays]


def _symbols_in(table):
    """Of the inputs, and of rows that have no header: words, symbols, and values."""
    header = [cell.get_text() for cell in found_in(table.thead, "th")]
    found = {}
    for row in _rows(table) if header[1:3] in ([], ["Symbol", "Value"]) else []:
        cells = found_in(row, "td")
        if len(cells) < 3 or not cells[2].get_text():
            continue
        for math, text in zip(
            found_in(cells[1], "math"), cells[2].get_text().split("; "), strict=False
        ):
            [(_, name)] = tokens(math)
            *others, last = text.split(", ")
            own = "".join(last.split(" ")[1:])
            amounts = [plain_amount(each) for each in (*(f"{n} {own}" for n in others), last)]
            found[name] = listed_amounts(amounts) if others and all(amounts) else amounts[-1]
    return found


def _split(items):
    parts, relations, depth = [[]], [], 0
    for item in items:
        depth += (item == ("sign", "(")) - (item == ("sign", ")"))
        if item[0] == "sign" and item[1] in _RELATIONS and not depth:
            parts.append([])
            relations.append(item[1])
        else:
            parts[-1].append(item)
    return parts, relations


def _equation(element, items, symbols):
    (name, *stages), relations = _split(items)
    if relations[-1] != "=":
        limit = worked_out(stages.pop(), {})
        _require(worked_out(stages[-1], {}), relations[-1], limit)
        if (_part(element, "badge").get_text() == "PASS") != (relations[-1] in "<≤"):
            raise MisprintError("the badge contradicts the comparison")
    result = worked_out(stages.pop(), {})
    for stage in stages:
        _require_close(stage, result, symbols)
    if len(name) > 1:  # a formula with no name
        _require_close(name, result, symbols)
    elif name[0] == ("word", "residual"):
        sides = [symbols["left"].scaled(-1), symbols["right"], result]
        if abs(sum(each.size for each in sides)) > 2 * ROUNDING * abs(sides[0].size) + 1e-6:
            raise MisprintError("the residual is not the difference of the two sides")
    else:
        symbols[name[0][1]] = result
        for row in symbols.get(_LISTS, {}).get(name[0][1], ()):  # the entries of an earlier list
            symbols.pop(_with(name[0][1], row.place), None)


def _condition(_, items, symbols):
    """Since H < H_p (3 ft < 11.45 ft)."""
    items = items[1:] if items[0] in (("word", "Since"), ("word", "and")) else items
    depth, start = 0, len(items)
    while depth or start == len(items):
        start -= 1
        depth += (items[start] == ("sign", ")")) - (items[start] == ("sign", "("))
    in_symbols, relation = _split(items[:start])
    in_numbers, repeated = _split(items[start + 1 : -1])
    if relation != repeated:
        raise MisprintError("the two relations differ")
    sides = [worked_out(side, {}) for side in in_numbers]
    _require(sides[0], relation[0], sides[1])
    for side, value in zip(in_symbols, sides, strict=True):
        _require_close(side, value, symbols)


def _require(left, relation, right):
    like(left, right)
    if not _RELATIONS[relation](left.size, right.size):
        raise MisprintError(f"{left.size} {relation} {right.size} is false")


class _Asked(dict):
    """Symbols that remember which of them a stage used."""

    def __init__(self, symbols):
        super().__init__(symbols)
        self.used = set()

    def __getitem__(self, name):
        self.used.add(name)
        return super().__getitem__(name)

    def get(self, name):
        self.used |= {name} & self.keys()
        return super().get(name)


def _nudged(amount):
    for at in np.ndindex(np.shape(amount.size)):
        factors = np.ones(np.shape(amount.size))
        factors[at] += ROUNDING
        yield Amount(amount.size * factors[()], amount.powers)


def _require_close(stage, result, symbols):
    asked = _Asked(symbols)
    value = worked_out(stage, asked)
    like(value, result)
    if np.all(abs(value.size - result.size) <= ALLOWED * abs(result.size)):
        return
    # A symbol stands for an unrounded value, which is known here only as it was printed.
    slack = sum(
        abs(worked_out(stage, symbols | {name: nudged}).size - value.size)
        for name in asked.used
        for nudged in _nudged(symbols[name])
    )
    slack += 1e-11 * np.max(abs(result.size)) * bool(np.ndim(result.size))  # a table's zeros
    if np.any(abs(value.size - result.size) > ALLOWED * abs(result.size) + slack):
        found, printed = (n if np.ndim(n) else f"{n:.6g}" for n in (value.size, result.size))
        raise MisprintError(f"a stage gives {found}, not {printed} (in SI)")


def as_the_pdf_has_it(run):
    """The page with its equations as Typst understood them, through Typst's own MathML export."""
    lines = [
        line
        for piece in run.document["body"]
        if piece["type"] == "lines"
        for line in piece["lines"]
    ]
    sources = [
        [filled(typst_math(row), numbers) for row in rows]
        for rows, numbers in map(working_rows, lines)
    ]
    program = """#let scope = (result: x => x)
    #for rows in json(bytes(sys.inputs.lines)) {
      html.section(for row in rows { html.div(eval(row, mode: "math", scope: scope)) })
    }"""
    inputs = {"lines": json.dumps(sources)}
    exported = typst.compile(
        program.encode(), format="html", sys_inputs=inputs, ignore_system_fonts=True
    )
    text = re.sub("<mtext[^>]*>([0-9.]+\xa0[^<]*)</mtext>", _taken_apart, exported.decode())
    page = _without_equations(run.page)
    sections = found_in(BeautifulSoup(text, "lxml"), "section")
    for line, section in zip(found_in(page, "line"), sections, strict=True):
        if "text" not in line["class"]:
            _part(line, "maths").extend(found_in(section, "div"))
    return page


def _taken_apart(string):
    """Numbers, their units and the signs between go to Typst as one string."""
    parts = re.split("\xa0([+−×])\xa0", string[1])
    parts[::2] = [re.sub("^([0-9.]+)(.*)", r"<mn>\1</mn><mtext>\2</mtext>", n) for n in parts[::2]]
    parts[1::2] = [f"<mo>{each}</mo>" for each in parts[1::2]]
    return f"<mrow>{''.join(parts)}</mrow>".replace("<mtext></mtext>", "")


def _without_equations(element):
    """A copy, in which each line of working is empty and each picture too."""
    if not element.name:
        return copy.copy(element)
    own = element.copy_self()
    if "maths" in element.get("class", ()) and "text" not in element.parent["class"]:
        return own
    if "line" in element.get("class", ()) and element.find(class_="result"):
        own["data-result"] = ""
    for each in element.contents if element.name != "svg" else ():
        own.append(_without_equations(each))
    return own
