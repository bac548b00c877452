"""Forms that work a formula again and again over a name: solve, integral, peak, and a long sum."""

import ast
import functools
import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from statistics import median
from typing import Any

import numpy as np

from calclib.errors import CalcError
from calclib.formula import doubts, maths, matrices, tree
from calclib.formula.angles_and_ratios import operate
from calclib.formula.compiler import Call, Formula, formula_of
from calclib.formula.names import named
from calclib.formula.operators import entries_of, negated, number
from calclib.formula.result_units import converted
from calclib.formula.scope import KNOWN, Scope, Target, operand_of
from calclib.formula.source import Comment
from calclib.formula.steps import (
    Assignment,
    Caution,
    Citation,
    Loop,
    Requirement,
    SlipError,
    Step,
    Unknown,
    every_step,
    refusal,
)
from calclib.formula.syntax import loaded_names
from calclib.formula.tree import (
    Comparison,
    Made,
    Node,
    Operand,
    Operation,
    ancestry,
    compare,
    formula_behind,
    is_operation,
    met,
    walk,
)
from calclib.formula.values import entry, shape_of, single_number, stacked
from calclib.units import Quantity, Value, from_si, is_quantity, magnitude, si
from calclib.units.display import value_text
from calclib.units.shortcuts import identity
from calclib.units.unit_choice import simplified

_SOLVE = (
    "solve takes a whole line of %%calc, with the unknown, the equation and a range: "
    "c = solve(C == T, 0 * mm, d). For two: x, y = solve([p == q, r == s], [0, a], [0, b])."
)
_GRID = np.linspace(0, 1, 41).tolist()
_ROUNDS = 19  # each round quarters a step, down to 1e-13 of the range
_INSET = 1e-9  # of the range, where an end divides by zero
_LARGEST_RESIDUAL = 1e-7  # of its usual size, and of its size a step away
_MOST_PIECES, _MOST_TERMS_SHOWN = 12, 8
_ZERO = ast.Constant(0)


@dataclass
class _Range:
    """A name and its ends. A place in it is a share of the way from one to the other."""

    name: str
    ends: tuple[Node, Node]
    marker: Operand

    def __post_init__(self) -> None:
        self.span: Value = stacked([single_number(each.value, "An end") for each in self.ends])
        if self.span is None:
            raise CalcError(f"Give both ends of the range the unit of {self.name}.")
        self._low, self._high = map(float, magnitude(self.span))

    def at(self, share: Any) -> Value:
        size = self._low * (1 - share) + self._high * share
        return Quantity(size, self.span.units) if is_quantity(self.span) else size

    def __str__(self) -> str:
        return f"{self.name} between {value_text(self.at(0))} and {value_text(self.at(1))}"


def _range(s: Scope, name: str, ends: Sequence[Node]) -> _Range:
    low, high = map(number, ends)
    return _Range(name, (low, high), Operand("bound", None, s.symbols.get(name, name)))


@contextmanager
def _varied(s: Scope, ranges: Sequence[_Range]) -> Iterator[Callable[..., Any]]:
    """Gives a function that works formulas out with other values for these names.

    They are set in the scope itself, so that a function which reads one follows it too.
    """
    earlier = [(home, n.name, home.get(n.name)) for n in ranges for home in (s.names, s.made)]
    stale = [n for n in ranges if n.name in s.names and s.made.get(n.name, Made(0)).role != "root"]
    seen: list[Any] = []

    def worked(
        formulas: Sequence[Formula], values: Sequence[Value], *, is_trial: bool = True
    ) -> Any:
        for each, value in zip(ranges, values, strict=True):
            s.names[each.name], s.made[each.name] = value, Made(value, (each.marker,))
        with s.aside(is_trial=is_trial) as steps:
            nodes = [number(each.run(s), each.text) for each in formulas]
        if not (is_trial and seen):  # at the first trial, and at the answer
            for each in stale:
                _require_fresh(nodes, each.marker)
            seen.append(nodes)
        return nodes, steps

    try:
        yield worked
    finally:
        for home, name, value in earlier:
            home.pop(name, None) if value is None else home.update({name: value})


