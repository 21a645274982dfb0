"""The value of the "signature" LP and its rounding, without building the union.

The union's value is the least value of any piece. A best-first search finds that piece. A node fixes the
pivot, the head or a first candidate for it, and a range for the count of each class. Its LP has one row
beside those counts, so it is solved through that row's price.
"""

import heapq
import math
from collections import deque
from collections.abc import Iterator
from itertools import count, zip_longest
from typing import NamedTuple

import numpy as np

from coverpack._engine.finish import finish
from coverpack._engine.grid import grid_of
from coverpack._engine.run import Run
from coverpack._model.answer import StoppedBy
from coverpack._model.arguments import Bools, Floats, Integers
from coverpack._model.selection import Selection
from coverpack._result import Result, deliver
from coverpack.formulations import _scope
from coverpack.formulations._repair import repair
from coverpack.formulations._signature_classes import Split

_ROUNDING = 1e-13


def signature_bound(problem: Selection, gap: float) -> float:
    """The value of the "signature" LP: LP <= optimum <= (1 + gap) LP. It is infinite if there is no solution.

    The union is not built, so this works far past the size that `formulate` allows.

    Examples
    --------
    >>> import coverpack
    >>> problem = coverpack.Selection(demand=100, lower=20, upper=60, unit_cost=[3, 2, 4],
    ...                               fixed_cost=[10, 75, 0])
    >>> coverpack.formulations.signature_bound(problem, gap=0.1)
    325.0
    """
    problem, gap = _scope.covering(problem, gap)
    [(value, _)] = deque(_Search(problem, gap).nodes(), maxlen=1)
    return value / grid_of(problem).money_scale


def signature_solution(problem: Selection, gap: float, time_limit: float | None = None) -> Result:
    """Round the optimum of the "signature" LP to a solution within the factor 1 + gap, as the appendix does.

    The result's bound is the LP's value, rounded up to the next value that a solution can have. The union is
    not built. `time_limit` and Ctrl-C act as in `coverpack.solve`.
    """
    problem, gap = _scope.covering(problem, gap)
    run, bound, selected = Run(gap, time_limit), 0.0, None
    stopped_by: StoppedBy | None = None
    try:
        for bound, selected in _Search(problem, gap).nodes():  # noqa: B007 (the last pair is the answer)
            if run.seconds_left() <= 0:
                stopped_by = "time_limit"
                break
    except KeyboardInterrupt:
        stopped_by = "interrupt"
    found = None if selected is None else repair(problem, selected, problem.lower)
    solution = None if found is None else (found.selected, found.steps)
    return deliver(finish(problem, run, "signature", solution, bound * (1 - 1e-11), stopped_by), run)


class _Node(NamedTuple):
    """The items before `start` are left out. With `ranges`, the one at `start` is the head."""

    pivot: int
    start: int
    ranges: Integers | None = None
    """Rows of the least and the most of each class, and last of the tail."""


class _Vertex(NamedTuple):
    """An LP optimum: `rounded`, less a part of one step that adds an item of `group` or swaps two."""

    value: float
    rounded: Bools
    group: int = -1
    """-1 unless the count of that group is fractional."""


