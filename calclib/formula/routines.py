"""A function's own source, from which its working can be shown."""

import ast
import inspect
import linecache
import sysconfig
import textwrap
from collections.abc import Callable, Iterator, MutableMapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from pathlib import PurePath
from types import CodeType, FunctionType
from typing import Any

import numpy as np

from calclib.errors import CalcError
from calclib.formula import syntax
from calclib.formula.compiler import program_of
from calclib.formula.references import Reference
from calclib.formula.source import Listing, listing
from calclib.units import is_quantity, is_unit
from calclib.units.shortcuts import by_identity

_INSTALLED = tuple({sysconfig.get_path(each) for each in ("stdlib", "purelib", "platlib")})
# Their functions are known by name, or are verified with calclib.
_KNOWN_LIBRARIES = ("builtins", "calclib", "math", "numpy", "pandas", "pint", "scipy", "statistics")


@dataclass
class Routine:
    listing: Listing
    definition: syntax.Definition
    signature: inspect.Signature
    # What it can see besides its own names.
    outer: tuple[MutableMapping[str, Any], ...]
    reference: Reference | None = None
    # It was written for Python alone, and is left to Python if it is outside the language.
    is_plain: bool = False
    # The name of the user's file that holds it, if that is not the notebook.
    file: str = ""

    def __post_init__(self) -> None:
        self.name: str = getattr(self.definition, "name", "f")
        self.summary, self.returned_names = _outline(self.definition)
        self.title = self.summary or self.name.replace("_", " ")
        self.stored_names = syntax.stored_names(self.definition)
        # A parameter that has none has `inspect.Parameter.empty`.
        self.defaults = {name: each.default for name, each in self.signature.parameters.items()}
        self.own_names = sorted(self.stored_names | self.defaults.keys())

    def given(self, args: Any, kwargs: Any) -> dict[str, Any]:
        return self.defaults | self.signature.bind(*args, **kwargs).arguments

    @cached_property
    def program(self) -> Callable[..., Any]:
        return program_of(self.listing, self.definition)

    @cached_property
    def entry(self) -> dict[str, str]:
        """Of a clause, for the record."""
        assert self.reference
        return self.reference.cited(self.title) | {"formula": self.formula}

    @cached_property
    def formula(self) -> str:
        """All that decides its result, on one line. A code value or a clause in it has its own."""
        return " ".join("; ".join(self._parts(set())).split())

    def _parts(self, seen: set[str]) -> Iterator[str]:
        own = self.signature.parameters
        yield from (f"{n} = {each.default}" for n, each in own.items() if _is_fixed(each.default))
        yield from map(ast.unparse, syntax.body_of(self.definition))
        names = {each.id for each in ast.walk(self.definition) if isinstance(each, ast.Name)}
        for name in sorted(names - self.stored_names - own.keys() - seen):
            value = next((home[name] for home in self.outer if name in home), None)
            if _is_fixed(value) and not is_unit(value):
                yield f"{name} = {value}"
            elif (routine := routine_of(value)) and not routine.reference:
                yield f"where {name}({', '.join(routine.signature.parameters)}) is"
                yield from routine._parts(seen | {name})

    @property
    def has_checks(self) -> bool:
        lines = (n for n in ast.walk(self.definition) if isinstance(n, ast.Expr))
        return any(isinstance(each.value, ast.Compare) for each in lines)


@lru_cache(maxsize=2048)
def _outline(definition: syntax.Definition) -> tuple[str, list[str]]:
    """Its summary, and the names that its last line returns. A formula there has none."""
    docstring = ast.get_docstring(definition) if isinstance(definition, ast.FunctionDef) else ""
    summary, last = (
        (docstring or "").partition("\n")[0].rstrip("."),
        syntax.body_of(definition)[-1:],
    )
    given = [each.value for each in last if isinstance(each, ast.Return) and each.value]
    return summary, [getattr(n, "id", "") for each in given for n in syntax.items_of(each)]


@by_identity  # two functions may have equal code, and other comments
def _source_of(code: CodeType) -> tuple[Listing, syntax.Definition]:
    linecache.checkcache(code.co_filename)  # inspect.getsource would search every module
    lines = linecache.getlines(code.co_filename)[code.co_firstlineno - 1 :]
    source = listing(textwrap.dedent("".join(inspect.getblock(lines))))
    first = source.statements[0]
    lambdas = [each for each in ast.walk(first) if isinstance(each, ast.Lambda)]
    [definition] = lambdas if code.co_name == "<lambda>" else [first]
    if not isinstance(definition, ast.FunctionDef | ast.Lambda):
        raise TypeError
    return source, definition


def _is_fixed(value: Any) -> bool:
    return isinstance(value, int | float | np.ndarray) or is_quantity(value)


def routine_from(function: Any) -> Routine:
    try:
        source, definition = _source_of(inspect.unwrap(function).__code__)
    except (IndexError, TypeError, ValueError, AttributeError, CalcError):
        raise CalcError(
            f"The source of {function.__name__} cannot be read. "
            "Define it with 'def', in a notebook cell or in a .py file."
        ) from None
    enclosing = dict(inspect.getclosurevars(function).nonlocals) if function.__closure__ else {}
    outer = enclosing, function.__globals__
    file = "" if is_known(function) else PurePath(function.__globals__.get("__file__", "")).name
    return Routine(source, definition, inspect.signature(function), outer, file=file)


def routine_of(function: Any) -> Routine | None:
    """For a clause, a function of %%calc, or a plain function that the user wrote."""
    if not isinstance(routine := getattr(function, "routine", None), Routine):
        routine = _of_plain_function(function)
    file = getattr(function, "run_from", "")
    return replace(routine, file=file) if routine and file else routine


def _of_plain_function(function: Any) -> Routine | None:
    if not isinstance(function, FunctionType) or hasattr(function, "__wrapped__"):
        return None
    if is_known(function) or function.__code__.co_filename.startswith(_INSTALLED):
        return None
    try:
        return replace(routine_from(function), is_plain=True)
    except CalcError:
        return None


def is_known(function: Any) -> bool:
    """Whether a checker needs no working from it. A class only gathers its arguments."""
    owner = getattr(function, "__self__", None)
    module = (
        getattr(function, "__module__", None)
        or type(function if owner is None else owner).__module__
    )
    return isinstance(function, type) or module.partition(".")[0] in _KNOWN_LIBRARIES
