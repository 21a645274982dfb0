"""The problem with one switch an item."""

from collections.abc import Iterable
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from coverpack._model import sparse
from coverpack._model.bids import bids_of
from coverpack._model.price_breaks import PriceBreaks
from coverpack._model.problem import Problem
from coverpack._model.rules.breaks import Breaks
from coverpack._model.rules.forced import Forced
from coverpack._model.rules.max_share import MaxShare
from coverpack._model.rules.minimums import Minimums
from coverpack._model.rules.rule import RuleBook
from coverpack._model.rules.selected_count import SelectedCount

_RULES = RuleBook(Minimums, SelectedCount, Forced, MaxShare, Breaks)


class Selection(Problem):
    """Choose items, and a quantity of each in every dimension, at least cost or most profit.

    ::

        minimise or maximise   sum_i fixed_i y_i + sum_ij unit_ij x_ij
        subject to             demand_j <= sum_i x_ij <= capacity_j
                               lower_ij y_i <= x_ij <= upper_ij y_i,   y_i in {0, 1}

    Scalars broadcast, and an array of shape (n,) stands for (n, 1). Problems are immutable.

    Parameters
    ----------
    upper, lower
        Shape (n, m): the most and the least that a selected item supplies. `upper` may be infinite.
        If it is a scipy sparse array, time and memory follow its entries.
    unit_cost, unit_profit
        Shape (n, m). Costs are minimised and profits maximised. Either may be negative.
    fixed_cost, fixed_profit
        Shape (n,): counted once for each selected item.
    demand, capacity
        Shape (m,): the least and the most in total. Give one or both.
    items, dimensions
        Names, all different.
    minimums
        "all": a selected item supplies at least `lower` in every dimension.
        "line": each quantity is 0 or at least `lower`.
    min_selected, max_selected
        Limits on the number of selected items.
    required, excluded
        Items, by index or name, that must or must not be selected.
    max_share
        The largest part of each demand that one item may supply, such as 0.4. The cap is rounded down to
        the decimals that the dimension's quantities have.
    price_breaks
        Rows (item, dimension, lower, upper, unit value), each a further window for that cell.
        A cell uses one of its windows.
    discounts
        "all_units": a window's price applies to the whole quantity.
        "incremental": it applies to the units beyond the previous window's `upper`.

    Examples
    --------
    >>> import coverpack
    >>> problem = coverpack.Selection(demand=100, lower=[20, 50, 0], upper=[60, 90, 40],
    ...                               unit_cost=[3.1, 2.8, 4.0], fixed_cost=[10, 75, 0])
    >>> coverpack.solve(problem).objective
    356.0
    """

    minimums: Literal["all", "line"] = "all"
    min_selected: int | None = None
    max_selected: int | None = None
    required: tuple[int, ...] = ()
    excluded: tuple[int, ...] = ()
    max_share: float | None = None
    price_breaks: PriceBreaks | None = None
    discounts: Literal["all_units", "incremental"] = "all_units"

    _kind = "selection"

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
        minimums: Literal["all", "line"] = "all",
        min_selected: int | None = None,
        max_selected: int | None = None,
        required: Iterable[int | str] | None = None,
        excluded: Iterable[int | str] | None = None,
        max_share: float | None = None,
        price_breaks: Iterable[Any] | None = None,
        discounts: Literal["all_units", "incremental"] = "all_units",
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
        if self._forms.share is None and self._may_be_unbounded():
            self._check_bounded()

    def _may_be_unbounded(self) -> bool:
        breaks = self._forms.breaks
        if not (self._is_endless() or (breaks is not None and np.isinf(breaks.upper).any())):
            return False
        units = [sparse.entries(self._cells.unit), *([] if breaks is None else [breaks.unit])]
        return any(np.count_nonzero(unit > 0 if self.maximise else unit < 0) for unit in units)

    def _check_bounded(self) -> None:
        forms, bids = self._forms, bids_of(self)
        usable = np.full(self.shape[0], forms.most != 0)
        usable[list(forms.never)] = False
        if self.capacity is not None and not forms.optional_lines and forms.breaks is None:
            usable[bids.item[bids.lower > self.capacity[bids.dimension]]] = False
        self._refuse_unbounded(bids.item, bids.dimension, bids.upper, bids.unit, usable[bids.item])
        if (breaks := forms.breaks) is not None:
            self._refuse_unbounded(
                breaks.item, breaks.dimension, breaks.upper, breaks.unit, usable[breaks.item]
            )

    def _award_rules(self) -> list[str]:
        """The rules that go beyond the paper's model. `discounts` only says how to read price breaks."""
        return [rule for rule in self._stated if rule != "discounts"]