class _Search:
    def __init__(self, problem: Selection, gap: float) -> None:
        self._split, self._n = Split(problem, gap), problem.shape[0]
        self._open: list[tuple[float, int, Bools, list[_Node]]] = []
        self._age = count()

    def nodes(self) -> Iterator[tuple[float, Bools | None]]:
        """A bound on the LP's value and a feasible selection, after each step. The last is the optimum."""
        if self._split.demand == 0:
            yield 0.0, np.zeros(self._n, bool)
            return
        for pivot in self._split.pivots():
            self._visit(_Node(pivot, 0))
            yield 0.0, self._open[0][2]
        if not self._open:
            yield math.inf, None
        while self._open:
            value, _, selected, children = heapq.heappop(self._open)
            yield value, selected
            if not children:
                return
            for child in children:
                self._visit(child)

    def _visit(self, node: _Node) -> None:
        """Queue the value of a node's LP, with its rounding and its children."""
        pivot, start, ranges = node
        knapsack = self._split.knapsack(pivot)
        first = start if ranges is None else start + 1
        edges = np.array([start]) if ranges is None else self._split.edges(knapsack, start)
        # The pivot's room is one more item of the tail.
        cost = np.append(knapsack.cost[first:], knapsack.price * knapsack.room)
        weight = np.append(knapsack.weight[first:], knapsack.room)
        sizes = np.diff(edges, append=self._n)
        demand = knapsack.demand - knapsack.weight[start:first].sum()
        vertex = _solve(cost, weight, sizes, _unlimited(sizes) if ranges is None else ranges, demand)
        if vertex is None:
            return

        selected = np.zeros(self._n, bool)
        selected[knapsack.items[first:]] = vertex.rounded[:-1]
        selected[[pivot, *knapsack.items[start:first]]] = True
        children = []
        if ranges is None and start < len(knapsack.items):
            by_class = np.diff(self._split.edges(knapsack, start), append=self._n)
            children = [_Node(pivot, start + 1), _Node(pivot, start, _unlimited(by_class))]
        elif ranges is not None and 0 <= vertex.group < len(sizes) - 1:
            group = vertex.group
            above = np.count_nonzero(vertex.rounded[edges[group] - first : edges[group + 1] - first])
            if above <= self._split.many:
                fewer, more = ranges.copy(), ranges.copy()
                fewer[group, 1], more[group, 0] = above - 1, above
                children = [node._replace(ranges=fewer), node._replace(ranges=more)]
        value = knapsack.paid + knapsack.cost[start:first].sum() + vertex.value
        # Ties go to the newest node, which is the nearest to being a single piece.
        heapq.heappush(self._open, (float(value), -next(self._age), selected, children))


def _unlimited(sizes: Integers) -> Integers:
    return np.column_stack([0 * sizes, sizes])


def _solve(cost: Floats, weight: Floats, sizes: Integers, ranges: Integers, demand: float) -> _Vertex | None:
    """The least cost of fractional items that weigh `demand`, with each group's count in its range."""
    group = np.repeat(np.arange(len(sizes)), sizes)
    place = np.arange(len(group)) - (np.cumsum(sizes) - sizes)[group]
    must, may = place < ranges[group, 0], place < ranges[group, 1]

    def cheapest(reduced: Floats) -> Bools:
        order, chosen = np.lexsort((reduced, group)), np.empty(len(group), bool)
        chosen[order] = must | (may & (reduced[order] < 0))
        return chosen

    light, heavy = cheapest(cost), cheapest(-weight)
    if weight @ light >= demand:
        return _Vertex(float(cost @ light), light)
    if weight @ heavy < demand:
        return None
    # At the price where the two selections tie, either both are best or a better one replaces one of them.
    while True:
        change = heavy.astype(float) - light
        price = (cost @ change) / (weight @ change)
        reduced = cost - price * weight
        better = cheapest(reduced)
        change = better.astype(float) - light
        if reduced @ change >= -_ROUNDING * ((cost + price * weight) @ (heavy != light) + cost @ abs(change)):
            return _walk(cost, weight, group, light, heavy, demand)
        light, heavy = (light, better) if weight @ better >= demand else (better, heavy)


def _walk(
    cost: Floats, weight: Floats, group: Integers, light: Bools, heavy: Bools, demand: float
) -> _Vertex:
    """Go from one tied selection to the other by single steps within a group, until the demand is met."""
    chosen = light.copy()
    for label in np.unique(group[light != heavy]):
        added, dropped = (
            np.flatnonzero((group == label) & a & ~b) for a, b in ((heavy, light), (light, heavy))
        )
        for add, drop in zip_longest(added, dropped):
            previous = chosen.copy()
            chosen[[item for item in (add, drop) if item is not None]] ^= True
            if weight @ chosen >= demand:
                step = chosen.astype(float) - previous
                part = (demand - weight @ previous) / (weight @ step)
                fractional = drop is None and part < 1
                return _Vertex(cost @ previous + part * (cost @ step), chosen, label if fractional else -1)
    raise AssertionError("the heavy selection meets the demand")
