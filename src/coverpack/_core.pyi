from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from coverpack._model.answer import StoppedBy

_Floats = NDArray[np.float64]
_Integers = NDArray[np.int64]
# The counts and quantities of a solution, which is dropped unless it fits; and a bound on the least cost.
# A search that finds nothing better than that solution returns empty arrays.
_Start = tuple[_Integers, _Floats, float]
# Removed items and windows, the root bound, nodes, a bit for each method that ran, the finder, the prover.
_Statistics = tuple[int, int, float, int, int, int, int]
_Outcome = tuple[
    NDArray[Any] | None, _Floats | None, float, bool, StoppedBy | None, BaseException | None, _Statistics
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
    def set_windows(self, start: _Integers, windows: _Floats, /) -> None: ...
    def limit_per_item(self, least: _Integers, most: _Integers, /) -> None: ...

def solve(
    problem: Problem,
    gap: float,
    time_limit: float,
    memory_limit: int,
    threads: int,
    progress: Callable[[float | None, float], object] | None,
    start: _Start | None = None,
) -> _Outcome:
    """Return selected, quantities, bound, optimal, stopped_by, what Python raised meanwhile, statistics."""

class PlainProblem:
    """A selection without rules or names."""

    @property
    def maximise(self) -> bool: ...
    def ends_differ(self) -> bool:
        """Whether the first cell's `upper` is not the last one's."""

    def unpack(self) -> dict[str, tuple[_Floats, tuple[float, int]]]:
        """Return each read-only array with its largest finite size and its decimals."""

    def solve(
        self, gap: float, time_limit: float, memory_limit: int, threads: int, /
    ) -> tuple[_Outcome, float | None, bool, bool] | None:
        """Return what `solve` does, a cost, `maximise` and `whole_money`; or None if numbers need scaling.

        There is a cost if the solution has passed `check`. Its arrays are then read-only, and
        have a result's shapes and types.
        """

def plain_problem(
    upper: object,
    lower: object,
    unit_cost: object,
    fixed_cost: object,
    unit_profit: object,
    fixed_profit: object,
    demand: object,
    capacity: object,
    /,
) -> PlainProblem | None:
    """Return None unless all are valid, `upper` is a finite array, and all arrays hold 64-bit numbers."""

class BidProblem:
    """src/core/bids/problem.hpp says what each number means. Values are in the problem's own sense."""

    def __init__(
        self,
        fixed: _Floats,
        bid_start: _Integers,
        dimension: _Integers,
        window_start: _Integers,
        windows: _Floats,
        demand: _Floats,
        capacity: _Floats,
        maximise: bool,
        whole_money: bool,
        /,
    ) -> None: ...
    def set_counts(self, least: _Floats, most: _Floats, /) -> None: ...
    def set_packs(self, packs: _Floats, /) -> None: ...
    def set_line_costs(self, costs: _Floats, /) -> None: ...
    def add_rows(
        self,
        measure: int,
        start: _Integers,
        index: _Integers,
        weight: _Floats,
        at_least: _Floats,
        at_most: _Floats,
        owner: _Integers,
        /,
    ) -> None:
        """Row r has the terms `start[r]:start[r + 1]`. An owner of -1 is none."""

    def set_tiers(self, item: _Integers, tiers: _Floats, rate_scale: float, step_size: _Floats, /) -> None:
        """A row of `tiers` is (from_spend, from_quantity, rate, amount)."""

    def needs(self) -> tuple[_Floats, _Floats]:
        """Return each item's count and each window's end that some optimum keeps to, or else infinity."""

    def check(self, counts: _Integers, quantities: _Floats, /) -> tuple[str | None, float]: ...
    def solve(
        self,
        gap: float,
        time_limit: float,
        memory_limit: int,
        threads: int,
        progress: Callable[[float | None, float], object] | None,
        start: _Start | None = None,
    ) -> tuple[_Outcome, _Integers]:
        """Return what `solve` does, with a quantity for each bid; and the counts."""

def configure(changes: dict[str, int], /) -> None:
    """Give later runs the default settings with these changes."""

def check(problem: Problem, selected: NDArray[np.bool_], quantities: _Floats, /) -> tuple[str | None, float]:
    """Return the first fault, and the cost."""

# The least and the most finite value, whether any is infinite, and the decimals (-1: too many).
_Extent = tuple[float, float, bool, int]

def scan(values: _Floats, /) -> _Extent: ...
def copy_and_scan(values: object, most_entries: int, /) -> tuple[_Floats, _Extent] | None:
    """For a Python number, or an array of 64-bit numbers in C order with up to two axes. Otherwise None."""

def first_above(lower: _Floats, upper: _Floats, /) -> int:
    """Return the first flat place at which `lower` is above `upper`, or else the size."""

def filled(shape: tuple[int, ...], value: float, /) -> _Floats:
    """As `numpy.full`, in a fraction of its time."""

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
