"""The columns and rows that counts, packs, line costs, limits and rebates add to the textbook MILP."""

import math
from typing import NamedTuple

import numpy as np

from coverpack._engine.lowering import packs_of
from coverpack._model.arguments import Floats, Integers
from coverpack._model.rows import Rows, Tiers
from coverpack.formulations._builder import Builder, at
from coverpack.formulations._names import labels
from coverpack.formulations._rule_windows import counts_lines, most_copies
from coverpack.formulations._windows import Windows, model_grid


class _Measure(NamedTuple):
    """For each item or window, the sum over the pairs of coefficient * column."""

    coefficients: tuple[Floats, ...]
    columns: tuple[Integers, ...]


class RuleRows:
    """`place` has the item and the dimension of each of `windows`, which are in the problem's own units."""

    def __init__(self, builder: Builder, windows: Windows, place: dict[str, Integers]) -> None:
        self._builder, self._windows, self._place = builder, windows, place
        self._item, self._dimension = place["item"], place["dimension"]
        problem = self._problem = builder.problem
        grid, self._forms = model_grid(problem), problem._forms
        steps = grid.steps_per_unit[self._dimension]
        self._copies = most_copies(problem)
        self._pack = packs_of(problem, grid, self._item, self._dimension) / steps
        share = np.broadcast_to(grid.cap, grid.demand.shape)[self._dimension] / steps
        self._most = np.minimum(windows.upper * self._copies[self._item], share)

    def quantities(self) -> Integers:
        is_whole = (self._pack == 1) & self._forms.whole_steps
        upper = self._most if self._forms.needs_bids else math.inf
        return self._builder.columns(
            "quantity", self._place, upper=upper, value=self._windows.unit, integer=is_whole
        )

    def counts(self, switches: Integers) -> Integers:
        """The columns that say how often each item is taken."""
        if self._forms.copies is None:
            return switches
        builder, items = self._builder, {"item": np.arange(len(switches))}
        counts = builder.columns("count", items, upper=self._copies, value=self._problem.fixed, integer=True)
        builder.rows("count_if_selected", items, (1, counts), (-1, switches), lower=0)
        builder.rows("selected_if_count", items, (1, counts), (-self._copies, switches), upper=0)
        return counts

    def add(self, switches: Integers, counts: Integers, quantities: Integers, gates: Integers) -> None:
        windows, forms = self._windows, self._forms
        each_item, each_window = np.ones(len(switches)), np.ones(len(quantities))
        measures = {
            "selected": _Measure((each_item,), (switches,)),
            "count": _Measure((each_item,), (counts,)),
            "quantity": _Measure((each_window,), (quantities,)),
            "spend": _Measure((windows.unit, windows.offset), (quantities, gates)),
        }
        if forms.whole_steps:
            self._packs(quantities)
        if counts_lines(self._problem):
            measures["lines"] = _Measure((each_window,), (self._lines(quantities, gates),))
        for rows, name in zip(forms.rows, labels(tuple(rows.name for rows in forms.rows)), strict=True):
            self._limit(rows, name, measures[rows.measure], switches)
        if forms.tiers is not None:
            self._rebates(forms.tiers, measures, switches)

    def _packs(self, quantities: Integers) -> None:
        kept = self._pack != 1
        place, pack = at(self._place, kept), self._pack[kept]
        packs = self._builder.columns("packs", place, upper=np.ceil(self._most[kept] / pack), integer=True)
        self._builder.rows("whole_packs", place, (1, quantities[kept]), (-pack, packs), lower=0, upper=0)

    def _lines(self, quantities: Integers, gates: Integers) -> Integers:
        """A window's gate makes it a line, unless the gate is a count."""
        builder, copies = self._builder, self._forms.copies
        kept = np.zeros(len(gates), bool) if copies is None else copies[self._item] > 1
        place, lines = at(self._place, kept), gates.copy()
        lines[kept] = own = builder.columns("line", place, upper=1, integer=True)
        builder.rows("line_if_quantity", place, (1, quantities[kept]), (-self._most[kept], own), upper=0)
        builder.rows("quantity_if_line", place, (1, quantities[kept]), (-self._pack[kept], own), lower=0)
        if (costs := self._forms.line_cost) is not None:
            builder.pay(lines, costs[self._item, self._dimension] * (-1 if self._problem.maximise else 1))
        return lines

    def _put(self, rows: Integers, weight: Floats | int, measure: _Measure, place: Integers) -> None:
        """Add the weighted measure at each place to its row. A row of -1 is none."""
        kept = rows >= 0
        for coefficients, columns in zip(*measure, strict=True):
            self._builder.put(rows[kept], (weight * coefficients[place])[kept], columns[place][kept])

    def _limit(self, rows: Rows, name: str, measure: _Measure, switches: Integers) -> None:
        """A row that holds only for a selected item has its bound times that item's switch."""
        terms = rows.among(len(switches), self._item, self._dimension)
        for word, side, bounds in (("least", "lower", rows.at_least), ("most", "upper", rows.at_most)):
            kept, added = np.flatnonzero(np.isfinite(bounds)), np.full(len(bounds), -1)
            bound = bounds[kept] if rows.owner is None else 0
            added[kept] = self._builder.rows(f"{word}_{name}", {"row": kept}, **{side: bound})
            self._put(added[terms.row], terms.weight, measure, terms.place)
            if rows.owner is not None:
                self._builder.put(added[kept], -bounds[kept], switches[rows.owner[kept]])

    def _rebates(self, tiers: Tiers, measures: dict[str, _Measure], switches: Integers) -> None:
        """An item takes at most one tier. The spend that its rate applies to is a column of its own."""
        builder, windows = self._builder, self._windows
        givers, giver = np.unique(tiers.item, return_inverse=True)
        items, place = {"item": givers}, {"item": tiers.item, "tier": np.arange(len(giver))}
        least, most = self._spend_range()[:, tiers.item]
        taken = builder.columns("tier", place, upper=1, value=-tiers.amount, integer=True)
        rebated = builder.columns("rebated", place, value=-tiers.rate)
        builder.put(builder.rows("one_tier", items, (-1, switches[givers]), upper=0)[giver], 1, taken)
        builder.rows("rebated_if_tier", place, (1, rebated), (-most, taken), upper=0)
        builder.rows("from_spend", place, (1, rebated), (-tiers.from_spend, taken), lower=0)
        # Without a tier, the spend only has to reach the least that it can be, which may be negative.
        floor = np.zeros(len(givers))
        floor[giver] = least
        spend = builder.rows("rebated_spend", items, lower=floor)
        builder.put(spend[giver], -1, rebated)
        builder.put(spend[giver], least, taken)
        quantity = builder.rows("from_quantity", items, lower=0)
        builder.put(quantity[giver], -tiers.from_quantity, taken)
        for rows, measure in ((spend, "spend"), (quantity, "quantity")):
            by_item = np.full(len(switches), -1)
            by_item[givers] = rows
            self._put(by_item[self._item], 1, measures[measure], np.arange(len(windows.cell)))

    def _spend_range(self) -> Floats:
        """Rows of the least and the most that each item can spend, or 0 if that is further out."""
        windows, n = self._windows, self._problem.shape[0]
        ends = windows.offset + windows.unit * np.array([windows.lower, self._most])
        first = np.flatnonzero(np.diff(windows.cell, prepend=-1))
        least = np.minimum.reduceat(ends.min(axis=0, initial=0), first)
        most = np.maximum.reduceat(ends.max(axis=0, initial=0), first)
        return np.array([np.bincount(self._item[first], by_cell, n) for by_cell in (least, most)], float)
