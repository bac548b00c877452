"""An executed notebook to its record and its HTML and PDF sheets."""

from typing import TYPE_CHECKING

from calclib.lazy import on_first_use

if TYPE_CHECKING:
    from calclib.export.exporter import exported
    from calclib.export.formats import FORMATS
    from calclib.export.stored_notebook import export_notebook

__all__ = ["FORMATS", "export_notebook", "exported"]
__getattr__ = on_first_use(__name__)
