"""The paper's algorithms for a single subproblem of the decomposition."""

import math
import reprlib
from collections import deque

import numpy as np

from coverpack._core import ParetoList
from coverpack._engine.run import Progress, Run
from coverpack._result import Result, deliver
from coverpack.approximation._dp import sweep
from coverpack.approximation._one_dimension import Line, State, line_of
from coverpack.approximation._pareto_lists import Lists
from coverpack.approximation._part import ON
from coverpack.approximation._partial_enumeration import search_subsets
from coverpack.approximation._rounding import root_relaxation
from coverpack.approximation._scope import require_gap, require_one_dimension
from coverpack.approximation._search import Search
from coverpack.approximation._subproblem import Subproblem


def knapsack_ptas(
    subproblem: Subproblem,
    gap: float,
    prune: bool = True,
    *,
    time_limit: float | None = None,
    progress: Progress | None = None,
    memory_limit: float | None = None,
) -> Result:
    """Algorithm 1 or 2: a result for `subproblem.problem` within the factor 1 + gap of its optimum.

    The other arguments are those of `ptas`.
    """
    run = Run(gap, time_limit, 1, progress, memory_limit)
    _require_subproblem(subproblem)
    require_gap(run, "knapsack_ptas")
    return deliver(Search(subproblem.problem, run, prune).carry_out("knapsack_ptas", _by_subsets), run)


def knapsack_fptas(
    subproblem: Subproblem,
    gap: float,
    *,
    time_limit: float | None = None,
    progress: Progress | None = None,
    memory_limit: float | None = None,
) -> Result:
    """Algorithm 3 with its own scaling: a result for `subproblem.problem` within the factor 1 + gap.

    It needs one dimension. Packing takes O(n**3 / gap) steps. Covering takes that times the ratio of the
    largest item cost to the least positive one, which `fptas` does without.
    """
    run = Run(gap, time_limit, 1, progress, memory_limit)
    _require_subproblem(subproblem)
    require_one_dimension(subproblem.problem, "knapsack_fptas")
    require_gap(run, "knapsack_fptas", exact="'dp' or 'auto'")
    return deliver(Search(subproblem.problem, run, prune=False).carry_out("knapsack_fptas", _by_scaling), run)


def _require_subproblem(subproblem: Subproblem) -> None:
    if not isinstance(subproblem, Subproblem):
        raise ValueError(f"subproblem must come from subproblems(problem), but is {reprlib.repr(subproblem)}")


def _by_subsets(search: Search) -> None:
    root = search.root
    n, m = root.problem.shape
    if search.prune:
        root_relaxation(search)
    search_subsets(search, root.deciding(slice(root.switch_of(n - m, 0), None), ON))
    search.prove_open()


def _by_scaling(search: Search) -> None:
    if (line := line_of(search)) is None:
        return
    is_alpha = line.items == len(search.root.decided) - 1
    alpha, items = line.only(is_alpha), line.only(~is_alpha)
    n, step = len(items), _scale(items)

    def rounded(position: int) -> State:
        cost, weight = items.state(position, items.lower)
        return cost + -cost % step, weight  # costs go up and profits down

    empty = ParetoList(line.needed, line.ceiling, search.run.memory_limit)
    lists = Lists(search, empty, rounded, n)
    best = sweep(alpha, 0, deque(lists.rising(n), maxlen=1).pop(), empty)
    assert best is not None
    selected = np.zeros(len(search.root.decided), bool)
    selected[items.items[lists.subset(n, best.before)]] = selected[-1] = True
    search.offer(selected)
    line.conclude(best.cost if step == 1 else best.cost / (1 + line.gap) ** search.sign)


def _scale(items: Line) -> int:
    """The paper's lambda, cut to a whole number: n of it are at most what the optimum may lose."""
    values = [abs(items.state(position, items.lower)[0]) for position in range(len(items))]
    if not any(values):
        return 1
    if items.search.sign > 0:
        loss = items.gap * min(filter(None, values))
    else:
        loss = items.gap / (1 + items.gap) * max(values)  # the items that do not fit are gone
    return max(1, math.floor(loss / len(items)))
