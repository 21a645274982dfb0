"""From a method's answer on the grid to a checked `Answer`. Every method ends here."""

import math
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from coverpack._engine.grid import BidGrid, Grid, own_grid
from coverpack._engine.off_grid import require_precise_slices, restore
from coverpack._engine.reason import explain
from coverpack._engine.run import Run
from coverpack._engine.scaling import Scaled
from coverpack._model.answer import Answer, Status, StoppedBy
from coverpack._model.arguments import Bools, Floats, Integers
from coverpack._model.problem import Problem
from coverpack._model.sparse import Cells
from coverpack._model.statistics import Statistics


def finish(
    problem: Problem,
    run: Run,
    method: str,
    solution: tuple[Bools | Integers, Floats] | None,
    bound: float | Fraction | None,
    stopped_by: StoppedBy | None = None,
    statistics: Statistics | None = None,
) -> Answer:
    """Check a solution, value it, and give it the status that the bound proves.

    Parameters
    ----------
    solution
        The switches or the counts, and the quantities on the grid.
    bound
        A proved bound in the grid's money and the problem's sense. None says that the search was complete:
        the solution is optimal, or without one the problem is infeasible.
    """
    grid = own_grid(problem)
    never = -math.inf if problem.maximise else math.inf
    bound = None if bound is None else tightened(bound, problem.maximise, grid.whole_money)
    selected = counts = quantities = objective = gap = reason = None
    if solution is not None:
        selected, counts = _switches(problem, solution[0])
        quantities, objective, value = _checked(
            problem, grid, method, selected if counts is None else counts, solution[1]
        )
        status, gap = standing(value, bound, problem.maximise, run)
        proved = objective if bound is None or status is Status.OPTIMAL else to_money(grid, bound)
        if status is not Status.FEASIBLE and stopped_by != "interrupt":
            stopped_by = None
    elif bound is None or bound == never:
        status, proved = Status.INFEASIBLE, never
        try:
            reason = explain(problem, run) if run.explains else None
        except KeyboardInterrupt:
            stopped_by = "interrupt"
    else:
        status, proved = Status.UNKNOWN, to_money(grid, bound)
    fields = {
        "status": status,
        "stopped_by": stopped_by,
        "objective": objective,
        "bound": proved,
        "gap": gap,
        "selected": selected,
        "counts": counts,
        "quantities": quantities,
        "reason": reason,
        "statistics": statistics or _named_only(method, solution is not None, status),
        "method": method,
        "seconds": run.seconds(),
        "problem": problem,
    }
    return Answer._of(fields)


def _named_only(method: str, has_solution: bool, status: Status) -> Statistics:
    is_proved = status not in (Status.FEASIBLE, Status.UNKNOWN)
    return Statistics((method,), method if has_solution else None, method if is_proved else None)


def _switches(problem: Problem, taken: Bools | Integers) -> tuple[Bools, Integers | None]:
    """The switches, and the counts if they can say more."""
    selected = np.ascontiguousarray(taken, np.bool_).reshape(problem.fixed.shape)
    selected.setflags(write=False)
    if problem._forms.copies is None:
        return selected, None
    counts = np.array(taken, np.int64)
    counts.setflags(write=False)
    return selected, counts


def _checked(
    problem: Problem, grid: Grid | BidGrid, method: str, taken: Bools | Integers, steps: Floats
) -> tuple[Cells, float, float]:
    """The quantities and the objective for the user, and the objective on the grid."""
    steps = grid.steps_of(steps)
    fault, cost = grid.check(taken, steps)
    if fault:
        raise RuntimeError(f"method {method!r} gave a wrong solution, which is a bug in coverpack: {fault}")
    value = -cost if problem.maximise else cost
    if not grid.whole_money and problem._forms.incremental:
        require_precise_slices(problem, grid, value)
    objective = to_money(grid, value)
    quantities: NDArray[Any]
    if grid.quantity_scale is None:
        quantities = steps.astype(np.int64)
    elif grid.exact_quantities:
        quantities = steps / grid.quantity_scale[grid.dimension]
    else:
        quantities, objective = restore(problem, grid, taken, steps, objective)
    return grid.as_cells(problem, quantities), objective, value


def to_money(grid: Scaled, value: float | Fraction) -> float:
    """A value on the grid in the problem's own money: an int when all data are whole."""
    if type(value) is int and grid.whole_money and grid.money_scale == 1 and grid.quantity_scale is None:
        return value
    return float(value / grid.money_scale) + 0.0


def tightened(bound: float | Fraction, maximise: bool, whole_money: bool) -> float | Fraction:
    if not whole_money or math.isinf(bound):
        return bound
    return math.floor(bound) if maximise else math.ceil(bound)


def standing(value: float, bound: float | Fraction | None, maximise: bool, run: Run) -> tuple[Status, float]:
    """The status and the gap of a solution with this value."""
    if bound is None or (bound <= value if maximise else bound >= value):
        return Status.OPTIMAL, 0.0
    gap = relative_gap(value, bound)
    return Status.WITHIN_GAP if gap <= run.gap else Status.FEASIBLE, gap


def relative_gap(value: float, bound: float | Fraction) -> float:
    smaller: float | Fraction = min(abs(value), bound if bound > 0 else -bound)
    if smaller == 0 or math.isinf(bound):
        return math.inf
    return float(abs(value - bound) / smaller)
