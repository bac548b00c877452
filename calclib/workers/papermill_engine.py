"""The papermill engine that runs cells in this process."""

from collections.abc import Callable
from datetime import datetime
from typing import Any

from papermill.engines import Engine


class InProcessEngine(Engine):  # type: ignore[misc]
    @classmethod
    def execute_managed_notebook(
        cls, nb_man: Any, kernel_name: str, run: Callable[[int, Any], bool] | None = None, **_: Any
    ) -> None:
        """`run` executes a cell, and says whether it succeeded."""
        for index, cell in enumerate(nb_man.nb.cells):
            nb_man.cell_start(cell, index)
            if has_failed := run is not None and cell.cell_type == "code" and not run(index, cell):
                nb_man.cell_exception(cell, index)
            times = cell.metadata.papermill
            start = times.pop("start_time")  # which papermill would read back, very slowly
            nb_man.cell_complete(cell, index)
            taken = datetime.fromisoformat(times["end_time"]) - datetime.fromisoformat(start)
            times.update(start_time=start, duration=taken.total_seconds())
            if has_failed:
                break
