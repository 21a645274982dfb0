"""An exact solver for covering and packing problems with fixed costs and quantity windows.

The public interface is what `__all__` lists here, in `coverpack.approximation` and in
`coverpack.formulations`.
"""

import importlib
from typing import TYPE_CHECKING, Any

from coverpack._assignment import Assignment
from coverpack._dicts import from_dict
from coverpack._result import Interrupted, Result, Status
from coverpack._selection import Selection
from coverpack._solve import solve

if TYPE_CHECKING:
    from coverpack import approximation, formulations
    from coverpack._batch import BatchInterrupted, solve_many
    from coverpack._files import FileError, read
    from coverpack.formulations import formulate

__version__ = "0.1.0"

__all__ = [
    "Assignment",
    "BatchInterrupted",
    "FileError",
    "Interrupted",
    "Result",
    "Selection",
    "Status",
    "approximation",
    "formulate",
    "formulations",
    "from_dict",
    "read",
    "solve",
    "solve_many",
]

# Loaded on first use, so that importing coverpack costs little more than importing numpy.
_LAZY = {
    "FileError": "_files",
    "read": "_files",
    "formulate": "formulations",
    "solve_many": "_batch",
    "BatchInterrupted": "_batch",
}


def __getattr__(name: str) -> Any:
    if name in ("approximation", "formulations"):
        return importlib.import_module(f"coverpack.{name}")
    if name in _LAZY:
        return getattr(importlib.import_module(f"coverpack.{_LAZY[name]}"), name)
    raise AttributeError(f"module 'coverpack' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
