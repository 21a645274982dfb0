from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from coverpack._model.answer import StoppedBy

_Floats = NDArray[np.float64]
# Removed items and windows, the root bound, nodes, a bit for each method that ran, the finder, the prover.
_Statistics = tuple[int, int, float, int, int, int, int]
_Outcome = tuple[
    NDArray[np.bool_] | None, _Floats | None, float, bool, StoppedBy | None, BaseException | None, _Statistics
]

METHODS: list[str]
THRESHOLDS: dict[str, int]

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
) -> _Outcome:
    """Return selected, quantities, bound, optimal, stopped_by, what Python raised meanwhile, statistics."""

def configure(changes: dict[str, int], /) -> None:
    """Give later runs the default settings with these changes."""

def check(problem: Problem, selected: NDArray[np.bool_], quantities: _Floats, /) -> tuple[str | None, float]:
    """Return the first fault, and the cost."""

def scan(values: _Floats, /) -> tuple[float, float, bool, int]:
    """Return the least and most finite, whether any is infinite, and the decimals (-1: too many)."""

# The safe bounds, for their tests.

def enclose_dot(a: _Floats, b: _Floats, /) -> tuple[float, float, float, float, float, float]:
    """Return lower and upper bounds from a plain and a running sum, then precise ones on a.b and -a.b."""

def enclose_sum(a: float, b: float, /) -> tuple[float, float, float, float]: ...
def lower_product(price: float, amount: int, /) -> float: ...
def round_up(bound: float, step: float, /) -> float: ...

# The inner loops of coverpack.approximation. A long one calls `tick` now and then, which may raise.

_Tick = Callable[[], object]
_State = tuple[int, int]

def fill(problem: Problem, selected: NDArray[np.bool_], /) -> _Floats:
    """Return the best quantities for these switches, flat."""

def relax(
    problem: Problem,
    decided: NDArray[np.int8],
    prices: _Floats,
    gap: float,
    time_limit: float,
    tick: _Tick,
    /,
) -> tuple[float, _Floats, _Floats, _Floats]:
    """Return the LP's bound, prices and shares, and the bound if each switch goes against its share."""

class ParetoList:
    def __init__(self, needed: int, ceiling: int, memory_limit: int, /) -> None: ...
    def trim(self, price: float, limit: float, /) -> None: ...
    def reaches(self, cost: int, weight: int, /) -> bool: ...
    def extended(self, cost: int, weight: int, tick: _Tick, /) -> ParetoList: ...
    def sweep(
        self, other: ParetoList, least: int, most: int, unit: int, tick: _Tick, /
    ) -> tuple[int, _State, _State] | None: ...

def split_uniform(
    fixed: _Floats,
    unit: _Floats,
    lower: int,
    upper: int,
    ceiling: int,
    at_lower: int,
    at_upper: int,
    quantity: int,
    cutoff: int,
    tick: _Tick,
    /,
) -> tuple[int, int, NDArray[np.bool_]]: ...
