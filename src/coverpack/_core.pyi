from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from coverpack._result import StoppedBy

_Floats = NDArray[np.float64]

class Problem:
    def __init__(
        self,
        lower: _Floats,
        upper: _Floats,
        unit: _Floats,
        fixed: _Floats,
        demand: _Floats,
        capacity: _Floats,
        maximise: bool,
        whole_money: bool,
        /,
    ) -> None: ...
    def limit_selected(self, least: int, most: int, /) -> None: ...
    def force(self, forced: NDArray[np.int8], /) -> None: ...
    def set_windows(self, start: NDArray[np.int64], windows: _Floats, /) -> None: ...
    def limit_per_item(self, least: NDArray[np.int64], most: NDArray[np.int64], /) -> None: ...

def solve(
    problem: Problem,
    gap: float,
    time_limit: float,
    memory_limit: int,
    threads: int,
    progress: Callable[[float | None, float], object] | None,
) -> tuple[NDArray[np.bool_] | None, _Floats | None, float, bool, StoppedBy | None, BaseException | None]:
    """Return selected, quantities, bound, optimal, stopped_by and what Python raised meanwhile."""

def check(problem: Problem, selected: NDArray[np.bool_], quantities: _Floats, /) -> tuple[str | None, float]:
    """Return the first fault, and the cost."""

def scan(values: _Floats, /) -> tuple[float, float, bool, int]:
    """Return the least and most below infinity, whether any is infinite, and the decimals (-1: too many)."""
