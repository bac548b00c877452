"""Checks a cell, a function or a rule against the language, and compiles it to Python, once.

The code calls calclib's own operators on a scope, `s`. An expression gives a node, a test gives a
`Test`, and branches and loops are Python's own. A form that is not met here is no part of the
language, which docs/templates.md sets out, and is refused before any line runs.
"""

import ast
import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property, lru_cache
from importlib import import_module
from types import ModuleType
from typing import Any

from calclib.errors import CalcError
from calclib.formula import doubts, syntax
from calclib.formula.shadowed_units import places_in
from calclib.formula.source import Comment, Listing
from calclib.formula.steps import Remark, SlipError, on_line, refusal
from calclib.formula.syntax import is_dotted_name, is_test, text_of

_RUNTIME = "comparisons function_calls loops operators shadowed_units statements tree"
_OPERATORS = {
    ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "**", ast.MatMult: "@",
    ast.FloorDiv: "//", ast.Mod: "%",
}  # fmt: skip
_RELATIONS = {
    ast.Lt: "<", ast.LtE: "<=", ast.Eq: "==", ast.NotEq: "!=", ast.GtE: ">=", ast.Gt: ">",
    ast.Is: "==", ast.IsNot: "!=", ast.In: "in", ast.NotIn: "not in",
}  # fmt: skip
_FOLLOWING = "dependence = s.host.dependence"
_LONG = 1_000  # characters of code
_NO_LISTING = Listing("")
_LINES = "Write 'name = formula', a check such as 'M <= M_r', a remark, if, for, while or def."
_CHECKS = "A check reads 'demand <= capacity', or 'least <= value <= greatest'."
_LOST = "The verdict would not count it there. Put it on a line of its own, as a check."


class Formula:
    """An expression. `run(s, to)` may be told which line takes its result."""

    def __init__(self, source: ast.expr) -> None:
        self.source, self._code = source, _Compiler()
        self._line = f"return {self._code.answer(source, 'to')}"
        # Its parts, if it is only a name such as wall.A.
        self.path = tuple(self.text.split(".")) if is_dotted_name(source) else ()
        if len(self._line) > _LONG:  # Python may refuse it, which is told before any line runs
            self.run  # noqa: B018

    @cached_property
    def run(self) -> Callable[..., Any]:
        """Made when it is needed: most formulas are in branches that a case never takes."""
        return self._code.function([self._line])

    @cached_property
    def text(self) -> str:
        return text_of(self.source)


@dataclass(eq=False)
class Call:
    name: str
    arguments: tuple[Formula, ...]
    keywords: dict[str | None, Formula]
    source: ast.Call
    text: str
    has_dots: bool  # as in f(a, ...)


formula_of = lru_cache(maxsize=16384)(Formula)


@lru_cache(maxsize=2048)
def test_of(text: str) -> Callable[..., bool]:
    """For `%%calc if`, and for a rule."""
    match Listing(text).statements:
        case [ast.Expr(source) as statement]:
            code = _Compiler()
            with on_line(statement):
                decided = f"return {code.test(source)}.for_all()"
            return code.function([_FOLLOWING, *code.line(statement, [decided], "0", source)])
    raise CalcError(f"'{text}' is no test. Write a comparison, such as span > 6 * m.")


@lru_cache(maxsize=2048)
def program_of(listing: Listing, definition: syntax.Definition | None = None) -> Callable[..., Any]:
    """A whole cell, or the body of one function in it."""
    code, statements = _Compiler(listing, definition), listing.statements
    if definition:
        return code.function(code.block(syntax.body_of(definition)))
    first = code.remarks(0, statements[0].lineno if statements else None)
    last = code.remarks(statements[-1].end_lineno or 0, None) if statements else []
    return code.function([_FOLLOWING, *first, *code.block(statements), *last])


@cache
def _runtime() -> dict[str, ModuleType]:
    """The modules that compiled code calls. Some import this one."""
    return {name: import_module(f"calclib.formula.{name}") for name in _RUNTIME.split()}


def _indented(lines: list[str]) -> list[str]:
    return [f" {each}" for each in lines or ["pass"]]