def _require_fresh(nodes: list[Node], marker: Operand) -> None:
    def is_earlier(node: Node) -> bool:
        is_own = any(each is marker for each in node.sources)
        return node.kind == "variable" and node.name == marker.name and not is_own

    if any(map(is_earlier, ancestry(nodes))):
        held = (n.name for each in nodes for n in walk(each) if any(map(is_earlier, ancestry([n]))))
        name = [*held][-1] or "A value"
        raise SlipError(
            f"{name} was worked from an earlier {marker.name}, and would not follow it here. Write "
            f"its formula on this line, or as a function: def {name}({marker.name}): ..."
        )


def _scanned(
    function: Callable[[float], float], is_suspect: Callable[..., bool], more: Sequence[float] = ()
) -> dict[float, float]:
    """Its values over the range, ever closer about each point that is suspect beside the next."""
    scan: dict[float, float] = {}
    faults, shares = [], [*_GRID, *more]
    for _ in range(_ROUNDS + 1):
        for share in shares:
            for each in dict.fromkeys([share, min(max(share, _INSET), 1 - _INSET)]):
                try:
                    if math.isfinite(value := function(each)):
                        scan[each] = value
                        break
                except CalcError as error:
                    faults.append(error)
        if len(scan) < 2:
            raise faults[-1] if faults else CalcError("It has no value in the range. Check both.")
        points = sorted(scan)
        around = zip([points[0], *points], points, [*points[1:], points[-1]], strict=False)
        pairs = {
            pair
            for a, b, c in around
            if is_suspect(scan[a], scan[b], scan[c])
            for pair in ((a, b), (b, c))
        }
        shares = [
            a + (b - a) * n / 4 for a, b in sorted(pairs)[:200] if b - a > 1e-14 for n in (1, 2, 3)
        ]
    return dict(sorted(scan.items()))


def _is_a_top(a: float, b: float, c: float) -> bool:
    return b >= max(a, c) and b - min(a, c) > 1e-13 * abs(b)


def _root(residual: Callable[[float], float], over: _Range, is_lowest: bool) -> float:
    """Two roots within one step leave no change of sign, but the residual dips between them."""
    scan = _scanned(residual, lambda a, b, c: b * c < 0 or _is_a_top(-abs(a), -abs(b), -abs(c)))
    coarse = {share: abs(scan[share]) for share in _GRID if share in scan}

    def is_small(share: float, part: float) -> bool:
        around = [size for each, size in coarse.items() if abs(each - share) < 0.03]
        return abs(scan[share]) <= part * min(
            max(around, default=0), median([*coarse.values()] or [0])
        )

    brackets = [(a, b) for a, b in itertools.pairwise(scan) if scan[a] * scan[b] < 0]
    near = [share for pair in brackets for share in pair if is_small(share, _LARGEST_RESIDUAL)]
    sizes = [math.inf, *map(abs, scan.values()), math.inf]
    for share, a, b, c in zip(scan, sizes, sizes[1:], sizes[2:], strict=False):
        if b <= min(a, c) and is_small(share, 1e-12):  # it touches zero, or ends there
            near.append(share)
    found: list[float] = []
    for share in sorted(near, key=lambda n: abs(scan[n])):
        if all(abs(share - each) > 1e-6 * max(share, each) + 1e-11 for each in found):
            found.append(share)
    found.sort(key=lambda share: magnitude(over.at(share)))
    if not found:
        cause = "Its two sides jump past each other" if brackets else "One side is the greater"
        raise CalcError(
            f"No {over} makes the equation hold. {cause}. Check the equation, or widen the range."
        )
    if len(found) > 1 and not is_lowest:
        listed = " and ".join(value_text(over.at(each)) for each in found[:4])
        raise SlipError(
            f"More than one {over} solves it: {listed}. Narrow the range, or add lowest=True."
        )
    for a, b in brackets:  # to the last figure, in case it sits on a limit
        if found[0] in (a, b):
            return a - scan[a] * (b - a) / (scan[b] - scan[a])
    return found[0]


