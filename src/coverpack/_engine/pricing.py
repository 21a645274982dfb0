"""Price any award line by line, in exact decimals. The reports and the audit both start here."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from coverpack._engine.grid import grid_of
from coverpack._engine.off_grid import TOLERANCE
from coverpack._model.arguments import Bools, Floats, Integers
from coverpack._model.award import Lines
from coverpack._model.decimals import ZERO, Decimals, all_exact, exactly, sum_by
from coverpack._model.price_breaks import all_windows
from coverpack._model.problem import Problem


def tolerance(problem: Problem) -> float:
    """Zero, unless the quantities fit no decimal grid: those are solved to a relative tolerance."""
    return 0.0 if grid_of(problem).exact_quantities else TOLERANCE


def holds(lower: Floats, upper: Floats, quantity: Floats, slack: float) -> Bools:
    return (lower * (1 - slack) <= quantity) & (quantity <= upper * (1 + slack))


def cell_range(problem: Problem) -> tuple[Floats, Floats]:
    """The least and the most that each cell can supply while its switch is on, over all its windows."""
    if (breaks := problem._forms.breaks) is None:
        return problem.lower, problem.upper
    least, most = problem.lower.copy(), problem.upper.copy()
    np.minimum.at(least, (breaks.item, breaks.dimension), breaks.lower)
    np.maximum.at(most, (breaks.item, breaks.dimension), breaks.upper)
    return least, most


def price(problem: Problem, selected: Bools, quantities: NDArray[Any]) -> Lines:
    """Price an award, whether it is feasible or not. A cell with a quantity counts as switched on."""
    listed = quantities != 0
    if problem.fixed.ndim == 2:
        item, dimension = np.nonzero(listed | selected)
        fixed = problem.fixed[item, dimension]
    else:
        idle = np.flatnonzero(selected & ~listed.any(axis=1))
        listed[idle, (problem.upper[idle] > 0).argmax(axis=1)] = True
        item, dimension = np.nonzero(listed)
        fixed = np.where(np.diff(item, prepend=-1) > 0, problem.fixed[item], 0.0)
    quantity = quantities[item, dimension]
    with exactly():
        if problem._forms.breaks is not None and len(item):
            rows, rank, has_breaks, offset = _windows(problem, item * problem.shape[1] + dimension, quantity)
            lower, upper, unit = rows.T
        else:
            lower, upper, unit = (a[item, dimension] for a in (problem.lower, problem.upper, problem.unit))
            rank, has_breaks, offset = np.zeros_like(item), np.zeros(len(item), bool), np.array(ZERO)
        variable = all_exact(unit) * all_exact(quantity) + offset
    return Lines(item, dimension, quantity, lower, upper, unit, rank, has_breaks, variable, all_exact(fixed))


def _windows(problem: Problem, cells: Integers, quantity: Floats) -> tuple[Floats, Integers, Bools, Decimals]:
    """For each of the cells, in rising order: its window, that window's rank, any breaks, and the offset."""
    cell, rows = all_windows(problem.lower, problem.upper, problem.unit, problem._forms.breaks)
    wanted = np.isin(cell, cells)
    line, rows = np.searchsorted(cells, cell[wanted]), rows[wanted]
    count = np.bincount(line)
    first = np.cumsum(count) - count
    rank = np.arange(len(line)) - first[line]
    lower, upper, unit = rows.T
    fits = holds(lower, upper, quantity[line], tolerance(problem))
    incremental = problem._forms.incremental
    cost = rank if incremental else -unit if problem.maximise else unit
    fallback = np.where(lower <= quantity[line], -rank, rank)
    best = np.lexsort((np.where(fits, cost, fallback), ~fits, line))[first]
    if not incremental:
        return rows[best], rank[best], count > 1, np.array(ZERO)
    earlier = np.flatnonzero(rank < rank[best][line])
    extra = (all_exact(unit[earlier]) - all_exact(unit[earlier + 1])) * all_exact(upper[earlier])
    return rows[best], rank[best], count > 1, sum_by(line[earlier], extra, len(cells))
