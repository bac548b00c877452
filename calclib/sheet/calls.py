"""What a template calls, as `sheet.check(...)`, `sheet.figure(...)` and so on."""

import copy
import functools
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NoReturn, ParamSpec

from calclib.errors import CalcError, InputError, suggestion
from calclib.formula import Answer, CodeValue
from calclib.formula.comparisons import requirement
from calclib.formula.names import names_of
from calclib.formula.scope import Scope
from calclib.formula.source import Comment
from calclib.formula.statements import bind
from calclib.formula.symbols import LITERAL_DOLLAR
from calclib.formula.tables import as_list, as_result
from calclib.formula.tree import Operand
from calclib.formula.values import is_ordinary, is_word, numeric
from calclib.inputs.cell_lines import INJECTED_HEADING
from calclib.inputs.copies import outdated
from calclib.sheet import blocks
from calclib.sheet.calc_cell import CellHost, overlooked_so_far
from calclib.sheet.checks import CONDITIONAL_PASS, verdict_of
from calclib.sheet.conditions import not_used_warning
from calclib.sheet.content import Inline
from calclib.sheet.figures import Drawing, close, svg_of
from calclib.sheet.lists import in_order
from calclib.sheet.preview import notice
from calclib.sheet.session import Session, current
from calclib.sheet.tables import shown, table_of, with_symbols
from calclib.units import Value
from calclib.units.display import FIGURES, in_system, unit_text

_Arguments = ParamSpec("_Arguments")


def _session() -> Session:
    session = current()
    session.read_inputs_if_new()
    return session


def _never_lost(call: Callable[_Arguments, None]) -> Callable[_Arguments, None]:
    """What could not be stated must not vanish in a `try`, or with its thread."""

    @functools.wraps(call)
    def guarded(*arguments: _Arguments.args, **options: _Arguments.kwargs) -> None:
        with current().never_lost():
            call(*arguments, **options)

    return guarded


def inputs() -> None:
    """Check and convert the parameters cell's inputs, bind their symbols, and list them."""
    current().read_inputs()


def assume(**values: Any) -> None:
    """Fill in inputs that were left blank. The sheet lists them as defaults."""
    session = _session()
    for name in values:
        if name not in session.inputs:
            raise CalcError(f"sheet.assume: {name} is not an input. Declare it first.")
    session.assume(values)


def is_given(name: str) -> bool:
    """Whether the user gave this input, and did not leave it to its default."""
    return name in _session().settling.given


def utilisations() -> list[tuple[str, float | None]]:
    """Each check so far, by its name."""
    return [(each["name"], each["utilisation"]) for each in _session().checks()]


def text(value: Any, figures: int = FIGURES) -> str:
    """A value as text in the sheet's units, for a label or a message."""
    return shown(value, _session().system, figures)


def code_values(**named: CodeValue) -> None:
    """Bind each symbol to a standard's value, and list them with their clauses."""
    values(Answer(**named))


@_never_lost
def check(
    name: str, demand: Value, capacity: Value, clause: str = "", *, strict: bool = False
) -> None:
    """A check from ordinary Python. In %%calc, write `demand <= capacity  # name; clause`."""
    session = _session()
    sides = [
        Operand("variable", numeric(value, f"The {role} in '{name}'"), names=names_of(value))
        for role, value in (("demand", as_list(demand)), ("capacity", as_list(capacity)))
    ]
    comment = Comment(str(name).replace("$", LITERAL_DOLLAR), clause=clause)
    host = CellHost(session)
    host.show([host.with_inputs(requirement(sides[0], sides[1], strict, comment))])


def warn(message: str) -> None:
    """A warning, shown on the sheet's first page and kept in the record."""
    _say({"warnings": [str(message)]}, "Warning:", str(message))


def _say(block: blocks.Json, title: str, words: str) -> None:
    """The block holds only text."""
    session = _session()
    session.emit(block, notice(title, words) if session.rendering else None, is_ours=True)


def inputs_named(named: str | Sequence[str], call: str) -> list[str]:
    names = named.replace(",", " ").split() if isinstance(named, str) else list(named)
    known = _session().inputs
    for name in names:
        if name not in known:
            remedy = suggestion(name, known) or " Declare it first."
            raise CalcError(f"sheet.{call}: '{name}' is not an input.{remedy}")
    return names


def not_used(input: str | Sequence[str], reason: str) -> None:
    """Warns of each input named that the user gave, since the options chosen ignore it."""
    for name in inputs_named(input, "not_used"):
        if is_given(name):
            warn(not_used_warning(name, reason))


@_never_lost
def condition(input: str | Sequence[str], text: str, on: Sequence[str] | None = None) -> None:
    """What a pass depends on, as a sentence, until the user has given every input named.

    A link inherits it, unless `on` lists the values that rest on it and the link takes none.
    """
    session = _session()
    names = inputs_named(input, "condition")
    if not names or not session.settling.given.issuperset(names):
        _say({"conditions": [stated(names, on) | {"text": str(text)}]}, "Condition:", str(text))


def stated(inputs: Sequence[str], on: Sequence[str] | None) -> blocks.Json:
    """A condition, but for its words."""
    values = on.replace(",", " ").split() if isinstance(on, str) else on
    return {"input": ", ".join(inputs)} | ({} if values is None else {"on": list(map(str, values))})


def refuse(name: str, cause: str, remedy: str) -> NoReturn:
    """Stop, because an input is outside what the method covers."""
    raise InputError(f"{name}: {cause} {remedy}")