def _roots(residuals: Callable[..., Any], ranges: list[_Range]) -> list[float]:
    """Of several equations, by least squares from starts all over the ranges."""
    from scipy.optimize import least_squares  # slow to import
    from scipy.stats.qmc import Halton

    starts, faults = {}, []
    for start in map(tuple, Halton(len(ranges), scramble=False).random(25)[1:]):
        try:
            starts[start] = abs(residuals(start))
        except CalcError as error:
            faults.append(error)
    if not starts:
        raise faults[0]
    usual, found = np.median(list(starts.values()), axis=0), list[Any]()
    for start in starts:
        with suppress(CalcError, ValueError):
            options = {"bounds": (0, 1), "xtol": 1e-15, "ftol": 1e-15, "gtol": 1e-15}
            best = least_squares(lambda n: residuals(n) / usual, start, max_nfev=60, **options)
            if abs(best.fun).max() < 1e-9 and all(abs(best.x - n).max() > 1e-5 for n in found):
                found.append(best.x)
    if len(found) != 1:
        where = " and ".join(map(str, ranges))
        said = "More than one set of" if found else "No"
        raise SlipError(f"{said} {where} solves the equations. Check them, and the ranges.")
    return found[0].tolist()


def _problem(s: Scope, site: Call, names: list[str]) -> tuple[list[Formula], list[list[Node]]]:
    """The equations' sides, and each unknown's ends. It may be named again, as in Mathcad."""
    first, *ends = (
        each
        for n, each in enumerate(site.arguments)
        if n != 1 or each.text not in names or len(site.arguments) == 3
    )
    is_joined = isinstance(first.source, ast.BoolOp) and isinstance(first.source.op, ast.And)
    sides = []
    for each in first.source.values if is_joined else [first.source]:  # type: ignore[attr-defined]
        match each:
            case ast.Compare(left, [ast.Eq()], [right]):
                sides += [formula_of(left), formula_of(right)]
            case ast.BinOp() | ast.Call():
                sides += [formula_of(each), formula_of(_ZERO)]
    written = [[formula_of(n) for n in getattr(each.source, "elts", [])] for each in ends]
    pairs = [ends] if len(names) == 1 else written
    is_fitting = len(sides) == 2 * len(names) == 2 * len(pairs) and {*map(len, pairs)} == {2}
    if not is_fitting or site.keywords.keys() - ({"lowest"} if len(names) == 1 else set()):
        raise refusal(site.source, _SOLVE)
    return sides, [[each.run(s) for each in pair] for pair in pairs]


def _solve(s: Scope, site: Call, to: Target | None) -> Node:
    if to is None or not to.names or not site.arguments:
        raise CalcError(_SOLVE)
    sides, ends = _problem(s, site, to.names)
    is_lowest = "lowest" in site.keywords and bool(site.keywords["lowest"].run(s).value)
    # Where each entry of a list has ends of its own, the widest stand for them.
    widest = [
        [
            operate(how, n) if shape_of(n.value) else n
            for how, n in zip(("min", "max"), pair, strict=True)
        ]
        for pair in ends
    ]
    ranges = [_range(s, *each) for each in zip(to.names, widest, strict=True)]
    lists: list[Node] = []  # the first list that has names, whose order the others take

    def with_names(value: Value) -> Value:
        return named(value, lists[0].names) if lists and shape_of(value) else value

    with _varied(s, ranges) as worked:

        def differences(*values: Value) -> list[Any]:
            nodes = worked(sides, list(map(with_names, values)))[0]
            lists[:] = lists or [each for each in (*ends[0], *nodes) if each.names][:1]
            if lists:
                _, low, high, *nodes = met([*lists, *ends[0], *nodes])[0]
                if [low, high] != ends[0]:
                    raise SlipError("The two ends are in different orders. Write both in one.")
            pairs = list(zip(nodes[::2], nodes[1::2], strict=True))
            for pair in pairs:
                operate("-", *pair)  # refuses unlike sides, but would take a near miss for 0
            return [si(left.value) - si(right.value) for left, right in pairs]

        if len(ranges) == 1:
            roots = [_each_root(differences, ranges[0], ends[0], is_lowest)]
        else:
            shares = _roots(
                lambda at: np.array(differences(*map(_Range.at, ranges, map(float, at)))), ranges
            )
            roots = list(map(_Range.at, ranges, shares))
        if unit := to.comment.unit:
            roots = [converted(each, unit, s.unit_named(unit)) for each in roots]
        roots = list(map(with_names, roots))
        nodes, steps = worked(sides, roots, is_trial=False)
    pairs = [_balanced(*nodes[n : n + 2]) for n in range(0, len(nodes), 2)]
    spans = [(n.marker.name, n.at(0), n.at(1)) for n in ranges]
    s.steps.append(Unknown(spans, [Comparison(a, "==", b) for a, b in pairs], is_lowest))
    to.made = [Made(n, (Operand("found", n, sources=tuple(nodes)),), "root") for n in roots]
    for symbol, root in zip(to.symbols, roots, strict=True):
        s.steps.append(Assignment(symbol, operand_of(root, "", "found"), root, to.comment))
    s.steps += [*steps, *(step for pair in pairs for step in _proof(*pair))]
    for name, root in zip(to.names, roots, strict=True):
        doubts.of_guesses(s.host.doubts, name, root, s.made, nodes)
    return nodes[0]


