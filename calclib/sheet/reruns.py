"""`sheet.again`, `sheet.for_each` and `sheet.what_if`: the three uses of a trial."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import filterfalse
from typing import Any

from calclib.errors import CalcError, InputError, suggestion
from calclib.inputs.apply_rules import OVERRIDES
from calclib.inputs.copies import are_shipped
from calclib.inputs.declared import by_symbol
from calclib.sheet import blocks, calls
from calclib.sheet.blocks import Json
from calclib.sheet.checks import at_their_worst, utilisation_text
from calclib.sheet.content import Inline
from calclib.sheet.other_working import differing
from calclib.sheet.session import Follower, Session, current
from calclib.sheet.tables import with_symbols
from calclib.sheet.trials import Trial


def is_trial() -> bool:
    """Whether these cells are being run again, by `again` or `what_if`."""
    return current().is_supposed


def is_replay() -> bool:
    """The same, or by `for_each`: whether this is any run but the one that is printed."""
    return current().parent is not None


def again(**values: Any) -> Trial:
    """The cells above this one, run with other values of these inputs."""
    session = current()
    with session.never_lost():
        trial = Trial(session, _by_name(session, values, "again"), is_supposed=True)
    trial.catch_up()
    return trial


def for_each(label: str, if_blank: Any = None, /, **values: Iterable[Any]) -> dict[Any, Trial]:
    """The whole notebook also runs for each other value of one input, as in "Girder {}".

    Each check counts at its worst. The trials, by value, keep up with the cells that follow.
    `if_blank` is the value that the notebook itself takes where the input is left blank.
    """
    session = current()
    with session.never_lost():
        if len(values) != 1 or "{}" not in label:
            raise CalcError(
                "sheet.for_each takes a label with {} in it, and one input with its values: "
                'sheet.for_each("Girder {}", girder_number=[1, 2]).'
            )
        ((name, given),) = _by_name(session, values, "for_each").items()
        if name in session.changes or name in session.held:
            return {}
        read, own = session.inputs[name].read, session.settling.values[name]
        own = if_blank if own is None else own
        others = [each for each in given if read(each) != own]
        labels = [label.replace("{}", calls.text(read(each))) for each in others]
        trials = [Trial(session, {name: each}, held=_varied(session)) for each in others]
        own_label = "" if own is None else label.replace("{}", calls.text(own))
        follower = _Others(name, own_label, dict(zip(labels, trials, strict=True)))
        session.followers.setdefault(session.cell, []).append(follower)
        follower.follow(session, with_this_cell=False)
    return dict(zip(others, trials, strict=True))


def what_if(
    text: str | Callable[[Trial], str],
    unless_given: str | Sequence[str] = "",
    on: Sequence[str] | None = None,
    /,
    *,
    is_safe: bool = False,
    **values: Any,
) -> Trial | None:
    """The whole notebook also runs with these values. If it would fail, `text` is a condition.

    `on` is as in `condition`. There is no trial within a trial, or if the inputs were given.
    `is_safe` is a shipped template's proof that it would pass, which holds until it is edited.
    """
    session = current()
    with session.never_lost():
        changes = _by_name(session, values, "what_if")
        names = calls.inputs_named(unless_given, "what_if")
        if session.is_supposed or (names and session.settling.given.issuperset(names)):
            return None
        trial = Trial(session, changes, is_supposed=True, held=_varied(session))
        follower = _WhatIf(calls.stated(names, on), text, trial, is_safe)
        session.followers.setdefault(session.cell, []).append(follower)
        follower.follow(session, with_this_cell=False)
    return trial


def _by_name(session: Session, values: Mapping[str, Any], call: str) -> dict[str, Any]:
    session.read_inputs_if_new()
    inputs, names = session.inputs, by_symbol(session.inputs)
    changes = {names.get(name, name): value for name, value in values.items()}
    for name in filterfalse(inputs.__contains__, changes):
        remedy = suggestion(name, [*names, *inputs]) or " Declare it in the parameters cell."
        raise CalcError(f"sheet.{call}: '{name}' is not an input.{remedy}")
    replaced = {symbol for name in changes for symbol in session.inputs[name].rules.replaces}
    if replaced & (given := session.overrides.given).keys():  # given both ways, it is refused
        changes.setdefault(OVERRIDES, {n: given[n] for n in given.keys() - replaced})
    return changes


def _varied(session: Session) -> frozenset[str]:
    """The inputs that other trials already cover, each of which will make this same call."""
    return session.held.union(
        each.name for each in session.all_followers() if type(each) is _Others
    )


@dataclass
class _Others(Follower):
    name: str
    label: str
    trials: dict[str, Trial]
    _shown: list[Json] = field(default_factory=list)
    _joined: dict[str, tuple[Any, list[Json]]] = field(default_factory=dict)

    def follow(self, session: Session, *, with_this_cell: bool = True) -> None:
        for label, trial in self.trials.items():
            trial.catch_up(with_this_cell=with_this_cell)
            if error := trial.error:
                kind = InputError if isinstance(error, InputError) else CalcError
                cause = error if isinstance(error, CalcError) else repr(error)
                raise kind(f"{label}: {cause}")
        if session.rendering and with_this_cell:
            self._show(session)

    def _show(self, session: Session) -> None:
        """Beside the working of one, the checks in which another is worse."""
        worse = [n for n in session.checks() if n.get("elsewhere") and n not in self._shown]
        worse = [each for each in worse if each["elsewhere"] in self.trials]
        self._shown += worse
        rows: list[list[list[Inline]]] = [
            [[n["name"]], [n["shown"][0]], [n["shown"][1]], [utilisation_text(n["utilisation"])]]
            for n in worse
        ]
        if rows:
            header = ["Worse by the same steps", "Demand", "Capacity", "Utilisation"]
            session.emit({"content": [blocks.table(header, rows, "lrrr")]})

    def conclude(self, session: Session) -> None:
        rows: list[list[list[Inline]]] = []
        for check in session.checks():
            trial = self.trials.get(check.get("elsewhere", ""))
            if found := trial and differing(trial, check, session.shell.user_ns):
                said = "; ".join(f"${name}$ = {calls.text(each)}" for name, each in found.items())
                rows.append([[check["name"]], with_symbols(said)])
        if rows:
            header = ["Worse by the same steps", "The values that differ from those above"]
            session.emit({"content": [blocks.table(header, rows, "ll")]})

    def worst(self, own: dict[str, list[Json]]) -> dict[str, list[Json]]:
        runs = [(self.label, own)]
        runs += [(label, each.session.checks_by_cell()) for label, each in self.trials.items()]
        found = dict(own)
        for cell in own.keys() & {cell for _, run in runs for cell in run if run[cell]}:
            rivals = [(label, run.get(cell, [])) for label, run in runs]
            if cell not in self._joined or self._joined[cell][0] != rivals:  # every cell asks
                self._joined[cell] = rivals, at_their_worst(rivals)
            found[cell] = self._joined[cell][1]
        return found

    def add_remarks(self, session: Session, standing: Json) -> None:
        said = {key: [*own, *session.gathered(key)] for key, own in standing.items()}
        for label, trial in self.trials.items():
            for key, theirs in trial.session.standing().items():
                for each in filterfalse(
                    said[key].__contains__, theirs + trial.session.gathered(key)
                ):
                    said[key].append(each)
                    is_text = isinstance(each, str)
                    text = f"{label}: {each if is_text else each['text']}"
                    standing[key].append(text if is_text else each | {"text": text})


@dataclass
class _WhatIf(Follower):
    condition: Json
    text: str | Callable[[Trial], str]
    trial: Trial
    is_safe: bool

    def follow(self, session: Session, *, with_this_cell: bool = True) -> None:
        if self.is_safe and are_shipped(session.cells_of_working()):
            return
        if all(each["passed"] for each in session.gathered("checks")):  # else nothing rests on it
            self.trial.catch_up(with_this_cell=with_this_cell)

    def add_remarks(self, session: Session, standing: Json) -> None:
        if not self.trial.passed:
            text = self.text(self.trial) if callable(self.text) else self.text
            standing["conditions"].append(self.condition | {"text": str(text)})
