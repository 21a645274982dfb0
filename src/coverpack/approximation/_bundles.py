"""Counts as bundles of 1, 2, 4... copies, each of which is an item of the paper's model.

A bundle of k copies has k times the fixed value and k times each window. Windows add up as intervals, so
bundles with y copies between them supply what y copies do, at the same value. The sizes of an item's bundles
add up to every count within its limit and to no other. The two problems therefore have the same optimum, and
a solution of one is a solution of the other. This is the binary splitting of the bounded knapsack problem.
"""

import math
from dataclasses import replace
from typing import NamedTuple, Self

import numpy as np

from coverpack import _core
from coverpack._engine.grid import Grid, grid_of
from coverpack._engine.scaling import LARGEST_STEP_COUNT
from coverpack._model.arguments import Bools, Floats, Integers
from coverpack._model.problem import Problem


class Bundles(NamedTuple):
    """In the order of their items. An item that is never taken has one of size 0."""

    item: Integers
    size: Integers
    grid: Grid
    """A row a bundle, on the problem's own scales."""

    @classmethod
    def of(cls, problem: Problem, max_count: Floats) -> Self:
        single = grid_of(problem)
        useful = _useful_in_packing(single) if problem.maximise else _useful_in_covering(single)
        _require_steps(problem, np.arange(len(useful)), np.minimum(useful, max_count))
        # One less than a power of two needs no size twice.
        enough = np.ldexp(1.0, np.frexp(np.minimum(useful, max_count))[1]) - 1
        item, size = _split(np.minimum(enough, max_count).astype(np.int64))
        lower, upper = _windows(single, item, size, problem.maximise)
        _require_steps(problem, item, upper.max(axis=1))
        unit, fixed = single.unit[item], single.fixed[item] * size
        grid = replace(single, lower=lower, upper=upper, unit=unit, fixed=fixed)
        grid.native = _core.Problem(
            lower, upper, unit, fixed, grid.demand, grid.capacity, problem.maximise, grid.whole_money
        )
        return cls(item, size, grid)

    def merged(self, selected: Bools, quantities: Floats) -> tuple[Integers, Floats]:
        """The counts and the quantities of the items."""
        first = np.flatnonzero(np.diff(self.item, prepend=-1))
        by_bundle = quantities.reshape(self.grid.upper.shape)
        return np.add.reduceat(self.size * selected, first), np.add.reduceat(by_bundle, first)


def _split(counts: Integers) -> tuple[Integers, Integers]:
    """1, 2, 4... while they fit, then the rest's binary digits. A power of two multiplies exactly."""
    powers = 2 ** np.arange(int(counts.max()).bit_length())
    run = 2 ** (np.frexp(counts + 1)[1].astype(np.int64) - 1) - 1
    sizes = np.column_stack([0 * counts, run[:, None] & powers, (counts - run)[:, None] & powers])
    kept = sizes > 0
    kept[:, 0] = counts == 0
    return kept.nonzero()[0], sizes[kept]


def _windows(grid: Grid, item: Integers, size: Integers, maximise: bool) -> tuple[Floats, Floats]:
    """Cut where a larger quantity gains nothing."""
    lower = grid.lower[item] * size[:, None]
    upper = np.where(size[:, None] > 0, grid.upper[item], 0) * size[:, None]
    wanted = np.where(grid.unit[item] > 0, grid.capacity, 0) if maximise else grid.demand
    return lower, np.maximum(lower, np.minimum(upper, wanted))


def _useful_in_covering(grid: Grid) -> Floats:
    """So many copies meet, alone, every demand that the item supplies. A further one only adds cost."""
    return _to_reach(grid.demand, grid.upper)


def _useful_in_packing(grid: Grid) -> Floats:
    """No more copies fit. Without a fixed profit, more gain nothing once they can fill the capacities."""
    fitting = _quotients(grid.capacity, grid.lower, math.inf).min(axis=1)
    filling = _to_reach(grid.capacity, np.where(grid.unit > 0, grid.upper, 0))
    return np.asarray(np.minimum(fitting, np.where(grid.fixed > 0, math.inf, filling)))


def _to_reach(totals: Floats, upper: Floats) -> Floats:
    return np.asarray(-_quotients(-totals, upper, 0).min(axis=1))


def _quotients(totals: Floats, sizes: Floats, for_zero: float) -> Floats:
    """Rounded down, which is exact for whole floats."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(sizes > 0, np.where(np.isinf(totals), totals, totals // sizes), for_zero)


def _require_steps(problem: Problem, item: Integers, amounts: Floats) -> None:
    if (beyond := amounts > LARGEST_STEP_COUNT).any():
        raise ValueError(
            f"the copies of {problem._item_name(item[beyond.argmax()])} add up to too many digits to be "
            "counted exactly; lower its max_count, or round the quantities"
        )