def _each_root(differences: Any, whole: _Range, ends: list[Node], is_lowest: bool) -> Value:
    """An equation on lists is solved entry by entry."""
    at = functools.cache(lambda size: differences(Quantity(size, unit) if unit else size)[0])
    unit, shape = getattr(whole.span, "units", None), None
    for share in (0.5, 0.9, 0.1, 0.01):
        with suppress(CalcError):
            shape = np.shape(at(magnitude(whole.at(share))))
            break
    roots = []
    for index in np.ndindex(shape or ()):
        own = [entry(n.value, index) if shape_of(n.value) else n.value for n in ends]
        over = replace(whole, ends=tuple(Operand("found", each) for each in own))  # type: ignore[arg-type]

        def residual(share: float, over: _Range = over, index: Any = index) -> float:
            value = over.at(share)
            return float(np.asarray(at(value.m_as(unit) if unit else value))[index])

        roots.append(over.at(_root(residual, over, is_lowest)))
    if not shape:
        return roots[0]
    whole_list = matrices.listed(*roots).reshape(shape)
    usual = abs(at(magnitude(whole.at(share))))
    if np.any(abs(differences(whole_list)[0]) > 1e-5 * np.max(usual)):
        raise SlipError("The entries depend on one another. Name each, and solve them together.")
    return whole_list


def _proof(left: Node, right: Node) -> list[Step]:
    """Both sides, worked at the root."""
    unit = getattr(simplified(left.value), "units", None)

    def shown(node: Node) -> Value:
        return node.value.to(unit) if unit and is_quantity(node.value) else node.value

    residual = shown(operate("-", left, right))
    steps: list[Step] = [
        Assignment("left", left, shown(left), Comment("At the root")),
        Assignment("right", right, shown(right), Comment("At the root")),
        Assignment("residual", Operand("found", residual), residual, Comment("Left less right")),
    ]
    return steps[: 2 if shape_of(residual) else 3]


def _balanced(left: Node, right: Node) -> tuple[Node, Node]:
    """A sum that is zero would need a dozen figures to show it, so its terms take sides."""
    if np.any(magnitude(right.value)) or not isinstance(left, Operation):
        return left, right
    if is_operation(left, "-", "+"):
        first, second = left.operands
        return first, second if left.name == "-" else negated(second)
    if is_operation(left, "sum"):
        zero, [terms] = Operand("literal", 0 * left.value), left.operands
        above, below = (operate("sum", operate("max", n, zero)) for n in (terms, negated(terms)))
        return above, below
    return left, right


def _in_general(node: Node, markers: Sequence[str], own: set[str]) -> Node:
    """With the bound names as symbols, and the formulas of its `own` lines written in."""
    if isinstance(node, Operation):
        operands = tuple([_in_general(each, markers, own) for each in node.operands])
        return tree.replace(node, operands=operands)
    for each in node.sources:
        if each.kind == "bound" and each.name in markers:
            return Operand("bound", node.value, each.name, each.value)
    return _in_general(node.sources[0], markers, own) if node.name in own and node.sources else node


def _form_of(node: Node) -> tuple[Any, ...]:
    """The same for two trees that print alike."""
    return tuple(
        (n.name, n.native if n.kind == "bound" else repr(magnitude(n.value)))
        if isinstance(n, Operand)
        else (n.name, len(n.operands))
        for n in walk(node)
    )


