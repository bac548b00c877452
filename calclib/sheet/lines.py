"""One printed line of working: an equation, a check, or the reason for a branch."""

from collections.abc import Callable
from dataclasses import replace
from typing import Unpack

from calclib.formula import latex, maths
from calclib.formula.printer import Printer, is_small
from calclib.formula.source import Comment
from calclib.formula.steps import (
    Branch,
    Requirement,
    Step,
    Unknown,
)
from calclib.formula.symbols import symbol_latex
from calclib.formula.tree import (
    Comparison,
    Node,
    Operand,
    Operation,
    apply,
)
from calclib.formula.values import shape_of
from calclib.sheet import origins, prose
from calclib.sheet.content import Inline, Line, LineKind, LineParts
from calclib.sheet.design_check import Check
from calclib.sheet.tables import shown
from calclib.units import Value, is_quantity
from calclib.units.display import in_system, value_text


def printer_for(step: Step, printer: Printer) -> Printer:
    return replace(printer, figures=step.comment.figures) if step.comment.figures else printer


def line(kind: LineKind, comment: Comment, **fields: Unpack[LineParts]) -> Line:
    return {
        "kind": kind,
        "description": prose.inlines(comment.description),
        "clause": comment.clause,
        **fields,
    }


def formula_of(left: str, relation: str, right: Node) -> str:
    """What a revision compares. A value that was found elsewhere has none."""
    is_found = isinstance(right, Operand) and right.kind != "literal" and not right.name
    return "" if is_found else f"{left} {relation} {latex.in_symbols(right)}"


def in_brief(value: Value, printer: Printer) -> str:
    if isinstance(value, list):
        return f"{len(value)} rows"
    if not is_small(value) or len(shape_of(value)) > 1:
        return " × ".join(map(str, shape_of(value))) + " values"
    return shown(value, printer.system, printer.figures)


def of_unknown(step: Unknown, printer: Printer) -> Line:
    words: list[Inline] = ["Find " + "the lowest " * step.is_lowest]
    for symbol, *ends in step.ranges:
        low, high = (value_text(in_system(each, printer.system), printer.figures) for each in ends)
        words += [{"math": symbol_latex(symbol)}, f", from {low} to {high}, ", "and "]
    words[-1] = "such that "
    for each in step.equations:
        words += [{"math": " = ".join(map(latex.in_symbols, (each.left, each.right)))}, " and "]
    return line("text", step.comment, text=words[:-1])


def of_branch(step: Branch, printer: Printer, renamed: Callable[[Node], Node]) -> list[Line]:
    lines = []
    for position, fact in enumerate(step.facts):
        comment = step.comment if position == 0 else Comment()
        word = "and" if position else "Since"
        if isinstance(fact, Comparison):
            left, right = renamed(fact.left), renamed(fact.right)
            symbols, numbers = printer.comparison(Comparison(left, fact.relation, right))
            said = origins.of_line(left, right) | {
                "word": word,
                "symbols": symbols,
                "numbers": numbers,
            }
            lines.append(line("condition", comment, **said))
        else:
            lines.append(line("text", comment, text=f"{word} {fact}"))
    return lines


def of_check(step: Requirement, check: Check, printer: Printer, traced: LineParts) -> Line:
    """U = demand / capacity, or the bare comparison where that has no value."""
    outcome = {True: ("<=", "<"), False: (">", ">=")}[check.passed][check.strict]
    # sheet.check() has values, and no symbols for them.
    is_unnamed = all(
        isinstance(each, Operand) and each.kind in ("variable", "found") and not each.name
        for each in (step.demand, step.capacity)
    )
    if check.utilisation is None or not (
        check.utilisation or (is_unnamed and check.capacity > 0 * check.capacity)
    ):
        symbols, numbers = printer.comparison(Comparison(step.demand, outcome, step.capacity))
        symbols = numbers if is_unnamed else symbols
        traced |= {"word": "", "symbols": symbols, "numbers": numbers, "passed": check.passed}
        del traced["governs"]
        return line("condition", step.comment, **traced)
    pair, figures = printer.comparable(check.demand, check.capacity)
    stages = [] if is_unnamed else [latex.in_symbols(_ratio(step.demand, step.capacity))]
    if isinstance(step.demand, Operation) or isinstance(step.capacity, Operation):
        stages = printer.stages(_ratio(step.demand, step.capacity), check.utilisation)
    demand, capacity = (latex.value_latex(each, figures) for each in pair)
    stages.append(rf"\frac{{ {demand} }}{{ {capacity} }}")
    utilisation, _ = printer.side_by_side(check.utilisation, 1)
    if is_unnamed and not is_quantity(check.capacity) and check.capacity == 1:
        stages = []
    elif is_one(step.capacity) and not is_quantity(check.demand):
        stages = [n for n in printer.stages(step.demand, check.utilisation) if n != utilisation]
    traced |= {"symbol": "U", "stages": list(dict.fromkeys(stages)), "result": utilisation}
    traced |= {"limit": f"{latex.RELATIONS[outcome]} 1", "passed": check.passed}
    return line("equation", step.comment, **traced)


def is_one(node: Node) -> bool:
    return node.kind == "literal" and isinstance(node.value, int | float) and node.value == 1


def _ratio(demand: Operand | Operation, capacity: Operand | Operation) -> Operation:
    return apply("/", maths.OPERATORS["/"], demand, capacity)
