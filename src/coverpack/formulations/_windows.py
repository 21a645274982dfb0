"""A problem's windows as a model needs them: finite, and in the problem's own units."""

from typing import NamedTuple

import numpy as np

from coverpack._engine.grid import BidGrid, Grid, bid_grid_of, grid_of
from coverpack._model.arguments import Bools, Floats, Integers
from coverpack._model.problem import Problem
from coverpack.formulations._rule_windows import IDLE_FACTOR, rule_windows


class Windows(NamedTuple):
    """Every window, ordered by cell (item * m + dimension). A quantity x has the value offset + unit * x."""

    cell: Integers
    lower: Floats
    upper: Floats
    unit: Floats
    offset: Floats

    def take(self, kept: Bools | Integers) -> "Windows":
        return Windows(self.cell[kept], *(field[kept] for field in self[1:]))


def model_grid(problem: Problem) -> Grid | BidGrid:
    """The view whose cells a model states."""
    return bid_grid_of(problem) if problem._forms.needs_bids else grid_of(problem)


def grid_windows(problem: Problem) -> Windows:
    """The windows on the grid, with idle maximums cut to what an optimum can use."""
    if problem._forms.needs_bids:
        cell, rows = rule_windows(problem)
        return Windows(cell, *rows.T)
    grid = grid_of(problem)
    cell = np.arange(grid.upper.size)
    if grid.windows is None:
        lower, upper, unit, offset = (
            grid.lower.ravel(),
            grid.upper.ravel(),
            grid.unit.ravel(),
            np.zeros(len(cell)),
        )
    else:
        cell = np.repeat(cell, np.diff(grid.windows.start))
        lower, upper, unit, offset = grid.windows.rows.T
    dimension = cell % problem.shape[1]
    pays = unit > 0 if problem.maximise else unit < 0
    demand, capacity = grid.demand[dimension], grid.capacity[dimension]
    useful = np.maximum(lower, np.where(pays | ((demand == 0) & np.isfinite(capacity)), capacity, demand))
    # The problem is bounded, so a window that pays without end belongs to an item that is never selected.
    useful = np.where(np.isinf(useful) & np.isinf(upper), lower, useful)
    return Windows(cell, lower, np.where(upper > IDLE_FACTOR * useful, useful, upper), unit, offset)


def own_windows(problem: Problem) -> Windows:
    """The same windows in the problem's own quantities and money."""
    grid = model_grid(problem)
    cell, lower, upper, unit, offset = grid_windows(problem)
    steps, money = grid.steps_per_unit[cell % problem.shape[1]], float(grid.money_scale)
    if grid.windows is None and isinstance(grid, Grid):
        # The grid rounds long decimals outwards, which would open a window that is a single point.
        least = problem.lower.ravel()
        upper = np.clip(upper / steps, np.where(upper >= lower, least, 0), problem.upper.ravel())
        return Windows(cell, least, upper, problem.unit.ravel(), offset)
    return Windows(cell, lower / steps, upper / steps, unit * steps / money, offset / money)