def with_sigma(site: Call, terms: Node, total: Node) -> Node:
    """A long sum over ranges, whose terms are all of one form, is printed once."""
    clauses = getattr(site.source.args[0], "generators", []) if len(site.arguments) == 1 else []
    if not clauses or len(terms.value) <= _MOST_TERMS_SHOWN:
        return total
    names = [ast.unparse(each.target) for each in clauses]
    forms = [_in_general(each, names, set()) for each in entries_of(terms)]
    ranges = {n.name: n.native for n in walk(forms[0]) if n.kind == "bound" and n.name in names}
    is_whole = len(ranges) == len(names) and math.prod(map(len, ranges.values())) == len(forms)
    if not is_whole or len(set(map(_form_of, forms))) > 1:
        return total
    counters = (Operand("bound", 0, name, ranges[name]) for name in names)
    return Operation("sum over", None, (forms[0], *counters), total.value, sources=(terms,))


def _over(s: Scope, site: Call) -> tuple[Formula, _Range]:
    if len(site.arguments) != 4 or site.keywords or not site.arguments[1].text.isidentifier():
        raise refusal(site.source, f"Write {site.name}(formula, x, low, high).")
    formula, name, *ends = site.arguments
    return formula, _range(s, name.text, [each.run(s) for each in ends])


def _sample(worked: Any, formula: Formula, over: _Range, share: float) -> tuple[Any, Node, Any]:
    """The way that it takes there, its formula in general, and its steps."""
    [node], steps = worked([formula], [over.at(min(max(share, _INSET), 1 - _INSET))])
    single_number(node.value, formula.text)
    if (
        steps
        and over.name not in loaded_names(formula.source)
        and over.marker not in ancestry([node])
    ):
        raise SlipError(f"{formula.text} has no {over.name} in it. Write it in terms of that name.")
    every = list(every_step(steps))
    if any(isinstance(each, Loop | Unknown) for each in every):
        return None, Operand("found", node.value, formula.text, sources=(node,)), steps
    own = {each.name for each in every if isinstance(each, Assignment)} - {""}
    general = _in_general(node, [over.marker.name], own)
    facts = [
        (
            fact.relation,
            *(_form_of(_in_general(n, [over.marker.name], own)) for n in (fact.left, fact.right)),
        )
        for each in every
        for fact in getattr(each, "facts", ())
        if isinstance(fact, Comparison)
    ]
    kinks = [
        compare(n.operands[0].value, n.value)
        for n in walk(general)
        if isinstance(n, Operation)
        and n.name in ("min", "max", "abs")
        and not shape_of(n.operands[0].value)
    ]
    return (_form_of(general), *facts, *kinks), general, steps


def _cuts(way: Callable[[float], Any]) -> list[float]:
    """The places at which a formula turns to another branch, with the range's ends."""
    cuts, waiting = [0.0, 1.0], list(itertools.pairwise(_GRID))
    while waiting and len(cuts) < 100:
        a, b = waiting.pop()
        if way(a) != way(b):
            middle = (a + b) / 2
            waiting += [(a, middle), (middle, b)] * (b - a > 1e-13)
            cuts += [middle] * (b - a <= 1e-13 and all(abs(middle - n) > 1e-9 for n in cuts))
            if len(waiting) > 200 or (
                b - a <= 1e-13 and way(a - 1e-11) != way(a) and way(b + 1e-11) != way(b)
            ):
                return [0.0, 1.0]  # it is never twice the same
    return sorted(cuts)


def _area(height: Callable[[float], float], a: float, b: float, over: _Range) -> float:
    from scipy.integrate import quad  # slow to import

    area, error, *_ = quad(height, a, b, epsabs=0, epsrel=1e-10, limit=200, full_output=1)
    usual = np.mean([abs(height(n)) for n in np.linspace(a, b, 9)[1:-1].tolist()]) * (b - a)
    if error > 1e-6 * max(abs(area), usual) or abs(area) > 1e9 * usual > 0:
        raise CalcError(f"The integral over {over} does not settle. Look for a division by zero.")
    return area * (abs(area) > 1e-12 * usual)


