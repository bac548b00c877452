"""What running a calculation leaves to be printed, and what it asks of the notebook."""

import ast
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from itertools import compress
from typing import Any

from calclib.errors import CalcError, InputError
from calclib.formula.answers import Answer
from calclib.formula.dependence import Dependence
from calclib.formula.doubts import Doubts
from calclib.formula.names import Names
from calclib.formula.references import CodeValue
from calclib.formula.source import NO_COMMENT, Comment
from calclib.formula.tables import Table
from calclib.formula.tree import Comparison, Fact, Made, Node, replace
from calclib.formula.values import SlipError as SlipError
from calclib.units import Value
from calclib.units.display import System


class ManyWaysError(CalcError):
    """A test on a list, whose entries need not all take the same branch."""

    def __init__(self, shape: tuple[int, ...]) -> None:
        super().__init__(
            "The test has an answer for each entry of a list. Write 'y = a if x < limit else b', "
            "put the branches in a 'def', or test any(x < limit) or max(x)."
        )
        self.shape = shape


class EquationError(CalcError):
    """An error that already names its line."""


def refusal(source: ast.AST, advice: str) -> CalcError:
    code = ast.unparse(source).splitlines()[0]
    return CalcError(f"'{code}' cannot be shown as an equation. {advice}")


def with_line(error: Exception, statement: ast.AST) -> Exception:
    if isinstance(error, EquationError | InputError):
        return error
    cause = str(error)
    if not isinstance(error, CalcError):  # a library's
        cause = cause.rstrip(".") or type(error).__name__
        cause = f"it could not be worked out ({cause}). Check the values that it is given."
    named = EquationError(f"In '{ast.unparse(statement).splitlines()[0]}': {cause}")
    named.__cause__ = error
    return named


@contextmanager
def on_line(statement: ast.AST) -> Iterator[None]:
    try:
        yield
    except CalcError as error:
        raise with_line(error, statement)  # noqa: B904


def is_slip(error: BaseException | None) -> bool:
    """Whether no other values, and no other way of running it, would put it right."""
    is_own = isinstance(error, SlipError | InputError)
    return error is not None and (is_own or is_slip(error.__cause__))


@dataclass(slots=True)
class Assignment:
    name: str
    node: Node
    value: Value
    comment: Comment


class Given(Assignment):
    """A code's value or a solver's, which has no working."""


@dataclass(slots=True)
class Branch:
    facts: list[Fact]
    comment: Comment = NO_COMMENT


@dataclass
class Requirement:
    """A design check. On arrays, every entry is checked."""

    demand: Node
    capacity: Node
    strict: bool
    comment: Comment
    inputs: frozenset[str] = frozenset()  # that it rests on, if they were followed
    row: str = ""  # the name of the entry, where lists were taken one entry at a time


@dataclass(slots=True)
class Remark:
    text: str
    comment: Comment = NO_COMMENT


class Caption(Remark):
    """Says where the values that follow came from."""


class Selection(Remark):
    """Says which rows met a test."""


@dataclass
class Caution:
    """A warning for page one."""

    text: str
    comment: Comment = NO_COMMENT


@dataclass(slots=True)
class Citation:
    """A clause whose working follows, as the record has it."""

    entry: dict[str, str]
    comment: Comment = NO_COMMENT


@dataclass
class Unknown:
    """Equations, and each unknown's symbol with the ends of its range."""

    ranges: list[tuple[str, Value, Value]]
    equations: list[Comparison]
    is_lowest: bool
    comment: Comment = NO_COMMENT


@dataclass
class Loop:
    """Each pass's steps, with the values that it left by their symbols."""

    passes: list[tuple[list["Step"], dict[str, Any]]]
    comment: Comment
    # Its last pass stopped before some of its lines.
    is_cut_short: bool = False
    # Of the entries that it went through.
    names: Names | None = None


@dataclass
class CellsUsed:
    """Those of a table's file that were looked up."""

    table: Table
    rows: Any
    title: str
    comment: Comment = NO_COMMENT


@dataclass
class Factors:
    """By combination and by load, as `combine` took them."""

    loads: Node
    kinds: list[str]
    combinations: Names
    factors: Any
    aim: str
    file: str
    comment: Comment = NO_COMMENT


@dataclass
class Chart:
    """Lists against `x`, or else against their names."""

    x: Node | None
    lists: list[Node]
    comment: Comment


Exhibit = CellsUsed | Factors | Chart
CHECKING = frozenset((Requirement, Loop))  # the steps that are checks, or may hold some
Step = Assignment | Branch | Requirement | Remark | Caution | Citation | Unknown | Loop | Exhibit


def every_step(steps: list[Step]) -> list[Step]:
    if Loop not in map(type, steps):
        return steps
    found = []
    for step in steps:
        found.append(step)
        for own, _ in step.passes if type(step) is Loop else ():
            found += every_step(own)
    return found


def of_kinds(steps: list[Step], kinds: frozenset[type]) -> Iterator[Any]:
    return compress(steps, map(kinds.__contains__, map(type, steps)))


class Host:
    """The notebook that a calculation runs in. This one is none, for a clause called by Python."""

    system: System = None
    takes_checks = False
    # Whether only the results are wanted, so that no step need be fit to print.
    is_brief = False
    dependence: Dependence | None = None
    # By its name and by its symbol, each input that has a value and does not apply.
    not_applying: Mapping[str, str] = {}

    # It hands over arrays of its own making, to which the rules on slips would not apply.
    is_solver = False

    def __init__(self, *, is_solver: bool = False) -> None:
        self.is_solver = self.is_brief = is_solver
        self.made: dict[str, Made] = {}
        self.doubts = Doubts()

    @cached_property
    def searches(self) -> dict[str, Any]:
        """By a function's name, how far the search for an unused symbol has come."""
        return {}

    def barred(self, name: str, value: Any) -> Any:
        """A name's value; or, if it is still that of an input that does not apply, a bar."""
        return value

    def with_inputs(self, check: Requirement) -> Requirement:
        if self.dependence is None:
            return check
        return replace(check, inputs=frozenset(self.dependence.reading))

    def imported(self, name: str) -> bool:
        """Whether the notebook has had this name as a unit."""
        return False

    def is_choice(self, name: str) -> bool:
        """Whether this is an input, which is no reasoning to print."""
        return False

    def holds(self, name: str) -> bool:
        """Whether the notebook has a number of this name."""
        return False

    def code_value(self, symbol: str, value: CodeValue) -> CodeValue:
        """The standard's value, or the user's in its place."""
        return value

    def require_no_input_in(self, answer: Answer) -> None:
        """Its symbols are not in the notebook's source, so one could replace an input unseen."""

    def has_printed(self, symbol: str, value: Value) -> bool:
        """Whether a clause has already brought this code value. From now on, it has."""
        return False

    def show(self, steps: list[Step]) -> None:
        """Takes the steps so far out of the list, before something else is shown."""
