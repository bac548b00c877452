"""What the source alone tells: whether an expression is a test, and what ends a loop."""

import ast
import itertools
import re
from collections.abc import Iterator
from functools import lru_cache

from calclib.formula.values import SlipError

Definition = ast.FunctionDef | ast.Lambda
TARGETS = (ast.Name, ast.Tuple, ast.List, ast.expr_context)
_LEVEL = re.compile(r"^(z|EL|RL|G?WL)_|^G?WL$|(?i:(^|_)(level|elev(ation)?)(_|$))")
# Calls that only show what they are given.
SHOWING = ("print", "display", "results", "keep", "values", "note", "table", "text", "warn")


@lru_cache(maxsize=1024)
def parsed_cell(source: str) -> list[ast.stmt]:
    """Any cell's statements, less IPython's own lines. None, if they are not run as Python."""
    if source.lstrip().startswith(("%%render", "%%tex", "%%not_carried")):
        return []
    try:
        return ast.parse(re.sub(r"(?m)^[ \t]*[%!].*", "", source)).body
    except SyntaxError:
        return []


@lru_cache(maxsize=16384)
def text_of(source: ast.AST) -> str:
    return source.id if type(source) is ast.Name else ast.unparse(source)


def is_dotted_name(source: ast.expr) -> bool:
    is_attribute = isinstance(source, ast.Attribute) and is_dotted_name(source.value)
    return is_attribute or isinstance(source, ast.Name)


def is_comparison(source: ast.expr) -> bool:
    is_not = isinstance(source, ast.UnaryOp) and isinstance(source.op, ast.Not)
    return is_not or isinstance(source, ast.Compare | ast.BoolOp)


def is_test(source: ast.expr) -> bool:
    """Whether it plainly gives a yes or no, or a list of them."""
    match source:
        case ast.IfExp(_, first, second):
            return is_test(first) or is_test(second)
        case ast.ListComp(item) | ast.GeneratorExp(item):
            return is_test(item)
        case ast.Call(ast.Name("all" | "any") | ast.Attribute(attr="all" | "any")):
            return True
    return is_comparison(source)


def is_arithmetic(source: ast.expr) -> bool:
    """Not a choice between remarks, or between calls, which may hold checks."""
    if isinstance(source, ast.IfExp):
        return is_arithmetic(source.body) and is_arithmetic(source.orelse)
    is_text = isinstance(source, ast.JoinedStr) or isinstance(getattr(source, "value", 0), str)
    return not (is_text or isinstance(source, ast.Call))


def is_signed(source: ast.expr) -> bool:
    """Whether it begins with a minus sign."""
    while isinstance(source, ast.BinOp) and isinstance(source.op, ast.Mult | ast.Div):
        source = source.left
    return isinstance(source, ast.UnaryOp) and isinstance(source.op, ast.USub)


def is_a_level(source: ast.expr) -> bool:
    """By its name, as z_water or RL_base + 0.5 * m is."""
    while isinstance(source, ast.BinOp) and isinstance(source.op, ast.Add | ast.Sub):
        source = source.left
    return bool(_LEVEL.search(getattr(source, "id", "")))


def require_like_branches(source: ast.IfExp) -> None:
    branches = source.body, source.orelse
    others = [n for n in branches if not (is_test(n) or type(getattr(n, "value", 0)) is bool)]
    if others and any(map(is_test, branches)):
        raise SlipError(
            "The comparison ends at the 'if', so the other case would compare nothing. Put the "
            "choice in brackets: d <= (L / 180 if cantilever else L / 360)."
        )


def links(source: ast.Compare) -> Iterator[ast.Compare]:
    pairs = zip(itertools.pairwise([source.left, *source.comparators]), source.ops, strict=True)
    return (ast.Compare(a, [op], [b]) for (a, b), op in pairs)


def without_all(source: ast.expr) -> ast.expr:
    """all(a <= b for ...) is a check on the two lists, and all([p, q]) is p and q."""
    match source:
        case ast.Call(ast.Name("all") | ast.Attribute(attr="all"), [inner]):
            return without_all(as_argument("all", inner))
        case ast.ListComp(ast.Compare(left, ops, others), clauses) | ast.GeneratorExp(
            ast.Compare(left, ops, others), clauses
        ):
            first, *rest = (ast.ListComp(each, clauses) for each in (left, *others))
            return ast.Compare(first, ops, [*rest])
    return source


def as_argument(function: str, source: ast.expr) -> ast.expr:
    if isinstance(source, ast.Starred):
        return source.value
    parts = getattr(source, "elts", [])
    if len(parts) > 1 and any(map(is_test, parts)) and function in ("all", "any", "solve"):
        return ast.BoolOp(ast.Or() if function == "any" else ast.And(), parts)
    return source


