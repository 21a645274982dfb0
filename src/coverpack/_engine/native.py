"""`method="auto"`: the call into the native engine."""

import math
from functools import cache

from coverpack import _core
from coverpack._engine.finish import finish, to_money
from coverpack._engine.grid import Report, own_grid
from coverpack._engine.run import Progress, Run
from coverpack._engine.scaling import Scaled
from coverpack._model.answer import Answer
from coverpack._model.problem import Problem
from coverpack._model.statistics import Statistics

_METHODS = (*_core.METHODS, None)


def run(problem: Problem, run: Run) -> Answer:
    grid = own_grid(problem)
    sign = -1 if problem.maximise else 1
    progress = None if run.progress is None else _reporter(run.progress, run, grid, sign)
    start = run.start and run.start.on_grid(grid)
    selected, quantities, bound, optimal, stopped_by, raised, counted = grid.search(
        run.gap,
        run.seconds_left(),
        run.memory_limit,
        run.threads,
        progress,
        start,
    )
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
