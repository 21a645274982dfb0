"""Section 6: the optimum for one dimension when all items share their bounds, in polynomial time.

The number of selected items settles how many are at each bound, and the pivot's quantity. For each
pivot, the items on either side are then the cheapest. These are the pieces (g, b) of Theorem 6.2.
"""

import math
from fractions import Fraction

from coverpack._core import split_uniform
from coverpack._engine.run import Run
from coverpack._model.answer import Answer
from coverpack._model.arguments import first, show
from coverpack._model.problem import Problem
from coverpack.approximation._one_dimension import Line, line_of
from coverpack.approximation._scope import require_one_dimension
from coverpack.approximation._search import Search


def run(problem: Problem, run: Run) -> Answer:
    _require_uniform(problem)
    return Search(problem, run, prune=True).carry_out("uniform", _pack if problem.maximise else _cover)


def covers(problem: Problem) -> bool:
    try:
        _require_uniform(problem)
    except ValueError:
        return False
    return True


def _require_uniform(problem: Problem) -> None:
    require_one_dimension(problem, "method 'uniform'")
    for name, bounds in (("lower", problem.lower[:, 0]), ("upper", problem.upper[:, 0])):
        if (bounds != bounds[0]).any():
            (item,) = first(bounds != bounds[0])
            raise ValueError(
                f"method 'uniform' needs all items to share their bounds, but {name}[0] is {show(bounds[0])} "
                f"and {name}[{item}] is {show(bounds[item])}; use method 'dp' or 'auto'"
            )


def _cover(search: Search) -> None:
    """Some optimum has as few items as meet the demand: one more could hand its units to cheaper ones."""
    if (line := line_of(search)) is not None:
        _try_count(line, -(-line.needed // int(line.upper.max())))
        search.prove(math.inf)


def _pack(search: Search) -> None:
    """The LP bound is convex in the number of items, so scan outwards from the greedy solution's."""
    if (line := line_of(search)) is None:
        return
    lower = int(line.lower[0])
    most = len(line) if lower == 0 else min(len(line), -line.needed // lower)
    start = min(most, max(1, line.greedy_count))
    at_start = _try_count(line, start)
    for counts in (range(start + 1, most + 1), range(start - 1, 0, -1)):
        previous = at_start
        for count in counts:
            bound = _try_count(line, count)
            if bound >= previous and math.ceil(bound) >= line.scaled(search.cost):
                break
            previous = bound
    search.prove(math.inf)


def _try_count(line: Line, count: int) -> Fraction:
    """Offer the best solution with this many items, in O(n log n), and return their LP bound."""
    search = line.search
    search.tick()
    lower, upper = int(line.lower[0]), int(line.upper.max())
    room = upper - lower
    extra = min(max(0, abs(line.needed) - count * lower), count * room)
    at_upper = min(extra // room, count - 1) if room else 0
    quantity = lower + extra - at_upper * room
    at_lower = count - 1 - at_upper
    cutoff = math.ceil(line.scaled(search.cost))
    cost_at_lower, cost_at_upper, selected = split_uniform(
        line.fixed, line.unit, lower, upper, line.ceiling, at_lower, at_upper, quantity, cutoff, search.tick
    )
    if selected.size:
        line.offer(selected)
    # With the count fixed the LP is a flow problem, whose value is linear between whole counts at `upper`.
    share = Fraction(quantity - lower, room or 1)
    return (1 - share) * cost_at_lower + share * cost_at_upper
