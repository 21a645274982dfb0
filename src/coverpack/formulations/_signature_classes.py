"""The appendix's split of a covering problem: by pivot, then by dearest item, then by classes of cost.

With the pivot fixed, a knapsack is left with one continuous amount. Its dearest selected item is the head.
Cheaper items fall into K classes whose costs differ by at most the factor 1 + gap, and a tail that costs at
most gap times the head. A signature says how many of each class are selected: exactly 0, 1, ... J - 1, or
at least J. Everything here is on the grid.
"""

import math
from typing import NamedTuple

import numpy as np

from coverpack._engine.grid import grid_of
from coverpack._model.arguments import Floats, Integers
from coverpack._model.selection import Selection
from coverpack.formulations._disjunctive import ranks
from coverpack.formulations._windows import grid_windows


class Knapsack(NamedTuple):
    """What a pivot at its minimum leaves: the other items by falling cost, and its own room."""

    pivot: int
    items: Integers
    cost: Floats
    weight: Floats
    demand: float
    paid: float
    room: float
    price: float


class Split:
    def __init__(self, problem: Selection, gap: float) -> None:
        grid = grid_of(problem)
        _, self._lower, self._upper, self._unit, _ = grid_windows(problem)
        self._fixed, self._rank, self._step = grid.fixed, ranks(problem)[:, 0], math.log1p(gap)
        self._class_count = max(0, math.ceil(-math.log(gap) / self._step))
        self.demand = float(grid.demand[0])
        self.many = math.ceil(1 + 1 / gap)
        """The paper's J: from this many items of a class on, a signature no longer tells counts apart."""

    def pivots(self) -> Integers:
        """The items whose knapsack is feasible."""
        order = np.argsort(self._rank)
        before = np.append(0, np.cumsum(self._lower[order])[:-1])
        return np.extract(before + _sums_from(self._upper[order]) >= self.demand, order)

    def knapsack(self, pivot: int) -> Knapsack:
        weight = np.where(self._rank <= self._rank[pivot], self._lower, self._upper)
        cost = self._fixed + self._unit * weight
        items = np.argsort(-cost, kind="stable")
        items = items[items != pivot]
        room, left = self._upper[pivot] - weight[pivot], self.demand - weight[pivot]
        return Knapsack(pivot, items, cost[items], weight[items], left, cost[pivot], room, self._unit[pivot])

    def edges(self, knapsack: Knapsack, head: int) -> Integers:
        """The positions at which each non-empty class starts, and last the one at which the tail does."""
        cost = knapsack.cost[head + 1 :]
        cost = cost[cost > 0]
        level = np.floor(np.log(knapsack.cost[head] / cost) / self._step + 1e-12)
        level = level[level < self._class_count]
        return np.append(head + 1 + np.flatnonzero(np.diff(level, prepend=-1)), head + 1 + len(level))


def head_count(knapsack: Knapsack) -> int:
    """How many of the dearest items can be the head of a feasible selection."""
    return int(np.count_nonzero(_sums_from(knapsack.weight) + knapsack.room >= knapsack.demand))


def _sums_from(values: Floats) -> Floats:
    return np.cumsum(values[::-1])[::-1]
