"""`method="auto"`: the call into the native engine."""

from collections.abc import Callable

from coverpack import _core
from coverpack._engine.finish import finish, to_money
from coverpack._engine.grid import Grid, grid_of
from coverpack._engine.run import Progress, Run
from coverpack._model.answer import Answer
from coverpack._model.assignment import Assignment
from coverpack._model.selection import Selection


def run(problem: Selection | Assignment, run: Run) -> Answer:
    grid = grid_of(problem)
    sign = -1 if problem.maximise else 1
    progress = None if run.progress is None else _reporter(run.progress, run, grid, sign)
    selected, quantities, bound, optimal, stopped_by, raised, _ = _core.solve(
        grid.native, run.gap, run.seconds_left(), run.memory_limit, run.threads, progress
    )
    if raised is not None:
        if not isinstance(raised, KeyboardInterrupt):
            raise raised
        stopped_by = "interrupt"
    solution = None if selected is None or quantities is None else (selected, quantities)
    proved = None if optimal else sign * bound
    try:
        return finish(problem, run, "auto", solution, proved, stopped_by)
    except KeyboardInterrupt:  # during the check, which is short: the solution is not to be lost
        return finish(problem, run, "auto", solution, proved, "interrupt")


def _reporter(progress: Progress, run: Run, grid: Grid, sign: int) -> Callable[[float | None, float], object]:
    def report(cost: float | None, bound: float) -> object:
        objective = None if cost is None else to_money(grid, sign * cost)
        return progress(objective, to_money(grid, sign * bound), run.seconds())

    return report
