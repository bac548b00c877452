"""What `%load_ext calclib` adds to a notebook."""

import importlib
import io
import re
import typing
from collections.abc import Callable
from contextlib import redirect_stdout
from functools import wraps
from types import FunctionType

from IPython.core.interactiveshell import InteractiveShell
from IPython.core.magic import no_var_expand

from calclib.errors import CalcError
from calclib.formula import Clause, function_calls
from calclib.formula.scope import KNOWN
from calclib.inputs import kinds
from calclib.sheet.calc_cell import calculate
from calclib.sheet.session import current
from calclib.threads import limit_threads

_TYPES = {name: getattr(kinds, name) for name in (*kinds.EXAMPLE_UNITS, "File", "Table")}
_TYPES |= {"Optional": typing.Optional, "Literal": typing.Literal}
_LOADED_TWICE = r"The calclib extension is already loaded.*\n.*reload_ext calclib\n"


@no_var_expand
def calc(line: str, cell: str) -> None:
    """Run each line and show it as symbols, numbers and result.

    `%%calc 3` gives 3 figures, and `%%calc if test` skips the cell unless the test holds.
    """
    session = current()
    session.read_inputs_if_new()
    with session.never_lost():
        calculate(session, line, cell)


def render(line: str, cell: str) -> object:
    """handcalcs' own %%render, except that an error stops the notebook."""
    session = current()
    session.read_inputs_if_new()
    handcalcs = importlib.import_module("handcalcs.render")
    setattr(handcalcs, "ip", session.shell)  # noqa: B010  # it keeps the first shell that it met
    result = handcalcs.render(line, cell)
    if not session.shell.last_execution_succeeded:
        raise CalcError("This %%render cell failed. Correct the error above and run it again.")
    return result


def _naming_its_file(
    shell: InteractiveShell, run: Callable[[str], object]
) -> Callable[..., object]:
    """IPython's %run, after which the functions that it brought know where they came from."""

    @wraps(run)
    def with_file(line: str) -> object:
        before = dict(shell.user_ns)
        try:
            with redirect_stdout(printed := io.StringIO()):
                result = run(line)
        finally:  # an office's notebook loads calclib too, and IPython remarks on it
            print(re.sub(_LOADED_TWICE, "", printed.getvalue()), end="")
        file = re.search(r"""([^\\/"']+\.(?:ipynb|py))\b""", line)
        for name, value in shell.user_ns.items():
            is_new = isinstance(value, FunctionType | Clause) and before.get(name) is not value
            if file and is_new and value.__module__ in ("__main__", function_calls.__name__):
                vars(value).setdefault("run_from", file[1].strip())
        return result

    vars(with_file)["is_ours"] = True
    return with_file


def _never_a_magic(lines: list[str]) -> list[str]:
    """IPython would read a cell that is only `load: float = 1` as its command %load."""
    is_declaration = len(lines) == 1 and re.match(r"\w+ *:", lines[0])
    return [*lines, "\n"] if is_declaration else lines


def _completions(text: str) -> list[str]:
    """The functions that %%calc knows are in no namespace, so Tab would not find them."""
    return [name for name in KNOWN if text and name.startswith(text)]


def install(shell: InteractiveShell) -> None:
    limit_threads()
    current()
    importlib.import_module("handcalcs.render")  # it registers its %%render, so it goes first
    if _never_a_magic not in shell.input_transformers_cleanup:
        shell.input_transformers_cleanup.append(_never_a_magic)
    if _completions not in shell.Completer.custom_matchers:
        shell.Completer.custom_matchers.append(_completions)
    for magic in (calc, render):
        shell.register_magic_function(magic, "cell")
    if not hasattr(run := shell.find_line_magic("run"), "is_ours"):
        shell.register_magic_function(_naming_its_file(shell, run), "line", "run")
    # Python evaluates annotations, so a parameters cell needs its types to exist.
    names, first_names = shell.user_ns, current().first_names
    for name, value in _TYPES.items():
        names.setdefault(name, first_names.setdefault(name, value))
