"""LaTeX for an expression, typeset by handcalcs.

handcalcs parses text loosely and drops what it cannot parse. So it is given one operation at a
time, with a placeholder for each operand. The layout that comes back is checked, cached, and
filled once with symbols and once with numbers.
"""

import re
from collections.abc import Callable
from functools import lru_cache

from calclib.errors import CalcError
from calclib.formula.symbols import symbol_latex, text_latex
from calclib.formula.tree import (
    COMBINED,
    JOINED,
    Node,
    Operand,
    Operation,
    is_operation,
    picked,
    walk,
)
from calclib.formula.values import shape_of
from calclib.units import Value, is_quantity, magnitude, registry
from calclib.units.display import FIGURES, MOST_FIGURES, number_parts, unit_text
from calclib.units.shortcuts import by_identity

# Fixed here, so that a user's handcalcs.set_option() cannot alter a sheet.
_OPTIONS = {
    "decimal_separator": ".", "latex_block_start": "", "latex_block_end": "",
    "math_environment_start": "aligned", "math_environment_end": "aligned", "line_break": "",
    "use_scientific_notation": False, "display_precision": 3, "underscore_subscripts": True,
    "greek_exclusions": [], "param_columns": 3, "preferred_string_formatter": "L",
    "custom_symbols": {}, "custom_brackets": {},
}  # fmt: skip
_PLACEHOLDER = re.compile(r"x_\{(\d+)\}")
_NO_BARE_BASE = re.compile(r"^[-{]|\\ |[\^°']|^\\text")
_FENCES = {"abs": (r"\left|", r"\right|"), "list": (r"\left[", r"\right]")}
_FENCES |= {"floor": (r"\left\lfloor", r"\right\rfloor"), "ceil": (r"\left\lceil", r"\right\rceil")}
_CHAINED = ("+", "-", "*")
_BY_HANDCALCS = "/ min max sqrt sin cos tan asin acos atan sinh cosh tanh exp log log10".split()  # noqa: SIM905
_WORDS = ("and", "or", "not")
_RAISED = {"inv": "-1", "transpose": r"\mathrm{T}"}

RELATIONS = {"<": r"\lt", "<=": r"\leq", "==": "=", "!=": r"\neq", ">=": r"\geq", ">": r"\gt"}
RELATIONS |= {"in": r"\in"}


def value_latex(value: Value, figures: int = FIGURES) -> str:
    if isinstance(value, list):  # each entry has its own unit
        if isinstance(value[0], list) or shape_of(value[0]):
            return _matrix([[value_latex(n, figures) for n in row] for row in value])
        return r"\left[ " + r",\ ".join(value_latex(n, figures) for n in value) + r" \right]"
    number = _number_latex(magnitude(value), figures)
    return number + _unit_latex(value._units) if is_quantity(value) else number


@by_identity
def _unit_latex(units: Value) -> str:
    unit = unit_text(registry.Unit(units))
    return ("" if unit in ("", "°") else r"\ ") + text_latex(unit)


def _number_latex(number: Value, figures: int) -> str:
    match len(shape_of(number)):
        case 0:
            return _one_number(float(number), figures)
        case 2:
            return _matrix([[_one_number(float(n), figures) for n in row] for row in number])
    return r"\left[ " + r",\ ".join(_number_latex(n, figures) for n in number) + r" \right]"


@lru_cache(maxsize=4096)
def _one_number(number: float, figures: int) -> str:
    digits, power = number_parts(number, figures)
    return digits + (rf" \times 10^{{{power}}}" if power else "")


def _matrix(rows: list[list[str]]) -> str:
    body = r" \\ ".join(" & ".join(row) for row in rows)
    return rf"\left[ \begin{{matrix}} {body} \end{{matrix}} \right]"


@lru_cache(maxsize=8)  # a line asks for it twice
def in_symbols(node: Node) -> str:
    return _Typesetter(_symbol, r"\cdot").latex(node)


def _symbol(operand: Operand) -> str:
    if operand.kind == "found":
        return text_latex(operand.name) if operand.name else value_latex(operand.value)
    return symbol_latex(operand.name) if operand.name else constant_latex(operand)


def in_numbers(node: Node, operand: Callable[[Operand], str]) -> str:
    # A dot between numbers is too like a decimal point, and like the dot in kN·m.
    return _Typesetter(operand, r"\times").latex(node)


def constant_latex(operand: Operand) -> str:
    if operand.kind == "pi":
        return r"\pi "
    if operand.kind == "unit" and is_quantity(operand.value) and operand.value.magnitude == 1:
        return text_latex(unit_text(operand.value.units))
    return value_latex(operand.value, MOST_FIGURES)


@lru_cache(maxsize=256)
def _layout(name: str, count: int) -> str:
    """Of an operator or a function of so many operands, to be filled by `%`."""
    from handcalcs.handcalcs import LatexRenderer  # slow to import

    names = [f"x_{place}" for place in range(count)]
    arithmetic = f"{name}({', '.join(names)})" if name.isalnum() else f" {name} ".join(names)
    options = {"override": "symbolic", "precision": None, "sci_not": None}
    block = LatexRenderer(f"y = {arithmetic}", {"y": 0}, options).render(_OPTIONS)
    layout = block.partition("&=")[2].partition(r"\end{aligned}")[0]
    layout = " ".join(layout.replace(r"\;", "").split())
    if _PLACEHOLDER.findall(layout) != list(map(str, range(count))):
        raise CalcError("handcalcs lost part of this formula. Split it into shorter lines.")
    return _PLACEHOLDER.sub("%s", layout)


def _bracketed(latex: str) -> str:
    return rf"\left( {latex} \right)"


