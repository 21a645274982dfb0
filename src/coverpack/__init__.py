"""An exact solver for covering and packing problems with fixed costs and quantity windows.

The public interface is what `__all__` lists here, in `coverpack.approximation`, in
`coverpack.formulations` and in the modules of `coverpack.integrations`.
"""

import importlib
import sys
from typing import TYPE_CHECKING, Any

from coverpack._model.answer import Status
from coverpack._model.assignment import Assignment
from coverpack._model.dicts import from_dict
from coverpack._model.limit import Limit
from coverpack._model.rules.rebates import Rebate
from coverpack._model.selection import Selection
from coverpack._model.statistics import Statistics
from coverpack._result import Interrupted, Result
from coverpack._solve import solve

if TYPE_CHECKING:
    from coverpack import approximation, formulations
    from coverpack._batch import BatchInterrupted, solve_many
    from coverpack._files.errors import FileError
    from coverpack._read import read
    from coverpack.formulations import formulate
    from coverpack.integrations._scipy import milp

__version__ = "0.1.0"

__all__ = [
    "Assignment",
    "BatchInterrupted",
    "FileError",
    "Interrupted",
    "Limit",
    "Rebate",
    "Result",
    "Selection",
    "Statistics",
    "Status",
    "approximation",
    "formulate",
    "formulations",
    "from_dict",
    "milp",
    "read",
    "solve",
    "solve_many",
]

# Pickles of earlier versions name these modules.
for _name in ("problem", "selection", "assignment", "price_breaks"):
    sys.modules[f"coverpack._{_name}"] = sys.modules[f"coverpack._model.{_name}"]

# Loaded on first use, so that importing coverpack costs little more than importing numpy.
_LAZY = {
    "FileError": "_files.errors",
    "read": "_read",
    "milp": "integrations._scipy",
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
