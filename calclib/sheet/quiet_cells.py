"""A cell as a function, for a run that shows nothing and so needs none of IPython's bookkeeping."""

import ast
import linecache
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from IPython.core.interactiveshell import InteractiveShell

from calclib.sheet.blocks import source_digest


@lru_cache(maxsize=512)
def cell_function(shell: InteractiveShell, source: str) -> Callable[[], Any]:
    """It returns what the cell would display."""
    text = shell.input_transformer_manager.transform_cell(source)
    # %%calc reads the source of a function that an ordinary cell defines, and takes its checks.
    file = f"<cell-{source_digest(text)}>"
    linecache.cache[file] = len(text), None, text.splitlines(keepends=True), file
    body = ast.parse(text).body
    match body:
        case [
            ast.Expr(ast.Call(_, [ast.Constant("calc"), ast.Constant(line), ast.Constant(cell)]))
        ]:
            if source.lstrip().startswith("%%calc"):
                return lambda: _calculated(shell, line, cell)
    shown: ast.expr = ast.Constant(None, lineno=1, col_offset=0)
    if body and isinstance(last := body[-1], ast.Expr) and not text.rstrip().endswith(";"):
        body, shown = body[:-1], last.value
    statements = compile(ast.Module(body, []), file, "exec")
    expression = compile(ast.Expression(shown), file, "eval")

    def run() -> Any:
        exec(statements, shell.user_global_ns, shell.user_ns)
        return eval(expression, shell.user_global_ns, shell.user_ns)

    return run


def _calculated(shell: Any, line: Any, cell: Any) -> Any:
    magic = shell.magics_manager.magics["cell"].get("calc")
    return magic(line, cell) if magic else shell.run_cell_magic("calc", line, cell)
