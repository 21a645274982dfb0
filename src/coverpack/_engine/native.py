"""`method="auto"`: the call into the native engine."""

import math
from functools import cache
from typing import Any

from coverpack import _core
from coverpack._engine.finish import finish, standing, tightened, to_money
from coverpack._engine.grid import Report, own_grid
from coverpack._engine.run import Progress, Run
from coverpack._engine.scaling import Scaled
from coverpack._model.answer import Answer, Status
from coverpack._model.problem import Problem
from coverpack._model.statistics import Statistics

_METHODS = (*_core.METHODS, None)
_OPTIMAL = Status.OPTIMAL


def run(problem: Problem, run: Run) -> Answer:
    plain = problem._plain
    if plain is not None and run.progress is None and run.start is None:
        ended = plain.solve(run.gap, run.seconds_left(), run.memory_limit, run.threads)
        if ended is not None:
            outcome, cost, maximise, whole_money = ended
            if cost is None or outcome[4] is not None or outcome[5] is not None:
                return _conclude(problem, run, outcome, None)
            return _unscaled(problem, run, outcome, cost, -1 if maximise else 1, whole_money)
    grid = own_grid(problem)
    sign = -1 if problem.maximise else 1
    progress = None if run.progress is None else _reporter(run.progress, run, grid, sign)
    start = run.start and run.start.on_grid(grid)
    outcome = grid.search(run.gap, run.seconds_left(), run.memory_limit, run.threads, progress, start)
    return _conclude(problem, run, outcome, start)


def _unscaled(
    problem: Problem, run: Run, outcome: "_core._Outcome", cost: float, sign: int, whole: bool
) -> Answer:
    """What `_conclude` gives, where the core has finished and checked the solution, and nothing is scaled."""
    items, windows, bound, nodes, ran, finder, prover = outcome[6]
    root_bound = sign * bound + 0.0 if math.isfinite(bound) else None
    objective = sign * cost if whole else sign * cost + 0.0
    status, gap, proved = _OPTIMAL, 0.0, objective
    if not outcome[3]:
        reached: Any = tightened(sign * outcome[2] + 0.0, sign < 0, whole)
        status, gap = standing(objective, reached, sign < 0, run)
        proved = objective if status is _OPTIMAL else reached
    return Answer._of(
        {
            "status": status,
            "stopped_by": None,
            "objective": objective,
            "bound": proved,
            "gap": gap,
            "selected": outcome[0],
            "counts": None,
            "quantities": outcome[1],
            "reason": None,
            "statistics": Statistics(
                _names(ran), _METHODS[finder], _METHODS[prover], items, windows, root_bound, nodes
            ),
            "method": "auto",
            "seconds": run.seconds(),
            "problem": problem,
        }
    )


def _conclude(problem: Problem, run: Run, outcome: "_core._Outcome", start: "_core._Start | None") -> Answer:
    selected, quantities, bound, optimal, stopped_by, raised, counted = outcome
    grid, sign = own_grid(problem), -1 if problem.maximise else 1
    if raised is not None:
        if not isinstance(raised, KeyboardInterrupt):
            raise raised
        stopped_by = "interrupt"
    solution = None if selected is None or quantities is None else (selected, quantities)
    if start and solution and not solution[0].size:
        solution = start[:2]
    proved = None if optimal else sign * bound
    statistics = _statistics(counted, grid, sign)
    try:
        return finish(problem, run, "auto", solution, proved, stopped_by, statistics)
    except KeyboardInterrupt:  # during the check, which is short: the solution is not to be lost
        return finish(problem, run, "auto", solution, proved, "interrupt", statistics)


def _statistics(counted: "_core._Statistics", grid: Scaled, sign: int) -> Statistics:
    items, windows, bound, nodes, ran, finder, prover = counted
    root_bound = to_money(grid, sign * bound) if math.isfinite(bound) else None
    return Statistics(_names(ran), _METHODS[finder], _METHODS[prover], items, windows, root_bound, nodes)


@cache
def _names(bits: int) -> tuple[str, ...]:
    return tuple(name for place, name in enumerate(_core.METHODS) if bits >> place & 1)


def _reporter(progress: Progress, run: Run, grid: Scaled, sign: int) -> Report:
    def report(cost: float | None, bound: float) -> object:
        objective = None if cost is None else to_money(grid, sign * cost)
        return progress(objective, to_money(grid, sign * bound), run.seconds())

    return report
