"""Puts back what a notebook can change in the process that ran it."""

import ast
import builtins
import decimal
import importlib.util
import linecache
import os
import random
import re
import sys
import time
import warnings
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np
from handcalcs import global_config

from calclib.account.watch import is_users, last_module, modules_since
from calclib.units import registry

_RECENT_SECONDS = 60
_OURS = ("calclib.", "math")
_ENCODED = vars(os.environ)["_data"]  # os.environ decodes each variable at each reading
_SET_BY_THE_BACKEND = ("backend", "interactive")
# Any other import may bring code that sets an attribute, and so may a magic or these names.
_HARMLESS = re.compile(r"(calclib|math|numpy|typing)\b")
_WAYS_ROUND = re.compile(r"__|attr$|^(vars|exec|eval|globals|sys|builtins|get_ipython)$")


class Baseline:
    """The state of the process when this was made."""

    def __init__(self) -> None:
        self._folder, self._path, self._environment = Path.cwd(), list(sys.path), dict(os.environ)
        self._encoded = dict(_ENCODED)
        self._filters = list(warnings.filters)
        self._numpy: tuple[Any, Any] = np.get_printoptions(), np.geterr()
        self._handcalcs, self._format = (
            dict(global_config._config),
            registry.formatter.default_format,
        )
        self._decimal = decimal.getcontext().copy()
        self._last = last_module()
        # pint cannot forget a unit. So a case is sound only if it defines all that the last did.
        self._units_before: set[str] = set()
        self._units: set[str] = set()
        self.was_clean = True
        self._define, vars(registry)["define"] = registry.define, self._noted_definition
        self._modules: dict[ModuleType, dict[str, Any]] = {}
        self.watch(
            builtins, *(each for name, each in sys.modules.items() if name.startswith(_OURS))
        )

    def _noted_definition(self, definition: Any) -> None:
        self._units.add(str(definition))
        self._define(definition)

    def watch(self, *modules: ModuleType) -> None:
        """So that a notebook's `codes.FACTOR = ...` ends with its case."""
        self._modules |= {each: dict(vars(each)) for each in modules if each not in self._modules}

    def restore(self, cells: tuple[str, ...]) -> None:
        """After a run of these cells."""
        self._forget_users_modules()
        self.was_clean = self._units_before <= self._units
        self._units_before, self._units = self._units_before | self._units, set()
        with suppress(OSError):  # the user may have removed it since
            os.chdir(self._folder)
        sys.path[:] = self._path
        if self._encoded != _ENCODED:
            os.environ.clear()
            os.environ.update(self._environment)
        warnings.resetwarnings()  # or one that a case has raised is not shown for the next
        warnings.filters[:] = self._filters  # type: ignore[index]
        if np.get_printoptions() != self._numpy[0]:
            np.set_printoptions(**self._numpy[0])
        np.seterr(**self._numpy[1])
        random.seed()
        if "numpy.random" in sys.modules:
            np.random.seed(random.getrandbits(32))
        decimal.setcontext(self._decimal.copy())
        global_config._config.update(self._handcalcs)
        registry.formatter.default_format = self._format
        if _may_set_attributes(cells):
            for module, names in self._modules.items():
                vars(module).update(names)
            for name in vars(builtins).keys() - self._modules[builtins].keys():
                delattr(builtins, name)
        for name in [name for name in linecache.cache if name.startswith("<ipython-input")]:
            del linecache.cache[name]
        _restore_libraries()

    def _forget_users_modules(self) -> None:
        """They hold a case's state, and may be edited, so each case imports them afresh."""
        new = modules_since(self._last)
        users = [name for name in new if is_users(sys.modules.get(name))]
        for name in users:
            file = vars(sys.modules.pop(name)).get("__file__") or ""
            # Python trusts a compiled copy if the source has the same size and second.
            with suppress(OSError, ValueError):
                if os.stat(file).st_mtime > time.time() - _RECENT_SECONDS:  # noqa: PTH116
                    Path(importlib.util.cache_from_source(file)).unlink()
        self._last = last_module()
        # Python remembers what each folder held, and that one was missing.
        for folder in {*sys.path, os.getcwd()} - {*self._path}:  # noqa: PTH109
            sys.path_importer_cache.pop(folder, None)


@lru_cache(maxsize=8)
def _may_set_attributes(cells: tuple[str, ...]) -> bool:
    """Few notebooks can, and putting back every name of every module is a tenth of a case."""
    for cell in cells:
        try:
            tree = ast.parse(re.sub(r"\A%%calc.*|^%load_ext calclib$", "", cell, flags=re.M))
        except (SyntaxError, ValueError):
            return True
        for node in ast.walk(tree):
            match node:
                case ast.Attribute(_, _, ast.Store() | ast.Del()):
                    return True
                case ast.Name(name) | ast.Attribute(_, name) if _WAYS_ROUND.search(name):
                    return True
                case ast.Import(names) if not all(_HARMLESS.match(n.name) for n in names):
                    return True
                case ast.ImportFrom(module, names) if not _HARMLESS.match(module or "") or any(
                    _WAYS_ROUND.search(each.name) for each in names
                ):
                    return True
    return False


def _restore_libraries() -> None:
    # It remembers the units that it put among the builtins, and fails once they have gone.
    if "forallpeople" in sys.modules:
        for name in [name for name in sys.modules if name.startswith("forallpeople")]:
            del sys.modules[name]
    if matplotlib := sys.modules.get("matplotlib"):
        original = dict.items(matplotlib.rcParamsOrig)
        dict.update(
            matplotlib.rcParams, {k: v for k, v in original if k not in _SET_BY_THE_BACKEND}
        )
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")
    if pandas := sys.modules.get("pandas"):
        with warnings.catch_warnings(action="ignore"):
            pandas.reset_option("^display")
