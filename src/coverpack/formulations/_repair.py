"""Turn a solver's nearly feasible point into an exact solution on the grid."""

from typing import NamedTuple

import numpy as np

from coverpack._model.arguments import Bools, Floats, Integers
from coverpack._model.problem import Problem
from coverpack.formulations._windows import Windows, grid_windows, model_grid

# How far outside a window, in steps of the grid, a solver's quantity still counts as inside it.
_SLACK = 0.01
_WHOLE = 1e-7


class Solution(NamedTuple):
    """A checked solution, with its quantities and its cost (profits negated) on the grid."""

    selected: Bools | Integers
    steps: Floats
    cost: float


def repair(problem: Problem, taken: Bools | Integers, quantities: Floats) -> Solution | None:
    """Keep the switches or counts, and give them exact quantities.

    None says that no quantities fit: the point was feasible only within the solver's tolerances.
    """
    grid = model_grid(problem)
    taken = taken > 0 if problem._forms.copies is None else taken
    steps = quantities * grid.steps_per_unit
    steps = np.rint(steps) + 0.0 if problem._forms.whole_steps else _filled(problem, taken, steps)
    fault, total = grid.check(taken, grid.steps_of(steps))
    return None if fault else Solution(taken, steps, total)


def _filled(problem: Problem, taken: Bools | Integers, steps: Floats) -> Floats:
    """Keep the windows that the quantities lie in, and fill those anew at least cost."""
    grid, windows, (n, m) = model_grid(problem), grid_windows(problem), problem.shape
    sign = -1 if problem.maximise else 1
    if grid.windows is not None:
        windows = _nearest(windows, steps.ravel(), sign)
    fields = np.zeros((3, n * m))
    fields[:, windows.cell] = windows[1:4]
    lower, upper = fields[:2].reshape(2, n, m) * taken.reshape(n, -1)
    upper, cost = np.minimum(upper, grid.cap), sign * fields[2].reshape(n, m)

    order = np.argsort(cost, axis=0, kind="stable")
    room = np.take_along_axis(upper - lower, order, 0)
    before = np.cumsum(np.vstack([lower.sum(axis=0), room[:-1]]), axis=0)
    goal = np.where(np.take_along_axis(cost, order, 0) < 0, grid.capacity, grid.demand)
    steps = np.empty((n, m))
    np.put_along_axis(steps, order, np.clip(goal - before, 0, room), 0)
    return np.asarray(steps + lower)


def _nearest(windows: Windows, steps: Floats, sign: int) -> Windows:
    """For each cell the cheapest window that holds its quantity, or else the closest."""
    cell, lower, upper, unit, offset = windows
    steps = steps[cell]
    distance = np.maximum(np.maximum(lower - steps, steps - upper), _SLACK)
    distance[lower > upper] = np.inf
    chosen = np.lexsort((sign * (offset + unit * steps), distance, cell))[
        np.flatnonzero(np.diff(cell, prepend=-1))
    ]
    return windows.take(chosen)


def round_vertex(switches: Floats, quantities: Floats) -> Bools:
    """Round a vertex of a "signature" piece as the appendix's lemmas do, so that no weight is lost.

    At most two switches are fractional. One alone goes up. Two belong to one class and add up to 1,
    and the heavier is taken.
    """
    selected: Bools = switches > 1 - _WHOLE
    fractional = np.flatnonzero((switches > _WHOLE) & ~selected)
    if fractional.size:
        selected[fractional[np.argmax(quantities[fractional, 0] / switches[fractional])]] = True
    return selected
