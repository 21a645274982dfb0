"""The problem with one switch an item."""

from collections.abc import Iterable, Mapping
from typing import Any, Literal

from numpy.typing import ArrayLike

from coverpack import _core
from coverpack._model.arguments import Floats, Integers
from coverpack._model.limit import Limit
from coverpack._model.price_breaks import PriceBreaks
from coverpack._model.problem import Problem
from coverpack._model.rules.breaks import Breaks
from coverpack._model.rules.forced import Forced
from coverpack._model.rules.limits import Limits
from coverpack._model.rules.line_cost import LineCost
from coverpack._model.rules.max_count import MaxCount
from coverpack._model.rules.max_share import MaxShare
from coverpack._model.rules.minimums import Minimums
from coverpack._model.rules.pack_size import PackSize
from coverpack._model.rules.pairs import Conflicts, Requires
from coverpack._model.rules.rebates import Rebate, Rebates
from coverpack._model.rules.rule import RuleBook
from coverpack._model.rules.selected_count import SelectedCount
from coverpack._model.unbounded import refuse_unbounded

_RULES = RuleBook(
    Minimums,
    SelectedCount,
    Forced,
    MaxShare,
    Breaks,
    MaxCount,
    PackSize,
    LineCost,
    Conflicts,
    Requires,
    Limits,
    Rebates,
)
_ALL, _ALL_UNITS = Minimums.defaults["minimums"], Breaks.defaults["discounts"]


class Selection(Problem):
    """Choose items, and a quantity of each in every dimension, at least cost or most profit.

    ::

        minimise or maximise   sum_i fixed_i y_i + sum_ij unit_ij x_ij
        subject to             demand_j <= sum_i x_ij <= capacity_j
                               lower_ij y_i <= x_ij <= upper_ij y_i,   y_i in {0, 1}

    Scalars broadcast, and an array of shape (n,) stands for (n, 1). Data frames, series and dicts are matched
    by label. Problems are immutable.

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
    max_count
        Shape (n,): how often an item may be taken, once by default. Taken y times, it pays its fixed value
        y times and supplies between ``lower * y`` and ``upper * y``. It may be infinite.
    pack_size
        Shape (n, m): each quantity is a multiple of this. 0 stands for no packs.
    line_cost
        Shape (n, m): paid once where the quantity is above 0. It is taken off a profit.
    conflicts, requires
        Pairs (a, b) of items, by index or name. Not both are selected; if a is selected, so is b.
    limits, rebates
        `Limit` and `Rebate` objects, or dicts of their fields. Rebates are for costs only.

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
    max_count: Floats | None = None
    pack_size: Any = None
    line_cost: Any = None
    conflicts: Integers | None = None
    requires: Integers | None = None
    limits: tuple[Limit, ...] = ()
    rebates: tuple[Rebate, ...] = ()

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
        max_count: ArrayLike | None = None,
        pack_size: ArrayLike | None = None,
        line_cost: ArrayLike | None = None,
        conflicts: Iterable[Any] | None = None,
        requires: Iterable[Any] | None = None,
        limits: Iterable[Limit | Mapping[str, Any]] | None = None,
        rebates: Iterable[Rebate | Mapping[str, Any]] | None = None,
    ) -> None:
        if (
            items is None and dimensions is None and min_selected is None and max_selected is None
            and required is None and excluded is None and max_share is None and price_breaks is None
            and max_count is None and pack_size is None and line_cost is None and conflicts is None
            and requires is None and limits is None and rebates is None
            and minimums is _ALL and discounts is _ALL_UNITS
        ):  # fmt: skip
            plain = _core.plain_problem(
                upper, lower, unit_cost, fixed_cost, unit_profit, fixed_profit, demand, capacity
            )
            if plain is not None:
                self.__dict__["_plain"] = plain
                return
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
        refuse_unbounded(self)

    def _award_rules(self) -> list[str]:
        """The rules that go beyond the paper's model. `discounts` only says how to read price breaks."""
        return [rule for rule in self._stated if rule != "discounts"]