def _is_chained(node: Node) -> bool:
    """Not matrices multiplied entry by entry, which would look like their product."""
    if node.function is None or node.name not in _CHAINED:
        return False
    if node.name != "*" or len(shape_of(node.value)) < 2:
        return True
    return not all(shape_of(each.value) for each in node.operands)


def _is_written(node: Node) -> bool:
    return node.kind == "literal"


class _Typesetter:
    def __init__(self, operand: Callable[[Operand], str], times: str) -> None:
        self._operand = operand
        self._times = times

    def latex(self, node: Node) -> str:
        if isinstance(node, Operand):
            return symbol_latex(node.name) if node.kind == "bound" else self._operand(node)
        if _is_chained(node):
            return self._chain(node, is_first=True)
        parts = list(map(self.latex, node.operands))
        if node.function is None or node.name not in _BY_HANDCALCS:
            return self._by_hand(node, parts)
        if node.name == "/" and is_operation(node.operands[0], "/"):
            parts[0] = _bracketed(parts[0])  # or a / b / c would look like a / (b / c)
        return _layout(node.name, len(parts)) % tuple(parts)

    def _by_hand(self, node: Operation, parts: list[str]) -> str:
        """handcalcs drops a leading minus, brackets every base, and spells out abs and floor."""
        name, listed = node.name, r",\ ".join(parts)
        if name in RELATIONS:
            return f" {RELATIONS[name]} ".join(parts)
        if name in _WORDS:
            sides = zip(node.operands, parts, strict=True)
            parts = [
                _bracketed(p) if n.name in ("and", "or") or name == "not" else p for n, p in sides
            ]
            return rf"\ \text{{{name}}}\ ".join([""] * (name == "not") + parts)
        if node.function is None and name in ("integral", "sum over"):
            return self._over(node, parts)
        if name == JOINED:
            return r"\left[ " + r";\ ".join(parts) + r" \right]"
        if name == COMBINED:
            is_sum = is_operation(node.operands[0], "+", "-")
            return rf"\sum \gamma {self._times} " + (_bracketed(listed) if is_sum else listed)
        if name == "each":
            return _bracketed(listed) if isinstance(node.operands[0], Operation) else listed
        if node.function is None:
            return (symbol_latex if "_" in name else text_latex)(name) + _bracketed(listed)
        first = node.operands[0]
        if name == "negative":
            is_sum = parts[0][0] == "-" or is_operation(first, "+", "-")
            return "-" + (_bracketed(listed) if is_sum else listed)
        if name == "**" or name in _RAISED:
            is_bare = isinstance(first, Operand) and not _NO_BARE_BASE.search(parts[0])
            base = parts[0] if is_bare else _bracketed(parts[0])
            is_entrywise = first.operands and any(is_operation(n, "each") for n in walk(first))
            ring = r"\circ " * bool(is_entrywise)
            return f"{base}^{{{_RAISED.get(name) or ring + parts[1]}}}"
        is_written = all(is_operation(n, "list") or _is_written(n) for n in node.operands)
        if name == "list" and is_written and len(shape := shape_of(node.value)) == 2:
            cells = [
                [picked(node, (i, j), shape) for j in range(shape[1])] for i in range(shape[0])
            ]
            return _matrix([[self.latex(cell) for cell in row] for row in cells])
        if name == "list" and is_written and isinstance(node.value, list):
            rows = [n.operands if isinstance(n, Operation) else [n] for n in node.operands]
            if all(isinstance(n, Operation) and n.name == "list" for n in node.operands):
                return _matrix([[self.latex(cell) for cell in row] for row in rows])
        if name in _FENCES:
            return f"{_FENCES[name][0]} {listed} {_FENCES[name][1]}"
        if name in ("@", "*"):
            sign = self._times if name == "@" else r"\circ"
            sides = zip(node.operands, parts, strict=True)
            return f" {sign} ".join(
                _bracketed(p) if is_operation(n, "+", "-", "*") else p for n, p in sides
            )
        if name == "if":
            return _bracketed(rf"{parts[1]} \ \text{{if}}\ {parts[0]},\ \text{{else}}\ {parts[2]}")
        if name == "radians" and is_quantity(first.value):
            return _bracketed(listed) if isinstance(first, Operation) else listed
        return (r"\sum " if name == "sum" else text_latex(name)) + _bracketed(listed)

    def _over(self, node: Operation, parts: list[str]) -> str:
        body = _bracketed(parts[0])
        if node.name == "integral":
            return rf"\int_{{{parts[1]}}}^{{{parts[2]}}} {body} \, \mathrm{{d}} {parts[3]}"
        signs = []
        for each, symbol in zip(node.operands[1:], parts[1:], strict=True):
            steps = (
                rf", {each.native[1]}, \ldots" if each.native.step != 1 and each.native[1:] else ""
            )
            signs.append(rf"\sum_{{{symbol} = {each.native[0]}{steps}}}^{{{each.native[-1]}}}")
        return " ".join([*signs, body])

    def _chain(self, node: Node, *, is_first: bool) -> str:
        """Sums and products, in which only the first term may show a bare minus."""
        if not _is_chained(node):
            latex = self.latex(node)
            return latex if is_first or latex[0] != "-" else _bracketed(latex)
        left, right = node.operands
        sides = (
            _bracketed(self.latex(left))
            if node.name == "*" and is_operation(left, "+", "-")
            else self._chain(left, is_first=is_first),
            _bracketed(self.latex(right))
            if is_operation(right, "+", "-")
            else self._chain(right, is_first=False),
        )
        return _layout(node.name, 2).replace(r"\cdot", self._times) % sides
