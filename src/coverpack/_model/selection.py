"""The problem with one switch an item."""

from collections.abc import Iterable
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from coverpack._model import arguments
from coverpack._model import price_breaks as _price_breaks
from coverpack._model.arguments import show
from coverpack._model.price_breaks import PriceBreaks
from coverpack._model.problem import Problem

_DEFAULT_RULES: dict[str, Any] = {
    "minimums": "all",
    "min_selected": None,
    "max_selected": None,
    "required": (),
    "excluded": (),
    "max_share": None,
    "price_breaks": None,
    "discounts": "all_units",
}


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

    minimums: Literal["all", "line"]
    min_selected: int | None
    max_selected: int | None
    required: tuple[int, ...]
    excluded: tuple[int, ...]
    max_share: float | None
    price_breaks: PriceBreaks | None
    discounts: Literal["all_units", "incremental"]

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
        vars(self).update(
            minimums=arguments.one_of("minimums", minimums, ("all", "line")),
            discounts=arguments.one_of("discounts", discounts, ("all_units", "incremental")),
            min_selected=None
            if min_selected is None
            else int(arguments.counts("min_selected", min_selected, ())),
            max_selected=None
            if max_selected is None
            else int(arguments.counts("max_selected", max_selected, ())),
            required=() if required is None else self._item_set("required", required),
            excluded=() if excluded is None else self._item_set("excluded", excluded),
            max_share=None if max_share is None else self._share(max_share),
            price_breaks=None if price_breaks is None else self._breaks(price_breaks),
        )
        if self.required and (both := set(self.required) & set(self.excluded)):
            raise ValueError(f"{self._item_name(min(both))} is both required and excluded")
        if self.discounts == "incremental":
            self._check_slices()
        if self.max_share is None and (self.price_breaks is not None or self.upper.max() == np.inf):
            self._check_bounded()

    def _item_set(self, name: str, value: Any) -> tuple[int, ...]:
        entries = arguments.listed(name, value, "item indices or names")
        return tuple(sorted(set(arguments.positions(name + "[{}]", entries, self.items, self.shape[0]))))

    def _share(self, value: Any) -> float:
        share = arguments.numbers("max_share", value)[0]
        if share.ndim or not 0 < share <= 1:
            raise ValueError(
                f"max_share must be one number above 0 and at most 1 (0.4 for 40%), not {value!r}"
            )
        if self.demand is None:
            raise ValueError("max_share is a part of each demand, but the problem has no demand")
        return float(share)

    def _breaks(self, rows: Any) -> PriceBreaks | None:
        breaks, extents = _price_breaks.parse(rows, self.items, self.dimensions, self.shape)
        for key, (size, decimals) in extents.items():
            own_size, own_decimals = self._extents[key]
            self._extents[key] = (
                max(size, own_size),
                -1 if -1 in (decimals, own_decimals) else max(decimals, own_decimals),
            )
        return breaks

    def _check_slices(self) -> None:
        cell, rows = _price_breaks.all_windows(self.lower, self.upper, self.unit, self.price_breaks)
        overlap = (cell[1:] == cell[:-1]) & (rows[1:, 0] < rows[:-1, 1])
        if overlap.any():
            (k,) = arguments.first(overlap)
            i, j = divmod(int(cell[k]), self.shape[1])
            raise ValueError(
                f"incremental discounts need windows that do not overlap, but for {self._item_name(i)}, "
                f"{self._dimension_name(j)} one ends at {show(rows[k, 1])} "
                f"and the next starts at {show(rows[k + 1, 0])}"
            )

    def _check_bounded(self) -> None:
        n, m = self.shape
        usable = np.full(n, self.max_selected != 0)
        usable[list(self.excluded)] = False
        if self.capacity is not None and self.minimums == "all" and self.price_breaks is None:
            usable &= (self.lower <= self.capacity).all(axis=1)
        self._refuse_unbounded(np.arange(n)[:, None], np.arange(m), self.upper, self.unit, usable[:, None])
        if (breaks := self.price_breaks) is not None:
            self._refuse_unbounded(
                breaks.item, breaks.dimension, breaks.upper, breaks.unit, usable[breaks.item]
            )

    def _rules(self) -> dict[str, Any]:
        values = vars(self)
        return {
            key: values[key]
            for key, default in _DEFAULT_RULES.items()
            if (values[key] is not None if default is None else values[key] != default)
        }

    def _award_rules(self) -> list[str]:
        """The rules that go beyond the paper's model. `discounts` only says how to read price breaks."""
        return [rule for rule in self._rules() if rule != "discounts"]
