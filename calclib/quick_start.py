"""A quicker start."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, cast

_OBJECTS_BETWEEN_COLLECTIONS = 300_000  # with Python's 700, importing is mostly collecting
_FORMATS = {"rfc3987_syntax", "rfc3986_validator", "isoduration", "uri_template", "webcolors"}


class _WithoutExtras:
    """Hides from two libraries, while they load, what they would import and calclib never uses."""

    def find_spec(self, name: str, *_: Any) -> None:
        # Over a second, on formats that no notebook is checked for.
        formats = sys.modules.get("jsonschema._format") if name in _FORMATS else None
        if formats and not hasattr(sys.modules.get("jsonschema"), "FormatChecker"):
            raise ModuleNotFoundError(name)
        if name == "pint.compat":  # a tenth of a second on dask
            sys.modules.setdefault("dask", cast(Any, None))
        elif name.startswith("pint.") and sys.modules.get("dask", True) is None:
            del sys.modules["dask"]


@contextmanager
def importing_quickly() -> Iterator[None]:
    sys.meta_path.insert(0, finder := _WithoutExtras())
    try:
        yield
    finally:
        sys.meta_path.remove(finder)


def start_quickly() -> None:
    """For calclib's own processes."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS, 2, 2)
    sys.meta_path.insert(0, _WithoutExtras())
