"""The dynamic programme of Algorithm 3, for all pivots together. It is exact unless costs are rounded."""

import math
import sys
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from coverpack._core import ParetoList
from coverpack._engine.run import Run
from coverpack._model.answer import Answer
from coverpack._model.arguments import Floats
from coverpack._model.problem import Problem
from coverpack.approximation._one_dimension import Line, State, line_of
from coverpack.approximation._pareto_lists import Lists, Trim
from coverpack.approximation._rounding import Relaxation, root_relaxation
from coverpack.approximation._scope import require_one_dimension
from coverpack.approximation._search import Search

_PARTS_OF_THE_GAP = (1 / 512, 1 / 64, 1 / 8, 1)


class Match(NamedTuple):
    """A pivot, and the states of the items before and after it."""

    cost: int
    pivot: int
    before: State
    after: State


def run(problem: Problem, run: Run) -> Answer:
    require_one_dimension(problem, "method 'dp'", counts=True)
    return Search(problem, run, prune=True).carry_out("dp", _exact)


def _exact(search: Search) -> None:
    lp = root_relaxation(search)
    if (line := line_of(search)) is not None:
        search_pivots(line, lp, step=1)


def search_pivots(line: Line, lp: Relaxation, step: int) -> None:
    """Find the best solution when the cost of every item but the pivot is rounded down to a multiple of step.

    That rounded optimum is a bound, and its solution truly costs less than n steps more.
    """
    search = line.search
    if not search.prune:
        line.conclude(_least_below(line, step, line.scaled(search.cost)))
        return
    # The lists are short for a target near the LP bound, and the optimum is often there.
    for part in _PARTS_OF_THE_GAP:
        target = search.cutoff - (1 - part) * (search.cutoff - float(search.bound))
        kept = line.only((lp.flipped[line.items] < target) | (lp.shares[line.items] > 0.5))
        least = _least_below(kept, step, line.scaled(target), _trims(kept, lp, target))
        if least < line.scaled(target):
            break
        search.prove(target)
    line.conclude(least)


def _least_below(
    line: Line, step: int, target: Fraction, trims: tuple[Trim | None, Trim | None] = (None, None)
) -> Fraction:
    """Offer the rounded optimum and return its cost, or return the target if that is no more.

    All pivots share two families of lists: of the first items at `lower`, and of the last at `upper`.
    """
    search, n = line.search, len(line)

    def rounded(position: int, quantities: Floats) -> State:
        cost, weight = line.state(position, quantities)
        return cost - cost % step, weight

    empty = ParetoList(line.needed, max(0, math.ceil(target)), search.run.memory_limit)
    before = Lists(search, empty, lambda i: rounded(i, line.lower), n, trims[0])
    after = Lists(search, empty, lambda i: rounded(n - 1 - i, line.upper), n, trims[1])
    pairs = zip(range(n), before.rising(n - 1), after.falling(n - 1), strict=False)
    best = min(filter(None, (sweep(line, *pair) for pair in pairs)), default=None)
    if best is None or best.cost >= target:
        return target
    search.prove(best.cost / line.scaled(1))
    last = [n - 1 - i for i in after.subset(n - 1 - best.pivot, best.after)]
    line.offer([*before.subset(best.pivot, best.before), best.pivot, *last])
    return Fraction(best.cost)


def sweep(line: Line, pivot: int, before: ParetoList, after: ParetoList) -> Match | None:
    """The best pair of states, when the pivot supplies what they leave, at its exact cost."""
    sign, unit = line.search.sign, abs(int(line.unit[pivot]))
    lower, upper = int(line.lower[pivot]), int(line.upper[pivot])
    if sign > 0 and unit > 0:
        upper = min(upper, line.ceiling // unit)  # keeps the products within 128 bits
    if upper < lower:
        return None
    least, most = sorted((sign * lower, sign * upper))
    found = before.sweep(after, least, most, unit, line.search.tick)
    return None if found is None else Match(found[0] + int(line.fixed[pivot]), pivot, found[1], found[2])


def _trims(line: Line, lp: Relaxation, target: float) -> tuple[Trim, Trim]:
    """Drop a state if the Lagrangian bound of all its completions reaches the target."""
    search = line.search
    # Any price gives a bound. One above the whole objective gives no better one, and could overflow.
    price = math.ldexp(min(lp.prices[0], 2 * abs(search.cost)), line.shift)
    target = math.ldexp(target, line.shift)
    at_lower, at_upper = (
        line.unit * quantities - search.sign * price * np.minimum(quantities, abs(line.needed))
        for quantities in (line.lower, line.upper)
    )
    gains = np.minimum(0, line.fixed + np.minimum(at_lower, at_upper))
    size = abs(target) + price * abs(line.needed) - gains.sum() + price * line.upper.sum()
    limit = target - price * line.needed - gains.sum() + 2 * (len(line) + 8) * sys.float_info.epsilon * size
    return Trim(price, limit + np.cumsum(gains)), Trim(price, limit + np.cumsum(gains[::-1]))
