"""The rules of the inputs, applied to the values of one case."""

import functools
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import compress
from typing import Any, TypeVar

from calclib.errors import CalcError, InputError
from calclib.inputs.declared import Input, read_each
from calclib.inputs.expressions import UNCHANGING, Expression
from calclib.inputs.rule_parser import filling_order
from calclib.inputs.rules import Rules, all_of
from calclib.units.shortcuts import by_identity

OVERRIDES = "code_overrides"
_MOST_KINDS = 256
_Answer = TypeVar("_Answer")
_order_of = by_identity(filling_order)
typed_in = by_identity(lambda inputs: [name for name, each in inputs.items() if each.is_typed])


@by_identity
def _with_rules(inputs: Mapping[str, Input]) -> dict[str, list[tuple[str, Rules]]]:
    """For each kind of rule, the inputs that have one."""
    ruled = [(name, each.rules) for name, each in inputs.items()]
    return {
        "refusing": [(name, n) for name, n in ruled if n.needed_if or n.requires],
        "replacing": [(name, n) for name, n in ruled if n.replaces or n.may_replace],
        "only_if": [(name, n) for name, n in ruled if n.only_if],
        "condition": [(name, n) for name, n in ruled if n.condition],
    }


@by_identity
def _read_by_rules(inputs: Mapping[str, Input]) -> list[str]:
    found = {name for name, each in inputs.items() if each.rules.needed_if or each.rules.requires}
    for rules in (each.rules for each in inputs.values()):
        found.update(*(n.names for n in (*rules.only_if, *rules.requires, *rules.needed_if)))
    return [name for name in inputs if name in found]


@by_identity
def _answers_by_kind(inputs: Mapping[str, Input]) -> Callable[..., dict[Any, Any]]:
    return functools.lru_cache(maxsize=_MOST_KINDS)(lambda *kind: {})


def _until_changed(method: Callable[..., _Answer]) -> Callable[..., _Answer]:
    """Keeps the answer, which is then shared, until a value changes.

    Most rules read only choices and blanks. Their answers then hold for every case of that kind.
    """

    @functools.wraps(method)
    def kept(settling: "Settling", *options: bool) -> _Answer:
        if (key := (method, *options)) not in settling._answers:
            common = settling._of_its_kind()
            settling._answers[key] = common[key] if key in common else method(settling, *options)
            if not settling._has_read_its_own:
                common[key] = settling._answers[key]
        return settling._answers[key]

    return kept


