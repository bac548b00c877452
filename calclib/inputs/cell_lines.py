"""What a cell assigns, read from its source and without running it."""

import ast
import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from calclib.errors import CalcError, InputError
from calclib.formula.source import comments_by_line
from calclib.units.parser import read_unit

COMPUTED: Any = object()  # stands for a value that only running the cell would give
INJECTED_HEADING = "# Parameters\n"  # how papermill's cell begins
_PAPERMILL_PATHS = ("PAPERMILL_INPUT_PATH", "PAPERMILL_OUTPUT_PATH")


@dataclass(frozen=True, eq=False)
class Line:
    """A statement. `name` is "" unless it assigns to one name."""

    statement: ast.stmt
    name: str
    annotation: ast.expr | None
    value: Any
    is_literal: bool
    comment: str = ""
    group: str = ""

    def says_as(self, other: "Line") -> bool:
        is_same_code = ast.dump(self.statement) == ast.dump(other.statement)
        return is_same_code and self.comment == other.comment


@lru_cache(maxsize=64)
def statements_of(source: str) -> list[ast.stmt]:
    """A cell's statements, with IPython's own lines (%magic, !shell) passed over."""
    try:
        return ast.parse(_without_magics(source)).body
    except SyntaxError as error:
        raise CalcError(
            f"Line {error.lineno} of the parameters cell is not Python: {error.msg}. Correct it."
        ) from None


def _without_magics(source: str) -> str:
    return re.sub(r"(?m)^[%!].*", "", source)


@lru_cache(maxsize=64)
def lines_of(source: str) -> tuple[Line, ...]:
    statements = statements_of(source)
    trailing, alone = comments_by_line(_without_magics(source))
    lines, group = [], ""
    for statement in statements:
        group = alone.get(statement.lineno - 1, group)
        numbers = range(statement.lineno, (statement.end_lineno or 0) + 1)
        comment = "; ".join(trailing[number] for number in numbers if number in trailing)
        lines.append(Line(statement, *_assignment(statement), comment, group))
    return tuple(lines)


@lru_cache(maxsize=1024)
def constants_in(source: str, *, annotated: bool = False) -> frozenset[str]:
    """The names that a cell sets to literals, or to a number times its unit."""
    try:
        statements = [] if source.lstrip().startswith("%%") else statements_of(source)
    except CalcError:
        return frozenset()
    return frozenset(
        name
        for name, annotation, value, _ in map(_assignment, statements)
        if value is not COMPUTED and (annotation or not annotated)
    )


def injected_values(source: str) -> dict[str, Any]:
    """What papermill's injected cell sets. It writes NaN and infinity as float('nan')."""
    values: dict[str, Any] = {}
    for statement in statements_of(source):
        match statement:
            case ast.Assign([ast.Name(name)], ast.Call(ast.Name("float"), [ast.Constant(str(n))])):
                values[name] = float(n)
            case ast.Assign([ast.Name(name)], value):
                try:
                    values[name] = ast.literal_eval(value)
                except ValueError:
                    values[name] = ast.unparse(value)  # reading it will say what is wrong
            case _:
                name = ast.unparse(statement).partition(" =")[0]
                values[name] = None
    return {name: value for name, value in values.items() if name not in _PAPERMILL_PATHS}


def _assignment(statement: ast.stmt) -> tuple[str, ast.expr | None, Any, bool]:
    annotation: ast.expr | None
    match statement:
        case ast.AnnAssign(ast.Name(name), annotation, value):
            pass
        case ast.Assign([ast.Name(name)], value):
            annotation = None
        case _:
            return "", None, COMPUTED, False
    try:
        return name, annotation, ast.literal_eval(value or ""), True
    except (ValueError, SyntaxError, TypeError):
        return name, annotation, _quantity_text(value) if value else COMPUTED, False


def _quantity_text(value: ast.expr) -> Any:
    """From 6 * kN / m, the text "6 kN/m"."""
    parts = re.fullmatch(r"(-?\d[\d.e+-]*) \* ([^\W\d][\w */]*)", ast.unparse(value))
    if not parts:
        return COMPUTED
    unit = parts[2].replace(" ", "")
    try:
        read_unit(unit)
    except InputError:
        return COMPUTED
    return f"{parts[1]} {unit}"
