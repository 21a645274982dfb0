"""Theorems 3.2 and 4.1: the polynomial-time approximation scheme, for a fixed number of dimensions."""

import heapq
import itertools
import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from coverpack._engine.run import Progress, Run
from coverpack._model.answer import Answer
from coverpack._model.arguments import Floats
from coverpack._model.problem import Problem
from coverpack._result import Result, deliver
from coverpack.approximation._part import FREE, OFF, ON, Part
from coverpack.approximation._partial_enumeration import search_subsets, subset_size
from coverpack.approximation._pivots import if_feasible, pivot_choices
from coverpack.approximation._rounding import NEARLY, Relaxation, relax_and_round, screen, survivor
from coverpack.approximation._scope import require_gap, require_paper_model
from coverpack.approximation._search import Search

_BYTES_A_PART = 400  # besides its switches


def ptas(
    problem: Problem,
    gap: float,
    prune: bool = True,
    *,
    time_limit: float | None = None,
    progress: Progress | None = None,
    memory_limit: float | None = None,
) -> Result:
    """A solution within the factor 1 + gap of the optimum, by Algorithm 1 or 2 on every choice of pivots.

    Parameters
    ----------
    prune
        Skip the pivots and subsets whose LP bound cannot improve the best solution by that factor, and
        stop once the gap is proved. Without it all n**m pivot choices times n**ceil(m / gap) subsets are
        tried, which suits about ten items.
    time_limit, progress, memory_limit
        As for `coverpack.solve`.
    """
    options = Run(gap, time_limit, 1, progress, memory_limit)
    return deliver(run(problem, options, prune), options)


def run(problem: Problem, run: Run, prune: bool = True) -> Answer:
    require_paper_model(problem, "method 'ptas'", counts=True)
    require_gap(run, "method 'ptas'")
    return Search(problem, run, prune).carry_out("ptas", _scheme)


def _scheme(search: Search) -> None:
    for part in _unsettled_parts(search) if search.prune else [search.root]:
        for subproblem in pivot_choices(part, partial(_screen_pivots, search, part)):
            search_subsets(search, subproblem)
    search.prove_open()


def _screen_pivots(search: Search, part: Part, choice: Part) -> Part | None:
    search.tick()
    search.reserve(len(choice.pivots) * 2 * part.lower.nbytes)
    return screen(search, choice) if search.prune else if_feasible(choice)


def _unsettled_parts(search: Search) -> Iterator[Part]:
    """Try subsets before pivots, and yield the parts that subsets of k items leave open.

    A selection of at most k items is one of the scheme's candidates under every choice of pivots, and
    Theorem 2.2 tells its best pivots. So for those the two loops swap, and the factor n**m goes. A part
    is split on a fractional switch until k splits have said "on", which bounds the parts by n**k. Each
    dive starts from the part with the least bound.
    """
    k, values, age = subset_size(search), search.root.values(), itertools.count()
    waiting = [(-math.inf, next(age), 0, search.root)]
    while waiting:
        bound, _, size, part = heapq.heappop(waiting)
        if bound >= search.cutoff:
            search.close(bound)
            return
        while True:
            lp = relax_and_round(search, part)
            search.prove_open(min(lp.bound, waiting[0][0]) if waiting else lp.bound)
            if (left := survivor(search, part, lp)) is None:
                break
            if FREE not in left.decided:
                search.offer(left.decided == ON)
                break
            if size == k:
                yield left
                break
            switch = _switch_to_split(left, lp, values)
            search.reserve((len(waiting) + 1) * (left.decided.nbytes + _BYTES_A_PART))
            heapq.heappush(waiting, (lp.bound, next(age), size, left.deciding(switch, OFF)))
            part, size = left.deciding(switch, ON), size + 1


def _switch_to_split(part: Part, lp: Relaxation, values: Floats) -> int:
    """The fractional switch that the LP spends most on."""
    score = values * lp.shares * (lp.shares < 1 - NEARLY)
    return int(np.where(part.decided == FREE, score, -1).argmax())
