"""Keep the promise of 1e-9 for numbers that fit no decimal grid, such as raw random floats."""

import math

import numpy as np

from coverpack._engine.grid import BidGrid, Grid
from coverpack._model.arguments import Bools, Floats, Integers
from coverpack._model.bids import Bids, bids_at
from coverpack._model.problem import Problem

TOLERANCE = 1e-9


def restore(
    problem: Problem, grid: Grid | BidGrid, taken: Bools | Integers, steps: Floats, proved: float
) -> tuple[Floats, float]:
    """Return quantities inside their true windows, and their value, which must be as good as `proved`."""
    m, cell = problem.shape[1], grid.cell
    copies = taken.ravel()[cell if taken.ndim == 2 else cell // m]
    on = np.flatnonzero(copies)
    bids = bids_at(problem, cell[on])
    lower, upper, unit, offset = _used_windows(problem, grid, bids, on, steps.ravel())
    lower, upper = lower * copies[on], upper * copies[on]
    if (share := problem._forms.share) is not None and problem.demand is not None:
        upper = np.maximum(lower, np.minimum(upper, share * problem.demand[bids.dimension]))
    quantities = np.clip(steps.ravel()[on] / grid.steps_per_unit[bids.dimension], lower, upper)
    cost = -unit if problem.maximise else unit
    order = np.argsort(bids.dimension, kind="stable")
    start = np.searchsorted(bids.dimension[order], np.arange(m + 1))
    for j in grid.rounded:
        own = order[start[j] : start[j + 1]]
        column = quantities[own]
        demand = 0.0 if problem.demand is None else float(problem.demand[j])
        capacity = math.inf if problem.capacity is None else float(problem.capacity[j])
        _settle(column, lower[own], upper[own], cost[own], demand, capacity)
        if not demand * (1 - TOLERANCE) <= column.sum() <= capacity * (1 + TOLERANCE):
            raise _too_wide(problem, (j,))
        quantities[own] = column
    terms = np.concatenate([unit * quantities + offset, (problem.fixed * taken)[taken != 0]])
    value = precise_sum(terms)
    if abs(value - proved) > TOLERANCE * np.abs(terms).sum() and (value < proved) == problem.maximise:
        raise _too_wide(problem, grid.rounded)
    restored = np.zeros(steps.shape)
    np.put(restored, on, quantities)
    return restored, value


def precise_sum(terms: Floats) -> float:
    """Nearly as precise as `math.fsum`, at numpy's speed (the extraction of Rump, Ogita and Oishi).

    Adding and taking away a large power of two cuts each term to a grid on which all sums are exact.
    Only the sum of what was cut off is rounded.
    """
    large = math.ldexp(2, math.frexp(np.abs(terms).sum())[1])
    coarse = (terms + large) - large
    return float(coarse.sum() + (terms - coarse).sum())


def require_precise_slices(problem: Problem, grid: Grid | BidGrid, value: float) -> None:
    """Refuse an incremental price so far above the earlier ones that its value drowns in rounding."""
    if grid.windows is None or value == 0 or not grid.upper.size:
        return
    start, rows = grid.windows
    cancelling = np.abs(rows[:, 3]) * (rows[:, 3] * rows[:, 2] < 0)
    worst = int(cancelling.argmax())
    if 2 * math.ulp(cancelling[worst]) > TOLERANCE * abs(value):
        i, j = divmod(int(grid.cell[np.searchsorted(start, worst, "right") - 1]), problem.shape[1])
        raise ValueError(
            f"the incremental prices of {problem._item_name(i)}, {problem._dimension_name(j)} span too many "
            "digits to be solved to 1e-9; round the smallest, or leave out the largest"
        )


def _too_wide(problem: Problem, dimensions: tuple[int, ...]) -> ValueError:
    names = ", ".join(map(problem._dimension_name, dimensions[:5]))
    return ValueError(
        f"the quantities of {names} span too many digits to be solved to 1e-9; "
        "round the smallest, or lower the largest"
    )


def _used_windows(
    problem: Problem, grid: Grid | BidGrid, bids: Bids, on: Integers, steps: Floats
) -> list[Floats]:
    """The true lower, upper, unit and offset of the window that each of the grid's cells `on` uses."""
    used = [bids.lower, bids.upper, bids.unit, np.zeros(len(on))]
    if grid.windows is not None:
        bid, rows = bids.windows()
        start, grid_rows = grid.windows
        grid_cell = np.repeat(np.arange(steps.size), np.diff(start))
        x = steps[grid_cell]
        cost = (-1 if problem.maximise else 1) * (grid_rows[:, 3] + grid_rows[:, 2] * x)
        cost[(x < grid_rows[:, 0]) | (x > grid_rows[:, 1])] = math.inf
        best = np.lexsort((cost, grid_cell))[start[on]]
        # A cell's true windows are its last ones on the grid: an empty one may have been put first.
        count = np.bincount(bid)
        from_end = start[on + 1] - best
        true = np.where(
            (from_end <= count)[:, None], rows[np.cumsum(count) - np.minimum(from_end, count)], 0.0
        )
        used = [*true.T, grid_rows[best, 3] / grid.money_scale]
    return used


def _settle(
    column: Floats, lower: Floats, upper: Floats, cost: Floats, demand: float, capacity: float
) -> None:
    """Move the cheapest quantities until the total is a few roundings inside its limits."""
    total = precise_sum(column)
    spare = min(4 * math.ulp(total), (capacity - demand) / 2)
    if demand > 0 and total < demand + spare:
        missing, room, direction = demand + spare - total, upper - column, 1
    elif total > capacity - spare:
        missing, room, direction = total - capacity + spare, column - lower, -1
    else:
        return
    movable = np.flatnonzero(room > 0)
    movable = movable[np.argsort(direction * cost[movable])]
    room = np.minimum(room[movable], missing)
    moved = np.clip(missing - (np.cumsum(room) - room), 0, room)
    column[movable] = np.clip(column[movable] + direction * moved, lower[movable], upper[movable])
