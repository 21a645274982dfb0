"""Price any award line by line, in exact decimals. The reports and the audit both start here."""

import numpy as np

from coverpack._engine.grid import own_grid
from coverpack._engine.off_grid import TOLERANCE
from coverpack._model.arguments import Bools, Floats, Integers
from coverpack._model.award import Lines
from coverpack._model.bids import Bids, bids_at, bids_of
from coverpack._model.decimals import ZERO, Decimals, all_exact, exactly, sum_by
from coverpack._model.problem import Problem
from coverpack._model.sparse import Cells


def tolerance(problem: Problem) -> float:
    """Zero, unless the quantities fit no decimal grid: those are solved to a relative tolerance."""
    return 0.0 if own_grid(problem).exact_quantities else TOLERANCE


def holds(lower: Floats, upper: Floats, quantity: Floats, slack: float) -> Bools:
    return (lower * (1 - slack) <= quantity) & (quantity <= upper * (1 + slack))


def price(problem: Problem, selected: Bools, quantities: Cells) -> Lines:
    """Price an award, whether it is feasible or not. A cell with a quantity counts as switched on."""
    bids = bids_at(problem, _listed(problem, selected, quantities))
    item, dimension, lower, upper, unit = bids[1:6]
    if problem.fixed.ndim == 2:
        fixed = problem.fixed[item, dimension]
    else:
        fixed = np.where(np.diff(item, prepend=-1) > 0, problem.fixed[item], 0.0)
    quantity = quantities[item, dimension]
    with exactly():
        if bids.breaks is not None and len(item):
            rows, rank, has_breaks, offset = _windows(problem, bids, quantity)
            lower, upper, unit = rows.T
        else:
            rank, has_breaks, offset = np.zeros_like(item), np.zeros(len(item), bool), np.array(ZERO)
        variable = all_exact(unit) * all_exact(quantity) + offset
    return Lines(item, dimension, quantity, lower, upper, unit, rank, has_breaks, variable, all_exact(fixed))


def _listed(problem: Problem, selected: Bools, quantities: Cells) -> Integers:
    """The cells that get a line. An item that is selected for nothing has it at its first bid."""
    m = problem.shape[1]
    item, dimension = quantities.nonzero()
    if problem.fixed.ndim == 2:
        return np.union1d(item * m + dimension, np.flatnonzero(selected))
    idle = selected.copy()
    idle[item] = False
    first = np.flatnonzero(idle) * m
    if len(first):
        offered = np.append(bids_of(problem, idle).cell, -1)
        following = offered[np.searchsorted(offered[:-1], first)]
        first = np.where(following // m == first // m, following, first)
    return np.sort(np.concatenate([item * m + dimension, first]), kind="stable")


def _windows(problem: Problem, bids: Bids, quantity: Floats) -> tuple[Floats, Integers, Bools, Decimals]:
    """For each bid: its window, that window's rank, whether it has breaks, and the offset."""
    line, rows = bids.windows()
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
    return rows[best], rank[best], count > 1, sum_by(line[earlier], extra, len(count))
