"""The problem with one switch a cell."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from coverpack._model.arguments import Integers
from coverpack._model.problem import Problem
from coverpack._model.rules.excluded_pairs import ExcludedPairs
from coverpack._model.rules.per_item import PerItem
from coverpack._model.rules.rule import RuleBook

_RULES = RuleBook(PerItem, ExcludedPairs)


class Assignment(Problem):
    """Assign each item to some dimensions, with a quantity for each, at least cost or most profit.

    ::

        minimise or maximise   sum_ij (fixed_ij y_ij + unit_ij x_ij)
        subject to             demand_j <= sum_i x_ij <= capacity_j
                               min_per_item_i <= sum_j y_ij <= max_per_item_i
                               lower_ij y_ij <= x_ij <= upper_ij y_ij,   y_ij in {0, 1}

    The keywords are those of `Selection` without its award rules, and with these differences.

    Parameters
    ----------
    fixed_cost, fixed_profit
        Shape (n, m): counted for each cell that is on.
    min_per_item, max_per_item
        Shape (n,): the least and the most dimensions that an item is assigned to.
    excluded
        Pairs (item, dimension), by index or name, that may not be on.

    Examples
    --------
    >>> import coverpack
    >>> size = [[4, 5], [3, 3], [6, 2]]
    >>> problem = coverpack.Assignment(capacity=[7, 5], lower=size, upper=size,
    ...                                fixed_cost=[[1, 2], [5, 3], [1, 4]], min_per_item=1)
    >>> coverpack.solve(problem).objective
    8
    """

    min_per_item: Integers
    max_per_item: Integers
    excluded: tuple[tuple[int, int], ...] = ()

    _kind = "assignment"

    def __init__(
        self,
        *,
        upper: ArrayLike,
        lower: ArrayLike | None = None,
        unit_cost: ArrayLike | None = None,
        fixed_cost: ArrayLike | None = None,
        unit_profit: ArrayLike | None = None,
        fixed_profit: ArrayLike | None = None,
        demand: ArrayLike | None = None,
        capacity: ArrayLike | None = None,
        items: Iterable[str] | None = None,
        dimensions: Iterable[str] | None = None,
        min_per_item: ArrayLike = 0,
        max_per_item: ArrayLike = 1,
        excluded: Iterable[Any] | None = None,
    ) -> None:
        self._set_up(
            upper,
            lower,
            (unit_cost, fixed_cost),
            (unit_profit, fixed_profit),
            (demand, capacity),
            items,
            dimensions,
        )
        _RULES.apply(self, locals())
        if self._is_endless():
            n, m = self.shape
            usable = self.max_per_item[:, None] > 0
            if self._forms.closed is not None:
                usable = usable & ~self._forms.closed
            self._refuse_unbounded(np.arange(n)[:, None], np.arange(m), self.upper, self.unit, usable)