@dataclass
class Settling:
    """A test is None while it turns on a blank, which the notebook may fill until it `is_final`."""

    inputs: Mapping[str, Input] = field(default_factory=dict)
    values: dict[str, Any] = field(default_factory=dict)
    given: set[str] = field(default_factory=set)
    _filled: set[str] = field(default_factory=set)
    # For these values, since every cell of a notebook asks for them.
    _answers: dict[Any, Any] = field(default_factory=dict)
    _has_read_its_own: bool = False

    @classmethod
    def of(
        cls, inputs: Mapping[str, Input], typed: Mapping[str, Any], values: Mapping[str, Any]
    ) -> "Settling":
        given = {*typed, *typed_in(inputs)}
        return cls(inputs, dict(values), {name for name in given if values.get(name) is not None})

    def _value(
        self, name: str, expression: Expression, is_final: bool, as_test: bool = False
    ) -> Any:
        self._has_read_its_own |= not UNCHANGING.issuperset(
            map(type, map(self.values.get, expression.names))
        )
        try:
            return expression.value(self.values, self.given, is_final, as_test)
        except CalcError as error:
            raise CalcError(f"{name}: {error} Correct its comment or the inputs named.") from None

    def _holds(self, name: str, *tests: Expression, is_final: bool) -> bool | None:
        results = []
        for test in tests:
            results.append(self._value(name, test, is_final, as_test=True))
            if results[-1] is False:
                return False
        return None if None in results else True

    def applies(self, name: str, *, is_final: bool = False) -> bool | None:
        tests = self.inputs[name].rules.only_if
        return not tests or self._holds(name, *tests, is_final=is_final)

    def is_needed(self, name: str, *, is_final: bool = False) -> bool:
        return bool(self._needed_by(name, is_final=is_final))

    def _needed_by(self, name: str, *, is_final: bool) -> tuple[Expression, ...]:
        rules = self.inputs[name].rules
        cases = ((*rules.only_if, test) for test in rules.needed_if)
        return next((each for each in cases if self._holds(name, *each, is_final=is_final)), ())

    def fill(self, assumed: Mapping[str, Any] | None = None) -> dict[str, Any]:
        """Takes what the notebook assumes, and gives each blank its `else` if that is known yet.

        Returns each value that changed, as it was before it was read.
        """
        changed = {name: each for name, each in (assumed or {}).items() if each is not None}
        for name, each in changed.items():
            self._set(name, self.inputs[name].read(each))
        for name in _order_of(self.inputs):
            earlier, formula = self.values[name], self.inputs[name].rules.otherwise
            if formula is None or (earlier is not None and name not in self._filled):
                continue
            if not (applies := self.applies(name, is_final=True)) and earlier is None:
                continue
            worked = self._value(name, formula, is_final=True) if applies else None
            try:
                value = self.inputs[name].read(worked)
            except InputError as error:
                raise InputError(f"{error} It was left blank, so it is {formula.words}.") from None
            if value is earlier or (earlier is not None and repr(value) == repr(earlier)):
                continue
            if applies and earlier is not None:  # a cell may have used the earlier value
                raise CalcError(
                    f"{name}: its default, {formula.words}, was taken before sheet.assume filled "
                    f"in an input that changes it. Set {name} with sheet.assume too."
                )
            self._set(name, value)
            (self._filled.discard if value is None else self._filled.add)(name)
            changed[name] = worked
        return changed

    def _set(self, name: str, value: Any) -> None:
        self.values[name] = value
        self._answers.clear()
        self._has_read_its_own = False

    def _of_its_kind(self) -> dict[Any, Any]:
        if "kind" not in self._answers:
            read = [*map(self.values.__getitem__, _read_by_rules(self.inputs))]
            self._answers["kind"] = _answers_by_kind(self.inputs)(
                frozenset(self.given),
                *map(type, self.values.values()),
                *compress(read, map(UNCHANGING.__contains__, map(type, read))),
            )
        return self._answers["kind"]

    def faults(self, *, is_final: bool = False) -> Iterator[str]:
        for name, rules in _with_rules(self.inputs)["refusing"]:
            if (value := self.values[name]) is None and not rules.needed_if:
                continue
            is_blank = value is None or (isinstance(value, str) and not value.strip())
            if is_blank and (tests := self._needed_by(name, is_final=is_final)):
                when = all_of(tests)
                yield f"Give {name}: it is needed{f' when {when}' if when else ''}."
            # A default counts wherever it applies. A switch that is off asks for nothing.
            is_given = name in self.given
            counts = is_given or (not is_blank and self.applies(name, is_final=is_final))
            for test in rules.requires if counts else ():
                is_idle = value is False and not is_given and name not in test.names
                if not is_idle and self._holds(name, test, is_final=is_final) is False:
                    remedy = ", or leave it out" if is_given else ": its default does not meet it"
                    yield (
                        f"{name}: it is accepted only when {test.as_test}. "
                        f"Change the inputs so that this holds{remedy}."
                    )
        overrides = self.values.get(OVERRIDES)
        self._has_read_its_own |= overrides is not None
        for symbol, replacing in self.replacing().items():
            names = [name for name in replacing if name in self.given]
            if isinstance(overrides, dict) and symbol in overrides:
                names = [*names, OVERRIDES]
            elif not all(symbol in self.inputs[name].rules.replaces for name in names):
                continue
            if len(names) > 1:
                yield f"{names[0]}: it replaces {symbol}, and so does {names[1]}. Give only one."

    def require_sound(self, *, is_final: bool = False) -> None:
        if faults := self._all_faults(is_final):
            raise InputError(faults)

    @_until_changed
    def _all_faults(self, is_final: bool) -> str:
        return "\n".join(self.faults(is_final=is_final))

    @_until_changed
    def replacing(self) -> dict[str, list[str]]:
        """By a code value's symbol, the inputs that stand in for it: those given come first."""
        found: dict[str, list[str]] = {}
        for name, rules in _with_rules(self.inputs)["replacing"]:
            if self.values[name] is not None and self.applies(name, is_final=True):
                for symbol in rules.replaces + rules.may_replace:
                    names = found.setdefault(symbol, [])
                    names.insert(0 if name in self.given else len(names), name)
        return found

    @_until_changed
    def not_applying(self) -> dict[str, str]:
        """Why each input that was given in vain is not used."""
        return {
            name: f"it applies only when {rules.applies_when}"
            for name, rules in _with_rules(self.inputs)["only_if"]
            if name in self.given and not self.applies(name, is_final=True)
        }

    @_until_changed
    def unusable(self) -> dict[str, str]:
        """By its name and by its symbol, each input that has a value and does not apply."""
        return {
            known_as: name
            for name, _ in _with_rules(self.inputs)["only_if"]
            if self.values[name] is not None and self.applies(name, is_final=True) is False
            for known_as in (name, self.inputs[name].symbol or name)
        }

    @_until_changed
    def conditions(self) -> dict[str, str]:
        """The sentence of each input that a pass waits for, with its braces unfilled."""
        return {
            name: rules.condition
            for name, rules in _with_rules(self.inputs)["condition"]
            if name not in self.given and self.applies(name, is_final=True)
        }


def read_all(inputs: Mapping[str, Input], typed: Mapping[str, Any]) -> dict[str, Any]:
    """Every input's value, refused if it breaks a rule. A blank stays blank."""
    values = read_each(inputs, typed)
    settling = Settling.of(inputs, typed, values)
    settling.fill()
    settling.require_sound()
    return values