class _Compiler:
    def __init__(
        self, listing: Listing = _NO_LISTING, definition: syntax.Definition | None = None
    ) -> None:
        self._listing, self._definition = listing, definition
        self._constants: dict[str, Any] = {}
        # The loops that the line in hand is in, and the test of the branch that holds it.
        self._loops: list[ast.For | ast.While] = []
        self._reason: ast.expr | None = None

    def function(self, lines: list[str]) -> Callable[..., Any]:
        text = "\n".join(["def run(s, to=None):", *_indented(lines)])
        self._constants |= _runtime()
        try:
            exec(compile(text, "<calc>", "exec"), self._constants)
        except (SyntaxError, RecursionError, MemoryError) as error:
            cause = getattr(error, "msg", "it is too long")
            raise CalcError(f"This cannot be run ({cause}). Split it into shorter steps.") from None
        return self._constants["run"]

    def k(self, value: Any) -> str:
        """The name by which the code knows a constant."""
        self._constants[name := f"k{len(self._constants)}"] = value
        return name

    # Statements

    def remarks(self, after: int, before: int | None) -> list[str]:
        found = [Remark(each) for each in self._listing.remarks(after, before)]
        return [f"s.steps += {self.k(found)}"] if found else []

    def block(self, statements: list[ast.stmt]) -> list[str]:
        tested = self.k(0) + "_tested"
        lines = [f"{tested} = len(s.tested)"]
        for before, statement in itertools.pairwise([None, *statements]):
            assert statement
            lines += self.remarks(before.end_lineno or 0, statement.lineno) if before else []
            with on_line(statement):
                body = self._statement(statement, self._listing.comment(statement), statements)
            parts = [getattr(statement, part, None) for part in ("value", "iter")]
            lines += self.line(statement, body, tested, *parts, *syntax.tests_of(statement))
        return lines

    def line(
        self, statement: ast.AST, body: list[str], tested: str, *parts: ast.expr | None
    ) -> list[str]:
        """`tested` is code for how many nodes the tests around the line compared."""
        own, opening, closing = self.k(statement), [], [f"del s.tested[{tested}:]"]
        if places := [place for part in parts if part for place in places_in(part)]:
            body = [f"shadowed_units.require_plain_units({self.k(places)}, s)", *body]
        if not self._definition:
            opening.append("if dependence: dependence.open()")
            closing.append(f"if dependence: dependence.close({own})")
        blamed = f"except Exception as error: raise s.blamed(error, {own})"
        return [*opening, "try:", *_indented(body), blamed, "finally:", *_indented(closing)]

    def _statement(self, statement: ast.stmt, comment: Comment, block: list[ast.stmt]) -> list[str]:
        match statement:
            case ast.Assign([ast.Name(name)], ast.Lambda() as definition) | (
                ast.FunctionDef(name) as definition
            ):
                return [f"s.names[{name!r}] = {self._function(definition, name)}"]
            case ast.Assign([first, *others], value):
                self._listing.require_decimal_point(first, value)
                copies = [self._assign(n, first, Comment(unit=comment.unit)) for n in others]
                return [self._assign(first, value, comment), *copies]
            case ast.AnnAssign(target, _, ast.expr() as value):
                return [self._assign(target, value, comment)]
            case ast.AugAssign(target, op, value):
                return [self._assign(target, ast.BinOp(target, op, value), comment)]
            case ast.If():
                return self._branches(statement, comment)
            case ast.Assert(value):
                return [f"s.require({self._checks(value, comment)})"]
            case ast.Expr(value):
                return self._alone(value, comment)
            case ast.Return(value) if self._definition:
                return [*self._leaving(self._loops), *self._return(value, comment)]
            case ast.For() | ast.While():
                return self._loop(statement, comment, block[block.index(statement) + 1 :])
            case ast.Break() if self._loops:
                return [*self._leaving(self._loops[-1:]), "break"]
            case ast.Continue() if self._loops:
                return ["continue"]
            case ast.Import() | ast.ImportFrom():
                return [f"exec({text_of(statement)!r}, {{}}, s.names)"]
            case ast.Raise(ast.Call(_, [reason])):
                return [f"statements.stop({self.value(reason)})"]
            case ast.Pass():
                return []
        raise refusal(statement, _LINES)

    def _assign(self, target: ast.expr, source: ast.expr, comment: Comment) -> str:
        line = f"{self.k(formula_of(source))}, {self.k(comment)}"
        keys: list[ast.expr] = []
        while isinstance(target, ast.Subscript):
            keys, target = [*getattr(target.slice, "elts", [target.slice]), *keys], target.value
        if keys:
            entry = f"{self._changed(target)}, [{', '.join(map(self.value, keys))}]"
            return f"statements.set_entry(s, {entry}, {self.k(keys)}, {line})"
        items = getattr(target, "elts", [target])
        if not all(isinstance(each, ast.Name) for each in items):
            raise refusal(target, "Put a plain name before the equals sign, such as M_Ed.")
        code = f"statements.assign(s, {[each.id for each in items]}, {line})"
        if len(items) == 1 and isinstance(source, ast.BinOp):  # it cannot print the line itself
            name, node = repr(items[0].id), f"{self.k(formula_of(source))}.run(s)"
            made = (
                f"statements.shown_as(s, s.symbols.get({name}, {name}), {node}, {self.k(comment)})"
            )
            code = f"s.keep({name}, {made})"
        is_called = isinstance(source, ast.Call)
        if not is_called and any(map(doubts.GUESS.search, (comment.description, items[0].id))):
            code += f"; s.made[{items[0].id!r}].role = 'guess'"
        return code

    def _changed(self, owner: ast.expr) -> str:
        """A list is copied as it is changed, so a function could not change its caller's."""
        own = syntax.stored_names(self._definition) if self._definition else None
        if not isinstance(owner, ast.Name) or (own is not None and owner.id not in own):
            raise refusal(owner, "Change only a list that has been given a plain name here.")
        return repr(owner.id)

    def _alone(self, source: ast.expr, comment: Comment, is_returned: bool = False) -> list[str]:
        """An expression on a line of its own."""
        match source:
            case _ if is_test(source):
                return [f"s.require({self._checks(source, comment)})"]
            case ast.Constant(str(text)):
                return [f"s.steps.append({self.k(Remark(text))})"]
            case ast.JoinedStr():
                return [f"statements.remark(s, {self._words(source)})"]
            case ast.Call(ast.Name("print"), [ast.Constant(str()) | ast.JoinedStr() as words], []):
                return self._alone(words, comment)
            case ast.Call(ast.Attribute(owner, "append"), [item]):
                return [f"statements.append(s, {self._changed(owner)}, {self.value(item)})"]
            case ast.IfExp(test, first, second) if not syntax.is_arithmetic(source):
                ways = [_indented(self._alone(each, comment)) for each in (first, second)]
                return [f"if s.decide({self.test(test)}):", *ways[0], "else:", *ways[1]]
        line = f"{self.k(formula_of(source))}, {self.k(comment)}, {is_returned}"
        return ["return " * is_returned + f"statements.show(s, {line})"]

    def _return(self, source: ast.expr | None, comment: Comment) -> list[str]:
        if source is None:
            return ["return []"]
        items = [formula_of(each) for each in syntax.items_of(source)]
        given = [f"return statements.give_back(s, {self.k(items)}, {self.k(comment)})"]
        if not (is_test(source) or isinstance(source, ast.Call)):
            return given
        try:  # an answer that nothing takes is a check
            alone = self._alone(source, comment, is_returned=True)
        except CalcError as error:
            alone = [f"raise {self.k(error)}"]
        return ["if s.is_discarded:", *_indented([*alone, "return []"]), *given]

    def _branches(self, statement: ast.If, comment: Comment) -> list[str]:
        lines, outer, facts = [], self._reason, f"facts{statement.lineno}"
        for place, each in enumerate(chain := syntax.chain_of(statement)):
            own = self._listing.comment(each)
            taken = f"s.takes({self.test(each.test)}, {facts}, {self.k(own)})"
            self._reason = each.test
            lines += [f"{'el' * bool(place)}if {taken}:", *_indented(self.block(each.body))]
        self._reason, last = None, chain[-1]
        if last.orelse or isinstance(last.body[-1], ast.Return):
            # The comment on an "if" describes that case, which is not the one taken otherwise.
            otherwise = f"s.explain({facts}, {self.k(Comment(clause=own.clause))})"
            lines += ["else:", *_indented([otherwise, *self.block(last.orelse)])]
        self._reason = outer
        return [f"{facts} = []", *lines]

    def _loop(self, loop: ast.For | ast.While, comment: Comment, rest: list[ast.stmt]) -> list[str]:
        name = f"loop{len(self._loops)}"
        if isinstance(loop, ast.For):
            head = f"for _ in {name}.over({self._passes(loop.target, loop.iter)}):"
        else:
            aims = self._tests(syntax.aims_in(loop.test, ast.And, loop))
            head = f"while {name}.goes_on(lambda s: {self.test(loop.test)}, {aims}):"
        outer, self._reason = self._reason, None
        self._loops.append(loop)
        body = _indented([head, *_indented(self.block(loop.body))])
        self._loops.pop()
        self._reason = outer
        is_carried = syntax.is_carried(loop)
        rules = syntax.has_aim(loop, rest), syntax.ends_its_pass(loop), bool(loop.orelse)
        return [
            f"with loops.Passes(s, {self.k(comment)}, *{(*rules, is_carried)}) as {name}:",
            *body,
            f"if not {name}.is_left:",
            *_indented(self.block(loop.orelse)),
        ]

    def _leaving(self, loops: list[ast.For | ast.While]) -> Iterator[str]:
        """A loop is told the tests, other than of its count, that may have ended it."""
        for loop in loops:
            aims = self._reason and self._tests(syntax.aims_in(self._reason, ast.Or, loop))
            yield f"loop{self._loops.index(loop)}.leave({aims})"

    def _tests(self, tests: list[ast.expr]) -> str:
        return f"[{', '.join(f'lambda s: {self.test(each)}' for each in tests)}]"

    def _passes(self, target: ast.expr, source: ast.expr) -> str:
        if not all(isinstance(each, syntax.TARGETS) for each in ast.walk(target)):
            raise refusal(target, "Loop with plain names, as in: for P, z in zip(loads, levels).")
        lists = ", ".join(map(self.value, zipped := syntax.zipped(source)))
        return f"loops.passes(s, {self.k(target)}, [{lists}], {zipped != [source]})"

    def _function(self, definition: syntax.Definition, name: str) -> str:
        program_of(self._listing, definition)
        given = definition.args
        defaults = [self.value(each) for each in (*given.defaults, *given.kw_defaults) if each]
        code = f"{self.k(self._listing)}, {self.k(definition)}, {name!r}, [{', '.join(defaults)}]"
        code = f"function_calls.defined(s, {code})"
        for decorator in reversed(getattr(definition, "decorator_list", [])):
            code = f"{self.value(decorator)}.value({code})"
        return code

    # Checks and tests

    def _checks(self, source: ast.expr, comment: Comment) -> str:
        """Code for a list of requirements."""
        name = comment.description or text_of(source)
        match source := syntax.without_all(source):
            case ast.BoolOp(ast.And(), parts):
                owns = (f"{name}, part {n}" * bool(comment.description) for n in itertools.count(1))
                found = (self._checks(n, replace(comment, description=next(owns))) for n in parts)
                return f"({' + '.join(found)})"
            case ast.BoolOp(ast.Or(), parts):
                options = [self._checks(n, replace(comment, description=name)) for n in parts]
                return f"comparisons.either(s, {text_of(source)!r}, {', '.join(options)})"
            case ast.IfExp(test, first, second) if is_test(source):
                syntax.require_like_branches(source)
                ways = [self._checks(each, comment) for each in (first, second)]
                return f"({ways[0]} if s.decide({self.test(test)}) else {ways[1]})"
            case ast.Constant(True):
                return "[]"
            case ast.Compare(_, [ast.Eq() | ast.NotEq()]):
                raise refusal(source, "To check that two agree, write abs(a - b) <= tolerance.")
            case ast.Compare(_, [_]):
                return f"[{self._check(source, replace(comment, description=name), '')}]"
            case ast.Compare(_, [first, second]) if _is_rising(first) == _is_rising(second):
                limits = ("lower", "upper")[:: 1 if _is_rising(first) else -1]
                found = (
                    self._check(link, replace(comment, description=f"{name}, {limit} limit"), limit)
                    for link, limit in zip(syntax.links(source), limits, strict=True)
                )
                return f"[{', '.join(found)}]"
        raise refusal(source, _CHECKS)

    def _check(self, source: ast.Compare, comment: Comment, limit: str) -> str:
        if not isinstance(relation := source.ops[0], ast.Lt | ast.LtE | ast.Gt | ast.GtE):
            raise refusal(source, _CHECKS)
        sides = [source.left, source.comparators[0]][:: 1 if _is_rising(relation) else -1]
        # A lower limit that is written with its minus sign leaves no doubt of what is meant.
        if not limit and not _is_rising(relation) and syntax.is_signed(sides[0]):
            limit = "lower"
        if not limit and all(map(syntax.is_a_level, sides)):  # so do levels below their datum
            limit = "upper"
        demand, capacity = (f"operators.number({self._side(n)}, {text_of(n)!r})" for n in sides)
        if rule := None if limit else doubts.rule_on_check(*sides):
            demand = self._under(rule, self._number(sides[0]))
        strict = isinstance(relation, ast.Lt | ast.Gt)
        code = f"{demand}, {capacity}, {strict}, {self.k(comment)}, {limit!r}"
        return f"comparisons.requirement({code})"

    def test(self, source: ast.expr) -> str:
        match source:
            case ast.UnaryOp(ast.Not(), operand):
                return f"comparisons.opposite({self.test(operand)})"
            case ast.BoolOp(op, parts):
                return f"comparisons.joined(s, {isinstance(op, ast.Or)}, {self._tests(parts)})"
            case ast.Compare(left, [op], [right]):
                sides = f"{self._side(left)}, {self._side(right)}"
                return f"comparisons.test(s, {_RELATIONS[type(op)]!r}, {sides})"
            case ast.Compare():
                return self.test(ast.BoolOp(ast.And(), list(syntax.links(source))))
            case ast.Constant(value) if not isinstance(value, bool):
                raise refusal(source, "It is no test. Compare it, as in: x == 'a' or x == 'b'.")
        return f"comparisons.flag(s, {self._side(source)}, {text_of(source)!r})"

    # Expressions

    def answer(self, source: ast.expr, to: str = "None") -> str:
        """Where a yes or no may stand as well as a value."""
        if syntax.is_comparison(source):
            return f"s.answer({self.test(source)})"
        return self._value(source, to)

    def value(self, source: ast.expr) -> str:
        if syntax.is_comparison(source):
            raise SlipError(f"'{text_of(source)}' is a comparison. {_LOST}")
        return self._value(source)

    def _side(self, source: ast.expr) -> str:
        """Of an operator, a test or a dot. No doubt is cast on one, so its node may be kept."""
        if isinstance(source, ast.Name):
            return f"s.side({source.id!r})"
        code = self.value(source)
        is_constant = all(type(each) is ast.Constant for each in syntax.items_of(source))
        return (
            self.k(eval(code, self._constants | _runtime(), {"s": None})) if is_constant else code
        )

    def _number(self, source: ast.expr) -> str:
        return f"operators.number({self.value(source)}, {text_of(source)!r})"

    def _value(self, source: ast.expr, to: str = "None") -> str:
        match source:
            case ast.Constant(value) if not isinstance(value, complex | bytes):
                kind = "literal" if type(value) in (int, float) else "thing"
                return f"tree.Operand({kind!r}, {self.k(value)})"
            case ast.Name(name):
                return f"s.load({name!r}, {to})"
            case ast.BinOp(left, op, right) if type(op) in _OPERATORS:
                sides = f"{self._side(left)}, {self._side(right)}"
                code = f"operators.binary(s, {_OPERATORS[type(op)]!r}, {sides}, {self.k(source)})"
                return self._under(doubts.rule_on(source), code)
            case ast.BinOp(_, ast.BitXor()):
                raise refusal(source, "Write a power with **, not ^.")
            case ast.BinOp(_, ast.BitAnd() | ast.BitOr()) | ast.UnaryOp(ast.Invert()):
                raise refusal(source, "Write 'and', 'or' or 'not', which work on lists too.")
            case ast.UnaryOp(ast.UAdd(), operand):
                return self._number(operand)
            case ast.UnaryOp(ast.USub(), operand):
                return f"operators.negated({self._number(operand)})"
            case ast.Call(ast.Attribute(owner)):
                return f"function_calls.method(s, {self._site(source)}, {self._side(owner)}, {to})"
            case ast.Call(called):
                site, name = self._site(source), getattr(called, "id", "")
                function = f"s.value_of({name!r})" if name else f"{self.value(called)}.value"
                return f"function_calls.call(s, {site}, {function}, {to})"
            case ast.Attribute(owner, name):
                return f"operators.attribute(s, {self._side(owner)}, {name!r}, {to})"
            case ast.Subscript(owner, key):
                parts = f"{self.value(owner)}, [{', '.join(map(self._key, syntax.items_of(key)))}]"
                return f"operators.subscript(s, {parts}, {self.k(source)})"
            case ast.Tuple(items):
                return f"statements.several(s, {self._items(items)}, {to})"
            case ast.List(items) | ast.Set(items):
                return f"operators.list_of({self._items(items)})"
            case ast.ListComp(item, clauses) | ast.GeneratorExp(item, clauses):
                return f"loops.listed({self._each(self.answer(item), clauses)})"
            case ast.DictComp(key, item, clauses):
                pair = f"({self.value(key)}, {self.value(item)})"
                return f"operators.table_of({self._each(pair, clauses)})"
            case ast.Dict(keys, values) if all(keys):
                pairs = zip(filter(None, keys), values, strict=True)
                listed = ", ".join(f"({self.value(a)}, {self.value(b)})" for a, b in pairs)
                return f"operators.table_of([{listed}])"
            case ast.JoinedStr():
                return f"operators.text_of({self._words(source)})"
            case ast.IfExp(test, first, second):
                syntax.require_like_branches(source)
                ways = ", ".join(f"lambda s, to: {self.answer(n, 'to')}" for n in (first, second))
                return f"operators.chosen(s, {self.test(test)}, {ways}, {to})"
            case ast.Lambda():
                return f"operators.operand_of({self._function(source, 'f')}, '')"
        raise refusal(source, "It is no part of %%calc. Write it in an ordinary cell.")

    def _under(self, rule: doubts.Rule | None, code: str) -> str:
        return f"{self.k(rule)}(s.host.doubts, {code})" if rule else code

    def _site(self, source: ast.Call) -> str:
        name = text_of(source.func).rpartition(".")[2]
        given = [*source.args, *(each.value for each in source.keywords)]
        if name in syntax.SHOWING and (lost := next(filter(is_test, given), None)):
            raise SlipError(f"'{text_of(lost)}' is a comparison. {_LOST}")
        listed = [syntax.as_argument(name, each) for each in source.args]
        keywords = {each.arg: formula_of(each.value) for each in source.keywords}
        arguments = tuple(map(formula_of, listed))
        has_dots = any(each.text == "..." for each in arguments)
        return self.k(Call(name, arguments, keywords, source, text_of(source), has_dots))

    def _key(self, source: ast.expr) -> str:
        if isinstance(source, ast.Slice):
            ends = (
                self._number(n) if n else "None" for n in (source.lower, source.upper, source.step)
            )
            return f"slice({', '.join(ends)})"
        return self.answer(source)

    def _items(self, items: list[ast.expr]) -> str:
        codes = (
            f"*operators.entries_of({self.value(each.value)})"
            if isinstance(each, ast.Starred)
            else self.value(each)
            for each in items
        )
        return f"[{', '.join(codes)}]"

    def _each(self, item: str, clauses: list[ast.comprehension]) -> str:
        """Each pass has a scope of its own, made from the last clause's."""
        code = f"[{item}]"
        for clause in reversed(clauses):
            for test in reversed(clause.ifs):
                code = f"({code} if s.decide({self.test(test)}, is_said=False) else [])"
            code = f"loops.each(s, {self._passes(clause.target, clause.iter)}, lambda s: {code})"
        return code

    def _words(self, source: ast.expr | None) -> str:
        parts = [
            f"operators.in_text(s, {self.value(each.value)}, {self._words(each.format_spec)})"
            if isinstance(each, ast.FormattedValue)
            else repr(each.value)
            for each in getattr(source, "values", [])
        ]
        return f"''.join([{', '.join(parts)}])"


def _is_rising(relation: ast.cmpop) -> bool:
    return isinstance(relation, ast.Lt | ast.LtE)
