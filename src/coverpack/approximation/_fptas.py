"""A fully polynomial scheme for one dimension, in O(n**2 / gap), with no condition on the costs."""

import math

from coverpack._engine.run import Progress, Run
from coverpack._model.answer import Answer
from coverpack._model.problem import Problem
from coverpack._model.selection import Selection
from coverpack._result import Result, deliver
from coverpack.approximation._dp import search_pivots
from coverpack.approximation._one_dimension import line_of
from coverpack.approximation._rounding import root_relaxation
from coverpack.approximation._scope import require_gap, require_one_dimension
from coverpack.approximation._search import Search


def fptas(
    problem: Selection,
    gap: float,
    prune: bool = True,
    *,
    time_limit: float | None = None,
    progress: Progress | None = None,
    memory_limit: float | None = None,
) -> Result:
    """A solution within the factor 1 + gap of the optimum, for one dimension, in O(n**2 / gap) steps.

    Parameters
    ----------
    prune
        Drop the items and states whose LP bound cannot improve the best solution by that factor, and
        stop once the gap is proved. Without it every list is built and every pivot is tried.
    time_limit, progress, memory_limit
        As for `coverpack.solve`.
    """
    options = Run(gap, time_limit, 1, progress, memory_limit)
    return deliver(run(problem, options, prune), options)


def run(problem: Problem, run: Run, prune: bool = True) -> Answer:
    require_one_dimension(problem, "method 'fptas'", counts=True)
    require_gap(run, "method 'fptas'", exact="'dp' or 'auto'")
    return Search(problem, run, prune).carry_out("fptas", _scheme)


def _scheme(search: Search) -> None:
    lp = root_relaxation(search)
    if (line := line_of(search)) is None:
        return
    # The greedy solution puts the cost and the bound within a factor 2, so a list has O(n / gap) states.
    least_optimum = min(abs(line.scaled(search.bound)), abs(line.scaled(search.cost)))
    search_pivots(line, lp, step=max(1, math.floor(line.gap * least_optimum / len(line))))
