"""Algorithms 1 and 2, corrected: the scheme for one knapsack subproblem, covering or packing."""

import math

import numpy as np

from coverpack.approximation._part import FREE, OFF, ON, Part
from coverpack.approximation._rounding import screen
from coverpack.approximation._search import Search


def subset_size(search: Search) -> int:
    """The paper's k = ceil(m / gap), or the number of switches if that is less."""
    root = search.root
    return math.ceil(min(root.problem.shape[1] / search.run.gap, len(root.decided)))


def search_subsets(search: Search, subproblem: Part) -> None:
    """Guess the set S of the k most valuable items of an optimum.

    Items are decided by falling value, so those that were passed over are the paper's T(S). Every S of
    at most k items is a candidate alone. With k items, so is LP(S) rounded: that moves at most m items,
    each worth at most 1/k of S, so the result is within the factor 1 + gap of LP(S), and `screen` closes
    the part. Should rounding errors spoil that proof, S just grows further.
    """
    k = subset_size(search)
    order = np.argsort(-subproblem.values(), kind="stable")
    search.offer(subproblem.decided == ON)
    stack = [(subproblem, 0)]
    while stack:
        search.tick()
        search.reserve(len(stack) * subproblem.decided.nbytes)
        popped, size = stack.pop()
        part = screen(search, popped) if search.prune or size >= k else popped
        if part is None:
            continue
        free = order[part.decided[order] == FREE]
        if free.size == 0:
            search.offer(part.decided == ON)
            continue
        larger = part.deciding(free[0], ON)
        search.offer(larger.decided == ON)
        stack += [(part.deciding(free[0], OFF), size), (larger, size + 1)]