def items_of(source: ast.expr) -> list[ast.expr]:
    return source.elts if isinstance(source, ast.Tuple) else [source]


def zipped(source: ast.expr) -> list[ast.expr]:
    """The lists that a loop goes through side by side. zip(x, x[1:]) takes x in pairs."""
    match source:
        case ast.Call(ast.Name("zip"), [a, b]) if ast.unparse(b) == f"{ast.unparse(a)}[1:]":
            return [ast.parse(f"{ast.unparse(a)}[:-1]", mode="eval").body, b]
        case ast.Call(ast.Name("zip"), lists) if ast.Starred not in map(type, lists):
            return lists
    return [source]


def chain_of(statement: ast.If) -> list[ast.If]:
    """An `if` and its `elif`s."""
    match statement.orelse:
        case [ast.If() as following]:
            return [statement, *chain_of(following)]
    return [statement]


def tests_of(statement: ast.stmt) -> list[ast.expr | None]:
    chain = chain_of(statement) if isinstance(statement, ast.If) else [statement]
    return [getattr(each, "test", None) for each in chain]


def body_of(definition: Definition) -> list[ast.stmt]:
    if isinstance(definition, ast.Lambda):
        return [ast.copy_location(ast.Return(definition.body), definition)]
    return definition.body[bool(ast.get_docstring(definition)) :]


def loaded_names(source: ast.AST) -> set[str]:
    return {n.id for n in ast.walk(source) if isinstance(n, ast.Name) and type(n.ctx) is ast.Load}


@lru_cache(maxsize=2048)
def stored_names(source: ast.AST) -> set[str]:
    return {n.id for n in ast.walk(source) if isinstance(n, ast.Name) and type(n.ctx) is ast.Store}


def aims_in(test: ast.expr, joined_by: type, loop: ast.For | ast.While) -> list[ast.expr]:
    """The parts of a test that ends a loop, less those on its count, as `n < 50` is."""
    counters = set()
    for each in ast.walk(loop):
        match each:
            case ast.AugAssign(ast.Name(name), ast.Add() | ast.Sub(), ast.Constant(1)):
                counters.add(name)
            case ast.Assign([ast.Name(name)], value):
                steps = (f"{name} + 1", f"1 + {name}", f"{name} - 1")
                counters |= {name} if ast.unparse(value) in steps else set()
    if isinstance(loop, ast.For) and ast.unparse(loop.iter).startswith("range("):
        counters.add(ast.unparse(loop.target))

    def is_count(part: ast.expr) -> bool:
        if not isinstance(part, ast.Compare):
            return isinstance(part, ast.Constant)
        others = [n for n in (part.left, *part.comparators) if ast.unparse(n) not in counters]
        return len(others) == 1 and loaded_names(others[0]).isdisjoint(stored_names(loop))

    is_joined = isinstance(test, ast.BoolOp) and isinstance(test.op, joined_by)
    return [each for each in (test.values if is_joined else [test]) if not is_count(each)]  # type: ignore[attr-defined]


def has_aim(loop: ast.For | ast.While, following: list[ast.stmt]) -> bool:
    """Whether it can end by a test other than of its count. If so, to end by that is to run out.

    A look-up that returns from the loop may be followed by a default that owes the loop nothing.
    """
    is_used = any(loaded_names(each) & stored_names(loop) for each in following)
    exits = ast.Break | ast.Return if is_used else ast.Break

    def within(statements: list[ast.stmt]) -> bool:
        return any(
            (any(isinstance(n, exits) for n in each.body) and aims_in(each.test, ast.Or, loop))
            or any(isinstance(n, exits) for n in each.orelse)
            or within([*each.body, *each.orelse])
            for each in statements
            if isinstance(each, ast.If)
        )

    is_while = isinstance(loop, ast.While) and aims_in(loop.test, ast.And, loop)
    return bool(is_while) or within(loop.body)


def is_carried(loop: ast.For | ast.While) -> bool:
    """Whether anything comes of a pass but the last."""
    unset = set().union(*map(stored_names, loop.body))
    for line in loop.body:
        is_plain = isinstance(line, ast.Assign) and isinstance(line.targets[0], ast.Name)
        if not is_plain or loaded_names(line) & unset:
            return True
        unset -= stored_names(line)
    return isinstance(loop, ast.While)


def ends_its_pass(loop: ast.For | ast.While) -> bool:
    """Whether nothing follows the `break`."""
    last = loop.body[-1]
    is_last = isinstance(last, ast.If) and not last.orelse
    return is_last and isinstance(last.body[-1], ast.Break | ast.Return)  # type: ignore[attr-defined]