def _integral(s: Scope, site: Call, _: Target | None) -> Node:
    """As by hand: piece by piece, where the formula changes along the range."""
    formula, over = _over(s, site)
    pieces: list[tuple[Node, float, float, float]] = []
    with _varied(s, [over]) as worked:
        sample = functools.cache(functools.partial(_sample, worked, formula, over))
        spans = list(itertools.pairwise(_cuts(lambda share: sample(share)[0])))
        middles = [sample((a + b) / 2) for a, b in spans]
        like = max((each[1].value for each in middles), key=lambda each: abs(si(each)))
        functools.reduce(maths.add, (each[1].value for each in middles))  # they are of one kind
        for (a, b), (way, general, steps) in zip(spans, middles, strict=True):
            area = _area(lambda n: si(worked([formula], [over.at(n)])[0][0].value), a, b, over)
            if len(spans) > _MOST_PIECES or sample(a + 0.382 * (b - a))[0] != way:
                general = Operand("found", 0, formula.text, sources=(general,))
            if any(isinstance(each, Requirement) for each in every_step(steps)):
                raise SlipError("A check within an integral has no one value. Put it outside.")
            named = {each.name for each in walk(general)}  # the code values that it brought
            kept = (
                n for n in steps if type(n) in (Citation, Caution) or getattr(n, "name", 0) in named
            )
            s.steps += kept
            is_same = pieces and _form_of(pieces[-1][0]) == _form_of(general)
            last = pieces.pop() if is_same else (general, a, b, 0.0)
            pieces.append((general, last[1], b, last[3] + area))
    length, unit = Operand("found", over.at(1) - over.at(0)), Quantity(like).units
    limits = {0.0: over.ends[0], 1.0: over.ends[1]}
    nodes = [
        Operation(
            "integral",
            None,
            (general, *(limits.get(n, Operand("found", over.at(n))) for n in (a, b)), over.marker),
            operate("*", Operand("found", from_si(area, unit)), length).value,
        )
        for general, a, b, area in pieces
    ]
    return functools.reduce(functools.partial(operate, "+"), nodes)


def _peak(s: Scope, site: Call, _: Target | None, *, is_place: bool = False) -> Node:
    """The formula is worked where it is greatest, under a name for that place."""
    formula, over = _over(s, site)
    with _varied(s, [over]) as worked:

        def height(share: float) -> float:
            return float(si(single_number(worked([formula], [over.at(share)])[0][0].value, "It")))

        cuts = _cuts(functools.cache(lambda share: _sample(worked, formula, over, share)[0]))
        scan = _scanned(height, _is_a_top, [(a + b) / 2 for a, b in itertools.pairwise(cuts)])
        best, least = max(scan, key=scan.__getitem__), min(scan, key=scan.__getitem__)
        usual = np.median([abs(height(n)) for n in np.linspace(0.013, 0.987, 9)])
        if scan[best] > 1e7 * usual > 0:
            raise CalcError(f"It has no greatest value for {over}. Look for a division by 0.")
        lost = worked([formula], [over.at(least)])[0][0].value
        symbols, symbol = s.symbols, f"{over.marker.name}_peak"
        s.symbols = symbols | {over.name: symbol}
        [node], steps = worked([formula], [place := over.at(best)], is_trial=False)
        s.symbols = symbols
    found = Operand("found", place, sources=(node,))
    said = f"Where {formula.text} is greatest, for {over}"
    s.steps += [Assignment(symbol, found, place, Comment(said)), *steps]
    node = Operand("variable", place, symbol, sources=(found,)) if is_place else node
    if -scan[least] > abs(scan[best]) * (1 + 1e-6):
        node = replace(formula_behind(node) if node.kind == "literal" else node)
        doubts.of_a_sign(s.host.doubts, "peak", node, lost)
    return node


def _only_in_calc(name: str) -> Callable[..., None]:
    def function(*_: object) -> None:
        raise CalcError(f"{name} works only within %%calc.")

    return function


FORMS: dict[int, Callable[..., Node]] = {}


def add_forms(**forms: Callable[..., Node]) -> None:
    """Functions that are handed their arguments as formulas, and the line that takes the result."""
    for name, form in forms.items():
        KNOWN[name] = _only_in_calc(name)
        FORMS[identity(KNOWN[name])] = form


add_forms(solve=_solve, integral=_integral, peak=_peak)
add_forms(peak_at=functools.partial(_peak, is_place=True))