def note(message: str, *, symbols: bool = False) -> None:
    """A sentence that depends on the results. Fixed text belongs in a Markdown cell."""
    words = with_symbols(message) if symbols else [str(message)]
    _session().emit({"content": [{"type": "paragraph", "text": words}]})


def heading(title: str, level: int = 2) -> None:
    """For a section that only some inputs call for. Level 2 is a numbered step."""
    content = [{"type": "heading", "level": level, "text": [str(title)], "number": ""}]
    _session().emit({"content": content}, notice(str(title), ""))


def not_checked(*topics: str) -> None:
    """What a reader must not take this sheet to cover."""
    _say({"not_checked": list(topics)}, "Not checked:", " ".join(topics))


def table(
    columns: Mapping[str, Any] | Callable[[], Mapping[str, Any]],
    caption: str = "",
    figures: int = FIGURES,
    *,
    symbols: bool = False,
    kept: Sequence[Sequence[str]] = (),
) -> None:
    """A table from a DataFrame or from columns by title. `symbols` sets "$M_Ed$" as a symbol.

    A function that gives the columns is not called when only the results are wanted. `kept` has
    the names under which the record holds each row, so that a link to one can cite it.
    """
    session = _session()
    if session.rendering:
        columns = columns() if callable(columns) else columns
        if isinstance(columns, dict) and (
            names := next(filter(None, map(names_of, columns.values())), None)
        ):
            columns = {title: in_order(each, names) for title, each in columns.items()}
        listed = table_of(columns, caption, session.system, figures, symbols)
        session.emit({"content": [listed | {"defines": blocks.defining(kept)} if kept else listed]})


def key(**meanings: str) -> None:
    """A line that says what each symbol of a table means."""
    text = "; ".join(
        f"${symbol}$ {about[:1].lower()}{about[1:]}" for symbol, about in meanings.items()
    )
    _session().emit({"content": [{"type": "paragraph", "text": with_symbols(text), "small": True}]})


def values(answer: Answer | str = "", /, **named: tuple[Value, str]) -> None:
    """Bind and list an answer's symbols; or, under a caption, those given as (value, meaning)."""
    if isinstance(answer, Answer):
        CellHost(_session()).require_no_input_in(answer)
    answer = (Answer(answer) if isinstance(answer, str) else answer) | Answer(**named)
    listed(answer, names := _session().shell.user_ns)
    for symbol in answer:  # a cell may change a list in place, and a code's must last
        if isinstance(answer.entries[symbol], CodeValue):
            names[symbol] = copy.copy(names[symbol])


def listed(answer: Answer, names: dict[str, Any]) -> None:
    host = CellHost(_session())
    bind(scope := Scope(names, host, made=host.made), Operand("thing", answer))
    host.show(scope.steps)


def keep(by_name: Mapping[str, Value] | None = None, /, **named: Value) -> None:
    """Put values or arrays in the record, without showing them."""
    named = {**(by_name or {}), **named}
    _session().emit({"values": {name: blocks.stored(each) for name, each in named.items()}}, {})


def in_units(value: Value) -> tuple[Value, str]:
    """The number or array in the sheet's units, and that unit's name, for a plot."""
    converted = in_system(value, _session().system)
    return converted.magnitude, unit_text(converted.units)


def figure(drawing: Drawing, caption: str = "", *, sketch: bool = False) -> None:
    """A Sketch or a matplotlib figure, or a function that makes one. It is kept as vectors.

    The `sketch` goes on page one and beside the form's verdict. It is else the first figure.
    """
    session = _session()
    if sketch or session.sketch is None:
        session.sketch = drawing
    if session.rendering:
        drawn = {
            "type": "figure",
            "svg": svg_of(drawing, session.system),
            "caption": caption,
            "sketch": sketch,
        }
        session.emit({"content": [drawn]})
    else:
        close(drawing)


def results(**named: Value | tuple[Value, str]) -> None:
    """The headline values, each alone or with a description. A batch's summary lists these."""
    rows: list[list[list[Inline]]] = []
    session, values, are_single = _session(), {}, True
    for name, given in named.items():
        value, description = given if isinstance(given, tuple) else (given, name)
        value = as_result(value)
        are_single &= (is_single := is_ordinary(value) or is_word(value))
        if session.rendering or not is_single:  # which refuses what cannot be shown
            rows.append([[description], [text(value)]])
        values[name] = blocks.stored(value)
    content = [blocks.table(["Result", "Value"], rows, "ll") | {"is_results": True}]
    content[0]["anchors"] = [blocks.anchor_of("result", name) for name in named]
    block = {"content": content, "values": values, "results": list(named)}
    session.emit(block, is_ours=are_single)


def verdict() -> None:
    """Show the verdict so far in the notebook. A sheet always has it on page one."""
    session = _session()
    session.require_inputs_used()
    if not session.rendering:
        return
    for follower in session.all_followers():
        follower.conclude(session)
    standing = session.standing()
    for warning in standing["warnings"]:
        session.emit({}, notice("Warning:", warning))
    conditions = standing["conditions"] + session.gathered("conditions")
    own = (each for each in session.history if not each.startswith(INJECTED_HEADING))
    conditions += outdated(tuple(own))
    try:
        conditions += overlooked_so_far(session)
    except CalcError as error:  # as its sheet will be refused
        session.emit({}, notice("INCOMPLETE", str(error)))
        return
    word, sentence = verdict_of(session.checks(), conditions)
    if word == CONDITIONAL_PASS:
        sentence += " It holds if: " + " ".join(dict.fromkeys(each["text"] for each in conditions))
    if session.failed_cells:
        word, sentence = "INCOMPLETE", "A cell stopped with an error. Correct it and run all cells."
    session.emit({}, notice(word, sentence))
