"""The table M of Algorithm 3, one Pareto list a row, in about 2 sqrt(n) rows of memory."""

import math
from collections import deque
from collections.abc import Callable, Iterator
from typing import NamedTuple

from coverpack._core import ParetoList
from coverpack._model.arguments import Floats
from coverpack.approximation._one_dimension import State
from coverpack.approximation._search import Search


class Trim(NamedTuple):
    """List i + 1 keeps the states with cost - price * weight <= limits[i]."""

    price: float
    limits: Floats


class Lists:
    """List i holds the subsets of the first i items that no other subset beats in both cost and weight.

    Only every sqrt(n)-th list is kept. The others are built again when they are needed.
    """

    def __init__(
        self,
        search: Search,
        empty: ParetoList,
        item: Callable[[int], State],
        n: int,
        trim: Trim | None = None,
    ) -> None:
        self._search, self._item, self._trim = search, item, trim
        self._stride = math.isqrt(n) + 1
        self._kept = [empty]

    def rising(self, last: int, first: int = 0) -> Iterator[ParetoList]:
        """Lists `first` to `last`, where `first` is one that is kept."""
        states = self._kept[first // self._stride]
        yield states
        for index in range(first, last):
            self._search.tick()
            states = states.extended(*self._item(index), self._search.tick)
            if self._trim is not None:
                states.trim(self._trim.price, self._trim.limits[index])
            if index + 1 == len(self._kept) * self._stride:
                self._kept.append(states)
            yield states

    def falling(self, last: int) -> Iterator[ParetoList]:
        """Lists `last` down to 0."""
        starts = range(0, last + 1, self._stride)
        deque(self.rising(starts[-1], (len(self._kept) - 1) * self._stride), maxlen=0)
        for start in reversed(starts):
            block = list(self.rising(min(last, start + self._stride - 1), start))
            while block:
                yield block.pop()

    def subset(self, count: int, state: State) -> list[int]:
        """Some of the first `count` items that are together as good as a state of list `count`."""
        if count == 0:
            return []
        chosen, (cost, weight) = [], state
        for index, earlier in zip(reversed(range(count)), self.falling(count - 1), strict=True):
            if not earlier.reaches(cost, weight):
                chosen.append(index)
                item_cost, item_weight = self._item(index)
                cost, weight = cost - item_cost, weight - item_weight
        return chosen
