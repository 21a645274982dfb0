"""A problem of one dimension in pivot order, with whole costs, for the dynamic programmes."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Self

import numpy as np

from coverpack._model.arguments import Bools, Floats, Integers
from coverpack.approximation import _greedy
from coverpack.approximation._part import OFF
from coverpack.approximation._search import Search

State = tuple[int, int]
"""A cost and a weight. Packing negates both, so less cost and more weight are always better."""

# Values that fit no decimal grid are scaled to about this many bits for the optimum, and rounded down.
# With quantities below 2**51 that loses less than `_SCALING_LOSS` of it, and sums stay within 128 bits.
_BITS = 92
_SCALING_LOSS = Fraction(1, 10**10)
_GREEDY_ERROR = 1e-6


@dataclass(frozen=True, slots=True)
class Line:
    """The items that may be selected, such that those before a pivot are at `lower` and the rest at `upper`.

    Attributes
    ----------
    items
        Their indices in the problem: by falling unit cost, or by rising unit profit.
    fixed, unit
        Costs times 2**shift, which are whole numbers.
    upper
        Cut to the demand or capacity.
    needed
        The weight that a solution needs: the demand, or minus the capacity.
    ceiling
        No part of an optimum costs this much.
    greedy_count
        The number of items in the greedy solution.
    """

    search: Search
    items: Integers
    fixed: Floats
    unit: Floats
    lower: Floats
    upper: Floats
    needed: int
    ceiling: int
    shift: int
    greedy_count: int

    def __len__(self) -> int:
        return len(self.items)

    def state(self, position: int, quantities: Floats) -> State:
        quantity = int(quantities[position])
        cost = int(self.fixed[position]) + int(self.unit[position]) * quantity
        return min(cost, self.ceiling), self.search.sign * quantity

    def only(self, kept: Bools) -> Self:
        arrays = ("items", "fixed", "unit", "lower", "upper")
        return replace(self, **{name: getattr(self, name)[kept] for name in arrays})

    @property
    def gap(self) -> Fraction:
        """The gap that a method may use up. At most 1, which keeps rounded costs near the ceiling."""
        left = self.search.gap - (0 if self.search.root.grid.whole_money else _SCALING_LOSS)
        return min(max(left, Fraction(0)), Fraction(1))

    def scaled(self, cost: float | Fraction) -> Fraction:
        return Fraction(cost) * Fraction(2) ** self.shift

    def offer(self, positions: list[int] | Bools) -> None:
        selected = np.zeros(len(self.search.root.decided), bool)
        selected[self.items[positions]] = True
        self.search.offer(selected)

    def conclude(self, bound: int | Fraction) -> None:
        """Record the bound of a finished method. If it was to be exact it is, up to the scaling."""
        self.search.prove(bound / self.scaled(1) if self.gap else math.inf)


def line_of(search: Search) -> Line | None:
    """Offer the greedy solution and its bound. None if they settle the problem."""
    root, sign = search.root, search.sign
    if math.isinf(total := float(root.totals[0])):
        search.offer(root.decided != OFF)
        search.prove(math.inf)
        return None
    items = np.flatnonzero(root.decided != OFF)
    items = items[np.argsort(-sign * root.grid.unit[items, 0])]
    search.tick()
    fixed, unit, lower = root.grid.fixed[items], root.grid.unit[items, 0], root.lower[items, 0]
    upper = np.maximum(lower, np.minimum(root.upper[items, 0], total))
    greedy = (_greedy.cover if sign > 0 else _greedy.pack)(search, fixed, unit, lower, upper)
    line = Line(
        search, items, sign * fixed, sign * unit, lower, upper, sign * int(total), 0, 0, int(greedy.sum())
    )
    line.offer(greedy)
    if sign > 0:
        search.prove(search.cost / 2 * (1 - _GREEDY_ERROR))
    else:
        line.offer([int(np.argmax(fixed + unit * upper))])
        search.prove(search.cost * 2 * (1 + _GREEDY_ERROR))
    search.tick()
    if search.cost == 0:
        return None
    if not root.grid.whole_money:
        line = _made_whole(line, _BITS - math.frexp(search.cost)[1])
    # Twice the best cost leaves room for a method that rounds costs up.
    return replace(line, ceiling=max(0, 2 * math.ceil(line.scaled(search.cost))) + 1)


def _made_whole(line: Line, shift: int) -> Line:
    most = math.ldexp(4, _BITS)  # above the ceiling, so a cost that is cut to it stays out of reach
    with np.errstate(over="ignore"):
        fixed, unit = (
            np.floor(np.ldexp(costs, shift)).clip(-most, most) for costs in (line.fixed, line.unit)
        )
    return replace(line, fixed=fixed, unit=unit, shift=shift)
